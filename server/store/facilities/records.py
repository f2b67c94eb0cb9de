"""Finding and making the records of facilities and blocks."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar
from uuid import uuid4

from sqlmodel import Session, col, select

from server.store.errors import NotFound, WrongState
from server.store.installation import get_installation
from server.store.tables import BlockRecord, FacilityRecord, FacilityValue
from server.store.text import code_key, fold
from survey_forms.checks.values import is_uuid
from survey_forms.i18n import _
from survey_forms.types.survey import Site

Mergeable = TypeVar("Mergeable", FacilityRecord, BlockRecord)


@dataclass(frozen=True)
class Facility:
    """What a row of a list, or a form, says of a facility or of one of its blocks. What is empty says nothing."""

    name: str
    code: str = ""
    locality: str = ""
    block: str = ""
    latitude: float | None = None
    longitude: float | None = None
    site: Site | None = None
    note: str = ""
    region: str = ""
    type: str = ""
    level: str = ""
    beds: int | None = None
    closed: bool | None = None
    further: dict[str, str] = field(default_factory=dict)
    # What a spreadsheet has left of its code, which is kept nowhere.
    rounded_code: str = ""
    # Of its block. A block's beds are never the facility's.
    use: dict[str, Any] = field(default_factory=dict)


def surviving(session: Session, record: Mergeable) -> Mergeable:
    """The record itself, or the one that it has been merged into."""
    while record.merged_into:
        record = session.get_one(type(record), record.merged_into)
    return record


def get_facility(session: Session, facility_id: str) -> FacilityRecord:
    record = session.get(FacilityRecord, facility_id)
    if record is None:
        raise NotFound(_("There is no such facility."))
    return surviving(session, record)


def get_block(session: Session, facility: FacilityRecord, block_id: str) -> BlockRecord:
    block = session.get(BlockRecord, block_id)
    if block is None or block.facility_id != facility.id or block.merged_into:
        raise NotFound(_("This facility has no such block."))
    return block


def by_code_or_id(session: Session, text: str) -> FacilityRecord:
    if session.get(FacilityRecord, text.strip()) or not code_key(text):
        return get_facility(session, text.strip())
    coded = session.exec(select(FacilityRecord).where(FacilityRecord.code_key == code_key(text)))
    found = [each for each in distinct_survivors(session, coded.all()) if each.active]
    if len(found) > 1:
        choices = "; ".join(f"{each.name} ({each.id})" for each in found)
        raise WrongState(_("Several facilities have that code. Give the id of one: {choices}.", choices=choices))
    return found[0] if found else get_facility(session, "")


def distinct_survivors(session: Session, records: Sequence[FacilityRecord]) -> list[FacilityRecord]:
    survivors = (surviving(session, record) for record in records)
    return list({record.id: record for record in survivors}.values())


def further_values(session: Session, facility_id: str) -> dict[str, str]:
    """In the register's own order."""
    found = further_values_of(session, [facility_id])[facility_id]
    return {heading: found[heading] for heading in get_installation(session).register_columns if heading in found}


def further_values_of(session: Session, facility_ids: Sequence[str]) -> dict[str, dict[str, str]]:
    """By facility, for some hundreds at a time. Equal texts are shared, since a register may have millions of cells."""
    found: dict[str, dict[str, str]] = {name: {} for name in facility_ids}
    headings = {heading: heading for heading in get_installation(session).register_columns}
    cells = select(FacilityValue.facility_id, FacilityValue.heading, FacilityValue.value)
    wanted = cells.where(col(FacilityValue.heading).in_(headings), col(FacilityValue.facility_id).in_(facility_ids))
    texts: dict[str, str] = {}
    for facility_id, heading, value in session.connection().execute(wanted).all() if headings and facility_ids else ():
        found[facility_id][headings[heading]] = texts.setdefault(value, value)
    return found


def blocks_of(session: Session, facility_id: str) -> Sequence[BlockRecord]:
    """Merged ones too."""
    return session.exec(
        select(BlockRecord).where(BlockRecord.facility_id == facility_id).order_by(BlockRecord.name_key)
    ).all()


def find_block(session: Session, facility_id: str, name: str) -> BlockRecord | None:
    named = select(BlockRecord).where(BlockRecord.facility_id == facility_id, BlockRecord.name_key == fold(name))
    found = session.exec(named.order_by(col(BlockRecord.merged_into))).first() if fold(name) else None
    return surviving(session, found) if found else None


def new_block(session: Session, facility_id: str, name: str, wanted_id: str = "") -> BlockRecord:
    block = BlockRecord(id=free_id(session, BlockRecord, wanted_id), facility_id=facility_id)
    block.name, block.name_key = name.strip(), fold(name)
    session.flush()
    session.add(block)
    return block


def free_id(session: Session, table: type[Mergeable], wanted: str) -> str:
    """The id that a tablet chose offline, unless it is taken."""
    return wanted if is_uuid(wanted) and session.get(table, wanted) is None else str(uuid4())


def index_facility(record: FacilityRecord) -> None:
    record.name_key, record.locality_key = fold(record.name), fold(record.locality)
    record.code_key = code_key(record.code)
    record.search_text = " ".join(
        dict.fromkeys((record.name_key, fold(record.code), record.code_key, record.locality_key))
    )
