"""Making the stored keys of names and codes again, for when an upgrade changes what counts as one text."""

from sqlmodel import Session, col, select

from server.store.facilities.duplicates import propose_among
from server.store.facilities.records import index_facility
from server.store.tables import BlockRecord, FacilityRecord, Survey
from server.store.text import code_key, fold


def index_again(session: Session) -> None:
    """Nothing is merged. Facilities that now look alike are proposed to a supervisor."""
    records, changed = session.exec(select(FacilityRecord)).all(), []
    for record in records:
        before = (record.name_key, record.code_key, record.locality_key)
        index_facility(record)
        changed += [record] if before != (record.name_key, record.code_key, record.locality_key) else []
    propose_among(session, changed, records)

    blocks = session.exec(select(BlockRecord)).all()
    taken = {(block.facility_id, block.name_key) for block in blocks}
    for block in (each for each in blocks if each.name_key != fold(each.name)):
        # Two blocks that only an unseen sign told apart stay two.
        while (block.facility_id, fold(block.name)) in taken and not block.merged_into:
            block.name += " (2)"
        block.name_key = fold(block.name)
        taken.add((block.facility_id, block.name_key))

    # A claim that looked changed would link its survey afresh, and undo a supervisor's merge or split.
    for survey in session.exec(select(Survey).where(col(Survey.facility_claim).contains("\n"))):
        *ids, name, code, locality = survey.facility_claim.split("\n")
        survey.facility_claim = "\n".join((*ids, fold(name), code_key(code), fold(locality)))
        block_id, line_break, block_name = survey.block_claim.rpartition("\n")
        survey.block_claim = block_id + line_break + fold(block_name)
