"""A survey's places and values in words, in the current language."""

from __future__ import annotations

from survey_forms.domain.materials import bare, plaster_cm
from survey_forms.engine.addresses import field_at, fields_along, get, index_of
from survey_forms.engine.numbering import number_of
from survey_forms.engine.places import item_addresses
from survey_forms.i18n import _
from survey_forms.numbers import format_number, is_number
from survey_forms.schema.fields import Choice, Group, Items, Number, Reference
from survey_forms.schema.storeys import ELEMENTS, KIND_LABELS, OPENING_LABELS, OPENINGS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

    from survey_forms.engine.addresses import Address
    from survey_forms.schema.fields import Field
    from survey_forms.types.survey import Element, Record, SurveyDocument

NOTHING = "—"


def name_of(items: Items, item: Record, index: int | None) -> str:
    """As in "Storey 2" or "Column B3": by its own name or label if it has one, else by its place in the list."""
    kinds = KIND_LABELS if items is ELEMENTS else OPENING_LABELS if items is OPENINGS else {}
    noun = _(kinds.get(item.get("kind") or "", items.noun))
    if "definition" in item:
        return str(get(item, ["definition", "title"]))
    if item.get("name"):
        return str(item["name"])
    if item.get("label"):
        return f"{noun} {item['label']}"
    return noun if index is None else f"{noun} {number_of(item, index) if items.field('number') else index + 1}"


def item_name(survey: SurveyDocument, address: Address) -> str:
    items = field_at(address, survey)
    if not isinstance(items, Items):
        return address[-1]
    siblings = get(survey, address[:-1])
    index = index_of(siblings, address[-1]) if isinstance(siblings, list) else None
    return name_of(items, {} if index is None else siblings[index], index)


def describe(survey: SurveyDocument, address: Address) -> str:
    """As in "Storey 2 › Concrete wall M3 › Length"."""
    parts: list[str] = []
    for depth, (field, is_id) in enumerate(fields_along(address, survey)):
        if is_id:
            parts[-1] = item_name(survey, address[: depth + 1])
        else:
            parts.append(_(field.label) if field else address[depth])
    return " › ".join(parts) or _("Survey")


def name_parts(survey: SurveyDocument, parts: list[str]) -> str:
    """Sections and items, such as "plan" and "storeys/s2", that the survey still has. Photos are counted."""
    present = [address for address in [part.split("/", 1) for part in parts] if get(survey, address) is not None]
    photos = len([address for address in present if address[0] == "photos"])
    names = [describe(survey, address) for address in present if address[0] != "photos"]
    return ", ".join(names + ([_("photos: {count}", count=photos)] if photos else []))


def label_with_unit(field: Field) -> str:
    return f"{_(field.label)} ({field.unit})" if isinstance(field, Number) and field.unit else _(field.label)


def display(field: Field | None, value: Any, survey: SurveyDocument | None = None) -> str:
    """Any value that a draft may hold, with its unit. References are named if the survey is given."""
    if value is None:
        return NOTHING
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, list):
        nothing = _("None found") if getattr(field, "offers_none", True) else NOTHING
        return "; ".join(display(field, part, survey) for part in value) or nothing
    if isinstance(value, dict):
        return _display_record(field, value, survey)
    if isinstance(field, Choice) and field.offers(value):
        return _(field.options[value])
    if isinstance(field, Reference) and survey:
        for address in item_addresses(survey, field.target):
            if address[-1] == value:
                return describe(survey, address)
        return _("Removed, or in a conflict")
    if is_number(value):
        return f"{format_number(value)} {field.unit if isinstance(field, Number) else ''}".strip()
    return str(value)


def plaster_note(survey: SurveyDocument, element: Element) -> str:
    """What is left of a wall whose thickness includes plaster."""
    net = bare([element], plaster_cm(survey))[0]
    return "" if net is element else _("{thickness} cm without plaster", thickness=format_number(net["thickness_cm"]))


def values_text(group: Group, record: Record, names: Iterable[str]) -> str:
    """Some of a record's fields, as in "Seismic zone: Zone 3; Soil type: D"."""
    fields = [field.variant(record) for field in group.fields if field.name in names]
    return "; ".join([f"{_(field.label)}: {display(field, record[field.name])}" for field in fields])


def _display_record(group: Field | None, record: Record, survey: SurveyDocument | None) -> str:
    parts = []
    for name, value in record.items():
        field = group.field(name) if isinstance(group, Group) else None
        if name != "id" and value is not None and not (field and field.internal):
            shown = (
                len(value) if isinstance(field, Items) and isinstance(value, list) else display(field, value, survey)
            )
            parts.append(f"{_(field.label) if field else name}: {shown}")
    return ", ".join(parts)
