"""Columns and walls from a spreadsheet, in place of those on the levels that it lists."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from copy import deepcopy
from dataclasses import dataclass
from hashlib import sha256
from itertools import count

from server.exchange.errors import FileError, FileProblem, at_most_a_page, by_path
from server.exchange.tables.cells import RecordReader, field_column, in_every_language
from server.exchange.tables.reader import Table, read_table
from survey_forms.checks.drafts import shape_problems
from survey_forms.checks.validation import validate
from survey_forms.engine.addresses import put
from survey_forms.engine.places import item_addresses
from survey_forms.engine.unlinking import unlinking_edits
from survey_forms.i18n import N_, _
from survey_forms.limits import MAX_ELEMENTS, MAX_STOREYS
from survey_forms.numbers import format_number
from survey_forms.schema.fields import Number
from survey_forms.schema.storeys import ELEMENTS
from survey_forms.types.survey import Element, Storey, SurveyDocument

LEVEL = Number("level", N_("Level"), N_("1 is the ground storey."), whole=True, minimum=1, maximum=MAX_STOREYS)
FIELDS = [LEVEL, *ELEMENTS.typed_fields]
_SYNONYMS = {"level": (*in_every_language("Storey"), "story"), "length_m": ("largo", "longitud"), "kind": ("type",)}
COLUMNS = [
    field_column(field, *_SYNONYMS.get(field.name, ()), required=field.name in ("level", "kind")) for field in FIELDS
]


@dataclass(frozen=True)
class TableChange:
    survey: SurveyDocument
    levels: list[int]
    elements: int
    notes: list[str]


def apply_element_table(survey: SurveyDocument, data: bytes) -> TableChange:
    """A copy of the survey with the table's elements. One bad row refuses the whole table."""
    if faults := shape_problems(survey):
        raise FileError(_("The survey must be mended before it can take a table."), by_path(faults))
    table = read_table(data, COLUMNS)
    if not table.rows:
        raise FileError(_("The table has a header but no rows."))
    if len(table.rows) > MAX_ELEMENTS:
        raise FileError(ELEMENTS.limit_message())
    changed = deepcopy(survey)
    storeys = changed.get("storeys") or []
    by_level, problems, warnings = _read_rows(table, len(storeys))
    new_ids = _fresh_ids(survey, data)
    removed: dict[str, Element] = {}
    row_of: dict[str, int] = {}
    for level, rows in by_level.items():
        removed |= _replace_elements(storeys[level - 1], list(rows.values()), new_ids)
        row_of |= {element["id"]: number for number, element in rows.items()}
    unlinked = _unlink(changed, removed)
    slips = []
    for fault in validate(changed):
        address = fault["address"]
        if fault["code"] == "too_many":
            raise FileError(fault["message"])
        if len(address) == 5 and address[3] in row_of:
            problem = table.problem(fault["message"], row_of[address[3]], address[4])
            (problems if fault["severity"] == "error" else warnings).append(problem)
            if fault["code"] in ("unit_slip", "unusual"):
                slips.append(problem)
    if problems:
        # A value in the wrong unit is often what causes its row's error.
        bad_rows = {problem.row for problem in problems}
        causes = [slip for slip in slips if slip.row in bad_rows]
        raise FileError(_("The table has errors."), sorted([*causes, *problems], key=_row_number))
    notes = [*table.notes(), *unlinked, *map(str, at_most_a_page(sorted(warnings, key=_row_number)))]
    return TableChange(changed, sorted(by_level), len(row_of), notes)


def _row_number(problem: FileProblem) -> int:
    return problem.row or 0


def _read_rows(
    table: Table, storeys: int
) -> tuple[dict[int, dict[int, Element]], list[FileProblem], list[FileProblem]]:
    """Elements by level and row number, then errors, then warnings."""
    reader = RecordReader(table, FIELDS)
    by_level: dict[int, dict[int, Element]] = defaultdict(dict)
    problems, warnings = [], []
    for row in table.rows:
        values, unread = reader.read(row)
        problems += unread
        level = values.pop("level", None)
        if unread:
            continue
        if level not in range(1, storeys + 1):
            problems.append(table.problem(_level_message(level, storeys), row.number, "level"))
            continue
        element = by_level[level][row.number] = Element()
        for field in FIELDS:
            if field.name in values and field.shows(values):
                element[field.name] = values[field.name]
            elif values.get(field.name) and "kind" in values:
                warnings.append(table.problem(_("Does not apply here, so it is not used."), row.number, field.name))
    return by_level, problems, warnings


def _level_message(level: float | None, storeys: int) -> str:
    if not storeys:
        return _("The survey has no storeys yet.")
    if level is None:
        return _("The level is missing. Write one from 1 (the ground storey) to {top}.", top=storeys)
    return _(
        "The survey has no level {level}: its levels run from 1 (the ground storey) to {top}.",
        level=format_number(level),
        top=storeys,
    )


def _fresh_ids(survey: SurveyDocument, data: bytes) -> Iterator[str]:
    """The same table gives the same ids, and another table others, so a merge never takes one element for another."""
    taken = {address[-1] for address in item_addresses(survey, "")}
    stem = sha256(data).hexdigest()[:8]
    return (name for number in count(1) if (name := f"{stem}-{number}") not in taken)


def _content(element: Element) -> Hashable:
    return tuple(field.default if element.get(field.name) is None else element[field.name] for field in FIELDS)


def _label(element: Element) -> Hashable:
    return " ".join(str(element.get("label") or "").casefold().split())


def _place(element: Element) -> Hashable:
    return element.get("x_m") is not None and tuple(element.get(key) for key in ("x_m", "y_m", "kind", "direction"))


def _grouped(elements: list[Element], key: Callable[[Element], Hashable]) -> dict[Hashable, list[Element]]:
    groups = defaultdict(list)
    for element in elements:
        if value := key(element):
            groups[value].append(element)
    return groups


def _replace_elements(storey: Storey, elements: list[Element], new_ids: Iterator[str]) -> dict[str, Element]:
    """Returns, by id, the elements that have no successor.

    A successor keeps the id, and with it the cracks, photos and comments. It is a row with the same values,
    or else the only one with that label, or else the only one of that kind at that position.
    """
    removed = {element["id"]: element for element in storey.get("elements") or []}
    for key in (_content, _label, _place):
        before = _grouped(list(removed.values()), key)
        for value, rows in _grouped([element for element in elements if "id" not in element], key).items():
            if key is _content or len(rows) == len(before[value]) == 1:
                for element, earlier in zip(rows, before[value], strict=False):
                    element["id"] = removed.pop(earlier["id"])["id"]
    storey["elements"] = [{"id": element.setdefault("id", next(new_ids)), **element} for element in elements]
    return removed


def _unlink(survey: SurveyDocument, removed: dict[str, Element]) -> list[str]:
    """Returns what to tell of it."""
    edits = unlinking_edits(survey, removed)
    for address, value in edits:
        put(survey, address, value)
    cracks, photos = ([edit for edit in edits if edit[0][-1] == name] for name in ("element", "subject"))
    notes = []
    if cracks:
        notes.append(_("Cracks kept on their storey, as their element is gone: {count}.", count=len(cracks)))
    if photos:
        notes.append(_("Photos kept as photos of the building, as their element is gone: {count}.", count=len(photos)))
    return notes
