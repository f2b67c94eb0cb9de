"""One facility: its outcome and why, its blocks, and what a supervisor can change of them."""

import json
from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import Any

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import Session
from werkzeug import Response

from server.exchange import priority_lists
from server.exchange.facility_overview import RULE, FacilityOverview
from server.exchange.file_names import plain_name
from server.exchange.report import write_facility_report
from server.exchange.tables.facility_list import REGISTER_FIELDS
from server.presentation.facilities import BASEMAP_CREDIT
from server.review import controls
from server.review.asking import Effects, ask_first
from server.review.controls import Control
from server.review.facilities import assign_whole
from server.review.pages import attempt, surveyor_choices
from server.review.sending import send_report
from server.store.accounts import usernames
from server.store.audit import ACTION_LABELS
from server.store.facilities import duplicates
from server.store.facilities.assignments import assignments_at
from server.store.facilities.listing import FacilityFilter, ranked
from server.store.facilities.priorities import STAGE_LABELS, stage_history
from server.store.facilities.records import get_facility
from server.store.tables import FacilityRecord
from server.web.context import current_account, current_store, db
from server.web.guard import requires
from server.workflow import teams
from server.workflow.facilities import editing
from server.workflow.facilities.assigning import assign_block, offered_tasks, tasks_lost
from server.workflow.undo import can_undo, regroupings_of
from survey_forms.engine.describing import display
from survey_forms.i18n import N_, _
from survey_forms.schema.building import FACILITY, LOCATION
from survey_forms.schema.fields import Flag, Group, Text
from survey_forms.wording.indices import SCREENING_NOTICE

PHOTOS_SHOWN = 24
CANDIDATES_SHOWN = 10
INTERVALS_DAYS = (7, 14, 30, 60, 90, 180, 365)
FACILITY_FORM = Group(
    "facility",
    N_("Facility"),
    fields=[
        *FACILITY.typed_fields,
        *REGISTER_FIELDS,
        *LOCATION.fields[:2],
        Flag("closed", N_("Closed")),
        Text("note", N_("Note"), multiline=True),
    ],
)

blueprint = Blueprint("facility", __name__, url_prefix="/facilities/<facility_id>")


@blueprint.get("")
@requires("read")
def show(facility_id: str) -> ResponseReturnValue:
    record = get_facility(db(), facility_id)
    return _draw(record) if record.id == facility_id else back_to(record.id)


def _draw(record: FacilityRecord, form: Control | None = None, contested: Sequence[str] = ()) -> str:
    """`form` is the facility's data as it was sent and refused, and `contested` what a colleague had changed of it."""
    values = {field.name: getattr(record, field.name) for field in FACILITY_FORM.fields}
    search = request.args.get("merge", "").strip()
    return render_template(
        "review/facility.html",
        facility=FacilityOverview(db(), record),
        has_photo=current_store().photos.has,
        record=record,
        form=form or controls.show(FACILITY_FORM, values),
        as_read=json.dumps(_as_read(values) | {name: values[name] for name in contested} if form else values),
        assignments={each.block_id: each for each in assignments_at(db(), record.id)},
        duplicates=duplicates.open_duplicates(db(), record.id),
        reasons={code: _(label) for code, label in duplicates.REASONS.items()},
        regroupings=[
            (act, _(ACTION_LABELS[act.action]), can_undo(db(), act)) for act in regroupings_of(db(), record.id)
        ],
        candidates=ranked(db(), FacilityFilter(q=search, closed="too"), 0, CANDIDATES_SHOWN) if search else [],
        surveyors=surveyor_choices(),
        usernames=usernames(db()),
        actions=priority_lists.ACTION_LABELS,
        stages=STAGE_LABELS,
        stage_history=partial(stage_history, db()),
        photos_shown=PHOTOS_SHOWN,
        today=date.today().isoformat(),
        intervals=[("", _("Once, now")), *((days, _("Every {days} days", days=days)) for days in INTERVALS_DAYS)],
        credit=BASEMAP_CREDIT,
        notes=f"{_(RULE)} {_(SCREENING_NOTICE)}",
    )


@blueprint.post("")
@requires("organise")
def change(facility_id: str) -> ResponseReturnValue:
    form = controls.read(FACILITY_FORM, request.form)
    values = form.value or {}
    if form.ok and ("latitude" in values) != ("longitude" in values):
        form = form.with_errors({"latitude": _("Give both the latitude and the longitude, or neither.")})
    if not form.ok:
        flash(_("Nothing was saved yet. Mend the marked values."), "bad")
        return _draw(get_facility(db(), facility_id), form), 422

    def command(session: Session) -> Effects:
        tasks = offered_tasks(session)
        editing.change_facility(session, facility_id, values, _as_read({}), current_account())
        return Effects(tasks=tasks_lost(session, tasks))

    record = get_facility(db(), facility_id)
    if contested := editing.contested_values(record, values, _as_read({})):
        notes = {
            name: _("Somebody has just changed this to: {value}.", value=display(None, getattr(record, name)))
            for name in contested
        }
        flash(_("Somebody changed the marked values meanwhile. Save again to keep yours."), "bad")
        return _draw(record, form.with_errors(notes), contested), 409
    done = _("The facility was saved. Its surveys keep what was typed in them.")
    return ask_first(command, _("Close the facility?"), done, lambda: back_to(facility_id))


def _as_read(otherwise: dict[str, Any]) -> dict[str, Any]:
    """The facility's values when its form was drawn."""
    try:
        return dict(json.loads(request.form["as_read"]))
    except (KeyError, TypeError, ValueError):
        return otherwise


@blueprint.get("/report.<any(pdf, docx):format>")
@requires("download")
def report(facility_id: str, format: str) -> Response:
    record = get_facility(db(), facility_id)
    return send_report(
        format,
        lambda output: write_facility_report(current_store(), record.id, output, current_account(), format),
        lambda: f"{plain_name(_('report'), record.name, record.code)}.{format}",
    )


@blueprint.post("/blocks")
@requires("organise")
def add_blocks(facility_id: str) -> Response:
    names = [name for name in request.form.get("names", "").splitlines() if name.strip()]
    with attempt(_("Blocks listed: {count}.", count=len(names))) as session:
        for name in names[: editing.MAX_BLOCKS + 1] or [""]:
            editing.add_block(session, facility_id, name, current_account())
    return back_to(facility_id)


@blueprint.post("/blocks/remove")
@requires("organise")
def remove_block(facility_id: str) -> Response:
    with attempt(_("The block was removed from the list.")) as session:
        editing.remove_block(session, facility_id, request.form["block"], current_account())
    return back_to(facility_id)


@blueprint.post("/assign")
@requires("organise")
def assign(facility_id: str) -> ResponseReturnValue:
    user_id, block_id = request.form.get("to", type=int), request.form.get("block")
    if not block_id:
        return assign_whole([get_facility(db(), facility_id).id], user_id, lambda: back_to(facility_id))
    days = request.form.get("days", type=int) if user_id else None
    with attempt(_("Saved. Tablets see it when they next sync.")) as session:
        assign_block(session, facility_id, block_id, user_id, current_account(), days)
    return back_to(facility_id)


@blueprint.post("/team")
@requires("organise")
def assign_team(facility_id: str) -> Response:
    with attempt(_("They share one survey of the block. It reaches their tablets at the next sync.")) as session:
        users = request.form.getlist("member", type=int)
        teams.start_together(session, facility_id, request.form["block"], users, current_account())
    return back_to(facility_id)


@blueprint.post("/confirm")
@requires("organise")
def confirm(facility_id: str) -> Response:
    if request.form.get("withdraw"):
        with attempt(_("The list of blocks is open again.")) as session:
            editing.withdraw_confirmation(session, facility_id, current_account())
    else:
        with attempt(_("The list of blocks is confirmed in your name.")) as session:
            editing.confirm_blocks(session, facility_id, request.form.getlist("block"), current_account())
    return back_to(facility_id)


def back_to(facility_id: str) -> Response:
    return redirect(url_for("review.facility.show", facility_id=facility_id))
