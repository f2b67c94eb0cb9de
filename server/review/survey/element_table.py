"""Replacing storeys' elements from a spreadsheet, and the template to start from."""

from functools import partial
from io import BytesIO
from typing import Literal

from flask import request, send_file
from flask.typing import ResponseReturnValue
from werkzeug import Response

from server.exchange.errors import FileError
from server.exchange.tables.element_table import apply_element_table
from server.exchange.tables.element_template import element_template
from server.review.survey.reports import file_name
from server.review.survey.requested_survey import open_as_read, open_for_editing
from server.review.survey.table_changes import preview_or_take
from server.review.table_preview import Preview
from survey_forms.i18n import _


def upload(survey_id: str) -> ResponseReturnValue:
    survey = open_as_read(survey_id)
    if request.method != "POST" and "ticket" not in request.args:
        return survey.render("elements")
    try:
        table = Preview("table", partial(apply_element_table, survey.document))
    except FileError as error:
        return survey.render("elements", file_error=error), 422
    edited, notes = (table.result.survey, table.result.notes) if table.result else (None, [])
    return preview_or_take(survey, table, edited, notes, survey.url("elements"), "show")


def template(survey_id: str, extension: Literal["xlsx", "csv"]) -> Response:
    survey = open_for_editing(survey_id)
    table = element_template(extension, None if "empty" in request.args else survey.document)
    return send_file(BytesIO(table), as_attachment=True, download_name=file_name(survey, _("elements"), extension))
