"""The photo files, each named by its SHA-256. A file appears under its name only when it is whole and on disk."""

import hashlib
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol
from uuid import uuid4

from server.atomic_files import flush_folder, flush_to_disk, whole_file
from server.store.errors import Invalid, NotFound, TooLarge, naming_disk_faults
from server.store.photos.images import LONG_SIDES, ImageFacts, describe, upright_jpeg
from server.store.privacy import PRIVATE_FILE, PRIVATE_FOLDER, is_own
from server.store.uploads import Uploads
from survey_forms.i18n import _
from survey_forms.limits import MAX_PHOTO_BYTES

PHOTOS_NAME = "photos"
SHA256_PATTERN = re.compile(r"[0-9a-f]{64}")
_CHUNK_BYTES = 256 * 1024
_ABANDONED_SECONDS = 3600


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


@dataclass(frozen=True)
class CheckedPhoto:
    """A photo that passed every check and is flushed, but does not yet stand under its name."""

    sha256: str
    size_bytes: int
    facts: ImageFacts
    waiting_at: Path


class PhotoFolder:
    def __init__(self, data_folder: Path) -> None:
        self.root = data_folder / PHOTOS_NAME
        self.incoming = data_folder / "incoming"
        self.uploads = Uploads(data_folder)
        self._cache = data_folder / "cache"
        self.root.mkdir(PRIVATE_FOLDER, exist_ok=True)
        self.incoming.mkdir(PRIVATE_FOLDER, exist_ok=True)

    def path(self, sha256: str) -> Path:
        if not SHA256_PATTERN.fullmatch(sha256):
            raise no_such_photo()
        return self.root.joinpath(sha256[:2], sha256)

    def has(self, sha256: str) -> bool:
        return bool(SHA256_PATTERN.fullmatch(sha256)) and self.path(sha256).is_file()

    @contextmanager
    def checked(self, sha256: str, stream: Readable, may_be_pdf: bool = False) -> Iterator[CheckedPhoto]:
        """Take in and check a photo. Unless it is published within the block, nothing of it remains."""
        with self._scratch_file() as path:
            with naming_disk_faults():
                size = _write_checking_hash(stream, path, sha256)
            yield CheckedPhoto(sha256, size, describe(path, may_be_pdf), path)

    def publish(self, photo: CheckedPhoto) -> None:
        target = self.path(photo.sha256)
        folder = target.parent
        with naming_disk_faults():
            # A file that is there already is replaced, which mends one that has rotted.
            try:
                _replace(photo.waiting_at, target)
            except FileNotFoundError:
                folder.mkdir(PRIVATE_FOLDER, exist_ok=True)
                flush_folder(self.root)
                _replace(photo.waiting_at, target)
            flush_folder(folder)

    def rendition(self, sha256: str, size: str) -> Path:
        """An upright JPEG, made when first asked for so that uploads never wait for it."""
        if not self.has(sha256):
            raise no_such_photo()
        target = self._cache / size / sha256[:2] / f"{sha256}.jpg"
        if not target.is_file():
            content = upright_jpeg(self.path(sha256), LONG_SIDES[size])
            with naming_disk_faults(), self._scratch_file() as path:
                with whole_file(path, PRIVATE_FILE) as file:
                    file.write(content)
                for folder in (self._cache, self._cache / size, target.parent):
                    folder.mkdir(PRIVATE_FOLDER, exist_ok=True)
                _replace(path, target)
        return target

    def erase(self, sha256: str) -> None:
        for path in (self.path(sha256), *self._cache.glob(f"*/{sha256[:2]}/{sha256}.jpg")):
            path.unlink(missing_ok=True)
        self.uploads.erase(sha256)

    def clear_abandoned(self) -> None:
        """Remove what a killed process left half written. Recent files may belong to an import that is running."""
        self.uploads.clear_expired()
        for path in filter(is_own, self.incoming.iterdir()):
            with suppress(OSError):
                if time.time() - path.stat().st_mtime > _ABANDONED_SECONDS:
                    path.unlink()

    @contextmanager
    def _scratch_file(self) -> Iterator[Path]:
        path = self.incoming / uuid4().hex
        try:
            yield path
        finally:
            path.unlink(missing_ok=True)


def no_such_photo() -> NotFound:
    return NotFound(_("There is no such photo."))


def photo_too_large() -> TooLarge:
    return TooLarge(_("A photo may take at most {limit} MB.", limit=MAX_PHOTO_BYTES // 1_000_000))


def _write_checking_hash(stream: Readable, path: Path, sha256: str) -> int:
    """Returns its size in bytes."""
    digest, size = hashlib.sha256(), 0
    path.touch(PRIVATE_FILE, exist_ok=False)
    with path.open("wb") as file:
        while chunk := stream.read(_CHUNK_BYTES):
            size += len(chunk)
            if size > MAX_PHOTO_BYTES:
                raise photo_too_large()
            digest.update(chunk)
            file.write(chunk)
        if size == 0 or digest.hexdigest() != sha256:
            raise Invalid(_("The photo arrived empty, cut short or changed: its hash is wrong."), "hash_mismatch")
        file.flush()
        flush_to_disk(file.fileno())
    return size


def _replace(source: Path, target: Path) -> None:
    try:
        source.replace(target)
    except PermissionError:
        # Windows will not replace a file that is being read. Its name says that it holds the same bytes.
        if not target.is_file():
            raise
