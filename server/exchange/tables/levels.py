"""Storeys by number or by name. The ground storey is level 1."""

import re
from collections.abc import Iterable

from server.exchange.errors import excerpt
from server.exchange.tables.choices import Choices
from server.exchange.tables.reader import Table
from server.exchange.tables.sheets import Cell, CellError, Unreadable, cell_text
from server.store.text import fold
from survey_forms.i18n import _

_WORD = "piso|nivel|planta|story|storey|floor|level|p|n|l"
_NUMBERED = re.compile(
    rf"(?:(?:{_WORD})\.? ?(?:n[o°]\.? ?)?)?([0-9]{{1,3}})(?:[.,]0+)?"
    rf"\.? ?(?:°|o|a|er|ro|do|to|mo|vo|no|st|nd|rd|th)?\.? ?(?:{_WORD})?"
)
_GROUND = re.compile(r"p\.? ?b\.?|planta baja|piso bajo|gf|ground( floor| storey| story| level)?")
_ORDINALS = "primer[oa]?|first segund[oa]|second tercer[oa]?|third cuart[oa]|fourth quint[oa]|fifth sext[oa]|sixth"


def _number(cell: Cell) -> int | None:
    """As the table counts, where a ground storey that has a name of its own is 0."""
    text = "" if isinstance(cell, Unreadable) else fold(cell_text(cell)[:40])
    for number, words in enumerate(_ORDINALS.split(), start=1):
        text = re.sub(rf"\b({words})\b", str(number), text) if not text.isdecimal() else text
    found = _NUMBERED.fullmatch(text)
    return int(found[1]) if found else 0 if _GROUND.fullmatch(text) else None


class Levels:
    """Of one building, given every cell that names one of its storeys."""

    def __init__(self, choices: Choices, cells: Iterable[Cell]) -> None:
        self._numbers = {cell: _number(cell) for cell in dict.fromkeys(cells) if cell is not None}
        ground = [cell for cell, number in self._numbers.items() if number == 0]
        named = [cell for cell, number in self._numbers.items() if number and not cell_text(cell).isdecimal()]
        options = {"ground": _("Storey 1 is the ground storey"), "above": _("Storey 1 is above the ground storey")}
        self._first: str | None = "ground"
        if ground and any(self._numbers.values()):
            question = _(
                "The table has both “{name}” and numbered storeys. Which is 1?", name=excerpt(cell_text(ground[0]))
            )
            self._first = choices.ask("storey1", question, options.items())
        elif named:
            self._first = choices.ask("named1", _("Which storey does the table call 1?"), options.items(), "ground")

    def read(self, table: Table, cell: Cell) -> int:
        if cell is None:
            raise CellError(_("The level is missing. Write 1 for the ground storey."))
        number, text = self._numbers[cell], excerpt(cell_text(cell))
        if number is None:
            raise CellError(
                _("“{value}” is no storey. Write 1 for the ground storey; basements do not count.", value=text)
            )
        if number and self._first is None:
            raise CellError(
                _("“{value}” can be read in two ways, as the ground storey has a name of its own.", value=text)
            )
        level = number + 1 if number == 0 or self._first == "above" else number
        if text != str(level):
            table.remark(
                _("“{name}” is taken for storey {level}, where 1 is the ground storey.", name=text, level=level)
            )
        return level
