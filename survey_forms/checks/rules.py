"""Checks that look at more than one field. Each is safe on a draft."""

from __future__ import annotations

from survey_forms.checks.values import unusual
from survey_forms.domain.damage import CRACK_LIMITS_MM, crack_grade, damage_grade
from survey_forms.domain.elements import (
    SLIVER_M,
    WALL_SECTION_RATIO,
    has_section,
    is_round,
    opening_span,
    sections_m2,
    share,
    sides_cm,
)
from survey_forms.domain.growth import is_much_narrower, is_newly_repaired
from survey_forms.domain.materials import is_needed, is_unknown, plaster_cm
from survey_forms.engine.addresses import get
from survey_forms.i18n import N_, _
from survey_forms.numbers import format_number, is_number, is_positive, ratio
from survey_forms.schema.building import LOCATION, PLAN, STRUCTURE
from survey_forms.schema.fields import Number
from survey_forms.schema.observations import CONDITION, CRACKS
from survey_forms.schema.scope import count_of_storeys, is_quick
from survey_forms.schema.site import DEMANDS, PERIOD_PER_STOREY_S, SITE
from survey_forms.schema.storeys import (
    CONCRETE_KINDS,
    DIRECTIONS,
    ELEMENTS,
    OPENINGS,
    ROOFS_WITHOUT_SLAB,
    STOREYS,
    USUAL_HEIGHT_M,
    USUAL_LENGTH_M,
    USUAL_SIDE_CM,
)
from survey_forms.schema.survey import SURVEY

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from survey_forms.engine.places import Place
    from survey_forms.schema.fields import Group
    from survey_forms.types.problems import Problem
    from survey_forms.types.survey import Crack, Element, Opening, Plan

# For each square metre of floor. Like every usual range, these only raise a question and enter no index.
_USUAL_PER_AREA = {"weight_tf": (0.3, 2), "stiffness_x_tf_m": (10, 10_000), "stiffness_y_tf_m": (10, 10_000)}
_USUAL_UNDER_A_LIGHT_ROOF = {"weight_tf": (0.12, 2)}
_USUAL_LESSER_SIDE_CM = (12, 110)
# Overhangs make a floor somewhat larger than the plan's sides suggest.
_USUAL_AREA_OVER_PLAN = 1.25
# Less than an L, a U or an H leaves of the rectangle around it.
_LEAST_AREA_OVER_PLAN = 0.3
_USUAL_BASEMENT_OVER_PLAN = 2
_LEAST_CLEAR_SHARE = 1 / 3
_WITHIN_THE_PLAN = ("wing_length_m", "wing_width_m", "narrowest_width_m", "full_width_m")
_USUAL_PERIOD_OVER_ESTIMATE = 2
_USUAL_POINT_ALONG_CURVE = 0.15
_NEEDED = {
    "concrete_strength_kgf_cm2": N_("Needed, as there are concrete elements, unless nobody knows it."),
    "masonry_shear_strength_kgf_cm2": N_("Needed, as there are masonry walls, unless nobody knows it."),
    "unit_weight_tf_m2": N_("Needed, as a storey has no weight of its own, unless nobody knows it."),
}


def _exceeds(value: object, limit: object) -> bool:
    return is_positive(value) and is_positive(limit) and value > limit


def _unusual(place: Place, name: str, usual: tuple[float, float]) -> list[Problem]:
    """Outside a range that other values give."""
    field, value = place.group.field(name), place.record.get(name)
    problem = unusual(place, field, value, usual) if isinstance(field, Number) and is_positive(value) else None
    return [{**problem, "against": usual}] if problem else []


def _scope(place: Place) -> list[Problem]:
    count, listed = place.record.get("storey_count"), len(place.record.get("storeys") or [])
    if not is_quick(place.record):
        message = _("The list of storeys has {count}.", count=listed)
        return [place.problem("storey_count", "other_count", message)] if is_positive(count) and count != listed else []
    if listed > 1:
        return [place.problem("storeys", "only_ground", _("A quick survey has only the ground storey."))]
    return [place.problem("storey_count", "required", _("This is needed."))] if count is None else []


def _structure(place: Place) -> list[Problem]:
    survey, structure = place.survey, place.record
    problems = [
        place.problem(name, "required", _(message))
        for name, message in _NEEDED.items()
        if structure.get(name) is None and not is_unknown(survey, name) and is_needed(survey, name)
    ]
    estimate = PERIOD_PER_STOREY_S.get(structure.get("system") or "", 0) * count_of_storeys(survey)
    period = structure.get("period_s")
    lowers_demand = (survey.get("site") or {}).get("demand") != "custom"
    if lowers_demand and estimate and is_positive(period) and ratio(period, estimate) > _USUAL_PERIOD_OVER_ESTIMATE:
        message = _(
            "Over twice the {estimate} s estimated for this building. A longer period lowers the demand.",
            estimate=format_number(estimate),
        )
        problems.append(place.warning("period_s", "long_period", message, estimate))
    return problems


def _site(place: Place) -> list[Problem]:
    demand = DEMANDS.get(place.record.get("demand") or "")
    if demand and demand.needs_site_study(place.record):
        message = _("The code asks for a site study on this soil. Enter its result under “Another spectrum”.")
        return [place.problem("soil", "needs_site_study", message)]
    return []


def _location(place: Place) -> list[Problem]:
    demand = DEMANDS.get((place.survey.get("site") or {}).get("demand") or "")
    latitude, longitude = place.record.get("latitude"), place.record.get("longitude")
    if not (demand and is_number(latitude) and is_number(longitude)):
        return []
    from survey_forms.domain.countries import is_outside

    if not is_outside(demand.country, latitude, longitude):
        return []
    message = _("This is outside the country of {code}. Check the code, and the minus signs.", code=_(demand.label))
    code = "outside_chile" if demand.country == "CL" else "outside_country"
    return [place.warning("latitude", code, message, demand.country)]


def _condition(place: Place) -> list[Problem]:
    category = place.record.get("damage_category")
    if category in (0, 1, 2) and damage_grade(place.survey) in (("severe",) if category == 2 else ("strong", "severe")):
        message = _("The cracks or findings show more damage than this category means.")
        return [place.warning("damage_category", "category_too_low", message)]
    return []


def _plan(place: Place) -> list[Problem]:
    problems: list[Problem] = []
    plan: Plan = place.record
    if _exceeds(plan.get("narrowest_width_m"), plan.get("full_width_m")):
        problems.append(place.problem("narrowest_width_m", "exceeds_full_width", _("Cannot exceed the full width.")))
    if is_positive(plan.get("atrium_offset_m")) and not plan.get("atrium_area_m2"):
        problems.append(place.warning("atrium_offset_m", "no_atrium", _("There is an offset but no atrium area.")))
    if plan.get("joint_height_m") is not None and plan.get("joint_width_cm") is None:
        problems.append(place.warning("joint_height_m", "no_joint", _("Not used without a joint width.")))
    sides = _plan_sides(plan)
    for name in _WITHIN_THE_PLAN if sides else ():
        if _exceeds(plan.get(name), max(sides) * _USUAL_AREA_OVER_PLAN):
            problems.append(place.warning(name, "larger_than_plan", _("Longer than either side of the plan."), sides))
    if sides and _exceeds(plan.get("basement_area_m2"), sides[0] * sides[1] * _USUAL_BASEMENT_OVER_PLAN):
        problems.append(_larger_than_plan(place, "basement_area_m2", sides))
    return problems + _wing(place)


def _plan_sides(plan: Plan) -> list[float]:
    """Empty until both are known."""
    along_x, along_y = plan.get("length_x_m"), plan.get("length_y_m")
    return [along_x, along_y] if is_positive(along_x) and is_positive(along_y) else []


def _larger_than_plan(place: Place, name: str, sides: list[float]) -> Problem:
    message = _("Larger than the plan's two sides give: {area} m².", area=format_number(sides[0] * sides[1], 0))
    return place.warning(name, "larger_than_plan", message, sides)


def _wing(place: Place) -> list[Problem]:
    plan, storeys = place.record, place.survey.get("storeys")
    length, width = plan.get("wing_length_m"), plan.get("wing_width_m")
    if not (is_positive(length) and is_positive(width)) or plan.get("projection_area_percent"):
        return []
    message = _("There is a wing but no area of projections, so the plan counts as more regular than it may be.")
    problem = place.warning("projection_area_percent", "no_projection", message)
    problem["about"] = ["wing_length_m", "wing_width_m"]
    ground = storeys[0].get("area_m2") if storeys else None
    if is_positive(ground):
        # Rounded up, so that the offer never lands under a limit that the wing is over.
        share = min(100, -(-ratio(1000 * length * width, ground) // 1) / 10)
        problem["suggestions"] = [{"value": share, "text": f"{format_number(share)} %"}]
    return [problem]


def _storey(place: Place) -> list[Problem]:
    problems: list[Problem] = []
    storey, storeys = place.record, place.survey.get("storeys") or []
    has_no_slab = storey.get("roof") in ROOFS_WITHOUT_SLAB
    if has_no_slab and storey.get("id") != storeys[-1]["id"]:
        message = _("There is a storey above this one.")
        problems.append(place.warning("roof", "roof_under_storey", message, [storey["roof"], len(storeys)]))
    if storey.get("modelled_sections_m2") and storey.get("stiffness_x_tf_m") is not None:
        sections = sections_m2(storey)
        if sections != storey["modelled_sections_m2"]:
            message = _("This is from an earlier visit, and the storey's columns or walls have changed since.")
            problems.append(place.warning("stiffness_x_tf_m", "older_model", message, sections))
    area = storey.get("area_m2")
    if not is_positive(area):
        return problems
    for name, (low, high) in (_USUAL_PER_AREA | (_USUAL_UNDER_A_LIGHT_ROOF if has_no_slab else {})).items():
        problems += _unusual(place, name, (area * low // 1, area * high // 1 + 1))
    sides = _plan_sides(place.survey.get("plan") or {})
    if sides and area > sides[0] * sides[1] * _USUAL_AREA_OVER_PLAN:
        problems.append(_larger_than_plan(place, "area_m2", sides))
    elif sides and area < sides[0] * sides[1] * _LEAST_AREA_OVER_PLAN:
        message = _(
            "Far smaller than the plan's two sides give: {area} m².", area=format_number(sides[0] * sides[1], 0)
        )
        problems.append(place.warning("area_m2", "smaller_than_plan", message, sides))
    return problems


def _element(place: Place) -> list[Problem]:
    problems: list[Problem] = []
    element: Element = place.record
    kind = element.get("kind")
    height = place.parent.record.get("height_m") if place.parent else None
    for name in ("clear_height_m", "clear_height_x_m", "clear_height_y_m") if kind == "column" else ("clear_height_m",):
        if name in element and _exceeds(element[name], height):
            problems.append(place.problem(name, "exceeds_storey", _("Cannot exceed the storey's height.")))
    if kind in CONCRETE_KINDS and has_section(element):
        sides = sides_cm(element)
        is_wall = ratio(max(sides), min(sides)) > WALL_SECTION_RATIO
        if is_wall and kind == "column":
            problems.append(
                place.problem("kind", "wrong_kind", _("Its sides are more than 3 to 1: enter it as a concrete wall."))
            )
        if not is_wall and kind == "concrete_wall":
            problems.append(
                place.problem("kind", "wrong_kind", _("Its sides are 3 to 1 or less: enter it as a column."))
            )
    if is_low(element, height):
        message = _("Under a third of the storey's height.")
        problems.append(place.warning("clear_height_m", "low_for_storey", message, height))
    plaster = plaster_cm(place.survey)
    if kind != "column" and is_positive(element.get("thickness_cm")) and element["thickness_cm"] <= plaster:
        problems.append(place.problem("thickness_cm", "only_plaster", _("Must be more than the plaster.")))
    if element.get("x_m") is not None and _exceeds(element.get("count"), 1):
        problems.append(place.warning("x_m", "position_of_many", _("A position is used only with a count of 1.")))
    oversized = oversized_measure(element, place.survey.get("plan") or {}) if has_section(element) else None
    if oversized == "length_m":
        message = _("Longer than the plan in this direction.")
        problems.append(place.warning(oversized, "larger_than_plan", message, _plan_sides(place.survey["plan"])))
    elif oversized:
        problems += _unusual(place, oversized, _USUAL_LESSER_SIDE_CM)
    return problems


def is_low(element: Element, storey_height: Any) -> bool:
    """A low element counts as stockier and so stronger. An unusual storey height is asked about by itself."""
    is_usual = is_positive(storey_height) and storey_height <= USUAL_HEIGHT_M[1]
    return is_usual and _exceeds(storey_height * _LEAST_CLEAR_SHARE, element.get("clear_height_m"))


def oversized_measure(element: Element, plan: Plan) -> str | None:
    """A measure that may be usual by itself, but not beside the others: a unit slip in a small wall or column."""
    if element["kind"] == "column":
        along_x, along_y = sides_cm(element)
        lesser = "diameter_cm" if is_round(element) else "size_x_cm" if along_x <= along_y else "size_y_cm"
        return lesser if _USUAL_LESSER_SIDE_CM[1] < element[lesser] <= USUAL_SIDE_CM[1] else None
    for direction in DIRECTIONS if element["length_m"] <= USUAL_LENGTH_M[1] else ():
        side, reach = plan.get(f"length_{direction}_m"), element["length_m"] * share(element, direction) ** 0.5
        if is_positive(side) and side * _USUAL_AREA_OVER_PLAN < reach:
            return "length_m"
    return None


def _opening(place: Place) -> list[Problem]:
    opening: Opening = place.record
    wall: Element = place.parent.record if place.parent else {}
    problems: list[Problem] = []
    if wall.get("kind") == "column":
        return problems
    if is_positive(wall.get("length_m")) and ratio(opening_span(wall, opening)[1] - wall["length_m"], 1) > SLIVER_M:
        problems.append(place.problem("width_m", "exceeds_wall", _("The opening runs past the end of its wall.")))
    height = place.parent.parent.record.get("height_m") if place.parent and place.parent.parent else None
    parts = {"window": ("sill_m", "height_m"), "door": ("height_m",), "parapet": ("sill_m",)}
    given = [name for name in parts.get(opening.get("kind") or "", ()) if is_number(opening.get(name))]
    if _exceeds(ratio(sum([opening[name] for name in given]), 1), height):
        problems.append(place.problem(given[-1], "exceeds_storey", _("Cannot exceed the storey's height.")))
    return problems


def _crack(place: Place) -> list[Problem]:
    problems: list[Problem] = []
    crack: Crack = place.record
    width, margin = crack.get("width_mm"), crack.get("uncertainty_mm")
    if is_positive(width) and is_positive(margin) and place.record.get("material") in CRACK_LIMITS_MM:
        widest: Crack = {**crack, "width_mm": ratio(width + margin, 1)}
        if crack_grade(widest) != crack_grade(crack):
            message = _("Within its uncertainty, the damage may be a grade worse.")
            problems.append(place.warning("width_mm", "uncertain_grade", message, [margin, crack["material"]]))
    if is_much_narrower(crack):
        last = crack["previous_width_mm"]
        message = _("Much narrower than last time, {width} mm. Is it the same crack?", width=format_number(last))
        problems.append(place.warning("width_mm", "narrower", message, last))
    if is_newly_repaired(crack) and not crack.get("note"):
        shown = [photo.get("subject") for photo in place.survey.get("photos") or []]
        if crack.get("id") not in shown:
            problems.append(place.problem("note", "repair_unproved", _("Say how it was repaired, or add a photo.")))
    element_id = place.record.get("element")
    if element_id is None or element_id not in place.ids("elements"):
        return problems
    if place.ids("elements")[element_id][1] != place.record.get("storey"):
        problems.append(
            place.warning("element", "other_storey", _("That element is on another storey than the crack."))
        )
    kind = get(place.survey, [*place.ids("elements")[element_id], "kind"])
    if kind in CONCRETE_KINDS and crack.get("material") == "masonry" and crack.get("member") != "non_structural":
        # The same width is a far worse sign in concrete.
        problem = place.warning("material", "differs_from_elements", _("Its element is of concrete."), kind)
        problems.append({**problem, "suggestions": [{"value": "concrete", "text": _("Concrete")}]})
    return problems


def curve_problems(place: Place) -> list[Problem]:
    point, displacements = place.record.get("point_mm"), place.record.get("displacements_mm")
    if is_positive(point) and displacements and point < _USUAL_POINT_ALONG_CURVE * max(map(abs, displacements)):
        message = _("This is very near the start of the curve. Is it in mm?")
        return [place.warning("point_mm", "unusual", message, max(map(abs, displacements)))]
    return []


RULES: dict[Group, Callable[[Place], list[Problem]]] = {
    SURVEY: _scope,
    LOCATION: _location,
    STRUCTURE: _structure,
    SITE: _site,
    CONDITION: _condition,
    PLAN: _plan,
    STOREYS: _storey,
    ELEMENTS: _element,
    OPENINGS: _opening,
    CRACKS: _crack,
}
