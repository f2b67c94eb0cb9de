"""The one error that reading any file raises."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from survey_forms.i18n import _

MAX_PROBLEMS_SHOWN = 50


@dataclass(frozen=True)
class FileProblem:
    """Something wrong at one place. Rows and columns are named as a spreadsheet shows them."""

    message: str
    row: int | None = None
    column: str | None = None
    sheet: str | None = None

    def __str__(self) -> str:
        return f"{excerpt(self.sheet)}: {self._within_its_sheet()}" if self.sheet else self._within_its_sheet()

    def _within_its_sheet(self) -> str:
        if self.row is None:
            return self.message
        if self.column is None:
            return _("Row {row}: {message}", row=self.row, message=self.message)
        return _("Row {row}, column {column}: {message}", row=self.row, column=self.column, message=self.message)


class FileError(ValueError):
    def __init__(self, message: str, problems: Iterable[FileProblem] = ()) -> None:
        super().__init__(message)
        self.message = message
        self.problems = at_most_a_page(list(problems))

    def __str__(self) -> str:
        return "\n  ".join([self.message, *map(str, self.problems)])


def by_path(problems: Iterable[Mapping[str, Any]]) -> list[FileProblem]:
    """A survey's own problems, which have a path where a table's have a row."""
    return [FileProblem(f"{problem['path']}: {problem['message']}") for problem in problems]


def at_most_a_page(problems: list[FileProblem]) -> list[FileProblem]:
    if len(problems) <= MAX_PROBLEMS_SHOWN:
        return problems
    shown = problems[: MAX_PROBLEMS_SHOWN - 1]
    return [*shown, FileProblem(_("{count} more are not shown.", count=len(problems) - len(shown)))]


def excerpt(value: object) -> str:
    """A user's value, short enough to quote in a message."""
    text = " ".join(str(value)[:200].split())
    return text if len(text) <= 60 else text[:59] + "…"
