"""The list of facilities, and giving them to surveyors."""

from collections.abc import Callable

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import Session
from werkzeug import Response

from server.presentation.facilities import RANKING_RULE
from server.review.asking import Effects, ask_first
from server.review.facility_filters import filter_bar
from server.review.frame import same_page
from server.review.pages import PAGE_SIZE, attempt, page_number, page_offset
from server.store.facilities import listing
from server.store.facilities.listing import FacilityFilter
from server.store.facilities.records import Facility
from server.web.context import current_account, db
from server.web.guard import requires
from server.workflow.facilities.assigning import assign_facilities, offered_tasks, tasks_lost
from server.workflow.facilities.editing import add_facility, remove_facilities
from survey_forms.i18n import _

NOBODY = "nobody"

blueprint = Blueprint("facilities", __name__, url_prefix="/facilities")


@blueprint.get("")
@requires("read")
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
@requires("organise")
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
        return _remove(ids)
    elif user_id is None and request.form.get("to") != NOBODY:
        flash(_("Choose whom to assign them to."), "warn")
    else:
        return assign_whole(ids, user_id, lambda: redirect(same_page()))
    return redirect(same_page())


def _remove(ids: list[str]) -> ResponseReturnValue:
    removal = {}

    def command(session: Session) -> Effects:
        tasks = offered_tasks(session)
        act = remove_facilities(session, ids, current_account())
        # The next page offers to undo it.
        removal.update({"taken": act.id} if "confirmed" in request.form else {})
        return Effects(
            [_("Facilities that leave the list: {count}.", count=len(ids)), act.subject], tasks_lost(session, tasks)
        )

    done = _("Facilities removed from the list: {count}. Their surveys stay.", count=len(ids))
    return ask_first(command, _("Remove them from the list?"), done, lambda: redirect(same_page(**removal)))


def assign_whole(ids: list[str], user_id: int | None, back: Callable[[], Response]) -> ResponseReturnValue:
    """It asks before taking a block from somebody other than the facility's own surveyor, whom the page showed."""

    def command(session: Session) -> Effects:
        tasks = offered_tasks(session)
        assign_facilities(session, ids, user_id, current_account())
        lost = [task for task in tasks_lost(session, tasks) if task._replace(block_id="") not in tasks]
        return Effects(tasks=lost, offers_successor=True)

    done = _("Facilities changed: {count}. Tablets see it when they next sync.", count=len(ids))
    return ask_first(command, _("Assign it all the same?"), done, back)


@blueprint.post("/new")
@requires("organise")
def add() -> ResponseReturnValue:
    name, code, locality, block = (request.form.get(part, "")[:300] for part in ("name", "code", "locality", "block"))
    facility = Facility(name, code, locality, block)
    with attempt(_("{name} is on the list.", name=name.strip())) as session:
        add_facility(session, facility, request.form.get("to", type=int), current_account())
    return redirect(url_for(".index", q=name.strip() or None))
