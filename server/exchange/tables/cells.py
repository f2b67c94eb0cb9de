"""What a table's cells mean: numbers in either convention, and values of declared fields."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any

from server.exchange.errors import FileError, FileProblem, excerpt
from server.exchange.tables.angles import decimal_degrees
from server.exchange.tables.reader import Column, Row, Table, heading_key
from server.exchange.tables.sheets import Cell, Unreadable
from server.languages import catalogue
from survey_forms.i18n import LANGUAGES, _
from survey_forms.numbers import parse_number
from survey_forms.schema.fields import LARGEST, Choice, Field, Number

_NOTHING = ("-", "–", "—", "n/a", "s/i", "s/d", "n/d", "sin información", "sin informacion", "sin dato", "null")
_SPELT_UNITS = {
    "m": ("metros", "metres", "meters", "mt", "mts"),
    "cm": ("cms", "centimetros"),
    "°": ("grados", "deg", "grados decimales", "decimal degrees", "wgs84"),
}
# Spreadsheets take a cell that starts with one of these for a formula.
FORMULA_SIGNS = ("=", "+", "-", "@")


class CellError(ValueError):
    pass


def in_every_language(label: str) -> tuple[str, ...]:
    return tuple(catalogue(language).get(label, label) for language in LANGUAGES)


def field_column(field: Field, *synonyms: str, required: bool = False) -> Column:
    units = (field.unit,) if isinstance(field, Number) and field.unit else ()
    return Column(field.name, (*in_every_language(field.label), *synonyms), required, units)


def cell_text(cell: Cell) -> str:
    if isinstance(cell, Unreadable):
        raise CellError(cell.reason)
    if isinstance(cell, float):
        return f"{cell:.15g}"
    text = str(cell)
    return text[1:] if text.startswith("'") and text[1:].startswith(FORMULA_SIGNS) else text


def says_nothing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _NOTHING


def overflow_problem(row: Row) -> FileProblem:
    message = _("This row has more cells than the header. If a number has a decimal comma, put it in quotation marks.")
    return FileProblem(message, row.number)


class Numbers:
    """Reads a table's numbers. Whether 1.234 is about one or about a thousand, the table's other numbers may tell."""

    def __init__(self, table: Table, columns: Iterable[str]) -> None:
        self.decimal_marks: set[str] = set()
        self.thousands_marks: set[str] = set()
        for name in columns:
            for text in {cell for row in table.rows if isinstance(cell := row.cells.get(name), str)}:
                self._learn(text)
        if table.delimiter == "," and not self.decimal_marks:
            self.decimal_marks.add(".")

    def _learn(self, text: str) -> None:
        marks = [sign for sign in text if sign in ".,"]
        if marks and len(parse_number(text)) == 1:
            if marks.count(marks[-1]) == 1:
                self.decimal_marks.add(marks.pop())
            self.thousands_marks.update(marks)

    def read(self, cell: Cell, unit: str = "", allows: Callable[[float], bool] = lambda _value: True) -> float:
        if isinstance(cell, float):
            # A formula's 3.0000000000000004 is the 3 that the spreadsheet shows.
            return float(cell_text(cell))
        text = cell_text(cell)
        readings = parse_number(text.lower().removesuffix(unit.lower()))
        if not readings:
            raise CellError(_("“{value}” is not a number.", value=excerpt(text)))
        if len(readings) == 1:
            return readings[0]
        fraction, thousands = readings
        mark = "," if "," in text else "."
        if mark in self.thousands_marks and mark not in self.decimal_marks:
            return thousands
        if not allows(thousands) or (self.decimal_marks == {mark} and mark not in self.thousands_marks):
            return fraction
        ways = {"fraction": f"{fraction:.4f}".replace(".", mark), "thousands": round(thousands)}
        raise CellError(_("“{value}” can be read in two ways. Write {fraction} or {thousands}.", value=text, **ways))


class RecordReader:
    """Turns rows into records of declared fields. Ranges and rules are left to the survey's own validation."""

    def __init__(self, table: Table, fields: Sequence[Field]) -> None:
        self.table = table
        self.fields = {field.name: field for field in fields}
        self.numbers = Numbers(table, [field.name for field in fields if isinstance(field, Number)])
        if problems := list(self._unit_problems()):
            raise FileError(_("The table cannot be read."), problems)

    def _unit_problems(self) -> Iterable[FileProblem]:
        for name in self.table.headings:
            field = self.fields[name]
            if not (isinstance(field, Number) and field.unit):
                continue
            for row, unit in self.table.units(name):
                if heading_key(unit) not in map(heading_key, (field.unit, *_SPELT_UNITS.get(field.unit, ()))):
                    message = _("This column must be in {unit}. Convert its values and its heading.", unit=field.unit)
                    yield self.table.problem(message, row, name)

    def read(self, row: Row) -> tuple[dict[str, Any], list[FileProblem]]:
        if row.overflows:
            return {}, [overflow_problem(row)]
        record, problems = {}, []
        for name, cell in row.cells.items():
            try:
                if not says_nothing(cell):
                    record[name] = self._value(self.fields[name], cell)
            except CellError as error:
                problems.append(self.table.problem(str(error), row.number, name))
        return record, problems

    def _value(self, field: Field, cell: Cell) -> object:
        if isinstance(field, Choice):
            return _choice(field, cell_text(cell))
        if not isinstance(field, Number):
            return cell_text(cell)
        angle = decimal_degrees(cell) if field.unit == "°" and isinstance(cell, str) else None
        number = self.numbers.read(cell, field.unit, field.allows) if angle is None else angle
        if abs(number) > LARGEST:
            raise CellError(_("{value} is too large.", value=excerpt(cell_text(cell))))
        return int(number) if number.is_integer() else number


@cache
def _options_by_text(field: Choice) -> Mapping[str, object]:
    return {
        heading_key(text): code
        for code, label in field.options.items()
        for text in (*in_every_language(label), str(code))
    }


def _choice(field: Choice, text: str) -> object:
    numbers = parse_number(text)
    if len(numbers) == 1 and field.offers(numbers[0]):
        return int(numbers[0])
    if not numbers and heading_key(text) in _options_by_text(field):
        return _options_by_text(field)[heading_key(text)]
    options = ", ".join(
        str(code) if heading_key(_(label)) == heading_key(str(code)) else f"{_(label)} ({code})"
        for code, label in field.options.items()
    )
    raise CellError(_("“{value}” is not one of: {options}.", value=excerpt(text), options=options))
