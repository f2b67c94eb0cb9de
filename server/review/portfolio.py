"""The ranked list of surveys."""

from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from server.review.frame import outcome_label, same_page, state_label, verdict_label, with_query
from server.review.pages import PAGE_SIZE, page_number, page_offset
from server.store import portfolio
from server.store.accounts import usernames
from server.store.portfolio import PortfolioFilter, Tally
from server.store.tables import Survey
from server.web.context import db
from server.web.guard import requires
from server.workflow.assessing import outdated_count
from survey_forms.domain.damage import EVACUATION_CATEGORIES, GRADE_LABELS
from survey_forms.domain.outcomes import REASONS
from survey_forms.i18n import _
from survey_forms.schema.site import HAZARD_LABELS
from survey_forms.states import SEVERITIES, STATE_LABELS
from survey_forms.wording.indices import SCREENING_NOTICE, index_text
from survey_forms.wording.reasons import REASON_LABELS

URGENT_SHOWN = 3

blueprint = Blueprint("portfolio", __name__)


@dataclass(frozen=True)
class Facet:
    """A count that is also a link: it turns its part of the filter on, or off if it is on."""

    key: str
    text: str
    count: int
    url: str
    chosen: bool


@blueprint.get("/")
@requires("read")
def index() -> ResponseReturnValue:
    chosen = PortfolioFilter.from_query(request.args)
    tally = portfolio.tally(db(), chosen)
    total, offset, whole = tally.count(chosen), page_offset(), request.args.get("page") == "all"
    if offset and offset >= total:
        return redirect(same_page(page=1))
    # Asking for no more than there are lets a search stop at its last match.
    surveys = portfolio.ranked(db(), chosen, offset, total if whole else min(PAGE_SIZE, total - offset))
    urgent_total = tally.count(replace(chosen, urgent=True))
    leads_with_urgent = urgent_total and not (offset or chosen.urgent or chosen.outcome or chosen.archived)
    return render_template(
        "review/portfolio.html",
        **filter_bar(chosen, tally),
        facilities=[list(blocks) for _key, blocks in groupby(surveys, lambda survey: survey.facility_id)],
        records=portfolio.facilities_of(db(), surveys),
        best_ratios=portfolio.best_ratios(db(), surveys),
        whole=whole,
        quick=portfolio.count_quick(db(), chosen),
        first=offset + 1,
        last=offset + len(surveys),
        page=page_number(),
        earlier_visits=tally.count(replace(chosen, earlier_visits=True)) - total,
        urgent=portfolio.latest_urgent(db(), chosen, min(URGENT_SHOWN, urgent_total)) if leads_with_urgent else [],
        urgent_total=urgent_total,
        approved_as_safe=0 if chosen.approved_as_safe else tally.count(replace(chosen, approved_as_safe=True)),
        severities=SEVERITIES,
        waiting=portfolio.with_waiting_work(db(), PAGE_SIZE),
        outdated=outdated_count(db()),
        screening_notice=_(SCREENING_NOTICE),
    )


def filter_bar(chosen: PortfolioFilter, tally: Tally) -> dict[str, Any]:
    """What the search form and the counts need, above the list and above the map."""
    path = url_for(str(request.endpoint))

    def facet(key: str, text: str, on: PortfolioFilter, off: PortfolioFilter) -> Facet:
        is_on = on == chosen
        return Facet(key, text, tally.count(on), with_query(path, (off if is_on else on).to_query()), is_on)

    any_outcome, any_state = replace(chosen, outcome=None), replace(chosen, state=None)
    outcomes = [facet(key, outcome_label(key), replace(chosen, outcome=key), any_outcome) for key in portfolio.OUTCOMES]
    # Only links lead to these filters. Each shows while it is on, so that it can be turned off.
    linked = [
        facet("linked", text, chosen, off)
        for text, off in (
            (_("Urgent"), replace(chosen, urgent=False)),
            (f"Hirosawa: {verdict_label(chosen.verdict)}", replace(chosen, verdict=None)),
            (_("One facility"), replace(chosen, facility=None)),
            (_("Approved as safe, and does not pass"), replace(chosen, approved_as_safe=False)),
        )
        if off != chosen
    ]
    states = [facet(key, state_label(key), replace(chosen, state=key), any_state) for key in STATE_LABELS]
    return {
        "chosen": chosen,
        "query": chosen.to_query(),
        "total": tally.count(chosen),
        "has_surveys": bool(tally.kinds) or portfolio.has_surveys(db()),
        "facets": {_("Outcome"): outcomes + linked, _("Review state"): states},
        "usernames": usernames(db()),
        "hazards": {code: _(label) for code, label in HAZARD_LABELS.items()},
    }


@blueprint.app_template_filter()
def ratio_text(ratio: float) -> str:
    """As on the survey's page: a block that falls short never shows as 1.00."""
    return index_text(ratio, 1, 2)


@blueprint.app_template_filter()
def urgent_reason(survey: Survey) -> str:
    reasons = [_(REASON_LABELS[code]) for code in survey.reasons if code in REASONS["urgent"]]
    if survey.damage_category in EVACUATION_CATEGORIES:
        reasons.append(_("Damage category {category}: evacuate", category=survey.damage_category))
    if survey.damage_grade == "severe":
        reasons.append(_(GRADE_LABELS["severe"]))
    return " · ".join(reasons) or _(REASON_LABELS["other_visit_urgent"])
