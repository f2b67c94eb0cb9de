"""Assessing over the range of the values that nobody knows."""

from bisect import bisect_left
from collections.abc import Collection
from typing import cast

from server.methods.building import read_building
from server.methods.checks import CHECKS, failed_checks
from server.methods.method import Inputs
from server.methods.registry import METHODS
from server.methods.unknowns import filled_in, unknowns_of
from survey_forms.types.results import ResultDocument, UnknownValues

# Finer than the last decimal of each default range, so the value found is the first that passes.
STEPS = 256


def assess(unfavourable: Inputs) -> UnknownValues | None:
    """Given the finished run at the unfavourable end."""
    unknowns, settings = unknowns_of(unfavourable.survey), unfavourable.settings
    if not unknowns:
        return None
    favourable = _run_at(unfavourable, 1, {check.method for check in CHECKS.values()})
    undecided = _failed(unfavourable.results) - _failed(favourable)
    methods = {"hirosawa", *(CHECKS[code].method for code in undecided)}

    def passes(step: int) -> bool:
        return not undecided & _failed(_run_at(unfavourable, step / STEPS, methods))

    share = bisect_left(range(STEPS), True, key=passes) / STEPS if undecided else None
    return {
        "inputs": [
            {
                "name": each.name,
                "field": each.field,
                "unfavourable": each.value(settings, 0),
                "favourable": each.value(settings, 1),
                "passes_at": None if share is None else each.value(settings, share),
            }
            for each in unknowns
        ],
        "undecided": [code for code in CHECKS if code in undecided],
        "favourable": favourable,
    }


def _run_at(first: Inputs, share: float, keys: Collection[str]) -> ResultDocument:
    survey = filled_in(first.survey, first.settings, share)
    given = Inputs(survey, read_building(survey, first.building), first.settings, cast(ResultDocument, {}))
    for method in METHODS:
        if method.key in keys and first.results.get(method.key):
            given.results[method.key] = method.assess(given)
    return given.results


def _failed(results: ResultDocument) -> set[str]:
    return {reason["code"] for reason in failed_checks(results)}
