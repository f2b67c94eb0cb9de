"""Merging and splitting facilities and blocks. No survey's content changes."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from uuid import uuid4

from sqlalchemy import ColumnElement
from sqlmodel import Session, col, func, select

from server.store import audit
from server.store.actors import Actor
from server.store.errors import Invalid, WrongState
from server.store.facilities import duplicates
from server.store.facilities.assignments import assignments_at
from server.store.facilities.blocks import block_standings
from server.store.facilities.records import (
    blocks_of,
    find_block,
    further_values,
    get_block,
    get_facility,
    index_facility,
    new_block,
    surviving,
)
from server.store.surveys import get_survey, head_of
from server.store.tables import Act, Assignment, BlockRecord, FacilityRecord, FacilityValue, Revision, Survey
from server.store.text import code_key
from server.workflow.facilities.assigning import check_block_name
from server.workflow.facilities.linking import link_survey
from server.workflow.journal import recorded
from survey_forms.i18n import _

# What a part of a facility shares with the whole.
_OF_THE_PLACE = ("locality", "region", "type", "level", "latitude", "longitude", "site")


def merge_facilities(session: Session, kept_id: str, other_id: str, by: Actor) -> None:
    """Blocks of one name become one block, and their surveys its visits. The register's data outrank a survey's."""
    kept, other = get_facility(session, kept_id), get_facility(session, other_id)
    if kept is other:
        raise WrongState(_("These are one facility already."))
    with _regrouping(session, "facilities_merged", kept, other, other.name, by):
        is_official = other.registered and not kept.registered
        for name in (*_OF_THE_PLACE, "beds", "note"):
            if getattr(other, name) not in (None, "") and (is_official or getattr(kept, name) in (None, "")):
                setattr(kept, name, getattr(other, name))
        if code_key(other.code) and (is_official or not code_key(kept.code)):
            kept.code = other.code
        if is_official:
            kept.registered, kept.closed = True, other.closed
        index_facility(kept)
        _copy_cells(session, other, kept)
        for block in blocks_of(session, other.id):
            if not block.merged_into and (namesake := find_block(session, kept.id, block.name)):
                _merge_block(namesake, block)
        other.merged_into = kept.id


def split_facility(session: Session, facility_id: str, block_ids: Collection[str], by: Actor) -> FacilityRecord:
    """These blocks become a facility of their own, named as their latest survey names it."""
    source = get_facility(session, facility_id)
    standings = block_standings(session, source.id)
    moving = [block for block in standings if block.id in block_ids]
    if not 0 < len(moving) < len(standings):
        raise Invalid(_("Choose some of the blocks to move, but not all."))
    # It begins as merged into the source, which is what undoing returns it to.
    new = FacilityRecord(id=str(uuid4()), name=source.name, registered=source.registered, merged_into=source.id)
    new.sqlmodel_update({name: getattr(source, name) for name in (*_OF_THE_PLACE, "closed")})
    for visit in [visit for block in moving for visit in block.visits][:1]:
        new.sqlmodel_update({name: value for name, value in visit.entered.items() if value not in (None, "")})
    index_facility(new)
    session.add(new)
    _copy_cells(session, source, new)
    with _regrouping(session, "facility_split", source, new, "; ".join(block.name for block in moving), by):
        new.merged_into = None
        for block in moving:
            session.get_one(BlockRecord, block.id).facility_id = new.id
        duplicates.keep_apart(session, source.id, new.id)
    return new


def merge_blocks(session: Session, facility_id: str, kept_id: str, other_id: str, by: Actor) -> None:
    facility = get_facility(session, facility_id)
    kept, other = (get_block(session, facility, name) for name in (kept_id, other_id))
    if kept is other:
        raise Invalid(_("Choose two different blocks."))
    with _regrouping(session, "blocks_merged", facility, facility, f"{other.name} → {kept.name}", by):
        _merge_block(kept, other)


def split_block(session: Session, survey_id: str, name: str, by: Actor) -> None:
    """For two buildings that were given one name: this visit becomes a block of its own."""
    check_block_name(name)
    survey = get_survey(session, survey_id)
    facility = get_facility(session, survey.facility_id)
    # One that an undone split left empty serves again.
    namesake = find_block(session, facility.id, name)
    if namesake and any(each.id == namesake.id for each in block_standings(session, facility.id)):
        raise WrongState(_("This facility already has a block of that name."))
    with _regrouping(session, "block_split", facility, facility, name.strip(), by):
        block = namesake or new_block(session, facility.id, name)
        block.listed, survey.block_id = True, block.id


def follow_merges(session: Session, facility_ids: Collection[str]) -> None:
    """Blocks follow their facility's merge, and surveys and assignments follow their blocks."""
    blocks = [block for name in facility_ids for block in blocks_of(session, name)]
    for block in blocks:
        block.facility_id = get_facility(session, surviving(session, block).facility_id).id
    for survey in _surveys(session, facility_ids):
        block = surviving(session, session.get_one(BlockRecord, survey.block_id))
        survey.facility_id, survey.block_id = block.facility_id, block.id

    places: dict[tuple[str, str], list[tuple[Assignment, str]]] = {}
    for assignment in [each for name in facility_ids for each in assignments_at(session, name)]:
        if assignment.block_id:
            block = surviving(session, session.get_one(BlockRecord, assignment.block_id))
            block.listed = True
            places.setdefault((block.facility_id, block.name_key), []).append((assignment, block.id))
        else:
            places.setdefault((get_facility(session, assignment.facility_id).id, ""), []).append((assignment, ""))
    staying = []
    for place, rivals in places.items():
        # Of two for one place, one that is waiting on a tablet stays, and then the one that was there already.
        rivals.sort(
            key=lambda pair: (
                not pair[0].user_id or pair[0].surveyed,
                (pair[0].facility_id, pair[0].block_id) != (place[0], pair[1]),
            )
        )
        rivals[0][0].every_days = min((each.every_days for each, _id in rivals if each.every_days), default=None)
        for dropped, _block_id in rivals[1:]:
            session.delete(dropped)
        staying.append((*rivals[0], *place))
    session.flush()
    for assignment, block_id, facility_id, block_key in staying:
        assignment.facility_id, assignment.block_id, assignment.block_key = facility_id, block_id, block_key


def relink_later_surveys(session: Session, facility_ids: Collection[str], sequence: int) -> set[str]:
    """Those that arrived after an act that is now undone go where their own names lead. Returns those facilities."""
    first = select(func.min(Revision.sequence)).where(Revision.survey_id == Survey.id).scalar_subquery()
    later = _surveys(session, facility_ids, first > sequence)
    for survey in later:
        survey.facility_id = survey.block_id = survey.facility_claim = survey.block_claim = ""
    for survey in later:
        link_survey(session, survey, head_of(session, survey).document)
    return {survey.facility_id for survey in later}


@contextmanager
def _regrouping(
    session: Session, action: str, first: FacilityRecord, second: FacilityRecord, subject: str, by: Actor
) -> Iterator[None]:
    ids = {first.id, second.id}
    first.provisional = second.provisional = False
    with recorded(session, Act(action=action, subject=subject, facility_id=first.id, other_id=second.id), ids, by):
        yield
        follow_merges(session, ids)
    audit.record(session, action, by, facility=first.name, subject=subject)


def _merge_block(kept: BlockRecord, other: BlockRecord) -> None:
    # Listed, so that a surveyor who renames their survey does not rename the block with it.
    kept.listed, other.merged_into = True, kept.id


def _copy_cells(session: Session, source: FacilityRecord, target: FacilityRecord) -> None:
    """Those of the register's further columns that the target lacks."""
    own = further_values(session, target.id)
    for heading, value in further_values(session, source.id).items():
        if heading not in own:
            session.add(FacilityValue(heading=heading, facility_id=target.id, value=value))


def _surveys(session: Session, facility_ids: Collection[str], *conditions: ColumnElement[bool]) -> Sequence[Survey]:
    linked = select(Survey).where(col(Survey.facility_id).in_(facility_ids), *conditions)
    return session.exec(linked.order_by(col(Survey.created_at))).all()
