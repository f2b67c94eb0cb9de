"""Whether the verdict would hold if the weight or a strength were a fifth off."""

from dataclasses import replace

from server.methods.building import Building, Document
from server.methods.hirosawa import index as hirosawa
from server.methods.method import Method
from server.methods.unknowns import unknowns_of

UNCERTAINTY_PERCENT = 20


def assess(survey: Document, building: Building, assessed: Document) -> Document:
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
    trials = []
    for name in (name for name in used if used[name] and name not in unknown):
        for percent in (-UNCERTAINTY_PERCENT, UNCERTAINTY_PERCENT):
            outcome = hirosawa.assess(survey, _scaled(building, name, 1 + percent / 100))
            trials.append({"input": name, "percent": percent, **{key: outcome[key] for key in ("is_min", "verdict")}})
    flips = [trial for trial in trials if trial["verdict"] != assessed["verdict"]]
    return {"trials": trials, "flips": flips}


def _scaled(building: Building, name: str, scale: float) -> Building:
    if name != "weight":
        return replace(building, **{name: getattr(building, name) * scale})
    levels = [replace(level, carried_weight_kgf=level.carried_weight_kgf * scale) for level in building.levels]
    return replace(building, levels=levels)


METHOD = Method(
    "sensitivity", lambda given: assess(given.survey, given.building, given.results["hirosawa"]), has_section=False
)
