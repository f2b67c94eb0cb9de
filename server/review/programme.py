"""The programme at a glance: how far along it is, which facilities come first, and how each surveyor is doing."""

from dataclasses import replace
from datetime import date

from flask import Blueprint, render_template, request

from server.exchange.facility_overview import RULE
from server.presentation.facilities import OUTCOME_COLOURS, RANKING_RULE
from server.review.facility_filters import filter_bar
from server.store.accounts import usernames
from server.store.facilities import listing
from server.store.facilities.listing import GROUPS, FacilityFilter, Totals
from server.web.context import db
from server.web.guard import requires
from survey_forms.i18n import _
from survey_forms.wording.indices import SCREENING_NOTICE

RANKED_SHOWN = 25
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
        ranking=listing.ranked(db(), chosen if chosen.outcome else replace(chosen, assessed="1"), 0, RANKED_SHOWN),
        late=listing.late_readings(db(), chosen, date.today().isoformat()),
        late_shown=LATE_SHOWN,
        usernames=usernames(db()),
        team=listing.surveyor_progress(db(), chosen),
        ranking_rule=_(RANKING_RULE),
        notes=f"{_(RULE)} {_(SCREENING_NOTICE)}",
    )
