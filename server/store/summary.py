"""Keeps the survey row's copy of its head and result, from which the portfolio is ranked, searched and mapped."""

from typing import Any

from sqlmodel import Session, col

from server.store.facilities.standing import block_standings
from server.store.statements import rows_where
from server.store.tables import (
    NO_SEVERITY,
    NOT_SURVEYED,
    SEVERITIES,
    UNRANKED,
    FacilityRecord,
    Located,
    Result,
    Survey,
    now,
)
from server.store.text import fold
from server.store.visits import later_visits
from survey_forms.domain.damage import damage_grade, is_urgent
from survey_forms.types.survey import SurveyDocument

_LONGEST_TEXT = 300
# Written as "= 0", it would draw SQLite to the indexes that begin with this column, and so through every survey.
NOT_ARCHIVED = col(Survey.archived).is_not(True)


def fill_keys(row: Located) -> None:
    row.block_key = fold(row.block)
    row.search_text = fold(" ".join((row.facility_name, row.facility_code, row.locality, row.block)))


def copy_head(survey: Survey, document: SurveyDocument) -> None:
    """A draft may hold half-typed text anywhere, so every value is checked before it is copied."""
    facility, location = document.get("facility") or {}, document.get("location") or {}
    survey.facility_name = _text(facility.get("name"))
    survey.facility_code = _text(facility.get("code"))
    survey.locality = _text(facility.get("locality"))
    survey.block = _text(document.get("block"))
    fill_keys(survey)
    latitude, longitude = _number(location.get("latitude"), -90, 90), _number(location.get("longitude"), -180, 180)
    survey.latitude, survey.longitude = (None, None) if None in (latitude, longitude) else (latitude, longitude)
    survey.surveyed_on = _text(document.get("surveyed_on"))
    survey.previous_survey = _text(document.get("previous_survey")) or None
    survey.storeys = len(document.get("storeys") or ())
    seen = is_urgent(document)
    if seen and (survey.urgent_held or not survey.urgent):
        survey.urgent_since = now()
    survey.urgent_held = survey.urgent and not seen and not survey.urgent_cleared
    survey.urgent = seen or survey.urgent_held
    survey.damage_grade = damage_grade(document)
    category = _number((document.get("condition") or {}).get("damage_category"), 0, 5)
    survey.damage_category = None if category is None else int(category)
    copy_outcome(survey)


def copy_result(survey: Survey, result: Result | None) -> None:
    hirosawa = result.document["hirosawa"] if result else None
    survey.result_id = result.id if result else None
    survey.verdict = hirosawa["verdict"] if hirosawa else None
    survey.vulnerability = hirosawa["vulnerability"] if hirosawa else None
    survey.is_min = hirosawa["is_min"] if hirosawa else None
    survey.iso = hirosawa["iso"] if hirosawa else None
    survey.ratio = hirosawa["ratio"] if hirosawa else None
    if result:
        survey.last_outcome = result.outcome
        survey.rank = UNRANKED if survey.ratio is None else survey.ratio
    copy_outcome(survey)


def copy_outcome(survey: Survey) -> None:
    """A draft has an outcome only if its damage is urgent.

    One that did not pass keeps its place while it is being edited, or one tap would send it to the last page.
    """
    if survey.result_id is None and survey.last_outcome == "passes":
        survey.last_outcome, survey.rank = None, UNRANKED
    shows_damage = survey.urgent and not survey.urgent_held
    survey.outcome = "urgent" if shows_damage else survey.last_outcome if survey.result_id else None
    survey.severity = SEVERITIES.index("urgent" if survey.urgent else survey.outcome or survey.last_outcome)


def note_approval(survey: Survey, seen: str | None) -> None:
    """`seen` is the outcome that the supervisor had before them."""
    unaware = survey.status == "approved" and seen is None and survey.verdict == "safe"
    survey.approved_as_safe = unaware and survey.outcome != "passes"


def rank_facility(session: Session, key: str) -> None:
    """Bring the facility with that id, and its surveys' places in the list, up to date after any of them changed."""
    facility = session.get(FacilityRecord, key)
    if facility is None:
        return
    surveys = rows_where(session, Survey, facility_id=key)
    later = later_visits(surveys)
    for survey in surveys:
        survey.superseded = bool(later[survey.id]) and (survey.urgent_cleared or not survey.urgent)

    blocks = block_standings(session, key, surveys)
    worst = min(((block.severity, block.rank) for block in blocks), default=(NO_SEVERITY, UNRANKED))
    for survey in surveys:
        survey.facility_severity, survey.facility_rank = worst
        if facility.latitude is None and not facility.provisional:
            facility.latitude, facility.longitude = survey.latitude, survey.longitude

    facility.blocks, facility.blocks_assessed = len(blocks), sum(block.assessed for block in blocks)
    facility.blocks_complete = bool(blocks) and {block.id for block in blocks} <= set(facility.confirmed_blocks or ())
    outcome = SEVERITIES[worst[0]]
    if outcome == "passes" and not facility.finished:
        outcome = "inconclusive"
    facility.outcome, facility.severity = outcome or NOT_SURVEYED, SEVERITIES.index(outcome)
    facility.rank = min((block.rank for block in blocks), default=UNRANKED)
    facility.active = facility.merged_into is None and (facility.registered or bool(blocks))


def _text(value: object) -> str:
    return value.strip()[:_LONGEST_TEXT] if isinstance(value, str) else ""


def _number(value: Any, least: float, most: float) -> float | None:
    return float(value) if type(value) in (int, float) and least <= value <= most else None
