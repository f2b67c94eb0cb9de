"""Merging and splitting facilities and blocks, and undoing that. No survey's content changes."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from uuid import uuid4

from sqlmodel import Session, col, delete, select

from server.store import audit
from server.store.assignments import assignments_at, update_assignments
from server.store.errors import Invalid, NotFound, WrongState
from server.store.facilities import twins
from server.store.facilities.editing import check_block_name
from server.store.facilities.linking import link_survey
from server.store.facilities.records import blocks_of, find_block, get_block, get_facility, index_facility, new_block
from server.store.facilities.standing import block_standings
from server.store.summary import rank_facility
from server.store.surveys import get_survey, head_of
from server.store.tables import Assignment, BlockRecord, Document, FacilityRecord, Regrouping, Survey, User
from survey_forms.i18n import _

# What the facility that stays takes from the other, where it has none of its own.
_INHERITED = ("region", "type", "level", "beds", "latitude", "longitude", "site", "note")


def merge_facilities(session: Session, kept_id: str, other_id: str, by: User | None) -> None:
    """Blocks of one name become one block, and their surveys its visits."""
    kept, other = get_facility(session, kept_id), get_facility(session, other_id)
    if kept is other:
        raise WrongState(_("These are one facility already."))
    with _recorded(session, "facilities_merged", kept, other, other.name, by) as before:
        inherited = [name for name in _INHERITED if getattr(kept, name) in (None, "")]
        before["inherited"] = {name: getattr(other, name) for name in inherited}
        kept.sqlmodel_update(before["inherited"] | {"registered": kept.registered or other.registered})
        blocks = blocks_of(session, other.id)
        namesakes = [(block, find_block(session, kept.id, block.name)) for block in blocks if not block.merged_into]
        for block, namesake in namesakes:
            if namesake:
                _merge_block(session, namesake, block)
        _move(session, other.id, kept.id, {block.id for block in blocks} | {""})
        other.merged_into = kept.id


def split_facility(session: Session, facility_id: str, block_ids: Collection[str], by: User | None) -> FacilityRecord:
    """These blocks become a facility of their own, named as their latest survey names it."""
    source = get_facility(session, facility_id)
    standings = block_standings(session, source.id)
    moving = [block for block in standings if block.id in block_ids]
    if not 0 < len(moving) < len(standings):
        raise Invalid(_("Choose some of the blocks to move, but not all."))
    new = FacilityRecord(id=str(uuid4()), name=source.name, locality=source.locality, registered=source.registered)
    for visit in [visit for block in moving for visit in block.visits][:1]:
        new.name, new.code, new.locality = visit.facility_name, visit.facility_code, visit.locality
    index_facility(new)
    session.add(new)
    with _recorded(session, "facility_split", source, new, "; ".join(block.name for block in moving), by):
        ids = {block.id for block in moving}
        _move(
            session,
            source.id,
            new.id,
            ids | {each.id for each in blocks_of(session, source.id) if each.merged_into in ids},
        )
        twins.keep_apart(session, source.id, new.id)
    return new


def merge_blocks(session: Session, facility_id: str, kept_id: str, other_id: str, by: User | None) -> None:
    facility = get_facility(session, facility_id)
    kept, other = (get_block(session, facility, name) for name in (kept_id, other_id))
    if kept is other:
        raise Invalid(_("Choose two different blocks."))
    with _recorded(session, "blocks_merged", facility, facility, f"{other.name} → {kept.name}", by):
        _merge_block(session, kept, other)


def split_block(session: Session, survey_id: str, name: str, by: User | None) -> None:
    """For two buildings that were given one name: this visit becomes a block of its own."""
    check_block_name(name)
    survey = get_survey(session, survey_id)
    facility = get_facility(session, survey.facility_id)
    if find_block(session, facility.id, name):
        raise WrongState(_("This facility already has a block of that name."))
    with _recorded(session, "block_split", facility, facility, name.strip(), by):
        block = new_block(session, facility.id, name)
        block.listed, survey.block_id = True, block.id


def regroupings_of(session: Session, *facility_ids: str) -> Sequence[Regrouping]:
    """The latest first."""
    involved = col(Regrouping.facility_id).in_(facility_ids) | col(Regrouping.other_id).in_(facility_ids)
    return session.exec(select(Regrouping).where(involved).order_by(col(Regrouping.id).desc())).all()


def can_undo(session: Session, act: Regrouping) -> bool:
    """Only the latest that still stands at either facility."""
    standing = (each for each in regroupings_of(session, act.facility_id, act.other_id) if not each.undone)
    return not act.undone and next(standing).id == act.id


def undo(session: Session, regrouping_id: int, by: User | None) -> FacilityRecord:
    """A survey that has arrived or been renamed since goes where its own names lead."""
    act = session.get(Regrouping, regrouping_id) if 0 < regrouping_id < 2**63 else None
    if act is None:
        raise NotFound(_("There is no such merge or split."))
    if not can_undo(session, act):
        raise WrongState(_("It was undone already, or a later merge or split must be undone first."))
    before, act.undone = act.before, True
    first, second = (session.get_one(FacilityRecord, name) for name in (act.facility_id, act.other_id))
    first.registered = before["registered"] or (first.registered and not second.registered)
    for name, value in before.get("inherited", {}).items():
        if getattr(first, name) == value:
            setattr(first, name, "" if isinstance(value, str) else None)
    second.merged_into = first.id if act.action == "facility_split" else None

    for block in [*blocks_of(session, first.id), *blocks_of(session, second.id)]:
        if block.id in before["blocks"]:
            block.facility_id, block.merged_into, block.listed = before["blocks"][block.id]
        elif act.action == "facility_split":
            block.facility_id = first.id
        elif act.action == "block_split" and block.name == act.subject:
            block.listed = False
    _restore_assignments(session, act)
    surveys = _surveys(session, first.id, second.id)
    for survey in surveys:
        links = before["surveys"].get(survey.id)
        if links and links[2:] == [survey.facility_claim, survey.block_claim]:
            survey.facility_id, survey.block_id = links[:2]
        else:
            survey.facility_id = survey.block_id = survey.facility_claim = survey.block_claim = ""
    changed = {first.id, second.id}
    for survey in surveys:
        changed |= link_survey(session, survey, head_of(session, survey).document)
    _refresh(session, changed)
    audit.record(session, "regrouping_undone", by, facility=first.name, subject=act.subject)
    return first


def _restore_assignments(session: Session, act: Regrouping) -> None:
    """Each goes back with its block, and one that the merge made redundant returns."""
    ids = {act.facility_id, act.other_id}
    present = {each.id: each.model_dump() for name in ids for each in assignments_at(session, name)}
    session.exec(delete(Assignment).where(col(Assignment.facility_id).in_(ids)))
    old = [Assignment.model_validate(each).model_dump() for each in act.before["assignments"]]
    rows = []
    for was in old:
        now = present.pop(was["id"], None)
        if now or was["id"] in act.before["dropped"]:
            rows.append((now or was) | {name: was[name] for name in ("facility_id", "block_id", "block", "block_key")})
    for added in present.values():
        block = session.get(BlockRecord, added["block_id"])
        rows.append(added | {"facility_id": block.facility_id if block else act.facility_id})
    for row in {(row["facility_id"], row["block_key"]): row for row in reversed(rows)}.values():
        session.add(Assignment(**row | {"id": row["id"] if session.get(Assignment, row["id"]) is None else None}))
        session.flush()


@contextmanager
def _recorded(
    session: Session, action: str, first: FacilityRecord, second: FacilityRecord, subject: str, by: User | None
) -> Iterator[Document]:
    ids = {first.id, second.id}
    before: Document = {
        "registered": first.registered,
        "blocks": {
            block.id: [block.facility_id, block.merged_into, block.listed]
            for name in ids
            for block in blocks_of(session, name)
        },
        "surveys": {
            each.id: [each.facility_id, each.block_id, each.facility_claim, each.block_claim]
            for each in _surveys(session, *ids)
        },
        "assignments": [each.model_dump(mode="json") for name in ids for each in assignments_at(session, name)],
    }
    first.provisional = second.provisional = False
    yield before
    left = {each.id for name in ids for each in assignments_at(session, name)}
    before["dropped"] = [each["id"] for each in before["assignments"] if each["id"] not in left]
    _refresh(session, ids)
    author = by.username if by else ""
    session.add(
        Regrouping(action=action, facility_id=first.id, other_id=second.id, subject=subject, by=author, before=before)
    )
    audit.record(session, action, by, facility=first.name, subject=subject)


def _refresh(session: Session, facility_ids: set[str]) -> None:
    for facility_id in facility_ids:
        if record := session.get(FacilityRecord, facility_id):
            update_assignments(session, record)
            rank_facility(session, facility_id)


def _surveys(session: Session, *facility_ids: str) -> Sequence[Survey]:
    linked = select(Survey).where(col(Survey.facility_id).in_(facility_ids))
    return session.exec(linked.order_by(col(Survey.created_at))).all()


def _merge_block(session: Session, kept: BlockRecord, other: BlockRecord) -> None:
    # Listed, so that a surveyor who renames their survey does not rename the block with it.
    kept.listed = True
    for block in blocks_of(session, other.facility_id):
        if other.id in (block.id, block.merged_into):
            block.merged_into = kept.id
    for survey in _surveys(session, other.facility_id):
        if survey.block_id == other.id:
            survey.facility_id, survey.block_id = kept.facility_id, kept.id
    for assignment in assignments_at(session, other.facility_id):
        if assignment.block_id == other.id:
            _reassign(session, assignment, kept.facility_id, kept)


def _move(session: Session, source_id: str, target_id: str, block_ids: set[str]) -> None:
    """Among the ids, "" stands for the assignment of the whole facility."""
    for block in blocks_of(session, source_id):
        if block.id in block_ids:
            block.facility_id = target_id
    for survey in _surveys(session, source_id):
        if survey.block_id in block_ids:
            survey.facility_id = target_id
    for assignment in assignments_at(session, source_id):
        if assignment.block_id in block_ids:
            _reassign(session, assignment, target_id, session.get(BlockRecord, assignment.block_id))


def _reassign(session: Session, assignment: Assignment, facility_id: str, block: BlockRecord | None) -> None:
    """Of two assignments for one place, one that is waiting on a tablet stays."""
    block_key = block.name_key if block else ""
    rival = next((each for each in assignments_at(session, facility_id) if each.block_key == block_key), None)
    if rival:
        dropped = assignment if rival.user_id and not rival.surveyed_at else rival
        session.delete(dropped)
        session.flush()
        if dropped is assignment:
            return
    assignment.facility_id, assignment.block_key = facility_id, block_key
    assignment.block_id, assignment.block = (block.id, block.name) if block else ("", "")
