"""Who is to survey which facility or block, and what each tablet is offered."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence

from sqlalchemy import ColumnElement, String, cast
from sqlalchemy.orm import class_mapper
from sqlmodel import Session, col, func, select

from server.store.tables import Assignment, FacilityRecord, Survey, User

_ITS_FACILITY = select(FacilityRecord).where(FacilityRecord.id == Assignment.facility_id)
# A whole facility stays on its tablet for as long as it may have more blocks.
IS_OFFERED: ColumnElement[bool] = ~_ITS_FACILITY.where(FacilityRecord.closed).exists() & (
    ~col(Assignment.surveyed)
    | ((col(Assignment.block_id) == "") & ~_ITS_FACILITY.where(FacilityRecord.blocks_complete).exists())
)


def assignments_at(session: Session, facility_id: str) -> Sequence[Assignment]:
    return session.exec(select(Assignment).where(Assignment.facility_id == facility_id)).all()


def find_assignment(session: Session, facility_id: str, block_key: str = "") -> Assignment | None:
    """With no block, that of the whole facility."""
    there = select(Assignment).where(Assignment.facility_id == facility_id, Assignment.block_key == block_key)
    return session.exec(there).first()


def assignments_for(session: Session, user: User) -> Sequence[Assignment]:
    offered = select(Assignment).where(Assignment.user_id == user.id, IS_OFFERED)
    return session.exec(offered.order_by(col(Assignment.surveyed), col(Assignment.search_text))).all()


def assignments_digest(session: Session, user: User) -> str:
    """It changes whenever they do, and takes far less to make than they take to load."""
    # As stored, since parsing them is most of that time.
    columns = [cast(column, String) for column in class_mapper(Assignment).columns]
    rows = select(func.json_group_array(func.json_array(*columns))).where(Assignment.user_id == user.id, IS_OFFERED)
    text = f"{session.exec(rows).one()} {sorted(earlier_visits(session, user).items())}"
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def earlier_visits(session: Session, user: User) -> dict[int, list[str]]:
    """By assignment, the surveys of its block that were submitted before it was given to this user, oldest first."""
    of_block = (col(Survey.facility_id) == Assignment.facility_id) & (col(Survey.block_id) == Assignment.block_id)
    visits = select(Assignment.id, Survey.id).join(Survey, of_block).where(Assignment.user_id == user.id)
    before = col(Survey.first_submitted) <= Assignment.sequence
    found = defaultdict(list)
    for assignment_id, survey_id in session.exec(visits.where(before).order_by(col(Survey.first_submitted))):
        found[assignment_id].append(survey_id)
    return found
