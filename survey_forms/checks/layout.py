"""Checks of what is drawn: values against the outline, and elements against their neighbours. Safe on drafts."""

from __future__ import annotations

from survey_forms.checks.confirmations import mark_doubtful
from survey_forms.domain import neighbours
from survey_forms.domain.elements import sides_cm
from survey_forms.domain.geometry import paired
from survey_forms.domain.outlines import FAULTS, OUTSIDE_M, outline_fault, outline_of
from survey_forms.engine.describing import display, name_of
from survey_forms.engine.places import Place
from survey_forms.i18n import N_, _
from survey_forms.numbers import is_number
from survey_forms.schema.building import PLAN
from survey_forms.schema.storeys import ELEMENTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from survey_forms.types.problems import Problem
    from survey_forms.types.survey import Element, Storey

# An outline on the axes and a tape along the façade differ by about this much. It enters no index.
_SLACK_SHARE, _SLACK = 0.03, 0.05
_CENTRE_SLACK_M = 0.25
_OF_A_PLAIN_PLAN = {"mass_centre_x_m": "length_x_m", "mass_centre_y_m": "length_y_m"}


def proposals(place: Place) -> dict[str, Any]:
    """What the outline gives for the plan's fields, or for a storey's."""
    outline = outline_of(place.survey["storeys"][0] if place.group is PLAN else place.record)
    if outline is None:
        return {}
    return outline.plan_values() if place.group is PLAN else outline.storey_values()


def disagrees(place: Place, name: str, drawn: Any) -> bool:
    """Where a feature is typed that the outline lacks, the surveyor knows more than the drawing shows."""
    typed = place.record.get(name)
    if name == "symmetric":
        return typed is True and not drawn
    if name in _OF_A_PLAIN_PLAN:
        side = (place.survey.get("plan") or {}).get(_OF_A_PLAIN_PLAN[name])
        typed = side / 2 if typed is None and is_number(side) else typed
        return is_number(typed) and abs(typed - drawn) > _CENTRE_SLACK_M
    if drawn is None or isinstance(typed, str):
        return False
    return bool(abs((typed or 0) - drawn) > max(_SLACK, _SLACK_SHARE * drawn))


def compare_with_outline(place: Place, problems: list[Problem]) -> None:
    """Adds to the place's problems. A field that has an error already gets the drawing's value as a suggestion."""
    if place.group is not PLAN:
        problems += _outline_faults(place)
    for name, drawn in proposals(place).items():
        text = display(place.group.field(name), drawn)
        own = [each for each in problems if each["address"][-1] == name and each["severity"] == "error"]
        if not own and disagrees(place, name, drawn):
            own = [place.warning(name, "differs_from_drawing", _("The drawing gives {value}.", value=text), drawn)]
            problems[:] = [each for each in problems if each["address"][-1] != name or each["code"] != "no_projection"]
            problems += own
        if own and drawn is not None:
            own[0].setdefault("suggestions", [{"value": drawn, "text": text}])


def _outline_faults(place: Place) -> list[Problem]:
    storey: Storey = place.record
    fault = outline_fault(storey["outline_m"]) if outline_of(storey) is None else ""
    courts = [each.get("corners_m") or [] for each in storey.get("courtyards") or []]
    for number, court in enumerate(courts):
        fault = fault or outline_fault(
            court, paired(storey["outline_m"]), [paired(each) for each in courts[:number] if each[1:]]
        )
    return [place.warning("outline_m", "bad_outline", _(FAULTS[fault]))] if fault else []


def layout_problems(place: Place, minor: bool = False) -> list[Problem]:
    """Of a storey's elements, confirmed or not. The `minor` ones cast no doubt, and are for whoever is drawing."""
    return [problem for problem in layout_steps(place, minor) if problem]


def layout_steps(place: Place, minor: bool) -> Iterator[Problem | None]:
    """As layout_problems(), with None wherever the work may pause. It works on the storey as it was at the start."""
    storey: Storey = place.record.copy()
    storey["elements"] = list(storey.get("elements") or [])
    indices = {id(element): index for index, element in enumerate(storey["elements"])}

    def warn(element: Element, name: str, code: str, message: str, against: Any = None) -> Problem:
        address, path = [*place.address, "elements", element["id"]], f"{place.path}.elements[{indices[id(element)]}]"
        own = Place(ELEMENTS, element, address, path, place)
        problem = own.warning(name, code, message, against)
        mark_doubtful(own, problem)
        return problem

    def overlap(element: Element, other: Element) -> Problem | None:
        is_same_kind = (element["kind"] == "column") == (other["kind"] == "column")
        name = name_of(ELEMENTS, other, indices[id(other)])
        message = _("It overlaps “{name}”, so part of a section counts twice.", name=name)
        if is_same_kind:
            return warn(
                element, "x_m", "overlap", message, [sides_cm(element), sides_cm(other), other["x_m"], other["y_m"]]
            )
        return warn(element, "x_m", "wall_through_column", message) if minor else None

    def captive(column: Element, direction: str, height: float) -> Problem:
        name = f"clear_height_{direction}_m"
        text = display(ELEMENTS.field(name), height)
        message = _("A parapet or window beside it leaves only {height} free.", height=text)
        problem = warn(column, name, "captive_column", message, height)
        problem["suggestions"] = [{"value": height, "text": text}]
        return problem

    for pair in neighbours.overlaps(storey):
        yield overlap(*pair) if pair else None
    twice = N_("The plan has others like it ({count}). If they are the same, they count twice: remove this element.")
    for alike in neighbours.typed_and_drawn(storey):
        yield warn(alike[0], "count", "typed_and_drawn", _(twice, count=alike[1]), alike[1]) if alike else None
    for held in neighbours.captive_columns(storey):
        yield captive(*held) if held else None
    outline = outline_of(storey)
    for element in storey["elements"] if outline else ():
        section = neighbours.section_of(element)
        is_outside = outline and section and not outline.contains(section.centre, OUTSIDE_M)
        yield (
            warn(element, "x_m", "outside_outline", _("It stands outside the outline."), storey["outline_m"])
            if is_outside
            else None
        )
    nowhere = N_("No wall stands here, so this column counts nowhere.")
    for column in neighbours.columns_in_no_wall(storey):
        yield warn(column, "part_of_wall", "in_no_wall", _(nowhere)) if column else None
