"""Opening a ZIP file that may be damaged."""

import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from io import FileIO
from pathlib import Path
from typing import IO, NamedTuple
from zipfile import BadZipFile, ZipFile

# What zipfile raises for an archive that is cut short, corrupt, encrypted or packed in a way that it lacks.
ZIP_FAULTS = (BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, UnicodeError)


def open_archive(source: Path | IO[bytes]) -> ZipFile:
    archive = ZipFile(source)
    # What is left when a piece is lost from the middle. zipfile would go on to seek there.
    if any(member.header_offset < 0 for member in archive.infolist()):
        archive.close()
        raise BadZipFile("a part of it is missing")
    return archive


class Member(NamedTuple):
    size: int
    open: Callable[[], IO[bytes]]


@contextmanager
def members_beside(source: Path, landmark: str) -> Iterator[dict[str, Member]]:
    """By their paths from the folder that holds `landmark`. Safari unpacks a ZIP, and people zip its folder again."""
    with ExitStack() as stack:
        if source.is_dir():
            files = (path for path in source.rglob("*") if path.is_file())
            found = {
                each.relative_to(source).as_posix(): Member(each.stat().st_size, partial(FileIO, each))
                for each in files
            }
        else:
            archive = stack.enter_context(open_archive(source))
            found = {each.filename: Member(each.file_size, partial(archive.open, each)) for each in archive.infolist()}
        folders = [name.removesuffix(landmark) for name in found if name.rpartition("/")[2] == landmark]
        # Of two side by side, nobody has said which.
        folder = folders[0] if len(folders) == 1 else ""
        yield {name.removeprefix(folder): member for name, member in found.items() if name.startswith(folder)}
