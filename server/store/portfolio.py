"""The portfolio: which surveys a filter selects, in the order in which they need attention.

Facilities follow their worst current block, and blocks their outcome and then their Is/Iso. That is the order
of an index, so a page costs about the same however many surveys there are.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

from sqlalchemy import ColumnElement, true
from sqlalchemy import select as select_columns
from sqlmodel import Session, col, func, select

from server.store.errors import Invalid
from server.store.tables import FacilityRecord, Located, Result, Revision, Survey
from server.store.text import fold
from survey_forms.i18n import _
from survey_forms.schema.site import HAZARD_LABELS
from survey_forms.states import OUTCOME_LABELS, STATE_LABELS

NO_VERDICT = "none"
VERDICTS = ("uncertain", "safe", NO_VERDICT)
NO_OUTCOME = "none"
OUTCOMES = (*OUTCOME_LABELS, NO_OUTCOME)
# What `show` may be in a query, and the `archived` and `earlier_visits` that each stands for.
SCOPES = {"current": (False, False), "visits": (False, True), "archived": (True, True), "all": (None, True)}
_LONGEST_SEARCH = 200
_START_OF_ID = re.compile(r"[0-9a-f]{8}-[0-9a-f-]*")
_BY_BLOCK = (col(Survey.severity), col(Survey.rank))
_ORDER = (col(Survey.facility_severity), col(Survey.facility_rank), col(Survey.facility_id), *_BY_BLOCK)

Condition = ColumnElement[bool]
# Written as "= 0", it would draw SQLite to the indexes that begin with this column, and so through every survey.
NOT_ARCHIVED = col(Survey.archived).is_not(True)


@dataclass(frozen=True)
class PortfolioFilter:
    """By default it selects the visits that count: those that are neither archived nor superseded.

    `archived` picks the archived surveys (True), the others (False) or both (None).
    """

    search: str = ""
    verdict: str | None = None
    state: str | None = None
    urgent: bool = False
    surveyor: int | None = None
    archived: bool | None = False
    earlier_visits: bool = False
    outcome: str | None = None
    approved_as_safe: bool = False
    facility: str | None = None
    hazard: str | None = None

    @classmethod
    def from_query(cls, query: Mapping[str, str]) -> Self:
        def one_of(name: str, *options: str) -> str | None:
            value = query.get(name) or None
            if value is not None and value not in options:
                raise Invalid(_("The filter “{name}” takes one of: {options}.", name=name, options=", ".join(options)))
            return value

        surveyor = query.get("surveyor") or None
        if surveyor and not re.fullmatch(r"[0-9]{1,15}", surveyor):
            raise Invalid(_("The filter “surveyor” takes an account's number."))
        archived, earlier_visits = SCOPES[one_of("show", *SCOPES) or "current"]
        return cls(
            search=query.get("q", "").strip()[:_LONGEST_SEARCH],
            verdict=one_of("verdict", *VERDICTS),
            state=one_of("state", *STATE_LABELS),
            urgent=bool(one_of("urgent", "1")),
            surveyor=int(surveyor) if surveyor else None,
            archived=archived,
            earlier_visits=earlier_visits,
            outcome=one_of("outcome", *OUTCOMES),
            approved_as_safe=bool(one_of("approved_as_safe", "1")),
            facility=query.get("facility", "")[:64] or None,
            hazard=one_of("hazard", *HAZARD_LABELS),
        )

    @property
    def scope(self) -> str:
        if self.archived is False:
            return "visits" if self.earlier_visits else "current"
        return "archived" if self.archived else "all"

    def to_query(self) -> dict[str, str]:
        values = {
            "q": self.search,
            "outcome": self.outcome,
            "approved_as_safe": int(self.approved_as_safe),
            "verdict": self.verdict,
            "state": self.state,
            "urgent": int(self.urgent),
            "surveyor": self.surveyor,
            "facility": self.facility,
            "hazard": self.hazard,
            "show": None if self.scope == "current" else self.scope,
        }
        return {name: str(value) for name, value in values.items() if value}


class Box(NamedTuple):
    """A part of the map, in degrees."""

    west: float
    south: float
    east: float
    north: float


@dataclass(frozen=True)
class Tally:
    """How many surveys there are of each kind, under a filter's search, surveyor, facility, hazard and archive."""

    kinds: Sequence[Sequence[Any]]

    def count(self, chosen: PortfolioFilter) -> int:
        """For that same filter, or one that differs from it in anything but those five."""
        return sum(
            number
            for status, verdict, urgent, superseded, outcome, approved_as_safe, number in self.kinds
            if chosen.state in (None, status)
            and chosen.verdict in (None, verdict or NO_VERDICT)
            and chosen.outcome in (None, outcome or NO_OUTCOME)
            and (approved_as_safe or not chosen.approved_as_safe)
            and (urgent or not chosen.urgent)
            and not (superseded and chosen.scope == "current")
        )


def tally(session: Session, chosen: PortfolioFilter) -> Tally:
    wide = replace(
        chosen, verdict=None, state=None, urgent=False, outcome=None, approved_as_safe=False, earlier_visits=True
    )
    names = ("status", "verdict", "urgent", "superseded", "outcome", "approved_as_safe")
    kind = [col(getattr(Survey, name)) for name in names]
    query = select_columns(*kind, func.count()).where(*_conditions(wide)).group_by(*kind)
    return Tally(session.connection().execute(query).all())


def ranked(session: Session, chosen: PortfolioFilter, offset: int, limit: int) -> Sequence[Survey]:
    return session.exec(select(Survey).where(*_conditions(chosen)).order_by(*_ORDER).offset(offset).limit(limit)).all()


def count_quick(session: Session, chosen: PortfolioFilter) -> int:
    quick = select(Survey.id).where(col(Survey.is_quick) == true())
    if session.exec(quick.limit(1)).first() is None:
        return 0
    return session.exec(select(func.count()).where(col(Survey.is_quick) == true(), *_conditions(chosen))).one()


def facilities_of(session: Session, surveys: Sequence[Survey]) -> dict[str, FacilityRecord]:
    batches = _among(col(FacilityRecord.id), {survey.facility_id for survey in surveys})
    return {record.id: record for batch in batches for record in session.exec(select(FacilityRecord).where(batch))}


def best_ratios(session: Session, surveys: Sequence[Survey]) -> dict[int | None, float | None]:
    """By result: Is/Iso with every unknown value at its favourable end."""
    batches = _among(col(Result.id), {survey.result_id for survey in surveys})
    return dict(row for batch in batches for row in session.exec(select(Result.id, Result.best_ratio).where(batch)))


def _among(column: Any, values: set[Any]) -> Iterator[ColumnElement[bool]]:
    """SQLite takes only so many values at once."""
    listed = list(values)
    return (column.in_(listed[at : at + 500]) for at in range(0, len(listed), 500))


def survey_ids(session: Session, chosen: PortfolioFilter) -> Iterator[str]:
    """All that the filter selects, in the list's order, fetched a few at a time."""
    query = select(Survey.id).where(*_conditions(chosen)).order_by(*_ORDER)
    yield from session.exec(query.execution_options(yield_per=500))


def latest_urgent(session: Session, chosen: PortfolioFilter, limit: int) -> Sequence[Survey]:
    query = select(Survey).where(*_conditions(replace(chosen, urgent=True)))
    return session.exec(query.order_by(col(Survey.updated_at).desc()).limit(limit)).all()


def with_waiting_work(session: Session, limit: int) -> Sequence[Survey]:
    waiting = select(Revision.survey_id).where(col(Revision.waiting) == true())
    return session.exec(select(Survey).where(col(Survey.id).in_(waiting)).limit(limit)).all()


def has_surveys(session: Session) -> bool:
    return session.exec(select(Survey.id).limit(1)).first() is not None


def positions(session: Session, chosen: PortfolioFilter) -> Sequence[Sequence[Any]]:
    """Latitude, longitude, outcome, facility name and locality of each survey with a position."""
    columns = (Survey.latitude, Survey.longitude, Survey.outcome, Survey.facility_name, Survey.locality)
    query = select_columns(*map(col, columns)).where(*_conditions(chosen), col(Survey.latitude).is_not(None))
    return session.connection().execute(query).all()


def count_positioned(session: Session, chosen: PortfolioFilter) -> int:
    return session.exec(select(func.count(col(Survey.latitude))).where(*_conditions(chosen))).one()


def within(session: Session, chosen: PortfolioFilter, box: Box, limit: int) -> Sequence[Survey]:
    """The most pressing surveys in a part of the map."""
    inside = col(Survey.latitude).between(box.south, box.north) & col(Survey.longitude).between(box.west, box.east)
    query = select(Survey).where(*_conditions(chosen), inside)
    return session.exec(query.order_by(*_BY_BLOCK).limit(limit)).all()


def mentions(table: type[Located] | type[FacilityRecord], search: str) -> list[Condition]:
    """Every word must occur, in any order, whatever its accents and case."""
    return [func.instr(table.search_text, word) > 0 for word in fold(search[:_LONGEST_SEARCH]).split()]


def _conditions(chosen: PortfolioFilter) -> list[Condition]:
    conditions = mentions(Survey, chosen.search)
    if _START_OF_ID.fullmatch(chosen.search.lower()):
        # A facility's code may look like this too.
        conditions = [col(Survey.id).startswith(chosen.search) | conditions[0]]
    if chosen.archived is not None:
        conditions.append(col(Survey.archived) == chosen.archived)
    if chosen.scope == "current":
        conditions.append(~col(Survey.superseded))
    if chosen.verdict:
        conditions.append(col(Survey.verdict) == (None if chosen.verdict == NO_VERDICT else chosen.verdict))
    if chosen.outcome:
        conditions.append(col(Survey.outcome) == (None if chosen.outcome == NO_OUTCOME else chosen.outcome))
    if chosen.approved_as_safe:
        conditions.append(col(Survey.approved_as_safe).is_(True))
    if chosen.state:
        conditions.append(col(Survey.status) == chosen.state)
    if chosen.urgent:
        conditions.append(col(Survey.urgent) == chosen.urgent)
    if chosen.facility:
        conditions.append(col(Survey.facility_id) == chosen.facility)
    if chosen.hazard:
        hazards = func.json_extract(Survey.entered, "$.site_claim.site.hazards")
        conditions.append(func.instr(hazards, f'"{chosen.hazard}"') > 0)
    if chosen.surveyor is not None:
        conditions.append(col(Survey.owner_id) == chosen.surveyor)
    return conditions
