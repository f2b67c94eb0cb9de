"""Which facilities a filter selects, in the order in which they need attention, and how they add up."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import datetime
from typing import Any, Self

from sqlalchemy import ColumnElement, case, exists, literal_column, true
from sqlalchemy import select as select_columns
from sqlalchemy.orm import aliased
from sqlmodel import Session, col, func, select
from werkzeug.datastructures import MultiDict

from server.store.errors import Invalid
from server.store.portfolio import NOT_ARCHIVED, mentions
from server.store.tables import Assignment, Device, FacilityRecord, FacilityValue, Survey, User
from survey_forms.i18n import N_, _
from survey_forms.states import NOT_SURVEYED, OUTCOME_LABELS

OUTCOMES = (*OUTCOME_LABELS, NOT_SURVEYED)
GROUPS = {"region": N_("Region"), "type": N_("Type"), "level": N_("Level of care"), "locality": N_("Locality")}
PROGRESS_LABELS = {
    "unassigned": N_("Not assigned"),
    "pending": N_("Waiting for a visit"),
    "unfinished": N_("Unfinished"),
    "surveyed": N_("Surveyed"),
}
# In a filter, for the facilities that have no value there.
BLANK = "—"
_LONGEST_VALUE = 500
_MOST_CELLS = 20

_FINISHED = col(FacilityRecord.blocks_complete) & (col(FacilityRecord.blocks_assessed) == FacilityRecord.blocks)
_UNTOUCHED = col(FacilityRecord.blocks_assessed) == 0
_ASSIGNED = (
    exists()
    .where(col(Assignment.facility_id) == FacilityRecord.id, col(Assignment.user_id).is_not(None))
    .correlate(FacilityRecord)
)
PROGRESS = {
    "unassigned": _UNTOUCHED & ~_ASSIGNED,
    "pending": _UNTOUCHED & _ASSIGNED,
    "unfinished": ~_UNTOUCHED & ~_FINISHED,
    "surveyed": _FINISHED,
}
_ORDER = (
    col(FacilityRecord.severity),
    func.round(FacilityRecord.rank, 2),
    col(FacilityRecord.beds).desc(),
    col(FacilityRecord.name_key),
    col(FacilityRecord.id),
)


@dataclass(frozen=True)
class FacilityFilter:
    """Its fields are named as in a query.

    `cells` are its pairs of `column` and `value`, which pick by the register's further columns: any of one column's
    values, and all of the columns.
    """

    q: str = ""
    outcome: str = ""
    progress: str = ""
    region: str = ""
    type: str = ""
    level: str = ""
    locality: str = ""
    cells: tuple[tuple[str, str], ...] = ()
    surveyor: str = ""
    closed: str = ""
    assessed: str = ""

    @classmethod
    def from_query(cls, query: Mapping[str, Any]) -> Self:
        said = {name: [text.strip()[:_LONGEST_VALUE] for text in texts] for name, texts in MultiDict(query).lists()}
        pairs = dict.fromkeys(zip(said.pop("column", ()), said.pop("value", ()), strict=False))
        single: Any = {each.name: said[each.name][0] for each in fields(cls) if each.name in said.keys() - {"cells"}}
        chosen = cls(**single, cells=tuple(filter(all, pairs)))
        if len(chosen.cells) > _MOST_CELLS:
            raise Invalid(_("At most {most} values of the register's columns can be combined.", most=_MOST_CELLS))
        for name, options in (("outcome", OUTCOMES), ("progress", PROGRESS), ("closed", ("only", "too"))):
            if getattr(chosen, name) not in ("", *options):
                raise Invalid(_("The filter “{name}” takes one of: {options}.", name=name, options=", ".join(options)))
        if not re.fullmatch(r"[0-9]{0,15}", chosen.surveyor):
            raise Invalid(_("The filter “surveyor” takes an account's number."))
        return chosen

    def to_query(self) -> dict[str, Any]:
        pairs = {"column": [column for column, _value in self.cells], "value": [value for _column, value in self.cells]}
        return {name: value for name, value in (vars(self) | pairs).items() if value and name != "cells"}

    def conditions(self) -> list[ColumnElement[bool]]:
        conditions = [col(FacilityRecord.active).is_(True), *mentions(FacilityRecord, self.q)]
        if self.closed == "only":
            conditions.append(col(FacilityRecord.closed).is_(True))
        elif not self.closed:
            # A closed building can still fall on somebody.
            conditions.append(~col(FacilityRecord.closed) | (col(FacilityRecord.outcome) == "urgent"))
        for name in ("outcome", *GROUPS):
            if value := getattr(self, name):
                conditions.append(col(getattr(FacilityRecord, name)) == ("" if value == BLANK else value))
        if self.progress:
            conditions.append(PROGRESS[self.progress])
        if self.assessed:
            conditions.append(col(FacilityRecord.outcome) != NOT_SURVEYED)
        if self.surveyor:
            theirs = select(Assignment.facility_id).where(Assignment.user_id == int(self.surveyor))
            conditions.append(col(FacilityRecord.id).in_(theirs))
        for column in dict(self.cells):
            values = [value for heading, value in self.cells if heading == column]
            filled = select(FacilityValue.facility_id).where(FacilityValue.heading == column)
            matching = col(FacilityRecord.id).in_(filled.where(col(FacilityValue.value).in_(values)))
            conditions.append(col(FacilityRecord.id).not_in(filled) | matching if BLANK in values else matching)
        return conditions


@dataclass
class Totals:
    """Of the facilities that share a value."""

    value: str = ""
    outcomes: Counter[str] = field(default_factory=Counter)
    finished: int = 0
    blocks: int = 0
    blocks_assessed: int = 0

    @classmethod
    def of(cls, groups: Sequence["Totals"]) -> Self:
        sums = (sum(getattr(each, name) for each in groups) for name in ("finished", "blocks", "blocks_assessed"))
        return cls("", sum((each.outcomes for each in groups), Counter()), *sums)

    @property
    def facilities(self) -> int:
        return self.outcomes.total()


@dataclass(frozen=True)
class SurveyorProgress:
    user: User
    assigned: int
    started: int
    finished: int
    surveys: Counter[str]
    last_sync: datetime | None


def count_facilities(session: Session, chosen: FacilityFilter) -> int:
    return session.exec(select(func.count()).select_from(FacilityRecord).where(*chosen.conditions())).one()


def ranked(session: Session, chosen: FacilityFilter, offset: int = 0, limit: int | None = None) -> list[FacilityRecord]:
    # Sorting ids is several times quicker than sorting whole rows.
    page = select(FacilityRecord.id).where(*chosen.conditions()).order_by(*_ORDER).offset(offset).limit(limit)
    return list(session.exec(select(FacilityRecord).where(col(FacilityRecord.id).in_(page)).order_by(*_ORDER)))


def facility_ids(session: Session, chosen: FacilityFilter) -> Sequence[str]:
    return session.exec(select(FacilityRecord.id).where(*chosen.conditions()).order_by(*_ORDER)).all()


def each_facility(session: Session, chosen: FacilityFilter) -> Iterator[FacilityRecord]:
    query = select(FacilityRecord).where(*chosen.conditions()).order_by(*_ORDER)
    yield from session.exec(query.execution_options(yield_per=500))


def totals_by(session: Session, chosen: FacilityFilter, group: str) -> list[Totals]:
    """By one of GROUPS or a further column's heading, the most pressing first."""
    cell = aliased(FacilityValue)
    value: Any = getattr(FacilityRecord, group) if group in GROUPS else cell.value
    sums = (func.total(each) for each in (_FINISHED, FacilityRecord.blocks, FacilityRecord.blocks_assessed))
    query = select_columns(value.label("shared"), col(FacilityRecord.outcome), func.count(), *sums)
    if group not in GROUPS:
        query = query.select_from(FacilityRecord).outerjoin(
            cell, (col(cell.facility_id) == FacilityRecord.id) & (col(cell.heading) == group)
        )
    groups: dict[str, Totals] = defaultdict(Totals)
    rows = session.connection().execute(query.where(*chosen.conditions()).group_by("shared", "outcome"))
    for shared, outcome, count, finished, blocks, assessed in rows:
        totals = groups[shared or BLANK]
        totals.value = shared or BLANK
        totals.outcomes[outcome] += count
        totals.finished += int(finished)
        totals.blocks += int(blocks)
        totals.blocks_assessed += int(assessed)
    return sorted(groups.values(), key=lambda each: ([-each.outcomes[name] for name in OUTCOMES], each.value))


def group_values(session: Session, limit: int) -> dict[str, list[str]]:
    """What the filters of region, type and level can be set to."""
    names = ("region", "type", "level")
    query = select_columns(*(getattr(FacilityRecord, name) for name in names)).where(col(FacilityRecord.active))
    rows = session.connection().execute(query.distinct()).all()
    return {name: _to_offer({row[at] for row in rows}, limit) for at, name in enumerate(names)}


def column_values(session: Session, heading: str, limit: int) -> list[str]:
    query = select(FacilityValue.value).where(FacilityValue.heading == heading)
    return _to_offer(session.exec(query.distinct().limit(limit + 1)).all(), limit)


def _to_offer(values: Collection[str], limit: int) -> list[str]:
    """None, if there are too many for a menu."""
    return sorted(value or BLANK for value in values) if len(values) <= limit else []


def assignees(session: Session, facility_ids: Sequence[str]) -> dict[str, list[str]]:
    query = (
        select(Assignment.facility_id, User.username).join(User).where(col(Assignment.facility_id).in_(facility_ids))
    )
    found = defaultdict(list)
    for facility_id, username in session.exec(query.distinct().order_by(User.username_key)):
        found[facility_id].append(username)
    return found


def late_readings(session: Session, chosen: FacilityFilter, today: str) -> Sequence[Assignment]:
    """The longest overdue first."""
    of_facility = select(FacilityRecord).where(FacilityRecord.id == Assignment.facility_id, *chosen.conditions())
    late = select(Assignment).where(col(Assignment.due_on) < today, of_facility.exists())
    return session.exec(late.order_by(col(Assignment.due_on))).all()


def surveyor_progress(session: Session, chosen: FacilityFilter) -> list[SurveyorProgress]:
    """Facilities are counted within the filter; surveys and the last contact, over everything."""
    # A regional view has no rowid, so this is for supervisors alone.
    row: ColumnElement[int] = literal_column("facility.rowid")
    counts = (func.count(case((each, row)).distinct()) for each in (true(), ~_UNTOUCHED, _FINISHED))
    # An outer join makes SQLite read the facilities in their own order, which is several times quicker.
    sums = select_columns(col(Assignment.user_id), *counts).select_from(FacilityRecord)
    sums = sums.outerjoin(Assignment, col(Assignment.facility_id) == FacilityRecord.id).where(*chosen.conditions())
    run = session.connection().execute
    facilities = {user_id: counts for user_id, *counts in run(sums.group_by(col(Assignment.user_id)))}
    surveys: dict[int | None, Counter[str]] = defaultdict(Counter)
    by_state = select_columns(col(Survey.owner_id), col(Survey.status), func.count()).where(NOT_ARCHIVED)
    for owner_id, status, count in run(by_state.group_by(col(Survey.owner_id), col(Survey.status))):
        surveys[owner_id][status] = count
    contacts = dict(
        session.exec(select(Device.user_id, func.max(Device.last_contact_at)).group_by(col(Device.user_id))).all()
    )
    return [
        SurveyorProgress(user, assigned, started, finished, surveys[user.id], contacts.get(user.id))
        for user in session.exec(select(User).order_by(User.username_key))
        for assigned, started, finished in [facilities.get(user.id, [0, 0, 0])]
        if assigned or surveys[user.id] or (user.role == "surveyor" and not user.disabled)
    ]
