"""Differences between two revisions, and the two sides of a conflict, in words."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from server.presentation.records import value_text
from server.store.tables import Conflict, Document
from survey_forms.engine.addresses import field_at
from survey_forms.engine.describing import describe, name_of
from survey_forms.engine.merging import differences
from survey_forms.i18n import _
from survey_forms.schema.fields import Items
from survey_forms.types.survey import SurveyDocument
from survey_forms.types.sync import Difference
from survey_forms.wording.conflicts import shown_values


@dataclass(frozen=True)
class Change:
    place: str
    before: str
    after: str


@dataclass(frozen=True)
class Changes:
    shown: list[Change]
    total: int


def changes_between(old: SurveyDocument, new: SurveyDocument, most: int | None = None) -> Changes:
    found = [each for each in differences(old, new) if _is_worth_showing(each["address"])]
    return Changes([_in_words(difference, old, new) for difference in found[:most]], len(found))


def _is_worth_showing(address: list[str]) -> bool:
    field = field_at(address)
    return address[2:] != ["filled_on"] and not (field and field.hidden)


def _in_words(difference: Difference, old: SurveyDocument, new: SurveyDocument) -> Change:
    address, before, after = difference["address"], difference["old"], difference["new"]
    field = field_at(address, old if after is None else new)
    # What was removed has its name only in the older revision.
    place = describe(old if after is None else new, address)
    if isinstance(field, Items) and before and after and isinstance(after, list):
        order_before, order_after = _orders(field, before, after)
        return Change(_("{place} (order)", place=place), order_before, order_after)
    if isinstance(after, dict):
        return Change(place, value_text(field, before, old), value_text(field, after, new) or _("Added"))
    removed = after is None and isinstance(before, dict)
    return Change(place, value_text(field, before, old), _("Removed") if removed else value_text(field, after, new))


def _orders(items: Items, before: list[Document], after: list[Document]) -> tuple[str, str]:
    """Both lists under the names that the items had, since an unlabelled item is named by its position."""
    names = {item["id"]: name_of(items, item, index) for index, item in enumerate(before)}
    return ", ".join(names.values()), ", ".join(names.get(item["id"], _("a new one")) for item in after)


def conflict_sides(conflict: Conflict, survey: SurveyDocument) -> list[Document]:
    """Who entered each value and when, and the value in `lines`: one for each item where it is a whole list."""
    return [
        {**side, "lines": _lines(conflict.address, value, survey)}
        for side, value in zip(
            conflict.sides, shown_values({"address": conflict.address, "values": conflict.values}), strict=True
        )
    ]


def _lines(address: Sequence[str], value: Any, survey: SurveyDocument) -> list[str]:
    field = field_at(address, survey)
    if value is None:
        return [_("Removed")]
    if isinstance(field, Items) and isinstance(value, list):
        return [f"{name_of(field, item, index)}: {value_text(field, item, survey)}" for index, item in enumerate(value)]
    return [value_text(field, value, survey)]
