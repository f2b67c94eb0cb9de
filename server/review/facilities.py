"""The list of facilities, and giving them to surveyors."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from server.presentation.facilities import RANKING_RULE
from server.review.facility_filters import filter_bar
from server.review.frame import same_page
from server.review.pages import PAGE_SIZE, attempt, page_number, page_offset
from server.store import assignments
from server.store.errors import Invalid
from server.store.facilities import listing
from server.store.facilities.listing import FacilityFilter
from server.store.facilities.matching import Matcher
from server.store.facilities.records import Facility
from server.web.context import current_account, db
from survey_forms.i18n import _

NOBODY = "nobody"

blueprint = Blueprint("facilities", __name__, url_prefix="/facilities")


@blueprint.get("")
def index() -> ResponseReturnValue:
    chosen = FacilityFilter.from_query(request.args)
    total = listing.count_facilities(db(), chosen)
    if page_offset() and page_offset() >= total:
        return redirect(same_page(page=1))
    facilities = listing.ranked(db(), chosen, page_offset(), PAGE_SIZE)
    return render_template(
        "review/facilities.html",
        **filter_bar(chosen),
        facilities=facilities,
        assignees=listing.assignees(db(), [each.id for each in facilities]),
        total=total,
        first=page_offset() + 1,
        page=page_number(),
        has_next=page_offset() + PAGE_SIZE < total,
        listed=total or listing.count_facilities(db(), FacilityFilter(closed="too")),
        ranking_rule=_(RANKING_RULE),
        nobody=NOBODY,
    )


@blueprint.post("")
def act() -> ResponseReturnValue:
    """On the ticked facilities, or on all that the filter in the address selects."""
    if request.form.get("everything"):
        ids = list(listing.facility_ids(db(), FacilityFilter.from_query(request.args)))
    else:
        ids = request.form.getlist("facility")
    user_id = request.form.get("to", type=int)
    if not ids:
        flash(_("Tick at least one facility first."), "warn")
    elif request.form.get("action") == "remove":
        with attempt(_("Facilities removed from the list: {count}. Their surveys stay.", count=len(ids))) as session:
            assignments.remove_facilities(session, ids, current_account())
    elif user_id is None and request.form.get("to") != NOBODY:
        flash(_("Choose whom to assign them to."), "warn")
    else:
        with attempt(_("Facilities changed: {count}. Tablets see it when they next sync.", count=len(ids))) as session:
            assignments.assign_facilities(session, ids, user_id, current_account())
    return redirect(same_page())


@blueprint.post("/new")
def add() -> ResponseReturnValue:
    name, code, locality, block = (request.form.get(part, "")[:300] for part in ("name", "code", "locality", "block"))
    facility = Facility(name, code, locality, block)
    with attempt(_("{name} is on the list.", name=name.strip())) as session:
        known = Matcher.for_one(session, facility).exactly(facility)
        if known and known.registered and (not block.strip() or assignments.find_assignment(session, facility)):
            raise Invalid(_("That facility is already on the list."))
        assignments.save_assignment(session, facility, request.form.get("to", type=int))
    return redirect(url_for(".index", q=name.strip() or None))
