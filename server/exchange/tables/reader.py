"""The one table reader: names the cells of each row of a CSV or XLSX file by its header."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from server.exchange.errors import FileError, FileProblem, at_most_a_page, excerpt
from server.exchange.reading import MEGABYTE, too_large
from server.exchange.tables.choices import IGNORE, Choices
from server.exchange.tables.delimited import text_sheets
from server.exchange.tables.headers import Column, Header, HeaderFinder, Heading, heading_key
from server.exchange.tables.sheets import MAX_ROWS, Cell, Line, Sheet, too_many_rows
from server.exchange.tables.xlsx import workbook_sheets
from survey_forms.checks.values import is_uuid
from survey_forms.i18n import _
from survey_forms.numbers import column_letters, parse_number
from survey_forms.units import unit_named

MAX_TABLE_BYTES = 10 * MEGABYTE
_TITLES_AND_TOTALS = 500
_TOTAL = r"(sub[ -]?)?total(es|s)?|sumas?|sum|sumatoria|Σ"
_SUMMARY = rf"{_TOTAL}|m[aá]x(imos?|imum)?|m[ií]n(imos?|imum)?|promedio|average"
_NOTE = r"(fuente|source|notas?|notes?|obs\.?|observaci[oó]n(es)?) ?:.*"
_IS_TOTAL = re.compile(rf"({_TOTAL})\b.{{0,30}}", re.IGNORECASE)
_IS_SUMMARY = re.compile(rf"({_SUMMARY})\b.{{0,30}}|{_NOTE}", re.IGNORECASE | re.DOTALL)
# A clinic may be called Total Dental.
_IS_SUMMARY_OF_NAMES = re.compile(rf"({_SUMMARY})( general)?[.:]?|{_NOTE}", re.IGNORECASE | re.DOTALL)
_IS_A_RULE = re.compile(r"[-–—_=*`.]+")
LOOKS_NUMERIC = re.compile(r"[x×]? ?[-+]?[.,]?\d.{0,20}")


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

    @property
    def unread(self) -> list[str]:
        return [title for title in self.titles if excerpt(title) in self.ignored]

    def take(self, title: str, column: str) -> None:
        """Read a column that its heading did not give away."""
        self.headings[column] = Heading(self.titles.index(title), title)
        self.ignored.remove(excerpt(title))
        for row in self.rows:
            if title in row.others:
                row.cells[column] = row.others.pop(title)

    def leave_out(self, row: int, reason: str) -> bool:
        """False if a person has said to read it."""
        self.disputable.add(row)
        if not self.choices.get(f"keep.{row}"):
            self.left_out.append(FileProblem(reason, row))
        return not self.choices.get(f"keep.{row}")

    def problem(self, message: str, row: int, column: str | None = None) -> FileProblem:
        heading = self.headings.get(column or "")
        label = next((_(each.label) for each in self.columns if each.name == column and each.label), column)
        return FileProblem(message, row, str(heading) if heading else label)


def read_table(
    data: bytes,
    columns: Sequence[Column],
    choices: Choices | None = None,
    keeps_others: bool = False,
    unless_chosen: Collection[str] = (),
) -> Table:
    """A table that `keeps_others` has a use for any column, so a second or a nearly right heading is no mistake."""
    sheets, choices = sheets_of(data), choices or Choices()
    table = table_in(sheets, columns, choices, keeps_others, unless_chosen)
    # To choose a sheet is to leave the others, and Grieta's own export is known.
    if not (choices.get("sheet") or is_uuid(table.rows[0].cells.get("survey") if table.rows else None)):
        # A cover has a name and a value in each row, and no more.
        check_unread_sheets(sheets, [table], least_columns=3)
    return table


def sheets_of(data: bytes) -> list[Sheet]:
    if len(data) > MAX_TABLE_BYTES:
        raise FileError(too_large(MAX_TABLE_BYTES))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileError(_("This workbook is in the old XLS format or has a password. Save it as XLSX or CSV."))
    return workbook_sheets(data) if data.startswith(b"PK") else text_sheets(data)


def table_in(
    sheets: list[Sheet],
    columns: Sequence[Column],
    choices: Choices,
    keeps_others: bool = False,
    unless_chosen: Collection[str] = (),
    among: list[Sheet] | None = None,
    most_rows: int = MAX_ROWS,
) -> Table:
    """`among` are all the sheets that a person could choose, if only some are to be looked in."""
    names, wanted = [sheet.name for sheet in among or sheets if sheet.name], choices.get("sheet")
    table = choices.tables[choices.prefix] = Table(
        0, {}, None, [], [], None, columns=columns, sheets=names, choices=choices
    )
    if wanted and wanted not in names:
        raise FileError(_("There is no sheet named “{name}”.", name=excerpt(wanted)))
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
            remarks=list(header.sheet.remarks),
        )
    if not (headers and (headers[0].names or finder.chosen)):
        needed = ", ".join(column.name for column in columns if column.required)
        raise FileError(_("No header row was found. It needs at least these columns: {names}.", names=needed))
    [header] = headers
    if problems := finder.lacks(header) or ([] if keeps_others else finder.doubts(header)):
        raise FileError(_("The table cannot be read."), problems)
    table = choices.tables[choices.prefix] = _with_rows(table, header, finder, keeps_others, most_rows)
    _check_nothing_above(table, header)
    return table


def check_unread_sheets(
    sheets: list[Sheet], tables: Sequence[Table], least_columns: int = 1, meanings: Sequence[tuple[str, str]] = ()
) -> None:
    """A sheet of several rows that was not read stops all, until somebody says which of the `meanings` it has."""
    read, problems = {table.sheet for table in tables}, []
    unread = [sheet for sheet in sheets if sheet.name not in read]
    for sheet in unread:
        if (
            _holds_rows(sheet, least_columns)
            and what_a_sheet_holds(tables[0].choices, str(sheet.name), meanings) != IGNORE
        ):
            problems.append(FileProblem(_("It has data that was not read."), sheet=sheet.name))
    if problems:
        raise FileError(_("Say what these sheets hold, or that they are to be left out."), problems)
    if unread:
        tables[0].remark(
            _("Sheets that were not read: {names}.", names=", ".join(excerpt(each.name) for each in unread))
        )


def what_a_sheet_holds(choices: Choices, name: str, meanings: Sequence[tuple[str, str]]) -> str | None:
    question = _("What does the sheet “{name}” hold?", name=excerpt(name))
    return choices.whole.ask(
        f"unread_sheet.{name}",
        question,
        [*meanings, (IGNORE, _("None of these: leave it out") if meanings else _("Leave it out"))],
    )


def _holds_rows(sheet: Sheet, least_columns: int) -> bool:
    rows = (cells for _number, cells in sheet.lines() if len(cells) - cells.count(None) >= least_columns)
    try:
        return len(list(islice(rows, 2))) == 2
    except FileError:
        return True


def _check_nothing_above(table: Table, header: Header) -> None:
    """Sorting a whole sheet can leave its headings among the rows."""

    def shape(cells: dict[str, Cell]) -> frozenset[tuple[str, bool]]:
        return frozenset((name, bool(LOOKS_NUMERIC.fullmatch(str(cell)))) for name, cell in cells.items())

    needed = {column.name for column in table.columns if column.required}
    for number, cells in header.above:
        own = shape(_named(table, cells))
        is_full = len(own) > 2 and needed <= dict(own).keys() and any(dict(own).values())
        if is_full and (len(needed) > 1 or any(own == shape(row.cells) for row in table.rows[:100])):
            message = _("This row is above the headings. Move it below them, or say which row they are in.")
            raise FileError(_("The table cannot be read."), [FileProblem(message, number)])


def _named(table: Table, cells: list[Cell]) -> dict[str, Cell]:
    return {name: cell for name, at in table.headings.items() if (cell := _at(cells, at.index)) is not None}


def _with_rows(table: Table, header: Header, finder: HeaderFinder, keeps_others: bool, most_rows: int) -> Table:
    below = iter(header.below)
    lines = list(_data_lines(table, header, islice(below, most_rows + _TITLES_AND_TOTALS), finder, keeps_others))
    if next(below, None):
        raise too_many_rows(most_rows)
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
        named = _named(table, cells)
        rest: dict[str, Cell] = {title: cell for at, title in others.items() if (cell := _at(cells, at)) is not None}
        spills = any(cell is not None for cell in cells[width:]) and table.delimiter is not None
        row = Row(number, named, spills or (table.delimiter == "," and len(cells) > usual), rest, part)
        if not named:
            table.left_out.append(FileProblem(_("Left out, as it has nothing in the columns that are read."), number))
        elif not (rows or units_row) and _names_units(named, table):
            units_row = row
        elif not (units_row and named == units_row.cells):
            rows.append(row)
    if len(rows) > most_rows:
        raise too_many_rows(most_rows)
    return replace(table, rows=rows, units_row=units_row, ignored=[excerpt(title) for title in others.values()])


def _at(cells: list[Cell], index: int) -> Cell:
    return cells[index] if index < len(cells) else None


def _data_lines(
    table: Table, header: Header, below: Iterator[Line], finder: HeaderFinder, keeps_others: bool
) -> Iterator[tuple[int, Line]]:
    """Each with the number of its part. Totals, notes and repeated headers are left out."""
    required = [table.headings[column.name].index for column in table.columns if column.required]
    header_keys, skipped, part = _keys(header.line[1]), _row_ranges(table.choices.get("skip")), 0
    for number, cells in below:
        if all(cell is None or (isinstance(cell, str) and _IS_A_RULE.fullmatch(cell)) for cell in cells):
            continue
        if any(number in rows for rows in skipped):
            table.left_out.append(FileProblem(_("Left out, as you chose."), number))
        elif (
            required
            and all(heading_key(str(_at(cells, at))) == header_keys.get(at) for at in required)
            # A facility may be called Facility.
            and (_keys(cells) == header_keys or len({name for name, _heading in finder.match(cells)}) > 1)
        ):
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
        return None if LOOKS_NUMERIC.fullmatch(alone) else alone
    # A wall may be labelled Max, and a village called Suma.
    named = _named(table, cells) if of_names else {}
    is_identified = any(each.identifies and each.name in named for each in table.columns)
    is_label = set(required) <= set(filled) and any(each.index == filled[0] for each in table.headings.values())
    for index in required if is_label else (filled[0], *required):
        cell = _at(cells, index)
        if isinstance(cell, str) and (_IS_SUMMARY_OF_NAMES if of_names else _IS_SUMMARY).fullmatch(cell):
            return None if is_identified and index in required and "total" not in cell.lower() else cell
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
