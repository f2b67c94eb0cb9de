"""Typing a paper survey, a step at a time, in the order of the field sheet."""

from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from secrets import token_hex

from flask import abort, flash, redirect, request
from flask.typing import ResponseReturnValue
from werkzeug import Response

from server.exchange.exports.columns import SURVEY_PARTS
from server.review.pages import attempt
from server.review.survey.record_forms import Sheet, fill_in, sheet_of
from server.review.survey.requested_survey import OpenedSurvey, open_as_read
from server.review.survey.saving import refusal_text
from server.store.errors import StoreError
from server.web.context import current_account, current_store
from server.workflow import paper
from survey_forms.checks.validation import errors
from survey_forms.engine.addresses import field_at, get, items_in, put
from survey_forms.engine.describing import item_name
from survey_forms.i18n import _
from survey_forms.limits import MAX_ID_LENGTH
from survey_forms.schema.fields import Group, Reference
from survey_forms.schema.non_structural import NON_STRUCTURAL
from survey_forms.schema.observations import CRACKS, PHOTOS
from survey_forms.schema.storeys import STOREYS
from survey_forms.schema.survey import SURVEY
from survey_forms.types.survey import SurveyDocument

BLANK_ROWS = 8
# More would make the page slow, and its form too large to send.
MAX_ROWS = 300
_BUILDING, _SUBMIT = "building", "submit"


@dataclass(frozen=True)
class Step:
    """`address` is that of the list that it fills, if any."""

    name: str
    title: str
    address: list[str]


def open_paper_survey(survey_id: str) -> OpenedSurvey:
    survey = open_as_read(survey_id)
    return survey if survey.is_from_paper else abort(404, _("This survey was not typed from paper."))


def edit(survey_id: str) -> ResponseReturnValue:
    survey = open_paper_survey(survey_id)
    step = next((each for each in _steps(survey.document) if each.name == request.args.get("step", _BUILDING)), None)
    if step is None:
        abort(404, _("That item is no longer in the survey."))
    sheets = _sheets(survey.document, step)
    if request.method != "POST":
        return _draw(survey, step, sheets)
    edited = deepcopy(survey.document)
    sheets = [_fill(sheet, step, edited) for sheet in sheets]
    if not all(sheet.control.ok for sheet in sheets):
        flash(_("Nothing was saved yet. Mend the marked values."), "bad")
        return _draw(survey, step, sheets), 422
    try:
        with current_store().write() as session:
            paper.type_in(session, survey_id, survey.revision.id, edited, current_account())
    except StoreError as refusal:
        flash(refusal_text(refusal, edited), "bad")
        return _draw(survey, step, sheets), refusal.status
    if survey.revision.status == "submitted" and errors(edited):
        flash(_("It is a draft again, until it is complete and you submit it."), "warn")
    names = [each.name for each in _steps(edited)]
    following = names[min(names.index(step.name) + 1, len(names) - 1)]
    return redirect(survey.url("desk", step=step.name if "stay" in request.form else following))


def submit(survey_id: str) -> Response:
    survey = open_paper_survey(survey_id)
    with attempt(_("It is submitted in the name of {name}.", name=survey.who(survey.row.owner_id))) as session:
        paper.submit(session, survey_id, survey.revision.id, current_account())
    return redirect(survey.url())


def _steps(survey: SurveyDocument) -> list[Step]:
    storeys = [["storeys", storey["id"]] for storey in survey.get("storeys") or []]
    return [
        Step(_BUILDING, _("The building"), []),
        Step(STOREYS.name, _(STOREYS.label), [STOREYS.name]),
        *(Step(f"storey-{each[1]}", item_name(survey, each), [*each, "elements"]) for each in storeys),
        *(Step(items.name, _(items.label), [items.name]) for items in (CRACKS, NON_STRUCTURAL, PHOTOS)),
        Step(_SUBMIT, _("Submit"), []),
    ]


def _sheets(survey: SurveyDocument, step: Step) -> list[Sheet]:
    sheet = partial(sheet_of, survey)
    if step.name == _BUILDING:
        *visit, notes = SURVEY.typed_fields
        parts = [sheet(part.name, _(part.label), [part.name], part.typed_fields) for part in SURVEY_PARTS]
        return [parts[0], sheet("visit", _("Visit"), [], visit), *parts[1:], sheet("notes", "", [], [notes])]
    items = field_at(step.address)
    held = [item["id"] for item in get(survey, step.address) or []] if step.address else []
    if not (step.address and isinstance(items, Group)) or len(held) > MAX_ROWS:
        return []
    # The blank rows' ids come back with the form, so that sending it twice adds nothing twice.
    blank = request.form.getlist("new") or [token_hex(4) for _row in range(0 if items is PHOTOS else BLANK_ROWS)]
    blank = [each for each in dict.fromkeys(blank[:BLANK_ROWS]) if each not in held and 0 < len(each) <= MAX_ID_LENGTH]
    # A menu of every element on every row would outweigh the page.
    fields = [each for each in items.typed_fields if not (isinstance(each, Reference) and each.target == "elements")]
    fields.sort(key=lambda each: each.rare)
    return [sheet(f"row{number}", "", [*step.address, each], fields) for number, each in enumerate([*held, *blank])]


def _fill(sheet: Sheet, step: Step, edited: SurveyDocument) -> Sheet:
    """A row that is ticked goes, and so does a new one that was left blank."""
    if not step.address:
        return fill_in(sheet, request.form, edited)
    item_id, was = sheet.address[-1], get(edited, sheet.address)
    if was and item_id in request.form.getlist("remove"):
        put(edited, sheet.address, None)
        return sheet
    put(edited, sheet.address, was or {"id": item_id})
    filled = fill_in(sheet, request.form, edited)
    if not was and len(get(edited, sheet.address)) == 1:
        put(edited, sheet.address, None)
    if get(edited, step.address) == []:
        put(edited, step.address, None)
    return filled


def _draw(survey: OpenedSurvey, step: Step, sheets: list[Sheet]) -> str:
    steps = _steps(survey.document)
    faults = errors(survey.document) if step.name == _SUBMIT else []
    lacks = [(fault, _step_of(steps, fault["address"])) for fault in faults]
    subjects = [
        (item["id"], item_name(survey.document, [items.name, item["id"]]))
        for items in (CRACKS, NON_STRUCTURAL)
        for item in items_in(survey.document, items.name)
    ]
    return survey.render(
        "desk", subjects=subjects, steps=steps, step=step, sheets=sheets, items=field_at(step.address), lacks=lacks
    )


def _step_of(steps: list[Step], address: list[str]) -> Step:
    within = [step for step in steps if step.address and address[: len(step.address)] == step.address]
    return within[-1] if within else steps[0]
