"""What was entered: the block's data, each storey with its plan and elements, and the studies' inputs."""

from server.presentation.blocks import Block, Column, Facts, Figure, Heading, Paragraph, Row, Section, Table
from server.presentation.records import (
    cell_text,
    column_for,
    facts_of,
    filled_fields,
    group_blocks,
)
from survey_forms.checks.layout import layout_problems
from survey_forms.domain.elements import CLASS_LABELS, can_classify, counted_as, counted_parts, sides_cm
from survey_forms.domain.materials import bare, gets_indices, plaster_cm
from survey_forms.drawing.plan import draw_storey
from survey_forms.engine.addresses import get
from survey_forms.engine.describing import NOTHING, display, item_name, name_of
from survey_forms.engine.places import place_at
from survey_forms.i18n import _
from survey_forms.numbers import format_number
from survey_forms.schema.fields import Group, Items
from survey_forms.schema.storeys import CONCRETE_KINDS, DIRECTIONS, ELEMENTS, OPENINGS, STOREYS
from survey_forms.schema.studies import STUDIES
from survey_forms.schema.survey import SURVEY
from survey_forms.types.drawings import Point
from survey_forms.types.results import ResultDocument
from survey_forms.types.survey import Element, Storey, SurveyDocument

# The first two are told with what was observed; the others are part of each element's name.
_SHOWN_ELSEWHERE = ("condition", "checklist", "kind", "label")
_MOST_NOTES = 20


def input_sections(survey: SurveyDocument, result: ResultDocument | None) -> list[Section]:
    storeys = [_storey_section(survey, index, result) for index in range(len(survey.get("storeys") or []))]
    return [_block_section(survey, folded=result is not None), *storeys, *_study_sections(survey)]


def _block_section(survey: SurveyDocument, folded: bool) -> Section:
    blocks: list[Block] = [Heading(_("The visit")), Facts(facts_of(SURVEY, {**survey, "notes": None}, []))]
    for group in SURVEY.fields:
        own = not (isinstance(group, Items) or group.internal or group.name in _SHOWN_ELSEWHERE)
        if isinstance(group, Group) and own:
            blocks += group_blocks(group, get(survey, [group.name]) or {}, [group.name])
    if not survey.get("storeys"):
        blocks.append(Paragraph(_("No storey has been entered yet."), "warn"))
    return Section("inputs", _("Data of the block"), blocks, folded)


def _storey_section(survey: SurveyDocument, index: int, result: ResultDocument | None) -> Section:
    storey, level = survey["storeys"][index], index + 1
    blocks: list[Block] = [Facts(facts_of(STOREYS, storey, ["storeys", storey["id"]]))]
    plan = draw_storey(survey, storey["id"], _centres(result, level))
    if plan:
        blocks.append(Figure(plan, _("Plan of storey {level}", level=level)))
    elements = list(enumerate(storey.get("elements") or []))
    columns = [(at, element) for at, element in elements if element.get("kind") == "column"]
    walls = [(at, element) for at, element in elements if element.get("kind") != "column"]
    for caption, members in (
        (_("Columns of storey {level}", level=level), columns),
        (_("Walls of storey {level}", level=level), walls),
    ):
        if members:
            blocks.append(_element_table(storey, members, caption, plaster_cm(survey)))
    blocks += _opening_tables(storey, walls, plaster_cm(survey)) + _layout_notes(survey, storey)
    if not elements and gets_indices(survey):
        blocks.append(Paragraph(_("This storey has no columns or walls yet."), "warn"))
    title = _("Storey {level}: plan and elements", level=level) if plan else _("Storey {level}: elements", level=level)
    return Section(f"storey-{level}", title, blocks, folded=True)


def _centres(result: ResultDocument | None, level: int) -> dict[str, Point | None] | None:
    for row in result["regularity"]["centres"] if result and result["regularity"] else []:
        if row["level"] == level:
            return {which: (row[which][0], row[which][1]) for which in ("mass", "rigidity")}
    return None


def _element_table(storey: Storey, members: list[tuple[int, Element]], caption: str, plaster: float) -> Table:
    elements = [element for _at, element in members]
    is_plastered = plaster and elements[0].get("kind") != "column"
    fields = filled_fields([field for field in ELEMENTS.typed_fields if field.name not in _SHOWN_ELSEWHERE], elements)
    classed = any(element.get("kind") in CONCRETE_KINDS or element.get("openings") for element in elements)
    columns = [Column(_(ELEMENTS.noun)), *map(column_for, fields), *([Column(_("Counted as"))] if classed else [])]
    columns += [Column(_("Without plaster") + " (cm)", numeric=True)] if is_plastered else []
    rows = []
    for (at, element), net in zip(members, bare(elements, plaster), strict=True):
        cells = [name_of(ELEMENTS, element, at), *(cell_text(field, element) for field in fields)]
        if classed:
            cells.append(_class_text(net, storey))
        if is_plastered:
            cells.append(display(None, net.get("thickness_cm")))
        rows.append(Row(cells, address=["storeys", storey["id"], "elements", element["id"]]))
    return Table(columns, rows, caption)


def _class_text(element: Element, storey: Storey) -> str:
    if not can_classify(element, storey):
        return NOTHING
    found = {direction: counted_as(element, storey, direction) for direction in DIRECTIONS}
    labels = {way: " + ".join(_(CLASS_LABELS[name]) for name in names) for way, names in found.items() if names}
    if not labels:
        return _("Not counted by itself")
    if len(set(labels.values())) == 1:
        return labels.popitem()[1]
    return "; ".join(f"{direction.upper()}: {label}" for direction, label in labels.items())


def _opening_tables(storey: Storey, walls: list[tuple[int, Element]], plaster: float) -> list[Block]:
    """With the piers that they leave, which are what the methods add up."""
    pierced = [(name_of(ELEMENTS, wall, at), wall) for at, wall in walls if wall.get("openings")]
    if not pierced:
        return []
    fields = filled_fields(OPENINGS.typed_fields, [each for _name, wall in pierced for each in wall["openings"]])
    openings, piers = [], []
    for name, wall in pierced:
        address = ["storeys", storey["id"], "elements", wall["id"]]
        for opening in wall["openings"]:
            cells = [name, *(cell_text(field, opening) for field in fields)]
            openings.append(Row(cells, address=[*address, "openings", opening["id"]]))
        for pier in counted_parts(bare([wall], plaster)[0], storey) if can_classify(wall, storey) else ():
            sides = sides_cm(pier)
            length = sides[wall.get("direction") == "y"] if pier["kind"] == "column" else sides[0]
            piers.append(Row([name, format_number(length / 100, 2), _class_text(pier, storey)], address=address))
    heading = Column(_("Wall"))
    tables: list[Block] = [Table([heading, *map(column_for, fields)], openings, _(OPENINGS.label))]
    columns = [heading, Column(_("Length") + " (m)", numeric=True), Column(_("Counted as"))]
    return [*tables, Table(columns, piers, _("Piers between the openings"))] if piers else tables


def _layout_notes(survey: SurveyDocument, storey: Storey) -> list[Block]:
    """Those that cast a doubt are listed with the doubts."""
    found = layout_problems(place_at(survey, ["storeys", storey["id"]]), minor=True)
    notes = [
        f"{item_name(survey, each['address'][:-1])}: {each['message']}" for each in found if "confirmation" not in each
    ]
    return [Paragraph(note, "muted") for note in notes[:_MOST_NOTES]]


def _study_sections(survey: SurveyDocument) -> list[Section]:
    blocks = [
        block
        for study in STUDIES.fields
        if isinstance(study, Group)
        for block in group_blocks(study, get(survey, ["studies", study.name]) or {}, ["studies", study.name])
    ]
    return [Section("study-inputs", _("Data of the optional studies"), blocks, folded=True)] if blocks else []
