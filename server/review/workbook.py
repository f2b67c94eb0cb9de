"""A workbook of many buildings: its template, and its preview."""

import io
from functools import partial

from flask import Blueprint, flash, redirect, request, send_file, url_for
from flask.typing import ResponseReturnValue
from werkzeug import Response

from server.exchange.errors import FileError
from server.exchange.exports.exporting import FORMATS
from server.exchange.register import default_code
from server.exchange.workbook.reading import read_workbook
from server.exchange.workbook.template import workbook_template
from server.review.survey.effects import effects_of
from server.review.table_preview import Preview, forget_file
from server.store.errors import StoreError
from server.web.context import current_account, current_store, db
from server.web.guard import requires
from server.workflow.table_imports import take_changes
from survey_forms.i18n import _

_MAX_CHANGES = 100

blueprint = Blueprint("workbook", __name__, url_prefix="/import")


@blueprint.get("/workbook.xlsx")
@requires("correct")
def template() -> Response:
    file = io.BytesIO(workbook_template(default_code(db()), "quick" in request.args))
    return send_file(file, FORMATS["xlsx"].media_type, as_attachment=True, download_name="grieta-workbook.xlsx")


@blueprint.route("/workbook", methods=["GET", "POST"])
@requires("correct")
def preview() -> ResponseReturnValue:
    back = url_for("review.imports.index")
    try:
        table = Preview("file", partial(read_workbook, db()))
    except FileError as refusal:
        flash(str(refusal), "bad")
        return redirect(back)
    reading = table.result
    changes = reading.changes if reading else []
    if reading and table.accepted:
        try:
            with current_store().write() as session:
                taken = take_changes(session, changes, table.filename, current_account())
                table.remember(session)
        except StoreError as refusal:
            flash(refusal.message, "bad")
        else:
            forget_file()
            flash(str(reading), "good")
            return redirect(url_for("review.portfolio.index", taken=taken.id))
    effects = []
    try:
        effects = effects_of(current_store(), changes, current_account(), _MAX_CHANGES)
    except FileError as refusal:
        table.error = refusal
    return table.render(
        "review/survey_preview.html",
        effects=effects,
        notes=reading.notes if reading else [],
        summary=reading or "",
        back=back,
        accept=changes and _("Accept"),
    )
