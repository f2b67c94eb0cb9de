"""The one way in which a survey's content changes: a new revision, merged with the head if need be.

Every revision is kept as it was sent and folded into the head, so any of them can be the base of a later merge.
"""

import json
import re
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from uuid import uuid4

from sqlmodel import Session

from server.store import access, audit, summary, urgency
from server.store.assessing import Assessed, assess_ahead, assess_head, note_conflicts
from server.store.assignments import note_surveyed
from server.store.conflicts import close_conflicts, keep_clashes, keep_conflicts
from server.store.database import Store
from server.store.errors import Forbidden, Invalid, NotFound, StoreError, TooLarge, WrongState
from server.store.facilities.linking import link_survey
from server.store.forms import note_forms
from server.store.surveys import find_revision, get_revision, get_survey, head_of
from server.store.tables import Conflict, Revision, Survey, User, now
from survey_forms.checks.drafts import shape_problems
from survey_forms.checks.validation import errors
from survey_forms.domain.damage import is_urgent
from survey_forms.engine.merging import choices_for, choose, merge, same
from survey_forms.i18n import _
from survey_forms.limits import MAX_SURVEY_BYTES
from survey_forms.types.survey import SurveyDocument
from survey_forms.types.sync import ConflictView
from survey_forms.versions import in_its_format

ID_PATTERN = re.compile(r"[A-Za-z0-9_-]{1,64}")
MAX_PROBLEMS = 200


@dataclass(frozen=True)
class Incoming:
    id: str
    parent: str | None
    status: str
    survey: SurveyDocument
    resolves: Sequence[str] = ()
    # Conflicts that arose on a tablet, between two of its tabs or with a rescue file.
    clashes: Sequence[ConflictView] = ()
    # Set by prepare().
    is_checked: bool = False
    assessed: Assessed | None = None


def prepare(store: Store, survey_id: str, incoming: Incoming) -> Incoming:
    """Check and assess it before its transaction, for which every other tablet waits."""
    try:
        check_incoming(survey_id, incoming)
    except StoreError:
        # receive() refuses it, unless it has a reason that comes first.
        return incoming
    assessed = assess_ahead(store, in_its_format(incoming.survey)) if incoming.status == "submitted" else None
    return replace(incoming, is_checked=True, assessed=assessed)


def receive(
    session: Session,
    survey_id: str,
    incoming: Incoming,
    by: User | None,
    kind: str = "sent",
    owner: User | None = None,
    author: User | None = None,
) -> bool:
    """Store a revision and bring the head up to date. False if it was on record already.

    Only `by` is authorised. The `author` gets the credit, and a new survey, unless it has another `owner`.
    """
    author = author or by
    survey = session.get(Survey, survey_id)
    if survey and kind == "sent" and not access.may_reach(session, survey_id, by):
        raise Forbidden(_("This survey belongs to another surveyor. Ask a supervisor to give it to you."))
    known = find_revision(session, survey_id, incoming.id) if survey else None
    if known:
        _check_replay(known, incoming)
        return False
    if not incoming.is_checked:
        check_incoming(survey_id, incoming)
    base = find_revision(session, survey_id, incoming.parent) if incoming.parent else None
    if incoming.parent and base is None:
        raise WrongState(_("The server does not have the revision that this one was edited from."), "unknown_parent")

    is_new = survey is None
    holder = (owner or author) if is_new else by
    if survey is None:
        survey = Survey(id=survey_id, owner_id=holder.id if holder else None)
        session.add(survey)
        session.flush()
    if holder and (is_new or kind == "sent"):
        access.admit(session, survey_id, holder.id)
    revision = Revision(
        survey_id=survey_id,
        id=incoming.id,
        parent_id=incoming.parent,
        kind=kind,
        status=incoming.status,
        author_id=author.id if author else None,
        # A tablet that has not updated copies keys that it does not know into surveys of format 1.
        document=in_its_format(incoming.survey),
    )
    session.add(revision)
    session.flush()
    access.link_photos(session, survey_id, revision.document, None if kind == "import" else by)
    note_forms(session, revision.document)
    access.note_work(session, base, revision)
    keep_clashes(session, revision, incoming.clashes)
    close_conflicts(session, revision, incoming.resolves)
    if is_new:
        _move_head(session, survey, revision, revision.status, by, incoming.assessed)
    else:
        _fold_in(session, survey, base, revision, by, incoming.assessed)
    if incoming.clashes or not is_new:
        note_conflicts(session, survey)
    access.announce(session, survey_id)
    return True


def revise(
    session: Session,
    survey_id: str,
    parent_id: str,
    document: SurveyDocument,
    by: User | None,
    resolves: Sequence[str] = (),
) -> Revision:
    """A supervisor's edit of the revision that they were reading. Returns the head."""
    parent = get_revision(session, survey_id, parent_id)
    if resolves or not same(parent.document, document):
        # A conflict must always be open to settling, even where the choice leaves a draft.
        status = "draft" if resolves and errors(document) else parent.status
        incoming = Incoming(str(uuid4()), parent_id, status, document, resolves)
        receive(session, survey_id, incoming, by, "correction")
        audit.record(session, "corrected", by, survey_id, revision=incoming.id)
    return head_of(session, get_survey(session, survey_id))


def settle(session: Session, survey_id: str, conflict_id: str, index: int, by: User | None) -> Revision:
    conflict = session.get(Conflict, (survey_id, conflict_id))
    if conflict is None or index not in range(choices_for({"address": conflict.address, "values": conflict.values})):
        raise NotFound(_("There is no such conflict."))
    if conflict.resolved_in:
        raise WrongState(_("Somebody has settled this conflict already."), "already_settled")
    head = head_of(session, get_survey(session, survey_id))
    document = deepcopy(head.document)
    choose(document, {"address": conflict.address, "values": deepcopy(conflict.values)}, index)
    return revise(session, survey_id, head.id, document, by, [conflict_id])


def _check_replay(known: Revision, incoming: Incoming) -> None:
    # The parent is not compared: after a restore a tablet offers the same revision from another ancestor.
    # Nor is the status of a revision that the server made, which a tablet knows only by the survey's state.
    same_status = known.status == incoming.status or known.kind in ("merge", "correction", "typed")
    if not (same_status and same(in_its_format(known.document), in_its_format(incoming.survey))):
        raise WrongState(_("That revision is already on record with other content."), "revision_mismatch")


def check_incoming(survey_id: str, incoming: Incoming) -> None:
    if not ID_PATTERN.fullmatch(incoming.id) or incoming.status not in ("draft", "submitted"):
        raise Invalid(_("A revision needs a short id, and the status draft or submitted."))
    document = incoming.survey
    if len(json.dumps(document, ensure_ascii=False, separators=(",", ":")).encode()) > MAX_SURVEY_BYTES:
        raise survey_too_large()
    problems = errors(document) if incoming.status == "submitted" else shape_problems(document)
    if not problems and document["id"] != survey_id:
        message = _("The survey's id is not the one it was sent under.")
        problems = [{"path": "id", "address": ["id"], "code": "bad_id", "message": message, "severity": "error"}]
    if problems:
        raise Invalid(_("The survey has problems, and was not stored."), problems=problems[:MAX_PROBLEMS])


def survey_too_large() -> TooLarge:
    return TooLarge(_("A survey may take at most {limit} MB.", limit=MAX_SURVEY_BYTES // 1_000_000))


def _fold_in(
    session: Session, survey: Survey, base: Revision | None, revision: Revision, by: User | None, ahead: Assessed | None
) -> None:
    head = head_of(session, survey)
    follows_head = base is not None and base.id == head.id
    if follows_head:
        document, status, conflicting = revision.document, revision.status, False
    else:
        document, found = merge(base.document if base else None, head.document, revision.document)
        status = _merged_status(base, head, revision, document)
        conflicting = keep_conflicts(session, found, head, revision)
    unchanged = same(document, head.document)
    submits = revision.status == "submitted" and revision.kind != "correction"

    if unchanged and not conflicting:
        # Tablets offer everything again after a restore. That must not undo an approval, a return or a submission.
        resubmits = submits and (survey.status == "draft" or (survey.status == "returned" and follows_head))
        if not (resubmits or (follows_head and status == survey.status)):
            return
    corrected = revision.kind in ("correction", "typed")
    if conflicting and is_urgent(revision.document) and not survey.urgent:
        # The damage may be the value that the conflict leaves out of the head.
        survey.urgent, survey.urgent_since, survey.urgent_cleared = True, now(), False
    if not follows_head:
        revision = Revision(
            survey_id=survey.id,
            id=str(uuid4()),
            parent_id=revision.id,
            merged_with=head.id,
            kind="merge",
            status=status,
            author_id=revision.author_id,
            document=document,
        )
        session.add(revision)
        session.flush()
    state = "returned" if survey.status == "returned" and not submits else status
    _move_head(session, survey, revision, state, by, ahead, unchanged, corrected)


def _merged_status(base: Revision | None, head: Revision, revision: Revision, merged: SurveyDocument) -> str:
    """The status is merged three ways too: a draft whose author never saw the submission does not withdraw it."""
    if revision.kind == "correction":
        status = head.status
    elif revision.status == "submitted":
        status = "submitted"
    else:
        status = "draft" if base and base.status == "submitted" and not same(merged, head.document) else head.status
    return "draft" if status == "submitted" and errors(merged) else status


def _move_head(
    session: Session,
    survey: Survey,
    head: Revision,
    state: str,
    by: User | None,
    ahead: Assessed | None,
    unchanged: bool = False,
    corrected: bool = False,
) -> None:
    if survey.status == "approved":
        audit.record(session, "reopened", by, survey.id)
    if survey.archived and head.kind != "correction" and not unchanged:
        # New field work must not arrive unseen.
        survey.archived = False
        audit.record(session, "unarchived", by, survey.id)
    showed_damage = survey.urgent and not survey.urgent_held
    head.was_head = True
    survey.head_id, survey.status, survey.updated_at = head.id, state, now()
    survey.approved_as_safe = False
    summary.copy_head(survey, head.document)
    assess_head(session, survey, head, unchanged, ahead=ahead)
    if head.status == "submitted" and survey.first_submitted_at is None:
        survey.first_submitted_at = now()
    if not (unchanged or corrected):
        survey.urgent_cleared = False
    for facility_id in link_survey(session, survey, head.document):
        summary.rank_facility(session, facility_id)
    if corrected and showed_damage and survey.urgent_held:
        urgency.clear(session, survey, by, revision=head.id)
    if state == "submitted":
        note_surveyed(session, survey)
