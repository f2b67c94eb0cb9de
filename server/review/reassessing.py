"""Assessing stored surveys again, when a supervisor asks, and showing what that changed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from server.methods import METHOD_VERSION
from server.presentation.methods.view import ResultColumn
from server.presentation.result_columns import (
    STOREY_COLUMNS,
    SURVEY_COLUMNS,
    storey_values,
    survey_values,
)
from server.review.pages import PAGE_SIZE, page_number, page_offset
from server.store.accounts import usernames
from server.store.tables import Reassessment
from server.web.context import current_account, current_store, db
from server.web.guard import requires
from server.workflow import assessing
from survey_forms.engine.describing import display
from survey_forms.i18n import _
from survey_forms.numbers import format_number
from survey_forms.wording.indices import place

# Well within a proxy's patience. A longer job goes on in further requests.
STEP_SECONDS = 5.0

blueprint = Blueprint("reassessing", __name__, url_prefix="/reassessment")


@dataclass(frozen=True)
class Difference:
    label: str
    old: str
    new: str


@blueprint.get("")
@requires("administer")
def index() -> str:
    return render_template(
        "review/reassessing.html",
        outdated=assessing.outdated_count(db()),
        runs=assessing.reassessments(db()),
        usernames=usernames(db()),
        method_version=METHOD_VERSION,
    )


@blueprint.post("")
@requires("administer")
def reassess() -> ResponseReturnValue:
    before = assessing.outdated_count(db())
    run_id = _run(request.form.get("run", 0, type=int)).id if "run" in request.form else None
    if not before:
        return redirect(url_for(".show", run_id=run_id) if run_id else url_for(".index"))
    run = assessing.reassess(current_store(), current_account(), STEP_SECONDS, run_id)
    with current_store().read() as session:
        left = assessing.outdated_count(session)
    if 0 < left < before:
        return render_template("review/reassessing_progress.html", run=run, left=left)
    if left:
        flash(_("Surveys that could not be assessed: {count}. The server's log has the cause.", count=left), "bad")
    return redirect(url_for(".show", run_id=run.id))


@blueprint.get("/<int:run_id>")
@requires("administer")
def show(run_id: int) -> str:
    run = _run(run_id)
    changes = assessing.changes_of(db(), run.id, page_offset(), PAGE_SIZE + 1)
    return render_template(
        "review/reassessment.html",
        run=run,
        by=usernames(db()).get(run.by_id),
        changes=[(change, _differences(change)) for change in changes[:PAGE_SIZE]],
        page=page_number(),
        has_next=len(changes) > PAGE_SIZE,
    )


def _run(run_id: int) -> Reassessment:
    return next((run for run in assessing.reassessments(db()) if run.id == run_id), None) or abort(404)


def _differences(change: assessing.Change) -> list[Difference]:
    """Among the values that sum up a survey or, if those all held, among those of its storeys."""
    old, new = change.old.document if change.old else None, change.new.document
    found = _compare("", SURVEY_COLUMNS, survey_values(old, words=True), survey_values(new, words=True))
    if old and new["hirosawa"] and not found:
        rows = zip(
            new["hirosawa"]["storeys"], storey_values(old, words=True), storey_values(new, words=True), strict=True
        )
        for row, before, after in rows:
            found += _compare(f"{place(row)} · ", STOREY_COLUMNS, before, after)
    return found


def _compare(where: str, columns: Sequence[ResultColumn], old: list[Any], new: list[Any]) -> list[Difference]:
    return [
        Difference(where + _(column.label), _text(before), _text(after))
        for column, before, after in zip(columns, old, new, strict=True)
        if _text(before) != _text(after)
    ]


def _text(value: object) -> str:
    return format_number(value, 3) if isinstance(value, float) else display(None, value)
