"""The table that a form brings."""

from flask import request

from server.exchange.errors import FileError
from server.exchange.reading import read_limited
from server.exchange.tables.reader import MAX_TABLE_BYTES
from survey_forms.i18n import _


def uploaded_table() -> bytes:
    file = request.files.get("table")
    if not file:
        raise FileError(_("Choose a CSV or XLSX file."))
    return read_limited(file.stream, MAX_TABLE_BYTES)
