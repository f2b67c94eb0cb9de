"""Tables and lists of facts, with columns sized to what they hold."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from reportlab.lib.utils import simpleSplit
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import Flowable, LongTable

from server.exchange.report import style
from server.exchange.report.style import BOLD, REGULAR, TEXT_WIDTH, cell_style, paragraph, printable
from server.presentation import blocks

TABLE_SIZES = (8.5, 7.5, 6.5)
FACT_SIZE = 9.5
PADDING = 4
ROWS_KEPT_WHOLE = 11
# ReportLab copies what is left of a table at every page, which is slow for thousands of rows.
ROWS_AT_A_TIME = 400
_LINES_IN_A_ROW = 12
_LONGEST_UNBROKEN = TEXT_WIDTH / 4

Command = tuple[Any, ...]
ALL = ((0, 0), (-1, -1))


class Grid(LongTable):
    def __init__(self, data: Sequence[list[Any]], *arguments: Any, **options: Any) -> None:
        super().__init__(data, *arguments, **options)
        self.is_short = len(data) <= ROWS_KEPT_WHOLE


def padding(left: float, right: float, top: float, bottom: float) -> list[Command]:
    sides = {"LEFTPADDING": left, "RIGHTPADDING": right, "TOPPADDING": top, "BOTTOMPADDING": bottom}
    return [("VALIGN", *ALL, "TOP"), *((side, *ALL, size) for side, size in sides.items())]


def in_pieces(text: str, room: float, size: float) -> list[str]:
    """A long text as several rows' worth, since ReportLab cannot be relied on to break one row over pages."""
    letters = max(1, int(room / size))
    if len(text) / letters + text.count("\n") <= _LINES_IN_A_ROW:
        return [text]
    breakable = re.sub(rf"\S{{{2 * letters}}}(?=\S)", r"\g<0> ", printable(text))
    lines = simpleSplit(breakable, REGULAR, size, room - 1) or [""]
    return ["\n".join(lines[start : start + _LINES_IN_A_ROW]) for start in range(0, len(lines), _LINES_IN_A_ROW)]


def _parts_of_row(texts: Sequence[str], rooms: Sequence[float], size: float) -> list[tuple[str, ...]]:
    pieces = (in_pieces(text, room, size) for text, room in zip(texts, rooms, strict=True))
    return list(zip_longest(*pieces, fillvalue=""))


def _as_one_row(first: int, last: int) -> list[Command]:
    rule = ("LINEBELOW", (0, last), (-1, last), 0.3, style.RULE)
    if first == last:
        return [rule]
    return [rule, ("BOTTOMPADDING", (0, first), (-1, last - 1), 0), ("TOPPADDING", (0, first + 1), (-1, last), 0)]


def _width(text: str, font: str, size: float) -> float:
    return stringWidth(printable(text), font, size)


def _indent(columns: Sequence[blocks.Column], index: int) -> float:
    """Words that follow right-aligned numbers would run into them."""
    return 2 * PADDING if index and columns[index - 1].numeric and not columns[index].numeric else 0


def _extents(title: str, texts: set[str], size: float, indent: float) -> tuple[float, float]:
    """The width at which no word breaks, and the width at which no cell wraps."""
    words = [_width(word, BOLD, size) for word in title.split(" ")]
    words += [_width(word, REGULAR, size) for word in {word for text in texts for word in re.split("[ \n]", text)}]
    least = min(max(words), _LONGEST_UNBROKEN)
    whole = max([least, _width(title, BOLD, size) * 0.6, *(_width(text, REGULAR, size) for text in texts)])
    margins = 2 * PADDING + indent + 1
    return least + margins, min(whole, TEXT_WIDTH) + margins


def _fit_columns(table: blocks.Table) -> tuple[float, list[float]]:
    """The largest type in which every word fits, and the columns' widths."""
    for size in TABLE_SIZES:
        extents = [
            _extents(column.title, {row.cells[index] for row in table.rows}, size, _indent(table.columns, index))
            for index, column in enumerate(table.columns)
        ]
        widths = [least for least, _whole in extents]
        if sum(widths) <= TEXT_WIDTH:
            break
    # Columns that need little more are served first, so that numbers stay on one line beside a long note.
    by_need = sorted(range(len(widths)), key=lambda index: extents[index][1] - widths[index])
    for served, index in enumerate(by_need):
        share = max(0, TEXT_WIDTH - sum(widths)) / (len(widths) - served)
        widths[index] = min(extents[index][1], widths[index] + share)
    return size, widths


def _stretched(widths: list[float], whole: float) -> list[float]:
    return [width * whole / sum(widths) for width in widths]


def table_within(table: blocks.Table, room: float) -> Grid | None:
    """None unless the table fits that width with no cell wrapped."""
    size, widths = _fit_columns(table)
    return _grid(table.columns, table.rows, size, _stretched(widths, room)) if sum(widths) <= room else None


def column_widths(table: blocks.Table) -> tuple[float, list[float]]:
    """The size of the type, and each column's width, in points."""
    size, widths = _fit_columns(table)
    # Stretched across the page, a table of a few short columns is hard to follow. Two widths keep the page orderly.
    return size, _stretched(widths, TEXT_WIDTH if sum(widths) > 0.4 * TEXT_WIDTH else style.NARROW_WIDTH)


def table_flowables(table: blocks.Table) -> list[Flowable]:
    size, widths = column_widths(table)
    return [
        _grid(table.columns, table.rows[start : start + ROWS_AT_A_TIME], size, widths)
        for start in range(0, len(table.rows), ROWS_AT_A_TIME)
    ]


def _grid(columns: Sequence[blocks.Column], rows: Sequence[blocks.Row], size: float, widths: list[float]) -> Grid:
    indents = [_indent(columns, index) for index in range(len(columns))]
    rooms = [width - 2 * PADDING - indent for width, indent in zip(widths, indents, strict=True)]

    def cell(text: str, column: blocks.Column, room: float, tone: str) -> Flowable | str:
        # A plain string is many times quicker to lay out than a paragraph.
        if "\n" not in text and _width(text, REGULAR, size) <= room:
            return printable(text)
        return paragraph(text, cell_style(size, REGULAR, tone, column.numeric))

    commands: list[Command] = [
        *padding(PADDING, PADDING, 2, 3),
        ("FONT", *ALL, REGULAR, size, size * 1.22),
        ("TEXTCOLOR", *ALL, style.INK),
        ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
        ("BACKGROUND", (0, 0), (-1, 0), style.TINT),
        ("LINEBELOW", (0, 0), (-1, 0), 0.7, style.MUTED),
    ]
    for index, column in enumerate(columns):
        commands.append(("ALIGN", (index, 0), (index, -1), "RIGHT" if column.numeric else "LEFT"))
        commands.append(("LEFTPADDING", (index, 0), (index, -1), PADDING + indents[index]))
    lines: list[list[Any]] = [
        [paragraph(each.title, cell_style(size, BOLD, "plain", each.numeric)) for each in columns]
    ]
    for row in rows:
        first = len(lines)
        for texts in _parts_of_row(row.cells, rooms, size):
            lines.append([cell(*parts, row.tone) for parts in zip(texts, columns, rooms, strict=True)])
        span = (0, first), (-1, len(lines) - 1)
        commands += _as_one_row(first, len(lines) - 1)
        if row.tone != "plain":
            commands.append(("TEXTCOLOR", *span, style.TONE_INK[row.tone]))
        if row.tone in style.TONE_TINT:
            commands.append(("BACKGROUND", *span, style.TONE_TINT[row.tone]))
    if len(lines) > 3:
        commands.append(("NOSPLIT", (0, len(lines) - 2), (-1, len(lines) - 1)))
    return Grid(lines, widths, style=commands, repeatRows=1, spaceAfter=8, hAlign="LEFT")


def facts_flowable(facts: Sequence[blocks.Fact]) -> Grid:
    """Two facts to a line where all are short, else one."""
    label = max(_width(fact.label, REGULAR, FACT_SIZE) for fact in facts) + 3 * PADDING
    value = max(_width(fact.value, BOLD, FACT_SIZE) for fact in facts) + 3 * PADDING
    if len(facts) > 1 and label + value <= TEXT_WIDTH / 2:
        half = (len(facts) + 1) // 2
        rows = list(zip_longest(facts[:half], facts[half:], fillvalue=blocks.Fact("", "")))
        label = max(label, min(TEXT_WIDTH * 0.3, TEXT_WIDTH / 2 - value))
        return _fact_grid(rows, [label, TEXT_WIDTH / 2 - label] * 2)
    label = min(max(label, TEXT_WIDTH * 0.3), TEXT_WIDTH * 0.5)
    return _fact_grid([[fact] for fact in facts], [label, TEXT_WIDTH - label])


def _fact_grid(rows: Sequence[Sequence[blocks.Fact]], widths: list[float]) -> Grid:
    rooms = [width - 2 * PADDING for width in widths]
    commands = padding(0, 2 * PADDING, 2, 3.5)
    lines: list[list[Any]] = []
    for row in rows:
        texts, styles, first = [], [], len(lines)
        for fact in row:
            texts += [fact.label, fact.value]
            font = BOLD if fact.tone in style.TONE_TINT else REGULAR
            styles += [cell_style(FACT_SIZE, tone="muted"), cell_style(FACT_SIZE, font, fact.tone)]
        lines += [list(map(paragraph, part, styles)) for part in _parts_of_row(texts, rooms, FACT_SIZE)]
        commands += _as_one_row(first, len(lines) - 1)
    return Grid(lines, widths, style=commands, spaceAfter=8)
