"""Likely duplicates, merging and splitting."""

from collections.abc import Callable

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue
from sqlmodel import Session
from werkzeug import Response

from server.review.asking import Effects, ask_first
from server.review.facility import back_to
from server.review.pages import PAGE_SIZE, attempt, go_back, page_number, page_offset
from server.store.facilities import duplicates
from server.web.context import current_account, db
from server.web.guard import requires
from server.workflow.facilities import regrouping
from server.workflow.facilities.assigning import offered_tasks, tasks_lost
from survey_forms.i18n import _

blueprint = Blueprint("regrouping", __name__, url_prefix="/facilities")


@blueprint.get("/duplicates")
@requires("organise")
def index() -> str:
    found = duplicates.open_duplicates(db(), None, page_offset(), PAGE_SIZE + 1)
    return render_template(
        "review/duplicates.html",
        duplicates=found[:PAGE_SIZE],
        reasons={code: _(label) for code, label in duplicates.REASONS.items()},
        page=page_number(),
        has_next=len(found) > PAGE_SIZE,
    )


@blueprint.post("/<facility_id>/merge")
@requires("organise")
def merge(facility_id: str) -> ResponseReturnValue:
    return _merge(
        lambda session: regrouping.merge_facilities(session, facility_id, request.form["other"], current_account()),
        _("They are one facility now. Its page can undo this."),
        facility_id,
    )


def _merge(merging: Callable[[Session], None], done: str, facility_id: str) -> ResponseReturnValue:
    """It asks where two surveyors had what becomes one place."""

    def command(session: Session) -> Effects:
        tasks = offered_tasks(session)
        merging(session)
        return Effects(tasks=tasks_lost(session, tasks), offers_successor=True)

    return ask_first(command, _("Merge them?"), done, lambda: go_back(back_to(facility_id).location))


@blueprint.post("/<facility_id>/keep-apart")
@requires("organise")
def keep_apart(facility_id: str) -> Response:
    with attempt(_("They stay apart, and will not be proposed again.")) as session:
        duplicates.dismiss(session, facility_id, request.form["other"], current_account())
    return go_back(back_to(facility_id).location)


@blueprint.post("/<facility_id>/split")
@requires("organise")
def split(facility_id: str) -> Response:
    with attempt(_("These blocks are a facility of their own now. Check its name and code.")) as session:
        facility_id = regrouping.split_facility(
            session, facility_id, request.form.getlist("block"), current_account()
        ).id
    return back_to(facility_id)


@blueprint.post("/<facility_id>/blocks/merge")
@requires("organise")
def merge_blocks(facility_id: str) -> ResponseReturnValue:
    kept, other = request.form["kept"], request.form["other"]
    return _merge(
        lambda session: regrouping.merge_blocks(session, facility_id, kept, other, current_account()),
        _("They are one block now, and their surveys its visits."),
        facility_id,
    )


@blueprint.post("/<facility_id>/blocks/split")
@requires("organise")
def split_block(facility_id: str) -> Response:
    with attempt(_("That visit is a block of its own now.")) as session:
        regrouping.split_block(session, request.form["survey"], request.form.get("name", ""), current_account())
    return back_to(facility_id)
