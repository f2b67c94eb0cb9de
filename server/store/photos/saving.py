"""Storing a photo: first its file, then its rows, so that a row never names a file that is not there."""

from collections.abc import Iterable
from dataclasses import asdict

from sqlmodel import Session, select

from server.store.actors import Actor
from server.store.database import Store
from server.store.photos.folder import CheckedPhoto, Readable
from server.store.tables import ErasedPhoto, Member, Photo, PhotoHolder, SurveyPhoto


def save_photo(store: Store, sha256: str, stream: Readable, by: Actor, may_be_pdf: bool = False) -> None:
    """When this returns, the file and its rows are on disk. Safe to repeat. One that was erased is not kept."""
    with store.photos.checked(sha256, stream, may_be_pdf) as photo:
        store.photos.publish(photo)
    with store.write() as session:
        if session.get(ErasedPhoto, sha256):
            store.photos.erase(sha256)
            return
        record_photos(session, [photo])
        if by.id:
            record_holders(session, [(sha256, by.id)])


def record_photos(session: Session, photos: Iterable[CheckedPhoto]) -> int:
    """Returns how many were new."""
    added = 0
    for photo in photos:
        if session.get(Photo, photo.sha256) is None:
            session.add(Photo(sha256=photo.sha256, size_bytes=photo.size_bytes, **asdict(photo.facts)))
            added += 1
    # The rows that refer to these must find them in place.
    session.flush()
    return added


def record_holders(session: Session, holders: Iterable[tuple[str, int]]) -> None:
    """Takes (hash, user id) pairs. Each user has that photo's bytes, so their surveys that name it now hold it."""
    for sha256, user_id in holders:
        if session.get(PhotoHolder, (sha256, user_id)) is None:
            session.add(PhotoHolder(sha256=sha256, user_id=user_id))
        is_theirs = select(Member).where(Member.survey_id == SurveyPhoto.survey_id, Member.user_id == user_id).exists()
        for link in session.exec(select(SurveyPhoto).where(SurveyPhoto.sha256 == sha256, is_theirs)).all():
            link.held = True
