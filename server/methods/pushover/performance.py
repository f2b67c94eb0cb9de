"""The performance level that each curve reaches (Zamora 2023, section 4). Displacements in mm, shears in kN."""

from collections.abc import Mapping
from itertools import accumulate
from typing import Any

from server.methods.building import all_pass, at_least, missing
from server.methods.method import Method, has_study
from server.methods.pushover import hinge, target
from server.methods.pushover.curve import Curve, Point, capacity_curve, regains_strength, ultimate, up_to, yield_point
from survey_forms.schema.storeys import DIRECTIONS
from survey_forms.schema.studies import MAX_CURVE_POINTS
from survey_forms.types.indices import Lack
from survey_forms.types.results import Settings
from survey_forms.types.study_results import CoefficientMethod, CurveResult, Pushover
from survey_forms.types.survey import PushoverCurve, PushoverStudy

ADDRESS = ["studies", "pushover"]
# VISION 2000's sectors: each level's share of the range from yield to ultimate.
SECTORS = {
    "immediate_occupancy": 0.0,
    "operational": 0.3,
    "life_safety": 0.3,
    "collapse_prevention": 0.2,
    "collapse": 0.2,
}
ESSENTIAL_LEVELS = ("immediate_occupancy", "operational")
SPECTRUM_INPUTS = ("sds_g", "sd1_g", "long_period_s", "site_class", "weight_kn", "c0", "cm")


def sector_ends(yield_mm: float, ultimate_mm: float) -> dict[str, float]:
    """The displacement at which each level ends, by Zamora (2023), table 7; mm."""
    shares = accumulate(SECTORS.values())
    return {level: yield_mm + share * (ultimate_mm - yield_mm) for level, share in zip(SECTORS, shares, strict=True)}


def performance_level(point_mm: float, ends: dict[str, float]) -> str:
    """A point on the border of two sectors is in the earlier one."""
    return next((level for level, end in ends.items() if at_least(end, point_mm)), "collapse")


def assess(study: PushoverStudy, settings: Settings) -> Pushover:
    curves = [_assess_curve(entry, study, settings) for entry in study.get("curves") or []]
    hinges = [hinge.assess(entry, [*ADDRESS, "hinges", entry["id"]]) for entry in study.get("hinges") or []]
    return {
        "as_built_meets": _state_meets([each for each in curves if each["state"] == "as_built"]),
        "retrofitted_meets": _state_meets([each for each in curves if each["state"] == "retrofitted"]),
        "proposed_meets": _state_meets([each for each in curves if each["state"] == "proposed"]),
        "hinges_pass": all_pass(each["passes"] for each in hinges),
        "curves": curves,
        "hinges": hinges,
        "lacks": [] if curves or hinges else [{"code": "missing", "address": [*ADDRESS, "curves"]}],
    }


def _state_meets(curves: list[CurveResult]) -> bool | None:
    """One failing curve fails the building, but it passes only on finished curves in both directions."""
    if any(curve["meets"] is False for curve in curves):
        return False
    finished = all(curve["meets"] for curve in curves)
    return True if finished and {curve["direction"] for curve in curves} >= set(DIRECTIONS) else None


def _assess_curve(entry: PushoverCurve, study: PushoverStudy, settings: Settings) -> CurveResult:
    address = [*ADDRESS, "curves", entry["id"]]
    result: CurveResult = {
        "id": entry["id"],
        "direction": entry.get("direction"),
        "state": entry.get("state"),
        "level": None,
        "meets": None,
        "ductility": None,
        "yield_mm": None,
        "ultimate_mm": None,
        "point_mm": None,
        "lacks": missing(entry, address, ("direction", "state")),
    }
    curve = read_curve(entry)
    if curve is None:
        result["lacks"].append({"code": "no_curve", "address": address})
        return result
    end, fell = ultimate(curve)
    result |= {"ultimate_mm": end.displacement, "ultimate_shear_kn": end.shear, "strength_fell": fell}
    if regains_strength(curve):
        result["regains_strength"] = True
    if lacks := _lacks(entry, study, curve, address):
        result["lacks"] += lacks
        return result

    corner, point_mm, steps = _points(entry, curve, {**study, **settings, "period_s": entry.get("period_s")})
    ends = sector_ends(corner.displacement, end.displacement)
    reached = at_least(curve[-1].displacement, point_mm)
    # An analysis that merely stopped short shows no level. One that lost its strength shows collapse.
    level = performance_level(point_mm, ends) if reached or fell else None
    return result | {
        "yield_mm": corner.displacement,
        "yield_shear_kn": corner.shear,
        "yield_derived": entry.get("yield_mm") is None,
        "point_mm": point_mm,
        "point_shear_kn": up_to(curve, point_mm)[-1].shear if reached else None,
        "coefficient_method": steps,
        "ductility": end.displacement / corner.displacement,
        "sector_ends_mm": ends,
        "ends_before_target": not reached,
        "level": level,
        "meets": level in ESSENTIAL_LEVELS,
    }


def read_curve(entry: PushoverCurve) -> Curve | None:
    displacements, shears = entry.get("displacements_mm") or [], entry.get("shears_kn") or []
    return capacity_curve(displacements, shears) if len(displacements) == len(shears) <= MAX_CURVE_POINTS else None


def _lacks(entry: PushoverCurve, study: PushoverStudy, curve: Curve, address: list[str]) -> list[Lack]:
    lacks: list[Lack] = []
    yield_mm = entry.get("yield_mm")
    if yield_mm is not None and not (curve[0].displacement < yield_mm and at_least(ultimate(curve)[0][0], yield_mm)):
        lacks.append({"code": "yield_off_curve", "address": [*address, "yield_mm"]})
    if entry.get("point_mm") is None:
        lacks += missing(study, ADDRESS, SPECTRUM_INPUTS)
        lacks += missing(entry, address, ("period_s",) if yield_mm is None else ("period_s", "yield_shear_kn"))
    return lacks


def _points(
    entry: PushoverCurve, curve: Curve, inputs: Mapping[str, Any]
) -> tuple[Point, float, CoefficientMethod | None]:
    """The yield point and the performance point, each as entered or else derived, and the derivation."""
    yield_mm, point_mm = entry.get("yield_mm"), entry.get("point_mm")
    if yield_mm is not None:
        corner = Point(yield_mm, entry.get("yield_shear_kn") or up_to(curve, yield_mm)[-1].shear)
        if point_mm is not None:
            return corner, point_mm, None
        steps = target.for_yield_point(curve, corner, inputs)
    elif point_mm is not None:
        return yield_point(curve, point_mm), point_mm, None
    else:
        corner, steps = target.iterate(curve, inputs)
    return corner, steps["target_mm"], steps


METHOD = Method(
    "pushover",
    lambda given: assess(given.survey["studies"]["pushover"], given.settings),
    has_study("pushover"),
    any_system=True,
)
