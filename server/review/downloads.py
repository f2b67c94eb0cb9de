"""Files that take a while to make: starting one, its progress, and fetching it."""

from collections.abc import Callable
from datetime import date
from typing import IO

from flask import Blueprint, abort, flash, redirect, render_template, request, send_file, url_for
from werkzeug import Response

from server.exchange.exports import exporting, readings
from server.exchange.exports.blocks import export_blocks
from server.exchange.exports.facilities import export_facilities
from server.exchange.file_names import plain_name
from server.exchange.report import write_programme_report
from server.exchange.report.batch import write_reports
from server.jobs import KEPT_FOR, Job, Work
from server.languages import use_language
from server.progress import Progress
from server.review.sending import MEDIA_TYPES, report_language
from server.store import audit
from server.store.errors import NotFound, StoreError
from server.store.facilities.listing import FacilityFilter
from server.store.portfolio import PortfolioFilter
from server.web.context import current_account, current_jobs, current_store
from server.web.guard import requires
from server.workflow.permissions import may, sight_of
from survey_forms.i18n import N_, _

KINDS = {
    "surveys": N_("Export of surveys"),
    "readings": N_("Readings"),
    "photos": N_("Photos"),
    "facilities": N_("Export of facilities"),
    "blocks": N_("Lists of blocks"),
    "reports": N_("Reports"),
    "programme": N_("Programme report"),
    "backup": N_("Backup"),
}
STATES = {
    "waiting": (N_("Waiting for its turn"), "info"),
    "running": (N_("Being made"), "info"),
    "done": (N_("Ready"), "good"),
    "failed": (N_("Failed"), "bad"),
    "cancelled": (N_("Cancelled"), "neutral"),
    "interrupted": (N_("Stopped by a restart. Make it again."), "warn"),
}
# A small file is then ready on the page that follows.
_WAIT_SECONDS = 1.5
_MEDIA_TYPES = (
    MEDIA_TYPES | {name: each.media_type for name, each in exporting.FORMATS.items()} | {"zip": "application/zip"}
)

blueprint = Blueprint("downloads", __name__, url_prefix="/downloads")


@blueprint.get("")
@requires("download")
def index() -> str:
    template = "review/download_list.html" if "list" in request.args else "review/downloads.html"
    return render_template(template, jobs=_own_jobs(), kinds=KINDS, states=STATES, days=KEPT_FOR.days)


@blueprint.post("/surveys")
@requires("download")
def of_surveys() -> Response:
    """Of those that the filter in the address selects."""
    store, by, chosen = current_store(), current_account(), PortfolioFilter.from_query(request.args)
    kind, _colon, format = request.form.get("make", "").partition(":")
    if kind == "reports" and format in MEDIA_TYPES:
        return _start(kind, "zip", lambda file, progress: write_reports(store, chosen, file, by, format, progress))
    if kind == "readings" and format in readings.FORMATS:
        return _start(kind, format, lambda file, step: readings.export_readings(store, format, file, chosen, by, step))
    if (kind, format) == ("photos", "photos") or (kind == "surveys" and format in exporting.FORMATS):
        extension = "zip" if kind == "photos" else format
        return _start(
            kind, extension, lambda file, progress: exporting.export(store, format, file, chosen, by, progress=progress)
        )
    abort(400)


@blueprint.post("/facilities")
@requires("download")
def of_facilities() -> Response:
    store, by, chosen = current_store(), current_account(), FacilityFilter.from_query(request.args)
    kind, _colon, format = request.form.get("make", "").partition(":")
    if kind == "reports" and format in MEDIA_TYPES:
        return _start(kind, "zip", lambda file, progress: write_reports(store, chosen, file, by, format, progress))
    if kind == "programme" and format in MEDIA_TYPES:
        return _start(kind, format, lambda file, _progress: write_programme_report(store, chosen, file, by, format))
    if kind == "blocks" and format in exporting.FORMATS:
        return _start(kind, format, lambda file, progress: export_blocks(store, format, file, chosen, by, progress))
    if kind == "facilities" and format in exporting.FORMATS:
        return _start(kind, format, lambda file, progress: export_facilities(store, format, file, chosen, by, progress))
    abort(400)


@blueprint.get("/<job_id>")
@requires("download")
def fetch(job_id: str) -> Response:
    job = _own_job(job_id)
    media_type = _MEDIA_TYPES[job.file_name.rpartition(".")[2]]
    response = send_file(current_jobs().file_of(job), media_type, as_attachment=True, download_name=job.file_name)
    response.headers["Cache-Control"] = "no-store"
    if job.kind == "backup":
        # Only now: on the server's own disk it protects nothing.
        audit.record_reading(current_store(), "backed_up", current_account(), made_at=job.started_at)
    return response


@blueprint.post("/<job_id>/cancel")
@requires("download")
def cancel(job_id: str) -> Response:
    """One that is over is removed."""
    jobs = current_jobs()
    job = _own_job(job_id)
    if job.is_over:
        jobs.remove(job)
    else:
        jobs.cancel(job)
        jobs.wait(job, _WAIT_SECONDS)
    return redirect(url_for(".index"))


def _own_jobs() -> list[Job]:
    """Another's file may hold any region, or be a backup."""
    user = current_account()
    if may(user, "administer"):
        return current_jobs().all()
    return [job for job in current_jobs().all() if job.by == user.username and job.sight == sight_of(user)]


def _own_job(job_id: str) -> Job:
    for job in _own_jobs():
        if job.id == job_id:
            return job
    raise NotFound(_("That file is no longer kept. Make it again."))


def _start(kind: str, extension: str, write: Callable[[IO[bytes], Progress], object]) -> Response:
    def work(file: IO[bytes], progress: Progress, _scratch: object) -> None:
        with use_language(chosen):
            write(file, progress)

    chosen = report_language()
    return start_job(kind, extension, work)


def start_job(kind: str, extension: str, work: Work) -> Response:
    name = f"grieta-{plain_name(_(KINDS[kind]))}-{date.today().isoformat()}.{extension}"
    try:
        job = current_jobs().start(kind, name, current_account().username, work, sight_of(current_account()))
    except StoreError as refusal:
        flash(refusal.message, "bad")
        return redirect(url_for("review.downloads.index"))
    current_jobs().wait(job, _WAIT_SECONDS)
    return redirect(url_for("review.downloads.index", asked=job.id))
