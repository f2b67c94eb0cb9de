"""A wall's doors and windows in one cell, as in “Window 1.2/1.5/0.9; Door 3/0.9”."""

import re

from server.exchange.errors import excerpt
from server.exchange.tables.cells import in_every_language
from server.exchange.tables.headers import heading_key
from server.exchange.tables.sheets import CellError
from server.languages import use_language
from survey_forms.i18n import LANGUAGES, N_, _
from survey_forms.numbers import format_number, is_number
from survey_forms.schema.fields import Number, Text
from survey_forms.schema.storeys import OPENING_LABELS, OPENINGS
from survey_forms.types.survey import Element, Opening

OPENINGS_CELL = Text(
    OPENINGS.name,
    OPENINGS.label,
    N_(
        "In metres, with semicolons between them: “Window start/width/sill/height”, “Door start/width/height” "
        "or “Parapet height”. A door's or window's height may be left out."
    ),
    since=2,
)
_KIND_AND_NUMBERS = re.compile(r"([^\W\d]+)\W*?\s*([\d.,].*)")


def openings_text(element: Element) -> str | None:
    def one(opening: Opening) -> str:
        values = [opening.get(field.name) for field in _measures(opening)]
        numbers = "/".join(format_number(each) if is_number(each) else str(each or "") for each in values)
        return f"{_(OPENING_LABELS.get(opening.get('kind', ''), OPENINGS.noun))} {numbers.rstrip('/')}"

    return "; ".join(map(one, element.get("openings") or [])) or None if OPENINGS.shows(element) else None


def read_openings(text: str, was: Element) -> list[Opening]:
    """A cell that nobody changed gives exactly the openings that it was written from."""
    for language in LANGUAGES:
        with use_language(language):
            if text.split() == (openings_text(was) or "").split():
                return was.get("openings") or []
    parts = [part.strip() for part in text.split(";") if part.strip()]
    if len(parts) > OPENINGS.limit:
        raise CellError(OPENINGS.limit_message())
    return [_opening(part, f"o{number}") for number, part in enumerate(parts, 1)]


def _measures(opening: Opening) -> list[Number]:
    return [field for field in OPENINGS.fields if isinstance(field, Number) and field.shows(opening)]


def _opening(text: str, opening_id: str) -> Opening:
    refusal = CellError(_("Cannot read “{value}”.", value=excerpt(text)) + " " + _(OPENINGS_CELL.help))
    found = _KIND_AND_NUMBERS.fullmatch(text) if len(text) < 100 else None
    kinds = {heading_key(word): kind for kind, label in OPENING_LABELS.items() for word in in_every_language(label)}
    if not found or heading_key(found[1]) not in kinds:
        raise refusal
    opening: Opening = {"id": opening_id, "kind": kinds[heading_key(found[1])]}
    fields, numbers = _measures(opening), found[2].split("/")
    # Of the two readings of 1,250, the smaller is the one that a wall can hold.
    readings = [field.readings(number) for field, number in zip(fields, numbers, strict=False)]
    if len(numbers) > len(fields) or not all(readings):
        raise refusal
    for field, each in zip(fields, readings, strict=False):
        opening[field.name] = each[0]
    return opening
