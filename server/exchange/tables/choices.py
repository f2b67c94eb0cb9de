"""What a person has decided about a table, and what a reader still has to ask them.

The preview's form and the commands' flags share these keys:

    sheet, header    the sheet's name and the header's row number
    column.FIELD     the heading that a field is read from, or "" for none
    unit.FIELD       the unit of that column, whatever the file says
    unread.HEADING   the field that this column fills, or "ignore"
    unread_sheet.NAME  which table of a workbook this sheet is, or "ignore"
    keep.ROW, skip   a row to read after all; rows to leave out, as in "5, 8-10"

A reader's own questions add others. In a workbook of several tables, a table's name and a dot come first.
"""

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from server.exchange.tables.reader import Table

IGNORE = "ignore"
MAX_OPEN_QUESTIONS = 20


@dataclass(frozen=True)
class Question:
    key: str
    text: str
    options: dict[str, str]
    answer: str | None


class Choices:
    """Reading fills `tables` and `questions`, even when it fails, so that a preview can show how far it got."""

    def __init__(self, given: Mapping[str, str] | None = None) -> None:
        self.given = dict(given or {})
        self.prefix = ""
        self.tables: dict[str, Table] = {}
        self.questions: dict[str, Question] = {}

    def within(self, table_name: str) -> "Choices":
        view = copy(self)
        view.prefix = f"{table_name}."
        return view

    @property
    def whole(self) -> "Choices":
        """Those of the workbook, and not of one of its tables."""
        view = copy(self)
        view.prefix = ""
        return view

    def get(self, key: str) -> str:
        return self.given.get(self.prefix + key, "").strip()

    def all_of(self, kind: str) -> dict[str, str]:
        start = f"{self.prefix}{kind}."
        return {key.removeprefix(start): value for key, value in self.given.items() if key.startswith(start)}

    @property
    def columns(self) -> dict[str, str]:
        answered = {name: heading for heading, name in self.all_of("unread").items() if name != IGNORE}
        return self.all_of("column") | answered

    def ask(self, key: str, text: str, options: Iterable[tuple[str, str]], usual: str | None = None) -> str | None:
        """None until it is answered, unless there is a `usual` answer."""
        offered, given = dict(options), self.given.get(self.prefix + key)
        answer = given if given in offered else usual
        if answer is not None or len(self.open_questions) < MAX_OPEN_QUESTIONS:
            self.questions.setdefault(self.prefix + key, Question(self.prefix + key, text, offered, answer))
        return answer

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions.values() if question.answer is None]
