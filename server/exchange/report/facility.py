"""The report of one facility: its outcome and why, and each of its blocks."""

from itertools import takewhile

from sqlmodel import Session

from server.exchange.facility_overview import RULE, FacilityOverview, block_name
from server.exchange.priority_lists import ACTION_LABELS, ORDER_RULE
from server.exchange.report.content import Report, made_on, moment_text
from server.exchange.visit_overview import determination_of
from server.presentation.blocks import (
    Block,
    Bullets,
    Column,
    Fact,
    Facts,
    Figure,
    Heading,
    Paragraph,
    Photos,
    Row,
    Section,
    Table,
)
from server.presentation.conclusion import outcome_blocks
from server.presentation.facilities import facility_outcome_label, site_plan
from server.store.accounts import names_in_full
from server.store.facilities.blocks import BlockStanding
from server.store.surveys import revision_numbers
from server.store.tables import FacilityRecord, Survey
from survey_forms.engine.describing import NOTHING
from survey_forms.i18n import N_, _
from survey_forms.states import NOT_SURVEYED, STATE_LABELS
from survey_forms.wording.indices import SCREENING_NOTICE

MAX_PHOTOS = 12


def facility_report(session: Session, record: FacilityRecord) -> Report:
    facility = FacilityOverview(session, record)
    conclusion: list[Block] = [Paragraph(facility.why, facility.tone, facility.headline)]
    for block in (each for each in facility.blocks if each.current and each.current[0].determination):
        # Its conclusion and its actions. The block's own section has the rest.
        said = takewhile(lambda each: not isinstance(each, Facts), determination_of(session, block.current[0]))
        conclusion += [Heading(block_name(block)), *(each for each in said if not isinstance(each, Heading))]
    conclusion += [_block_table(facility), *_where(facility)]
    if missing := facility.missing:
        conclusion += [Heading(_("What is missing")), Bullets(missing)]
    conclusion.append(Paragraph(f"{_(ORDER_RULE)} {_(RULE)}", "muted"))
    sections = [Section("conclusion", _("Conclusion"), conclusion)]
    sections += [_block_section(facility, block) for block in facility.blocks if block.visits]

    data: list[Block] = [Facts(facility.facts)]
    data.append(
        Paragraph(
            f"{_('Each block has a report of its own, with its data and figures.')} {_(SCREENING_NOTICE)}", "muted"
        )
    )
    if photos := [photo for _visit, photo in facility.photos()]:
        shown: list[Block] = [Photos(photos[:MAX_PHOTOS])]
        if len(photos) > MAX_PHOTOS:
            note = N_("{shown} of {count} photos. Each block's report has all of its own.")
            shown.append(Paragraph(_(note, shown=MAX_PHOTOS, count=len(photos)), "muted"))
        sections.append(Section("photos", _("Photos"), shown))

    assessed = _("{assessed} of {blocks} blocks assessed", assessed=record.blocks_assessed, blocks=record.blocks)
    return Report(
        title=" ".join(facility.name.split())[:500],
        subtitle=" · ".join(filter(None, (record.locality, record.region, record.code)))[:500],
        footer=f"{facility.headline} · {assessed}",
        record=[_confirmation(record), made_on()],
        sections=[*sections, Section("facility", _("The facility"), data)],
        kind=N_("Seismic screening of a facility"),
    )


def _confirmation(record: FacilityRecord) -> Fact:
    if not (record.blocks_complete and record.confirmed_at):
        return Fact(_("List of blocks"), _("Not confirmed"), "warn")
    who = _("Confirmed by {name} on {date}", name=record.confirmed_by or NOTHING, date=moment_text(record.confirmed_at))
    return Fact(_("List of blocks"), who)


def _block_table(facility: FacilityOverview) -> Table:
    rows = []
    for number, block in enumerate(facility.blocks, 1):
        ranked, said = facility.priorities[block.id]
        outcome = facility_outcome_label(block.outcome) if block.outcome else _("Not assessed")
        action = _(ACTION_LABELS[ranked.block.action]) if ranked.block.action else outcome
        why = " ".join((said.cause, said.arithmetic, " · ".join(said.beside))).strip()
        rows.append(Row([str(number), block_name(block), action, why], "bad" if block.outcome == "urgent" else "plain"))
    return Table([Column("#", numeric=True), *map(Column, (_("Block"), _("What to do"), _("Why")))], rows)


def _where(facility: FacilityOverview) -> list[Block]:
    placed = [
        (str(number), block.outcome or NOT_SURVEYED, visit.entered["latitude"], visit.entered["longitude"])
        for number, block in enumerate(facility.blocks, 1)
        for visit in [each for each in block.visits if each.entered["latitude"] is not None][:1]
    ]
    plan = site_plan(placed)
    return [Figure(plan, _("The blocks where they were surveyed, by their numbers above."))] if plan else []


def _block_section(facility: FacilityOverview, block: BlockStanding) -> Section:
    parts = determination_of(facility.session, block.current[0]) if block.current else []
    for visit in block.current:
        words = facility.conclusion_of(visit)
        parts += [Heading(_("Visit of {date}", date=visit.surveyed_on))] if len(block.current) > 1 else []
        parts += [
            *outcome_blocks(words),
            *map(Paragraph, words["lines"][1:2]),
            *(Paragraph(warning, "warn") for warning in words["warnings"]),
        ]
    titles = [_("Visit"), _("Outcome"), _("Review state"), _("Surveyor"), _("Revision")]
    parts.append(
        Table([Column(title) for title in titles], [_visit_row(facility.session, each) for each in block.visits])
    )
    return Section(block.id, f"{_('Block')}: {block_name(block)}", parts)


def _visit_row(session: Session, visit: Survey) -> Row:
    outcome = facility_outcome_label(visit.outcome) if visit.outcome else _("Not assessed")
    source = str(revision_numbers(session, visit.id).get(visit.head_id, NOTHING))
    surveyor = names_in_full(session).get(visit.owner_id, NOTHING)
    cells = [visit.surveyed_on or NOTHING, outcome, _(STATE_LABELS[visit.status]), surveyor, source]
    return Row(cells, "muted" if visit.superseded else "plain")
