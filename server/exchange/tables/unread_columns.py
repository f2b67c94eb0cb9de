"""Columns that hold data and were not read. Somebody must say what they are."""

import re
from collections.abc import Sequence

from server.exchange.errors import FileError, FileProblem, excerpt
from server.exchange.tables.headers import Column, is_ignored
from server.exchange.tables.reader import LOOKS_NUMERIC, Table
from survey_forms.i18n import _

_AN_ANSWER = re.compile(r"s[ií]|no|yes|(ventana|puerta|antepecho|window|door|parapet)\b.*\d.*", re.IGNORECASE)


def check_unread_columns(table: Table, optional: Sequence[Column], even_remarks: bool = False) -> None:
    """Such a column may be the very one for which a default stands in. Free text can change no index."""
    absent = [column for column in optional if column.name not in table.headings]
    problems = []
    for title in dict.fromkeys(title for row in table.rows for title in row.others):
        texts = [str(row.others[title]) for row in table.rows if title in row.others]
        values = sum(bool(LOOKS_NUMERIC.fullmatch(text) or _AN_ANSWER.fullmatch(text)) for text in texts)
        if (even_remarks or 2 * values >= len(texts)) and not is_ignored(table.choices, title, absent):
            message = _("This column was not read. Say what it is, or that it is to be left out.")
            problems.append(FileProblem(message, table.header_row, excerpt(title)))
    if problems:
        raise FileError(_("The table has data that was not read."), problems)
