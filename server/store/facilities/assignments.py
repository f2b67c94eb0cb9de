"""Who is to survey which facility or block, and what each tablet is offered."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from sqlalchemy import ColumnElement, String, cast
from sqlalchemy.orm import class_mapper
from sqlmodel import Session, col, func, select

from server.store.tables import Assignment, FacilityRecord, Survey, User

_ITS_FACILITY = select(FacilityRecord).where(FacilityRecord.id == Assignment.facility_id)
# A whole facility stays on its tablet for as long as it may have more blocks. A block that is read at intervals stays
# too, and the tablet shows it once it is due, with or without a connection.
IS_OFFERED: ColumnElement[bool] = ~_ITS_FACILITY.where(FacilityRecord.closed).exists() & (
    ~col(Assignment.surveyed)
    | col(Assignment.due_on).is_not(None)
    | ((col(Assignment.block_id) == "") & ~_ITS_FACILITY.where(FacilityRecord.blocks_complete).exists())
)
# A tablet fetches only the groups that have changed. It sends a digest of each, so more would cost more than they save.
GROUPS = 128
_GROUP = col(Assignment.id) % GROUPS


class Group(NamedTuple):
    size: int
    digest: str


def assignments_at(session: Session, facility_id: str) -> Sequence[Assignment]:
    return session.exec(select(Assignment).where(Assignment.facility_id == facility_id)).all()


def find_assignment(session: Session, facility_id: str, block_key: str = "") -> Assignment | None:
    """With no block, that of the whole facility."""
    there = select(Assignment).where(Assignment.facility_id == facility_id, Assignment.block_key == block_key)
    return session.exec(there).first()


def assignments_for(session: Session, user: User, groups: Collection[int] | None = None) -> Sequence[Assignment]:
    offered = select(Assignment).where(Assignment.user_id == user.id, IS_OFFERED)
    if groups is not None:
        offered = offered.where(_GROUP.in_(groups))
    return session.exec(offered.order_by(col(Assignment.surveyed), col(Assignment.search_text))).all()


def assignment_groups(session: Session, user: User) -> dict[int, Group]:
    """By number, those that are not empty. This takes far less than loading the assignments."""
    earlier: dict[int, list[object]] = defaultdict(list)
    for assignment_id, visits in sorted(earlier_visits(session, user).items()):
        earlier[assignment_id % GROUPS].append((assignment_id, visits))
    # As stored, since parsing them is most of that time.
    columns = [cast(column, String) for column in class_mapper(Assignment).columns]
    rows = select(_GROUP, func.count(), func.json_group_array(func.json_array(*columns)))
    rows = rows.where(Assignment.user_id == user.id, IS_OFFERED).group_by(_GROUP)
    return {number: Group(size, _digest(f"{text} {earlier[number]}")) for number, size, text in session.exec(rows)}


def assignments_digest(groups: dict[int, Group]) -> str:
    """It changes whenever any assignment does."""
    return _digest(str(sorted(groups.items())))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def earlier_visits(session: Session, user: User) -> dict[int, list[str]]:
    """By assignment, the surveys of its block that were submitted before it was given to this user, oldest first.

    Of a block that is read at intervals it is all of them.
    """
    of_block = (col(Survey.facility_id) == Assignment.facility_id) & (col(Survey.block_id) == Assignment.block_id)
    visits = select(Assignment.id, Survey.id).join(Survey, of_block).where(Assignment.user_id == user.id)
    is_read_again = col(Assignment.due_on).is_not(None) & col(Survey.first_submitted).is_not(None)
    before = (col(Survey.first_submitted) <= Assignment.sequence) | is_read_again
    found = defaultdict(list)
    for assignment_id, survey_id in session.exec(visits.where(before).order_by(col(Survey.first_submitted))):
        found[assignment_id].append(survey_id)
    return found
