"""The report of the programme: how far along it is, and which facilities come first."""

from dataclasses import replace

from sqlmodel import Session

from server.exchange.facility_overview import RULE
from server.exchange.report.content import Report, made_on, moment_text
from server.presentation.basemap import MapPoint, draw_map
from server.presentation.blocks import Block, Column, Fact, Facts, Figure, Paragraph, Row, Section, Table
from server.presentation.facilities import (
    BASEMAP_CREDIT,
    RANKING_RULE,
    facility_outcome_label,
    facility_ratio,
    outcome_bars,
)
from server.presentation.methods.wording import numeric
from server.store.accounts import usernames
from server.store.facilities import listing
from server.store.facilities.duplicates import count_open_duplicates
from server.store.facilities.listing import GROUPS, OUTCOMES, PROGRESS_LABELS, FacilityFilter, Totals
from server.store.installation import country_names, get_installation
from server.store.portfolio import PortfolioFilter, tally
from server.store.tables import FacilityRecord, now
from server.workflow.assessing import outdated_count
from survey_forms.engine.describing import NOTHING, display
from survey_forms.i18n import N_, _
from survey_forms.states import NOT_SURVEYED, OUTCOME_TONES
from survey_forms.wording.indices import SCREENING_NOTICE

MAX_RANKED = 500
_MAX_CHARTED = 20
_SHORT_OUTCOMES = (N_("Urgent"), N_("Study"), N_("Inconclusive"), N_("Passes"), N_("Not surveyed"))


def programme_report(session: Session, chosen: FacilityFilter) -> Report:
    totals = Totals.of(listing.totals_by(session, chosen, "region"))
    assessed = listing.ranked(session, replace(chosen, assessed="1"))
    sections = [_summary(session, totals), _ranking(assessed)]
    for group, title in (("region", _("By region")), ("type", _("By type"))):
        if len(groups := listing.totals_by(session, chosen, group)) > 1:
            sections.append(_by_group(group, title, groups))
    points = [
        MapPoint(each.latitude, each.longitude, each.outcome)
        for each in assessed
        if each.latitude is not None and each.longitude is not None
    ]
    if points:
        caption = _("Surveyed facilities with a position: {shown} of {count}.", shown=len(points), count=len(assessed))
        figure = Figure(draw_map(points, _("Map"), legend=True), f"{caption} {BASEMAP_CREDIT}")
        sections.append(Section("map", _("Map"), [figure]))
    sections.append(_surveyors(session, chosen))

    selection = " · ".join(filter_words(session, chosen))
    country = country_names().get(get_installation(session).country or "")
    return Report(
        title=_("Seismic screening of health facilities"),
        subtitle=" · ".join(filter(None, (country, selection, now().date().isoformat())))[:500],
        footer=_("As of {moment}", moment=moment_text(now())),
        record=[Fact(_("Filters"), selection or _("Every facility that is open or urgent")), made_on()],
        sections=sections,
        kind=N_("Programme report"),
    )


def filter_words(session: Session, chosen: FacilityFilter) -> list[str]:
    words = [f"“{chosen.q}”"] if chosen.q else []
    words += [f"{_(label)}: {getattr(chosen, name)}" for name, label in GROUPS.items() if getattr(chosen, name)]
    words += [f"{chosen.column}: {chosen.value}"] if chosen.column and chosen.value else []
    words += [facility_outcome_label(chosen.outcome)] if chosen.outcome else []
    words += [_(PROGRESS_LABELS[chosen.progress])] if chosen.progress else []
    words += [f"{_('Surveyor')}: {usernames(session).get(int(chosen.surveyor), NOTHING)}"] if chosen.surveyor else []
    return words + ([_("Closed only") if chosen.closed == "only" else _("Closed too")] if chosen.closed else [])


def _summary(session: Session, totals: Totals) -> Section:
    counts = totals.outcomes
    lead = _(
        "Of {count} facilities, {started} have an outcome and {finished} are surveyed in full. "
        "Urgent: {urgent}. In need of a detailed study: {study}.",
        count=totals.facilities,
        started=totals.facilities - counts[NOT_SURVEYED],
        finished=totals.finished,
        urgent=counts["urgent"],
        study=counts["study"],
    )
    facts = [Fact(facility_outcome_label(outcome), str(counts[outcome])) for outcome in OUTCOMES]
    facts.append(Fact(_("Blocks assessed, of those known"), f"{totals.blocks_assessed} / {totals.blocks}"))
    blocks: list[Block] = [Paragraph(lead, "bad" if counts["urgent"] or counts["study"] else "info"), Facts(facts)]
    unapproved = tally(session, PortfolioFilter()).count(PortfolioFilter(state="submitted"))
    for count, text in (
        (unapproved, N_("Surveys in the whole programme that await review, and count here all the same: {count}.")),
        (count_open_duplicates(session), N_("Pairs of facilities that may be one, and count twice: {count}.")),
        (
            outdated_count(session),
            N_("Surveys whose result is not up to date with the settings or the method: {count}."),
        ),
    ):
        if count:
            blocks.append(Paragraph(_(text, count=count), "warn"))
    marks = _("Some outcomes rest on unconfirmed limits. The reports of their facilities and blocks say which.")
    return Section("summary", _("Summary"), [*blocks, Paragraph(f"{_(RULE)} {marks} {_(SCREENING_NOTICE)}", "muted")])


def _ranking(assessed: list[FacilityRecord]) -> Section:
    rows = [
        Row(
            [
                str(place),
                " · ".join(
                    filter(None, (each.name or _("Unnamed facility"), each.code, _("Closed") if each.closed else ""))
                ),
                each.locality or NOTHING,
                facility_outcome_label(each.outcome),
                facility_ratio(each.worst_rank, each.rank),
                display(None, each.beds),
                f"{each.blocks_assessed} / {each.blocks}" + ("" if each.blocks_complete else "+"),
            ],
            OUTCOME_TONES["urgent"] if each.outcome == "urgent" else "plain",
        )
        for place, each in enumerate(assessed[:MAX_RANKED], 1)
    ]
    columns = [
        *numeric("#"),
        *map(Column, (_("Facility"), _("Locality"), _("Outcome"))),
        *numeric("Is/Iso", _("Beds"), _("Blocks")),
    ]
    notes = [_(RANKING_RULE), _("Blocks are those assessed, of those known. A + says that there may be more.")]
    if len(assessed) > MAX_RANKED:
        notes.append(_("The first {shown} of {count} are shown.", shown=MAX_RANKED, count=len(assessed)))
    body = Table(columns, rows) if rows else Paragraph(_("No facility has an outcome yet."))
    return Section("ranking", _("Which facilities come first"), [Paragraph(" ".join(notes), "muted"), body])


def _by_group(group: str, title: str, groups: list[Totals]) -> Section:
    chart = outcome_bars(title, [(each.value, each.outcomes) for each in groups[:_MAX_CHARTED]])
    rows = [
        Row([each.value, *map(str, (each.facilities, each.finished, *(each.outcomes[name] for name in OUTCOMES)))])
        for each in groups
    ]
    columns = [
        Column(_(GROUPS[group])),
        *numeric(_("Facilities"), _("Finished"), *(_(each) for each in _SHORT_OUTCOMES)),
    ]
    return Section(group, title, [Figure(chart, _("Each bar is divided by outcome.")), Table(columns, rows)])


def _surveyors(session: Session, chosen: FacilityFilter) -> Section:
    rows = [
        Row(
            [
                each.user.username,
                *map(str, (each.assigned, each.started, each.finished, each.surveys.total(), each.surveys["approved"])),
                moment_text(each.last_sync) if each.last_sync else NOTHING,
            ]
        )
        for each in listing.surveyor_progress(session, chosen)
    ]
    titles = (_("Facilities assigned"), _("Begun"), _("Finished"), _("Surveys"), _("Approved"))
    table = Table([Column(_("Surveyor")), *numeric(*titles), Column(_("Last sync"))], rows)
    return Section("surveyors", _("Surveyors"), [table if rows else Paragraph(_("There are no surveyors yet."))])
