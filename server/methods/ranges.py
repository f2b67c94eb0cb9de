"""Assessing over the ranges of what nobody knows, and finding which values would settle it.

Each check is at its worst in a corner of the ranges, so a block that passes in every corner passes throughout.
"""

from bisect import bisect_left
from collections.abc import Iterable
from itertools import combinations, product
from typing import Any, cast

from server.methods.building import Building, read_building
from server.methods.checks import CHECKS, failed_checks
from server.methods.method import Inputs
from server.methods.registry import METHODS
from server.methods.unknowns import STEPS, Unknown, as_it_resists, unknowns_of, with_values
from survey_forms.domain.outcomes import REASONS
from survey_forms.types.results import ResultDocument, UnknownValues
from survey_forms.types.survey import SurveyDocument

# For some of the unknowns, by name, the place of a value among its `values`.
Point = dict[str, int]

_CHECKED = {check.method for check in CHECKS.values()}


def assess(survey: SurveyDocument, unfavourable: Inputs) -> UnknownValues | None:
    """Given the finished run at the unfavourable end."""
    survey = as_it_resists(survey)
    unknowns = unknowns_of(survey, unfavourable.settings)
    if not unknowns:
        return None
    trials = _Trials(survey, unknowns, unfavourable)
    favourable = trials.run(trials.best)
    certain = _failed(favourable)
    # No value could bring it out of a study.
    is_settled = not certain.isdisjoint(REASONS["study"])
    undecided = {code for corner in ([{}] if is_settled else trials.corners({})) for code in trials.failed(corner)}
    undecided -= certain
    passing, any_one, worth = dict[str, Any](), False, set[str]()
    if undecided and not is_settled:
        found, any_one = trials.least_values(excused=certain - {"close_call"})
        passing = {each.name: each.values[found[each.name]] for each in unknowns if each.name in found}
        worth = set(found) or trials.those_that_matter()
    return {
        "inputs": [
            {
                "name": each.name,
                "field": each.address[-1],
                "address": each.address,
                "unfavourable": each.values[0],
                "favourable": each.values[-1],
                "worth_finding": each.name in worth,
                "passes_at": passing.get(each.name),
            }
            for each in unknowns
        ],
        "undecided": [code for code in CHECKS if code in undecided],
        "any_one": any_one,
        "favourable": favourable,
    }


class _Trials:
    """Runs of the checks, in which an unknown that a point leaves out is at its unfavourable end."""

    def __init__(self, survey: SurveyDocument, unknowns: list[Unknown], first: Inputs) -> None:
        self.survey, self.unknowns, self.first = survey, unknowns, first
        self.best = {each.name: len(each.values) - 1 for each in unknowns}
        self._failed = {(0,) * len(unknowns): _failed(first.results)}
        self._by_masonry: dict[str | None, tuple[SurveyDocument, Building | None]] = {}

    def run(self, point: Point) -> ResultDocument:
        values = {each.name: each.values[point.get(each.name, 0)] for each in self.unknowns}
        # Only the kind of masonry changes the elements, so they are summed once for each.
        kind = values.pop("confinement", None)
        survey, summed = self._by_masonry.get(kind) or (
            with_values(self.survey, {"confinement": kind} if kind else {}),
            None if point.get("confinement") else self.first.building,
        )
        filled = with_values(survey, values)
        given = Inputs(filled, read_building(filled, summed), self.first.settings, cast(ResultDocument, {}))
        self._by_masonry[kind] = survey, given.building
        for method in METHODS:
            if method.key in _CHECKED and self.first.results.get(method.key):
                given.results[method.key] = method.assess(given)
        return given.results

    def failed(self, point: Point) -> set[str]:
        key = tuple(point.get(each.name, 0) for each in self.unknowns)
        if key not in self._failed:
            self._failed[key] = _failed(self.run(point))
        return self._failed[key]

    def corners(self, known: Point) -> Iterable[Point]:
        """The most unfavourable first. Drift does not follow the order of the soils' demands, so it tries each."""
        each_soil = "drift" in self.first.results
        places = [
            [known[name]] if name in known else range(last + 1) if name == "soil" and each_soil else (0, last)
            for name, last in self.best.items()
        ]
        return (dict(zip(self.best, corner, strict=True)) for corner in product(*places))

    def those_that_matter(self) -> set[str]:
        corners = list(self.corners({}))
        return {name for name in self.best if any(self.failed(at) != self.failed(at | {name: 0}) for at in corners)}

    def least_values(self, excused: set[str]) -> tuple[Point, bool]:
        """For the fewest unknowns that must be found, and whether any one of them is enough by itself."""

        def holds(known: Point) -> bool:
            return all(self.failed(corner) <= excused for corner in self.corners(known))

        def lowered(names: tuple[str, ...]) -> Point:
            # Together first, or the first unknown would take all the slack. The search watches one corner only.
            def together(step: int) -> Point:
                return {name: -(-self.best[name] * step // STEPS) for name in names}

            point = together(bisect_left(range(STEPS), True, key=lambda step: self.failed(together(step)) <= excused))
            for name in names:
                places = range(point[name])
                point[name] = bisect_left(places, True, key=lambda at: self.failed(point | {name: at}) <= excused)
            return point if holds(point) else together(STEPS)

        for size in range(1, len(self.best) + 1):
            enough = [each for each in combinations(self.best, size) if holds({name: self.best[name] for name in each})]
            if enough:
                points = map(lowered, enough if size == 1 else enough[:1])
                return {name: at for point in points for name, at in point.items()}, size == 1 and len(enough) > 1
        return {}, False


def _failed(results: ResultDocument) -> set[str]:
    return {reason["code"] for reason in failed_checks(results)}
