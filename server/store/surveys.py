"""Reading a survey: its head, result, history, conflicts, discussion, team and other visits. And the tablets' feed."""

from collections.abc import Sequence

from sqlmodel import Session, col, select

from server.store.errors import NotFound
from server.store.facilities.sites import site_reasons
from server.store.installation import next_sequence
from server.store.tables import Comment, Conflict, Decision, Determination, Member, Result, Revision, Survey, User
from server.store.visit_order import VisitOrder
from survey_forms.domain.outcomes import damage_reasons, outcome_from
from survey_forms.i18n import _
from survey_forms.types.results import Outcome, Reason, ResultDocument
from survey_forms.types.survey import SurveyDocument

REVIEWS = ("approved", "returned")


def no_such_survey() -> NotFound:
    return NotFound(_("There is no such survey."))


def get_survey(session: Session, survey_id: str) -> Survey:
    survey = session.get(Survey, survey_id)
    if survey is None:
        raise no_such_survey()
    return survey


def find_revision(session: Session, survey_id: str, revision_id: str) -> Revision | None:
    return session.exec(select(Revision).where(Revision.survey_id == survey_id, Revision.id == revision_id)).first()


def get_revision(session: Session, survey_id: str, revision_id: str) -> Revision:
    revision = find_revision(session, survey_id, revision_id)
    if revision is None:
        raise NotFound(_("There is no such revision."))
    return revision


def head_of(session: Session, survey: Survey) -> Revision:
    return get_revision(session, survey.id, survey.head_id)


def result_of(session: Session, survey: Survey) -> Result | None:
    return session.get(Result, survey.result_id) if survey.result_id else None


def figures_of(session: Session, survey: Survey) -> ResultDocument | None:
    """The head's result or, while a survey that did not pass is being edited, its last one."""
    return session.get_one(Result, survey.figures_id).document if survey.figures_id else None


def outcome_shown(session: Session, survey: Survey, head: SurveyDocument) -> Outcome | None:
    """The survey's `outcome` with all its reasons. A page, report or export shows this, and never the result's own."""
    if survey.outcome is None:
        return None
    result = result_of(session, survey)
    stored = result.document["outcome"]["reasons"] if result and result.reasons is not None else damage_reasons(head)
    # An earlier version wrote open conflicts into the result.
    reasons = [each for each in stored if each["code"] != "open_conflict"]
    for code in survey.reasons:
        if code == "open_conflict":
            addresses = (each.address for each in open_conflicts(session, survey.id))
            reasons += [Reason(code=code, address=each) for each in addresses if each[:1] != ["forms"]]
        elif code == "doubtful_input" and result:
            reasons += site_reasons(session, survey, head)
        elif all(each["code"] != code for each in reasons):
            reasons.append({"code": code})
    return {"code": survey.outcome, "reasons": outcome_from(reasons)["reasons"]}


def results_of(session: Session, revision: Revision) -> Sequence[Result]:
    """Oldest first. There are several once the revision has been reassessed."""
    return session.exec(select(Result).where(Result.revision_number == revision.number).order_by(col(Result.id))).all()


def revision_numbers(session: Session, survey_id: str) -> dict[str, int]:
    """People count revisions from 1, and only those that were the head."""
    heads = select(Revision.id).where(Revision.survey_id == survey_id, col(Revision.was_head))
    return {name: number for number, name in enumerate(session.exec(heads.order_by(col(Revision.number))), 1)}


def open_conflicts(session: Session, survey_id: str) -> Sequence[Conflict]:
    unsettled = select(Conflict).where(Conflict.survey_id == survey_id, col(Conflict.resolved_in).is_(None))
    return session.exec(unsettled.order_by(col(Conflict.created_at), col(Conflict.id))).all()


def comments_of(session: Session, survey_id: str) -> Sequence[Comment]:
    return session.exec(select(Comment).where(Comment.survey_id == survey_id).order_by(col(Comment.created_at))).all()


def decisions_of(session: Session, survey_id: str) -> Sequence[Decision]:
    return session.exec(select(Decision).where(Decision.survey_id == survey_id).order_by(col(Decision.sequence))).all()


def reviews_of(session: Session, survey_id: str) -> list[Decision]:
    return [each for each in decisions_of(session, survey_id) if each.decision in REVIEWS]


def members(session: Session, survey_id: str) -> Sequence[tuple[Member, User]]:
    """Those who were removed too."""
    rows = select(Member, User).join(User).where(Member.survey_id == survey_id)
    return session.exec(rows.order_by(User.username_key)).all()


def waiting_revisions(session: Session, survey_id: str) -> Sequence[Revision]:
    waiting = select(Revision).where(Revision.survey_id == survey_id, col(Revision.waiting).is_not(False))
    return session.exec(waiting.order_by(col(Revision.number))).all()


def announce(session: Session, survey_id: str) -> None:
    """Move the survey to the end of the feed of everybody on its team."""
    sequence = next_sequence(session)
    for member in session.exec(select(Member).where(Member.survey_id == survey_id, Member.state == "active")):
        member.sequence = sequence


def changed_since(session: Session, user: User, sequence: int, most: int) -> Sequence[tuple[Survey, int]]:
    """The user's surveys that changed after a position in the feed, each with its own. A supervisor's too: not all."""
    changed = select(Survey, Member.sequence).join(Member).where(Member.user_id == user.id, Member.sequence > sequence)
    return session.exec(changed.order_by(col(Member.sequence)).limit(most)).all()


def block_surveys(session: Session, survey: Survey) -> Sequence[Survey]:
    """Every survey of this one's block, archived or not."""
    same = select(Survey).where(Survey.facility_id == survey.facility_id, Survey.block_id == survey.block_id)
    return session.exec(same).all()


def visits(session: Session, survey: Survey) -> list[Survey]:
    """Every visit to this block, oldest first, this one included and other archived ones left out.

    Visits belong together when one was started from the other, or when they are linked to the same block.
    """
    found = {survey.id: survey}
    found |= {visit.id: visit for visit in block_surveys(session, survey)}
    fresh = list(found.values())
    while fresh:
        earlier = col(Survey.id).in_([visit.previous_survey for visit in fresh if visit.previous_survey])
        later = col(Survey.previous_survey).in_([visit.id for visit in fresh])
        linked = (visit for link in (earlier, later) for visit in session.exec(select(Survey).where(link)))
        fresh = [visit for visit in linked if visit.id not in found]
        found |= {visit.id: visit for visit in fresh}
    shown = (visit for visit in found.values() if not visit.archived or visit.id == survey.id)
    order = VisitOrder(list(found.values()))
    return sorted(shown, key=lambda visit: (order.key(visit.id), visit.id))


def determinations_of(session: Session, survey: Survey) -> Sequence[Determination]:
    """Of its whole block, the latest first."""
    visits = [each.id for each in block_surveys(session, survey)]
    made = select(Determination).where(col(Determination.survey_id).in_(visits))
    return session.exec(made.order_by(col(Determination.created_at).desc())).all()
