"""What a repeat visit to a block starts from."""

from sqlmodel import Session, col, select

from server.store.actors import Actor
from server.store.surveys import figures_of, head_of, no_such_survey
from server.store.tables import Assignment, Survey
from server.store.visit_order import VisitOrder
from server.workflow.caches import block_of
from server.workflow.carrying import Ledger
from server.workflow.permissions import access_to
from server.workflow.photos import held_by_block, photos_named, readable_photos
from survey_forms.engine.addresses import items_in
from survey_forms.engine.carrying import as_assessed, with_carried
from survey_forms.engine.visits import next_visit
from survey_forms.types.survey import SurveyDocument


def latest_visit(session: Session, survey: Survey, since: int = 0) -> Survey:
    """Of those to the survey's block that have been submitted, from that point of the server's sequence on.

    A quick one only if there is no other: the next visit would lose the storeys above. What it found is carried anyway.
    """
    of_block = select(Survey).where(Survey.facility_id == survey.facility_id, Survey.block_id == survey.block_id)
    visits = session.exec(of_block.where(~col(Survey.archived), col(Survey.first_submitted) >= since)).all()
    order = VisitOrder(visits)
    return max(
        visits, key=lambda visit: (not visit.is_quick, order.key(visit.id), visit.first_submitted), default=survey
    )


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
        latest = latest_visit(session, survey)
        return next_visit(with_all_carried(session, latest), "", latest.surveyed_on)
    if access_to(session, survey_id, by) != "active":
        raise no_such_survey()
    if survey.first_submitted:
        survey = latest_visit(session, survey, survey.first_submitted)
    start = next_visit(
        as_assessed(head_of(session, survey).document, figures_of(session, survey)), "", survey.surveyed_on
    )
    return _with_only(start, readable_photos(session, photos_named(start), by))


def start_for_a_team(session: Session, survey: Survey, new_id: str) -> SurveyDocument:
    """A supervisor sends it, and must not vouch for a photo that the block's visits only name."""
    start = next_visit(with_all_carried(session, latest_visit(session, survey)), new_id, "")
    return _with_only(start, held_by_block(session, photos_named(start), survey))


def with_all_carried(session: Session, survey: Survey) -> SurveyDocument:
    """Its head with what earlier visits found, their notes and photos too."""
    block, head = block_of(session, survey), head_of(session, survey).document
    return with_carried(head, Ledger(session, block).carried_into(block.histories[survey.id], head))


def _with_only(start: SurveyDocument, photos: set[str]) -> SurveyDocument:
    for item in items_in(start, "cracks") + items_in(start, "observations"):
        if item.get("previous_photo") not in photos:
            item.pop("previous_photo", None)
    return start
