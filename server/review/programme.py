"""The programme at a glance: which blocks come first, how far along it is, and how each surveyor is doing."""

from datetime import date
from typing import Any

from flask import Blueprint, render_template, request

from server.exchange import priority_lists
from server.exchange.facility_overview import RULE
from server.exchange.report.programme import filter_words
from server.methods.priority import ACTIONS
from server.presentation.facilities import OUTCOME_COLOURS
from server.review.facility_filters import filter_bar
from server.review.frame import may
from server.review.pages import PAGE_SIZE, page_number, page_offset
from server.store.accounts import usernames
from server.store.facilities import listing
from server.store.facilities.listing import GROUPS, FacilityFilter, Totals
from server.store.facilities.priorities import Ranked, list_totals, ranked_blocks
from server.web.context import db
from server.web.guard import requires
from survey_forms.i18n import _
from survey_forms.wording.indices import SCREENING_NOTICE

RANKED_SHOWN = 10
LATE_SHOWN = 50
BARS_SHOWN = 8
MAX_BARS = 60

blueprint = Blueprint("programme", __name__, url_prefix="/programme")


@blueprint.get("")
@requires("read")
def index() -> str:
    chosen = FacilityFilter.from_query(request.args)
    bar = filter_bar(chosen)
    groups = {name: _(label) for name, label in GROUPS.items()} | {title: title for title in bar["columns"]}
    second = request.args.get("group", "") if request.args.get("group") in groups else "type"
    charts = {name: listing.totals_by(db(), chosen, name) for name in ("region", second)}
    return render_template(
        "review/programme.html",
        **bar,
        totals=Totals.of(charts["region"]),
        charts=charts,
        groups=groups,
        second=second,
        colours=OUTCOME_COLOURS,
        bars_shown=BARS_SHOWN,
        max_bars=MAX_BARS,
        **_about_lists(chosen),
        lists={action: _rows(chosen, action, 0, RANKED_SHOWN) for action in ACTIONS},
        late=listing.late_readings(db(), chosen, date.today().isoformat()),
        late_shown=LATE_SHOWN,
        usernames=usernames(db()),
        team=listing.surveyor_progress(db(), chosen) if may("organise") else [],
        notes=f"{_(RULE)} {_(SCREENING_NOTICE)}",
    )


@blueprint.get("/<any(secure, study, replace, resolve):action>")
@requires("read")
def one_list(action: str) -> str:
    chosen = FacilityFilter.from_query(request.args)
    return render_template(
        "review/one_list.html",
        **_about_lists(chosen),
        action=action,
        rows=_rows(chosen, action, page_offset(), PAGE_SIZE),
        page=page_number(),
        query=chosen.to_query(),
        filter_words=filter_words(db(), chosen),
    )


def _rows(chosen: FacilityFilter, action: str, offset: int, limit: int) -> list[tuple[Ranked, priority_lists.Words]]:
    return [(each, priority_lists.in_words(db(), each)) for each in ranked_blocks(db(), chosen, action, offset, limit)]


def _about_lists(chosen: FacilityFilter) -> dict[str, Any]:
    return {
        "counts": list_totals(db(), chosen),
        "actions": priority_lists.ACTION_LABELS,
        "asks": priority_lists.ASKS,
        "totals_text": priority_lists.totals_text,
        "order_rule": _(priority_lists.ORDER_RULE),
    }
