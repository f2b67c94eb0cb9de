"""The JSON export: one document, laid out a record to a line so that it is written and read back in flat memory."""

import base64
import io
import json
from collections.abc import Iterable, Iterator
from typing import IO, Any

from pydantic import Base64Bytes, BaseModel
from sqlmodel import Session

from server.exchange.errors import FileError
from server.exchange.formats.bounded_json import parse_json
from server.exchange.formats.envelopes import check_format, parse_as
from server.exchange.formats.survey_file import EXPORT_KIND
from server.exchange.reading import MEGABYTE
from server.store.accounts import usernames
from server.store.photos.folder import PhotoFolder
from server.store.tables import now
from server.workflow.transfer.whole_survey import WholeSurvey, read_whole
from survey_forms.i18n import _

EXPORT_FORMAT = 1
# One survey with its history, or one photo.
MAX_RECORD_BYTES = 100 * MEGABYTE

_OPENING = b'"surveys":['
_BETWEEN = b'],"photos":['
_CLOSING = b"]}"
_LONGEST_FIRST_LINE = 500


class _Photo(BaseModel):
    sha256: str
    base64: Base64Bytes


class _Export(BaseModel):
    surveys: list[Any]
    photos: list[Any] = []


def write_export(session: Session, ids: Iterable[str], output: IO[bytes], photos: PhotoFolder | None) -> None:
    names = usernames(session)
    hashes: set[str] = set()

    def records() -> Iterator[bytes]:
        for survey_id in ids:
            whole = read_whole(session, survey_id, names)
            hashes.update(whole.photos() if photos else ())
            yield whole.model_dump_json().encode()

    made_at = now().isoformat(timespec="seconds")
    output.write(f'{{"kind":"{EXPORT_KIND}","format":{EXPORT_FORMAT},"made_at":"{made_at}",'.encode() + _OPENING)
    _write_lines(records(), output)
    output.write(_BETWEEN)
    _write_lines((_photo_record(photos, name) for name in sorted(hashes) if photos and photos.has(name)), output)
    output.write(_CLOSING + b"\n")


def _photo_record(photos: PhotoFolder, sha256: str) -> bytes:
    return json.dumps(
        {"sha256": sha256, "base64": base64.b64encode(photos.path(sha256).read_bytes()).decode()}
    ).encode()


def _write_lines(records: Iterable[bytes], output: IO[bytes]) -> None:
    for index, record in enumerate(records):
        output.write((b",\n" if index else b"\n") + record)
    output.write(b"\n")


def is_in_lines(stream: IO[bytes]) -> bool:
    """Whether this is an export as it was written. One that an editor laid out anew has to be read whole."""
    stream.seek(0)
    first = stream.readline(_LONGEST_FIRST_LINE).strip()
    stream.seek(0)
    return first.startswith(f'{{"kind":"{EXPORT_KIND}",'.encode()) and first.endswith(_OPENING)


class ExportReader:
    """Reads from a stream that is in lines, or from a document that has been parsed whole."""

    def __init__(self, source: IO[bytes] | dict[str, Any]) -> None:
        self._source = source if not isinstance(source, dict) else parse_as(_Export, source)
        header = source if isinstance(source, dict) else parse_json(source.readline().strip() + _CLOSING)
        check_format(header, EXPORT_FORMAT)

    def surveys(self) -> Iterator[WholeSurvey]:
        return (parse_as(WholeSurvey, record) for record in self._records("surveys"))

    def photos(self) -> Iterator[tuple[str, IO[bytes]]]:
        photos = (parse_as(_Photo, record) for record in self._records("photos"))
        return ((photo.sha256, io.BytesIO(photo.base64)) for photo in photos)

    def _records(self, wanted: str) -> Iterator[Any]:
        if isinstance(self._source, _Export):
            yield from getattr(self._source, wanted)
            return
        self._source.seek(0)
        self._source.readline()
        part, number = "surveys", 1
        while raw := self._source.readline(MAX_RECORD_BYTES):
            number += 1
            if len(raw) == MAX_RECORD_BYTES:
                limit = MAX_RECORD_BYTES // MEGABYTE
                raise FileError(_("Line {line} is longer than the limit of {limit} MB.", line=number, limit=limit))
            line = raw.strip().removesuffix(b",")
            if line == _CLOSING:
                return
            if line == _BETWEEN:
                part = "photos"
            elif line and part == wanted:
                yield _parse_line(line, number)
        raise FileError(_("The export is incomplete: it stops at line {line}.", line=number))


def _parse_line(line: bytes, number: int) -> Any:
    try:
        return parse_json(line)
    except FileError as error:
        raise FileError(_("Line {line} of the export is damaged.", line=number)) from error
