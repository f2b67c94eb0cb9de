"""A workbook as changes to surveys: new ones, and corrections of those that it was exported from."""

import json
import re
from collections import defaultdict
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import cached_property
from uuid import NAMESPACE_URL, uuid5

from sqlmodel import Session

from server.exchange.errors import FileError, FileProblem, excerpt
from server.exchange.tables.cells import RecordReader
from server.exchange.tables.choices import Choices
from server.exchange.tables.element_replacement import fresh_ids
from server.exchange.tables.element_table import ElementReader
from server.exchange.tables.levels import Levels
from server.exchange.tables.reader import Row, Table, check_unread_sheets, sheets_of, table_in, what_a_sheet_holds
from server.exchange.tables.sheets import plain_text
from server.exchange.tables.storey_rows import apply_storeys, rows_by_level
from server.exchange.tables.templates import LISTS_SHEET
from server.exchange.tables.unread_columns import check_unread_columns
from server.exchange.visit_overview import with_records, without_records
from server.exchange.workbook.ground_storey import GROUND_FIELDS, apply_ground_storey
from server.exchange.workbook.items import ItemRows
from server.exchange.workbook.layout import PARTS, item_fields, part_fields, sheet_layouts
from server.exchange.workbook.records import apply_row
from server.presentation.records import value_text
from server.store.accounts import checked_username, find_user
from server.store.errors import Invalid
from server.store.surveys import find_revision, head_of
from server.store.tables import Revision, Survey
from server.store.text import fold
from server.workflow.revisions import is_past_a_limit
from server.workflow.table_imports import Imported, SurveyChange, earlier_imports
from survey_forms.checks.drafts import shape_problems
from survey_forms.checks.validation import errors
from survey_forms.checks.values import is_uuid
from survey_forms.editing.combining import merge_surveys
from survey_forms.editing.consequences import with_consequences
from survey_forms.engine.addresses import field_at, get
from survey_forms.engine.describing import describe
from survey_forms.engine.merging import differences, same
from survey_forms.i18n import _
from survey_forms.schema.building import FACILITY
from survey_forms.schema.fields import Group
from survey_forms.schema.non_structural import NON_STRUCTURAL
from survey_forms.schema.observations import CRACKS, OBSERVATIONS
from survey_forms.schema.storeys import STOREYS
from survey_forms.schema.survey import FORMAT, SURVEY
from survey_forms.types.survey import SurveyDocument

MAX_SURVEYS = 500
MAX_SHEET_ROWS = 100_000
_LISTS = (CRACKS, NON_STRUCTURAL, OBSERVATIONS)
_ANSWERS_SHEET = re.compile(r"F[0-9]+ ")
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
    meanings = [(name, _(layout.titles[0])) for name, layout in sheet_layouts().items()]
    said = {title: name for title, name in choices.all_of("unread_sheet").items() if name in sheet_layouts()}
    for title in said:
        what_a_sheet_holds(choices, title, meanings)
    for name, layout in sheet_layouts().items():
        own = choices.within(name)
        fitting = [sheet for sheet in sheets if said.get(str(sheet.name)) == name]
        fitting = sheets if own.get("sheet") else fitting or [sheet for sheet in sheets if layout.fits(sheet)]
        if fitting or name == "surveys":
            try:
                table = table_in(fitting or sheets, layout.columns, own, among=sheets, most_rows=MAX_SHEET_ROWS)
                check_unread_columns(table, [each for each in layout.columns if each.label and not each.required], True)
            except FileError as error:
                raise FileError(f"{_(layout.titles[0])}: {error.message}", error.problems) from error
            tables[name] = table
    answers = [
        str(sheet.name)
        for sheet in sheets
        if _ANSWERS_SHEET.match(sheet.name or "") and "revision" in tables["surveys"].headings
    ]
    if answers:
        tables["surveys"].remark(_("Answers to a programme's forms are not read: {names}.", names=", ".join(answers)))
    others = [sheet for sheet in sheets if sheet.name not in (LISTS_SHEET, *answers)]
    check_unread_sheets(others, list(tables.values()), meanings=meanings)
    return tables


class _Workbook:
    def __init__(self, session: Session, tables: dict[str, Table], choices: Choices, data: bytes) -> None:
        self.session, self.tables, self.choices, self.data = session, tables, choices, data
        self.main = tables["surveys"]
        self.problems: list[FileProblem] = []
        self.notes: list[str] = []
        self.parts = [(part, RecordReader(self.main, part_fields(part))) for part in PARTS]
        self.ground = RecordReader(self.main, GROUND_FIELDS)
        self.elements = ElementReader(tables["elements"]) if "elements" in tables else None
        self.readers = {
            items.name: RecordReader(tables[items.name], item_fields(items))
            for items in (STOREYS, *_LISTS)
            if items.name in tables
        }

    def read(self) -> WorkbookReading:
        if not self.main.rows:
            raise FileError(_("The table has a header but no rows."))
        if len(self.main.rows) > MAX_SURVEYS:
            raise FileError(_("A workbook may hold at most {limit} surveys.", limit=MAX_SURVEYS))
        details, changes, first_row = self._details_by_survey(), [], dict[str, int]()
        for row in self.main.rows:
            # With a row a block, no other sheet has to name it.
            key = _key(row) or (f"#{row.number}" if self.ground.fields and not details else "")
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
        exported = head and find_revision(self.session, survey_id, plain_text(row.cells.get("revision")))
        written = self._imported.revisions.get(survey_id) if head and not exported else None
        base = exported or (written and find_revision(self.session, survey_id, written)) or head
        survey: SurveyDocument = (
            deepcopy(with_records(base.document, stored)) if base and stored else {"format": FORMAT, "id": survey_id}
        )
        known_problems = len(self.problems)
        for part, reader in self.parts:
            address, prefix = [] if part is SURVEY else [part.name], "facility_" if part is FACILITY else ""
            self._refuse(self.main, apply_row(survey, address, reader, row, prefix))
        if base and stored:
            without_records(survey, base.document, stored)
        self._refuse(self.main, apply_ground_storey(survey, self.ground, row))
        self._apply_details(survey, details, row)
        if not (base or survey.get("facility")):
            self._refuse(self.main, [self.main.problem(_("This is needed."), row.number, "facility_name")])
        if len(self.problems) == known_problems:
            self._check(survey, base, row)
        surveyor = self._surveyor(row, stored)
        if not (stored and base and head):
            return SurveyChange(survey, None, surveyor)
        revives = stored.archived and not exported and self._imported.undone.get(survey_id, False)
        if stored.archived and not (revives or is_uuid(_key(row))):
            self.notes.append(_("Row {row} is a survey that is in the archive, and stays there.", row=row.number))
        if written:
            self._note_later_corrections(row, base.document, head.document, survey)
        # An edit that is already in the head, as when a workbook is taken twice, is no change.
        merged, conflicts = merge_surveys(base.document, head.document, with_consequences(base.document, survey))
        if same(merged, head.document) and not (conflicts or revives):
            return None
        return SurveyChange(survey, base.id, is_own=bool(written), revives=revives)

    @cached_property
    def _imported(self) -> Imported:
        return earlier_imports(self.session)

    def _surveyor(self, row: Row, stored: Survey | None) -> str:
        name = plain_text(row.cells.get("surveyor"))
        user = find_user(self.session, name) if name else None
        if stored:
            if name and (user is None or user.id != stored.owner_id):
                text = _(
                    "Row {row}: its surveyor is not changed. Give it to {name} on its page.",
                    row=row.number,
                    name=excerpt(name),
                )
                self.notes.append(text)
        elif name and user is None:
            try:
                self.notes.append(_("{name} gets an account, with no password.", name=checked_username(name)))
            except Invalid as refusal:
                self._refuse(self.main, [self.main.problem(refusal.message, row.number, "surveyor")])
        return name

    def _note_later_corrections(
        self, row: Row, base: SurveyDocument, head: SurveyDocument, survey: SurveyDocument
    ) -> None:
        """Where the workbook still says what it said before. Storing these would ask again with every import."""
        for difference in differences(base, head):
            address, old, new = difference["address"], difference["old"], difference["new"]
            field = field_at(address, head)
            if (
                field
                and not (field.internal or isinstance(field, Group) or address[0] == "forms")
                and same(get(survey, address), old)
            ):
                message = _(
                    "Row {row}, a conflict: {place} was corrected to {new}. That stays, not the workbook's {old}.",
                    row=row.number,
                    place=describe(head, address),
                    new=excerpt(value_text(field, new, head)),
                    old=excerpt(value_text(field, old, base)),
                )
                self.notes.append(message)

    def _apply_details(self, survey: SurveyDocument, details: dict[str, list[Row]], own: Row) -> None:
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
        for items in _LISTS:
            if rows := details.get(items.name):
                listed = ItemRows(survey, items, self.readers[items.name], rows, levels)
                self._refuse(listed.reader.table, listed.apply())
                if kept := listed.without_a_row():
                    self.notes.append(
                        _(
                            "Row {row} keeps these, which have no row: {names}.",
                            row=own.number,
                            names=excerpt(", ".join(kept)),
                        )
                    )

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
