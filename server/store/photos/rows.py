"""The rows that say a photo is stored, and who has shown that they hold it."""

import json
from collections.abc import Iterable, Sequence

from sqlmodel import Session

from server.store.photos.folder import CheckedPhoto
from server.store.statements import insert_rows
from server.store.tables import Photo, PhotoHolder

# A cross join keeps its order, so that only the rows of these photos are visited.
_HOLD = """
    UPDATE surveyphoto SET held = 1 WHERE (survey_id, sha256) IN (
        SELECT named.survey_id, named.sha256 FROM json_each(?)
        CROSS JOIN surveyphoto AS named ON named.sha256 = json_extract(value, '$.sha256')
        CROSS JOIN access ON access.survey_id = named.survey_id AND user_id = json_extract(value, '$.user_id'))
"""

# A photo, and the id of the user who sent it.
Upload = tuple[CheckedPhoto, int | None]


def record_uploads(session: Session, uploads: Sequence[Upload]) -> None:
    record_photos(session, (photo for photo, _sender in uploads))
    record_holders(session, ((photo.sha256, sender) for photo, sender in uploads if sender))


def record_photos(session: Session, photos: Iterable[CheckedPhoto]) -> int:
    """Returns how many were new."""
    rows = [{"sha256": photo.sha256, "size_bytes": photo.size_bytes, **vars(photo.facts)} for photo in photos]
    return insert_rows(session, Photo, rows, "IGNORE")


def record_holders(session: Session, holders: Iterable[tuple[str, int]]) -> None:
    """Each user has that photo's bytes, so those of their surveys that name it now hold it."""
    rows = [{"sha256": sha256, "user_id": user_id} for sha256, user_id in holders]
    insert_rows(session, PhotoHolder, rows, "IGNORE")
    session.connection().exec_driver_sql(_HOLD, (json.dumps(rows),))
