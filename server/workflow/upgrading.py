"""Opening a data folder. A migration, or new methods, derive every cache again in the same transaction."""

import logging
import zlib
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import cast

from sqlmodel import Session, col, delete, func, select, update

from server.methods import METHOD_VERSION
from server.methods.outcome import with_outcome
from server.progress import Progress, counted, unwatched
from server.store import audit
from server.store.actors import Actor
from server.store.database import Store
from server.store.facilities.assignments import find_assignment
from server.store.facilities.keys import index_again
from server.store.facilities.matching import Matcher
from server.store.facilities.records import Facility, new_block
from server.store.installation import get_installation
from server.store.revision_storage import summarise
from server.store.surveys import block_surveys, get_survey, head_of
from server.store.tables import Assignment, Decision, FacilityRecord, Result, Revision, Survey, UpgradeChange
from server.store.text import fold
from server.workflow.caches import block_of, refresh
from server.workflow.facilities.editing import registered_record
from server.workflow.facilities.linking import copy_head, link_survey
from server.workflow.photos import show_photos
from server.workflow.results import for_the_lists, stored_reasons, would_still_pass
from survey_forms.types.survey import SurveyDocument

# Raise the number whenever a change could alter a cached column.
CACHES_VERSION = f"6/{METHOD_VERSION}"
_AT_A_TIME = 200
# What reading a damaged row raises. It must not lock everybody out: `grieta check` names it.
_DAMAGE = (ValueError, KeyError, TypeError, zlib.error)

log = logging.getLogger(__name__)


def open_folder(folder: Path, progress: Progress = unwatched) -> Store:
    """Creates or upgrades it. `progress` is called only during an upgrade."""
    return Store(folder, CACHES_VERSION, partial(_rebuild_caches, progress=progress), progress)


def upgrade_changes(session: Session, offset: int, limit: int) -> Sequence[tuple[UpgradeChange, Survey]]:
    """The most pressing first."""
    order = (col(Survey.severity), col(Survey.facility_name), col(Survey.block_id), col(Survey.id))
    return session.exec(select(UpgradeChange, Survey).join(Survey).order_by(*order).offset(offset).limit(limit)).all()


def count_upgrade_changes(session: Session) -> int:
    return session.exec(select(func.count()).select_from(UpgradeChange)).one()


def dismiss_upgrade_changes(session: Session, by: Actor) -> None:
    if count := session.exec(delete(UpgradeChange)).rowcount:
        audit.record(session, "upgrade_seen", by, surveys=count)


def infer_replacements(session: Session, approvals: Iterable[Decision], is_off_list: Callable[[Survey], bool]) -> None:
    """Older approvals do not say what they replace: it is the visits that had arrived, unless still urgent."""
    for approval in approvals:
        survey = get_survey(session, approval.survey_id)
        histories = block_of(session, survey).histories
        approval.replaces = {
            visit.id: histories[visit.id].facts.revisions[-1].id
            for visit in block_surveys(session, survey)
            if visit.id != survey.id and visit.created_at <= approval.created_at
            if not histories[visit.id].urgent or is_off_list(visit)
        }


def _rebuild_caches(session: Session, progress: Progress) -> None:
    installation = get_installation(session)
    if installation.caches_version == CACHES_VERSION:
        return
    index_again(session)
    _link_assignments(session)
    unlinked = set(session.exec(select(Survey.id).where(Survey.facility_id == "")))
    shown = select(Survey.id, Survey.status, Survey.block_outcome).order_by(col(Survey.created_at))
    before = {name: (status, outcome) for name, status, outcome in session.exec(shown)}
    total = 2 * len(before)
    for survey_id in counted(before, lambda done, _total: progress(done, total) if total else None):
        _summarise_survey(session, get_survey(session, survey_id))
    for approval in session.exec(select(Decision).where(Decision.decision == "approved")).all():
        if approval.survey_id in unlinked:
            arrived = get_survey(session, approval.survey_id).created_at
            infer_replacements(session, [approval], partial(_arrived_by, arrived))

    facility_ids = session.exec(select(FacilityRecord.id)).all()
    for first in range(0, len(facility_ids), _AT_A_TIME):
        refresh(session, facility_ids[first : first + _AT_A_TIME], None)
        if total:
            progress(len(before) + len(before) * min(first + _AT_A_TIME, len(facility_ids)) // len(facility_ids), total)

    for survey in session.exec(select(Survey).where(~col(Survey.archived))).all():
        status, outcome = before[survey.id]
        # The first release had no outcomes to compare with.
        differs = survey.urgent_held if survey.id in unlinked else outcome != survey.block_outcome
        if (status != survey.status or (differs and not survey.superseded)) and not session.get(
            UpgradeChange, survey.id
        ):
            session.add(UpgradeChange(survey_id=survey.id, status=status, block_outcome=outcome))
    installation.caches_version = CACHES_VERSION


def _arrived_by(moment: datetime, visit: Survey) -> bool:
    return visit.created_at <= moment


def _summarise_survey(session: Session, survey: Survey) -> None:
    head: SurveyDocument | None = None
    unread = select(Revision.number, Revision.id).where(Revision.survey_id == survey.id, Revision.content == "")
    for number, name in session.exec(unread).all():
        try:
            revision = session.get_one(Revision, number)
            summarise(revision, revision.document)
            head = revision.document if name == survey.head_id else head
        except _DAMAGE:
            log.exception("Could not read revision %s of survey %s", name, survey.id)
            session.exec(update(Revision).where(col(Revision.number) == number).values(content=name))
    if head is None and "site_claim" not in survey.entered:
        with suppress(*_DAMAGE):
            head = head_of(session, survey).document
    if head:
        copy_head(survey, head)
        show_photos(session, survey.id, head)
    if not survey.facility_id:
        names = {name: survey.entered[name] for name in ("name", "code", "locality")}
        link_survey(
            session, survey, head or cast(SurveyDocument, {"facility": names, "block": survey.entered["block"]})
        )
    for result_id in session.exec(select(Result.id).join(Revision).where(Revision.survey_id == survey.id)).all():
        try:
            _summarise_result(session, session.get_one(Result, result_id))
        except _DAMAGE:
            log.exception("Could not read result %s of survey %s", result_id, survey.id)


def _summarise_result(session: Session, result: Result) -> None:
    if "outcome" not in result.document:
        # From before there were outcomes. It follows from the indices that the result has, and none of those changes.
        result.document = with_outcome(session.get_one(Revision, result.revision_number).document, result.document)
        result.outcome = result.document["outcome"]["code"]
    result.reasons = stored_reasons(result.document)
    result.sqlmodel_update(for_the_lists(result.document))
    is_old_pass = result.reasons == [] and result.method_version != METHOD_VERSION
    result.pass_withdrawn = is_old_pass and not would_still_pass(
        session.get_one(Revision, result.revision_number), result
    )


def _link_assignments(session: Session) -> None:
    """Those from before facilities were records."""
    unlinked = select(Assignment).where(col(Assignment.facility_id).not_in(select(FacilityRecord.id)))
    for each in session.exec(unlinked.order_by(col(Assignment.id))).all():
        names = (each.facility_name, each.facility_code, each.locality, each.block)
        row = Facility(*names, each.latitude, each.longitude, each.site, "" if each.block else each.note)
        record = registered_record(session, row, Matcher.for_one(session, row).exactly(row))
        if find_assignment(session, record.id, fold(each.block)):
            # Two rows that only zeros before the code told apart.
            record = registered_record(session, Facility(*names), None)
        block = new_block(session, record.id, each.block) if fold(each.block) else None
        if block:
            block.listed = True
        each.facility_id, each.block_id, each.block_key = record.id, block.id if block else "", fold(each.block)
