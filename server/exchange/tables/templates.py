"""Tables to fill in and send back, headed by the labels of declared fields."""

import io
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from server.exchange.tables.writer import CsvSheet, XlsxSheet, workbook
from survey_forms.engine.describing import label_with_unit
from survey_forms.i18n import _
from survey_forms.limits import MAX_ELEMENTS
from survey_forms.schema.fields import Choice, ChoiceSet, Date, Field, Flag, Text

LISTS_SHEET = "lists"
# Excel's limits.
_LONGEST_HINT = _LONGEST_LIST = 255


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
        sheet = add_template_sheet(book, name, fields)
        for row in rows:
            sheet.append(row)
    return output.getvalue()


def add_template_sheet(book: Any, name: str, fields: Sequence[Field]) -> XlsxSheet:
    sheet = XlsxSheet(book, name, [label_with_unit(field) for field in fields])
    for column, field in enumerate(fields):
        _guide(book, sheet.sheet, column, field)
    return sheet


def _shown(field: Field, value: object) -> object:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    return _(field.options[value]) if isinstance(field, Choice) and field.offers(value) else value


def _unmistakable(value: object) -> object:
    """With a fourth decimal, 2,125 cannot be taken for two thousand when it comes back."""
    return Decimal(f"{value}0") if isinstance(value, float) and len(repr(value).partition(".")[2]) == 3 else value


def _guide(book: Any, sheet: Any, column: int, field: Field) -> None:
    """The field's help as the column's hint, and its choices as a drop-down list."""
    hint = {"input_title": _(field.label)[:32], "input_message": _(field.help)[:_LONGEST_HINT]} if field.help else {}
    if isinstance(field, Choice | Flag):
        labels = [_(label) for label in field.options.values()] if isinstance(field, Choice) else [_("Yes"), _("No")]
        labels = [_("None found"), *labels] if isinstance(field, ChoiceSet) else labels
        # Several findings go in one cell, with semicolons.
        choices = {
            "validate": "list",
            "source": _list_source(book, labels),
            "show_error": not isinstance(field, ChoiceSet),
        }
        sheet.data_validation(1, column, MAX_ELEMENTS, column, choices | hint)
    elif hint:
        sheet.data_validation(1, column, MAX_ELEMENTS, column, {"validate": "any"} | hint)
    if isinstance(field, Choice | Text):
        # Formatted as text, a label such as 1-2 does not become a date, nor a code lose its zeros.
        sheet.set_column(column, column, 26, book.add_format({"num_format": "@"}))
    elif isinstance(field, Date):
        sheet.set_column(column, column, 16, book.add_format({"num_format": "yyyy-mm-dd"}))


def _list_source(book: Any, labels: list[str]) -> list[str] | str:
    """A list that is long or has commas cannot stand in its rule, so it goes on a hidden sheet."""
    if len(",".join(labels)) <= _LONGEST_LIST and not any("," in label for label in labels):
        return labels
    lists = book.get_worksheet_by_name(LISTS_SHEET) or book.add_worksheet(LISTS_SHEET)
    lists.hide()
    row = 0 if lists.dim_rowmax is None else lists.dim_rowmax + 1
    for offset, label in enumerate(labels):
        lists.write_string(row + offset, 0, label)
    return f"={LISTS_SHEET}!$A${row + 1}:$A${row + len(labels)}"
