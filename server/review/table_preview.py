"""The preview that every table goes through. It holds the file until it is accepted, and stores nothing else."""

import hashlib
import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, Generic, TypeVar

from flask import render_template, request
from sqlmodel import Session

from server.exchange.errors import FileError
from server.exchange.reading import read_limited
from server.exchange.tables.choices import IGNORE, Choices
from server.exchange.tables.headers import heading_key
from server.exchange.tables.reader import MAX_TABLE_BYTES, Table
from server.exchange.tables.sheets import plain_text
from server.review.frame import with_query
from server.store.errors import naming_disk_faults
from server.web.context import current_store, db, frees_memory
from server.web.once import may_repeat
from server.workflow.table_imports import remember_choices, remembered_choices
from survey_forms.checks.values import is_sha256
from survey_forms.i18n import _
from survey_forms.units import units_like

KEPT_SECONDS = 24 * 3600
ROWS_SHOWN = 100
# The value of a menu that was left at what Grieta chose.
AS_FOUND = "*"
_CHOICE = "choice."
_OWN_FIELDS = ("csrf_token", "once", "ticket", "filename", "accept", "shown")
T = TypeVar("T")


class Preview(Generic[T]):
    """Of the request's file, or of the one that its ticket names. `result` is None while there is an `error`."""

    def __init__(self, file_field: str, read: Callable[[bytes, Choices], T]) -> None:
        frees_memory()
        upload = request.files.get(file_field)
        self.filename = (upload.filename if upload else request.values.get("filename")) or ""
        self.result: T | None = None
        self.error: FileError | None = None
        self.choices, self.remembered = Choices(_chosen()), False
        self._data = read_limited(upload.stream, MAX_TABLE_BYTES) if upload else kept_file()
        self._read(read)
        while "shown" not in request.form and (more := self._recalled()):
            self.choices, self.remembered = Choices(more | self.choices.given), True
            self._read(read)

    def _read(self, read: Callable[[bytes, Choices], T]) -> None:
        try:
            self.result, self.error = read(self._data, self.choices), None
        except FileError as error:
            if not any(table.titles or table.sheets for table in self.choices.tables.values()):
                raise
            self.result, self.error = None, error

    def _recalled(self) -> dict[str, str]:
        found: dict[str, str] = {}
        for prefix, table in self.choices.tables.items():
            found |= {prefix + key: value for key, value in remembered_choices(db(), _headings_key(table)).items()}
        return {key: value for key, value in found.items() if key not in self.choices.given}

    @property
    def accepted(self) -> bool:
        """Only what was shown can be: a choice that was changed since brings the preview again."""
        return self.result is not None and request.form.get("accept") == self._digest()

    def _digest(self) -> str:
        return hashlib.sha256(json.dumps(sorted(self._as_shown().items())).encode()).hexdigest()

    def _as_shown(self) -> dict[str, str]:
        answers = {key: each.answer for key, each in self.choices.questions.items() if each.answer is not None}
        given = {key: value for key, value in self.choices.given.items() if not _names_a_field(key, value)}
        columns = {
            f"{prefix}column.{name}": title
            for prefix, table in self.choices.tables.items()
            for name, title in table.choices.columns.items()
        }
        return given | answers | columns

    def remember(self, session: Session) -> None:
        """Never a unit: the next file with these headings may well be in another."""
        for table in self.choices.tables.values():
            ignored = {
                f"unread.{title}": name for title, name in table.choices.all_of("unread").items() if name == IGNORE
            }
            columns = {f"column.{name}": title for name, title in table.choices.columns.items()}
            remember_choices(session, _headings_key(table), ignored | columns)

    def render(self, template: str, **values: Any) -> tuple[str, int]:
        """The template extends table_preview.html."""
        page = render_template(
            template,
            **values,
            preview=self,
            address=with_query(
                request.path, {name: request.args[name] for name in ("at", "alternative") if name in request.args}
            ),
            ticket=keep_file(self._data),
            digest=self._digest(),
            carried=[(name, value) for name, value in request.form.items(multi=True) if _is_carried(name)],
            rows_shown=ROWS_SHOWN,
            as_found=AS_FOUND,
            units_like=units_like,
            samples=_samples,
        )
        return page, 422 if self.error else 200


def keep_file(data: bytes) -> str:
    """Returns its ticket. What is imported is then what was previewed."""
    folder, ticket = _folder(), hashlib.sha256(data).hexdigest()
    with naming_disk_faults():
        folder.mkdir(parents=True, exist_ok=True)
        for forgotten in folder.iterdir():
            if forgotten.stat().st_mtime < time.time() - KEPT_SECONDS:
                forgotten.unlink(missing_ok=True)
        (folder / ticket).write_bytes(data)
    return ticket


def kept_file() -> bytes:
    ticket = request.values.get("ticket")
    if not ticket:
        raise FileError(_("Choose a CSV or XLSX file."))
    if not (is_sha256(ticket) and (_folder() / ticket).is_file()):
        raise FileError(_("That preview was already imported, or has expired. Choose the file again."))
    return (_folder() / ticket).read_bytes()


def forget_file() -> None:
    """Once it is taken in, so that a second press of the button takes nothing."""
    may_repeat()
    if is_sha256(ticket := request.values.get("ticket", "")):
        (_folder() / ticket).unlink(missing_ok=True)


def _folder() -> Path:
    return current_store().folder / "cache" / "previews"


def _chosen() -> dict[str, str]:
    """Only a column may be chosen to be none."""
    return {
        name.removeprefix(_CHOICE): value
        for name, value in request.form.items(multi=True)
        if name.startswith(_CHOICE) and value != AS_FOUND and (value or ".column." in name)
    }


def _names_a_field(key: str, value: str) -> bool:
    """Such an answer is shown, and comes back, as the choice of a column."""
    return "unread." in key and value != IGNORE


def _is_carried(name: str) -> bool:
    return not (name.startswith(_CHOICE) or name in _OWN_FIELDS)


def _headings_key(table: Table) -> str:
    parts = [[column.name for column in table.columns if column.required], [heading_key(each) for each in table.titles]]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def _samples(table: Table, name: str) -> list[str]:
    values = dict.fromkeys(plain_text(row.cells[name])[:30] for row in table.rows[:50] if name in row.cells)
    return list(values)[:3]
