"""The cells of a CSV file or of a workbook, row by row, before anything is known of their meaning."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from server.exchange.errors import FileError, FileProblem
from server.store.text import INVISIBLE
from survey_forms.i18n import _
from survey_forms.numbers import column_letters

MAX_ROWS = 25_000
MAX_BLANK_ROWS = 100_000
MAX_COLUMNS = 150


@dataclass(frozen=True)
class Unreadable:
    """A workbook cell that holds no usable value. `shown` is what it is as mere text, if anything."""

    reason: str
    shown: str = ""


Cell = str | float | bool | Unreadable | None
Line = tuple[int, list[Cell]]
# Spreadsheets take a cell that starts with one of these for a formula.
FORMULA_SIGNS = ("=", "+", "-", "@")


class CellError(ValueError):
    pass


def cell_text(cell: Cell) -> str:
    if isinstance(cell, Unreadable):
        raise CellError(cell.reason)
    if isinstance(cell, float):
        # A formula's 3.0000000000000004 is the 3 that the spreadsheet shows.
        return f"{cell:.15g}"
    text = str(cell)
    return text[1:] if text.startswith("'") and text[1:].startswith(FORMULA_SIGNS) else text


def plain_text(cell: Cell) -> str:
    """For a cell that is wanted only as text, whatever it holds."""
    return "" if cell is None else cell.shown if isinstance(cell, Unreadable) else cell_text(cell)


def _if_it_joins(unseen: re.Match[str]) -> str:
    """Emoji and some scripts are drawn otherwise without these."""
    is_after_latin = unseen.start() == 0 or unseen.string[unseen.start() - 1] < "\u0600"
    return unseen[0] if unseen[0] in "\u200c\u200d\ufe0f" and not is_after_latin else ""


@lru_cache(4096)
def trimmed(text: str) -> str | None:
    """The cache also lets equal cells share one text."""
    if not text.isascii():
        # What comes with text pasted from a web page or typed on a Mac, and cannot be seen.
        text = unicodedata.normalize("NFC", INVISIBLE.sub(_if_it_joins, text).replace("\xa0", " "))
    return text.replace("\r\n", "\n").replace("\r", "\n").strip() or None


@dataclass(frozen=True)
class Sheet:
    """Reading its rows adds to its `remarks`."""

    rows: Callable[[], Iterable[list[Cell]]]
    name: str | None = None
    delimiter: str | None = None
    remarks: list[str] = field(default_factory=list)

    def lines(self) -> Iterator[Line]:
        """The rows that are not blank, each with its number. They are read as they are asked for."""
        count = 0
        for number, cells in enumerate(self.rows(), start=1):
            if beyond := next((at for at in range(MAX_COLUMNS, len(cells)) if cells[at] is not None), None):
                message = _("The table is wider than the limit of {limit} columns.", limit=MAX_COLUMNS)
                raise FileError(
                    message, [FileProblem(_("This is past it."), number, column_letters(beyond), self.name)]
                )
            if cells.count(None) < len(cells):
                count += 1
                yield number, cells[:MAX_COLUMNS] if len(cells) > MAX_COLUMNS else cells
            if number - count > MAX_BLANK_ROWS:
                raise too_many_rows(MAX_ROWS)


def too_many_rows(limit: int) -> FileError:
    return FileError(_("The table is longer than the limit of {limit} rows.", limit=limit))
