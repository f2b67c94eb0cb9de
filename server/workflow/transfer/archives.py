"""Opening a ZIP file that may be damaged."""

import zlib
from pathlib import Path
from typing import IO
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
