"""Loading a register: first a plan of every change, which stores nothing, and then that plan. Nothing is erased."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple
from uuid import uuid4

from sqlmodel import Session, select

from server.store import audit
from server.store.actors import Actor
from server.store.facilities.assignments import assignments_at
from server.store.facilities.duplicates import propose_among
from server.store.facilities.matching import Matcher
from server.store.facilities.records import Facility, find_block, further_values_of, index_facility, surviving
from server.store.installation import get_installation
from server.store.tables import Act, Assignment, BlockRecord, FacilityRecord, User
from server.store.text import code_key
from server.workflow.facilities.assigning import ask_for_visit, list_block, whole_assignment
from server.workflow.facilities.follow_up import enter_use
from server.workflow.journal import recorded
from survey_forms.domain.sites import site_of_block
from survey_forms.types.survey import Site

_OF_THE_FACILITY = ("name", "code", "locality", "region", "type", "level", "beds", "closed")
# On a block's row these are the block's own.
_OF_THE_PLACE = ("latitude", "longitude", "site", "note")
_AT_A_TIME = 500


@dataclass(frozen=True)
class Entry:
    row: int
    facility: Facility
    surveyor: User | None


class Change(NamedTuple):
    """`name` is that of a field, or with `further` the heading of one of the register's own columns."""

    name: str
    old: object
    new: object
    further: bool = False
    block: str = ""


@dataclass
class Planned:
    """All that the list says of one facility. The `cells` of a new one are not among its changes."""

    record: FacilityRecord
    is_new: bool
    entries: list[Entry] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    cells: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Plan:
    """`absent` are on the list already and not in this file. They stay as they are."""

    facilities: list[Planned]
    absent: list[FacilityRecord]

    @property
    def new(self) -> list[Planned]:
        return [each for each in self.facilities if each.is_new]

    @property
    def changed(self) -> list[Planned]:
        return [each for each in self.facilities if each.changes and not each.is_new]

    @property
    def unchanged(self) -> int:
        return sum(not (each.is_new or each.changes) for each in self.facilities)


def plan_register(session: Session, entries: Sequence[Entry]) -> Plan:
    records = session.exec(select(FacilityRecord)).all()
    matcher = Matcher(records, [entry.facility for entry in entries])
    planned: dict[str, Planned] = {}
    aliases = set()
    for entry in entries:
        row = entry.facility
        found = matcher.find(row)
        is_new = found is None
        if found is None:
            found = FacilityRecord(
                id=str(uuid4()), name=row.name, code=row.code, locality=row.locality, registered=True
            )
            index_facility(found)
            matcher.add(found, row)
        record = surviving(session, found)
        if record is not found:
            aliases.add(entry.row)
            if matcher.is_listed(record) and not row.block:
                continue
        planned.setdefault(record.id, Planned(record, is_new)).entries.append(entry)

    assigned = {(each.facility_id, each.block_id): each for each in session.exec(select(Assignment))}
    waiting = (planned[name] for name in sorted(planned))
    while batch := list(islice(waiting, _AT_A_TIME)):
        further = further_values_of(session, [each.record.id for each in batch if not each.is_new])
        for each in batch:
            each.changes = _facility_changes(each, aliases)
            if not each.is_new:
                stored = further[each.record.id]
                each.changes += [
                    Change(name, stored.get(name), new, True)
                    for name, new in each.cells.items()
                    if new != stored.get(name)
                ]
                each.changes += [] if each.record.registered else [Change("registered", False, True)]
                each.changes += [
                    change for entry in each.entries for change in _row_changes(session, each, entry, assigned)
                ]
    absent = [record for record in records if record.registered and record.active and record.id not in planned]
    return Plan(list(planned.values()), absent)


def _differs(name: str, old: object, new: object) -> bool:
    # 777 is 00777 as a spreadsheet leaves it, and S/C is no code at all.
    if name == "code" and old:
        was, now = code_key(str(old)), code_key(str(new))
        return bool(now) and (now != was or (new != old and str(new).endswith(str(old))))
    return new not in (None, "") and new != old


def _new_value(name: str, old: object, row: Facility) -> object:
    """A site keeps the zone or soil that the row does not give, unless it is under another code."""
    if name == "site" and row.site and isinstance(old, dict) and old.get("demand") == row.site.get("demand"):
        return {**old, **row.site}
    return getattr(row, name)


def _zone_alone(site: Any) -> Site | None:
    """One block's soil is not the next one's."""
    return {"demand": site["demand"], "zone": site["zone"]} if site.get("zone") else None


def _facility_changes(planned: Planned, aliases: set[int]) -> list[Change]:
    """Of several rows, the facility's own and then the first has the word."""
    record = planned.record
    said: dict[str, object] = {}
    for entry in sorted(planned.entries, key=lambda entry: bool(entry.facility.block)):
        row = entry.facility
        names = _OF_THE_FACILITY[3 if entry.row in aliases else 0 :]
        names += tuple(
            name for name in _OF_THE_PLACE if not row.block or (name != "note" and getattr(record, name) is None)
        )
        for name in names:
            if (value := _new_value(name, getattr(record, name), row)) not in (None, ""):
                said.setdefault(name, _zone_alone(value) if name == "site" and row.block else value)
        planned.cells = row.further | planned.cells if planned.cells else row.further
    changes = [Change(name, getattr(record, name), new) for name, new in said.items()]
    return [change for change in changes if _differs(change.name, change.old, change.new)]


def _row_changes(
    session: Session, planned: Planned, entry: Entry, assigned: dict[tuple[str, str], Assignment]
) -> list[Change]:
    row, changes = entry.facility, []
    block = find_block(session, planned.record.id, row.block) if row.block else None
    assignment = assigned.get((planned.record.id, block.id if block else "")) if block or not row.block else None
    if row.block and not (block and block.listed):
        changes.append(Change("block", None, row.block))
    held = block.use if block else {}
    changes += [
        Change(name, held.get(name), new, block=row.block) for name, new in row.use.items() if new != held.get(name)
    ]
    for name in _OF_THE_PLACE if row.block and assignment else ():
        old = getattr(assignment, name)
        if _differs(name, old, new := _new_value(name, old, row)):
            changes.append(Change(name, old, new, block=row.block))
    holder = session.get(User, assignment.user_id) if assignment and assignment.user_id else None
    if holder and row.closed and not planned.record.closed:
        # A closed facility leaves its tablet, and the preview says whose.
        changes.append(Change("surveyor", holder.username, None, block=row.block))
    elif entry.surveyor and (holder is None or holder.id != entry.surveyor.id):
        changes.append(
            Change("surveyor", holder.username if holder else None, entry.surveyor.username, block=row.block)
        )
    return changes


def load_register(session: Session, entries: Sequence[Entry], file_name: str, by: Actor) -> tuple[Plan, Act]:
    plan = plan_register(session, entries)
    touched = [each.record.id for each in (*plan.new, *plan.changed)]
    with recorded(session, Act(action="table_taken", subject=file_name[:200]), touched, by) as act:
        _apply_plan(session, plan, by)
    audit.record(session, "facilities_imported", by, file=act.subject, facilities=len(plan.facilities))
    return plan, act


def _apply_plan(session: Session, plan: Plan, by: Actor) -> None:
    touched = [*plan.new, *plan.changed]
    for number, each in enumerate(touched):
        if number % _AT_A_TIME == 0:
            session.flush()
        for change in each.changes:
            if not (change.further or change.block) and change.name in (*_OF_THE_FACILITY, *_OF_THE_PLACE):
                setattr(each.record, change.name, change.new)
            if change.name == "site" and change.old and not (change.block or change.further):
                _follow_facility(session, each.record, change.old)
        each.record.registered, each.record.provisional = True, False
        if not each.is_new:
            index_facility(each.record)
        session.add(each.record)
    session.flush()
    headings = dict.fromkeys(
        name for each in plan.facilities for entry in each.entries for name in entry.facility.further
    )
    installation = get_installation(session)
    installation.register_columns = list(dict.fromkeys([*installation.register_columns, *headings]))
    # In the table's own order, and past SQLAlchemy, cells go in many times faster.
    in_order = sorted((each.record.id, each.cells) for each in touched)
    for heading in sorted(headings):
        if column := [(heading, facility_id, cells[heading]) for facility_id, cells in in_order if heading in cells]:
            put = "INSERT OR REPLACE INTO facilityvalue (heading, facility_id, value) VALUES (?, ?, ?)"
            session.connection().exec_driver_sql(put, column)

    for each in touched:
        _list_blocks(session, each)
    propose_among(session, [each.record for each in touched], session.exec(select(FacilityRecord)).all())
    for each in plan.changed:
        replaced = [change for change in each.changes if change.old not in (None, "") and change.name != "registered"]
        if replaced:
            old, new = ({change.name: change[side] for change in replaced} for side in (1, 2))
            audit.record(session, "facility_changed", by, facility=each.record.name, old=old, new=new)


def _follow_facility(session: Session, record: FacilityRecord, old: Any) -> None:
    """A block's site began as a copy of its facility's, and must not keep a value that has been corrected there."""
    for assignment in assignments_at(session, record.id):
        own = {name: value for name, value in (assignment.site or {}).items() if value != old.get(name)}
        code = {"demand": (assignment.site or {}).get("demand")}
        assignment.site = site_of_block(record.site, code | own if own else None)


def _list_blocks(session: Session, planned: Planned) -> None:
    record = planned.record
    for entry in sorted(planned.entries, key=lambda entry: bool(entry.facility.block)):
        row = entry.facility
        if row.block or entry.surveyor:
            assignment = list_block(session, record, row.block) if row.block else whole_assignment(session, record)
            for name in _OF_THE_PLACE if row.block else ():
                if (value := _new_value(name, getattr(assignment, name), row)) not in (None, ""):
                    setattr(assignment, name, value)
            if row.use:
                enter_use(session.get_one(BlockRecord, assignment.block_id), row.use)
            if entry.surveyor and entry.surveyor.id != assignment.user_id:
                ask_for_visit(session, assignment, entry.surveyor)
