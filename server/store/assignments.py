"""Who is to survey which facility or block. Each assignment holds a copy of what a tablet needs to start."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import islice
from uuid import uuid4

from sqlalchemy import ColumnElement, String, cast
from sqlalchemy.orm import class_mapper
from sqlmodel import Session, col, delete, func, select

from server.store import audit
from server.store.accounts import get_user
from server.store.errors import Invalid
from server.store.facilities.matching import Matcher
from server.store.facilities.records import Facility, find_block, index_facility, new_block, surviving
from server.store.facilities.twins import propose_twins
from server.store.statements import rows_where
from server.store.summary import fill_keys, rank_facility
from server.store.tables import Assignment, FacilityRecord, Survey, User, now
from server.store.text import fold
from survey_forms.i18n import _

_AT_A_TIME = 500
_TABLET_ORDER = (col(Assignment.surveyed_at).is_not(None), col(Assignment.search_text))


def find_assignment(session: Session, facility: Facility) -> Assignment | None:
    record = Matcher.for_one(session, facility).exactly(facility)
    return _assignment(session, surviving(session, record).id, fold(facility.block)) if record else None


def save_assignment(session: Session, facility: Facility, user_id: int | None = None) -> bool:
    """Put one facility or block on the list; True if it is new there. With no user it keeps the one it has."""
    if not facility.name.strip():
        raise Invalid(_("A facility needs a name."))
    is_new = find_assignment(session, facility) is None
    record = _registered(session, facility)
    assignment = (
        list_block(session, record, facility.block) if fold(facility.block) else whole_assignment(session, record)
    )
    for name in ("latitude", "longitude", "site", "note"):
        if getattr(facility, name) not in (None, ""):
            setattr(assignment if assignment.block_id else record, name, getattr(facility, name))
    if user_id is not None and user_id != assignment.user_id:
        give(assignment, get_user(session, user_id).id)
    update_assignments(session, record)
    rank_facility(session, record.id)
    return is_new


def adopt_assignment(session: Session, assignment: Assignment) -> None:
    """Link a row from before facilities were records."""
    texts = (assignment.facility_name, assignment.facility_code, assignment.locality, assignment.block)
    note = "" if assignment.block else assignment.note
    record = _registered(session, Facility(*texts, assignment.latitude, assignment.longitude, assignment.site, note))
    if _assignment(session, record.id, fold(assignment.block)):
        # Two rows that only zeros before the code told apart.
        record = _registered(session, Facility(*texts), apart=True)
    block = new_block(session, record.id, assignment.block) if fold(assignment.block) else None
    if block:
        block.listed = True
    assignment.facility_id, assignment.block_id = record.id, block.id if block else ""
    fill_keys(assignment)


def _registered(session: Session, row: Facility, apart: bool = False) -> FacilityRecord:
    found = None if apart else Matcher.for_one(session, row).exactly(row)
    record = surviving(session, found) if found else FacilityRecord(id=str(uuid4()))
    for name, value in vars(row).items():
        if (
            name not in ("block", "further")
            and getattr(record, name) in (None, "")
            and not (row.block and name == "note")
        ):
            setattr(record, name, value.strip() if isinstance(value, str) else value)
    record.registered, record.provisional = True, False
    index_facility(record)
    session.add(record)
    if found is None:
        propose_twins(session, record)
    return record


def whole_assignment(session: Session, record: FacilityRecord) -> Assignment:
    return _assignment(session, record.id, "") or _new_assignment(session, record)


def list_block(session: Session, record: FacilityRecord, name: str) -> Assignment:
    """A block that is listed counts as missing until it is assessed. A new one goes to whoever has the facility."""
    block = find_block(session, record.id, name) or new_block(session, record.id, name)
    block.listed, record.provisional = True, False
    assignment = _assignment(session, record.id, block.name_key)
    if assignment is None:
        whole = _assignment(session, record.id, "")
        assignment = _new_assignment(session, record, block.id, block.name)
        visits = select(Survey.first_submitted_at).where(Survey.facility_id == record.id, Survey.block_id == block.id)
        assignment.surveyed_at = max(filter(None, session.exec(visits)), default=None)
        assignment.user_id = whole.user_id if whole and not assignment.surveyed_at else None
    return assignment


def update_assignments(session: Session, record: FacilityRecord) -> None:
    for assignment in assignments_at(session, record.id):
        _copy_facility(assignment, record)


def assignments_at(session: Session, facility_id: str) -> Sequence[Assignment]:
    return rows_where(session, Assignment, facility_id=facility_id)


def give(assignment: Assignment, user_id: int | None) -> None:
    """Giving what was already surveyed asks for another visit."""
    assignment.user_id = user_id
    if user_id is not None:
        assignment.assigned_at, assignment.surveyed_at = now(), None


def assign(session: Session, assignment_ids: Iterable[int], user_id: int | None, by: User | None) -> None:
    user = None if user_id is None else get_user(session, user_id)
    chosen = _chosen(session, assignment_ids)
    for assignment in chosen:
        give(assignment, user_id)
    audit.record(session, "assigned", by, account=user.username if user else "", facilities=len(chosen))


def assign_facilities(session: Session, facility_ids: Iterable[str], user_id: int | None, by: User | None) -> int:
    """Each goes with its listed blocks that are still to be surveyed. Returns how many facilities there were."""
    user = None if user_id is None else get_user(session, user_id)
    waiting, count = iter(set(facility_ids)), 0
    while batch := list(islice(waiting, _AT_A_TIME)):
        held = defaultdict(list)
        for assignment in session.exec(select(Assignment).where(col(Assignment.facility_id).in_(batch))):
            held[assignment.facility_id].append(assignment)
        chosen = select(FacilityRecord).where(col(FacilityRecord.id).in_(batch), col(FacilityRecord.active))
        for record in session.exec(chosen).all():
            count += 1
            if user and all(each.block_id for each in held[record.id]):
                held[record.id].append(_new_assignment(session, record))
                record.provisional = False
            for assignment in held[record.id]:
                if not (assignment.block_id and assignment.surveyed_at):
                    give(assignment, user_id)
    audit.record(session, "assigned", by, account=user.username if user else "", facilities=count)
    return count


def remove_facilities(session: Session, facility_ids: Iterable[str], by: User | None) -> None:
    """From the list. One that has surveys stays in view, and loading its row again brings any back."""
    records = [record for name in set(facility_ids) if (record := session.get(FacilityRecord, name))]
    for record in records:
        session.exec(delete(Assignment).where(col(Assignment.facility_id) == record.id))
        record.registered = False
        rank_facility(session, record.id)
    audit.record(session, "assignments_removed", by, facilities=len(records))


def assignments_for(session: Session, user: User) -> Sequence[Assignment]:
    """What this user's tablet offers. A whole facility stays on it for as long as it may have more blocks."""
    return session.exec(select(Assignment).where(*_offered_to(user)).order_by(*_TABLET_ORDER)).all()


def assignments_digest(session: Session, user: User) -> str:
    """It changes whenever they do, and takes far less to make than they take to load."""
    # As stored, since parsing them is most of that time.
    columns = [cast(column, String) for column in class_mapper(Assignment).columns]
    rows = select(func.json_group_array(func.json_array(*columns))).where(*_offered_to(user))
    text = f"{session.exec(rows).one()} {sorted(earlier_visits(session, user).items())}"
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _offered_to(user: User) -> list[ColumnElement[bool]]:
    complete = select(FacilityRecord).where(FacilityRecord.id == Assignment.facility_id, FacilityRecord.blocks_complete)
    return [
        col(Assignment.user_id) == user.id,
        col(Assignment.surveyed_at).is_(None) | ((col(Assignment.block_key) == "") & ~complete.exists()),
    ]


def earlier_visits(session: Session, user: User) -> dict[int, list[str]]:
    """By assignment, the surveys of its block that were submitted before it was given to this user, oldest first."""
    of_block = (col(Survey.facility_id) == Assignment.facility_id) & (col(Survey.block_id) == Assignment.block_id)
    visits = (
        select(Assignment.id, Survey.id)
        .join(Survey, of_block)
        .where(Assignment.user_id == user.id, Assignment.block_id != "")
    )
    before = col(Survey.first_submitted_at) < Assignment.assigned_at
    found = defaultdict(list)
    for assignment_id, survey_id in session.exec(visits.where(before).order_by(col(Survey.first_submitted_at))):
        found[assignment_id].append(survey_id)
    return found


def note_surveyed(session: Session, survey: Survey) -> None:
    """Correcting a visit from before an assignment does not fulfil it."""
    for assignment in assignments_at(session, survey.facility_id):
        is_old = assignment.assigned_at and (survey.first_submitted_at or now()) < assignment.assigned_at
        if assignment.block_id in ("", survey.block_id) and not (assignment.surveyed_at or is_old):
            assignment.surveyed_at = now()


def _assignment(session: Session, facility_id: str, block_key: str) -> Assignment | None:
    return next(iter(rows_where(session, Assignment, facility_id=facility_id, block_key=block_key)), None)


def _new_assignment(session: Session, record: FacilityRecord, block_id: str = "", block: str = "") -> Assignment:
    assignment = Assignment(facility_id=record.id, block_id=block_id, block=block)
    _copy_facility(assignment, record)
    session.add(assignment)
    return assignment


def _copy_facility(assignment: Assignment, record: FacilityRecord) -> None:
    """A block keeps a position, site or note of its own."""
    assignment.facility_name, assignment.facility_code, assignment.locality = record.name, record.code, record.locality
    for name in ("latitude", "longitude", "site", "note"):
        if not assignment.block_id or getattr(assignment, name) in (None, ""):
            setattr(assignment, name, getattr(record, name))
    fill_keys(assignment)


def _chosen(session: Session, assignment_ids: Iterable[int]) -> list[Assignment]:
    found = (session.get(Assignment, each) for each in set(assignment_ids) if 0 < each < 2**63)
    return [assignment for assignment in found if assignment]
