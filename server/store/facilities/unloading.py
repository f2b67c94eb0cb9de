"""Undoing the loading of a register. A value that has changed again since stays as it is."""

from sqlmodel import Session, col, delete, select

from server.store.assignments import assignments_at, update_assignments
from server.store.facilities.records import blocks_of, index_facility
from server.store.facilities.register import Plan
from server.store.installation import get_installation
from server.store.summary import rank_facility
from server.store.tables import Assignment, BlockRecord, Document, FacilityRecord, FacilityValue

_OF_AN_ASSIGNMENT = {"id", "user_id", "latitude", "longitude", "site", "note", "assigned_at", "surveyed_at"}
_AT_A_TIME = 500


def state_before(session: Session, plan: Plan) -> Document:
    changed: dict[str, Document] = {}
    for each in plan.changed:
        facility_id = each.record.id
        changed[facility_id] = {"changes": [change for change in each.changes if not change.block]}
        if any(change.block or change.name in ("block", "surveyor") for change in each.changes):
            assignments = [one.model_dump(mode="json") for one in assignments_at(session, facility_id)]
            listed = [block.id for block in blocks_of(session, facility_id) if block.listed]
            changed[facility_id] |= {"assignments": assignments, "listed": listed}
    return {"new": [each.record.id for each in plan.new], "changed": changed}


def unload(session: Session, before: Document) -> None:
    for start in range(0, len(before["new"]), _AT_A_TIME):
        _take_off_the_list(session, before["new"][start : start + _AT_A_TIME])
    for facility_id, was in before["changed"].items():
        record = session.get_one(FacilityRecord, facility_id)
        for name, old, new, further, _block in was["changes"]:
            _put_back(session, record, name, old, new, further)
        if "assignments" in was:
            _restore_blocks(session, facility_id, was)
        index_facility(record)
        update_assignments(session, record)
        rank_facility(session, facility_id)
    installation, used = get_installation(session), set(session.exec(select(FacilityValue.heading).distinct()))
    installation.register_columns = [heading for heading in installation.register_columns if heading in used]


def _take_off_the_list(session: Session, ids: list[str]) -> None:
    """One that has had a survey since stays in view."""
    headings = col(FacilityValue.heading).in_(get_installation(session).register_columns)
    session.exec(delete(FacilityValue).where(headings, col(FacilityValue.facility_id).in_(ids)))
    session.exec(delete(Assignment).where(col(Assignment.facility_id).in_(ids)))
    blocks = session.exec(select(BlockRecord).where(col(BlockRecord.facility_id).in_(ids))).all()
    for block in blocks:
        block.listed = False
    for record in session.exec(select(FacilityRecord).where(col(FacilityRecord.id).in_(ids))).all():
        record.registered = record.active = False
    for facility_id in {block.facility_id for block in blocks}:
        rank_facility(session, facility_id)


def _put_back(session: Session, record: FacilityRecord, name: str, old: object, new: object, further: bool) -> None:
    if not further:
        if getattr(record, name, None) == new:
            setattr(record, name, old)
    elif (cell := session.get(FacilityValue, (name, record.id))) and cell.value == new:
        if old is None:
            session.delete(cell)
        else:
            cell.value = str(old)


def _restore_blocks(session: Session, facility_id: str, was: Document) -> None:
    for block in blocks_of(session, facility_id):
        block.listed = block.listed and block.id in was["listed"]
    old = {each["id"]: Assignment.model_validate(each) for each in was["assignments"]}
    for assignment in assignments_at(session, facility_id):
        if assignment.id not in old:
            session.delete(assignment)
        elif not assignment.surveyed_at:
            assignment.sqlmodel_update(old[assignment.id].model_dump(include=_OF_AN_ASSIGNMENT))
