"""Writing CSV and XLSX a row at a time, so that Excel shows every letter and takes no text for a formula."""

import codecs
import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from tempfile import TemporaryDirectory
from typing import IO, Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from server.exchange.tables.sheets import FORMULA_SIGNS
from survey_forms.drawing import primitives
from survey_forms.i18n import _, decimal_mark

ROWS_IN_A_SHEET = 1_048_576
_CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# A code such as -99, or a position as ODK writes it.
_NUMBERS = re.compile(r"-[0-9]+(?:[.,][0-9]+)?|-[0-9]+\.[0-9]+(?: -?[0-9]+(?:\.[0-9]+)?){1,3}")


def without_controls(text: str) -> str:
    """XML has no way to write most control characters."""
    return _CONTROL_CHARACTERS.sub(" ", text)


class CsvSheet:
    """UTF-8 with the mark that Excel needs. Spanish Excel expects semicolons and decimal commas.

    A `sep=` line would serve every region, but Excel then ignores the mark and garbles accents.
    """

    def __init__(self, output: IO[bytes], headings: Sequence[str]) -> None:
        self._decimal_mark, delimiter = (",", ";") if decimal_mark() == "," else (".", ",")
        self._writer = csv.writer(codecs.getwriter("utf-8-sig")(output), delimiter=delimiter)
        self.append(headings)

    def append(self, values: Sequence[object]) -> None:
        self._writer.writerow([self._cell(value) for value in values])

    def _cell(self, value: object) -> object:
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, float | Decimal):
            return str(value).replace(".", self._decimal_mark)
        if not isinstance(value, str):
            return value
        text = without_controls(value)
        return f"'{text}" if text.lstrip().startswith(FORMULA_SIGNS) and not _NUMBERS.fullmatch(text) else text


@contextmanager
def workbook(output: IO[bytes]) -> Iterator[Any]:
    with TemporaryDirectory(prefix="grieta-", ignore_cleanup_errors=True) as scratch:
        options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True, "default_date_format": "yyyy-mm-dd"}
        book = Workbook(output, options)
        yield book
        try:
            book.close()
        except FileCreateError as error:  # its wrapper for a full disk and the like
            raise error.args[0] from None


class XlsxSheet:
    """A sheet with a frozen, filterable header. It goes on in another sheet when Excel's rows run out."""

    def __init__(
        self, book: Any, name: str, headings: Sequence[str], wide: Sequence[int] = (), folded: Sequence[int] = ()
    ) -> None:
        """The `folded` columns are behind a plus sign."""
        self._folded = folded
        self._book, self._name, self._headings, self._wide = book, name, headings, wide
        self._header_format = book.add_format(
            {
                "bold": True,
                "text_wrap": True,
                "valign": "top",
                "font_color": primitives.WHITE,
                "bg_color": primitives.BRAND,
            }
        )
        self._parts = 0
        self._begin()

    def _begin(self) -> None:
        self._parts += 1
        self.sheet = self._book.add_worksheet(self._name if self._parts == 1 else f"{self._name[:26]} {self._parts}")
        self.sheet.freeze_panes(1, 0)
        self.sheet.set_row(0, 48)
        for column, heading in enumerate(self._headings):
            width = 38 if column in self._wide else min(max(len(heading), 12), 20) + 3
            is_folded = column in self._folded
            fold = {
                "level": int(is_folded),
                "hidden": is_folded,
                "collapsed": not is_folded and column - 1 in self._folded,
            }
            self.sheet.set_column(column, column, width, None, fold)
            self.sheet.write_string(0, column, without_controls(heading), self._header_format)
        self.sheet.autofilter(0, 0, 0, len(self._headings) - 1)
        self._row = 1

    def append(self, values: Sequence[object]) -> None:
        if self._row == ROWS_IN_A_SHEET:
            self._begin()
        for column, value in enumerate(values):
            if value is not None:
                self._write(column, value)
        self._row += 1

    def _write(self, column: int, value: object) -> None:
        """Never through XlsxWriter's `write`, which takes some texts for formulas or links."""
        if isinstance(value, bool):
            self.sheet.write_string(self._row, column, _("Yes") if value else _("No"))
        elif isinstance(value, int | float):
            self.sheet.write_number(self._row, column, value)
        elif isinstance(value, date):
            self.sheet.write_datetime(self._row, column, value)
        else:
            self.sheet.write_string(self._row, column, without_controls(str(value)))
