"""The sheets of a workbook of many buildings, and their columns. They follow from the declarations and the export."""

from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import dataclass, replace
from functools import cache

from server.exchange.exports import columns as export
from server.exchange.tables import element_table
from server.exchange.tables.cells import field_column, in_every_language
from server.exchange.tables.choices import Choices
from server.exchange.tables.element_table import LEVEL, LEVEL_COLUMN
from server.exchange.tables.headers import Column, HeaderFinder, heading_key
from server.exchange.tables.owners import OWNER_COLUMNS
from server.exchange.tables.sheets import Sheet
from server.exchange.workbook.ground_storey import GROUND_FIELDS
from server.languages import use_language
from survey_forms.i18n import LANGUAGES, N_
from survey_forms.schema.building import FACILITY
from survey_forms.schema.fields import Field, Group, Reference, Text
from survey_forms.schema.non_structural import NON_STRUCTURAL
from survey_forms.schema.observations import CRACKS, OBSERVATIONS
from survey_forms.schema.storeys import STOREYS
from survey_forms.schema.survey import SURVEY

KEY = Text("survey", N_("Survey"), N_("A number or short name of your own, the same on every sheet."))
SURVEYOR = Text("surveyor", N_("Surveyor"), N_("Who made the visit. A new name gets an account with no password."))
PARTS: list[Group] = [FACILITY, SURVEY, *export.SURVEY_PARTS[1:]]


@dataclass(frozen=True)
class SheetLayout:
    """`titles` are untranslated, and the first is the template's. `fields` are the template's columns."""

    name: str
    titles: tuple[str, ...]
    fields: list[Field]
    columns: list[Column]

    def fits(self, sheet: Sheet) -> bool:
        titles = (heading_key(text) for each in self.titles for text in in_every_language(each))
        if heading_key(sheet.name or "") not in titles:
            return False
        # People give a sheet of free remarks that name too.
        headers = HeaderFinder(self.columns, Choices()).likeliest([sheet]) if self.name == OBSERVATIONS.name else []
        return all(KEY.name in header.names for header in headers)


def part_fields(part: Group) -> list[Field]:
    """Named as the export's columns are."""
    fields = part.typed_fields
    if part is FACILITY:
        fields = [copy(field) for field in fields]
        for field in fields:
            field.name = f"facility_{field.name}"
    return fields


def item_fields(items: Group) -> list[Field]:
    """A storey is given by its level, and a crack's element cannot be."""
    return [field for field in items.typed_fields if not isinstance(field, Reference)]


def _with_results(columns: Iterable[Column], exported: Callable[[], list[export.Heading]]) -> list[Column]:
    """The export's other columns are known, so that nobody is asked about them, and are never read."""
    columns, others = list(columns), []
    known = {heading_key(text) for each in columns for text in (each.name, *each.headings)}
    for language in LANGUAGES:
        with use_language(language):
            others += [
                text for each in exported() for text in (each.name, each.label) if heading_key(text) not in known
            ]
    return [Column("result", tuple(dict.fromkeys(others))), *columns]


@cache
def sheet_layouts() -> dict[str, SheetLayout]:
    key = replace(OWNER_COLUMNS[0], required=True, label=KEY.label)
    owners = [key, *OWNER_COLUMNS[1:]]
    main = [field for part in PARTS for field in part_fields(part)]
    main_columns = [
        replace(key, required=False, headings=(*key.headings, *in_every_language("Identifier"), "id")),
        *(field_column(field) for field in (*main, SURVEYOR, *GROUND_FIELDS)),
        Column("revision", in_every_language("Revision")),
    ]
    storey_results, _elements, cracks = export.DETAILS
    item_columns = [*owners, replace(LEVEL_COLUMN, required=False), Column("item_id", in_every_language("Identifier"))]
    layouts = [
        SheetLayout(
            "surveys", (N_("Surveys"),), [KEY, SURVEYOR, *main], _with_results(main_columns, export.survey_headings)
        ),
        SheetLayout(
            "storeys",
            (STOREYS.label, storey_results.title),
            [KEY, LEVEL, *STOREYS.typed_fields],
            _with_results([*owners, LEVEL_COLUMN, *map(field_column, STOREYS.typed_fields)], storey_results.headings),
        ),
        SheetLayout(
            "elements",
            (N_("Elements"),),
            [KEY, *element_table.FIELDS],
            [key if each.name == key.name else each for each in element_table.COLUMNS],
        ),
    ]
    for items, detail in (
        (CRACKS, cracks),
        (NON_STRUCTURAL, export.ITEMS_BY_PRIORITY),
        (OBSERVATIONS, export.OBSERVED),
    ):
        columns = [
            *item_columns,
            Column("number", in_every_language(items.noun)),
            *map(field_column, item_fields(items)),
        ]
        layouts.append(
            SheetLayout(
                items.name, (items.label,), [KEY, LEVEL, *item_fields(items)], _with_results(columns, detail.headings)
            )
        )
    return {layout.name: layout for layout in layouts}
