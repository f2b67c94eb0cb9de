"""Doubtful inputs, and a person's word that one is right.

A warning about a value that feeds an index carries `confirmation`: what to add to the survey's `confirmations`
to answer it. That names the values, and all that they were compared with, so it lapses when either side changes.
"""

from __future__ import annotations

from survey_forms.domain.materials import gets_indices, is_needed
from survey_forms.numbers import is_number
from survey_forms.schema.building import SOURCE_FIELDS
from survey_forms.schema.fields import LARGEST

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from survey_forms.engine.places import Place
    from survey_forms.types.problems import Problem
    from survey_forms.types.survey import Confirmation

_OBSERVED = ("condition", "cracks", "studies")
_BUILT = ("location", "structure", "site", "plan", "storeys")
# These say that a value is not used, or compare it with something that no index reads.
_HARMLESS_CODES = (
    "not_used",
    "position_of_many",
    "other_storey",
    "category_too_low",
    "wall_through_column",
    "in_no_wall",
    "bad_outline",
)
_LONGEST_TEXT = 480


def mark_doubtful(place: Place, warning: Problem) -> None:
    """Give a warning its `confirmation`, if it casts doubt on an index, and `confirmed` if somebody has answered it."""
    name, against = warning["address"][-1], warning.pop("against", None)
    # Any key may be a misspelling of one that decides the outcome.
    is_unread = warning["code"] == "unknown_key"
    if not is_unread and (warning["code"] in _HARMLESS_CODES or not _feeds_an_index(place, name)):
        return
    field, value = place.group.field(name), place.record.get(name)
    about = warning.pop("about", None) or [name, field.pair if field else ""]
    names = [] if is_unread else about
    subject = place.address[-1] if place.group.holds_items else None
    key = (name if subject else ".".join(warning["address"]))[:_LONGEST_TEXT]
    values = [place.record[each] for each in names if is_number(place.record.get(each))]
    asked: Confirmation = {"field": key, "values": values}
    if subject:
        asked["subject"] = subject
    if against is not None:
        text = _as_text(against)
        asked["seen"] = text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…{len(text)}"
    warning["value"], warning["confirmation"] = None if is_unread else value, asked
    for given in place.confirmations(subject, key):
        if given.get("values") == values and given.get("seen") == asked.get("seen") and given.get("by"):
            warning["confirmed"] = given


def _as_text(value: Any) -> str:
    """The same in every language and in either interpreter, which str() of a number is not."""
    if isinstance(value, dict):
        return " ".join([f"{name} {_as_text(value[name])}" for name in sorted(value) if value[name] is not None])
    if isinstance(value, (list, tuple)):
        return " ".join([_as_text(part) for part in value])
    if not is_number(value) or not abs(value) <= LARGEST:
        return "…" if is_number(value) else str(value)
    whole, thousandths = divmod(int(abs(value) * 1000 + 0.5), 1000)
    return f"{'-' if value < 0 else ''}{whole}.{thousandths:03}".rstrip("0").rstrip(".")


def _feeds_an_index(place: Place, name: str) -> bool:
    section, survey = place.address[0] if place.address else "", place.survey
    if section in _OBSERVED:
        return section != "cracks" or name in ("width_mm", "material")
    if section not in _BUILT or name == "year_built" or not gets_indices(survey):
        return False
    return name not in SOURCE_FIELDS or is_needed(survey, name)


def alike(warnings: list[Problem]) -> list[list[Problem]]:
    """The doubtful ones, in groups that ask one question: the same value in the same field of several items."""
    groups: dict[str, list[Problem]] = {}
    for warning in warnings:
        asked = warning.get("confirmation")
        if asked:
            group = groups.setdefault(_as_text([asked["field"], asked["values"], asked.get("seen")]), [])
            if not group or group[-1]["address"] != warning["address"]:
                group.append(warning)
    return list(groups.values())


def new_confirmations(warnings: list[Problem], by: str, on: str, new_id: Callable[[], str]) -> list[Confirmation]:
    return [{"id": new_id(), **warning["confirmation"], "by": by, "on": on} for warning in warnings]
