"""Whether the verdict would hold if the weight or a strength were a fifth off."""

from dataclasses import replace

from server.methods.building import Building
from server.methods.hirosawa import index as hirosawa
from server.methods.method import Method
from server.methods.unknowns import unknowns_of
from survey_forms.types.indices import Hirosawa, Sensitivity, Trial
from survey_forms.types.survey import SurveyDocument

UNCERTAINTY_PERCENT = 20


def assess(survey: SurveyDocument, building: Building, assessed: Hirosawa) -> Sensitivity:
    """The verdict with the weight, or one material's strength, a fifth lower and a fifth higher.

    A value that nobody knows is left out, as its whole range is tried.
    """
    unknown = {each.name for each in unknowns_of(survey)}
    c = [row["c"] for row in assessed["storeys"]]
    used = {
        "weight": True,
        "concrete_strength": any(each["sc"] or each["w"] or each["c"] for each in c),
        "masonry_strength": any(each["mar"] or each["a"] or each["ma"] for each in c),
    }
    trials: list[Trial] = []
    for name in (name for name in used if used[name] and name not in unknown):
        for percent in (-UNCERTAINTY_PERCENT, UNCERTAINTY_PERCENT):
            trial = hirosawa.assess(survey, _scaled(building, name, 1 + percent / 100))
            trials.append({"input": name, "percent": percent, "is_min": trial["is_min"], "verdict": trial["verdict"]})
    flips = [each for each in trials if each["verdict"] != assessed["verdict"]]
    return {"trials": trials, "flips": flips}


def _scaled(building: Building, name: str, scale: float) -> Building:
    if name != "weight":
        return replace(building, **{name: getattr(building, name) * scale})
    levels = [replace(level, carried_weight_kgf=level.carried_weight_kgf * scale) for level in building.levels]
    return replace(building, levels=levels)


METHOD = Method("sensitivity", lambda given: assess(given.survey, given.building, given.hirosawa), has_section=False)
