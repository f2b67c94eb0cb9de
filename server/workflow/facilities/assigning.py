"""Giving facilities and blocks to surveyors, and telling whose work a command takes off a tablet."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from sqlmodel import Session, col, select

from server.store import audit
from server.store.accounts import check_can_survey, get_user
from server.store.actors import Actor
from server.store.errors import Invalid
from server.store.facilities.assignments import IS_OFFERED, find_assignment
from server.store.facilities.records import find_block, get_block, get_facility, new_block, surviving
from server.store.installation import next_sequence
from server.store.tables import Assignment, BlockRecord, FacilityRecord, User
from server.workflow.caches import refresh
from survey_forms.i18n import _

MAX_NAME_LENGTH = 300
MAX_INTERVAL_DAYS = 3650
_AT_A_TIME = 500


class Task(NamedTuple):
    """What a surveyor's tablet is offered. With no block it is the whole facility."""

    user_id: int
    facility_id: str
    block_id: str


def check_block_name(name: str) -> None:
    if not 0 < len(name.strip()) <= MAX_NAME_LENGTH:
        raise Invalid(_("A block's name has 1 to {most} characters.", most=MAX_NAME_LENGTH))


def whole_assignment(session: Session, record: FacilityRecord) -> Assignment:
    assignment = find_assignment(session, record.id) or Assignment(facility_id=record.id)
    session.add(assignment)
    return assignment


def list_block(session: Session, record: FacilityRecord, name: str) -> Assignment:
    """A block that is listed counts as missing until it is assessed. A new one goes to whoever has the facility."""
    block = find_block(session, record.id, name) or new_block(session, record.id, name)
    block.listed, record.provisional = True, False
    assignment = find_assignment(session, record.id, block.name_key)
    if assignment is None:
        whole = find_assignment(session, record.id)
        assignment = Assignment(facility_id=record.id, block_id=block.id, block_key=block.name_key)
        assignment.user_id = whole.user_id if whole else None
        session.add(assignment)
    return assignment


def ask_for_visit(session: Session, assignment: Assignment, user: User | None) -> None:
    """Only a survey that is first submitted from now on fulfils it."""
    if user:
        check_can_survey(user)
        assignment.sequence = next_sequence(session)
    assignment.user_id = user.id if user else None


def assign_block(
    session: Session, facility_id: str, block_id: str, user_id: int | None, by: Actor, every_days: int | None = None
) -> Assignment:
    """For one visit, or for one that many days after each."""
    if every_days is not None and not 1 <= every_days <= MAX_INTERVAL_DAYS:
        raise Invalid(_("Readings may be from 1 to {most} days apart.", most=MAX_INTERVAL_DAYS))
    record, user = get_facility(session, facility_id), None if user_id is None else get_user(session, user_id)
    block = get_block(session, record, block_id)
    check_block_name(block.name)
    assignment = list_block(session, record, block.name)
    ask_for_visit(session, assignment, user)
    assignment.every_days, details = every_days, {"days": every_days} if every_days else {}
    if every_days:
        # Any visit fulfils it, until the next falls due.
        assignment.sequence = 0
    account = user.username if user else ""
    audit.record(session, "assigned", by, None, account=account, facility=record.name, block=block.name, **details)
    refresh(session, [record.id], by)
    return assignment


def assign_facilities(session: Session, facility_ids: Iterable[str], user_id: int | None, by: Actor) -> None:
    """Each goes with its listed blocks that are still to be surveyed."""
    user = None if user_id is None else get_user(session, user_id)
    waiting, names = iter(set(facility_ids)), {}
    while batch := list(islice(waiting, _AT_A_TIME)):
        held = defaultdict(list)
        for assignment in session.exec(select(Assignment).where(col(Assignment.facility_id).in_(batch))):
            held[assignment.facility_id].append(assignment)
        chosen = select(FacilityRecord).where(col(FacilityRecord.id).in_(batch), col(FacilityRecord.active))
        for record in session.exec(chosen).all():
            names[record.id] = record.name
            if user and all(each.block_id for each in held[record.id]):
                held[record.id].append(Assignment(facility_id=record.id))
                session.add(held[record.id][-1])
                record.provisional = False
            for assignment in held[record.id]:
                if not (assignment.block_id and assignment.surveyed):
                    ask_for_visit(session, assignment, user)
    audit.record(session, "assigned", by, account=user.username if user else "", names=sorted(names.values()))
    refresh(session, names, by)


def reassign(session: Session, tasks: Sequence[Task], user_id: int, by: Actor) -> None:
    """Exactly these, leaving the other blocks of their facilities with whoever has them."""
    user, records = get_user(session, user_id), {}
    for task in tasks:
        record = records[task.facility_id] = get_facility(session, task.facility_id)
        name = session.get_one(BlockRecord, task.block_id).name if task.block_id else ""
        ask_for_visit(session, list_block(session, record, name) if name else whole_assignment(session, record), user)
    audit.record(session, "assigned", by, account=user.username, names=sorted(each.name for each in records.values()))
    refresh(session, records, by)


def offered_tasks(session: Session) -> set[Task]:
    """All that is on the tablets of accounts that can sign in."""
    tasks = select(User.id, Assignment.facility_id, Assignment.block_id).join(User)
    return {Task(*row) for row in session.exec(tasks.where(IS_OFFERED, ~col(User.disabled)))}


def tasks_lost(session: Session, before: set[Task]) -> list[Task]:
    """Those of the earlier `offered_tasks` that have left their tablets. One that followed a merge or split has not."""
    offered, lost = offered_tasks(session), set()
    for task in before - offered:
        if task.block_id:
            block = surviving(session, session.get_one(BlockRecord, task.block_id))
            lost.add(Task(task.user_id, block.facility_id, block.id))
        else:
            lost.add(Task(task.user_id, get_facility(session, task.facility_id).id, ""))
    return sorted(lost - offered)
