"""A survey document in a file of its own."""

import json
import re
from pathlib import Path
from typing import Any, cast

from server.exchange.errors import FileError
from server.exchange.formats.bounded_json import parse_json
from server.exchange.reading import MEGABYTE, decode, opened
from survey_forms.i18n import _
from survey_forms.limits import MAX_SURVEY_BYTES
from survey_forms.types.survey import SurveyDocument

EXPORT_KIND = "grieta-export"
_EXPORT_OPENING = re.compile(rb'"kind":\s*"%b"' % EXPORT_KIND.encode())
# Indentation and UTF-16 make a file several times the size of the survey in it.
MAX_SURVEY_FILE_BYTES = 4 * MAX_SURVEY_BYTES


def read_survey_file(path: Path | str) -> SurveyDocument:
    with opened(path) as stream:
        return read_survey(stream.read(MAX_SURVEY_FILE_BYTES + 1))


def read_survey(data: bytes) -> SurveyDocument:
    """The document as saved. Whether it is a valid survey is for the caller to ask."""
    # Told by its opening, as an export may be far over the limit.
    if _EXPORT_OPENING.search(data[:200]):
        raise FileError(
            _("This is an export of many surveys, not a single survey. Take it in with “grieta import” instead.")
        )
    if len(data) > MAX_SURVEY_FILE_BYTES:
        raise _survey_too_large()
    document = read_json_object(data)
    if len(json.dumps(document, ensure_ascii=False, separators=(",", ":")).encode()) > MAX_SURVEY_BYTES:
        raise _survey_too_large()
    return cast(SurveyDocument, document)


def read_json_object(data: bytes) -> dict[str, Any]:
    text = decode(data)
    if not text.strip():
        raise FileError(_("The file is empty."))
    document = parse_json(text)
    if not isinstance(document, dict):
        raise FileError(_("The file holds JSON, but not a survey: it should begin with “{brace}”.", brace="{"))
    return document


def _survey_too_large() -> FileError:
    return FileError(_("The survey is larger than the limit of {limit} MB.", limit=MAX_SURVEY_BYTES // MEGABYTE))
