"""Whether the verdict would hold if the weight or a strength were a fifth off, or infill shortened the period."""

from dataclasses import replace

from server.methods.building import Building, at_least
from server.methods.demands import required_index
from server.methods.hirosawa.index import seismic_index
from server.methods.hirosawa.strength import basic_index
from server.methods.method import Method
from survey_forms.types.indices import Hirosawa, Sensitivity, Trial
from survey_forms.types.survey import SurveyDocument

UNCERTAINTY_PERCENT = 20


def assess(survey: SurveyDocument, building: Building, assessed: Hirosawa) -> Sensitivity:
    """A value that nobody knows is tried too, or not knowing it would be better than knowing it."""
    c = [row["c"] for row in assessed["storeys"]]
    used = {
        "weight": True,
        "concrete_strength": any(each["sc"] or each["w"] or each["c"] for each in c),
        "masonry_strength": any(each["mar"] or each["a"] or each["ma"] for each in c),
    }
    trials: list[Trial] = []
    for name in (name for name in used if used[name]):
        for percent in (-UNCERTAINTY_PERCENT, UNCERTAINTY_PERCENT):
            is_min = seismic_index(_least_e0(_scaled(building, name, 1 + percent / 100)), assessed["sd"], assessed["t"])
            verdict = "safe" if at_least(is_min, assessed["iso"]) else "uncertain"
            trials.append({"input": name, "percent": percent, "is_min": is_min, "verdict": verdict})
    found: Sensitivity = {
        "trials": trials,
        "flips": [each for each in trials if each["verdict"] != assessed["verdict"]],
    }
    if survey["structure"]["system"] == "frames" and any(each["mar"] for each in c):
        found["infilled_iso"] = required_index({**survey, "structure": {**survey["structure"], "system": "mixed"}})[
            "iso"
        ]
    return found


def _least_e0(building: Building) -> float:
    return min(
        basic_index(building, level, areas, level.own_strengths[way])["e0"]
        for level in building.levels
        for way, areas in level.areas_cm2.items()
    )


def _scaled(building: Building, name: str, scale: float) -> Building:
    if name != "weight":
        return (
            replace(building, concrete_scale=scale)
            if name == "concrete_strength"
            else replace(building, masonry_scale=scale)
        )
    levels = [replace(level, carried_weight_kgf=level.carried_weight_kgf * scale) for level in building.levels]
    return replace(building, levels=levels)


METHOD = Method("sensitivity", lambda given: assess(given.survey, given.building, given.hirosawa), has_section=False)
