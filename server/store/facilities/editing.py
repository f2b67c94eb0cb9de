"""A supervisor's changes to one facility and to its list of blocks."""

from collections.abc import Collection, Mapping

from sqlmodel import Session, col, delete, select

from server.store import audit
from server.store.assignments import assign, list_block, update_assignments
from server.store.errors import Invalid, WrongState
from server.store.facilities.records import get_block, get_facility, index_facility
from server.store.facilities.standing import block_standings
from server.store.facilities.twins import propose_twins
from server.store.summary import rank_facility
from server.store.tables import Assignment, Survey, User, now
from survey_forms.i18n import _

MAX_NAME_LENGTH = 300
MAX_BLOCKS = 200
_TEXTS = ("name", "code", "locality", "region", "type", "level", "note")


def change_facility(session: Session, facility_id: str, values: Mapping[str, object], by: User | None) -> None:
    """A value that is left out is emptied. What the surveys say of the facility stays as it was typed."""
    record = get_facility(session, facility_id)
    new = {name: values.get(name) for name in ("beds", "latitude", "longitude")} | {
        "closed": bool(values.get("closed"))
    }
    new |= {name: values.get(name) or "" for name in _TEXTS}
    new = {name: value for name, value in new.items() if value != getattr(record, name)}
    if new:
        old = {name: getattr(record, name) for name in new}
        record.sqlmodel_update(new | {"provisional": False})
        index_facility(record)
        update_assignments(session, record)
        propose_twins(session, record)
        audit.record(session, "facility_changed", by, facility=record.name, old=old, new=new)


def check_block_name(name: str) -> None:
    if not 0 < len(name.strip()) <= MAX_NAME_LENGTH:
        raise Invalid(_("A block's name has 1 to {most} characters.", most=MAX_NAME_LENGTH))


def add_block(session: Session, facility_id: str, name: str, by: User | None) -> None:
    check_block_name(name)
    record = get_facility(session, facility_id)
    if record.blocks >= MAX_BLOCKS:
        raise Invalid(_("A facility may list at most {most} blocks.", most=MAX_BLOCKS))
    list_block(session, record, name)
    rank_facility(session, record.id)
    audit.record(session, "block_added", by, facility=record.name, block=name.strip())


def remove_block(session: Session, facility_id: str, block_id: str, by: User | None) -> None:
    record = get_facility(session, facility_id)
    block = get_block(session, record, block_id)
    visited = select(Survey.id).where(
        Survey.facility_id == record.id, Survey.block_id == block.id, ~col(Survey.archived)
    )
    if session.exec(visited).first():
        raise WrongState(_("This block has surveys. Merge it with another block, or archive them first."))
    block.listed = False
    session.exec(
        delete(Assignment).where(col(Assignment.facility_id) == record.id, col(Assignment.block_id) == block.id)
    )
    rank_facility(session, record.id)
    audit.record(session, "block_removed", by, facility=record.name, block=block.name)


def assign_block(session: Session, facility_id: str, block_id: str, user_id: int | None, by: User | None) -> None:
    record = get_facility(session, facility_id)
    block = get_block(session, record, block_id)
    check_block_name(block.name)
    assignment = list_block(session, record, block.name)
    session.flush()
    assign(session, [assignment.id], user_id, by)


def confirm_blocks(session: Session, facility_id: str, seen: Collection[str], by: User | None) -> None:
    """Somebody's word that the facility has these blocks and no other. It lapses when another appears."""
    record = get_facility(session, facility_id)
    blocks = block_standings(session, record.id)
    if not blocks or {block.id for block in blocks} != set(seen):
        raise WrongState(_("The list of blocks changed while you were reading it. Look at it again first."))
    # Or archiving the only survey of a block would make the facility look finished.
    for block in blocks:
        get_block(session, record, block.id).listed = True
    record.confirmed_blocks, record.confirmed_by, record.confirmed_at = sorted(seen), by.username if by else "", now()
    record.provisional = False
    rank_facility(session, record.id)
    audit.record(session, "blocks_confirmed", by, facility=record.name, block="; ".join(each.name for each in blocks))


def withdraw_confirmation(session: Session, facility_id: str, by: User | None) -> None:
    record = get_facility(session, facility_id)
    record.confirmed_blocks, record.confirmed_by, record.confirmed_at = None, "", None
    rank_facility(session, record.id)
    audit.record(session, "blocks_unconfirmed", by, facility=record.name)
