"""Taking in rescue files and survey files, and sending tables to their previews."""

import threading
import time
from dataclasses import dataclass, field

from flask import Blueprint, current_app, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select
from werkzeug.datastructures import FileStorage

from server.exchange.errors import FileError
from server.exchange.import_process import finish_beside_requests, import_beside_requests
from server.exchange.importing import MAX_IMPORT_BYTES
from server.exchange.table_kinds import IsTable
from server.review.frame import with_query
from server.review.table_preview import keep_file
from server.store.errors import StoreError
from server.store.portfolio import NOT_ARCHIVED
from server.store.surveys import get_survey
from server.store.tables import Survey
from server.web.context import current_account, current_store, db, frees_memory
from server.web.guard import requires
from server.web.limits import accepts_up_to
from server.workflow.transfer.unfinished import has_abandoned_import
from server.workflow.undo import latest_imports
from survey_forms.i18n import _

LINKS_SHOWN = 20
_RETRY_SECONDS = 60
_PREVIEWS = {"workbook": "review.workbook.preview", "facilities": "review.facility_import.preview"}

blueprint = Blueprint("imports", __name__, url_prefix="/import")


@dataclass(frozen=True)
class Outcome:
    filename: str
    taken: bool
    message: str
    details: list[str]
    surveys: list[Survey] = field(default_factory=list)
    # For a table: its kind, and the query that brings it to its preview.
    table: str = ""
    query: dict[str, str] = field(default_factory=dict)


@blueprint.before_app_request
def _finish_abandoned_import() -> None:
    """As when `grieta import` was killed beside this server, or the disk has room again."""
    if time.monotonic() >= current_app.extensions.get("next_import_retry", 0) and has_abandoned_import(current_store()):
        current_app.extensions["next_import_retry"] = time.monotonic() + _RETRY_SECONDS
        threading.Thread(target=finish_beside_requests, args=[current_store()], daemon=True).start()


@blueprint.route("", methods=["GET", "POST"])
@requires("correct")
@accepts_up_to(MAX_IMPORT_BYTES)
def index() -> ResponseReturnValue:
    if request.method != "POST":
        return _draw()
    frees_memory()
    outcomes = [_take(file) for file in request.files.getlist("files") if file.filename]
    if len(outcomes) == 1 and outcomes[0].table in _PREVIEWS:
        return redirect(with_query(url_for(_PREVIEWS[outcomes[0].table]), outcomes[0].query))
    page = _draw(outcomes=outcomes, error=None if outcomes else _("Choose a file."))
    return page, 200 if any(outcome.taken or outcome.table for outcome in outcomes) else 422


def _draw(**values: object) -> str:
    return render_template(
        "review/imports.html", **values, previews=_PREVIEWS, tables=latest_imports(db(), LINKS_SHOWN)
    )


def _take(file: FileStorage) -> Outcome:
    """Each file stands alone: a damaged one does not hold back the others."""
    name = str(file.filename)
    try:
        summary = import_beside_requests(current_store(), file.stream, current_account())
    except IsTable as table:
        outcome = Outcome(
            name, False, table.message, [], [], table.kind, {"ticket": keep_file(table.data), "filename": name}
        )
        if table.kind in ("elements", "curve"):
            latest = select(Survey).where(NOT_ARCHIVED).order_by(col(Survey.updated_at).desc())
            outcome.surveys.extend(db().exec(latest.limit(LINKS_SHOWN)))
        return outcome
    except FileError as refusal:
        return Outcome(name, False, refusal.message, [str(problem) for problem in refusal.problems])
    except StoreError as refusal:
        return Outcome(name, False, refusal.message, [])
    # The request's own session began before the import, and cannot see it.
    with current_store().read() as session:
        surveys = [get_survey(session, survey_id) for survey_id in summary.survey_ids[:LINKS_SHOWN]]
    return Outcome(name, True, str(summary), summary.notes, surveys)
