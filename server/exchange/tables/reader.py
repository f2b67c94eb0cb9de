"""The one table reader: finds the header of a CSV or XLSX file and names each row's cells by it."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

from server.exchange.errors import FileError, FileProblem, at_most_a_page, excerpt
from server.exchange.reading import MEGABYTE, too_large
from server.exchange.tables.sheets import Cell, Line, Sheet, read_sheets
from survey_forms.i18n import _
from survey_forms.numbers import column_letters, parse_number

MAX_TABLE_BYTES = 10 * MEGABYTE
HEADER_WITHIN_ROWS = 30
_LONGEST_HEADING = 120
_BRACKETED_UNIT = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]\s*\*?", re.DOTALL)

# The first cell of a row that sums the table up or annotates it.
_SUMMARY = re.compile(
    r"(sub)?total(es)?( general)?:?|sumas?|m[aá]x(imo|imum)?\.?|m[ií]n(imo|imum)?\.?|promedio|average"
    r"|(fuente|source|notas?|notes?) ?:.*",
    re.IGNORECASE | re.DOTALL,
)

# A folded heading to its column's name and the unit that it gives.
_Known = dict[str, tuple[str, str | None]]


def heading_key(text: str) -> str:
    """Text without its case, accents, spaces and punctuation, for matching a heading or a choice."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", text).casefold() if letter.isalnum())


@dataclass(frozen=True)
class Column:
    """A column to look for, by its name or any of its other headings, perhaps followed by one of `units`."""

    name: str
    headings: tuple[str, ...] = ()
    required: bool = False
    units: tuple[str, ...] = ()


@dataclass(frozen=True)
class Heading:
    """Where a column was found, and the unit after its name, if any."""

    index: int
    text: str
    unit: str | None = None

    def __str__(self) -> str:
        return f"{column_letters(self.index)} ({excerpt(self.text)})"


@dataclass(frozen=True)
class Row:
    """`cells` holds only those that are filled. `overflows` says that the row is wider than the header."""

    number: int
    cells: dict[str, Cell]
    overflows: bool = False
    # By heading, the filled cells of the columns that were not looked for.
    others: dict[str, Cell] = field(default_factory=dict)


@dataclass(frozen=True)
class Table:
    header_row: int
    headings: dict[str, Heading]
    units_row: Row | None
    rows: list[Row]
    ignored: list[str]
    delimiter: str | None
    sheet: str | None = None
    titles: list[str] = field(default_factory=list)
    left_out: list[FileProblem] = field(default_factory=list)

    def units(self, column: str) -> list[tuple[int, str]]:
        """The units that the file gives for a column, in its heading or under it, each with its row."""
        stated = [(self.header_row, self.headings[column].unit or "")]
        if self.units_row:
            stated.append((self.units_row.number, str(self.units_row.cells.get(column, ""))))
        return [(row, unit) for row, unit in stated if heading_key(unit)]

    def notes(self) -> list[str]:
        unread = [_("Columns that were not read: {names}.", names=", ".join(self.ignored))] if self.ignored else []
        return unread + [str(row) for row in at_most_a_page(self.left_out)]

    def problem(self, message: str, row: int, column: str | None = None) -> FileProblem:
        heading = self.headings.get(column or "")
        return FileProblem(message, row, str(heading) if heading else column)


class NoHeader(FileError):
    """`titles` are those of the likeliest header row, from which a person can choose the columns."""

    def __init__(self, message: str, problems: Iterable[FileProblem], titles: list[str]) -> None:
        super().__init__(message, problems)
        self.titles = titles


@dataclass(frozen=True)
class _Header:
    sheet: Sheet
    line: Line
    matches: list[tuple[str, Heading]]
    below: Iterable[Line]

    @property
    def names(self) -> set[str]:
        return {name for name, _heading in self.matches}


def read_table(
    data: bytes, columns: Sequence[Column], chosen: Mapping[str, str] | None = None, keeps_others: bool = False
) -> Table:
    """`chosen` gives columns the headings that a person chose for them, or "" for none.

    A table that `keeps_others` has a use for any column. So of two headings for one column the likelier is taken,
    and one that is nearly right is no mistake.
    """
    if len(data) > MAX_TABLE_BYTES:
        raise FileError(too_large(MAX_TABLE_BYTES))
    known = _known_headings(columns, chosen or {})
    header = _choose_header(read_sheets(data), known, [column for column in columns if column.required])
    headings = _likeliest(header, known) if keeps_others else _headings(header, known)
    number, header_cells = header.line
    titles = _titles(header_cells)
    if absent := [text for name, text in (chosen or {}).items() if text and name not in headings]:
        raise NoHeader(_("The table has no column “{name}”.", name=excerpt(absent[0])), [], titles)

    lines, left_out = [], []
    for line in header.below:
        first = next(cell for cell in line[1] if cell is not None)
        if isinstance(first, str) and _SUMMARY.fullmatch(first):
            left_out.append(FileProblem(_("Left out, as “{text}” is a total or a note.", text=excerpt(first)), line[0]))
        elif line[1] != header_cells:
            lines.append(line)
    used = {heading.index for heading in headings.values()}
    filled = {index for _number, cells in lines for index, cell in enumerate(cells) if cell is not None}
    others = {index: titles[index] if index < len(titles) else column_letters(index) for index in sorted(filled - used)}
    rows = _rows(lines, header, headings, others)
    units_row = rows.pop(0) if rows and _names_units(rows[0], columns) else None
    ignored = [excerpt(title) for title in others.values()]
    return Table(
        number, headings, units_row, rows, ignored, header.sheet.delimiter, header.sheet.name, titles, left_out
    )


def _known_headings(columns: Sequence[Column], chosen: Mapping[str, str]) -> _Known:
    """A column's likeliest heading comes first."""
    known: _Known = {
        heading_key(text + (unit or "")): (column.name, unit)
        for column in columns
        if column.name not in chosen
        for unit in (*column.units, None)
        for text in (*column.headings, column.name)
    }
    return known | {heading_key(text): (name, None) for name, text in chosen.items() if text}


def _titles(cells: list[Cell]) -> list[str]:
    """One for each column, all different."""
    titles: list[str] = []
    for index, cell in enumerate(cells):
        title = " ".join(f"{cell:.15g}".split() if isinstance(cell, float) else str(cell or "").split())
        title = title[:_LONGEST_HEADING]
        titles.append(title if title and title not in titles else f"{title} {column_letters(index)}".strip())
    return titles


def _likeliest(header: _Header, known: _Known) -> dict[str, Heading]:
    order = {text: place for place, text in enumerate(known)}
    matches = sorted(header.matches, key=lambda match: order.get(heading_key(match[1].text), len(order)))
    return dict(sorted(dict(reversed(matches)).items(), key=lambda match: match[1].index))


def _names_units(row: Row, columns: Sequence[Column]) -> bool:
    words = {name: cell.strip("()[]").lower() for name, cell in row.cells.items() if isinstance(cell, str)}
    if len(words) < len(row.cells) or any(parse_number(word) for word in words.values()):
        return False
    return any(words.get(column.name) == unit.lower() for column in columns for unit in column.units)


def _match(cells: list[Cell], known: _Known) -> list[tuple[str, Heading]]:
    matches = []
    for index, cell in enumerate(cells):
        if not isinstance(cell, str) or len(cell) > _LONGEST_HEADING:
            continue
        bracketed = _BRACKETED_UNIT.fullmatch(cell)
        if heading_key(cell) in known:
            name, unit = known[heading_key(cell)]
            matches.append((name, Heading(index, cell, unit)))
        elif bracketed and heading_key(bracketed[1]) in known:
            matches.append((known[heading_key(bracketed[1])][0], Heading(index, cell, bracketed[2].strip())))
    return matches


def _find_header(sheet: Sheet, known: _Known) -> _Header | None:
    """The row that names most columns: a title above it may happen to name one."""
    start = list(islice(sheet.lines, HEADER_WITHIN_ROWS))
    headers = [
        _Header(sheet, line, _match(line[1], known), chain(start[index + 1 :], sheet.lines))
        for index, line in enumerate(start)
    ]
    return max(headers, key=_likelihood, default=None)


def _likelihood(header: _Header) -> tuple[int, int]:
    texts = sum(isinstance(cell, str) for cell in header.line[1])
    return len(header.names), len(header.line[1]) > 1 if header.names else texts


def _choose_header(sheets: list[Sheet], known: _Known, required: list[Column]) -> _Header:
    headers, failures = [], []
    for sheet in sheets:
        try:
            if header := _find_header(sheet, known):
                headers.append(header)
        except FileError as error:  # splitting at the wrong delimiter can leave a quote open
            failures.append(error)
    complete = [header for header in headers if all(column.name in header.names for column in required)]
    if not complete:
        raise failures[0] if failures and not any(header.names for header in headers) else _no_header(headers, required)
    best = max(complete, key=lambda header: len(header.names))
    rivals = [header for header in complete if len(header.names) >= min(2, len(best.names))]
    if len(rivals) > 1 and best.sheet.name is not None:
        names = ", ".join(excerpt(header.sheet.name) for header in rivals)
        raise FileError(_("Several sheets hold such a table: {names}. Keep one, or hide the others.", names=names))
    return best


def _no_header(headers: list[_Header], required: list[Column]) -> FileError:
    nearest = max(headers, key=_likelihood, default=None)
    titles = _titles(nearest.line[1]) if nearest else []
    if nearest is None or not nearest.names:
        names = ", ".join(column.name for column in required)
        message = _("No header row was found. It needs at least these columns: {names}.", names=names)
        return NoHeader(message, [], titles)
    problems = [
        FileProblem(_("The header has no column “{name}”.", name=column.name), nearest.line[0])
        for column in required
        if column.name not in nearest.names
    ]
    return NoHeader(_("The table cannot be read."), problems, titles)


def _headings(header: _Header, known: _Known) -> dict[str, Heading]:
    number, cells = header.line
    headings: dict[str, Heading] = {}
    problems = []
    for name, heading in header.matches:
        if name in headings:
            message = _("This means the same as column {other}. Keep one of them.", other=headings[name])
            problems.append(FileProblem(message, number, str(heading)))
        headings.setdefault(name, heading)
    # Passing over a misspelt heading would put a default in place of the user's numbers.
    absent = {text: name for text, (name, _unit) in known.items() if name not in headings}
    matched = {heading.index for _name, heading in header.matches}
    for index, cell in enumerate(cells):
        if index not in matched and isinstance(cell, str) and len(cell) <= _LONGEST_HEADING:
            for near in difflib.get_close_matches(heading_key(cell), absent, n=1, cutoff=0.8):
                message = _("Is this “{name}”? If so, correct it; if not, name it differently.", name=absent[near])
                problems.append(FileProblem(message, number, str(Heading(index, cell))))
    if problems:
        raise FileError(_("The table cannot be read."), problems)
    return headings


def _rows(lines: list[Line], header: _Header, headings: dict[str, Heading], others: dict[int, str]) -> list[Row]:
    width = len(header.line[1])
    # An unquoted 4,6 in a comma-separated file pushes the rest of its row one cell to the right.
    usual = max(width, min((len(cells) for _number, cells in lines), default=0))
    rows = []
    for number, cells in lines:
        named = {
            name: cells[heading.index]
            for name, heading in headings.items()
            if heading.index < len(cells) and cells[heading.index] is not None
        }
        spills = any(cell is not None for cell in cells[width:]) and header.sheet.delimiter is not None
        if named:
            rest = {title: cells[at] for at, title in others.items() if at < len(cells) and cells[at] is not None}
            rows.append(Row(number, named, spills or (header.sheet.delimiter == "," and len(cells) > usual), rest))
    return rows
