"""Keeping Grieta's files from the computer's other users: they hold password hashes, keys and photos.

The data folder may be one that its owner also uses for other things, so its mode and those things are left alone.
"""

import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

PRIVATE_FILE = 0o600
PRIVATE_FOLDER = 0o700
_GROUP_AND_OTHERS = 0o077
# The names that Grieta gives to what it makes, in the data folder and in each of its subfolders.
_OWN_FILES = re.compile(
    r"grieta\.(sqlite3(-wal|-shm|-journal)?|reserve|(next|writer|import)\.lock)|demo-sign-ins\.json"
)
_OWN_IN_SUBFOLDERS = {
    "photos": re.compile(r"[0-9a-f]{2}"),
    "incoming": re.compile(r"[0-9a-f]{32}(\..+\.partial)?"),
    "uploads": re.compile(r"[0-9]+-[0-9a-f]{64}"),
    "cache": re.compile(r"thumb|view|previews"),
    "imports": re.compile(r"[0-9a-f]{32}-[0-9]+(\..+\.partial)?"),
    "jobs": re.compile(r"[0-9a-f]{32}"),
    "lan": re.compile(r"(authority|server)\.pem(\..+\.partial)?"),
}


def make_private(data_folder: Path) -> list[Path]:
    """Returns what stays open to others, as on a file system that has no modes. That is no reason to fail."""
    if sys.platform == "win32":
        # Files there inherit their folder's access list, which a mode does not change.
        return []
    own = [path for path in _entries(data_folder) if _OWN_FILES.fullmatch(path.name)]
    for name, pattern in _OWN_IN_SUBFOLDERS.items():
        entries = _entries(data_folder / name)
        ours = [path for path in entries if pattern.fullmatch(path.name)]
        own += ours
        if ours == entries and (data_folder / name).is_dir():
            own.append(data_folder / name)
    for path in filter(_is_open_to_others, own):
        with suppress(OSError):
            path.chmod(stat.S_IMODE(path.stat().st_mode) & ~_GROUP_AND_OTHERS)
    return [path for path in own if _is_open_to_others(path)]


def create_private(path: Path) -> bool:
    """An empty file, unless it exists. Made by root, it belongs to the folder's owner, whose server must open it."""
    try:
        path.touch(PRIVATE_FILE, exist_ok=False)
    except FileExistsError:
        return False
    if sys.platform != "win32" and os.geteuid() == 0:
        with suppress(OSError):
            os.chown(path, path.parent.stat().st_uid, path.parent.stat().st_gid)
    return True


def is_own(path: Path) -> bool:
    """Whether Grieta made this entry of one of its subfolders."""
    return bool(_OWN_IN_SUBFOLDERS[path.parent.name].fullmatch(path.name))


@contextmanager
def private_umask() -> Iterator[None]:
    """Whatever the process creates meanwhile is private from the start."""
    before = os.umask(_GROUP_AND_OTHERS)
    try:
        yield
    finally:
        os.umask(before)


def _entries(folder: Path) -> list[Path]:
    try:
        return list(folder.iterdir())
    except OSError:
        return []


def _is_open_to_others(path: Path) -> bool:
    try:
        return bool(path.stat().st_mode & _GROUP_AND_OTHERS)
    except OSError:
        # A running server may just have removed it.
        return False
