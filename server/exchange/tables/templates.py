"""Tables to fill in and send back, headed by the labels of declared fields."""

import io
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from server.exchange.tables.writer import CsvSheet, XlsxSheet, workbook
from survey_forms.engine.describing import label_with_unit
from survey_forms.i18n import _
from survey_forms.limits import MAX_ELEMENTS
from survey_forms.schema.fields import Choice, Field, Text

_LONGEST_HINT = 255


def write_template(format: str, name: str, fields: Sequence[Field], records: Iterable[dict[str, Any]] = ()) -> bytes:
    headings = [label_with_unit(field) for field in fields]
    rows = [[_shown(field, record.get(field.name)) for field in fields] for record in records]
    output = io.BytesIO()
    if format == "csv":
        table = CsvSheet(output, headings)
        for row in rows:
            table.append([_unmistakable(value) for value in row])
        return output.getvalue()
    with workbook(output) as book:
        sheet = XlsxSheet(book, name, headings)
        for column, field in enumerate(fields):
            _guide(book, sheet.sheet, column, field)
        for row in rows:
            sheet.append(row)
    return output.getvalue()


def _shown(field: Field, value: object) -> object:
    return _(field.options[value]) if isinstance(field, Choice) and field.offers(value) else value


def _unmistakable(value: object) -> object:
    """With a fourth decimal, 2,125 cannot be taken for two thousand when it comes back."""
    return Decimal(f"{value}0") if isinstance(value, float) and len(repr(value).partition(".")[2]) == 3 else value


def _guide(book: Any, sheet: Any, column: int, field: Field) -> None:
    """The field's help as the column's hint, and its choices as a drop-down list."""
    hint = {"input_title": _(field.label)[:32], "input_message": _(field.help)[:_LONGEST_HINT]} if field.help else {}
    if isinstance(field, Choice):
        choices = {"validate": "list", "source": [_(label) for label in field.options.values()], "show_error": False}
        sheet.data_validation(1, column, MAX_ELEMENTS, column, choices | hint)
    elif hint:
        sheet.data_validation(1, column, MAX_ELEMENTS, column, {"validate": "any"} | hint)
    if isinstance(field, Choice | Text):
        # Formatted as text, a label such as 1-2 does not become a date, nor a code lose its zeros.
        sheet.set_column(column, column, 26, book.add_format({"num_format": "@"}))
