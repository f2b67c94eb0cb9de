"""Proposals beside the building as it is. The page, the report and the command all show this."""

from collections.abc import Iterator, Sequence
from math import fsum
from typing import NamedTuple

from server.methods.retrofit import StoreyChange, change_of
from server.presentation.blocks import Block, Bullets, Column, Figure, Heading, Paragraph, Row, Section, Table
from server.presentation.methods.wording import number, numeric, outcome, urgent_blocks
from survey_forms.domain.outcomes import reason_codes
from survey_forms.drawing.plan import draw_storey
from survey_forms.engine.addresses import by_id
from survey_forms.engine.describing import NOTHING
from survey_forms.i18n import N_, _
from survey_forms.schema.building import SYSTEM_LABELS
from survey_forms.states import OUTCOME_LABELS
from survey_forms.types.results import ResultDocument
from survey_forms.types.survey import SurveyDocument
from survey_forms.wording.conclusion import conclusion
from survey_forms.wording.indices import index_text, levels_text
from survey_forms.wording.reasons import REASON_LABELS

NOT_BUILT = N_("Not built. This is a proposal, and changes nothing in the survey or its outcome.")
_NOT_CHECKED = N_(
    "These are screening figures, and no design. Not checked: foundations, connections between new and old, "
    "and any ductility that a jacket gives. Weights use unconfirmed densities; what is removed is not credited."
)


class Case(NamedTuple):
    name: str
    survey: SurveyDocument
    result: ResultDocument
    notice: str = ""


def comparison_sections(built: Case, proposals: Sequence[Case]) -> list[Section]:
    cases = [built, *proposals]
    changes = [list(_changes(built, each)) for each in proposals]
    names = [Column(each.name) for each in cases]
    summary = [
        [_("Outcome"), *(_(OUTCOME_LABELS[each.result["outcome"]["code"]]) for each in cases)],
        [_("Lowest Is/Iso"), *(_ratio(each.result) for each in cases)],
        [_("New concrete (m³)"), NOTHING, *(number(fsum(one.concrete_m3 for one in each), 1) for each in changes)],
        [_("Weight added (tf)"), NOTHING, *(_added_weight(built, each) for each in proposals)],
    ]
    systems = [_(SYSTEM_LABELS[each.survey["structure"]["system"]]) for each in cases]
    summary += [[_("Structural system"), *systems]] if len(set(systems)) > 1 else []
    blocks: list[Block] = [
        Paragraph(_(NOT_BUILT), "warn"),
        *urgent_blocks(built.survey),
        Table([Column(_("Quantity")), *names], [Row(cells) for cells in summary]),
        Table([Column(_("Storey")), *names], list(_index_rows(cases)), _("Is by storey, against the demand")),
        Paragraph(_(_NOT_CHECKED), "muted"),
    ]
    details = (_proposal_section(at, built, *each) for at, each in enumerate(zip(proposals, changes, strict=True)))
    return [Section("comparison", _("Comparison"), blocks), *details]


def _changes(built: Case, proposal: Case) -> Iterator[StoreyChange]:
    before = by_id(built.survey["storeys"])
    return (change_of(before.get(each["id"]), each, proposal.result["settings"]) for each in proposal.survey["storeys"])


def _ratio(result: ResultDocument) -> str:
    return index_text(result["hirosawa"]["ratio"], 1, 2) if result["hirosawa"] else NOTHING


def _added_weight(built: Case, proposal: Case) -> str:
    old, new = (fsum(each.get("added_weight_tf") or 0 for each in case.survey["storeys"]) for case in (built, proposal))
    return number(new - old, 1)


def _index_rows(cases: Sequence[Case]) -> Iterator[Row]:
    indices = [each.result["hirosawa"] for each in cases]
    cells = [
        {
            (row["level"], row["direction"]): f"{index_text(row['is'], each['iso'], 2)} · {outcome(row['passes'])}"
            for row in each["storeys"]
        }
        if each
        else {}
        for each in indices
    ]
    for level, direction in sorted({place for each in cells for place in each}):
        yield Row([f"{level} {direction.upper()}", *(each.get((level, direction), NOTHING) for each in cells)])
    yield Row([_("Demand Iso"), *(number(each["iso"], 2) if each else NOTHING for each in indices)], "info")


def _proposal_section(at: int, built: Case, proposal: Case, changes: list[StoreyChange]) -> Section:
    blocks: list[Block] = [Paragraph(proposal.notice, "warn")] if proposal.notice else []
    before, after = (reason_codes(each.result["outcome"]) for each in (built, proposal))
    words = conclusion(proposal.result, proposal.survey)
    found = dict(zip(after, words["findings"], strict=True))
    for heading, lines in (
        (_("Reasons that end"), [_(REASON_LABELS[code]) for code in before if code not in after]),
        (_("Reasons that remain"), [found[code] for code in after if code in before]),
        (_("New reasons"), [found[code] for code in after if code not in before]),
    ):
        blocks += [Heading(heading), Bullets(lines)] if lines else []
    blocks += [Paragraph(warning, "muted") for warning in words["warnings"]]
    if gone := len(by_id(built.survey["storeys"]).keys() - by_id(proposal.survey["storeys"]).keys()):
        blocks.append(Paragraph(_("Storeys taken down: {count}.", count=gone)))
    blocks += _storey_blocks(proposal, changes)
    return Section(f"alternative-{at}", _("{name} (not built)", name=proposal.name), blocks)


def _storey_blocks(proposal: Case, changes: list[StoreyChange]) -> list[Block]:
    """Storeys that change alike share one plan."""
    rows, plans = [], dict[str, list[int]]()
    for level, (storey, change) in enumerate(zip(proposal.survey["storeys"], changes, strict=True), start=1):
        if change.changed or change.removed:
            figures = number(change.concrete_m3, 1), number(storey.get("added_weight_tf"), 1)
            rows.append(Row([str(level), str(len(change.changed)), str(len(change.removed)), *figures]))
            shapes = [sorted(str({**each, "id": 0, "number": 0}.items()) for each in part) for part in change[:2]]
            plans.setdefault(str(shapes), []).append(level)
    titles = numeric(_("New or changed"), _("Removed"), _("New concrete (m³)"), _("Weight added (tf)"))
    blocks: list[Block] = [Table([Column(_("Storey")), *titles], rows)] if rows else []
    for levels in plans.values():
        change, storey = changes[levels[0] - 1], proposal.survey["storeys"][levels[0] - 1]
        if plan := draw_storey(proposal.survey, storey["id"], marked=(change.changed, change.removed)):
            key = _("Solid frames mark what is new or changed, and dashed ones what is removed.")
            blocks.append(Figure(plan, f"{levels_text(levels).capitalize()}. {key}"))
    return blocks
