"""Uploads that arrive in pieces. Each is a file named by its user and by the SHA-256 that it will have when whole.

They are not flushed to disk: the tablet keeps its copy until the whole has been checked and stored.
"""

import os
import time
from contextlib import suppress
from pathlib import Path
from typing import IO

from server.store.errors import TooLarge, WrongState, naming_disk_faults
from server.store.privacy import PRIVATE_FILE, PRIVATE_FOLDER, is_own
from survey_forms.i18n import _
from survey_forms.limits import MAX_PHOTO_BYTES

MAX_UPLOAD_BYTES = MAX_PHOTO_BYTES
MAX_BYTES_A_USER = 200_000_000
MAX_UPLOADS_A_USER = 200
LIFETIME_SECONDS = 7 * 24 * 3600
_SWEEP_SECONDS = 3600
_CHUNK_BYTES = 256 * 1024


class Uploads:
    """Callers check that `sha256` is a hash."""

    def __init__(self, data_folder: Path) -> None:
        self._folder = data_folder / "uploads"
        self._next_sweep_at = 0.0

    def path(self, user_id: int, sha256: str) -> Path:
        return self._folder / f"{user_id}-{sha256}"

    def offset(self, user_id: int, sha256: str) -> int:
        try:
            return self.path(user_id, sha256).stat().st_size
        except FileNotFoundError:
            return 0

    def append(self, user_id: int, sha256: str, offset: int, piece: IO[bytes]) -> int:
        """Returns the new offset. Two tabs that send one piece at once write the same bytes to the same place."""
        if offset != self.offset(user_id, sha256):
            raise WrongState(_("The upload carries on from another place. Ask for its offset."), "offset_mismatch")
        path = self.path(user_id, sha256)
        with naming_disk_faults():
            if offset == 0:
                self._folder.mkdir(PRIVATE_FOLDER, exist_ok=True)
            try:
                with open(path, "r+b", opener=_creating) as file:
                    file.seek(offset)
                    while chunk := piece.read(_CHUNK_BYTES):
                        if file.tell() + len(chunk) > MAX_UPLOAD_BYTES:
                            raise upload_too_large()
                        file.write(chunk)
                    return file.tell()
            finally:
                self._hold_to_limits(user_id)
                if time.monotonic() >= self._next_sweep_at:
                    self.clear_expired()

    def discard(self, user_id: int, sha256: str) -> None:
        _remove(self.path(user_id, sha256))

    def erase(self, sha256: str) -> None:
        """Whoever was sending it."""
        for path in self._folder.glob(f"*-{sha256}"):
            _remove(path)

    def clear_expired(self) -> None:
        self._next_sweep_at = time.monotonic() + _SWEEP_SECONDS
        for changed_at, _size, path in self._newest_first(""):
            if time.time() - changed_at > LIFETIME_SECONDS:
                _remove(path)

    def _hold_to_limits(self, user_id: int) -> None:
        """The longest idle give way, so that what a user abandoned never stops what they are sending."""
        total = 0
        for count, (_changed_at, size, path) in enumerate(self._newest_first(f"{user_id}-"), 1):
            total += size
            if total > MAX_BYTES_A_USER or count > MAX_UPLOADS_A_USER:
                _remove(path)

    def _newest_first(self, prefix: str) -> list[tuple[float, int, Path]]:
        found = []
        names = os.listdir(self._folder) if self._folder.is_dir() else []
        for path in filter(is_own, [self._folder / name for name in names if name.startswith(prefix)]):
            # Another request may just have removed it.
            with suppress(FileNotFoundError):
                status = path.stat()
                found.append((status.st_mtime, status.st_size, path))
        return sorted(found, reverse=True)


def upload_too_large() -> TooLarge:
    return TooLarge(_("An upload may take at most {limit} MB.", limit=MAX_UPLOAD_BYTES // 1_000_000))


def _creating(path: str, flags: int) -> int:
    return os.open(path, flags | os.O_CREAT, PRIVATE_FILE)


def _remove(path: Path) -> None:
    # Windows will not remove a file that is open. It then expires.
    with suppress(FileNotFoundError, PermissionError):
        path.unlink()
