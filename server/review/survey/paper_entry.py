"""Typing a paper survey, a step at a time. A save that would do more than was typed says so first."""

from copy import deepcopy

from flask import abort, flash, redirect, request
from flask.typing import ResponseReturnValue
from werkzeug import Response

from server.review.asking import some_of
from server.review.frame import outcome_label
from server.review.pages import attempt
from server.review.survey.desk_steps import BUILDING, SUBMIT, Step, filled, key_of, sheets_of, step_of, steps_of
from server.review.survey.effects import Snapshot, outcome_text, refusal_text, snapshot, warnings_of
from server.review.survey.record_forms import Sheet
from server.review.survey.requested_survey import OpenedSurvey, open_as_read
from server.store.deltas import fingerprint
from server.store.errors import StoreError
from server.store.forms import with_published
from server.web.context import current_account, current_store, db
from server.web.once import may_repeat
from server.workflow import paper
from survey_forms.checks.validation import errors
from survey_forms.engine.addresses import get, items_in, put
from survey_forms.engine.describing import describe, item_name
from survey_forms.i18n import _
from survey_forms.schema.non_structural import NON_STRUCTURAL
from survey_forms.schema.observations import CRACKS, OBSERVATIONS
from survey_forms.types.survey import SurveyDocument

# They travel in the session cookie. The summary lists every unusual value.
_MAX_WARNINGS = 5


def open_paper_survey(survey_id: str) -> OpenedSurvey:
    survey = open_as_read(survey_id)
    return survey if survey.is_from_paper else abort(404, _("This survey was not typed from paper."))


def edit(survey_id: str) -> ResponseReturnValue:
    survey = open_paper_survey(survey_id)
    # A form that was published since joins the survey once its step is saved.
    offered = with_published(db(), survey.document, survey.who(survey.row.owner_id))
    steps = steps_of(offered)
    step = next((each for each in steps if each.name == request.args.get("step", BUILDING)), None)
    if step is None:
        abort(404, _("That item is no longer in the survey."))
    sheets = sheets_of(offered, step, request.form, "rare" in request.args)
    if request.method != "POST":
        return _draw(survey, steps, step, sheets)
    edited = deepcopy(survey.document)
    if step.address[:1] == ["forms"]:
        put(edited, step.address[:2], deepcopy(get(offered, step.address[:2])))
    sheets = [filled(sheet, step, request.form, edited) for sheet in sheets]
    if not all(sheet.control.ok for sheet in sheets):
        flash(_("Nothing was saved yet. Mend the marked values."), "bad")
        return _draw(survey, steps, step, sheets), 422
    removed = [describe(offered, each.address) for each in sheets if key_of(each) in request.form.getlist("remove")]
    try:
        if questions := _save(survey, edited, removed):
            may_repeat()
            return _draw(survey, steps, step, sheets, questions)
    except StoreError as refusal:
        flash(refusal_text(refusal, edited), "bad")
        return _draw(survey, steps, step, sheets), refusal.status
    for warning in _unusual(sheets, edited)[:_MAX_WARNINGS]:
        flash(warning[:300], "warn")
    names = [each.name for each in steps_of(with_published(db(), edited, ""))]
    following = names[min(names.index(step.name) + 1, len(names) - 1)]
    stays = {"step": step.name, "rare": request.args.get("rare")} if "stay" in request.form else {"step": following}
    # `saved` tells the page's script to drop its copy of what was typed.
    return redirect(survey.url("desk", **stays, saved=request.form.get("once")))


def _save(survey: OpenedSurvey, edited: SurveyDocument, removed: list[str]) -> list[str]:
    """Returns what has to be agreed to, and then nothing is stored."""
    with current_store().write() as session:
        before = snapshot(session, survey.row.id)
        paper.type_in(session, survey.row.id, survey.revision.id, edited, current_account())
        after = snapshot(session, survey.row.id)
        assert before and after
        lines = [_("To be removed: {names}.", names=some_of(removed))] if removed else []
        lines += _changes_of_standing(before, after) if before.outcome else []
        lines += warnings_of(before, after)
        if lines and request.form.get("confirmed") != fingerprint(lines):
            session.rollback()
            return lines
    for line in _changes_of_standing(before, after):
        flash(line, "warn")
    return []


def _changes_of_standing(before: Snapshot, after: Snapshot) -> list[str]:
    if before.status != "draft" == after.status:
        return [_("It is a draft again, until it is complete and you submit it.")]
    # An urgent survey stays on its list, even once its own values say otherwise.
    own = [outcome_label(each.result["outcome"]["code"] if each.result else None) for each in (before, after)]
    texts = own if own[0] != own[1] else [outcome_text(before), outcome_text(after)]
    return [_("Outcome: {change}.", change=" → ".join(texts))] if texts[0] != texts[1] else []


def _unusual(sheets: list[Sheet], edited: SurveyDocument) -> list[str]:
    return [
        f"{describe(edited, sheet.address)} › {warning}" if sheet.address and get(edited, sheet.address) else warning
        for sheet in sheets
        for warning in sheet.control.warnings
    ]


def submit(survey_id: str) -> Response:
    survey = open_paper_survey(survey_id)
    with attempt(_("It is submitted in the name of {name}.", name=survey.who(survey.row.owner_id))) as session:
        paper.submit(session, survey_id, survey.revision.id, current_account())
    return redirect(survey.url())


def _draw(
    survey: OpenedSurvey, steps: list[Step], step: Step, sheets: list[Sheet], questions: list[str] | None = None
) -> str:
    faults = errors(survey.document) if step.name == SUBMIT else []
    subjects = [
        (item["id"], item_name(survey.document, [items.name, item["id"]]))
        for items in (CRACKS, OBSERVATIONS, NON_STRUCTURAL)
        for item in items_in(survey.document, items.name)
    ]
    return survey.render(
        "desk",
        subjects=subjects,
        steps=steps,
        step=step,
        sheets=sheets,
        key_of=key_of,
        is_blank=lambda sheet: get(survey.document, sheet.address) is None,
        lacks=[(fault, step_of(steps, fault["address"])) for fault in faults],
        questions=questions,
        agreement=fingerprint(questions),
    )
