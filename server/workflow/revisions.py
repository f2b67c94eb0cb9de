"""The one way in which a survey's content changes: a new revision, merged with the head if need be.

Every revision is kept as it was sent and folded into the head, so any of them can be the base of a later merge.
"""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any
from uuid import uuid4

from sqlmodel import Session

from server.store import audit
from server.store.actors import Actor
from server.store.database import Store
from server.store.errors import Forbidden, Invalid, NotFound, StoreError, TooLarge, WrongState
from server.store.forms import note_forms
from server.store.installation import next_sequence
from server.store.revision_storage import add_revision
from server.store.surveys import (
    announce,
    find_revision,
    get_revision,
    get_survey,
    head_of,
    reviews_of,
    waiting_revisions,
)
from server.store.tables import Conflict, Member, Revision, Survey, User, now
from server.workflow.assessing import assess_head
from server.workflow.caches import refresh
from server.workflow.conflicts import close_conflicts, keep_conflicts, keep_tablet_conflicts
from server.workflow.facilities.linking import copy_head, link_survey
from server.workflow.permissions import access_to
from server.workflow.photos import link_photos, show_photos
from server.workflow.results import Assessed, assess_ahead
from survey_forms.checks.drafts import shape_problems
from survey_forms.checks.validation import errors
from survey_forms.editing import combining
from survey_forms.editing.consequences import with_consequences
from survey_forms.engine.addresses import items_in
from survey_forms.engine.merging import same
from survey_forms.engine.settling import choices_for
from survey_forms.engine.versions import in_its_format
from survey_forms.i18n import _
from survey_forms.limits import MAX_SURVEY_BYTES
from survey_forms.types.survey import SurveyDocument
from survey_forms.types.sync import ConflictView, MergeConflict

ID_PATTERN = re.compile(r"[A-Za-z0-9_-]{1,64}")
MAX_PROBLEMS = 200
# Errors that an earlier version let in. Its exports must still open.
_ONCE_ACCEPTED = ("too_many_corners",)
_SECTIONS = ("facility", "location", "structure", "site", "plan", "condition", "checklist", "notes")


@dataclass(frozen=True)
class Incoming:
    id: str
    parent: str | None
    status: str
    survey: SurveyDocument
    resolves: Sequence[str] = ()
    # Conflicts that arose on a tablet, between two of its tabs or with a rescue file.
    conflicts: Sequence[ConflictView] = ()
    # It was waiting for a supervisor on the server that exported it.
    waiting: bool = False
    # Another server had stored it.
    is_exported: bool = False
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
    by: Actor,
    kind: str = "sent",
    owner: Actor | None = None,
    author: Actor | None = None,
) -> bool:
    """Store a revision and bring the head up to date. False if it was on record already.

    Only `by` is authorised. The `author` gets the credit, and a new survey, unless it has another `owner`.
    """
    survey, author = session.get(Survey, survey_id), author or by
    if survey and not access_to(session, survey_id, by):
        raise Forbidden(_("This survey belongs to another surveyor. Ask a supervisor to give it to you."))
    known = find_revision(session, survey_id, incoming.id) if survey else None
    if known:
        _check_replay(known, incoming)
        return False
    base = find_revision(session, survey_id, incoming.parent) if incoming.parent else None
    if not incoming.is_checked:
        # A tablet merges too: it moves its unsent edits on to a newer head.
        merged = kind == "import" or (kind == "sent" and bool(incoming.parent)) or is_past_a_limit(base)
        check_incoming(survey_id, incoming, merged)
    if incoming.parent and base is None:
        raise WrongState(_("The server does not have the revision that this one was edited from."), "unknown_parent")

    if survey is None:
        survey = Survey(id=survey_id, owner_id=(owner or author).id)
        session.add(survey)
        session.flush()
        join(session, survey_id, survey.owner_id)
    if kind == "sent" and not owner:
        join(session, survey_id, by.id)
    # A tablet that has not updated copies keys that it does not know into surveys of format 1.
    document = in_its_format(incoming.survey)
    revision = Revision(
        survey_id=survey_id,
        id=incoming.id,
        parent_id=incoming.parent,
        kind=kind,
        status=incoming.status,
        author_id=author.id,
    )
    add_revision(session, revision, document)
    link_photos(session, survey_id, document, None if kind == "import" else by)
    note_forms(session, document)
    _note_work(session, base, revision)

    changed = {survey.facility_id}
    if incoming.waiting or "removed" in (access_to(session, survey_id, each) for each in (by, author)):
        # What a tablet merely offers again, as after a restore, is nothing to decide on.
        revision.waiting = bool(not base or base.waiting or base.content != revision.content or incoming.conflicts)
        revision.waiting_conflicts = list(incoming.conflicts) or None
    else:
        keep_tablet_conflicts(session, revision, incoming.conflicts)
        settled_twice = close_conflicts(session, revision, incoming.resolves)
        if survey.head_id:
            _fold_in(session, survey, revision, incoming.assessed, settled_twice)
        else:
            _move_head(session, survey, revision, False, incoming.assessed)
    refresh(session, changed | {survey.facility_id}, by)
    announce(session, survey_id)
    return True


def join(session: Session, survey_id: str, user_id: int | None) -> None:
    """Put an account on the team, unless it is or has been on it. The caller announces the survey."""
    if user_id and session.get(Member, (survey_id, user_id)) is None:
        session.add(Member(survey_id=survey_id, user_id=user_id, since=next_sequence(session)))


def waiting_work(session: Session, survey_id: str, author_id: int) -> list[tuple[Revision | None, Revision]]:
    """The end of each line of work that a removed member has handed in, with the revision that it began from."""
    waiting = [each for each in waiting_revisions(session, survey_id) if each.author_id == author_id]
    parents = {each.parent_id for each in waiting}
    return [(_merge_base(session, each), each) for each in waiting if each.id not in parents]


def decide_on_waiting(session: Session, survey_id: str, revision_id: str, accept: bool, by: Actor) -> None:
    """On all of its author's work up to that revision, which must be their latest. Declined work stays on record."""
    survey, last = get_survey(session, survey_id), get_revision(session, survey_id, revision_id)
    theirs = [each for each in waiting_revisions(session, survey_id) if each.author_id == last.author_id]
    if last not in theirs[-1:]:
        raise WrongState(_("The survey changed while you were reading it. Look at it again first."), "head_moved")
    for _base, revision in waiting_work(session, survey_id, last.author_id or 0) if accept else ():
        before = survey.facility_id
        _fold_in(session, survey, revision, None)
        refresh(session, {before, survey.facility_id}, by)
    for revision in theirs:
        keep_tablet_conflicts(session, revision, (revision.waiting_conflicts or []) if accept else [])
        revision.waiting = False
    author = session.get(User, last.author_id)
    audit.record(
        session, "work_accepted" if accept else "work_declined", by, survey_id, account=author and author.username
    )
    refresh(session, [survey.facility_id], by)
    announce(session, survey_id)


def status_of(survey: Survey, revision: Revision) -> str:
    """A draft that is the approved content again counts as submitted."""
    return "submitted" if revision.id == survey.head_id and survey.result_id else revision.status


def correct(session: Session, survey_id: str, parent_id: str, edited: SurveyDocument, by: Actor) -> Revision:
    """A supervisor's edit of the revision that they were reading, with what follows from it. Returns the head."""
    parent = get_revision(session, survey_id, parent_id)
    return revise(session, survey_id, parent_id, with_consequences(parent.document, edited), by)


def revise(
    session: Session,
    survey_id: str,
    parent_id: str,
    document: SurveyDocument,
    by: Actor,
    resolves: Sequence[str] = (),
    conflicts: Sequence[ConflictView] = (),
) -> Revision:
    parent = get_revision(session, survey_id, parent_id)
    if resolves or not same(parent.document, document):
        # A conflict must always be open to settling, even where the choice leaves a draft.
        status = "draft" if resolves and errors(document) else status_of(get_survey(session, survey_id), parent)
        incoming = Incoming(str(uuid4()), parent_id, status, document, resolves, conflicts)
        receive(session, survey_id, incoming, by, "correction")
        audit.record(session, "corrected", by, survey_id, revision=incoming.id)
    return head_of(session, get_survey(session, survey_id))


def settle(session: Session, survey_id: str, conflict_id: str, index: int, by: Actor) -> Revision:
    conflict = session.get(Conflict, (survey_id, conflict_id))
    if conflict is None or index not in range(choices_for({"address": conflict.address, "values": conflict.values})):
        raise NotFound(_("There is no such conflict."))
    if conflict.resolved_in:
        raise WrongState(_("Somebody has settled this conflict already."), "already_settled")
    head = head_of(session, get_survey(session, survey_id))
    document, found = combining.settle(head.document, {"address": conflict.address, "values": conflict.values}, index)
    further: list[ConflictView] = [
        {"id": str(uuid4()), "address": each["address"], "values": each["values"], "sides": conflict.sides}
        for each in found
    ]
    return revise(session, survey_id, head.id, document, by, [conflict_id], further)


def _check_replay(known: Revision, incoming: Incoming) -> None:
    # The parent is not compared: after a restore a tablet offers the same revision from another ancestor.
    # Nor is the status of a revision that the server made, which a tablet knows only by the survey's state.
    same_status = known.status == incoming.status or known.kind in ("merge", "correction", "typed")
    if not (same_status and same(in_its_format(known.document), in_its_format(incoming.survey))):
        raise WrongState(_("That revision is already on record with other content."), "revision_mismatch")


def check_incoming(survey_id: str, incoming: Incoming, merged: bool = False) -> None:
    if not ID_PATTERN.fullmatch(incoming.id) or incoming.status not in ("draft", "submitted"):
        raise Invalid(_("A revision needs a short id, and the status draft or submitted."))
    document = incoming.survey
    if is_too_large(document):
        raise survey_too_large()
    problems = errors(document, merged) if incoming.status == "submitted" else shape_problems(document, merged)
    if incoming.is_exported:
        problems = [problem for problem in problems if problem["code"] not in _ONCE_ACCEPTED]
    if not problems and document["id"] != survey_id:
        message = _("The survey's id is not the one it was sent under.")
        problems = [{"path": "id", "address": ["id"], "code": "bad_id", "message": message, "severity": "error"}]
    if problems:
        raise Invalid(_("The survey has problems, and was not stored."), problems=problems[:MAX_PROBLEMS])


def is_past_a_limit(revision: Revision | None) -> bool:
    """As a merge can leave it. It must stay open to correction."""
    return revision is not None and bool(shape_problems(revision.document))


def is_too_large(document: SurveyDocument) -> bool:
    return len(json.dumps(document, ensure_ascii=False, separators=(",", ":")).encode()) > MAX_SURVEY_BYTES


def survey_too_large() -> TooLarge:
    return TooLarge(_("A survey may take at most {limit} MB.", limit=MAX_SURVEY_BYTES // 1_000_000))


def _merge_base(session: Session, revision: Revision) -> Revision | None:
    """Its parent, unless that never reached the head because it is waiting."""
    base = find_revision(session, revision.survey_id, revision.parent_id) if revision.parent_id else None
    while base and base.waiting:
        base = find_revision(session, base.survey_id, base.parent_id) if base.parent_id else None
    return base


def _fold_in(
    session: Session,
    survey: Survey,
    revision: Revision,
    ahead: Assessed | None,
    settled_twice: Sequence[MergeConflict] = (),
) -> None:
    head, base = head_of(session, survey), _merge_base(session, revision)
    follows_head = revision.parent_id == head.id and not (revision.waiting or settled_twice)
    if follows_head:
        document, status, conflicting = revision.document, revision.status, False
    else:
        document, found = combining.merge_surveys(
            base.document if base else None, head.document, revision.document, settled_twice
        )
        status = _merged_status(session, survey, base, revision, document)
        conflicting = keep_conflicts(session, found, head, revision)

    unchanged = same(document, head.document)
    if unchanged and not conflicting:
        # Tablets offer everything again after a restore. That must not undo an approval, a return or a submission.
        submits = revision.status == "submitted" and revision.kind != "correction"
        resubmits = submits and (survey.status == "draft" or (survey.status == "returned" and follows_head))
        if not (resubmits or (follows_head and status == survey.status)):
            return
    if not follows_head:
        merged = Revision(
            survey_id=survey.id,
            id=str(uuid4()),
            parent_id=revision.id,
            merged_with=head.id,
            kind="merge",
            status=status,
            author_id=revision.author_id,
        )
        revision = add_revision(session, merged, document)
    _move_head(session, survey, revision, unchanged, ahead)


def _merged_status(
    session: Session, survey: Survey, base: Revision | None, revision: Revision, merged: SurveyDocument
) -> str:
    """The status is merged three ways too: a draft whose author never saw the submission does not withdraw it."""
    head = head_of(session, survey)
    status = status_of(survey, head)
    if revision.kind != "correction" and not revision.waiting:
        if revision.status == "submitted":
            status = "submitted"
        elif base and base.status == "submitted" and not same(merged, head.document):
            # To work on a survey that was returned withdraws nothing.
            on_base = [each.decision for each in reviews_of(session, survey.id) if each.revision_id == base.id]
            status = status if on_base[-1:] == ["returned"] else "draft"
    return "draft" if status == "submitted" and errors(merged) else status


def _move_head(session: Session, survey: Survey, head: Revision, unchanged: bool, ahead: Assessed | None) -> None:
    document = head.document
    head.was_head = True
    survey.head_id, survey.updated_at = head.id, now()
    copy_head(survey, document)
    show_photos(session, survey.id, document)
    assess_head(session, survey, head, unchanged, ahead)
    link_survey(session, survey, document)


def _note_work(session: Session, base: Revision | None, revision: Revision) -> None:
    """Which parts of the survey the revision's author has changed."""
    member = session.get(Member, (revision.survey_id, revision.author_id)) if revision.author_id else None
    if member is None:
        return
    before, after = _parts(base.document if base else {}), _parts(revision.document)
    changed = {name for name in after if before.get(name) != after[name]}
    member.parts = sorted(changed | (set(member.parts or ()) & set(after)))
    if member.state == "removed":
        member.last_revision_id = revision.id


def _parts(document: Mapping[str, Any]) -> dict[str, object]:
    lists = ("storeys", "cracks", "observations", "non_structural", "photos", "forms")
    sections = {name: document[name] for name in _SECTIONS if document.get(name)}
    return sections | {f"{name}/{item['id']}": item for name in lists for item in items_in(document, name)}
