"""What a repeat visit to a block starts from."""

from sqlmodel import Session, col, select

from server.store.actors import Actor
from server.store.surveys import head_of, no_such_survey
from server.store.tables import Assignment, Survey
from server.store.visit_order import VisitOrder
from server.workflow.permissions import access_to
from server.workflow.photos import photos_named, readable_photos
from survey_forms.domain.visits import next_visit
from survey_forms.engine.addresses import items_in
from survey_forms.types.survey import SurveyDocument


def latest_visit(session: Session, survey: Survey, since: int = 0) -> Survey:
    """Of those to the survey's block that have been submitted, from that point of the server's sequence on."""
    of_block = select(Survey).where(Survey.facility_id == survey.facility_id, Survey.block_id == survey.block_id)
    visits = session.exec(of_block.where(~col(Survey.archived), col(Survey.first_submitted) >= since)).all()
    order = VisitOrder(visits)
    return max(visits, key=lambda visit: (order.key(visit.id), visit.first_submitted), default=survey)


def start_of_next_visit(session: Session, survey_id: str, by: Actor) -> SurveyDocument:
    """It has the date of the visit that it starts from, and no id.

    Anybody can give a survey the name of a block. So one who is not assigned the block starts from no visit that
    was submitted before their own.
    """
    survey = session.get(Survey, survey_id)
    if survey is None:
        raise no_such_survey()
    there = select(Assignment).where(
        Assignment.facility_id == survey.facility_id, Assignment.block_id == survey.block_id
    )
    if session.exec(there.where(Assignment.user_id == by.id)).first():
        survey = latest_visit(session, survey)
    elif access_to(session, survey_id, by) != "active":
        raise no_such_survey()
    elif survey.first_submitted:
        survey = latest_visit(session, survey, survey.first_submitted)
    start = next_visit(head_of(session, survey).document, "", survey.surveyed_on)
    readable = readable_photos(session, photos_named(start), by)
    for crack in items_in(start, "cracks"):
        if crack.get("previous_photo") not in readable:
            crack.pop("previous_photo", None)
    return start
