"""Likely twins, and merging, splitting and undoing."""

from flask import Blueprint, render_template, request
from werkzeug import Response

from server.review.facility import back_to
from server.review.pages import PAGE_SIZE, attempt, go_back, page_number, page_offset
from server.store.facilities import regrouping, twins
from server.web.context import current_account, db
from survey_forms.i18n import _

blueprint = Blueprint("regrouping", __name__, url_prefix="/facilities")


@blueprint.get("/twins")
def index() -> str:
    found = twins.open_twins(db(), None, page_offset(), PAGE_SIZE + 1)
    return render_template(
        "review/twins.html",
        twins=found[:PAGE_SIZE],
        reasons={code: _(label) for code, label in twins.REASONS.items()},
        page=page_number(),
        has_next=len(found) > PAGE_SIZE,
    )


@blueprint.post("/<facility_id>/merge")
def merge(facility_id: str) -> Response:
    with attempt(_("They are one facility now. Its page can undo this.")) as session:
        regrouping.merge_facilities(session, facility_id, request.form["other"], current_account())
    return go_back(back_to(facility_id).location)


@blueprint.post("/<facility_id>/keep-apart")
def keep_apart(facility_id: str) -> Response:
    with attempt(_("They stay apart, and will not be proposed again.")) as session:
        twins.dismiss(session, facility_id, request.form["other"], current_account())
    return go_back(back_to(facility_id).location)


@blueprint.post("/<facility_id>/split")
def split(facility_id: str) -> Response:
    with attempt(_("These blocks are a facility of their own now. Check its name and code.")) as session:
        facility_id = regrouping.split_facility(
            session, facility_id, request.form.getlist("block"), current_account()
        ).id
    return back_to(facility_id)


@blueprint.post("/<facility_id>/blocks/merge")
def merge_blocks(facility_id: str) -> Response:
    with attempt(_("They are one block now, and their surveys its visits.")) as session:
        regrouping.merge_blocks(session, facility_id, request.form["kept"], request.form["other"], current_account())
    return back_to(facility_id)


@blueprint.post("/<facility_id>/blocks/split")
def split_block(facility_id: str) -> Response:
    with attempt(_("That visit is a block of its own now.")) as session:
        regrouping.split_block(session, request.form["survey"], request.form.get("name", ""), current_account())
    return back_to(facility_id)


@blueprint.post("/<facility_id>/undo")
def undo(facility_id: str) -> Response:
    with attempt(_("It was undone.")) as session:
        regrouping.undo(session, request.form.get("act", 0, type=int), current_account())
    return back_to(facility_id)
