"""What becomes of the cracks, items and photos that refer to something being removed: they outlive it."""

from __future__ import annotations

from survey_forms.engine.addresses import items_in
from survey_forms.engine.describing import name_of
from survey_forms.schema.storeys import ELEMENTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

    from survey_forms.types.survey import Record, SurveyDocument

_REFERENCES = {"cracks": ("storey", "element", "measured_photo"), "non_structural": ("storey",), "photos": ("subject",)}
_LONGEST_CAPTION = 200


def unlinking_edits(survey: SurveyDocument, removed: Mapping[str, Record]) -> list[tuple[list[str], object]]:
    """Addresses with their new values, given the removed items by id.

    A crack takes over its element's position and a photo its name, or nobody could find them again.
    """
    edits: list[tuple[list[str], object]] = []
    for list_name, names in _REFERENCES.items():
        for item in items_in(survey, list_name):
            for name in names:
                if item.get(name) in removed:
                    values = {name: None, **_inherited(item, name, removed[item[name]])}
                    edits += [([list_name, item["id"], key], value) for key, value in values.items()]
    return edits


def _inherited(item: Record, reference: str, gone: Record) -> Record:
    if reference == "element" and item.get("x_m") is None and None not in (gone.get("x_m"), gone.get("y_m")):
        return {"x_m": gone["x_m"], "y_m": gone["y_m"]}
    if reference == "subject" and not item.get("caption") and gone.get("kind"):
        return {"caption": name_of(ELEMENTS, gone, None)[:_LONGEST_CAPTION]}
    return {}
