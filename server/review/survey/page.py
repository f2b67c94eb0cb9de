"""The survey's page: the conclusion, what needs the supervisor's attention, and every section."""

from datetime import date, timedelta
from typing import cast

from flask import request

from server.exchange.visit_overview import earlier_documents, visit_lines
from server.presentation.records import value_text
from server.presentation.sections import all_sections
from server.review.frame import may
from server.review.pages import surveyor_choices
from server.review.survey.changes import changes_between, conflict_sides
from server.review.survey.comments import Pins, threads_of
from server.review.survey.requested_survey import OpenedSurvey, open_survey
from server.store.facilities.sites import site_doubts_of
from server.store.surveys import get_revision, members, open_conflicts, reviews_of, visits, waiting_revisions
from server.store.tables import Document
from server.web.context import db
from server.workflow import decisions
from server.workflow.photos import removed_photos
from server.workflow.revisions import waiting_work
from survey_forms.checks.confirmations import alike
from survey_forms.checks.validation import validate
from survey_forms.editing.combining import merge_surveys
from survey_forms.engine.addresses import field_at, get, items_in
from survey_forms.engine.describing import name_parts
from survey_forms.types.sync import ConflictView
from survey_forms.wording.conflicts import both_choices, both_question

_MAX_PROBLEMS = 50
_MAX_CHANGES = 30
# With more, each crack's sheet is only on its own page.
_MAX_SHEETS = 12


def show(survey_id: str) -> str:
    return draw(open_survey(survey_id, request.args.get("revision")))


def draw(survey: OpenedSurvey, note: str = "") -> str:
    """`note` is one that the supervisor typed for a decision which was then refused."""
    block_visits = visits(db(), survey.row)
    has_few = sum(len(items_in(survey.assessed, name)) for name in ("cracks", "observations")) <= _MAX_SHEETS
    conclusion, *sections = all_sections(
        survey.document,
        survey.result,
        visits=visit_lines(db(), block_visits),
        earlier=earlier_documents(db(), survey.row, block_visits) if has_few else None,
        standing=survey.visit,
        advice=False,
    )
    threads = threads_of(survey) if survey.is_head else []
    reviews = reviews_of(db(), survey.row.id)
    last_review = reviews[-1] if reviews else None
    standing_approval = next((each for each in reviews if each.id == survey.row.approval_id), None)
    changes = None
    if survey.is_head and last_review and not standing_approval and last_review.revision_id != survey.revision.id:
        reviewed = get_revision(db(), survey.row.id, last_review.revision_id)
        changes = changes_between(reviewed.document, survey.document, _MAX_CHANGES)
    return survey.render(
        "show",
        conclusion=conclusion,
        sections=sections,
        threads=threads,
        pins=Pins(threads) if survey.is_head and may("correct") else None,
        conflicts=_conflicts(survey) if survey.is_head else [],
        problems=_problems(survey),
        last_review=standing_approval or last_review,
        seen=last_review.sequence if last_review else 0,
        needs_approval=survey.is_head and decisions.needs_approval(db(), survey.row),
        waiting=_waiting(survey) if survey.is_head else [],
        removed_photos=removed_photos(db(), survey.row.id) if survey.is_head else [],
        approval=next((review for review in reversed(reviews) if review.decision == "approved"), None),
        changes=changes,
        other_visits=[row for row in block_visits if row.id != survey.row.id],
        surveyors=surveyor_choices(),
        team=[
            (user, row.state == "removed", name_parts(survey.document, row.parts or []))
            for row, user in members(db(), survey.row.id)
        ],
        can_clear=survey.is_head and decisions.can_clear(db(), survey.row),
        replaced=decisions.would_replace(db(), survey.row) if survey.is_head else [],
        note=note,
    )


def _waiting(survey: OpenedSurvey) -> list[Document]:
    """By author, what accepting the work of somebody who was taken off would change."""
    found = []
    for author_id, last in {each.author_id: each for each in waiting_revisions(db(), survey.row.id)}.items():
        merged, conflicts = survey.document, 0
        for base, revision in waiting_work(db(), survey.row.id, author_id or 0):
            merged, more = merge_surveys(base.document if base else None, merged, revision.document)
            conflicts += len(more)
        changes = changes_between(survey.document, merged, _MAX_CHANGES)
        found.append({"by": survey.who(author_id), "revision": last, "changes": changes, "conflicts": conflicts})
    return found


def _conflicts(survey: OpenedSurvey) -> list[Document]:
    return [
        {
            "id": conflict.id,
            "place": survey.describe(conflict.address),
            "sides": conflict_sides(conflict, survey.document),
            "question": both_question(view),
            "both": both_choices(view),
        }
        for conflict in open_conflicts(db(), survey.row.id)
        for view in [cast(ConflictView, conflict.model_dump())]
    ]


def _problems(survey: OpenedSurvey) -> dict[str, Document]:
    """By kind: how many there are, and the first of them with the value in question."""
    # Where the surveyor stands it may be a day later than on the server.
    tomorrow = (date.today() + timedelta(days=1)).isoformat()
    found = validate(survey.document, today=tomorrow, merged=True) + site_doubts_of(db(), survey.row, survey.document)
    groups = {
        "doubtful": alike(found),
        "warning": [[each] for each in found if each["severity"] == "warning" and "confirmation" not in each],
        "error": [[each] for each in found if each["severity"] == "error"],
    }
    return {
        kind: {
            "total": len(listed),
            "shown": [
                {**first, "value": _entered(survey, first["address"]), "others": len(others)}
                for first, *others in listed[:_MAX_PROBLEMS]
            ],
        }
        for kind, listed in groups.items()
    }


def _entered(survey: OpenedSurvey, address: list[str]) -> str:
    value = get(survey.document, address)
    return (
        "" if value is None or isinstance(value, list | dict) else value_text(field_at(address, survey.document), value)
    )
