"""What a table's cells mean, as values of declared fields."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache
from math import isclose
from typing import Any

from server.exchange.errors import FileProblem, excerpt
from server.exchange.tables.angles import decimal_degrees
from server.exchange.tables.headers import Column, heading_key
from server.exchange.tables.quantities import Numbers, column_unit
from server.exchange.tables.reader import Row, Table
from server.exchange.tables.sheets import Cell, CellError, Unreadable, cell_text
from server.languages import catalogue
from server.store.text import INVISIBLE
from survey_forms.i18n import LANGUAGES, _
from survey_forms.numbers import is_number, parse_number
from survey_forms.schema.fields import LARGEST, Choice, ChoiceSet, Date, Field, Flag, Number, Text
from survey_forms.types.survey import Record
from survey_forms.units import units_like

_NOTHING = ("-", "–", "—", "n/a", "s/i", "s/d", "n/d", "sin información", "sin informacion", "sin dato", "null")
_FLAGS = {"si": True, "yes": True, "true": True, "verdadero": True, "1": True}
_FLAGS |= {"no": False, "false": False, "falso": False, "0": False}
# Words that mean one option wherever they are used. “Muro” and “tabique” do not, and are asked about.
_OTHER_WORDS = {
    "column": "pilar|col|columnas|pilares|columna de hormigón|columna de concreto",
    "concrete_wall": "placa|muro de concreto|muro de concreto armado|muro de hormigón armado|muro HA|shear wall",
    "confined_wall": "muro confinado|mampostería confinada|muro de albañilería confinada",
    "unreinforced_wall": "albañilería simple|mampostería simple|mampostería no reforzada",
    "x": "x-x|dir x|dirección x",
    "y": "y-y|dir y|dirección y",
}
_ISO_DATE = re.compile(r"(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[ T][\d:.]+)?")
_OTHER_DATE = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})")


# Files made under earlier wordings still have them as headings.
_FORMER_LABELS = {"Surveyor": ("Encuestador",), "Joint width": ("Espesor de la junta",)}


def in_every_language(label: str) -> tuple[str, ...]:
    return (*(catalogue(language).get(label, label) for language in LANGUAGES), *_FORMER_LABELS.get(label, ()))


def field_column(field: Field, *synonyms: str, required: bool = False, identifies: bool = False) -> Column:
    unit = field.unit if isinstance(field, Number) else ""
    headings = (*in_every_language(field.label), *synonyms)
    return Column(field.name, headings, required, tuple(units_like(unit)), field.label, unit, identifies)


def says_nothing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _NOTHING


def overflow_problem(row: Row) -> FileProblem:
    message = _("This row has more cells than the header. If a number has a decimal comma, put it in quotation marks.")
    return FileProblem(message, row.number)


class RecordReader:
    """Turns rows into records of declared fields. Ranges and rules are left to the survey's own validation."""

    def __init__(self, table: Table, fields: Sequence[Field]) -> None:
        self.table = table
        self.fields = {field.name: field for field in fields if field.name in table.headings}
        numeric = [field for field in self.fields.values() if isinstance(field, Number)]
        self.numbers = Numbers(table, [field.name for field in numeric])
        for field in numeric:
            if field.unit:
                column_unit(table, field.name, field.unit)

    def read(self, row: Row, was: Record | None = None) -> tuple[dict[str, Any], list[FileProblem]]:
        """Given the record that the row was exported from, a cell that nobody changed gives exactly its value."""
        if row.overflows:
            return {}, [overflow_problem(row)]
        record, problems, was = {}, [], was or {}
        for name, field in self.fields.items():
            cell, old = row.cells.get(name), was.get(name)
            try:
                if cell is not None and old is not None and _is_unchanged(field, cell, old):
                    record[name] = old
                elif cell is not None and not says_nothing(cell):
                    variant = field.variant({**was, **record})
                    value = self._value(variant, cell)
                    same = is_number(old) and is_number(value) and isclose(old, value, rel_tol=1e-13)
                    if not (was and old is None and value == variant.default):
                        record[name] = old if same else value
            except CellError as error:
                problems.append(self.table.problem(str(error), row.number, name))
        return record, problems

    def number(self, field: Number, cell: Cell, column: str) -> float:
        angle = decimal_degrees(cell) if field.unit == "°" and isinstance(cell, str) else None
        number = self.numbers.read(cell, field.unit, field.allows, column, field.usual) if angle is None else angle
        if not abs(number) <= LARGEST:
            raise CellError(_("{value} is too large.", value=excerpt(cell_text(cell))))
        return int(number) if number.is_integer() else number

    def _value(self, field: Field, cell: Cell) -> object:
        if isinstance(field, Number):
            return self.number(field, cell, field.name)
        if isinstance(field, Date):
            return self._date(cell.shown if isinstance(cell, Unreadable) and cell.shown else cell_text(cell))
        text = cell_text(cell)
        if isinstance(field, ChoiceSet):
            none = heading_key(text) in map(heading_key, ("none", "ninguno", "no", *in_every_language("None found")))
            return [] if none else [self._choice(field, part.strip()) for part in text.split(";") if part.strip()]
        if isinstance(field, Choice):
            return self._choice(field, text)
        if isinstance(field, Flag) and heading_key(text) not in _FLAGS:
            raise CellError(
                _("“{value}” is not one of: {options}.", value=excerpt(text), options=f"{_('Yes')}, {_('No')}")
            )
        return _FLAGS[heading_key(text)] if isinstance(field, Flag) else text

    def _choice(self, field: Choice, text: str) -> object:
        numbers = parse_number(text)
        if len(numbers) == 1 and field.offers(numbers[0]):
            return next(code for code in field.options if code == numbers[0])
        if not numbers and heading_key(text) in _options_by_text(field):
            return _options_by_text(field)[heading_key(text)]
        labels = {str(code): _(label) for code, label in field.options.items()}
        question = _("{name}: what does “{value}” mean?", name=_(field.label), value=excerpt(text))
        if answer := self.table.choices.ask(f"{field.name}.{excerpt(text).lower()}", question, labels.items()):
            return next(code for code in field.options if str(code) == answer)
        options = (
            code if heading_key(label) == heading_key(code) else f"{label} ({code})" for code, label in labels.items()
        )
        raise CellError(_("“{value}” is not one of: {options}.", value=excerpt(text), options=", ".join(options)))

    def _date(self, text: str) -> str:
        readings = {}
        if found := _ISO_DATE.fullmatch(text):
            readings = {"day": _day(*map(int, found.groups()))}
        elif found := _OTHER_DATE.fullmatch(text):
            first, second, year = map(int, found.groups())
            readings = {"day": _day(year, second, first), "month": _day(year, first, second)}
        days = set(filter(None, readings.values()))
        if len(days) == 1:
            return days.pop()
        options = {"day": _("The day, as in 31/12/2026"), "month": _("The month, as in 12/31/2026")}
        if days and (answer := self.table.choices.ask("dates", _("What comes first in a date?"), options.items())):
            return readings[answer]
        raise CellError(_("“{value}” is no date, or could be two. Write it as in 2026-12-31.", value=excerpt(text)))


def _day(year: int, month: int, day: int) -> str:
    try:
        return date(year, month, day).isoformat()
    except ValueError:
        return ""


def _is_unchanged(field: Field, cell: Cell, old: object) -> bool:
    """Of text, and of what was half typed in any field. A sheet loses odd spaces and unseen signs."""
    is_text = isinstance(old, str) or isinstance(field, Text)
    return is_text and not isinstance(cell, Unreadable) and _words(cell_text(cell)) == _words(str(old))


def _words(text: str) -> list[str]:
    seen = unicodedata.normalize("NFC", INVISIBLE.sub("", text))
    return "".join(sign if sign.isprintable() else " " for sign in seen).split()


@cache
def _options_by_text(field: Choice) -> Mapping[str, object]:
    return {
        heading_key(text): code
        for code, label in field.options.items()
        for text in (*in_every_language(label), str(code), *filter(None, _OTHER_WORDS.get(code, "").split("|")))
    }
