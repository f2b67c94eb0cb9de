"""The one table reader: names the cells of each row of a CSV or XLSX file by its header."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from server.exchange.errors import FileError, FileProblem, at_most_a_page, excerpt
from server.exchange.reading import MEGABYTE, too_large
from server.exchange.tables.choices import Choices
from server.exchange.tables.headers import Column, Header, HeaderFinder, Heading, heading_key, is_ignored
from server.exchange.tables.sheets import MAX_ROWS, Cell, Line, Sheet, read_sheets, too_many_rows
from survey_forms.i18n import _
from survey_forms.numbers import column_letters, parse_number
from survey_forms.units import unit_named

MAX_TABLE_BYTES = 10 * MEGABYTE
_TOTAL = r"(sub[ -]?)?total(es|s)?|sumas?|sum|sumatoria|Σ"
_SUMMARY = rf"{_TOTAL}|m[aá]x(imos?|imum)?|m[ií]n(imos?|imum)?|promedio|average"
_NOTE = r"(fuente|source|notas?|notes?|obs\.?|observaci[oó]n(es)?) ?:.*"
_IS_TOTAL = re.compile(rf"({_TOTAL})\b.{{0,30}}", re.IGNORECASE)
_IS_SUMMARY = re.compile(rf"({_SUMMARY})\b.{{0,30}}|{_NOTE}", re.IGNORECASE | re.DOTALL)
# A clinic may be called Total Dental.
_IS_SUMMARY_OF_NAMES = re.compile(rf"({_SUMMARY})( general)?[.:]?|{_NOTE}", re.IGNORECASE | re.DOTALL)
_IS_A_RULE = re.compile(r"[-–—_=*`.]+")
_LOOKS_NUMERIC = re.compile(r"[x×]? ?[-+]?[.,]?\d.{0,20}")


@dataclass(frozen=True)
class Row:
    """`cells` holds only those that are filled. `overflows` says that the row is wider than the header."""

    number: int
    cells: dict[str, Cell]
    overflows: bool = False
    # By heading, the filled cells of the columns that were not looked for.
    others: dict[str, Cell] = field(default_factory=dict)
    # How many times the header has been repeated above it.
    part: int = 0


@dataclass(frozen=True)
class Table:
    """Whoever reads its cells adds to `left_out`, and to `remarks` what they converted."""

    header_row: int
    headings: dict[str, Heading]
    units_row: Row | None
    rows: list[Row]
    ignored: list[str]
    delimiter: str | None
    sheet: str | None = None
    titles: list[str] = field(default_factory=list)
    left_out: list[FileProblem] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    columns: Sequence[Column] = ()
    sheets: Sequence[str] = ()
    choices: Choices = field(default_factory=Choices, repr=False, compare=False)
    # The left-out rows that a person may have read after all, and those that they have.
    disputable: set[int] = field(default_factory=set)
    units_used: dict[str, str] = field(default_factory=dict)

    def units(self, column: str) -> list[tuple[int, str]]:
        """The units that the file gives for a column, in its heading or under it, each with its row."""
        stated = [(self.header_row, self.headings[column].unit or "")]
        if self.units_row:
            stated.append((self.units_row.number, str(self.units_row.cells.get(column, ""))))
        return [(row, unit) for row, unit in stated if heading_key(unit) or unit_named(unit)]

    def notes(self) -> list[str]:
        unread = [_("Columns that were not read: {names}.", names=", ".join(self.ignored))] if self.ignored else []
        return [*self.remarks, *unread, *map(str, at_most_a_page(self.left_out))]

    def remark(self, text: str) -> None:
        if text not in self.remarks:
            self.remarks.append(text)

    def leave_out(self, row: int, reason: str) -> bool:
        """False if a person has said to read it."""
        self.disputable.add(row)
        if not self.choices.get(f"keep.{row}"):
            self.left_out.append(FileProblem(reason, row))
        return not self.choices.get(f"keep.{row}")

    def problem(self, message: str, row: int, column: str | None = None) -> FileProblem:
        heading = self.headings.get(column or "")
        return FileProblem(message, row, str(heading) if heading else column)


def read_table(
    data: bytes,
    columns: Sequence[Column],
    choices: Choices | None = None,
    keeps_others: bool = False,
    unless_chosen: Collection[str] = (),
) -> Table:
    """A table that `keeps_others` has a use for any column, so a second or a nearly right heading is no mistake."""
    return table_in(sheets_of(data), columns, choices or Choices(), keeps_others, unless_chosen)


def sheets_of(data: bytes) -> list[Sheet]:
    if len(data) > MAX_TABLE_BYTES:
        raise FileError(too_large(MAX_TABLE_BYTES))
    return read_sheets(data)


def table_in(
    sheets: list[Sheet],
    columns: Sequence[Column],
    choices: Choices,
    keeps_others: bool = False,
    unless_chosen: Collection[str] = (),
    among: list[Sheet] | None = None,
) -> Table:
    """`among` are all the sheets that a person could choose, if only some are to be looked in."""
    names, wanted = [sheet.name for sheet in among or sheets if sheet.name], choices.get("sheet")
    table = choices.tables[choices.prefix] = Table(
        0, {}, None, [], [], None, columns=columns, sheets=names, choices=choices
    )
    if wanted and wanted not in names:
        raise FileError(_("There is no visible sheet named “{name}”.", name=excerpt(wanted)))
    finder = HeaderFinder(columns, choices, unless_chosen)
    headers = finder.likeliest([sheet for sheet in sheets if wanted in ("", sheet.name)])
    if len(headers) > 1:
        rivals = [str(header.sheet.name) for header in headers]
        choices.ask("sheet", _("Which sheet holds the table?"), zip(rivals, rivals, strict=True))
        raise FileError(_("Several sheets hold such a table: {names}.", names=", ".join(map(excerpt, rivals))))
    for header in headers:
        table = choices.tables[choices.prefix] = replace(
            table,
            header_row=header.line[0],
            headings=finder.headings(header),
            delimiter=header.sheet.delimiter,
            sheet=header.sheet.name,
            titles=header.titles,
            remarks=header.sheet.remarks,
        )
    if not (headers and (headers[0].names or finder.chosen)):
        needed = ", ".join(column.name for column in columns if column.required)
        raise FileError(_("No header row was found. It needs at least these columns: {names}.", names=needed))
    [header] = headers
    if problems := finder.lacks(header) or ([] if keeps_others else finder.doubts(header)):
        raise FileError(_("The table cannot be read."), problems)
    table = choices.tables[choices.prefix] = _with_rows(table, header, keeps_others)
    return table


def check_unread_numbers(table: Table, defaulted: Sequence[Column]) -> None:
    """A column of numbers that was not read may be the very one for which a default stands in."""
    absent = [column for column in defaulted if column.name not in table.headings]
    problems = []
    for title in dict.fromkeys(title for row in table.rows for title in row.others) if absent else ():
        cells = [row.others[title] for row in table.rows if title in row.others]
        numbers = sum(not isinstance(cell, str) or bool(_LOOKS_NUMERIC.fullmatch(cell)) for cell in cells)
        if 2 * numbers >= len(cells) and not is_ignored(table.choices, title, absent):
            message = _("These numbers were not read. Say what they are, or that they are to be left out.")
            problems.append(FileProblem(message, table.header_row, excerpt(title)))
    if problems:
        raise FileError(_("A default would stand in for a column that may be in the table."), problems)


def _with_rows(table: Table, header: Header, keeps_others: bool) -> Table:
    lines = list(_data_lines(table, header, keeps_others))
    known = {column.name for column in table.columns if not column.label}
    used = {each.index for name, each in header.matches if name in known or each == table.headings[name]}
    filled = {index for _part, (_number, cells) in lines for index, cell in enumerate(cells) if cell is not None}
    others = {at: table.titles[at] if at < len(table.titles) else column_letters(at) for at in sorted(filled - used)}
    width = len(header.line[1])
    # An unquoted 4,6 in a comma-separated file pushes the rest of its row one cell to the right.
    usual = max(width, min((len(cells) for _part, (_number, cells) in lines), default=0))
    rows: list[Row] = []
    units_row = None
    for part, (number, cells) in lines:
        named: dict[str, Cell] = {
            name: cell for name, at in table.headings.items() if (cell := _at(cells, at.index)) is not None
        }
        rest: dict[str, Cell] = {title: cell for at, title in others.items() if (cell := _at(cells, at)) is not None}
        spills = any(cell is not None for cell in cells[width:]) and table.delimiter is not None
        row = Row(number, named, spills or (table.delimiter == "," and len(cells) > usual), rest, part)
        if not named:
            table.left_out.append(FileProblem(_("Left out, as it has nothing in the columns that are read."), number))
        elif not (rows or units_row) and _names_units(named, table):
            units_row = row
        elif not (units_row and named == units_row.cells):
            rows.append(row)
    if len(rows) > MAX_ROWS:
        raise too_many_rows()
    return replace(table, rows=rows, units_row=units_row, ignored=[excerpt(title) for title in others.values()])


def _at(cells: list[Cell], index: int) -> Cell:
    return cells[index] if index < len(cells) else None


def _data_lines(table: Table, header: Header, keeps_others: bool) -> Iterator[tuple[int, Line]]:
    """Each with the number of its part. Totals, notes and repeated headers are left out."""
    required = [table.headings[column.name].index for column in table.columns if column.required]
    header_keys, skipped, part = _keys(header.line[1]), _row_ranges(table.choices.get("skip")), 0
    for number, cells in header.below:
        if all(cell is None or (isinstance(cell, str) and _IS_A_RULE.fullmatch(cell)) for cell in cells):
            continue
        if any(number in rows for rows in skipped):
            table.left_out.append(FileProblem(_("Left out, as you chose."), number))
        elif required and all(heading_key(str(_at(cells, at))) == header_keys.get(at) for at in required):
            if _keys(cells) != header_keys:
                message = _("Another table begins here, with other headings. Give it a sheet or a file of its own.")
                raise FileError(_("The table cannot be read."), [FileProblem(message, number)])
            part += 1
        else:
            aside = _total_or_note(table, cells, required, keeps_others)
            reason = _("Left out, as “{text}” is a total or a note.", text=excerpt(aside)) if aside else ""
            if not (aside and table.leave_out(number, reason)):
                yield part, (number, cells)


def _keys(cells: list[Cell]) -> dict[int, str]:
    return {index: heading_key(str(cell)) for index, cell in enumerate(cells) if cell is not None}


def _total_or_note(table: Table, cells: list[Cell], required: list[int], of_names: bool) -> str | None:
    """The text that marks the row as no data."""
    filled = [index for index, cell in enumerate(cells) if cell is not None]
    if len(filled) == 1 < len(required) and isinstance(alone := cells[filled[0]], str):
        return None if _LOOKS_NUMERIC.fullmatch(alone) else alone
    # A wall may be labelled Max.
    is_label = set(required) <= set(filled) and any(each.index == filled[0] for each in table.headings.values())
    for index in required if is_label else (filled[0], *required):
        cell = _at(cells, index)
        if isinstance(cell, str) and (_IS_SUMMARY_OF_NAMES if of_names else _IS_SUMMARY).fullmatch(cell):
            return cell
    totals = (cell for cell in cells if isinstance(cell, str) and _IS_TOTAL.fullmatch(cell))
    return None if of_names else next(totals, None)


def _row_ranges(text: str) -> list[range]:
    parts = [re.fullmatch(r"(\d{1,7})(?:-(\d{1,7}))?", part) for part in re.split(r"[,; ]+", text[:1000]) if part]
    if None in parts:
        raise FileError(_("Write the rows to leave out as in 5, 8-10."))
    return [range(int(part[1]), int(part[2] or part[1]) + 1) for part in parts if part]


def _names_units(cells: dict[str, Cell], table: Table) -> bool:
    if not all(isinstance(cell, str) and not parse_number(cell) for cell in cells.values()):
        return False
    return any(column.unit and unit_named(str(cells.get(column.name))) for column in table.columns)
