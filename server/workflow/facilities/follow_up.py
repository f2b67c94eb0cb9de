"""What a block is for, and what has been done about it. Neither touches a survey or an outcome."""

from collections.abc import Mapping
from datetime import date

from sqlmodel import Session

from server.store import audit
from server.store.actors import Actor
from server.store.errors import Invalid, NotFound
from server.store.facilities.priorities import STAGE_LABELS
from server.store.facilities.records import get_facility, surviving
from server.store.tables import BlockRecord, Document, StageChange, now
from server.workflow.caches import refresh
from survey_forms.checks.values import is_date
from survey_forms.i18n import _

MAX_NOTE_LENGTH = 2000


def _block(session: Session, block_id: str) -> BlockRecord:
    block = session.get(BlockRecord, block_id)
    if block is None:
        raise NotFound(_("This facility has no such block."))
    return surviving(session, block)


def enter_use(block: BlockRecord, changes: Document) -> None:
    """Over what counts now. None erases a value."""
    use = {name: value for name, value in (block.use | changes).items() if value not in (None, [])}
    if use != block.use:
        block.entered_use, block.use_entered_at = use, now().timestamp()


def set_uses(session: Session, changes: Mapping[str, Document], by: Actor) -> None:
    blocks = [(_block(session, block_id), values) for block_id, values in changes.items()]
    for block, values in blocks:
        facility = get_facility(session, block.facility_id).name
        audit.record(session, "use_entered", by, facility=facility, subject=block.name, old=block.use, new=values)
        enter_use(block, values)
    refresh(session, {block.facility_id for block, _values in blocks}, by)


def set_stage(session: Session, block_id: str, stage: str, on: str, note: str, by: Actor) -> None:
    block, note = _block(session, block_id), note.strip()
    if stage not in STAGE_LABELS or not (is_date(on) and note):
        raise Invalid(_("Give what was done, its date and a note."))
    if (date.fromisoformat(on) - date.today()).days > 1:
        raise Invalid(_("That date is in the future."))
    if len(note) > MAX_NOTE_LENGTH:
        raise Invalid(_("Holds at most {most} characters.", most=MAX_NOTE_LENGTH))
    session.add(StageChange(block_id=block.id, stage=stage, on=on, note=note, by=by.username))
    facility = get_facility(session, block.facility_id).name
    audit.record(session, "stage_changed", by, facility=facility, subject=block.name, old=block.stage, new=stage)
    refresh(session, [block.facility_id], by)
