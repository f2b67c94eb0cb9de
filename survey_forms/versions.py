"""Which format a survey must be written in, so that a version that lacks one of its keys refuses it whole."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from survey_forms.types.survey import SurveyDocument

NEWEST_FORMAT = 2
# Named here, so that an edit never loads the declarations. A test keeps the two in step.
FORMAT_2_KEYS = {
    *("diameter_cm", "angle_deg", "part_of_wall", "ends_m", "with_columns", "openings"),
    *("outline_m", "courtyards", "placement_m", "checklist", "forms", "question"),
}


def needs_format_2(value: Any, address: Sequence[str] = ()) -> bool:
    """Whether a value, or the address that it is put at, has a key that format 1 lacks."""
    if address and value is not None and not FORMAT_2_KEYS.isdisjoint(address):
        return True
    pending = [value]
    while pending:
        part = pending.pop()
        if isinstance(part, list):
            pending += part
        elif isinstance(part, dict):
            if [key for key in FORMAT_2_KEYS.intersection(part) if part[key] is not None]:
                return True
            pending += [part[key] for key in ("storeys", "elements", "photos") if key in part]
    return False


def in_its_format(survey: SurveyDocument) -> SurveyDocument:
    """The survey itself, or a copy under a higher number. The number never goes down."""
    return {**survey, "format": 2} if survey.get("format") == 1 and needs_format_2(survey) else survey
