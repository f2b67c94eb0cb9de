"""What becomes of the cracks, items and photos that refer to something being removed: they outlive it."""

from __future__ import annotations

from survey_forms.engine.addresses import by_id, get, items_in, with_value
from survey_forms.engine.describing import name_of
from survey_forms.schema.storeys import ELEMENTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import Any

    from survey_forms.types.survey import Record, SurveyDocument

_REFERENCES = {
    "cracks": ("storey", "element", "measured_photo"),
    "observations": ("storey", "element"),
    "non_structural": ("storey",),
    "photos": ("subject",),
}
_LONGEST_CAPTION = 200


def references(survey: SurveyDocument) -> list[tuple[list[str], str]]:
    """The address of each, and the id that it names."""
    return [
        ([list_name, item["id"], name], item[name])
        for list_name, names in _REFERENCES.items()
        for item in items_in(survey, list_name)
        for name in names
        if item.get(name)
    ]


def removed_items(before: SurveyDocument, after: SurveyDocument) -> dict[str, Record]:
    """By id, of the lists that a reference may name."""
    lists: list[tuple[Any, Any]] = [(before.get(name), after.get(name)) for name in ("storeys", *_REFERENCES)]
    storeys = by_id(after.get("storeys"))
    lists += [(each.get("elements"), get(storeys, [each["id"], "elements"])) for each in items_in(before, "storeys")]
    old, new = [
        by_id([item for pair in lists if pair[0] is not pair[1] for item in pair[side] or []]) for side in (0, 1)
    ]
    return {name: old[name] for name in old if name not in new}


def unlinking_edits(survey: SurveyDocument, removed: Mapping[str, Record]) -> list[tuple[list[str], object]]:
    """Addresses with their new values, given the removed items by id.

    A crack takes over its element's position and a photo its name, or nobody could find them again.
    """
    edits: list[tuple[list[str], object]] = []
    for address, target in references(survey) if removed else ():
        if target in removed:
            values = {address[-1]: None, **_inherited(get(survey, address[:-1]), address[-1], removed[target])}
            edits += [([*address[:-1], name], value) for name, value in values.items()]
    return edits


def unlinked(survey: SurveyDocument, removed: Mapping[str, Record]) -> SurveyDocument:
    for address, value in unlinking_edits(survey, removed):
        survey = with_value(survey, address, value)
    return survey


def _inherited(item: Record, reference: str, gone: Record) -> Record:
    if reference == "element" and item.get("x_m") is None and None not in (gone.get("x_m"), gone.get("y_m")):
        return {"x_m": gone["x_m"], "y_m": gone["y_m"]}
    if reference == "subject" and not item.get("caption") and gone.get("kind"):
        return {"caption": name_of(ELEMENTS, gone, None)[:_LONGEST_CAPTION]}
    return {}
