"""The one undo, of merges, splits, registers, tables and removals. It never removes or reverts work done since.

Run in a transaction that is then rolled back, it says what it would change.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from uuid import uuid4

from sqlalchemy.orm import defer
from sqlmodel import Session, col, delete, select

from server.store import audit
from server.store.actors import Actor
from server.store.errors import NotFound, WrongState
from server.store.facilities.assignments import assignments_at
from server.store.facilities.records import index_facility
from server.store.installation import get_installation
from server.store.surveys import decisions_of, get_revision, get_survey, head_of
from server.store.tables import Act, Assignment, BlockRecord, Document, FacilityRecord, FacilityValue, Survey
from server.workflow.caches import refresh
from server.workflow.decisions import set_archived
from server.workflow.facilities.regrouping import follow_merges, relink_later_surveys
from server.workflow.journal import Rows, digest_of, rows_of
from server.workflow.revisions import Incoming, receive, revise
from survey_forms.checks.validation import errors
from survey_forms.editing.combining import merge_surveys
from survey_forms.i18n import _


@dataclass
class Undone:
    """`counts` are by kind: "unlisted", "listed", "values", "assignments", "reverted" and "archived"."""

    act: Act
    counts: Counter[str] = field(default_factory=Counter)
    # Those that somebody has worked on since.
    facilities_kept: dict[str, FacilityRecord] = field(default_factory=dict)
    surveys_kept: list[Survey] = field(default_factory=list)


def get_act(session: Session, act_id: int) -> Act:
    act = session.get(Act, act_id) if 0 < act_id < 2**63 else None
    if act is None:
        raise NotFound(_("There is no such change."))
    return act


def regroupings_of(session: Session, *facility_ids: str | None) -> Sequence[Act]:
    """The merges and splits, the latest first."""
    involved = col(Act.facility_id).in_(facility_ids) | col(Act.other_id).in_(facility_ids)
    return session.exec(select(Act).where(involved).order_by(col(Act.id).desc())).all()


def latest_imports(session: Session, most: int) -> Sequence[Act]:
    """And removals from the list."""
    latest = select(Act).options(defer(Act.changes)).where(col(Act.facility_id).is_(None))  # type: ignore[arg-type]
    return session.exec(latest.order_by(col(Act.id).desc()).limit(most)).all()


def can_undo(session: Session, act: Act) -> bool:
    """Merges and splits build on each other, so those of one facility are undone from the latest back."""
    related = regroupings_of(session, act.facility_id, act.other_id) if act.facility_id else ()
    return not act.undone and not any(each.id > act.id and not each.undone for each in related)


def facilities_in(session: Session, act: Act) -> set[str]:
    surveys = (get_survey(session, name) for name in act.changes["surveys"])
    return {*act.changes["digests"], *(survey.facility_id for survey in surveys)}


def undo(session: Session, act_id: int, by: Actor) -> Undone:
    act = get_act(session, act_id)
    if not can_undo(session, act):
        raise WrongState(_("It was undone already, or a later merge or split must be undone first."))
    act.undone, undone = True, Undone(act)
    for survey_id, (before, after) in act.changes["surveys"].items():
        _undo_survey(session, get_survey(session, survey_id), before, after, undone, by)
    facility_ids = set(act.changes["digests"])
    _undo_rows(session, facility_ids, undone)
    if act.facility_id:
        follow_merges(session, facility_ids)
        facility_ids |= relink_later_surveys(session, facility_ids, act.sequence)
    refresh(session, facility_ids, by)
    audit.record(session, "regrouping_undone" if act.facility_id else "table_undone", by, subject=act.subject)
    return undone


def _undo_survey(session: Session, survey: Survey, before: str | None, after: str, undone: Undone, by: Actor) -> None:
    """One that the table made is archived, since none is ever erased."""
    reviewed = any(each.sequence > undone.act.sequence and each.result_id for each in decisions_of(session, survey.id))
    if before is None:
        is_untouched = survey.head_id == after and not reviewed
        if is_untouched:
            set_archived(session, survey.id, True, by)
    else:
        earlier, made, head = (
            get_revision(session, survey.id, before),
            get_revision(session, survey.id, after),
            head_of(session, survey),
        )
        merged, conflicts = merge_surveys(made.document, head.document, earlier.document)
        submitted_since = (made.status, head.status) == ("draft", "submitted")
        was_submitted_by_it = (earlier.status, made.status, head.id) == ("draft", "submitted", made.id)
        is_incomplete = survey.result_id and errors(merged) and not was_submitted_by_it
        is_untouched = not (reviewed or submitted_since or conflicts or is_incomplete)
        if is_untouched and was_submitted_by_it:
            receive(session, survey.id, Incoming(str(uuid4()), head.id, "draft", merged), by, "correction")
        elif is_untouched:
            revise(session, survey.id, head.id, merged, by)
    if is_untouched:
        undone.counts["reverted" if before else "archived"] += 1
    else:
        undone.surveys_kept.append(survey)


def _undo_rows(session: Session, facility_ids: Collection[str], undone: Undone) -> None:
    act, present = undone.act, rows_of(session, facility_ids)
    records = {name: session.get_one(FacilityRecord, name) for name in present}
    elsewhere = {key: row for rows in present.values() for key, row in rows.items() if "/" in key}
    # A register's blocks and assignments may have become part of somebody's plan.
    in_use = {name for name, rows in present.items() if act.action == "table_taken" and _worked_on(act, name, rows)}
    for facility_id, key, before, after in act.changes["rows"]:
        kind, _slash, name = key.partition("/")
        record = records.get(facility_id)
        row = elsewhere.get(key) if kind in ("block", "survey") else present[facility_id].get(key)
        if record is None:
            continue
        if kind in ("facility", "cells") and row is not None:
            old = {name: value for name, value in before.items() if row.get(name) == after[name]}
            if facility_id in in_use:
                old.pop("registered", None)
            _put_values(session, record, kind, old, undone)
            is_whole = len(old) == len(before)
        else:
            has_moved = kind == "assignment" and not act.facility_id and not _is_there(present[facility_id], name)
            is_whole = _matches(row, after, kind) and not (has_moved or facility_id in in_use)
            if is_whole:
                _put_row(session, record, kind, name, before, undone)
        if not is_whole:
            undone.facilities_kept[facility_id] = record
    installation, used = get_installation(session), set(session.exec(select(FacilityValue.heading).distinct()))
    installation.register_columns = [heading for heading in installation.register_columns if heading in used]


def _worked_on(act: Act, facility_id: str, rows: Rows) -> bool:
    """An act from before there were digests has none, so any block, assignment or survey may be later work."""
    digest = act.changes["digests"][facility_id]
    return digest_of(rows) != digest if digest else any("/" in key for key in rows)


def _is_there(rows: Rows, block_id: str) -> bool:
    """Whether the facility, or that block of it, has been neither merged nor split off."""
    block = rows.get(f"block/{block_id}" if block_id else "facility")
    return block is not None and not block["merged_into"]


def _matches(row: Document | None, after: Document | None, kind: str) -> bool:
    if row is None or after is None:
        return row is after
    return all(row.get(name) == value for name, value in after.items() if (kind, name) != ("block", "listed"))


def _put_values(session: Session, record: FacilityRecord, kind: str, old: Document, undone: Undone) -> None:
    installation = get_installation(session)
    if kind == "cells":
        for heading, value in old.items():
            session.exec(delete(FacilityValue).filter_by(heading=heading, facility_id=record.id))
            session.add_all([FacilityValue(heading=heading, facility_id=record.id, value=value)] if value else [])
    else:
        record.sqlmodel_update(old)
        index_facility(record)
    if kind == "facility" and "registered" in old and not undone.act.facility_id:
        undone.counts["listed" if record.registered else "unlisted"] += 1
        if not record.registered:
            headings = col(FacilityValue.heading).in_(installation.register_columns)
            session.exec(delete(FacilityValue).where(headings, col(FacilityValue.facility_id) == record.id))
    undone.counts["values"] += len(old.keys() - {"registered", "merged_into"})


def _put_row(
    session: Session, record: FacilityRecord, kind: str, name: str, before: Document | None, undone: Undone
) -> None:
    if kind == "survey":
        session.get_one(Survey, name).sqlmodel_update(before or {})
    elif kind == "block":
        block = session.get_one(BlockRecord, name)
        # A block that a supervisor has confirmed must go on counting as missing.
        is_confirmed = block.listed and name in (record.confirmed_blocks or ())
        block.sqlmodel_update(
            (before or {"listed": False, "entered_use": None, "use_entered_at": None})
            | ({"listed": True} if is_confirmed else {})
        )
    else:
        undone.counts["assignments"] += 1
        assignment = next((each for each in assignments_at(session, record.id) if each.block_id == name), None)
        if before is None:
            session.delete(assignment)
        else:
            # A key of its own for now, since a block that is about to move away may have this one's name.
            assignment = assignment or Assignment(facility_id=record.id, block_id=name, block_key=name)
            session.add(assignment.sqlmodel_update(before))
