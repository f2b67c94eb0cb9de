"""An XLSForm's sheets as pyxform takes them. Its own reader stops, in silence, at a gap of rows or columns."""

from collections.abc import Iterator
from functools import partial
from io import StringIO
from typing import Any

from server.exchange.errors import FileError, FileProblem
from server.exchange.tables.sheets import Cell, Sheet, Unreadable, trimmed
from survey_forms.i18n import _
from survey_forms.numbers import column_letters

XLS_START = b"\xd0\xcf\x11\xe0"
_KNOWN = ("survey", "choices", "settings", "external_choices", "entities", "osm")


def as_pyxform_takes(sheets: list[Sheet], remarks: list[FileProblem]) -> dict[str, Any]:
    book: dict[str, Any] = {"sheet_names": [sheet.name for sheet in sheets]}
    for sheet in sheets:
        name = str(sheet.name).strip().lower() if sheets[1:] else "survey"
        if name in _KNOWN and name not in book:
            book[f"{name}_header"], book[name] = _records(sheet, remarks)
        elif next(sheet.lines(), None):
            remarks.append(FileProblem(_("This sheet is not read."), sheet=sheet.name))
    return book


def _records(sheet: Sheet, remarks: list[FileProblem]) -> tuple[list[dict[str, None]], list[dict[str, str]]]:
    """Blank rows stay, since pyxform counts rows from the second."""
    lines = (
        (
            number,
            {
                at: _text(cell, FileProblem("", number, column_letters(at), sheet.name))
                for at, cell in enumerate(cells)
                if cell is not None
            },
        )
        for number, cells in sheet.lines()
    )
    number, first = next(lines, (1, {}))
    headings = {at: " ".join(text.split()) for at, text in first.items()}
    for at, text in headings.items():
        if list(headings.values()).count(text) > 1:
            problem = FileProblem(_("Another column has this heading too."), number, column_letters(at), sheet.name)
            raise FileError(_("The form cannot be used."), [problem])
    records: list[dict[str, str]] = []
    unheaded: dict[int, int] = {}
    for number, cells in lines:
        records += [{} for _blank in range(number - 2 - len(records))]
        records.append({headings[at]: text for at, text in cells.items() if at in headings})
        unheaded = dict.fromkeys(cells.keys() - headings.keys(), number) | unheaded
    message = _("This column has no heading, and is not read.")
    remarks += [FileProblem(message, number, column_letters(at), sheet.name) for at, number in unheaded.items()]
    return [dict.fromkeys(headings.values())] if headings else [], records


def _text(cell: Cell, place: FileProblem) -> str:
    if isinstance(cell, Unreadable) and not cell.shown:
        raise FileError(_("The form cannot be used."), [FileProblem(cell.reason, place.row, place.column, place.sheet)])
    if isinstance(cell, bool):
        return str(cell).upper()
    return cell.shown if isinstance(cell, Unreadable) else f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def xls_sheets(data: bytes) -> list[Sheet]:
    """The old format, which only forms still come in."""
    import xlrd
    from pyxform.xls2json_backends import xls_value_to_unicode

    book = xlrd.open_workbook(file_contents=data, ragged_rows=True, logfile=StringIO())

    def read(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            error = xlrd.error_text_from_code[cell.value]
            return Unreadable(_("The cell holds the spreadsheet error {error}.", error=error))
        return trimmed(xls_value_to_unicode(cell.value, cell.ctype, book.datemode))

    def rows(sheet: Any) -> Iterator[list[Cell]]:
        return ([read(cell) for cell in row] for row in sheet.get_rows())

    return [Sheet(partial(rows, sheet), sheet.name) for sheet in book.sheets()]
