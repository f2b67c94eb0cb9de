"""Runs every method on a survey and gathers the result document."""

from collections.abc import Mapping
from typing import Any, cast

from server.methods import ranges
from server.methods.assumptions import assumptions
from server.methods.building import Building, read_building
from server.methods.method import Inputs
from server.methods.outcome import with_outcome
from server.methods.registry import METHODS
from server.methods.settings import resolve
from server.methods.unknowns import filled_in
from survey_forms.domain.damage import damage_grade
from survey_forms.domain.materials import gets_indices
from survey_forms.engine.quick import with_storeys_above
from survey_forms.engine.visits import counted
from survey_forms.types.results import ResultDocument
from survey_forms.types.survey import SurveyDocument

# Raise this whenever a change could alter a stored result, so that installations are offered a reassessment.
METHOD_VERSION = "5"


def assess(survey: SurveyDocument, settings: Mapping[str, Any] | None = None) -> ResultDocument:
    """The result document of a valid survey: codes and unrounded numbers, never translated text."""
    limits, as_entered, survey = resolve(settings), survey, counted(survey)
    # The registry fills in the rest.
    result = cast(ResultDocument, {"method_version": METHOD_VERSION, "settings": limits})
    result["damage_grade"], result["damage_category"] = damage_grade(survey), survey["condition"].get("damage_category")
    unfavourable = filled_in(survey, limits)
    building = read_building(unfavourable) if gets_indices(survey) else Building([], 0, None, None)
    given = Inputs(unfavourable, building, limits, result)
    _run_methods(given)
    if unknown_values := ranges.assess(survey, given):
        result["unknown_values"] = unknown_values
    result["assumptions"] = assumptions(with_storeys_above(survey), result)
    return with_outcome(as_entered, result)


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
