"""The report of one facility: its outcome and why, and each of its blocks."""

from itertools import takewhile

from sqlmodel import Session

from server.exchange.facility_overview import RULE, FacilityOverview, block_name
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
from server.presentation.facilities import BASEMAP_CREDIT, facility_outcome_label, ratio_or_dash
from server.presentation.records import facts_of
from server.store.accounts import usernames
from server.store.facilities.blocks import BlockStanding
from server.store.surveys import head_of, revision_numbers
from server.store.tables import FacilityRecord, Survey
from survey_forms.engine.describing import NOTHING
from survey_forms.i18n import N_, _
from survey_forms.schema.building import STRUCTURE
from survey_forms.schema.site import SITE
from survey_forms.schema.storeys import STOREYS
from survey_forms.states import OUTCOME_TONES, STATE_LABELS
from survey_forms.wording.indices import SCREENING_NOTICE

MAX_PHOTOS = 12


def facility_report(session: Session, record: FacilityRecord) -> Report:
    facility = FacilityOverview(session, record)
    conclusion: list[Block] = [Paragraph(facility.why, facility.tone, facility.headline)]
    for block in (each for each in facility.blocks if each.current and each.current[0].determination):
        # Its conclusion and its actions. The block's own section has the rest.
        said = takewhile(lambda each: not isinstance(each, Facts), determination_of(session, block.current[0]))
        conclusion += [Heading(block_name(block)), *(each for each in said if not isinstance(each, Heading))]
    conclusion.append(_block_table(facility))
    if missing := facility.missing:
        conclusion += [Heading(_("What is missing")), Bullets(missing)]
    conclusion.append(Paragraph(f"{_(RULE)} {_(SCREENING_NOTICE)}", "muted"))
    sections = [Section("conclusion", _("Conclusion"), conclusion)]
    sections += [_block_section(facility, block) for block in facility.blocks if block.visits]

    data: list[Block] = [Facts(facility.facts)]
    data += [Figure(facility.map, BASEMAP_CREDIT)] if facility.map else []
    data += [Heading(_("From the register")), Facts(facility.further_facts)] if facility.further_facts else []
    sections.append(Section("facility", _("The facility"), data))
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
        record=[_confirmation(record), Fact(_("Reference"), record.id[:8]), made_on()],
        sections=sections,
        kind=N_("Seismic screening of a facility"),
    )


def _confirmation(record: FacilityRecord) -> Fact:
    if not (record.blocks_complete and record.confirmed_at):
        return Fact(_("List of blocks"), _("Not confirmed"), "warn")
    who = _("Confirmed by {name} on {date}", name=record.confirmed_by or NOTHING, date=moment_text(record.confirmed_at))
    return Fact(_("List of blocks"), who)


def _block_table(facility: FacilityOverview) -> Table:
    rows = []
    for block in facility.blocks:
        visit = block.current[0] if block.current else None
        when = [visit.surveyed_on or NOTHING, _(STATE_LABELS[visit.status])] if visit else [NOTHING, _("Not visited")]
        outcome = facility_outcome_label(block.outcome) if block.outcome else _("Not assessed")
        tone = OUTCOME_TONES[block.outcome] if block.outcome and block.outcome != "passes" else "plain"
        rows.append(Row([block_name(block), outcome, ratio_or_dash(block.rank), *when], tone))
    titles = [_("Block"), _("Outcome"), "Is/Iso", _("Visit"), _("Review state")]
    return Table([Column(title, numeric=title == "Is/Iso") for title in titles], rows)


def _block_section(facility: FacilityOverview, block: BlockStanding) -> Section:
    parts = determination_of(facility.session, block.current[0]) if block.current else []
    for visit in block.current:
        words = facility.conclusion_of(visit)
        parts += [Heading(_("Visit of {date}", date=visit.surveyed_on))] if len(block.current) > 1 else []
        parts += [*outcome_blocks(words), *(Paragraph(warning, "warn") for warning in words["warnings"])]
        parts += [Heading(_("The figures")), Bullets(words["lines"][1:])] if words["lines"][1:] else []
        document = head_of(facility.session, visit).document
        if structure := document.get("structure"):
            storeys = Fact(_(STOREYS.label), str(visit.storeys))
            parts += [Heading(_(STRUCTURE.label)), Facts([storeys, *facts_of(STRUCTURE, structure, ["structure"])])]
        if site := document.get("site"):
            parts += [Heading(_(SITE.label)), Facts(facts_of(SITE, site, ["site"]))]
    parts.append(Paragraph(_("The arithmetic and the assumptions are in this block's own report."), "muted"))
    titles = [_("Visit"), _("Outcome"), _("Review state"), _("Surveyor"), _("Survey and revision")]
    rows = [_visit_row(facility.session, visit) for visit in block.visits]
    parts.append(Table([Column(title) for title in titles], rows, _("Visits")))
    return Section(block.id, f"{_('Block')}: {block_name(block)}", parts)


def _visit_row(session: Session, visit: Survey) -> Row:
    outcome = facility_outcome_label(visit.outcome) if visit.outcome else _("Not assessed")
    source = f"{visit.id[:8]} · {revision_numbers(session, visit.id).get(visit.head_id, NOTHING)}"
    surveyor = usernames(session).get(visit.owner_id, NOTHING)
    cells = [visit.surveyed_on or NOTHING, outcome, _(STATE_LABELS[visit.status]), surveyor, source]
    return Row(cells, "muted" if visit.superseded else "plain")
