"""Bytes within a limit, and text in whichever encoding it was saved."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipInfo

import chardet

from server.exchange.errors import FileError
from survey_forms.i18n import _

MEGABYTE = 1_000_000

# Unicode, and what Excel calls plain, MS-DOS and Macintosh CSV in Western languages.
_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman")


def too_large(limit: int) -> str:
    return _("The file is larger than the limit of {limit} MB.", limit=round(limit / MEGABYTE))


def read_limited(stream: IO[bytes], limit: int) -> bytes:
    data = stream.read(limit + 1)
    if len(data) > limit:
        raise FileError(too_large(limit))
    return data


@contextmanager
def opened(path: Path | str) -> Iterator[IO[bytes]]:
    try:
        stream = Path(path).open("rb")  # noqa: SIM115 - only a failure to open is this file's fault
    except OSError as error:
        raise FileError(_("{name} cannot be opened: {reason}.", name=path, reason=error.strerror)) from error
    with stream:
        yield stream


def read_path(path: Path | str, limit: int) -> bytes:
    with opened(path) as stream:
        return read_limited(stream, limit)


def check_unpacked_size(members: Sequence[ZipInfo], limit: int) -> None:
    """zipfile unpacks no more than a member declares, except for bzip2 and LZMA, which it takes in one gulp."""
    if any(member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for member in members):
        raise FileError(_("The file is damaged, or is packed in an unusual way."))
    if sum(member.file_size for member in members) > limit:
        raise FileError(_("The file unpacks to more than the limit of {limit} MB.", limit=limit // MEGABYTE))


def decode(data: bytes) -> str:
    """The text of a file, without its byte-order mark."""
    # Old DOS programs end a file with Ctrl-Z.
    data = data.removesuffix(b"\x1a")
    # All of it is examined, since a table of numbers may have its only accent in the last row.
    found = chardet.detect(data, max_bytes=len(data) + 1, include_encodings=_ENCODINGS, no_match_encoding="utf-8")
    try:
        text = data.decode(found["encoding"]) if found["encoding"] else None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise FileError(_("Line {line} is damaged or mixes encodings. Save the file as UTF-8.", line=line)) from error
    if text is None or "\0" in text:
        raise FileError(_("This is not a text file."))
    return text.lstrip("\ufeff")
