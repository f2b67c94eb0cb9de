"""The photos without the tags that name a person or a device, in folders by facility and visit, with an index."""

import io
from collections.abc import Iterable, Iterator
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from sqlmodel import Session

from server.exchange.file_names import UniqueNames, plain_name
from server.exchange.photo_metadata import without_names
from server.exchange.tables.writer import CsvSheet
from server.presentation.records import item_names
from server.store.photos.folder import PhotoFolder
from server.store.surveys import get_survey, head_of
from server.store.tables import FacilityRecord, Photo, Survey
from survey_forms.i18n import _
from survey_forms.types.survey import PhotoEntry

INDEX_NAME = "index.csv"
_INDEX = (
    "file facility_name facility_code block surveyed_on shows caption taken_at on_server survey_id sha256 "
    "latitude longitude"
)
# Windows unpacks no path longer than 260 characters.
_LONGEST_PART = 50


def write_photos(session: Session, ids: Iterable[str], output: IO[bytes], folder: PhotoFolder) -> None:
    index, paths = io.BytesIO(), UniqueNames()
    sheet = CsvSheet(index, _INDEX.split())
    with ZipFile(output, "w", strict_timestamps=False) as archive:
        for survey_id in ids:
            survey = get_survey(session, survey_id)
            facility = session.get_one(FacilityRecord, survey.facility_id)
            for number, (photo, shows) in enumerate(_photos(session, survey), 1):
                sha256, caption = str(photo.get("sha256")), str(photo.get("caption") or "")
                stored, path = session.get(Photo, sha256) if folder.has(sha256) else None, None
                if stored and (clean := without_names(folder.path(sha256).read_bytes(), stored.media_type)):
                    place = paths.folder(facility.id, _name(facility.name, facility.code))
                    visit = paths.folder(survey.id, f"{place}/{_name(survey.block, survey.surveyed_on)}")
                    path = paths.new(f"{visit}/{number:03}-{_name(shows, caption)}", f".{clean.extension}")
                    archive.writestr(path, clean.content)
                owner = [facility.name, facility.code, survey.block, survey.surveyed_on]
                where = photo.get("latitude"), photo.get("longitude")
                sheet.append(
                    [path, *owner, shows, caption, photo.get("taken_at"), bool(stored), survey.id, sha256, *where]
                )
        archive.writestr(INDEX_NAME, index.getvalue(), ZIP_DEFLATED)


def _name(*parts: str) -> str:
    return plain_name(*parts, longest=_LONGEST_PART)


def _photos(session: Session, survey: Survey) -> Iterator[tuple[PhotoEntry, str]]:
    document = head_of(session, survey).document
    names = item_names(document) if document.get("photos") else {}
    return ((photo, names.get(str(photo.get("subject")), _("The building"))) for photo in document.get("photos") or [])
