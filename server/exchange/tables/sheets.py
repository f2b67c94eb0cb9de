"""The cells of a CSV file or of a workbook, row by row, before anything is known of their meaning."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from functools import lru_cache
from itertools import chain
from typing import Any

from server.exchange.errors import FileError, FileProblem
from server.exchange.reading import MEGABYTE, check_unpacked_size, decode
from server.exchange.tables.merged import fill_merged, hidden_rows, merged_ranges
from server.exchange.tables.sheet_paths import sheet_paths
from survey_forms.i18n import _

MAX_ROWS = 25_000
_TITLES_AND_TOTALS = 500
MAX_BLANK_ROWS = 100_000
MAX_COLUMNS = 150
MAX_SHEETS = 100
MAX_UNPACKED_BYTES = 20 * MEGABYTE

# Where several fit equally, as in a list of one column, the first wins: names hold commas more often than semicolons.
DELIMITERS = ";\t,|"
_DECLARED_DELIMITER = re.compile(r'\s*"?sep=(.)"?[,;\t ]*(?:\r\n|\r|\n)', re.IGNORECASE)
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")
# How a workbook writes a control character, such as a carriage return.
_ESCAPED = re.compile("_x(00[01][0-9A-F])_")
_FORMULA = re.compile(rb"<(\w+:)?f[\s/>]")
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_END_OF_FILE = "\x03"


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


@dataclass(frozen=True)
class Sheet:
    """Rows that are not blank, each with its number. They are read as they are asked for, and only once."""

    lines: Iterator[Line]
    name: str | None = None
    delimiter: str | None = None
    remarks: list[str] = field(default_factory=list)


def read_sheets(data: bytes) -> list[Sheet]:
    """Every visible sheet of a workbook, or every way of splitting a text file into columns."""
    if data.startswith(b"PK"):
        return _workbook_sheets(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileError(_("This workbook is in the old XLS format or has a password. Save it as XLSX or CSV."))
    text = decode(data)
    if not text.strip():
        raise FileError(_("The file is empty."))
    delimiters = DELIMITERS
    if declared := _DECLARED_DELIMITER.match(text):
        # Excel does not count this line either, so row numbers agree with what it shows.
        delimiters, text = declared[1], text[declared.end() :]
    return [Sheet(_filled(_text_rows(text, delimiter)), delimiter=delimiter) for delimiter in delimiters]


def _filled(rows: Iterable[list[Cell]]) -> Iterator[Line]:
    count = 0
    for number, cells in enumerate(rows, start=1):
        if cells.count(None) < len(cells):
            count += 1
            yield number, cells
        if count > MAX_ROWS + _TITLES_AND_TOTALS or number - count > MAX_BLANK_ROWS:
            raise too_many_rows()


def too_many_rows() -> FileError:
    return FileError(_("The table is longer than the limit of {limit} rows.", limit=MAX_ROWS))


@lru_cache(4096)
def _trimmed(text: str) -> str | None:
    """The cache also lets equal cells share one text."""
    if not text.isascii():
        # What comes with text pasted from a web page or typed on a Mac, and cannot be seen.
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text).replace("\xa0", " "))
    return text.strip() or None


def _text_rows(text: str, delimiter: str) -> Iterator[list[Cell]]:
    # The csv module lets an unclosed quote swallow the rest of the file; the added last line gives that away.
    number = 0
    try:
        # StringIO would copy the text at four bytes a letter, for each delimiter.
        lines = chain((line[0] for line in _LINE.finditer(text)), [_END_OF_FILE])
        rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        for row in rows:
            if row == [_END_OF_FILE]:
                return
            if row and row[-1].endswith(_END_OF_FILE):
                break
            number += 1
            yield [_trimmed(cell) for cell in row[:MAX_COLUMNS]]
    except (csv.Error, ValueError):
        pass
    problem = FileProblem(_("A quotation mark is never closed, or a cell is far too long."), number + 1)
    raise FileError(_("The table cannot be read."), [problem])


def _damaged_workbook() -> FileError:
    return FileError(_("This is not an XLSX workbook, or it is damaged. Save it again as XLSX or CSV."))


def _workbook_sheets(data: bytes) -> list[Sheet]:
    from openpyxl import load_workbook  # slow to import, and most tables are CSV

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        check_unpacked_size(archive.infolist(), MAX_UNPACKED_BYTES)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            values, formulas = (
                load_workbook(io.BytesIO(data), read_only=True, data_only=computed, keep_links=False)
                for computed in (True, False)
            )
        paths = sheet_paths(archive)
    except FileError:
        raise
    except Exception as error:  # openpyxl lets through whatever its ZIP and XML layers raise
        raise _damaged_workbook() from error
    if len(values.worksheets) > MAX_SHEETS:
        raise FileError(_("The workbook has more than the limit of {limit} sheets.", limit=MAX_SHEETS))
    sheets = []
    for sheet in values.worksheets:
        if sheet.sheet_state == "visible":
            remarks: list[str] = []
            rows = _workbook_rows(sheet, formulas[sheet.title], lambda name: archive.read(paths[name]), remarks)
            sheets.append(Sheet(_filled(rows), sheet.title, None, remarks))
    return sheets


def _workbook_rows(
    values: Any, formulas: Any, xml_of: Callable[[str], bytes], remarks: list[str]
) -> Iterator[list[Cell]]:
    # Some programs declare a wrong size, which would cut rows off or pad them to 16,384 cells.
    values.reset_dimensions()
    formulas.reset_dimensions()
    try:
        xml = xml_of(values.title)
        # Only a second pass shows formulas, and most sheets have none.
        both = (
            zip(values.iter_rows(), formulas.iter_rows(), strict=True)
            if _FORMULA.search(xml)
            else ((row, row) for row in values.iter_rows())
        )
        rows: Iterable[list[Cell]] = (
            [_workbook_cell(*pair) for pair in zip(computed[:MAX_COLUMNS], written, strict=False)]
            for computed, written in both
        )
        if ranges := merged_ranges(xml, MAX_COLUMNS):
            rows = fill_merged(rows, ranges)
            remarks.append(_("A merged cell counts in every row and column that it covers."))
        if hidden := hidden_rows(xml):
            remarks.append(_("Hidden or filtered rows, which are read like the others: {count}.", count=hidden))
        yield from rows
    except Exception as error:
        raise _damaged_workbook() from error


def _workbook_cell(cell: Any, written: Any) -> Cell:
    value = cell.value
    if value is None:
        never_computed = written.data_type == "f" and cell.data_type == "n"
        return (
            Unreadable(_("This formula has no saved result. Open the file in Excel and save it."))
            if never_computed
            else None
        )
    if cell.data_type == "e":
        return Unreadable(_("The cell holds the spreadsheet error {error}.", error=value))
    if isinstance(value, date | time | timedelta):
        return Unreadable(
            _("The spreadsheet turned this cell into a date. Format it as a number or as text and type it again."),
            str(value).removesuffix(" 00:00:00"),
        )
    if isinstance(value, bool):
        return value
    if isinstance(value, str):
        return _trimmed(_ESCAPED.sub(lambda code: chr(int(code[1], 16)), value))
    shown_as = cell.number_format or ""
    if shown_as.endswith("%") and not shown_as.endswith("\\%"):
        return f"{value * 100:.9f} %"
    if isinstance(value, int) and re.fullmatch("00+", shown_as):
        return str(value).zfill(len(shown_as))
    return float(value)
