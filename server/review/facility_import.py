"""Importing a facility list: a preview that stores nothing, then a confirmation."""

import hashlib
import io
import time
from dataclasses import dataclass
from pathlib import Path

from flask import Blueprint, flash, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import Session

from server.exchange.errors import FileError, FileProblem
from server.exchange.exports.exporting import FORMATS
from server.exchange.reading import read_limited
from server.exchange.tables.facility_list import FacilityRow, facility_template, read_facility_list
from server.exchange.tables.reader import MAX_TABLE_BYTES
from server.store import audit
from server.store.accounts import list_users
from server.store.assignments import Facility, find_assignment, save_assignment
from server.store.errors import naming_disk_faults
from server.store.installation import get_installation, starting_site
from server.store.tables import User
from server.store.text import fold
from server.web.context import current_account, current_store, db
from survey_forms.checks.values import is_sha256
from survey_forms.i18n import _

ROWS_SHOWN = 100
KEPT_SECONDS = 24 * 3600

blueprint = Blueprint("facility_import", __name__, url_prefix="/facilities")


@dataclass(frozen=True)
class Entry:
    row: int
    facility: Facility
    surveyor: User | None


@dataclass(frozen=True)
class Reading:
    entries: list[Entry]
    problems: list[FileProblem]
    warnings: list[FileProblem]
    ignored_columns: list[str]


@blueprint.get("/template.<any(xlsx, csv):name>")
def template(name: str) -> ResponseReturnValue:
    file = io.BytesIO(facility_template(name, _default_code(db())))
    return send_file(file, FORMATS[name].media_type, as_attachment=True, download_name=f"grieta-list.{name}")


@blueprint.route("/import", methods=["GET", "POST"])
def preview() -> ResponseReturnValue:
    if request.method != "POST":
        return render_template("review/facility_upload.html")
    try:
        upload = request.files.get("file")
        if not upload:
            raise FileError(_("Choose a file."))
        data = read_limited(upload.stream, MAX_TABLE_BYTES)
        reading = _read(db(), data)
    except FileError as refusal:
        return render_template("review/facility_upload.html", refusal=refusal), 422
    return render_template(
        "review/facility_preview.html",
        filename=upload.filename,
        reading=reading,
        known={entry.row for entry in reading.entries if find_assignment(db(), entry.facility)},
        rows_shown=ROWS_SHOWN,
        ticket=_keep(data),
    )


@blueprint.post("/import/confirm")
def confirm() -> ResponseReturnValue:
    ticket = request.form.get("ticket", "")
    kept = _preview_folder() / ticket
    if not (is_sha256(ticket) and kept.is_file()):
        flash(_("That preview was already imported, or has expired. Choose the file again."), "warn")
        return redirect(url_for(".preview"))
    entries = _read(db(), kept.read_bytes()).entries
    with current_store().write() as session:
        added = sum(
            save_assignment(session, each.facility, each.surveyor.id if each.surveyor else None) for each in entries
        )
        audit.record(session, "facilities_imported", current_account(), facilities=len(entries))
    kept.unlink(missing_ok=True)
    flash(_("Facilities added: {added}. Updated: {updated}.", added=added, updated=len(entries) - added), "good")
    return redirect(url_for("review.facilities.index"))


def _read(session: Session, data: bytes) -> Reading:
    """The file's good rows, but for those that name a surveyor who has no account to use."""
    listed = read_facility_list(data, _default_code(session))
    users = {user.username_key: user for user in list_users(session) if not user.disabled}
    entries, problems = [], list(listed.problems)
    bad = {row.row for row in listed.bad_rows}
    for row in (*listed.rows, *listed.bad_rows):
        surveyor = users.get(fold(row.surveyor or ""))
        if row.surveyor and surveyor is None:
            message = _("There is no active account named {username}.", username=row.surveyor)
            problems.append(FileProblem(message, row.row, _("Surveyor")))
        elif row.row not in bad:
            entries.append(Entry(row.row, _facility(row), surveyor))
    return Reading(
        entries, sorted(problems, key=lambda problem: problem.row or 0), listed.warnings, listed.ignored_columns
    )


def _default_code(session: Session) -> str:
    return str((starting_site(get_installation(session)) or {}).get("demand", "nch433"))


def _facility(row: FacilityRow) -> Facility:
    given = row.assignment
    rest = {name: given[name] for name in ("block", "site", "note") if name in given}
    return Facility(**given["facility"], **given.get("location", {}), **rest)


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
