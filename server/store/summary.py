"""Keeps the survey row's copy of its head and result, from which the portfolio is ranked, searched and mapped."""

from typing import Any

from sqlalchemy.orm import aliased
from sqlmodel import Session, col, select, update

from server.store.surveys import visits_same_block
from server.store.tables import NO_SEVERITY, SEVERITIES, UNRANKED, Located, Result, Survey
from server.store.text import facility_key, fold
from survey_forms.domain.damage import damage_grade, is_urgent
from survey_forms.types.survey import SurveyDocument

_LONGEST_TEXT = 300
# Written as "= 0", it would draw SQLite to the indexes that begin with this column, and so through every survey.
NOT_ARCHIVED = col(Survey.archived).is_not(True)


def fill_keys(row: Located) -> None:
    row.facility_key = facility_key(row.facility_name, row.facility_code, row.locality)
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
    survey.urgent = is_urgent(document)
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
    survey.outcome = "urgent" if survey.urgent else survey.last_outcome if survey.result_id else None
    survey.severity = SEVERITIES.index(survey.outcome or survey.last_outcome)


def note_approval(survey: Survey, seen: str | None) -> None:
    """`seen` is the outcome that the supervisor had before them."""
    unaware = survey.status == "approved" and seen is None and survey.verdict == "safe"
    survey.approved_as_safe = unaware and survey.outcome != "passes"


_later = aliased(Survey)
# Within a day only the link tells the order. Surveys that name each other, or themselves, tell nothing.
_REPEATED_THAT_DAY = (
    (col(_later.surveyed_on) == Survey.surveyed_on)
    & (col(_later.previous_survey) == Survey.id)
    & col(Survey.previous_survey).is_distinct_from(_later.id)
)
_HAS_LATER_VISIT = (
    select(_later.id)
    .where(
        visits_same_block(_later, Survey),
        (col(_later.surveyed_on) > Survey.surveyed_on) | _REPEATED_THAT_DAY,
        col(_later.result_id).is_not(None),
        ~col(_later.archived),
    )
    .exists()
)


def rank_facility(session: Session, key: str) -> None:
    """Bring `superseded` and the facility's place up to date after one of the facility's surveys changed."""
    in_facility = col(Survey.facility_key) == key
    # A draft with no date yet is new work, not an old visit.
    superseded = _HAS_LATER_VISIT & (col(Survey.surveyed_on) != "")
    session.exec(update(Survey).where(in_facility, col(Survey.superseded) != superseded).values(superseded=superseded))
    current = select(Survey.severity, Survey.rank).where(in_facility, ~col(Survey.superseded), NOT_ARCHIVED)
    worst = current.order_by(col(Survey.severity), col(Survey.rank)).limit(1)
    severity, rank = session.exec(worst).first() or (NO_SEVERITY, UNRANKED)
    moved = (col(Survey.facility_severity) != severity) | (col(Survey.facility_rank) != rank)
    session.exec(update(Survey).where(in_facility, moved).values(facility_severity=severity, facility_rank=rank))


def _text(value: object) -> str:
    return value.strip()[:_LONGEST_TEXT] if isinstance(value, str) else ""


def _number(value: Any, least: float, most: float) -> float | None:
    return float(value) if type(value) in (int, float) and least <= value <= most else None
