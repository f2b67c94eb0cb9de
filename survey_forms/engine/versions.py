"""Which format a survey must be written in, so that a version that lacks one of its keys refuses it whole.

Each field and option declares its own first format, as `since`.
"""

from __future__ import annotations

from survey_forms.engine.addresses import field_at, fields_along

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.engine.addresses import Address
    from survey_forms.schema.fields import Field
    from survey_forms.types.survey import SurveyDocument

NEWEST_FORMAT = 3


def format_needed(value: Any, address: Address = ()) -> int:
    """The oldest format that can hold this value at this address."""
    if value is None:
        return 1
    on_the_way = [field.since for field, _is_id in fields_along(address) if field]
    return max([_format_of(field_at(address), value), *on_the_way])


def _format_of(field: Field | None, value: Any) -> int:
    if field is None or value is None:
        return 1
    if isinstance(value, dict):
        parts = [_format_of(field.field(name), value[name]) for name in value]
    elif isinstance(value, list):
        parts = [_format_of(field, part) for part in value] if field.holds_items or field.options_since else []
    else:
        return field.options_since.get(value, field.since) if field.options_since else field.since
    return max([field.since, *parts])


def in_its_format(survey: SurveyDocument) -> SurveyDocument:
    """The survey itself, or a copy under a higher number. It never lowers the number."""
    if survey.get("format") not in range(1, NEWEST_FORMAT):
        return survey
    needed = format_needed(survey)
    return {**survey, "format": needed} if needed > survey["format"] else survey
