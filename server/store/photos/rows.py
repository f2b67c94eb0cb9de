"""The rows that say a photo is stored, and who has shown that they hold it."""

from collections.abc import Iterable, Sequence

from sqlalchemy import bindparam, insert, update
from sqlmodel import Session, col, select

from server.store.photos.folder import CheckedPhoto
from server.store.tables import Access, Photo, PhotoHolder, SurveyPhoto

# Built once, since these run for every upload.
_ADD_PHOTO = insert(Photo).prefix_with("OR IGNORE")
_ADD_HOLDER = insert(PhotoHolder).values(sha256=bindparam("photo"), user_id=bindparam("user")).prefix_with("OR IGNORE")
_HAS_THE_SURVEY = select(Access).where(Access.survey_id == SurveyPhoto.survey_id, Access.user_id == bindparam("user"))
_HOLD = (
    update(SurveyPhoto).where(col(SurveyPhoto.sha256) == bindparam("photo"), _HAS_THE_SURVEY.exists()).values(held=True)
)

# A photo, and the id of the user who sent it.
Upload = tuple[CheckedPhoto, int | None]


def record_uploads(session: Session, uploads: Sequence[Upload]) -> None:
    record_photos(session, (photo for photo, _sender in uploads))
    record_holders(session, ((photo.sha256, sender) for photo, sender in uploads if sender))


def record_photos(session: Session, photos: Iterable[CheckedPhoto]) -> int:
    """Returns how many were new."""
    rows = [{"sha256": photo.sha256, "size_bytes": photo.size_bytes, **vars(photo.facts)} for photo in photos]
    return session.connection().execute(_ADD_PHOTO, rows).rowcount if rows else 0


def record_holders(session: Session, holders: Iterable[tuple[str, int]]) -> None:
    """Each user has that photo's bytes, so those of their surveys that name it now hold it."""
    rows = [{"photo": sha256, "user": user_id} for sha256, user_id in holders]
    for statement in (_ADD_HOLDER, _HOLD) if rows else ():
        session.connection().execute(statement, rows)
