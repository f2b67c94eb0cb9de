"""A survey as its page and its report show it: with its standing, and not only its own result."""

from collections.abc import Sequence
from copy import deepcopy
from itertools import takewhile
from typing import Any, cast

from sqlmodel import Session, col, select

from server.presentation.blocks import Block
from server.presentation.determination import determination_blocks
from server.presentation.visit_sections import Visit, VisitLine
from server.store.surveys import figures_of, head_of, outcome_shown, result_of, results_of
from server.store.tables import Determination, Result, Revision, Survey
from survey_forms.domain.outcomes import outcome_of
from survey_forms.engine.addresses import get, put
from survey_forms.engine.merging import same
from survey_forms.i18n import _
from survey_forms.types.survey import SurveyDocument


def visit_of(session: Session, survey: Survey, revision: Revision | None = None) -> Visit:
    """At its head, unless an earlier revision is named."""
    if revision and revision.id != survey.head_id:
        stored = next(reversed(results_of(session, revision)), None)
        result = stored.document if stored else None
        outcome, notice = outcome_of(revision.document, result), _("A later revision has replaced this one.")
        return Visit(revision.document, result, outcome, result, notice, survey.block_outcome)
    document = (revision or head_of(session, survey)).document
    stored, outcome = result_of(session, survey), outcome_shown(session, survey, document)
    result = stored.document if stored else None
    if result and outcome:
        result = {**result, "outcome": outcome}
    notice = ""
    if survey.archived:
        notice = _("This survey is in the archive.")
    elif survey.superseded:
        notice = _("This is an earlier visit. A later one has replaced it.")
    elif survey.outcome is None and survey.block_outcome:
        notice = _("This visit has no result yet.")
    figures = result or figures_of(session, survey)
    return Visit(document, result, outcome, figures, notice, survey.block_outcome, determination_of(session, survey))


def determination_of(session: Session, survey: Survey) -> list[Block]:
    if survey.determination_id is None:
        return []
    row = session.get_one(Determination, survey.determination_id)
    return determination_blocks(row, survey.determination is not None, survey.block_outcome)


def visit_lines(session: Session, visits: Sequence[Survey]) -> list[VisitLine]:
    results = select(Result.id, Result.is_min, Result.iso).where(
        col(Result.id).in_([each.result_id for each in visits])
    )
    figures: dict[int | None, Any] = {number: indices for number, *indices in session.exec(results)}
    return [
        VisitLine(each.id, each.surveyed_on, is_min, iso, each.outcome, each.damage_grade)
        for each in visits
        for is_min, iso in [figures.get(each.result_id, (None, None))]
    ]


def earlier_documents(session: Session, survey: Survey, visits: Sequence[Survey]) -> list[SurveyDocument]:
    """Of the submitted visits that come before this one among the block's `visits`."""
    before = takewhile(lambda each: each.id != survey.id, visits)
    return [head_of(session, each).document for each in before if each.first_submitted]


def with_records(document: SurveyDocument, survey: Survey) -> SurveyDocument:
    """A copy with its facility's and block's ids and names, and the facility's position if it has none of its own."""
    names = {"name": survey.facility_name, "code": survey.facility_code, "locality": survey.locality}
    facility: Any = {name: value or None for name, value in names.items()} | {"id": survey.facility_id}
    shown: Any = {**document, "facility": facility, "block": survey.block or None, "block_id": survey.block_id}
    if survey.entered["latitude"] is None and survey.latitude is not None:
        shown["location"] = {"latitude": survey.latitude, "longitude": survey.longitude}
    return cast(SurveyDocument, shown)


def without_records(edited: SurveyDocument, document: SurveyDocument, survey: Survey) -> None:
    """For an export that comes back: what `with_records` put in, and nobody has changed, is no correction."""
    shown = with_records(document, survey)
    of_facility = (["facility", name] for name in ("id", "name", "code", "locality"))
    for address in (*of_facility, ["block"], ["block_id"], ["location"]):
        if same(get(edited, address), get(shown, address)):
            put(edited, address, deepcopy(get(document, address)))
    if edited.get("facility") == {} and "facility" not in document:
        del edited["facility"]
