"""Adding a programme's own questions from an XLSForm: the list of what cannot be used, the preview, publishing."""

from io import BytesIO

from flask import Blueprint, Response, abort, flash, jsonify, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import select

from server.exchange.errors import FileError
from server.exchange.file_names import plain_name
from server.exchange.reading import read_limited
from server.exchange.xlsform.reading import read_xlsform
from server.exchange.xlsform.workbook import MAX_XLSFORM_BYTES
from server.review.pages import attempt
from server.review.table_preview import keep_file, kept_file
from server.store import forms
from server.store.errors import NotFound
from server.store.tables import FormFile
from server.web.context import current_account, db
from server.web.guard import requires
from survey_forms.i18n import _

blueprint = Blueprint("forms", __name__, url_prefix="/forms")


@blueprint.get("")
@requires("administer")
def index(error: FileError | None = None) -> str:
    with_files = set(db().exec(select(FormFile.form_id)))
    return render_template("review/forms.html", versions=forms.all_versions(db()), with_files=with_files, error=error)


@blueprint.get("/<form_id>/file")
@requires("administer")
def download(form_id: str) -> Response:
    file = db().get(FormFile, form_id) or abort(404)
    stem, _dot, extension = file.name.rpartition(".")
    name = f"{plain_name(stem)}.{plain_name(extension)}"
    return send_file(BytesIO(file.content), "application/octet-stream", as_attachment=True, download_name=name)


@blueprint.post("")
@requires("administer")
def add() -> ResponseReturnValue:
    upload = request.files.get("form")
    filename = (upload.filename if upload else request.form.get("filename")) or ""
    try:
        data = read_limited(upload.stream, MAX_XLSFORM_BYTES) if upload else kept_file()
        reading = read_xlsform(data, filename)
    except FileError as error:
        return index(error), 422
    if not upload and (request.form.get("without") or not reading.left_out):
        with attempt(_("It is published. Tablets add it to new surveys after their next sync.")) as session:
            forms.publish(session, reading.definition, current_account(), (filename, data))
        return redirect(url_for(".index"))
    if not upload:
        flash(_("Tick the box to publish it without those questions."), "bad")
    earlier = [form for form in forms.published(db()) if form.name == reading.definition["name"]]
    file = {"ticket": keep_file(data), "filename": filename}
    changes = forms.changes_of_meaning(db(), reading.definition)
    return render_template("review/form_check.html", reading=reading, file=file, earlier=earlier, changes=changes)


@blueprint.get("/preview")
@requires("administer")
def preview() -> Response:
    """What the tablet app fetches, when it is opened to show a form."""
    if "id" in request.args:
        definition = forms.get_form(db(), request.args["id"]).definition
    else:
        try:
            definition = read_xlsform(kept_file(), request.args.get("filename", "")).definition
        except FileError as error:
            raise NotFound(error.message) from error
    return jsonify({"id": forms.version_id(definition), "definition": definition})


@blueprint.post("/<form_id>")
@requires("administer")
def switch(form_id: str) -> ResponseReturnValue:
    is_wanted = request.form.get("published") == "yes"
    withdrawn = _("New surveys no longer get it. Those that have it keep their answers.")
    done = _("It is published. Tablets add it to new surveys after their next sync.") if is_wanted else withdrawn
    with attempt(done) as session:
        if is_wanted:
            forms.publish(session, forms.get_form(session, form_id).definition, current_account())
        else:
            forms.withdraw(session, form_id, current_account())
    return redirect(url_for(".index"))
