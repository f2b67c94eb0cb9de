"""Which facility and block a survey belongs to. Where that is in doubt, it gets records of its own."""

from typing import Any, NamedTuple
from uuid import NAMESPACE_URL, uuid5

from sqlmodel import Session, col, delete, select

from server.store.facilities.duplicates import forget_duplicates, propose_duplicates
from server.store.facilities.namesakes import Spot, may_be_one
from server.store.facilities.records import (
    distinct_survivors,
    find_block,
    free_id,
    index_facility,
    new_block,
    surviving,
)
from server.store.tables import Assignment, BlockRecord, FacilityRecord, Survey, now
from server.store.text import code_key, fold, similar_names
from survey_forms.checks.values import value_problem
from survey_forms.domain.damage import damage_grade
from survey_forms.engine.addresses import get
from survey_forms.engine.places import Place, root_place
from survey_forms.schema.fields import Field
from survey_forms.schema.scope import count_of_storeys, is_quick
from survey_forms.schema.use import USE
from survey_forms.types.survey import SurveyDocument

_LONGEST_TEXT = 300


class Claim(NamedTuple):
    """What a survey says of where it belongs."""

    name: str
    code: str
    locality: str
    block: str
    facility_id: str
    block_id: str


def copy_head(survey: Survey, document: SurveyDocument) -> None:
    """A draft may hold half-typed text anywhere, so every value is checked before it is copied."""
    survey.entered = entered_in(document) | {"site_claim": _site_claim(document)}
    survey.surveyed_on = _text(document.get("surveyed_on"))
    survey.previous_survey = _text(document.get("previous_survey")) or None
    survey.storeys, survey.is_quick = count_of_storeys(document), is_quick(document)
    survey.damage_grade = damage_grade(document)
    category = _number(get(document, ["condition", "damage_category"]), 0, 5)
    survey.damage_category = None if category is None else int(category)
    said, root = document.get("use") or {}, root_place(document)
    given = ((field, get(said, [field.name])) for field in USE.fields)
    use = {field.name: value for field, value in given if value not in (None, []) and _is_valid(root, field, value)}
    if use != survey.use:
        survey.use, survey.use_entered_at = use, now().timestamp()


def _is_valid(place: Place, field: Field, value: object) -> bool:
    problem = value_problem(place, field, value)
    return problem is None or problem["severity"] != "error"


def _site_claim(document: SurveyDocument) -> SurveyDocument:
    """As much of the survey as it takes to compare its site with the register's, and to filter by its hazards."""
    given = [each for each in document.get("confirmations") or [] if str(each.get("field")).startswith("site.")]
    system = get(document, ["structure", "system"])
    return {"site": document.get("site") or {}, "structure": {"system": system}, "confirmations": given}


def entered_in(document: SurveyDocument) -> dict[str, Any]:
    latitude = _number(get(document, ["location", "latitude"]), -90, 90)
    longitude = _number(get(document, ["location", "longitude"]), -180, 180)
    position = {"latitude": latitude, "longitude": longitude}
    names = {name: _text(get(document, ["facility", name])) for name in ("name", "code", "locality")}
    return (
        names
        | {"block": _text(document.get("block"))}
        | (dict.fromkeys(position) if None in position.values() else position)
    )


def claim_in(document: SurveyDocument) -> Claim:
    entered, ids = entered_in(document), (get(document, address) for address in (["facility", "id"], ["block_id"]))
    names = (entered[name] for name in ("name", "code", "locality", "block"))
    return Claim(*names, *(each[:64] if isinstance(each, str) else "" for each in ids))


def link_survey(session: Session, survey: Survey, document: SurveyDocument, exported: Claim | None = None) -> None:
    """After `copy_head`. `exported` is where another installation had it, which outranks what the document says."""
    own, before = claim_in(document), (survey.facility_id, survey.block_id)
    names = (fold(own.name), code_key(own.code), fold(own.locality))
    facility_claim = "\n".join((own.facility_id, survey.previous_survey or "", *names))
    block_claim = f"{own.block_id}\n{fold(own.block)}"
    is_as_linked = (facility_claim, block_claim) == (survey.facility_claim, survey.block_claim)
    claim, visits = exported or own, [] if is_as_linked or exported else _linked_visits(session, survey)

    if facility_claim != survey.facility_claim:
        known = session.get(FacilityRecord, exported.facility_id) if exported else None
        facility = surviving(session, known) if known else _facility_for(session, survey, claim, visits, bool(exported))
        survey.facility_id, survey.facility_claim = facility.id, facility_claim
    if block_claim != survey.block_claim or survey.facility_id != before[0]:
        survey.block_id, survey.block_claim = _block_for(session, survey, claim, visits).id, block_claim
        _drop_abandoned(session, before[0])
    _follow_survey(session, survey, claim)


def _follow_survey(session: Session, survey: Survey, claim: Claim) -> None:
    """Records that were made for this survey alone follow its spelling. A facility with no position takes its."""
    facility, block = session.get_one(FacilityRecord, survey.facility_id), session.get_one(BlockRecord, survey.block_id)
    is_respelt = (facility.name, facility.code, facility.locality) != claim[:3]
    if is_respelt and facility.provisional and not _others(session, survey, facility.id):
        facility.name, facility.code, facility.locality = claim[:3]
        index_facility(facility)
    if block.name != claim.block and _is_own_block(session, survey, block) and block.name_key == fold(claim.block):
        block.name = claim.block
    if survey.entered["latitude"] is not None and (facility.provisional or facility.latitude is None):
        facility.latitude, facility.longitude = survey.entered["latitude"], survey.entered["longitude"]


def _facility_for(
    session: Session, survey: Survey, claim: Claim, visits: list[Survey], is_exported: bool
) -> FacilityRecord:
    current = session.get(FacilityRecord, survey.facility_id) if survey.facility_id else None
    own = current if current and current.provisional and not _others(session, survey, current.id) else None
    ids = [survey.facility_id, *(visit.facility_id for visit in visits), claim.facility_id]
    records = [session.get(FacilityRecord, name) for name in ids if name and not (own and name == own.id)]
    linked = distinct_survivors(session, [record for record in records if record and _fits(claim, record)])
    named = [record for record in _named(session, claim, survey.owner_id) if record is not own]
    if not code_key(claim.code):
        here = Spot("", survey.entered["latitude"], survey.entered["longitude"])
        named = [record for record in named if may_be_one(here, record)]
    if is_exported:
        # Two namesakes of one export were apart where it was made, and stay so.
        named = [record for record in named if record.registered]
    # A code that names one facility settles it. Anything less gives way to a link.
    if len(named) == 1 and (code_key(claim.code) or not linked):
        return named[0]
    if linked:
        return next((record for record in linked if record in named), linked[0])

    # From the survey's own id, so that the same files give the same facilities on any server.
    wanted = claim.facility_id or str(uuid5(NAMESPACE_URL, f"grieta:facility:{survey.id}"))
    facility = own or FacilityRecord(id=free_id(session, FacilityRecord, wanted), provisional=True)
    facility.name, facility.code, facility.locality = claim[:3]
    index_facility(facility)
    session.add(facility)
    propose_duplicates(session, facility)
    return facility


def _fits(claim: Claim, record: FacilityRecord) -> bool:
    """A link is void if the surveyor has typed another facility over the one that the survey began with."""
    code = code_key(claim.code)
    if code and record.code_key:
        return code == record.code_key
    return similar_names(fold(claim.name), record.name_key)


def _named(session: Session, claim: Claim, owner_id: int | None) -> list[FacilityRecord]:
    """By code and name; with no code on either, by name and locality; or by the name of one assigned to its owner."""
    name, code, locality = fold(claim.name), code_key(claim.code), fold(claim.locality)
    namesakes = select(FacilityRecord).where(FacilityRecord.name_key == name, FacilityRecord.code_key == code)
    if not code:
        namesakes = namesakes.where(FacilityRecord.locality_key == locality)
    if not (code or locality):
        mine = select(Assignment.facility_id).where(Assignment.user_id == (owner_id or 0))
        namesakes = namesakes.where(col(FacilityRecord.id).in_(mine))
    return distinct_survivors(session, session.exec(namesakes).all()) if name else []


def _linked_visits(session: Session, survey: Survey) -> list[Survey]:
    """The visit that it was started from, and those that were started from it and arrived first."""
    earlier = session.get(Survey, survey.previous_survey) if survey.previous_survey else None
    later = session.exec(select(Survey).where(Survey.previous_survey == survey.id)).all()
    return [visit for visit in (earlier, *later) if visit and visit.id != survey.id and visit.facility_id]


def _block_for(session: Session, survey: Survey, claim: Claim, visits: list[Survey]) -> BlockRecord:
    key = fold(claim.block)
    for visit in visits:
        if key and (visit.facility_id, fold(visit.entered["block"])) == (survey.facility_id, key):
            return session.get_one(BlockRecord, visit.block_id)
    linked = session.get(BlockRecord, claim.block_id) if claim.block_id else None
    if linked and linked.facility_id == survey.facility_id and key in ("", linked.name_key):
        return surviving(session, linked)
    if named := find_block(session, survey.facility_id, claim.block):
        return named
    current = session.get(BlockRecord, survey.block_id) if survey.block_id else None
    if current and current.facility_id == survey.facility_id and _is_own_block(session, survey, current):
        current.name, current.name_key = claim.block, key
        return current
    return new_block(session, survey.facility_id, claim.block, claim.block_id)


def _is_own_block(session: Session, survey: Survey, block: BlockRecord) -> bool:
    return not (block.listed or _others(session, survey, survey.facility_id, block.id))


def _others(session: Session, survey: Survey | None, facility_id: str, block_id: str | None = None) -> bool:
    """Whether any other survey is linked there."""
    linked = select(Survey.id).where(Survey.facility_id == facility_id, Survey.id != (survey.id if survey else ""))
    return (
        session.exec((linked.where(Survey.block_id == block_id) if block_id else linked).limit(1)).first() is not None
    )


def _drop_abandoned(session: Session, facility_id: str) -> None:
    """What was made for a half-typed name goes once its survey has found the real one."""
    facility = session.get(FacilityRecord, facility_id) if facility_id else None
    if facility and facility.provisional and not _others(session, None, facility.id):
        session.exec(delete(BlockRecord).where(col(BlockRecord.facility_id) == facility.id))
        forget_duplicates(session, facility.id)
        session.delete(facility)


def _text(value: object) -> str:
    return value.strip()[:_LONGEST_TEXT] if isinstance(value, str) else ""


def _number(value: Any, least: float, most: float) -> float | None:
    return float(value) if type(value) in (int, float) and least <= value <= most else None
