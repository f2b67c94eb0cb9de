"""Which facility and block a survey belongs to. Where that is in doubt, it gets records of its own."""

from typing import NamedTuple
from uuid import NAMESPACE_URL, uuid5

from sqlmodel import Session, col, delete, select

from server.store.facilities.records import (
    distinct_survivors,
    find_block,
    free_id,
    index_facility,
    new_block,
    surviving,
)
from server.store.facilities.twins import forget_twins, propose_twins
from server.store.statements import rows_where
from server.store.tables import Assignment, BlockRecord, FacilityRecord, Survey
from server.store.text import code_key, fold, similar_names
from survey_forms.engine.addresses import get
from survey_forms.types.survey import SurveyDocument


class Links(NamedTuple):
    facility_id: str = ""
    block_id: str = ""


def links_in(document: SurveyDocument | None) -> Links:
    ids = (get(document, address) for address in (["facility", "id"], ["block_id"]))
    return Links(*(each[:64] if isinstance(each, str) else "" for each in ids))


def link_survey(
    session: Session, survey: Survey, document: SurveyDocument | None = None, known: Links | None = None
) -> set[str]:
    """Given a row that has its head's names. Returns the ids of the facilities whose standing may have changed.

    `known` are the links that another installation had for it.
    """
    links, before = links_in(document), Links(survey.facility_id, survey.block_id)
    names = (fold(survey.facility_name), code_key(survey.facility_code), fold(survey.locality))
    facility_claim = "\n".join((links.facility_id, survey.previous_survey or "", *names))
    block_claim = f"{links.block_id}\n{survey.block_key}"
    if known and known.facility_id:
        links = known
    is_as_linked = (facility_claim, block_claim) == (survey.facility_claim, survey.block_claim)
    visits = [] if is_as_linked else _linked_visits(session, survey)
    if facility_claim == survey.facility_claim:
        facility = session.get_one(FacilityRecord, survey.facility_id)
    else:
        facility = _facility_for(session, survey, links, visits)
        survey.facility_id, survey.facility_claim = facility.id, facility_claim
    if block_claim != survey.block_claim or survey.facility_id != before.facility_id:
        survey.block_id, survey.block_claim = _block_for(session, survey, links, visits).id, block_claim
        _drop_abandoned(session, before)
    if facility.provisional and survey.latitude is not None:
        facility.latitude, facility.longitude = survey.latitude, survey.longitude
    return {before.facility_id, survey.facility_id} - {""}


def _facility_for(session: Session, survey: Survey, links: Links, visits: list[Survey]) -> FacilityRecord:
    current = session.get(FacilityRecord, survey.facility_id) if survey.facility_id else None
    own = current if current and current.provisional and not _others(session, survey, current.id) else None
    ids = [survey.facility_id, *(visit.facility_id for visit in visits), links.facility_id]
    records = [session.get(FacilityRecord, name) for name in ids if name and not (own and name == own.id)]
    linked = distinct_survivors(session, [record for record in records if record and _fits(survey, record)])
    named = [record for record in _named(session, survey) if record is not own]

    # A code that names one facility settles it. Anything less gives way to a link.
    if len(named) == 1 and (code_key(survey.facility_code) or not linked):
        return named[0]
    if linked:
        return next((record for record in linked if record in named), linked[0])

    # From the survey's own id, so that the same files give the same facilities on any server.
    wanted = links.facility_id or str(uuid5(NAMESPACE_URL, f"grieta:facility:{survey.id}"))
    facility = own or FacilityRecord(id=free_id(session, FacilityRecord, wanted), provisional=True)
    facility.name, facility.code, facility.locality = survey.facility_name, survey.facility_code, survey.locality
    index_facility(facility)
    session.add(facility)
    propose_twins(session, facility)
    return facility


def _fits(survey: Survey, record: FacilityRecord) -> bool:
    """A link is void if the surveyor has typed another facility over the one that the survey began with."""
    code = code_key(survey.facility_code)
    if code and record.code_key:
        return code == record.code_key
    return similar_names(fold(survey.facility_name), record.name_key)


def _named(session: Session, survey: Survey) -> list[FacilityRecord]:
    """By code and name; with no code on either, by name and locality; or by the name of one assigned to its author."""
    name, code, locality = fold(survey.facility_name), code_key(survey.facility_code), fold(survey.locality)
    namesakes = select(FacilityRecord).where(FacilityRecord.name_key == name, FacilityRecord.code_key == code)
    if not code:
        namesakes = namesakes.where(FacilityRecord.locality_key == locality)
    if not (code or locality):
        mine = select(Assignment.facility_id).where(Assignment.user_id == (survey.owner_id or 0))
        namesakes = namesakes.where(col(FacilityRecord.id).in_(mine))
    return distinct_survivors(session, session.exec(namesakes).all()) if name else []


def _linked_visits(session: Session, survey: Survey) -> list[Survey]:
    """The visit that it was started from, and those that were started from it and arrived first."""
    earlier = session.get(Survey, survey.previous_survey) if survey.previous_survey else None
    later = rows_where(session, Survey, previous_survey=survey.id)
    return [visit for visit in (earlier, *later) if visit and visit.id != survey.id and visit.facility_id]


def _block_for(session: Session, survey: Survey, links: Links, visits: list[Survey]) -> BlockRecord:
    for visit in visits:
        if (visit.facility_id, visit.block_key) == (survey.facility_id, survey.block_key) and visit.block_key:
            return session.get_one(BlockRecord, visit.block_id)
    linked = session.get(BlockRecord, links.block_id) if links.block_id else None
    if linked and linked.facility_id == survey.facility_id and survey.block_key in ("", linked.name_key):
        return surviving(session, linked)
    if named := find_block(session, survey.facility_id, survey.block):
        return named
    current = session.get(BlockRecord, survey.block_id) if survey.block_id else None
    is_here = current and current.facility_id == survey.facility_id
    if current and is_here and not (current.listed or _others(session, survey, survey.facility_id, current.id)):
        current.name, current.name_key = survey.block, survey.block_key
        return current
    return new_block(session, survey.facility_id, survey.block, links.block_id)


def _others(session: Session, survey: Survey | None, facility_id: str, block_id: str | None = None) -> bool:
    """Whether any other survey is linked there."""
    linked = select(Survey.id).where(Survey.facility_id == facility_id, Survey.id != (survey.id if survey else ""))
    return (
        session.exec((linked.where(Survey.block_id == block_id) if block_id else linked).limit(1)).first() is not None
    )


def _drop_abandoned(session: Session, links: Links) -> None:
    """What was made for a half-typed name goes once its survey has found the real one."""
    facility = session.get(FacilityRecord, links.facility_id) if links.facility_id else None
    if facility and facility.provisional and not _others(session, None, facility.id):
        session.exec(delete(BlockRecord).where(col(BlockRecord.facility_id) == facility.id))
        forget_twins(session, facility.id)
        session.delete(facility)
