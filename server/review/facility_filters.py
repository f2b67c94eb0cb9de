"""The filter that the programme's page and the list of facilities share."""

from dataclasses import replace
from typing import Any

from flask import request, url_for

from server.exchange.report.programme import filter_words
from server.presentation.facilities import facility_outcome_label
from server.review.frame import with_query
from server.review.pages import surveyor_choices
from server.store.facilities import listing
from server.store.facilities.duplicates import count_open_duplicates
from server.store.facilities.listing import GROUPS, OUTCOMES, PROGRESS_LABELS, FacilityFilter
from server.store.installation import get_installation
from server.web.context import db
from survey_forms.i18n import _

MAX_CHOICES = 200


def filter_bar(chosen: FacilityFilter) -> dict[str, Any]:
    """For facility_filters.html. `link` makes the address of this page with parts of the filter changed."""
    path, grouping = url_for(str(request.endpoint)), request.args.get("group", "")
    columns = get_installation(db()).register_columns

    # The one that is being added, and has no value yet.
    adding = (
        request.args.getlist("column")[-1]
        if not all(request.args.getlist("value")[-1:] or [""]) and "column" in request.args
        else ""
    )

    def link(**changes: Any) -> str:
        return with_query(path, replace(chosen, **changes).to_query() | ({"group": grouping} if grouping else {}))

    menus = listing.group_values(db(), MAX_CHOICES)
    return {
        "chosen": chosen,
        "query": chosen.to_query(),
        "link": link,
        "filter_words": filter_words(db(), chosen),
        "menus": [(name, _(GROUPS[name]), values) for name, values in menus.items() if len(values) > 1],
        "columns": columns,
        "column_values": listing.column_values(db(), adding, MAX_CHOICES) if adding in columns else [],
        "adding": adding,
        "outcome_choices": [(outcome, facility_outcome_label(outcome)) for outcome in OUTCOMES],
        "progress": {key: _(label) for key, label in PROGRESS_LABELS.items()},
        "surveyors": surveyor_choices(),
        "duplicates": count_open_duplicates(db()),
    }
