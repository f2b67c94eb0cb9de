"""Doubtful inputs, and a person's word that one is right.

A warning about a value that feeds an index carries `confirmation`: what to add to the survey's `confirmations`
to answer it. That names the values themselves, so it lapses when one of them changes.
"""

from __future__ import annotations

from survey_forms.domain.materials import gets_indices, is_needed
from survey_forms.numbers import is_number
from survey_forms.schema.building import SOURCE_FIELDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from survey_forms.engine.places import Place
    from survey_forms.types.problems import Problem
    from survey_forms.types.survey import Confirmation

_OBSERVED = ("condition", "cracks", "studies")
_BUILT = ("location", "structure", "site", "plan", "storeys")
# These say that a value is not used, or compare it with something that no index reads.
_HARMLESS_CODES = (
    "unknown_key",
    "not_used",
    "position_of_many",
    "other_storey",
    "category_too_low",
    "wall_through_column",
    "in_no_wall",
    "bad_outline",
)


def mark_doubtful(place: Place, warning: Problem) -> None:
    """Give a warning its `confirmation`, if it casts doubt on an index, and `confirmed` if somebody has answered it."""
    name = warning["address"][-1]
    if warning["code"] in _HARMLESS_CODES or not _feeds_an_index(place, name):
        return
    field = place.group.field(name)
    names = warning.pop("about", None) or [name, field.pair if field else ""]
    subject = place.address[-1] if place.group.holds_items else None
    key = name if subject else ".".join(warning["address"])
    values = [place.record[each] for each in names if is_number(place.record.get(each))]
    warning["value"] = place.record.get(name)
    warning["confirmation"] = {"field": key, "values": values}
    if subject:
        warning["confirmation"]["subject"] = subject
    for given in place.confirmations(subject, key):
        if given.get("values") == values and given.get("by"):
            warning["confirmed"] = given


def _feeds_an_index(place: Place, name: str) -> bool:
    section, survey = place.address[0] if place.address else "", place.survey
    if section in _OBSERVED:
        return section != "cracks" or name == "width_mm"
    if section not in _BUILT or name == "year_built" or not gets_indices(survey):
        return False
    return name not in SOURCE_FIELDS or is_needed(survey, name)


def alike(warnings: list[Problem]) -> list[list[Problem]]:
    """The doubtful ones, in groups that ask one question: the same value in the same field of several items."""
    groups: dict[str, list[Problem]] = {}
    for warning in warnings:
        asked = warning.get("confirmation")
        if asked:
            # Two captive columns may differ only in what the drawing gives.
            drawn = [each["text"] for each in warning.get("suggestions", [])]
            group = groups.setdefault(" ".join([str(each) for each in [asked["field"], *asked["values"], *drawn]]), [])
            if not group or group[-1]["address"] != warning["address"]:
                group.append(warning)
    return list(groups.values())


def new_confirmations(warnings: list[Problem], by: str, on: str, new_id: Callable[[], str]) -> list[Confirmation]:
    return [{"id": new_id(), **warning["confirmation"], "by": by, "on": on} for warning in warnings]
