"""The rows that say a photo is stored, and who has shown that they hold it."""

from collections.abc import Iterable
from dataclasses import asdict

from sqlmodel import Session, select

from server.store.photos.folder import CheckedPhoto
from server.store.tables import Access, Photo, PhotoHolder, SurveyPhoto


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
        is_theirs = select(Access).where(Access.survey_id == SurveyPhoto.survey_id, Access.user_id == user_id).exists()
        for link in session.exec(select(SurveyPhoto).where(SurveyPhoto.sha256 == sha256, is_theirs)).all():
            link.held = True
