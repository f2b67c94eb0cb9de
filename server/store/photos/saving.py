"""Storing a photo: first its file, then its rows, so that a row never names a file that is not there."""

from server.store.database import Store
from server.store.photos.folder import Readable
from server.store.photos.rows import record_holders, record_photos
from server.store.tables import User


def save_photo(store: Store, sha256: str, stream: Readable, by: User | None) -> None:
    """When this returns, the file and its rows are on disk. Safe to repeat."""
    with store.photos.checked(sha256, stream) as photo:
        store.photos.publish(photo)
    with store.write() as session:
        record_photos(session, [photo])
        if by:
            record_holders(session, [(sha256, by.id)])
