"""The El Salvador point score for masonry health units. Higher is better.

The source quotes tables that it does not print, so the engineer enters the points.
This derives the measures that those tables ask for, and does the sums.
"""

from collections.abc import Mapping
from math import fsum, prod
from typing import Any

from server.methods.building import CM_PER_M, at_least, missing
from server.methods.method import Method, computed, has_study
from survey_forms.domain.elements import clear_height_m, count, members, share
from survey_forms.schema.storeys import DIRECTIONS, MASONRY_KINDS
from survey_forms.types.indices import Lack, Regularity, RegularityRow
from survey_forms.types.results import Settings
from survey_forms.types.study_results import (
    DirectionMeasures,
    DirectionScore,
    ElSalvador,
    PreliminaryPoints,
    WorksheetMeasures,
)
from survey_forms.types.survey import ElSalvadorStudy, SurveyDocument

ADDRESS = ["studies", "el_salvador"]
SERVICE_LIFE_YEARS = 50
STATE_POINTS = ("f1", "f2", "f3", "f4")
ELEMENT_POINTS = ("f5", "f6", "f7")
PLAN_POINTS = ("f9", "f10", "f11_{direction}", "f12_{direction}", "f13_{direction}")
HAZARD_FACTORS = ("zone_factor", "site_factor", "liquefaction_factor")


def details_score(main: float, foundation: float, supervision: float) -> float:
    """F_DE = (F_DP + F_CD) · F_CS, from the undated El Salvador worked examples; points."""
    return (main + foundation) * supervision


def stiffness_difference_percent(one: float, other: float) -> float:
    """The worked examples' measure for F11: how far the less stiff of two walls falls short of the stiffer; %."""
    return 100 * abs(one - other) / max(one, other)


def assess(survey: SurveyDocument, regularity: Regularity, settings: Settings) -> ElSalvador:
    study = survey["studies"]["el_salvador"]
    (along_x, x_lacks), (along_y, y_lacks) = (_direction(study, direction, settings) for direction in DIRECTIONS)
    lacks = missing(study, ADDRESS, HAZARD_FACTORS)
    hazard = None if lacks else prod(study[name] for name in HAZARD_FACTORS)
    for own in (x_lacks, y_lacks):
        lacks += [lack for lack in own if lack not in lacks]
    return {
        "total_x": along_x["total"],
        "total_y": along_y["total"],
        "hazard": hazard,
        "hazard_class": _hazard_class(hazard, settings),
        "directions": [along_x, along_y],
        "measures": _measures(survey, study, regularity),
        "lacks": lacks,
    }


def _direction(study: ElSalvadorStudy, direction: str, settings: Settings) -> tuple[DirectionScore, list[Lack]]:
    rigid = study.get("rigid_roof")
    lacks = missing(study, ADDRESS, ("rigid_roof",))

    def total(names: tuple[str, ...]) -> float | None:
        absent = missing(study, ADDRESS, names)
        lacks.extend(absent)
        return None if absent else fsum(study[name] for name in names)

    def corrected(name: str) -> float | None:
        points, correction = total((name,)), total((f"{name}_correction",))
        return None if points is None or correction is None else points * correction

    parts: PreliminaryPoints = {
        "state": total(STATE_POINTS),
        "elements": _sum([corrected(name) for name in ELEMENT_POINTS]),
        "neighbours": total(("neighbours",)),
        "design": total(("design",)),
    }
    if rigid:
        parts["plan"] = total(tuple(name.format(direction=direction) for name in PLAN_POINTS))
    preliminary = _sum([parts["state"], parts["elements"], parts["neighbours"], parts["design"], parts.get("plan", 0)])
    main = _wall_average(study, direction, "main_points", lacks)
    foundation = 0.0 if rigid else _wall_average(study, direction, "foundation_points", lacks)
    supervision = total(("supervision",))
    details = None
    if main is not None and foundation is not None and supervision is not None:
        details = details_score(main, foundation, supervision)
    score = None if lacks else _sum([preliminary, details])
    return {
        "direction": direction,
        **parts,
        "preliminary": preliminary,
        "main_details": main,
        "foundation_details": None if rigid else foundation,
        "supervision": supervision,
        "details": details,
        "total": score,
        "vulnerability": _vulnerability(score, settings),
    }, lacks


def _sum(values: list[float | None]) -> float | None:
    return None if None in values else fsum(value for value in values if value is not None)


def _wall_average(study: ElSalvadorStudy, direction: str, name: str, lacks: list[Lack]) -> float | None:
    """Σ f · N / Nb over the direction's walls. A wall with no points of its own takes the study's."""
    walls = study.get("walls") or []
    absent = [lack for wall in walls for lack in missing(wall, [*ADDRESS, "walls", wall["id"]], ("direction",))]
    along = [wall for wall in walls if wall.get("direction") == direction] or [{}]
    if any(wall.get(name) is None for wall in along):
        absent += missing(study, ADDRESS, (name,))
    lacks.extend(absent)
    if absent:
        return None
    points: float = fsum(count(wall) * (study[name] if wall.get(name) is None else wall[name]) for wall in along)
    return points / sum(count(wall) for wall in along)


def _vulnerability(score: float | None, settings: Settings) -> str | None:
    low, medium = settings["el_salvador_low_points"], settings["el_salvador_medium_points"]
    if score is None or low is None or medium is None:
        return None
    return "low" if at_least(score, low) else "medium" if at_least(score, medium) else "high"


def _hazard_class(hazard: float | None, settings: Settings) -> str | None:
    low, medium = settings["el_salvador_low_hazard"], settings["el_salvador_medium_hazard"]
    if hazard is None or low is None or medium is None:
        return None
    return "low" if at_least(low, hazard) else "medium" if at_least(medium, hazard) else "high"


def _measures(survey: SurveyDocument, study: ElSalvadorStudy, regularity: Regularity) -> WorksheetMeasures:
    """What the tables are read with. Walls, stiffness and eccentricity are those of the ground storey."""
    plan, ground = survey["plan"], survey["storeys"][0]
    walls = [element for element in members(ground) if element["kind"] in MASONRY_KINDS]
    year_built = survey["structure"].get("year_built")
    age = None if year_built is None else max(0, int(survey["surveyed_on"][:4]) - year_built)
    # Without a rigid roof the plan's inputs are hidden, and so unchecked.
    rigid: Mapping[str, Any] = study if study.get("rigid_roof") else {}
    along_x, along_y = regularity["storeys"][: len(DIRECTIONS)]

    def in_direction(row: RegularityRow) -> DirectionMeasures:
        direction = row["direction"]
        along = [wall for wall in walls if share(wall, direction)]
        pair = [rigid.get(f"{which}_wall_{direction}_tf_m") for which in ("first", "second")]
        return {
            "wall_length_m": fsum(wall["length_m"] * count(wall) * share(wall, direction) for wall in along),
            "length_to_height": min((wall["length_m"] / clear_height_m(wall, ground) for wall in along), default=None),
            "eccentricity": _quotient(row["eccentricity_percent"], 100),
            "stiffness_difference_percent": stiffness_difference_percent(*filter(None, pair)) if all(pair) else None,
            "shape_ratio": _quotient(rigid.get(f"shape_{direction}_m"), plan[f"length_{direction}_m"]),
        }

    return {
        "age_percent": None if age is None else 100 * age / SERVICE_LIFE_YEARS,
        "height_to_thickness": max(
            (clear_height_m(wall, ground) * CM_PER_M / wall["thickness_cm"] for wall in walls), default=None
        ),
        "plan_aspect": max(plan["length_x_m"], plan["length_y_m"]) / min(plan["length_x_m"], plan["length_y_m"]),
        "stiffness_ratio": _quotient(along_x["stiffness_tf_m"], along_y["stiffness_tf_m"]),
        "openings": [
            {"id": wall["id"], "percent": 100 * wall["openings_area_m2"] / wall["gross_area_m2"]}
            for wall in study.get("walls") or []
            if wall.get("gross_area_m2") and wall.get("openings_area_m2") is not None
        ],
        "x": in_direction(along_x),
        "y": in_direction(along_y),
    }


def _quotient(numerator: float | None, denominator: float) -> float | None:
    return None if numerator is None or not denominator else numerator / denominator


METHOD = Method(
    "el_salvador",
    lambda given: assess(given.survey, computed(given.results["regularity"]), given.settings),
    has_study("el_salvador"),
)
