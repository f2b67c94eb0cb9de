"""Saying what many blocks are for, and what has been done about one."""

import json

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug import Response

from server.review import controls
from server.review.frame import same_page
from server.review.pages import PAGE_SIZE, attempt, go_back, page_number, page_offset
from server.store.facilities.listing import FacilityFilter
from server.store.facilities.priorities import blocks_by_name
from server.store.tables import BlockRecord, Document, FacilityRecord
from server.web.context import current_account, db
from server.web.guard import requires
from server.workflow.facilities import follow_up
from survey_forms.i18n import _
from survey_forms.schema.use import USE

blueprint = Blueprint("follow_up", __name__, url_prefix="/blocks")


@blueprint.route("/use", methods=["GET", "POST"])
@requires("correct")
def use() -> ResponseReturnValue:
    """Only the values that differ from those shown are saved, so a colleague's others stay."""
    if request.method != "POST":
        chosen = request.args.get("facility") or FacilityFilter.from_query(request.args)
        found = blocks_by_name(db(), chosen, "lacking" in request.args, page_offset(), PAGE_SIZE + 1)
        rows = [(block, facility, controls.show(USE, block.use, block.id), block.use) for block, facility in found]
        return _draw(rows[:PAGE_SIZE], has_next=len(rows) > PAGE_SIZE)
    blocks = filter(None, (db().get(BlockRecord, name) for name in request.form.getlist("block")[:PAGE_SIZE]))
    rows = [
        (each, db().get_one(FacilityRecord, each.facility_id), controls.read(USE, request.form, each.id), _shown(each))
        for each in blocks
    ]
    if not all(control.ok for _block, _facility, control, _was in rows):
        flash(_("Nothing was saved yet. Mend the marked values."), "bad")
        return _draw(rows, has_next=False), 422
    changes = {}
    for block, _facility, control, was in rows:
        said = control.value or {}
        if differing := [field.name for field in USE.fields if _plain(said, field.name) != _plain(was, field.name)]:
            changes[block.id] = {name: said.get(name) for name in differing}
    with attempt(_("Blocks saved: {count}.", count=len(changes))) as session:
        follow_up.set_uses(session, changes, current_account())
    return redirect(same_page())


def _plain(use: Document, name: str) -> object:
    value = use.get(name)
    return sorted(map(str, value)) or None if isinstance(value, list) else value


def _shown(block: BlockRecord) -> Document:
    try:
        return dict(json.loads(request.form[f"shown-{block.id}"]))
    except (KeyError, TypeError, ValueError):
        return block.use


def _draw(rows: list[tuple[BlockRecord, FacilityRecord, controls.Control, Document]], has_next: bool) -> str:
    return render_template("review/use.html", rows=rows, page=page_number(), has_next=has_next, as_json=json.dumps)


@blueprint.post("/<block_id>/stage")
@requires("decide")
def stage(block_id: str) -> Response:
    code, on, note = (request.form.get(name, "") for name in ("stage", "on", "note"))
    with attempt(_("Saved. The lists follow it now.")) as session:
        follow_up.set_stage(session, block_id, code, on, note, current_account())
    return go_back(url_for("review.programme.index"))
