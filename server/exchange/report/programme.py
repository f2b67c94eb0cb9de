"""The report of the programme: which blocks come first, why, and what has not been surveyed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from sqlmodel import Session

from server.exchange.priority_lists import ACTION_LABELS, ASKS, ORDER_RULE, in_words, totals_text
from server.exchange.report.content import Report, made_on
from server.methods import METHOD_VERSION, priority, settings
from server.presentation.basemap import MapPoint, draw_map
from server.presentation.blocks import (
    Block,
    Bullets,
    Column,
    Fact,
    Facts,
    Figure,
    Heading,
    Paragraph,
    Row,
    Section,
    Table,
)
from server.presentation.facilities import BASEMAP_CREDIT, facility_outcome_label
from server.store.accounts import usernames
from server.store.facilities import listing
from server.store.facilities.duplicates import count_open_duplicates
from server.store.facilities.listing import GROUPS, PROGRESS_LABELS, FacilityFilter, Totals
from server.store.facilities.priorities import ListTotals, Ranked, list_totals, ranked_blocks, settings_of
from server.store.installation import country_names, get_installation
from server.store.portfolio import PortfolioFilter, tally
from server.workflow.assessing import outdated_count
from survey_forms.engine.describing import NOTHING
from survey_forms.i18n import N_, _
from survey_forms.numbers import format_number
from survey_forms.states import NOT_SURVEYED
from survey_forms.wording.indices import SCREENING_NOTICE

MAX_RANKED = 500
# So that the recommendation fits two pages.
_RECOMMENDED = {"secure": 3, "study": 6, "replace": 2, "resolve": 2}


def programme_report(session: Session, chosen: FacilityFilter) -> Report:
    counts = list_totals(session, chosen)
    lists = {action: ranked_blocks(session, chosen, action, 0, MAX_RANKED) for action in priority.ACTIONS}
    sections = [Section("recommendation", _("Recommendation"), _recommendation(session, chosen, counts, lists))]
    for action, blocks in lists.items():
        if len(blocks) > len(_first(action, blocks)):
            cut = _("The first {shown} of {count} are shown.", shown=MAX_RANKED, count=counts[action].blocks)
            more = [Paragraph(cut, "muted")] if counts[action].blocks > MAX_RANKED else []
            title = _("The whole list: {list}", list=_(ACTION_LABELS[action]).lower())
            sections.append(Section(action, title, [*more, _table(session, blocks, with_facts=True)]))
    assessed = listing.ranked(session, replace(chosen, assessed="1"))
    points = [
        MapPoint(each.latitude, each.longitude, each.outcome)
        for each in assessed
        if each.latitude is not None and each.longitude is not None
    ]
    if points:
        caption = _("Surveyed facilities with a position: {shown} of {count}.", shown=len(points), count=len(assessed))
        figure = Figure(draw_map(points, _("Map"), legend=True), f"{caption} {BASEMAP_CREDIT}")
        sections.append(Section("map", _("Map"), [figure]))

    selection = " · ".join(filter_words(session, chosen))
    country = country_names().get(get_installation(session).country or "")
    return Report(
        title=_("Seismic screening of health facilities"),
        subtitle=" · ".join(filter(None, (country, selection, date.today().isoformat())))[:500],
        footer=_("As of {moment}", moment=made_on().value),
        record=[Fact(_("Filters"), selection or _("Every facility that is open or urgent")), made_on()],
        sections=[*sections, _basis(session)],
        kind=N_("Programme report"),
    )


def filter_words(session: Session, chosen: FacilityFilter) -> list[str]:
    words = [f"“{chosen.q}”"] if chosen.q else []
    words += [f"{_(label)}: {getattr(chosen, name)}" for name, label in GROUPS.items() if getattr(chosen, name)]
    words += [f"{column}: {value}" for column, value in chosen.cells]
    words += [facility_outcome_label(chosen.outcome)] if chosen.outcome else []
    words += [_(PROGRESS_LABELS[chosen.progress])] if chosen.progress else []
    words += [f"{_('Surveyor')}: {usernames(session).get(int(chosen.surveyor), NOTHING)}"] if chosen.surveyor else []
    return words + ([_("Closed only") if chosen.closed == "only" else _("Closed too")] if chosen.closed else [])


def _first(action: str, blocks: Sequence[Ranked]) -> list[Ranked]:
    """One whose study is ordered is not offered for another."""
    waiting = [each for each in blocks if action == "secure" or each.block.stage != "study_ordered"]
    return waiting[: _RECOMMENDED[action]]


def _recommendation(
    session: Session, chosen: FacilityFilter, counts: Mapping[str, ListTotals], lists: Mapping[str, Sequence[Ranked]]
) -> list[Block]:
    asked = {
        "secure": N_("Blocks to evacuate and shore today: {count}."),
        "study": N_("Blocks that need a detailed study: {count}."),
        "replace": N_("Earthen blocks to replace or strengthen: {count}."),
        "resolve": N_("Blocks with a doubt to resolve: {count}."),
        "passes": N_("Blocks that need nothing more for now: {count}."),
    }
    lead = " ".join(_(text, count=counts[name].blocks) for name, text in asked.items() if counts[name].blocks)
    is_grave = any(lists[action] for action in priority.ACTIONS[:3])
    parts: list[Block] = [Paragraph(lead or _("No facility has an outcome yet."), "bad" if is_grave else "info")]
    for action, blocks in lists.items():
        if blocks:
            parts += [Heading(_(ACTION_LABELS[action])), Paragraph(f"{_(ASKS[action])} {totals_text(counts[action])}")]
        if first := _first(action, blocks):
            parts.append(_table(session, first, with_facts=False))
            beds, people = (sum(each.block.use.get(name, 0) for each in first) for name in ("beds", "occupants"))
            covered = _("These cover {beds} beds and {people} people.", beds=beds, people=people)
            parts += [Paragraph(covered, "muted")] if (beds or people) and len(first) < len(blocks) else []
    totals = Totals.of(listing.totals_by(session, chosen, "region"))
    unapproved = tally(session, PortfolioFilter()).count(PortfolioFilter(state="submitted"))
    gaps = [
        _(text, count=count, total=totals.facilities)
        for count, text in (
            (totals.outcomes[NOT_SURVEYED], N_("Facilities not surveyed: {count} of {total}.")),
            (counts["unassessed"].blocks, N_("Known blocks not assessed: {count}.")),
            (
                totals.facilities - totals.outcomes[NOT_SURVEYED] - totals.finished,
                N_("Facilities surveyed in part, or that may have more blocks: {count}."),
            ),
            (counts["closed"].blocks, N_("Blocks vacated or demolished: {count}.")),
            (unapproved, N_("Surveys in the whole programme that await review, and count here all the same: {count}.")),
            (count_open_duplicates(session), N_("Pairs of facilities that may be one, and count twice: {count}.")),
            (
                outdated_count(session),
                N_("Surveys whose result is not up to date with the settings or the method: {count}."),
            ),
        )
        if count
    ]
    parts += [Heading(_("What these lists leave out")), Bullets(gaps)] if gaps else []
    return [*parts, Paragraph(_(ORDER_RULE), "muted")]


def _table(session: Session, blocks: Sequence[Ranked], with_facts: bool) -> Table:
    rows = []
    for each in blocks:
        said = in_words(session, each)
        name = f"{each.facility.name or _('Unnamed facility')} · {each.block.name or _('Unnamed block')}"
        name += f" ({each.facility.locality})" if each.facility.locality else ""
        beside = said.beside if with_facts else said.beside[: each.block.stage != "screened"]
        why = " ".join((said.cause, said.arithmetic, " · ".join(beside)))
        rows.append(Row([str(each.rank), name, why.strip()]))
    return Table([Column("#", numeric=True), Column(_("Block")), Column(_("Why"))], rows)


def _basis(session: Session) -> Section:
    numbers, changed = settings_of(session), get_installation(session).method_settings
    facts = [Fact(_(each.label), format_number(round(numbers[each.name], 3))) for each in priority.SETTINGS.fields]
    facts.append(Fact(_("Version of the methods"), METHOD_VERSION))
    facts += [
        Fact(_(each.label), format_number(changed[each.name]))
        for each in settings.SETTINGS.fields
        if changed.get(each.name) is not None
    ]
    rule = _("With unknown values the shortfall takes the geometric mean of both ends of Is/Iso.")
    marks = _("Some outcomes rest on unconfirmed limits. The reports of their facilities and blocks say which.")
    closing = Paragraph(f"{marks} {_(SCREENING_NOTICE)}", "muted")
    return Section("basis", _("Settings"), [Paragraph(rule), Facts(facts), closing])
