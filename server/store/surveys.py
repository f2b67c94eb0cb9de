"""Reading a survey: its head, result, history, conflicts and other visits."""

from collections.abc import Sequence

from sqlmodel import Session, col, select

from server.store.errors import NotFound
from server.store.statements import rows_where
from server.store.tables import Conflict, Result, Revision, Survey
from server.store.visits import places_in_time
from survey_forms.i18n import _


def no_such_survey() -> NotFound:
    return NotFound(_("There is no such survey."))


def get_survey(session: Session, survey_id: str) -> Survey:
    survey = session.get(Survey, survey_id)
    if survey is None:
        raise no_such_survey()
    return survey


def find_revision(session: Session, survey_id: str, revision_id: str) -> Revision | None:
    return next(iter(rows_where(session, Revision, survey_id=survey_id, id=revision_id)), None)


def get_revision(session: Session, survey_id: str, revision_id: str) -> Revision:
    revision = find_revision(session, survey_id, revision_id)
    if revision is None:
        raise NotFound(_("There is no such revision."))
    return revision


def head_of(session: Session, survey: Survey) -> Revision:
    return get_revision(session, survey.id, survey.head_id)


def result_of(session: Session, survey: Survey) -> Result | None:
    return session.get(Result, survey.result_id) if survey.result_id else None


def results_of(session: Session, revision: Revision) -> Sequence[Result]:
    """Oldest first. There are several once the revision has been reassessed."""
    return session.exec(select(Result).where(Result.revision_number == revision.number).order_by(col(Result.id))).all()


def history(session: Session, survey_id: str) -> Sequence[Revision]:
    """The revisions that were the head, oldest first."""
    heads = select(Revision).where(Revision.survey_id == survey_id, col(Revision.was_head))
    return session.exec(heads.order_by(col(Revision.number))).all()


def revision_numbers(session: Session, survey_id: str) -> dict[str, int]:
    """People count revisions from 1, and only those that were the head."""
    heads = select(Revision.id).where(Revision.survey_id == survey_id, col(Revision.was_head))
    return {name: number for number, name in enumerate(session.exec(heads.order_by(col(Revision.number))), 1)}


def open_conflicts(session: Session, survey_id: str) -> Sequence[Conflict]:
    unsettled = select(Conflict).where(Conflict.survey_id == survey_id, col(Conflict.resolved_in).is_(None))
    return session.exec(unsettled.order_by(col(Conflict.created_at), col(Conflict.id))).all()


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
    places = places_in_time(list(found.values()))
    return sorted(shown, key=lambda visit: (places[visit.id], visit.created_at))
