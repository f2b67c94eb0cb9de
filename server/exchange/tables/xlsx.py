"""The one way into a workbook. Each cell is what a person sees in it, on hidden sheets and rows too."""

import re
from collections.abc import Iterable, Iterator
from datetime import date, time, timedelta
from functools import cache, partial
from typing import Any

from server.exchange.errors import FileError
from server.exchange.tables.merged import fill_merged, hidden_rows, merged_ranges
from server.exchange.tables.number_formats import as_shown
from server.exchange.tables.sheets import MAX_COLUMNS, Cell, Sheet, Unreadable, trimmed
from server.exchange.tables.xlsx_package import Package
from survey_forms.i18n import _

MAX_SHEETS = 100
# How a workbook writes a control character, such as a carriage return.
_ESCAPED = re.compile("_x(00[01][0-9A-F])_")
_FORMULA = re.compile(rb"<(\w+:)?f[\s/>]")


def workbook_sheets(data: bytes) -> list[Sheet]:
    try:
        book = _Workbook(Package(data))
    except FileError:
        raise
    except Exception as error:  # openpyxl lets through whatever its ZIP and XML layers raise
        raise _damaged() from error
    if len(book.values.worksheets) > MAX_SHEETS:
        raise FileError(_("The workbook has more than the limit of {limit} sheets.", limit=MAX_SHEETS))
    sheets = []
    for sheet in book.values.worksheets:
        remarks = [] if sheet.sheet_state == "visible" else [_("This sheet is hidden, and is read like the others.")]
        sheets.append(Sheet(partial(book.rows, sheet, remarks), sheet.title, None, remarks))
    return sheets


def _damaged() -> FileError:
    return FileError(_("This is not an XLSX workbook, or it is damaged. Save it again as XLSX or CSV."))


class _Workbook:
    def __init__(self, package: Package) -> None:
        self._package, self.values = package, package.load(results=True)
        # Only a second pass shows formulas, and most workbooks have none.
        self._formulas = cache(partial(package.load, results=False))

    def rows(self, sheet: Any, remarks: list[str]) -> Iterator[list[Cell]]:
        try:
            xml = self._package.sheet_xml(sheet.title)
            ranges, hidden, has_formulas = merged_ranges(xml, MAX_COLUMNS), hidden_rows(xml), bool(_FORMULA.search(xml))
            del xml
            passes = [sheet, self._formulas()[sheet.title]] if has_formulas else [sheet]
            for each in passes:
                # Some programs declare a wrong size, which would cut rows off or pad them to 16,384 cells.
                each.reset_dimensions()
            rows: Iterable[list[Cell]] = (
                [self._cell(*pair) for pair in zip(row[0], row[-1], strict=False)]
                for row in zip(*(each.iter_rows() for each in passes), strict=True)
            )
            found = [_("A merged cell counts in every row and column that it covers.")] if ranges else []
            if hidden:
                found.append(_("Hidden or filtered rows, which are read like the others: {count}.", count=hidden))
            remarks += [text for text in found if text not in remarks]
            yield from fill_merged(rows, ranges) if ranges else rows
        except Exception as error:
            raise _damaged() from error

    def _cell(self, cell: Any, written: Any) -> Cell:
        value = cell.value
        # A program that writes formulas leaves a 0 or nothing, and asks the spreadsheet to work them out.
        if written.data_type == "f" and (
            (value is None and cell.data_type == "n") or (self._package.awaits_calculation and not value)
        ):
            return Unreadable(_("This formula has no saved result. Open the file in Excel and save it."))
        if value is None or isinstance(value, bool):
            return value
        if cell.data_type == "e":
            return Unreadable(_("The cell holds the spreadsheet error {error}.", error=value))
        if isinstance(value, date | time | timedelta):
            return Unreadable(
                _("The spreadsheet turned this cell into a date. Format it as a number or as text and type it again."),
                str(value).removesuffix(" 00:00:00"),
            )
        if isinstance(value, str):
            return trimmed(_ESCAPED.sub(lambda code: chr(int(code[1], 16)), value))
        return as_shown(value, cell.number_format or "")
