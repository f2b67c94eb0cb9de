"""Which visit to a block comes after which. The link that one was started from the other outranks their dates."""

from collections.abc import Sequence
from typing import Protocol


class Dated(Protocol):
    @property
    def id(self) -> str: ...
    @property
    def previous_survey(self) -> str | None: ...
    @property
    def surveyed_on(self) -> str: ...


class VisitOrder:
    def __init__(self, visits: Sequence[Dated]) -> None:
        by_id = {visit.id: visit for visit in visits}
        self._ancestors = {visit.id: _ancestors(visit, by_id) for visit in visits}
        self._undated = {visit.id for visit in visits if not visit.surveyed_on}
        # A visit is no earlier than those that it descends from, whatever its date says.
        self._dates = {
            name: max(by_id[each].surveyed_on for each in (name, *earlier)) for name, earlier in self._ancestors.items()
        }

    def key(self, visit_id: str) -> tuple[str, int]:
        """For sorting, oldest first."""
        return self._dates[visit_id], len(self._ancestors[visit_id])

    def descends(self, later_id: str, earlier_id: str) -> bool:
        return earlier_id in self._ancestors[later_id]

    def follows(self, later_id: str, earlier_id: str) -> bool:
        """Unlinked visits on one date follow neither each other. A draft with no date is new work, not an old visit."""
        by_date = earlier_id not in self._undated and self._dates[earlier_id] < self._dates[later_id]
        return by_date or self.descends(later_id, earlier_id)


def _ancestors(visit: Dated, by_id: dict[str, Dated]) -> set[str]:
    """Surveys that name each other in a ring tell nothing."""
    found: set[str] = set()
    name = visit.previous_survey
    while name in by_id and name not in found:
        found.add(name)
        name = by_id[name].previous_survey
    return set() if visit.id in found else found
