"""A workbook as changes to surveys: new ones, and corrections of those that it was exported from."""

import json
from collections import defaultdict
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from uuid import NAMESPACE_URL, uuid5

from sqlmodel import Session

from server.exchange.errors import FileError, FileProblem, excerpt
from server.exchange.tables.cells import RecordReader
from server.exchange.tables.choices import Choices
from server.exchange.tables.element_replacement import fresh_ids
from server.exchange.tables.element_table import ElementReader
from server.exchange.tables.levels import Levels
from server.exchange.tables.reader import Row, Table, check_unread_numbers, sheets_of, table_in
from server.exchange.tables.sheets import plain_text
from server.exchange.tables.storey_rows import apply_storeys, rows_by_level
from server.exchange.visit_overview import with_records, without_records
from server.exchange.workbook.layout import PARTS, item_fields, part_fields, sheet_layouts
from server.exchange.workbook.records import apply_items, apply_row
from server.store.accounts import find_user
from server.store.surveys import find_revision, head_of
from server.store.tables import Revision, Survey
from server.store.text import fold
from server.workflow.revisions import is_past_a_limit
from server.workflow.table_imports import SurveyChange
from survey_forms.checks.drafts import shape_problems
from survey_forms.checks.validation import errors
from survey_forms.checks.values import is_uuid
from survey_forms.editing.combining import merge_surveys
from survey_forms.editing.consequences import with_consequences
from survey_forms.engine.describing import describe
from survey_forms.engine.merging import same
from survey_forms.i18n import _
from survey_forms.schema.building import FACILITY
from survey_forms.schema.non_structural import NON_STRUCTURAL
from survey_forms.schema.observations import CRACKS
from survey_forms.schema.storeys import STOREYS
from survey_forms.schema.survey import FORMAT, SURVEY
from survey_forms.types.survey import SurveyDocument

MAX_SURVEYS = 500
_IDENTITY = ("facility_name", "facility_code", "facility_locality", "block", "surveyed_on")


@dataclass(frozen=True)
class WorkbookReading:
    changes: list[SurveyChange]
    unchanged: int
    notes: list[str]

    def __str__(self) -> str:
        new = sum(change.parent_id is None for change in self.changes)
        counts = {"new": new, "corrected": len(self.changes) - new, "unchanged": self.unchanged}
        return _("New surveys: {new}. Corrected: {corrected}. Unchanged: {unchanged}.", **counts)


def read_workbook(session: Session, data: bytes, choices: Choices | None = None) -> WorkbookReading:
    """Stores nothing. One problem refuses the whole workbook."""
    choices = choices or Choices()
    return _Workbook(session, _tables(data, choices), choices, data).read()


def _tables(data: bytes, choices: Choices) -> dict[str, Table]:
    sheets, tables = sheets_of(data), {}
    for name, layout in sheet_layouts().items():
        own = choices.within(name)
        fitting = sheets if own.get("sheet") else [sheet for sheet in sheets if layout.is_titled(sheet.name or "")]
        if fitting or name == "surveys":
            try:
                table = tables[name] = table_in(fitting or sheets, layout.columns, own, among=sheets)
                check_unread_numbers(table, [each for each in layout.columns if each.label and not each.required])
            except FileError as error:
                raise FileError(f"{_(layout.titles[0])}: {error.message}", error.problems) from error
            sheets = sheets_of(data) if len(fitting) != 1 else sheets
    used = {table.sheet for table in tables.values()}
    if unread := [excerpt(sheet.name) for sheet in sheets if sheet.name not in used]:
        tables["surveys"].remark(_("Sheets that were not read: {names}.", names=", ".join(unread)))
    return tables


class _Workbook:
    def __init__(self, session: Session, tables: dict[str, Table], choices: Choices, data: bytes) -> None:
        self.session, self.tables, self.choices, self.data = session, tables, choices, data
        self.main = tables["surveys"]
        self.problems: list[FileProblem] = []
        self.notes: list[str] = []
        self.parts = [(part, RecordReader(self.main, part_fields(part))) for part in PARTS]
        self.elements = ElementReader(tables["elements"]) if "elements" in tables else None
        self.readers = {
            items.name: RecordReader(tables[items.name], item_fields(items))
            for items in (STOREYS, CRACKS, NON_STRUCTURAL)
            if items.name in tables
        }

    def read(self) -> WorkbookReading:
        if not self.main.rows:
            raise FileError(_("The table has a header but no rows."))
        if len(self.main.rows) > MAX_SURVEYS:
            raise FileError(_("A workbook may hold at most {limit} surveys.", limit=MAX_SURVEYS))
        details, changes, first_row = self._details_by_survey(), [], dict[str, int]()
        for row in self.main.rows:
            key = _key(row)
            survey_id = key if is_uuid(key) else self._own_id(row)
            first = min(first_row.setdefault(each, row.number) for each in (key, survey_id))
            if not key:
                self._refuse(self.main, [self.main.problem(_("This is needed."), row.number, "survey")])
            elif first != row.number:
                self._refuse(self.main, [FileProblem(_("The same survey as in row {row}.", row=first), row.number)])
            elif change := self._change(survey_id, row, details.get(key, {})):
                changes.append(change)
        for key in details.keys() - first_row.keys():
            self._orphans(key, details[key])
        if self.problems:
            raise FileError(_("The workbook has errors."), self.problems)
        return WorkbookReading(changes, len(self.main.rows) - len(changes), list(dict.fromkeys(self.notes)))

    def _details_by_survey(self) -> dict[str, dict[str, list[Row]]]:
        found: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
        for name, table in self.tables.items():
            for row in table.rows if table is not self.main else ():
                found[_key(row)][name].append(row)
        return found

    def _orphans(self, key: str, rows: dict[str, list[Row]]) -> None:
        """Deleting a survey's own row from an export is how to leave it alone."""
        for name, (row, *_others) in rows.items():
            table = self.tables[name]
            if self.session.get(Survey, key):
                table.remark(_("Rows of surveys that are not on the first sheet were left out."))
            else:
                message = _("The first sheet has no survey “{name}”.", name=excerpt(key))
                self._refuse(table, [table.problem(message, row.number, "survey")])

    def _own_id(self, row: Row) -> str:
        """The same visit gets the same id, so that the workbook can be mended and taken again."""
        identity = [fold(plain_text(row.cells.get(name))) for name in _IDENTITY]
        return str(uuid5(NAMESPACE_URL, "grieta:" + json.dumps(identity if identity[0] else [_key(row), *identity])))

    def _change(self, survey_id: str, row: Row, details: dict[str, list[Row]]) -> SurveyChange | None:
        stored = self.session.get(Survey, survey_id)
        head = head_of(self.session, stored) if stored else None
        base = head and (find_revision(self.session, survey_id, plain_text(row.cells.get("revision"))) or head)
        survey: SurveyDocument = (
            deepcopy(with_records(base.document, stored)) if base and stored else {"format": FORMAT, "id": survey_id}
        )
        known_problems = len(self.problems)
        for part, reader in self.parts:
            address, prefix = [] if part is SURVEY else [part.name], "facility_" if part is FACILITY else ""
            self._refuse(self.main, apply_row(survey, address, reader, row, prefix))
        if base and stored:
            without_records(survey, base.document, stored)
        self._apply_details(survey, details)
        if not (base or survey.get("facility")):
            self._refuse(self.main, [self.main.problem(_("This is needed."), row.number, "facility_name")])
        if len(self.problems) == known_problems:
            self._check(survey, base, row)
        if stored and stored.archived and not is_uuid(_key(row)):
            self.notes.append(_("Row {row} is a survey that is in the archive, and stays there.", row=row.number))
        if base and head:
            # An edit that is already in the head, as when a workbook is taken twice, is no change.
            merged, conflicts = merge_surveys(base.document, head.document, with_consequences(base.document, survey))
            return None if same(merged, head.document) and not conflicts else SurveyChange(survey, base.id)
        surveyor = plain_text(row.cells.get("surveyor"))
        if surveyor and find_user(self.session, surveyor) is None:
            self.notes.append(_("{name} gets an account, with no password.", name=excerpt(surveyor)))
        return SurveyChange(survey, None, surveyor)

    def _apply_details(self, survey: SurveyDocument, details: dict[str, list[Row]]) -> None:
        levels = Levels(self.choices, [row.cells.get("level") for rows in details.values() for row in rows])
        new_ids = fresh_ids(survey, self.data)
        if rows := details.get("storeys"):
            reader, problems = self.readers["storeys"], list[FileProblem]()
            by_level = rows_by_level(reader.table, rows, levels, problems)
            self._refuse(reader.table, problems + apply_storeys(survey, reader, by_level, new_ids, blank_erases=True))
        if self.elements and (rows := details.get("elements")):
            table = self.elements.table
            try:
                self.notes += [
                    f"{table.sheet}: {note}" for note in self.elements.apply(survey, rows, levels, new_ids, True).notes
                ]
            except FileError as error:
                self._refuse(table, error.problems or [FileProblem(error.message)])
        for items in (CRACKS, NON_STRUCTURAL):
            if rows := details.get(items.name):
                reader = self.readers[items.name]
                self._refuse(reader.table, apply_items(survey, items, reader, rows, levels))

    def _check(self, survey: SurveyDocument, base: Revision | None, row: Row) -> None:
        """A draft may be incomplete, but a correction cannot make a submitted survey so."""
        faults = shape_problems(survey, is_past_a_limit(base)) or (
            errors(with_consequences(base.document, survey)) if base and base.status == "submitted" else []
        )
        texts = (f"{describe(survey, fault['address'])}: {fault['message']}" for fault in faults)
        self._refuse(self.main, [FileProblem(text, row.number) for text in texts])

    def _refuse(self, table: Table, problems: Sequence[FileProblem]) -> None:
        self.problems += [replace(problem, sheet=table.sheet) for problem in problems]


def _key(row: Row) -> str:
    return plain_text(row.cells.get("survey")).lower()
