"""A supervisor's changes to facilities and to their lists of blocks."""

from collections.abc import Collection, Mapping
from uuid import uuid4

from sqlmodel import Session, col, delete

from server.store import audit
from server.store.accounts import get_user
from server.store.actors import Actor
from server.store.errors import Invalid, WrongState
from server.store.facilities.assignments import find_assignment
from server.store.facilities.blocks import block_standings
from server.store.facilities.duplicates import propose_duplicates
from server.store.facilities.matching import Matcher
from server.store.facilities.records import Facility, get_block, get_facility, index_facility, surviving
from server.store.tables import Act, Assignment, Document, FacilityRecord, now
from server.store.text import fold
from server.workflow.caches import refresh
from server.workflow.facilities.assigning import ask_for_visit, check_block_name, list_block, whole_assignment
from server.workflow.journal import recorded
from survey_forms.i18n import _

MAX_BLOCKS = 200
_TEXTS = ("name", "code", "locality", "region", "type", "level", "note")


def add_facility(session: Session, row: Facility, user_id: int | None, by: Actor) -> None:
    """Put one facility, or one of its blocks, on the list."""
    if not row.name.strip():
        raise Invalid(_("A facility needs a name."))
    found = Matcher.for_one(session, row).exactly(row)
    if found and found.registered and (not fold(row.block) or find_assignment(session, found.id, fold(row.block))):
        raise Invalid(_("That facility is already on the list."))
    record = registered_record(session, row, found)
    assignment = list_block(session, record, row.block) if fold(row.block) else whole_assignment(session, record)
    if user_id is not None:
        ask_for_visit(session, assignment, get_user(session, user_id))
    audit.record(session, "facility_added", by, facility=record.name, block=row.block.strip())
    refresh(session, [record.id], by)


def registered_record(session: Session, row: Facility, found: FacilityRecord | None) -> FacilityRecord:
    """The record that was `found` for the row, or a new one. The row fills in what it lacks."""
    record = surviving(session, found) if found else FacilityRecord(id=str(uuid4()))
    for name, value in vars(row).items():
        if name not in ("block", "further", "rounded_code", "use") and getattr(record, name) in (None, ""):
            setattr(record, name, value.strip() if isinstance(value, str) else value)
    record.registered, record.provisional = True, False
    index_facility(record)
    session.add(record)
    if found is None:
        propose_duplicates(session, record)
    return record


def remove_facilities(session: Session, facility_ids: Collection[str], by: Actor) -> Act:
    """From the list. One that has surveys or listed blocks stays in view."""
    records = [record for name in set(facility_ids) if (record := session.get(FacilityRecord, name))]
    names = sorted(record.name for record in records)
    subject = "; ".join(names[:3]) + ("…" if names[3:] else "")
    with recorded(
        session, Act(action="assignments_removed", subject=subject), [each.id for each in records], by
    ) as act:
        for record in records:
            session.exec(delete(Assignment).where(col(Assignment.facility_id) == record.id))
            record.registered = False
    audit.record(session, act.action, by, names=names)
    return act


def change_facility(
    session: Session, facility_id: str, values: Mapping[str, object], as_read: Mapping[str, object], by: Actor
) -> None:
    """Stores what differs from the values `as_read`, so that a colleague's change to another field stays."""
    record = get_facility(session, facility_id)
    if contested_values(record, values, as_read):
        raise WrongState(_("Somebody changed the marked values meanwhile. Save again to keep yours."))
    new = _changed_values(record, values, as_read)
    old = {name: getattr(record, name) for name in new}
    if new:
        record.sqlmodel_update(new | {"provisional": False})
        index_facility(record)
        propose_duplicates(session, record)
        audit.record(session, "facility_changed", by, facility=record.name, old=old, new=new)
        refresh(session, [record.id], by)


def contested_values(record: FacilityRecord, values: Mapping[str, object], as_read: Mapping[str, object]) -> list[str]:
    """The fields that a colleague has changed to something else since."""
    changed = _changed_values(record, values, as_read)
    return [name for name in changed if name in as_read and as_read[name] != getattr(record, name)]


def _changed_values(record: FacilityRecord, values: Mapping[str, object], as_read: Mapping[str, object]) -> Document:
    """A value that is left out is emptied."""
    entered = {name: values.get(name) for name in ("beds", "latitude", "longitude")}
    entered |= {name: values.get(name) or "" for name in _TEXTS} | {"closed": bool(values.get("closed"))}
    present = {name: getattr(record, name) for name in entered}
    return {
        name: value for name, value in entered.items() if value not in (present[name], as_read.get(name, present[name]))
    }


def add_block(session: Session, facility_id: str, name: str, by: Actor) -> None:
    check_block_name(name)
    record = get_facility(session, facility_id)
    if record.blocks >= MAX_BLOCKS:
        raise Invalid(_("A facility may list at most {most} blocks.", most=MAX_BLOCKS))
    list_block(session, record, name)
    audit.record(session, "block_added", by, facility=record.name, block=name.strip())
    refresh(session, [record.id], by)


def remove_block(session: Session, facility_id: str, block_id: str, by: Actor) -> None:
    record = get_facility(session, facility_id)
    block = get_block(session, record, block_id)
    if any(each.visits for each in block_standings(session, record.id) if each.id == block.id):
        raise WrongState(_("This block has surveys. Merge it with another block, or archive them first."))
    block.listed = False
    session.exec(
        delete(Assignment).where(col(Assignment.facility_id) == record.id, col(Assignment.block_id) == block.id)
    )
    audit.record(session, "block_removed", by, facility=record.name, block=block.name)
    refresh(session, [record.id], by)


def confirm_blocks(session: Session, facility_id: str, seen: Collection[str], by: Actor) -> None:
    """Somebody's word that the facility has these blocks and no other. It lapses when another appears."""
    record = get_facility(session, facility_id)
    blocks = block_standings(session, record.id)
    if not blocks or {block.id for block in blocks} != set(seen):
        raise WrongState(_("The list of blocks changed while you were reading it. Look at it again first."))
    # Or archiving the only survey of a block would make the facility look finished.
    for block in blocks:
        get_block(session, record, block.id).listed = True
    record.confirmed_blocks, record.confirmed_by, record.confirmed_at = sorted(seen), by.username, now()
    record.provisional = False
    audit.record(session, "blocks_confirmed", by, facility=record.name, block="; ".join(each.name for each in blocks))
    refresh(session, [record.id], by)


def withdraw_confirmation(session: Session, facility_id: str, by: Actor) -> None:
    record = get_facility(session, facility_id)
    record.confirmed_blocks, record.confirmed_by, record.confirmed_at = None, "", None
    audit.record(session, "blocks_unconfirmed", by, facility=record.name)
    refresh(session, [record.id], by)
