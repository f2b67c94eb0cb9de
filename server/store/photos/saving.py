"""Storing a photo: first its file, then its rows, so that a row never names a file that is not there."""

from server.store.actors import Actor
from server.store.database import Store
from server.store.photos.folder import Readable
from server.store.photos.rows import record_holders, record_photos
from server.store.tables import ErasedPhoto


def save_photo(store: Store, sha256: str, stream: Readable, by: Actor) -> None:
    """When this returns, the file and its rows are on disk. Safe to repeat. One that was erased is not kept."""
    with store.photos.checked(sha256, stream) as photo:
        store.photos.publish(photo)
    with store.write() as session:
        if session.get(ErasedPhoto, sha256):
            store.photos.erase(sha256)
            return
        record_photos(session, [photo])
        if by.id:
            record_holders(session, [(sha256, by.id)])
