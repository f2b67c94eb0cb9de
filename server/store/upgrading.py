"""Completing what an earlier version stored, once the migrations have made room for it."""

import logging

from sqlmodel import Session, col, select

from server.methods.outcome import with_conflicts, with_outcome
from server.store import summary, urgency
from server.store.access import announce
from server.store.assignments import adopt_assignment
from server.store.facilities.linking import link_survey
from server.store.surveys import open_conflicts
from server.store.tables import Assignment, FacilityRecord, Result, Revision, Survey

log = logging.getLogger(__name__)


def add_facilities(session: Session) -> None:
    """The list's rows and the surveys get their facility and block. What is in doubt stays apart, as twins."""
    for assignment in session.exec(select(Assignment).order_by(col(Assignment.id))).all():
        adopt_assignment(session, assignment)
    for survey_id in session.exec(select(Survey.id).order_by(col(Survey.created_at))).all():
        survey = session.get_one(Survey, survey_id)
        summary.fill_keys(survey)
        link_survey(session, survey)
    for survey in session.exec(select(Survey).where(Survey.status == "approved")).all():
        for earlier in urgency.replaced_by(session, survey):
            earlier.urgent_cleared = True
    for facility_id in session.exec(select(FacilityRecord.id)).all():
        summary.rank_facility(session, facility_id)


def add_outcomes(session: Session) -> None:
    """Every stored result gets its outcome from the indices that it has. No index or approval changes."""
    for survey_id in session.exec(select(Survey.id).order_by(col(Survey.updated_at))).all():
        survey = session.get_one(Survey, survey_id)
        of_survey = select(Result.id).join(Revision).where(Revision.survey_id == survey_id)
        for result_id in session.exec(of_survey.order_by(col(Result.id))).all():
            if result := _add_outcome(session, survey, result_id):
                survey.last_outcome = result.outcome
                if result_id == survey.result_id:
                    summary.copy_result(survey, result)
        summary.copy_outcome(survey)
        summary.note_approval(survey, seen=None)
        if survey.result_id:
            announce(session, survey_id)
    for key in session.exec(select(Survey.facility_id).distinct()).all():
        summary.rank_facility(session, key)


def _add_outcome(session: Session, survey: Survey, result_id: int) -> Result | None:
    try:
        result = session.get_one(Result, result_id)
        document = with_outcome(session.get_one(Revision, result.revision_number).document, result.document)
    except (ValueError, KeyError, TypeError):
        # One damaged row must not lock everybody out. It stays without an outcome until it is reassessed.
        log.exception("Could not work out the outcome of result %s of survey %s", result_id, survey.id)
        return None
    if result_id == survey.result_id and survey.open_conflicts:
        document = with_conflicts(document, [conflict.address for conflict in open_conflicts(session, survey.id)])
    result.document, result.outcome = document, document["outcome"]["code"]
    return result
