"""The zone and soil that the register gives a block, and the surveys that contradict them."""

from collections.abc import Sequence

from sqlmodel import Session, col, select

from server.store.tables import Assignment, FacilityRecord, Survey
from survey_forms.checks.agreement import register_problems
from survey_forms.domain.sites import site_of_block
from survey_forms.engine.addresses import get
from survey_forms.types.problems import Problem
from survey_forms.types.results import Reason
from survey_forms.types.survey import Site, SurveyDocument


def registered_sites(session: Session, surveys: Sequence[Survey]) -> dict[str, Site]:
    """By the survey's id."""
    ids = {survey.facility_id for survey in surveys}
    if not ids:
        return {}
    facilities = select(FacilityRecord.id, FacilityRecord.site).where(col(FacilityRecord.id).in_(ids))
    blocks = select(Assignment.block_id, Assignment.site).where(col(Assignment.facility_id).in_(ids))
    of_facility, of_block = (dict(session.exec(query).all()) for query in (facilities, blocks))
    return {each.id: site_of_block(of_facility.get(each.facility_id), of_block.get(each.block_id)) for each in surveys}


def site_doubts(document: SurveyDocument, registered: Site) -> list[Problem]:
    """Those that nobody has confirmed."""
    return [each for each in register_problems(document, registered) if "confirmed" not in each]


def site_doubts_of(session: Session, survey: Survey, document: SurveyDocument) -> list[Problem]:
    return site_doubts(document, registered_sites(session, [survey])[survey.id])


def site_reasons(session: Session, survey: Survey, document: SurveyDocument) -> list[Reason]:
    site = registered_sites(session, [survey])[survey.id]
    return [
        Reason(code="doubtful_input", address=at, detail=each["code"], value=get(document, at), registered=site)
        for each in site_doubts(document, site)
        for at in [each["address"]]
    ]
