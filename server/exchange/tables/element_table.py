"""Columns and walls from a spreadsheet, in place of those on the levels that it lists."""

import re
from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Any, cast

from server.exchange.errors import FileError, FileProblem, at_most_a_page, by_path, excerpt
from server.exchange.tables.cells import RecordReader, field_column, in_every_language, says_nothing
from server.exchange.tables.choices import Choices
from server.exchange.tables.element_replacement import fresh_ids, replace_elements, unlink
from server.exchange.tables.headers import Column
from server.exchange.tables.levels import Levels
from server.exchange.tables.openings import OPENINGS_CELL, read_openings
from server.exchange.tables.owners import OWNER_COLUMNS, rows_of_one_building
from server.exchange.tables.quantities import column_unit
from server.exchange.tables.reader import Row, Table, read_table
from server.exchange.tables.sheets import CellError, cell_text
from server.exchange.tables.storey_rows import apply_storeys, rows_by_level
from server.exchange.tables.unread_columns import check_unread_columns
from survey_forms.checks.drafts import shape_problems
from survey_forms.checks.validation import errors, validate
from survey_forms.engine.versions import in_its_format
from survey_forms.i18n import N_, _
from survey_forms.limits import MAX_ELEMENTS, MAX_STOREYS
from survey_forms.schema.fields import Number
from survey_forms.schema.storeys import ELEMENTS, STOREYS, USUAL_SIDE_CM
from survey_forms.types.survey import Element, Opening, SurveyDocument
from survey_forms.units import split_unit

LEVEL = Number("level", N_("Level"), N_("1 is the ground storey."), whole=True, minimum=1, maximum=MAX_STOREYS)
FIELDS = [LEVEL, *sorted([*ELEMENTS.typed_fields, OPENINGS_CELL], key=lambda field: field.since)]
_SECTION = Number("section_cm", N_("Both sides, as in 40x60"), unit="cm", usual=USUAL_SIDE_CM)
_OF_THE_STOREY = STOREYS.typed_fields[:5]
_SIDES = ("size_x_cm", "size_y_cm")
_SYNONYMS = {
    "level": "|".join((*in_every_language("Storey"), "story|floor|planta")),
    "kind": "type|elemento|tipo de elemento|element type",
    "direction": "dir|sentido",
    "length_m": "largo|longitud",
    "thickness_cm": "esp",
    "size_x_cm": "lado x|dimensión x|ancho x|bx|side x",
    "size_y_cm": "lado y|dimensión y|ancho y|by|side y",
    "diameter_cm": "diam|diámetro de columna|column diameter",
    "angle_deg": "ángulo del muro|wall angle",
    "openings": "vanos|aberturas|openings",
    "count": "cant|qty|quantity|unidades|número de elementos|n° de elementos",
    "clear_height_m": "altura|height|h libre",
    "concrete_strength_kgf_cm2": "f'c|" + "|".join(in_every_language("Concrete strength f'c")),
    "masonry_shear_strength_kgf_cm2": "τ0|tau0|" + "|".join(in_every_language("Masonry shear strength τ0")),
    "section_cm": "sección|dimensiones|b x h",
    "height_m": "altura de piso|altura de entrepiso|story height",
    "area_m2": "área de piso|área de planta",
}
LEVEL_COLUMN = field_column(LEVEL, *_SYNONYMS["level"].split("|"), required=True)
_CLASSES = [text.format(axis=axis) for text in in_every_language("Class along {axis}") for axis in "XY"]
COLUMNS = [
    LEVEL_COLUMN,
    *(
        field_column(field, *filter(None, _SYNONYMS.get(field.name, "").split("|")), required=field.name == "kind")
        for field in (*ELEMENTS.typed_fields, OPENINGS_CELL, _SECTION, *_OF_THE_STOREY)
    ),
    *OWNER_COLUMNS,
    Column("element_id", in_every_language("Identifier")),
    Column("class", tuple(_CLASSES)),
]
_DEFAULTED = [column for column in COLUMNS if column.label and not column.required]
_PAIR = re.compile(r"(\d[^x×*]{0,20})[x×*]\s*(\d.{0,20})", re.IGNORECASE)
_ROUND = re.compile(r"(?:[ø⌀∅φ]|d|di[aá]m\w*\.?)\s*=?\s*(\d.{0,20})", re.IGNORECASE)


@dataclass(frozen=True)
class TableChange:
    survey: SurveyDocument
    levels: list[int]
    elements: int
    notes: list[str]


def apply_element_table(survey: SurveyDocument, data: bytes, choices: Choices | None = None) -> TableChange:
    """A copy of the survey with the table's elements. One bad row refuses the whole table."""
    if faults := shape_problems(survey):
        raise FileError(_("The survey must be mended before it can take a table."), by_path(faults))
    table = read_table(data, COLUMNS, choices)
    if not table.rows:
        raise FileError(_("The table has a header but no rows."))
    rows, changed = rows_of_one_building(table, survey), deepcopy(survey)
    levels = Levels(table.choices, [row.cells.get("level") for row in rows])
    change = ElementReader(table).apply(changed, rows, levels, fresh_ids(survey, data), bool(errors(survey)))
    return replace(change, survey=in_its_format(change.survey), notes=[*table.notes(), *change.notes])


class ElementReader:
    def __init__(self, table: Table) -> None:
        check_unread_columns(table, _DEFAULTED)
        self.table = table
        self._elements, self._storeys = (RecordReader(table, each) for each in (ELEMENTS.typed_fields, _OF_THE_STOREY))
        if _SECTION.name in table.headings:
            column_unit(table, _SECTION.name, _SECTION.unit)

    def apply(
        self, survey: SurveyDocument, rows: Sequence[Row], levels: Levels, new_ids: Iterator[str], is_draft: bool
    ) -> TableChange:
        """Changes the survey itself. Only a draft may gain a storey that lacks its height or area."""
        if len(rows) > MAX_ELEMENTS:
            raise FileError(ELEMENTS.limit_message())
        table, problems, warnings = self.table, list[FileProblem](), list[FileProblem]()
        old = {each["id"]: each for storey in survey.get("storeys") or [] for each in storey.get("elements") or []}
        known_storeys = len(survey.get("storeys") or [])
        by_level = rows_by_level(table, rows, levels, problems)
        problems += apply_storeys(survey, self._storeys, by_level, new_ids)
        removed: dict[str, Element] = {}
        row_of: dict[str, int] = {}
        count = 0
        for level, storey in enumerate(survey.get("storeys") or [], start=1):
            if level not in by_level:
                continue
            if level > known_storeys and not (is_draft or ("height_m" in storey and "area_m2" in storey)):
                message = _(
                    "The survey has no level {level}. To add it, give its storey height and floor area.", level=level
                )
                problems.append(table.problem(message, by_level[level][0].number, "level"))
            # An id stays on its storey, so a row that is copied to another is a new element.
            here = {each["id"]: each for each in storey.get("elements") or []}
            read = {row.number: self._element(row, here, problems, warnings) for row in by_level[level]}
            elements = {number: element for number, element in read.items() if element is not None}
            removed |= replace_elements(storey, list(elements.values()), new_ids, OPENINGS_CELL.name in table.headings)
            row_of |= {each["id"]: number for number, each in elements.items() if each != old.get(each["id"])}
            count += len(elements)
        unlinked = unlink(survey, removed)
        self._check(survey, row_of, problems, warnings)
        notes = [*unlinked, *map(str, at_most_a_page(sorted(warnings, key=_row_number)))]
        return TableChange(survey, list(by_level), count, notes)

    def _element(
        self, row: Row, here: dict[str, Element], problems: list[FileProblem], warnings: list[FileProblem]
    ) -> Element | None:
        """A row that has an element's id keeps that element's values in the columns that the table lacks."""
        was = here.pop(str(row.cells.get("element_id")), None)
        pairs = [name for name in (_SECTION.name, *_SIDES) if _is_whole_section(str(row.cells.get(name)))]
        values, unread = self._elements.read(replace(row, cells={**row.cells, **dict.fromkeys(pairs)}), was)
        is_sized = _SIDES[0] in values or "diameter_cm" in values
        for name in pairs or [name for name in [_SECTION.name] if name in row.cells and not is_sized]:
            try:
                if values.get("kind") == "column":
                    values |= self._sides(row, name, values)
            except CellError as error:
                unread.append(self.table.problem(str(error), row.number, name))
        try:
            openings = self._openings(row, was or {})
        except CellError as error:
            unread.append(self.table.problem(str(error), row.number, OPENINGS_CELL.name))
        problems += unread
        if unread:
            return None
        replaced = {name for field in ELEMENTS.fields if field.name in values for name in field.rivals}
        replaced |= {*self._elements.fields, OPENINGS_CELL.name}
        element = {name: value for name, value in (was or {}).items() if name not in replaced}
        if openings:
            element["openings"] = openings
        for field in ELEMENTS.typed_fields:
            if field.name in values and field.shows(values):
                element[field.name] = values[field.name]
            elif was and not field.shows(was) and field.name in was and not field.shows(values):
                element[field.name] = was[field.name]
            elif values.get(field.name) and "kind" in values:
                warnings.append(
                    self.table.problem(_("Does not apply here, so it is not used."), row.number, field.name)
                )
        return cast(Element, element)

    def _openings(self, row: Row, was: Element) -> list[Opening] | None:
        cell = row.cells.get(OPENINGS_CELL.name)
        if OPENINGS_CELL.name not in self.table.headings:
            return was.get("openings")
        return None if cell is None or says_nothing(cell) else read_openings(cell_text(cell), was)

    def _sides(self, row: Row, column: str, values: dict[str, Any]) -> dict[str, float]:
        if diameter := _ROUND.fullmatch(str(row.cells[column])):
            return {"diameter_cm": self._elements.number(_SECTION, diameter[1], column)}
        found = _PAIR.fullmatch(str(row.cells[column]))
        if not found:
            raise CellError(_("Write both sides, as in 40x60."))
        first, second = (text.strip() for text in found.groups())
        first += "" if split_unit(first)[1] else split_unit(second)[1]
        sides = [self._elements.number(_SECTION, text, column) for text in (first, second)]
        if sides[0] != sides[1]:
            options = {"x": _("The side along X"), "y": _("The side along Y")}
            answer = self.table.choices.ask("sides", _("In a size such as 40x60, which comes first?"), options.items())
            if answer is None:
                raise CellError(_("“{value}” does not say which side is along X.", value=excerpt(found[0])))
            sides = sides if answer == "x" else sides[::-1]
        if any(values.get(name, side) != side for name, side in zip(_SIDES, sides, strict=True)):
            raise CellError(_("“{value}” disagrees with the side in another column.", value=excerpt(found[0])))
        self.table.remark(_("A size such as 40x60 gives both sides of a column."))
        return dict(zip(_SIDES, sides, strict=True))

    def _check(
        self, survey: SurveyDocument, row_of: dict[str, int], problems: list[FileProblem], warnings: list[FileProblem]
    ) -> None:
        slips = []
        for fault in validate(survey) if row_of else ():
            address = fault["address"]
            if fault["code"] == "too_many":
                raise FileError(fault["message"])
            if len(address) >= 5 and address[3] in row_of:
                problem = self.table.problem(fault["message"], row_of[address[3]], address[4])
                (problems if fault["severity"] == "error" else warnings).append(problem)
                if fault["code"] in ("unit_slip", "unusual"):
                    slips.append(problem)
        if problems:
            # A value in the wrong unit is often what causes its row's error.
            bad_rows = {problem.row for problem in problems}
            causes = [slip for slip in slips if slip.row in bad_rows]
            raise FileError(_("The table has errors."), sorted(dict.fromkeys([*causes, *problems]), key=_row_number))


def _is_whole_section(text: str) -> bool:
    return bool(_PAIR.fullmatch(text) or _ROUND.fullmatch(text))


def _row_number(problem: FileProblem) -> int:
    return problem.row or 0
