"""Regularity in height. Boroschek et al. (1996, section 3.1) name these five checks; their limits are lost."""

from dataclasses import replace
from itertools import zip_longest

from server.methods.building import Building, Level
from server.methods.method import Method
from server.methods.stiffness import ACROSS, count_unplaced, missing_stiffnesses, storey_stiffness
from survey_forms.numbers import ratio
from survey_forms.schema.building import USUAL_CONCRETE_KGF_CM2
from survey_forms.schema.storeys import DIRECTIONS
from survey_forms.types.indices import Centres, HirosawaRow, Lack, Regularity, RegularityRow, StoreyProperties
from survey_forms.types.results import Settings
from survey_forms.types.survey import Plan, Storey, SurveyDocument

CHECKS = ("area", "weight", "strength", "stiffness", "eccentricity")
LEAST_STIFFNESS_RATIO = 0.7
LEAST_STRENGTH_RATIO = 0.8
WEIGHT_RATIO_LIMIT = 1.5


def changes_abruptly(own: float, above: float, limit: float, above_is_top: bool) -> bool:
    """Whether an area or weight differs from the storey above by over `limit` times. A small top storey is fine."""
    return ratio(above, own) > limit or (ratio(own, above) > limit and not above_is_top)


def falls_short(own: float, above: float, least: float) -> bool:
    """Whether a storey is weak or soft beside the one above."""
    return above > 0 and ratio(own, above) < least


def eccentricity_percent(mass_m: float, rigidity_m: float, side_m: float) -> float:
    """The distance between the centres across the direction analysed, over the plan's side across it."""
    return 100 * abs(mass_m - rigidity_m) / side_m


def assess(
    survey: SurveyDocument, building: Building, hirosawa_rows: list[HirosawaRow], settings: Settings
) -> Regularity:
    entered = not missing_stiffnesses(survey)
    strengths = {(row["level"], row["direction"]): row["strength_kgf"] for row in hirosawa_rows}
    properties: list[StoreyProperties] = []
    centres: list[Centres] = []
    lacks: list[Lack] = []
    # Weaker concrete moves the centre of rigidity, and must not end a flag by that.
    strongest = replace(building, least_concrete=USUAL_CONCRETE_KGF_CM2[1])
    for level in building.levels:
        storey = level.storey
        estimates = {each: storey_stiffness(building, level, each, settings) for each in DIRECTIONS}
        unplaced = count_unplaced(level)
        if unplaced:
            lacks.append({"code": "positions", "address": ["storeys", storey["id"]], "count": unplaced})
        mass = _mass_centre(survey["plan"], storey)
        rigidity = {ACROSS[each]: estimates[each][1] for each in DIRECTIONS}
        if (x := rigidity["x"]) is not None and (y := rigidity["y"]) is not None:
            centres.append({"level": level.number, "mass": [mass["x"], mass["y"]], "rigidity": [x, y]})
        for direction, across in ACROSS.items():
            line, side = rigidity[across], survey["plan"][f"length_{across}_m"]
            estimate = estimates[direction][0]
            properties.append(
                {
                    "level": level.number,
                    "direction": direction,
                    "strength_kgf": strengths[level.number, direction],
                    "stiffness_tf_m": storey[f"stiffness_{direction}_tf_m"] if entered else estimate,
                    "eccentricity_percent": None if line is None else eccentricity_percent(mass[across], line, side),
                }
            )
            moved = storey_stiffness(strongest, level, direction, settings)[1]
            if line is not None and moved is not None and abs(mass[across] - moved) > abs(mass[across] - line):
                properties[-1]["eccentricity_at_most_percent"] = eccentricity_percent(mass[across], moved, side)
    above = properties[len(DIRECTIONS) :]
    rows = [_compare(own, over, building.levels, settings) for own, over in zip_longest(properties, above)]
    return {
        "flags": [check for check in CHECKS if any(check in row["flags"] for row in rows)],
        "stiffness_source": "entered" if entered else "estimated",
        "storeys": rows,
        "centres": centres,
        "lacks": lacks,
    }


def _mass_centre(plan: Plan, storey: Storey) -> dict[str, float]:
    entered = {"x": storey.get("mass_centre_x_m"), "y": storey.get("mass_centre_y_m")}
    return {axis: plan[f"length_{axis}_m"] / 2 if value is None else value for axis, value in entered.items()}


def _compare(
    row: StoreyProperties, above: StoreyProperties | None, levels: list[Level], settings: Settings
) -> RegularityRow:
    """The row with its ratios to the storey above, and the checks that it fails."""
    pairs: dict[str, tuple[float, float]] = {}
    failed = {}
    if above:
        own_level, above_level = levels[row["level"] - 1], levels[row["level"]]
        above_is_top = above_level is levels[-1]
        pairs = {
            "area": (own_level.storey["area_m2"], above_level.storey["area_m2"]),
            "weight": (own_level.weight_tf, above_level.weight_tf),
            "strength": (row["strength_kgf"], above["strength_kgf"]),
            "stiffness": (row["stiffness_tf_m"], above["stiffness_tf_m"]),
        }
        failed = {
            "area": changes_abruptly(*pairs["area"], settings["area_ratio_limit"], above_is_top),
            "weight": changes_abruptly(*pairs["weight"], WEIGHT_RATIO_LIMIT, above_is_top),
            "strength": falls_short(*pairs["strength"], LEAST_STRENGTH_RATIO),
            "stiffness": falls_short(*pairs["stiffness"], LEAST_STIFFNESS_RATIO),
        }
    if row["eccentricity_percent"] is not None:
        at_most = row.get("eccentricity_at_most_percent", row["eccentricity_percent"])
        failed["eccentricity"] = ratio(at_most, 1) > settings["eccentricity_limit_percent"]
    ratios = {check: own / other for check, (own, other) in pairs.items() if other}
    return {
        **row,
        "area_ratio": ratios.get("area"),
        "weight_ratio": ratios.get("weight"),
        "strength_ratio": ratios.get("strength"),
        "stiffness_ratio": ratios.get("stiffness"),
        "flags": [check for check in CHECKS if failed.get(check)],
    }


METHOD = Method(
    "regularity",
    lambda given: assess(given.survey, given.building, given.hirosawa["storeys"], given.settings),
)
