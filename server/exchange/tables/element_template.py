"""The element table to fill in: empty, or holding a survey's own elements."""

from server.exchange.tables.element_table import FIELDS
from server.exchange.tables.openings import openings_text
from server.exchange.tables.templates import write_template
from survey_forms.i18n import _
from survey_forms.schema.storeys import ELEMENTS
from survey_forms.types.survey import SurveyDocument


def element_template(format: str, survey: SurveyDocument | None = None) -> bytes:
    elements = [
        {**element, "level": level, "openings": openings_text(element)}
        for level, storey in enumerate((survey or {}).get("storeys") or [], start=1)
        for element in storey.get("elements") or []
    ]
    return write_template(format, _(ELEMENTS.label), FIELDS, elements)
