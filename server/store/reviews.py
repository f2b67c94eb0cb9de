"""A supervisor's decisions on a survey: approving, returning and archiving."""

from collections.abc import Sequence

from sqlmodel import Session, col, select

from server.store import audit, summary, urgency
from server.store.access import announce
from server.store.comments import add_comment, comments_of
from server.store.errors import Invalid, WrongState
from server.store.surveys import get_survey
from server.store.tables import Review, Survey, User, now
from survey_forms.i18n import _


def approve(session: Session, survey_id: str, revision_id: str, by: User | None, note: str = "") -> None:
    survey = _still_at(session, survey_id, revision_id)
    if survey.open_conflicts:
        raise WrongState(_("Settle the survey's conflicts before approving it."), "conflict_open")
    if survey.result_id is None:
        raise WrongState(_("Only a submitted survey that has a result can be approved."), "not_submitted")
    if survey.status != "approved" or survey.approved_as_safe:
        _decide(session, survey, "approved", by, note)
        urgency.clear_on_approval(session, survey, by)


def return_survey(session: Session, survey_id: str, revision_id: str, by: User | None, note: str = "") -> None:
    survey = _still_at(session, survey_id, revision_id)
    if survey.status == "draft":
        raise WrongState(_("A draft is still with its surveyor, so it cannot be returned."), "not_submitted")
    if note.strip():
        add_comment(session, survey_id, note, by)
    elif all(comment.resolved or comment.reply_to for comment in comments_of(session, survey_id)):
        raise Invalid(_("Say what needs mending, in a note or a comment, before returning the survey."))
    _decide(session, survey, "returned", by, note)


def reviews_of(session: Session, survey_id: str) -> Sequence[Review]:
    return session.exec(select(Review).where(Review.survey_id == survey_id).order_by(col(Review.id))).all()


def set_archived(session: Session, survey_id: str, archived: bool, by: User | None) -> None:
    survey = get_survey(session, survey_id)
    if survey.archived != archived:
        survey.archived = archived
        summary.rank_facility(session, survey.facility_id)
        audit.record(session, "archived" if archived else "unarchived", by, survey_id)
        announce(session, survey_id)


def _still_at(session: Session, survey_id: str, revision_id: str) -> Survey:
    survey = get_survey(session, survey_id)
    if survey.head_id != revision_id:
        raise WrongState(_("The survey changed while you were reading it. Look at it again first."), "head_moved")
    if survey.archived:
        raise WrongState(_("The survey is archived. Take it out of the archive first."), "archived")
    return survey


def _decide(session: Session, survey: Survey, decision: str, by: User | None, note: str) -> None:
    survey.status = decision
    survey.updated_at = now()
    survey.approved_as_safe = False
    session.add(
        Review(
            survey_id=survey.id,
            decision=decision,
            revision_id=survey.head_id,
            result_id=survey.result_id,
            outcome=survey.outcome,
            note=note.strip(),
            by_id=by.id if by else None,
        )
    )
    audit.record(session, decision, by, survey.id, revision=survey.head_id)
    announce(session, survey.id)
