"""A supervisor's decisions on a survey, and the comments that go with them. Each is appended, and none is changed."""

from typing import Any
from uuid import uuid4

from sqlmodel import Session

from server.store import audit
from server.store.actors import Actor
from server.store.errors import Invalid, NotFound, WrongState
from server.store.installation import next_sequence
from server.store.surveys import announce, comments_of, get_survey, result_of, reviews_of
from server.store.tables import Address, Comment, Decision, Document, Survey, now
from server.workflow.caches import block_of, refresh
from server.workflow.history import outcome_for
from survey_forms.i18n import _

MAX_COMMENT_LENGTH = 10_000
MAX_REASON_LENGTH = 2000


def approve(session: Session, survey_id: str, revision_id: str, by: Actor, note: str = "", seen: int = 0) -> None:
    """`seen` is the sequence of the last review that the supervisor had before them."""
    survey = _as_read(session, survey_id, revision_id, by, seen)
    if survey.open_conflicts:
        raise WrongState(_("Settle the survey's conflicts before approving it."), "conflict_open")
    if survey.result_id is None:
        raise WrongState(_("Only a submitted survey that has a result can be approved."), "not_submitted")
    if "pass_withdrawn" in survey.reasons:
        raise WrongState(_("Today's methods would not pass it. Reassess it before approving it."), "outdated")
    if not needs_approval(session, survey):
        raise _already_decided()
    block = block_of(session, survey)
    earlier = block.replaced_by_approving(block.histories[survey.id])
    _review(session, survey, "approved", by, note, {each.id: each.facts.revisions[-1].id for each in earlier})


def needs_approval(session: Session, survey: Survey) -> bool:
    """An approved survey is approved again to accept what has turned up since in its block or its history."""
    is_settled = survey.status == "approved" and not (survey.approved_as_safe or survey.urgent_held)
    return not is_settled or bool(would_replace(session, survey))


def would_replace(session: Session, survey: Survey) -> list[Survey]:
    """The visits that count now, and would not once this one is approved."""
    block = block_of(session, survey)
    earlier = block.replaced_by_approving(block.histories[survey.id])
    return [get_survey(session, each.id) for each in earlier if each in block.current and each.outcome]


def return_survey(session: Session, survey_id: str, revision_id: str, by: Actor, note: str = "", seen: int = 0) -> None:
    survey = _as_read(session, survey_id, revision_id, by, seen)
    if survey.status == "draft":
        raise WrongState(_("A draft is still with its surveyor, so it cannot be returned."), "not_submitted")
    if note.strip():
        add_comment(session, survey_id, note, by)
    elif all(comment.resolved or comment.reply_to for comment in comments_of(session, survey_id)):
        raise Invalid(_("Say what needs mending, in a note or a comment, before returning the survey."))
    _review(session, survey, "returned", by, note, {})


def set_archived(session: Session, survey_id: str, archived: bool, by: Actor) -> None:
    survey = get_survey(session, survey_id)
    if survey.archived != archived:
        _append(session, survey, "archived" if archived else "unarchived", by)


def can_clear(session: Session, survey: Survey) -> bool:
    """Damage that is still the block's latest word cannot be waved away."""
    is_listed = survey.urgent and not (survey.superseded or survey.archived)
    return is_listed and (survey.urgent_held or _witness(session, survey) is not None)


def clear_urgency(session: Session, survey_id: str, reason: str, by: Actor) -> None:
    survey = get_survey(session, survey_id)
    if not can_clear(session, survey):
        raise WrongState(_("It stays urgent until its damage is corrected or a later visit has a result."), "urgent")
    if not 0 < len(reason.strip()) <= MAX_REASON_LENGTH:
        raise Invalid(_("Say why it is no longer urgent, in at most {most} characters.", most=MAX_REASON_LENGTH))
    rests_on = None if survey.urgent_held else _witness(session, survey)
    audit.record(session, "cleared", by, survey_id, reason=reason.strip())
    _append(session, survey, "cleared", by, note=reason.strip(), rests_on=rests_on)


def _witness(session: Session, survey: Survey) -> str | None:
    block = block_of(session, survey)
    return next((each.id for each in reversed(block.witnesses(block.histories[survey.id]))), None)


def _as_read(session: Session, survey_id: str, revision_id: str, by: Actor, seen: int) -> Survey:
    survey = get_survey(session, survey_id)
    if survey.head_id != revision_id:
        raise WrongState(_("The survey changed while you were reading it. Look at it again first."), "head_moved")
    if survey.archived:
        raise WrongState(_("The survey is archived. Take it out of the archive first."), "archived")
    of_head = (each for each in reviews_of(session, survey_id) if each.revision_id == revision_id)
    if any(each.sequence > seen and each.by_id != by.id for each in of_head):
        raise _already_decided()
    return survey


def _already_decided() -> WrongState:
    return WrongState(_("Somebody has decided on it meanwhile. Read that first: your note is still below."), "decided")


def _review(session: Session, survey: Survey, verb: str, by: Actor, note: str, replaces: dict[str, str]) -> None:
    seen: Document = {}
    if result := result_of(session, survey):
        seen = {"result_id": result.id, "outcome": outcome_for(result.reasons or [])}
        seen |= {"verdict": result.verdict, "is_min": result.is_min, "iso": result.iso}
    survey.updated_at = now()
    audit.record(session, verb, by, survey.id, revision=survey.head_id)
    _append(session, survey, verb, by, note=note.strip(), replaces=replaces, **seen)


def _append(session: Session, survey: Survey, verb: str, by: Actor, **more: Any) -> None:
    made = Decision(survey_id=survey.id, revision_id=survey.head_id, decision=verb, by_id=by.id, **more)
    made.sequence = next_sequence(session)
    session.add(made)
    refresh(session, [survey.facility_id], by)


def add_comment(
    session: Session,
    survey_id: str,
    text: str,
    by: Actor,
    address: Address | None = None,
    reply_to: str | None = None,
    comment_id: str | None = None,
    author: Actor | None = None,
) -> Comment:
    """Safe to repeat with the same id. A reply joins the thread of the comment that it answers."""
    get_survey(session, survey_id)
    text = text.strip()
    if not 0 < len(text) <= MAX_COMMENT_LENGTH:
        raise Invalid(_("A comment has 1 to {most} characters.", most=MAX_COMMENT_LENGTH))
    known = session.get(Comment, (survey_id, comment_id)) if comment_id else None
    if known:
        if known.text != text:
            raise WrongState(_("That comment is already on record with another text."), "comment_mismatch")
        return known
    # After a restore the question may be gone; the answer is then kept as a general comment.
    question = session.get(Comment, (survey_id, reply_to)) if reply_to else None
    comment = Comment(
        survey_id=survey_id,
        id=comment_id or str(uuid4()),
        address=question.address if question else address or None,
        text=text,
        author_id=(author or by).id,
        reply_to=(question.reply_to or question.id) if question else None,
    )
    session.add(comment)
    audit.record(session, "commented", by, survey_id)
    announce(session, survey_id)
    return comment


def set_resolved(session: Session, survey_id: str, comment_id: str, resolved: bool, by: Actor) -> None:
    comment = session.get(Comment, (survey_id, comment_id))
    if comment is None:
        raise NotFound(_("There is no such comment."))
    comment.resolved = resolved
    audit.record(session, "comment_resolved" if resolved else "comment_reopened", by, survey_id)
    announce(session, survey_id)
