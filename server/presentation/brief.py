"""A block's report as its client reads it, and the annexes that an engineer may add."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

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
from server.presentation.methods.assumptions import MARK_HEADINGS
from server.presentation.methods.wording import number, numeric
from server.presentation.records import facts_of
from survey_forms.domain.elements import count, has_section, is_round, own_strength
from survey_forms.drawing.plan import draw_storey
from survey_forms.engine.addresses import get, items_in
from survey_forms.engine.describing import NOTHING, display
from survey_forms.i18n import N_, _
from survey_forms.numbers import is_positive
from survey_forms.schema.building import PLAN, STRUCTURE
from survey_forms.schema.site import SITE
from survey_forms.schema.storeys import KIND_LABELS, STOREYS
from survey_forms.schema.use import USE
from survey_forms.types.results import ResultDocument
from survey_forms.types.survey import Element, SurveyDocument
from survey_forms.wording.indices import levels_text

ANNEXES = {
    "advice": N_("What would help"),
    "methods": N_("The other methods"),
    "data": N_("Every storey and element"),
    "arithmetic": N_("The arithmetic and the assumptions"),
}
_MOST_KINDS = 14


def for_the_report(
    sections: Sequence[Section], survey: SurveyDocument, result: ResultDocument | None, annexes: Collection[str]
) -> list[Section]:
    """`sections` are all those of the survey's page."""
    main = [each for each in sections if _annex_of(each.id, result) is None]
    photos = [each for each in main if each.id == "photos"]
    main = [each for each in main if each.id != "photos"] + [_building(survey, result)]
    if "arithmetic" not in annexes:
        main += [_unconfirmed(each) for each in sections if each.id == "assumptions"]
    added = (each for each in sections if _annex_of(each.id, result) in annexes)
    return [*main, *photos, *(replace(each, title=_("Annex: {title}", title=each.title)) for each in added)]


def _annex_of(section: str, result: ResultDocument | None) -> str | None:
    if section in ("meli", "shiga"):
        return None if get(result, [section, "applies"]) else "methods"
    if section in ("regularity", "hassan-sozen", "unknown-values"):
        return "methods"
    if section in ("inputs", "study-inputs") or section.startswith("storey-"):
        return "data"
    return {"advice": "advice", "arithmetic": "arithmetic", "assumptions": "arithmetic"}.get(section)


def _unconfirmed(assumptions: Section) -> Section:
    """Its unconfirmed limits come first, and its notice last."""
    first, *rest, notice = assumptions.blocks if assumptions.blocks[1:] else (None, *assumptions.blocks)
    limits = [
        each for each in rest[:1] if isinstance(each, Bullets) and first == Heading(_(MARK_HEADINGS["unconfirmed"]))
    ]
    more = _("The annex of arithmetic lists the defaults, readings and outside sources that it also rests on.")
    text = f"{notice.text} {more}" if isinstance(notice, Paragraph) else more
    return Section(
        "limits", _(MARK_HEADINGS["unconfirmed"]) if limits else _("Limits"), [*limits, Paragraph(text, "muted")]
    )


def _building(survey: SurveyDocument, result: ResultDocument | None) -> Section:
    facts = [
        fact for group in (USE, STRUCTURE, SITE, PLAN) for fact in facts_of(group, get(survey, [group.name]) or {}, [])
    ]
    storeys, alike = items_in(survey, "storeys"), defaultdict(list)
    for level, storey in enumerate(storeys, start=1):
        names = ("height_m", "area_m2", "weight_tf", "roof", "ring_beam")
        alike[" · ".join(display(STOREYS.field(name), storey[name]) for name in names if storey.get(name))].append(
            level
        )
    facts += [Fact(levels_text(levels).capitalize(), text or NOTHING) for text, levels in alike.items()]
    blocks: list[Block] = [Facts(facts)]
    level = get(result, ["hirosawa", "governing", "level"]) or 1
    if storeys and (plan := draw_storey(survey, storeys[level - 1]["id"])):
        blocks.append(Figure(plan, _("Plan of storey {level}", level=level)))
    return Section("building", _("The building"), [*blocks, *_element_blocks(survey)])


def _element_blocks(survey: SurveyDocument) -> list[Block]:
    """Equal elements are one row, whatever their storey. Walls of one kind and thickness add up their lengths."""
    totals: dict[tuple[str, ...], dict[int, list[float]]] = defaultdict(lambda: defaultdict(lambda: [0, 0]))
    for level, storey in enumerate(items_in(survey, "storeys"), start=1):
        for element in items_in(storey, "elements"):
            if has_section(element) and (element.get("count") is None or is_positive(element["count"])):
                own = totals[_kind_and_size(element)][level]
                own[0] += count(element)
                own[1] += 0 if element["kind"] == "column" else count(element) * element["length_m"]
    rows = []
    for (kind, size), by_level in sorted(totals.items()):
        alike = defaultdict(list)
        for level, (pieces, length) in by_level.items():
            alike[number(pieces), number(length or None, 1)].append(level)
        rows += [Row([kind, size, levels_text(levels), *sums]) for sums, levels in alike.items()]
    columns = [
        *map(Column, (_("Element"), _("Section"), _(STOREYS.label))),
        *numeric(_("On each"), _("Total length (m)")),
    ]
    blocks: list[Block] = [Table(columns, rows[:_MOST_KINDS], _("Columns and walls"))]
    if rows[_MOST_KINDS:]:
        blocks.append(
            Paragraph(
                _("{count} more rows are in the annex of every storey and element.", count=len(rows) - _MOST_KINDS),
                "muted",
            )
        )
    return blocks


def _kind_and_size(element: Element) -> tuple[str, str]:
    kind = _(KIND_LABELS[element["kind"]])
    if element["kind"] != "column":
        way = (
            element["direction"].upper() if element.get("angle_deg") is None else number(element["angle_deg"], unit="°")
        )
        kind, size = f"{kind}, {way}", number(element["thickness_cm"], unit="cm")
    elif is_round(element):
        size = f"Ø {number(element['diameter_cm'], unit='cm')}"
    else:
        size = f"{number(element['size_x_cm'])} × {number(element['size_y_cm'], unit='cm')}"
    notes = [_("Part of a wall").lower()] if element["kind"] == "column" and element.get("part_of_wall") else []
    notes += [_("with openings")] if element["kind"] != "column" and element.get("openings") else []
    heights = [element.get(name) for name in ("clear_height_m", "clear_height_x_m", "clear_height_y_m")]
    if element["kind"] == "column" and (free := [each for each in heights if is_positive(each)]):
        notes.append(_("{height} m free", height=number(min(free))))
    notes += [number(strength, unit="kgf/cm²")] if (strength := own_strength(element)) else []
    return kind, ", ".join([size, *notes])
