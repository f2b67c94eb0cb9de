"""The cells of a CSV file, split in each way that it could be."""

import csv
import re
from collections.abc import Iterator
from functools import partial

from server.exchange.errors import FileError, FileProblem
from server.exchange.reading import decode
from server.exchange.tables.sheets import Cell, Sheet, trimmed
from survey_forms.i18n import _

# Where several fit equally, as in a list of one column, the first wins: names hold commas more often than semicolons.
DELIMITERS = ";\t,|"
_DECLARED_DELIMITER = re.compile(r'\s*"?sep=(.)"?[,;\t ]*(?:\r\n|\r|\n)', re.IGNORECASE)
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_END_OF_FILE = "\x03"


def text_sheets(data: bytes) -> list[Sheet]:
    text, delimiters = decode(data), DELIMITERS
    if not text.strip():
        raise FileError(_("The file is empty."))
    if declared := _DECLARED_DELIMITER.match(text):
        # Excel does not count this line either, so row numbers agree with what it shows.
        delimiters, text = declared[1], text[declared.end() :]
    return [Sheet(partial(_rows, text, delimiter), delimiter=delimiter) for delimiter in delimiters]


def _rows(text: str, delimiter: str) -> Iterator[list[Cell]]:
    number, width, taken = 0, 0, list[str]()

    def lines() -> Iterator[str]:
        # StringIO would copy the text at four bytes a letter, for each delimiter.
        for line in _LINE.finditer(text):
            taken.append(line[0])
            yield line[0]
        # The csv module lets an unclosed quote swallow the rest of the file; this last line gives that away.
        yield _END_OF_FILE

    try:
        for row in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True):
            if row == [_END_OF_FILE]:
                return
            if (row and row[-1].endswith(_END_OF_FILE)) or (taken[1:] and _are_rows(taken, delimiter, width)):
                break
            number, width = number + 1, len(row) or width
            taken.clear()
            yield [trimmed(cell) for cell in row]
    except (csv.Error, ValueError):
        pass
    problem = FileProblem(_("A quotation mark is never closed, or a cell is far too long."), number + 1)
    raise FileError(_("The table cannot be read."), [problem])


def _are_rows(lines: list[str], delimiter: str, width: int) -> bool:
    """Whether a stray quote, and not a cell with line breaks, has joined these lines."""
    try:
        list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return True
    return width > 1 and all(line.count(delimiter) == width - 1 for line in lines if line.strip())
