"""A table's numbers, in either convention and in any unit."""

from collections.abc import Callable, Iterable

from server.exchange.errors import FileError, excerpt
from server.exchange.tables.reader import Table
from server.exchange.tables.sheets import Cell, CellError, cell_text
from survey_forms.i18n import _
from survey_forms.numbers import parse_number
from survey_forms.units import split_unit, unit_named, units_like


def column_unit(table: Table, name: str, unit: str, assumed: bool = True) -> str:
    """The unit that a column is written in, given the one that it is wanted in.

    A person's choice outranks the file. With neither it is `unit`, if that may be `assumed`.
    """
    units, chosen = units_like(unit), table.choices.get(f"unit.{name}")
    stated = [(table.header_row, chosen)] if chosen else table.units(name)
    found = list(dict.fromkeys(unit_named(text) for _row, text in stated)) or ([unit] if assumed else [])
    if len(found) == 1 and found[0] in units:
        table.units_used[name] = found[0]
        return found[0]
    heading, row = table.headings[name], table.header_row
    question = _("In which unit is the column “{name}”?", name=excerpt(heading.text))
    table.choices.ask(f"unit.{name}", question, zip(units, units, strict=True))
    if unknown := [(row, text) for row, text in stated if unit_named(text) not in units]:
        row, text = unknown[0]
        message = _("“{value}” is not one of: {options}.", value=excerpt(text), options=", ".join(units))
    elif found:
        message = _("Two units are given: {units}.", units=", ".join(map(str, found)))
    else:
        message = _("Choose the unit, or write it in a row under the header: {units}.", units=", ".join(units))
    raise FileError(_("The table's units are not clear."), [table.problem(message, row, name)])


class Numbers:
    """Reads a table's numbers. Whether 1.234 is about one or about a thousand, the table's other numbers may tell."""

    def __init__(self, table: Table, columns: Iterable[str]) -> None:
        self.table = table
        self.decimal_marks: set[str] = set()
        self.thousands_marks: set[str] = set()
        for name in columns:
            for text in {cell for row in table.rows if isinstance(cell := row.cells.get(name), str)}:
                self._learn(split_unit(text)[0])
        if table.delimiter == "," and not self.decimal_marks:
            self.decimal_marks.add(".")

    def _learn(self, text: str) -> None:
        marks = [sign for sign in text if sign in ".,"]
        if marks and len(parse_number(text)) == 1:
            if marks.count(marks[-1]) == 1:
                self.decimal_marks.add(marks.pop())
            self.thousands_marks.update(marks)

    def read(
        self,
        cell: Cell,
        unit: str = "",
        allows: Callable[[float], bool] = lambda _value: True,
        column: str = "",
        usual: tuple[float, float] | None = None,
    ) -> float:
        """In `unit`, from the cell's own or else its column's."""
        digits, own = (cell_text(cell), "") if isinstance(cell, float) else split_unit(cell_text(cell))
        written = unit_named(own) if own else self.table.units_used.get(column, unit)
        factor = 1 if written == unit else units_like(unit).get(written or "")
        readings = [float(digits)] if isinstance(cell, float) else parse_number(digits)
        if readings and factor is None and written and unit:
            raise CellError(_("“{value}” cannot be converted to {unit}.", value=excerpt(cell), unit=unit))
        if not readings or factor is None:
            raise CellError(_("“{value}” is not a number.", value=excerpt(cell)))
        if factor != 1:
            heading = self.table.headings[column].text if column else cell
            self.table.remark(_("{name}: converted from {old} to {new}.", name=excerpt(heading), old=written, new=unit))
            readings = [float(f"{reading * factor:.14g}") for reading in readings]
        return readings[0] if len(readings) == 1 else self._settle(digits, readings, allows, usual)

    def _settle(
        self, text: str, readings: list[float], allows: Callable[[float], bool], usual: tuple[float, float] | None
    ) -> float:
        fraction, thousands = readings
        mark = "," if "," in text else "."
        if not self.table.choices.get("decimal"):
            if mark in self.thousands_marks and mark not in self.decimal_marks:
                return thousands
            if not allows(thousands) or (self.decimal_marks == {mark} and mark not in self.thousands_marks):
                return fraction
            # Google Sheets in Spanish writes "2,125" into a comma-separated file too.
            if mark == self.table.delimiter and mark not in self.decimal_marks and not (usual and usual[0] <= fraction):
                self.table.remark(_("A comma within a number is taken to mark thousands."))
                return thousands
        options = {"point": _("A point, as in 2.5"), "comma": _("A comma, as in 2,5")}
        if answer := self.table.choices.ask("decimal", _("What marks the decimals in this table?"), options.items()):
            return fraction if (answer == "comma") == (mark == ",") else thousands
        small, large = parse_number(text)
        ways = {"fraction": f"{small:.4f}".replace(".", mark), "thousands": round(large)}
        raise CellError(_("“{value}” can be read in two ways. Write {fraction} or {thousands}.", value=text, **ways))
