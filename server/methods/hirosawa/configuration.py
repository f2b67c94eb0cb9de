"""The configuration index S_D (Boroschek et al. 1996, equation 3.10, table 3.2 and annex A)."""

from collections.abc import Callable
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from server.methods.building import CM_PER_M
from survey_forms.numbers import ratio
from survey_forms.types.indices import ConfigurationFactor
from survey_forms.types.survey import Plan, Storey, SurveyDocument

# The ratios that were measured (none where the feature is absent) and the grade G that they earn.
Graded = tuple[list[float], float]
ABSENT: Graded = ([], 1.0)


def _lower_is_better(measure: float, good: float, fair: float) -> Graded:
    return [measure], 1.0 if measure <= good else 0.9 if measure <= fair else 0.8


def _higher_is_better(measure: float, good: float, fair: float) -> Graded:
    return [measure], 1.0 if measure >= good else 0.9 if measure >= fair else 0.8


def _sides(plan: Plan) -> list[float]:
    return sorted((plan["length_x_m"], plan["length_y_m"]))


def plan_shape(plan: Plan, storeys: list[Storey]) -> Graded:
    measures, grade = _lower_is_better(ratio(plan.get("projection_area_percent") or 0, 100), 0.1, 0.3)
    return measures, grade if plan["symmetric"] else min(grade, 0.9)


def aspect(plan: Plan, storeys: list[Storey]) -> Graded:
    short, long = _sides(plan)
    measure = ratio(long, short)
    if plan.get("wing_length_m"):
        measure = max(measure, ratio(2 * plan["wing_length_m"], plan["wing_width_m"]))
    return _lower_is_better(measure, 5, 8)


def narrowing(plan: Plan, storeys: list[Storey]) -> Graded:
    if plan.get("narrowest_width_m") is None:
        return ABSENT
    return _higher_is_better(ratio(plan["narrowest_width_m"], plan["full_width_m"]), 0.8, 0.5)


def atrium(plan: Plan, storeys: list[Storey]) -> Graded:
    area = plan.get("atrium_area_m2")
    return _lower_is_better(ratio(area, area + storeys[0]["area_m2"]), 0.1, 0.3) if area else ABSENT


def atrium_offset(plan: Plan, storeys: list[Storey]) -> Graded:
    if not plan.get("atrium_area_m2") or plan.get("atrium_offset_m") is None:
        return ABSENT
    f1, f2 = (ratio(plan["atrium_offset_m"], side) for side in _sides(plan))
    return [f1, f2], _lower_is_better(f2, 0.1, 0.3)[1] if f1 <= 0.4 else 0.8


def basement(plan: Plan, storeys: list[Storey]) -> Graded:
    if not plan.get("basement_area_m2"):
        return [], 0.8
    return _higher_is_better(ratio(plan["basement_area_m2"], fmean(storey["area_m2"] for storey in storeys)), 1, 0.5)


def joint(plan: Plan, storeys: list[Storey]) -> Graded:
    if plan.get("joint_width_cm") is None:
        return ABSENT
    height_m = plan.get("joint_height_m") or sum(storey["height_m"] for storey in storeys)
    return _higher_is_better(ratio(plan["joint_width_cm"] / CM_PER_M, height_m), 0.01, 0.005)


def storey_heights(plan: Plan, storeys: list[Storey]) -> Graded:
    heights = [storey["height_m"] for storey in storeys]
    if len(heights) == 1:
        return ABSENT
    # The top storey has none above it, and is compared with the one below.
    return _higher_is_better(min(ratio(other, own) for own, other in pairwise([*heights, heights[-2]])), 0.8, 0.7)


class Feature(NamedTuple):
    grade: Callable[[Plan, list[Storey]], Graded]
    r: float
    best: float = 1.0


FEATURES = {
    "regularity": Feature(plan_shape, 1.0),
    "aspect": Feature(aspect, 0.5),
    "narrowing": Feature(narrowing, 0.5),
    "atrium": Feature(atrium, 0.5),
    "atrium_offset": Feature(atrium_offset, 0.25),
    "basement": Feature(basement, 1.0, best=1.2),
    "joint": Feature(joint, 0.5),
    "storey_heights": Feature(storey_heights, 0.5),
}


def q_factor(g: float, r: float, best: float) -> float:
    """Boroschek et al. (1996), equation 3.10; no units."""
    return best - (1 - g) * r


def features(survey: SurveyDocument) -> list[ConfigurationFactor]:
    """q1 to q8, each with what was measured. S_D is their product."""
    rows: list[ConfigurationFactor] = []
    for code, feature in FEATURES.items():
        measures, g = feature.grade(survey["plan"], survey["storeys"])
        q = q_factor(g, feature.r, feature.best)
        rows.append({"code": code, "measures": measures, "g": g, "r": feature.r, "q": q})
    return rows
