"""Loading a register: a preview that stores nothing, in which columns can be chosen, then a confirmation."""

import hashlib
import io
import time
from pathlib import Path

from flask import Blueprint, flash, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from server.exchange.errors import FileError
from server.exchange.exports.exporting import FORMATS
from server.exchange.reading import read_limited
from server.exchange.register import Reading as Reading
from server.exchange.register import changes_in_words, default_code, plan_summary, read_register
from server.exchange.tables.facility_list import FIELDS, facility_template
from server.exchange.tables.reader import MAX_TABLE_BYTES, NoHeader
from server.store.errors import naming_disk_faults
from server.store.facilities.register import Entry as Entry
from server.store.facilities.register import load_register, plan_register
from server.web.context import current_account, current_store, db
from survey_forms.checks.values import is_sha256
from survey_forms.i18n import _

ROWS_SHOWN = 100
KEPT_SECONDS = 24 * 3600

blueprint = Blueprint("facility_import", __name__, url_prefix="/facilities")


@blueprint.get("/template.<any(xlsx, csv):name>")
def template(name: str) -> ResponseReturnValue:
    file = io.BytesIO(facility_template(name, default_code(db())))
    return send_file(file, FORMATS[name].media_type, as_attachment=True, download_name=f"grieta-list.{name}")


@blueprint.route("/import", methods=["GET", "POST"])
def preview() -> ResponseReturnValue:
    if request.method != "POST":
        return render_template("review/facility_upload.html")
    upload, chosen = request.files.get("file"), _chosen_columns()
    values = {"filename": upload.filename if upload else request.form.get("filename", ""), "fields": FIELDS}
    try:
        data = read_limited(upload.stream, MAX_TABLE_BYTES) if upload else _kept()
        if data is None:
            raise FileError(_("Choose a file."))
        reading = read_register(db(), data, chosen)
    except FileError as refusal:
        if isinstance(refusal, NoHeader) and data and refusal.titles:
            unread = Reading([], [], [], [], chosen, refusal.titles)
            return render_template(
                "review/facility_preview.html", **values, reading=unread, refusal=refusal, ticket=_keep(data)
            ), 422
        return render_template("review/facility_upload.html", refusal=refusal), 422
    plan = plan_register(db(), reading.entries)
    return render_template(
        "review/facility_preview.html",
        **values,
        reading=reading,
        chosen=chosen,
        plan=plan,
        summary=plan_summary(plan),
        changes=list(changes_in_words(plan)),
        rows_shown=ROWS_SHOWN,
        ticket=_keep(data),
    )


@blueprint.post("/import/confirm")
def confirm() -> ResponseReturnValue:
    data = _kept()
    try:
        if data is None:
            raise FileError(_("That preview was already imported, or has expired. Choose the file again."))
        entries = read_register(db(), data, _chosen_columns()).entries
    except FileError as refusal:
        flash(refusal.message, "warn")
        return redirect(url_for(".preview"))
    with current_store().write() as session:
        plan = load_register(session, entries, current_account())
    (_preview_folder() / request.form["ticket"]).unlink(missing_ok=True)
    flash(_("Facilities added: {added}. Updated: {updated}.", added=len(plan.new), updated=len(plan.changed)), "good")
    return redirect(url_for("review.facilities.index"))


def _chosen_columns() -> dict[str, str]:
    return {each.name: request.form[f"column.{each.name}"] for each in FIELDS if f"column.{each.name}" in request.form}


def _kept() -> bytes | None:
    ticket = request.form.get("ticket", "")
    file = _preview_folder() / ticket
    return file.read_bytes() if is_sha256(ticket) and file.is_file() else None


def _preview_folder() -> Path:
    return current_store().folder / "cache" / "previews"


def _keep(data: bytes) -> str:
    """Hold the file until it is confirmed, so that what is imported is what was previewed."""
    folder, ticket = _preview_folder(), hashlib.sha256(data).hexdigest()
    with naming_disk_faults():
        folder.mkdir(parents=True, exist_ok=True)
        for forgotten in folder.iterdir():
            if forgotten.stat().st_mtime < time.time() - KEPT_SECONDS:
                forgotten.unlink(missing_ok=True)
        (folder / ticket).write_bytes(data)
    return ticket
