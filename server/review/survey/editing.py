"""The page of one place in the survey, where it is commented on and corrected. Studies are edited here too."""

from copy import deepcopy
from datetime import date
from uuid import uuid4

from flask import abort, flash, redirect, request
from flask.typing import ResponseReturnValue
from werkzeug import Response

from server.exchange.errors import FileError
from server.exchange.visit_overview import earlier_documents
from server.presentation.blocks import Photo, Section
from server.presentation.photos import photo_block
from server.presentation.records import value_text
from server.presentation.sections import crack_sheets, section_of
from server.review.asking import question_page
from server.review.survey import curves
from server.review.survey.comments import Pins, threads_of
from server.review.survey.listing import listed, lists_within
from server.review.survey.record_forms import Sheet, clear, fill_in, sheets_for, with_problems
from server.review.survey.requested_survey import OpenedSurvey, open_as_read
from server.review.survey.saving import save
from server.review.survey.targets import Target, parse_address
from server.store.facilities.sites import site_doubts_of
from server.store.surveys import visits
from server.store.tables import Document
from server.web.context import current_account, db
from survey_forms.checks.confirmations import alike, new_confirmations
from survey_forms.checks.validation import validate
from survey_forms.domain.growth import is_known
from survey_forms.editing.consequences import typed_over
from survey_forms.engine.addresses import get, put
from survey_forms.engine.places import place_at
from survey_forms.i18n import _
from survey_forms.schema.fields import Group, Items
from survey_forms.schema.observations import CRACKS, OBSERVATIONS
from survey_forms.schema.studies import CURVES
from survey_forms.types.problems import Problem
from survey_forms.types.survey import SurveyDocument

# They travel in the session cookie. The summary lists every unusual value.
_MAX_NOTES = 6


def edit(survey_id: str) -> ResponseReturnValue:
    survey = open_as_read(survey_id)
    target = _target(survey)
    sheets = sheets_for(survey.document, target)
    if request.method != "POST":
        return _draw(survey, target, sheets)
    if not sheets:
        abort(400)

    edited = deepcopy(survey.document)
    if (target.in_studies or target.is_row) and target.is_record and target.value is None:
        put(edited, target.address, {"id": target.address[-1]} if target.is_item else {})
    sheets = [fill_in(sheet, request.form, edited) for sheet in sheets]
    if not all(sheet.control.ok for sheet in sheets):
        flash(_("Nothing was saved yet. Mend the marked values."), "bad")
        if request.files.get("table"):
            flash(_("Choose the file again too: the browser does not keep it."), "warn")
        return _draw(survey, target, sheets), 422
    if target.field is CURVES and curves.needs_file(get(edited, target.address)):
        try:
            return curves.preview(survey, edited, target.address)
        except FileError as error:
            return _draw(survey, target, sheets, error), 422

    refusal = save(survey, edited)
    if refusal:
        return _draw(survey, target, [with_problems(sheet, refusal.problems) for sheet in sheets]), refusal.status
    notes = [warning for sheet in sheets for warning in sheet.control.warnings]
    for note in notes[:_MAX_NOTES]:
        flash(note, "warn")
    return redirect(survey.url("studies") if target.in_studies else survey.data_url(target.address))


def remove(survey_id: str) -> ResponseReturnValue:
    survey = open_as_read(survey_id)
    target = _target(survey)
    if not target.removable:
        abort(400)
    if "confirmed" not in request.form:
        lines = [_("To be removed: {names}.", names=survey.describe(target.address)), _("The history keeps it.")]
        return question_page(_("Remove it?"), lines, survey.url("studies" if target.in_studies else "show"))
    edited = deepcopy(survey.document)
    for sheet in sheets_for(survey.document, target):
        clear(sheet, edited)
    put(edited, target.address, None)
    if edited.get("studies") == {}:
        del edited["studies"]
    save(survey, edited)
    return redirect(survey.url("studies" if target.in_studies else "show"))


def bring_in(survey_id: str) -> Response:
    """Write into the survey what it carries from earlier visits, so that each thing can be answered."""
    survey = open_as_read(survey_id)
    save(survey, survey.assessed)
    return redirect(survey.url(_anchor="damage"))


def _target(survey: OpenedSurvey) -> Target:
    target = Target.find(survey.document, parse_address(request.args.get("at", "")))
    if survey.proposal and target and not target.in_studies:
        abort(404)
    return target or abort(404, _("That item is no longer in the survey."))


def _draw(survey: OpenedSurvey, target: Target, sheets: list[Sheet], file_error: FileError | None = None) -> str:
    document, field, crack_sheet = survey.document, target.field, _crack_sheet(survey, target)
    threads = [] if survey.proposal else threads_of(survey, target.address)
    return survey.render(
        "data",
        target=target,
        sheets=sheets,
        value=None if isinstance(field, Group) else value_text(field, target.value, document),
        problems=[
            each
            for each in validate(document, merged=True) + _typed_over(target, document)
            if target.address in (each["address"], each["address"][:-1])
        ],
        threads=threads,
        subjects=_subjects(target),
        lists=[each for each in _lists(document, target) if each["entries"] or target.address[:1] == ["forms"]],
        crack_sheet=crack_sheet,
        pins=Pins(threads),
        photos=[] if crack_sheet else _photos(document, target),
        curve=curves.form(target.value) if field is CURVES and target.is_item else None,
        file_error=file_error,
        section=section_of(document, target.address),
    )


def _crack_sheet(survey: OpenedSurvey, target: Target) -> Section | None:
    """Of a crack or an observation that earlier visits saw."""
    item = get(survey.assessed, target.address) if target.is_item and target.field in (CRACKS, OBSERVATIONS) else None
    if not (item and (is_known(item) or "state" in item)):
        return None
    earlier = earlier_documents(db(), survey.row, visits(db(), survey.row))
    blocks = crack_sheets(survey.assessed, survey.result, earlier).sheet(target.address[0], item)
    # The page has its name already.
    return Section("sheet", "", blocks[1:]) if blocks else None


def _typed_over(target: Target, survey: SurveyDocument) -> list[Problem]:
    return typed_over(place_at(survey, target.address)) if target.is_record and target.value else []


def _subjects(target: Target) -> list[tuple[str, str]]:
    """The fields of a record that a comment can be narrowed to."""
    if not (target.is_record and isinstance(target.field, Group)):
        return []
    return [(field.name, _(field.label)) for field in target.field.typed_fields if field.shows(target.value or {})]


def _lists(survey: SurveyDocument, target: Target) -> list[Document]:
    if target.is_list and isinstance(target.field, Items):
        return [listed(target.field, target.value, target.address)]
    return lists_within(survey, target.field, target.address) if isinstance(target.field, Group) else []


def _photos(survey: SurveyDocument, target: Target) -> list[Photo]:
    if not target.is_item:
        return []
    return [
        photo_block(photo, str(photo.get("caption") or ""))
        for photo in survey.get("photos") or []
        if target.address[-1] in (photo["id"], photo.get("subject"))
    ]


def confirm(survey_id: str) -> Response:
    """Confirm a doubtful value as the supervisor read it, and every other that raises the same question."""
    survey, address = open_as_read(survey_id), parse_address(request.args.get("at", ""))
    problems = validate(survey.document, merged=True) + site_doubts_of(db(), survey.row, survey.document)
    group = next((group for group in alike(problems) if group[0]["address"] == address), None)
    if group is None:
        flash(_("That value is no longer in doubt."), "info")
    else:
        given = new_confirmations(group, current_account().username, date.today().isoformat(), lambda: str(uuid4()))
        save(survey, survey.document | {"confirmations": [*(survey.document.get("confirmations") or []), *given]})
    return redirect(survey.url())
