"""Merged cells and hidden rows, which openpyxl does not tell of when it reads a row at a time."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeVar

T = TypeVar("T")
_RANGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})["']""")
_ROW = re.compile(rb"<(?:\w+:)?row\s[^<>]{0,500}>")
_HIDDEN = re.compile(rb"""\shidden=["'](?:1|true)""")


class Merged(NamedTuple):
    """Rows count from one, and columns from zero."""

    top: int
    bottom: int
    columns: range


def merged_ranges(xml: bytes, most_columns: int) -> list[Merged]:
    return [
        Merged(int(top), int(bottom), range(_index(left), min(_index(right) + 1, most_columns)))
        for left, top, right, bottom in _RANGE.findall(xml)
    ]


def hidden_rows(xml: bytes) -> int:
    return sum(bool(_HIDDEN.search(row)) for row in _ROW.findall(xml)) if b"hidden=" in xml else 0


def _index(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def fill_merged(rows: Iterable[list[T | None]], ranges: list[Merged]) -> Iterator[list[T | None]]:
    """A merged value fills its range.

    A row with no value of its own stays blank, or an element that is two rows tall would count twice.
    A title across the table stays one cell.
    """
    starting = defaultdict(list)
    for merged in ranges:
        starting[merged.top].append(merged)
    covering: dict[int, tuple[Merged, T | None]] = {}
    for number, cells in enumerate(rows, start=1):
        covering = {column: held for column, held in covering.items() if held[0].bottom >= number}
        for merged in starting.pop(number, ()):
            value = cells[merged.columns.start] if merged.columns.start < len(cells) else None
            covering |= dict.fromkeys(merged.columns, (merged, value))
        # LibreOffice may keep, unseen, what the covered cells held.
        own = [
            column
            for column, cell in enumerate(cells)
            if cell is not None and (column not in covering or _begins(covering[column][0], number, column))
        ]
        filled = {column: cells[column] for column in own}
        if len(own) > 1 or (own and any(merged.top < number for merged, _value in covering.values())):
            filled |= {column: value for column, (_merged, value) in covering.items()}
        yield [filled.get(column) for column in range(max(len(cells), max(filled, default=-1) + 1))]


def _begins(merged: Merged, row: int, column: int) -> bool:
    return (merged.top, merged.columns.start) == (row, column)
