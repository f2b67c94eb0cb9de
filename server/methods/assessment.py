"""Runs every method on a survey and gathers the result document."""

from server.methods import ranges
from server.methods.assumptions import assumptions
from server.methods.building import Building, Document, read_building
from server.methods.method import Inputs
from server.methods.outcome import with_outcome
from server.methods.registry import METHODS
from server.methods.settings import resolve
from server.methods.unknowns import filled_in
from survey_forms.domain.damage import damage_grade
from survey_forms.domain.materials import gets_indices

# Raise this whenever a change could alter a stored result, so that installations are offered a reassessment.
METHOD_VERSION = "2"


def assess(survey: Document, settings: Document | None = None) -> Document:
    """The result document of a valid survey: codes and unrounded numbers, never translated text."""
    settings = resolve(settings)
    result: Document = {"method_version": METHOD_VERSION, "settings": settings, "damage_grade": damage_grade(survey)}
    result["damage_category"] = survey["condition"].get("damage_category")
    unfavourable = filled_in(survey, settings)
    building = read_building(unfavourable) if gets_indices(survey) else Building([], None, None)
    given = Inputs(unfavourable, building, settings, result)
    _run_methods(given)
    if unknown_values := ranges.assess(given):
        result["unknown_values"] = unknown_values
    result["assumptions"] = assumptions(survey, result)
    return with_outcome(survey, result)


def _run_methods(given: Inputs) -> None:
    survey, result = given.survey, given.results
    for method in METHODS:
        fits = method.any_system or gets_indices(survey)
        if method.wanted is None:
            result[method.key] = method.assess(given) if fits else None
            continue
        not_computed = result.setdefault("not_computed", {})
        if not method.wanted(survey):
            continue
        if not fits:
            not_computed[method.key] = [{"code": "needs_indices", "address": ["structure", "system"]}]
        elif method.lacks and (lacks := method.lacks(survey)):
            not_computed[method.key] = lacks
        else:
            result[method.key] = method.assess(given)
