"""Which defaults and readings of the sources one result rests on. The manual lists them all.

input: a default stood in for something that the survey leaves out
reading: the source is silent or ambiguous, and this is our choice
outside: not in the sources, but seen in public material that cites the standard
unconfirmed: from memory of the literature; no source could be opened
"""

from server.methods.hirosawa.strength import INDEX_CLASSES
from server.methods.method import computed
from server.methods.registry import METHODS
from server.methods.unknowns import STRUCTURE_FIELDS, is_weighed_from_its_parts
from survey_forms.domain.elements import is_round, members
from survey_forms.domain.growth import is_known
from survey_forms.schema.site import CHILE_SOIL_LETTERS, DEMANDS
from survey_forms.types.results import Assumption, ResultDocument
from survey_forms.types.study_results import CurveResult
from survey_forms.types.survey import SurveyDocument


def assumptions(survey: SurveyDocument, result: ResultDocument) -> list[Assumption]:
    by_mark = _of_any_building(survey, result)
    if result["hirosawa"]:
        of_indices = {
            "input": _inputs(survey, result),
            "reading": _readings(survey, result),
            "outside": _outside(survey, result),
            "unconfirmed": _unconfirmed(result),
        }
        by_mark = {mark: of_indices[mark] | by_mark[mark] for mark in by_mark}
    for method in METHODS:
        for code, mark in method.marks.items():
            by_mark[mark][code] = method.read(result)
    return [{"code": code, "mark": mark} for mark, holds in by_mark.items() for code in holds if holds[code]]


def _of_any_building(survey: SurveyDocument, result: ResultDocument) -> dict[str, dict[str, object]]:
    curves = _curves(result)
    derived_yield = any(curve.get("yield_derived") for curve in curves)
    derived_point = any(curve.get("coefficient_method") for curve in curves)
    is_followed = any(map(is_known, survey.get("cracks") or []))
    return {
        "input": {},
        "reading": {
            "cracks": survey.get("cracks"),
            "ultimate_point": curves,
            "elastic_fit": derived_yield,
            "outcome_rules": True,
            "earlier_visits": survey.get("earlier") or is_followed,
        },
        "outside": {"coefficient_method": derived_yield or derived_point},
        "unconfirmed": {"spectrum_corner": derived_point, "crack_growth": is_followed},
    }


def _inputs(survey: SurveyDocument, result: ResultDocument) -> dict[str, object]:
    storeys, plan = survey["storeys"], survey["plan"]
    elements = [element for storey in storeys for element in members(storey)]
    centred = {centre["level"] for centre in computed(result["regularity"])["centres"]}
    return {
        "weight_from_area": any(
            storey.get("weight_tf") is None for storey in storeys[: -1 if is_weighed_from_its_parts(survey) else None]
        ),
        "clear_height_of_storey": any(
            element.get("clear_height_m") is None and element["kind"] == "column" for element in elements
        ),
        "steel_unknown": any(
            element["kind"] == "concrete_wall"
            and element.get("end_columns") == 2
            and element.get("horizontal_steel_percent") is None
            for element in elements
        ),
        "period_estimated": "period_s" in computed(result["hirosawa"])["demand"]
        and survey["structure"].get("period_s") is None,
        "atrium_centred": plan.get("atrium_area_m2") and plan.get("atrium_offset_m") is None,
        "joint_at_roof": plan.get("joint_width_cm") is not None and plan.get("joint_height_m") is None,
        "mass_at_centre": any(storeys[level - 1].get("mass_centre_x_m") is None for level in centred),
    }


def _readings(survey: SurveyDocument, result: ResultDocument) -> dict[str, object]:
    rows, plan = computed(result["hirosawa"])["storeys"], survey["plan"]
    classes = {name for row in rows for name in row["areas_cm2"]}
    elements = [element for storey in survey["storeys"] for element in storey["elements"]]
    walls = [element for element in elements if element["kind"] != "column"]

    def has(*indices: str) -> bool:
        return any(name in classes for index in indices for name in INDEX_CLASSES[index])

    return {
        "equality_passes": True,
        "weight_carried": len(survey["storeys"]) > 1,
        "what_counts": has("mar", "a", "ma", "w"),
        "column_side": has("sc", "c"),
        "round_columns": any(map(is_round, elements)),
        "skewed_walls": any(wall.get("angle_deg") is not None for wall in walls),
        "piers": any(wall.get("openings") for wall in walls),
        "axial_stress": has("a", "ma"),
        "brittle_ductility": has("mar", "sc", "a"),
        "last_mode": any("no_mode_left" in row["notes"] for row in rows),
        "wing_aspect": plan.get("wing_length_m"),
        "atrium_share": plan.get("atrium_area_m2"),
        "out_of_plane": has("a", "ma"),
        "meli_applies": has("ma"),
        "shiga_applies": has("w"),
        "coefficient_cap": "drift" in result,
        "demand_from_spectrum": "sa_g" in computed(result["hirosawa"])["demand"],
    }


def _outside(survey: SurveyDocument, result: ResultDocument) -> dict[str, object]:
    site = survey["site"]
    by_code = site["demand"] == "nch433"
    return {
        "zone_1": by_code and site["zone"] == 1,
        "soil_letters": by_code and site["soil"] not in CHILE_SOIL_LETTERS,
        "slender_masonry": computed(result["meli"])["applies"],
        "regularity_limits": len(survey["storeys"]) > 1,
        "drift_soil": "drift" in result,
        "code_tables": computed(result["hirosawa"])["demand"].get("terms") and DEMANDS[site["demand"]].country,
    }


def _unconfirmed(result: ResultDocument) -> dict[str, object]:
    regularity = computed(result["regularity"])
    eccentric = any(row["eccentricity_percent"] is not None for row in regularity["storeys"])
    score = result.get("el_salvador")
    unknown = {each["name"] for each in result["unknown_values"]["inputs"]} if "unknown_values" in result else set()
    return {
        "meli_bands": computed(result["meli"])["applies"],
        "area_limit": regularity["storeys"][-1]["level"] > 1,
        "eccentricity_limit": eccentric,
        "moduli": eccentric or regularity["stiffness_source"] == "estimated",
        "unknown_ranges": unknown & STRUCTURE_FIELDS.keys(),
        "roof_take_off": "roof_weight" in unknown,
        "el_salvador_classes": score
        and (score["hazard_class"] or any(row["vulnerability"] for row in score["directions"])),
    }


def _curves(result: ResultDocument) -> list[CurveResult]:
    return result["pushover"]["curves"] if "pushover" in result else []
