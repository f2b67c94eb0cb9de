"""Writing a workbook's rows into a survey. An emptied cell erases its value, and an absent column changes nothing."""

from collections.abc import Sequence
from itertools import count

from server.exchange.errors import FileProblem
from server.exchange.tables.cells import RecordReader
from server.exchange.tables.levels import Levels
from server.exchange.tables.reader import Row
from server.exchange.tables.sheets import CellError, plain_text
from survey_forms.engine.addresses import get, items_in, put
from survey_forms.engine.merging import same
from survey_forms.engine.numbering import number_of
from survey_forms.i18n import _
from survey_forms.schema.fields import Items
from survey_forms.types.survey import Record, SurveyDocument


def apply_row(
    survey: SurveyDocument, address: list[str], reader: RecordReader, row: Row, prefix: str = ""
) -> list[FileProblem]:
    was = {prefix + name: value for name, value in (get(survey, address) or {}).items()}
    values, problems = reader.read(row, was)
    for name, field in {} if problems else reader.fields.items():
        value, old = values.get(name), was.get(name)
        # The export leaves out what does not apply, so an empty cell there erases nothing.
        if not (same(value, old) or (value is None and not field.shows(was))):
            for lapsed in field.lapsing_in(was):
                # An accuracy that was typed beside the new position is not the old one's.
                if lapsed not in values or same(values[lapsed], was.get(lapsed)):
                    put(survey, [*address, lapsed], None)
            put(survey, [*address, name.removeprefix(prefix)], value)
    return problems


def apply_items(
    survey: SurveyDocument, items: Items, reader: RecordReader, rows: Sequence[Row], levels: Levels
) -> list[FileProblem]:
    """Rows correct or add cracks or non-structural items. Removing what was seen is for the surveyor."""
    table, problems = reader.table, []
    known = list(items_in(survey, items.name))
    unclaimed = {item["id"]: item for item in known}
    named = [_named(row, known) for row in rows]
    for item_id in named:
        unclaimed.pop(item_id or "", None)
    # Numbered in their order, so that the same workbook again finds the items that it made.
    new_ids = (f"{items.name[0]}w{number}" for number in count(1))
    seen = set()
    for row, item_id in zip(rows, named, strict=True):
        # A row that was copied, number and all, is a new item.
        if item_id is None or item_id in seen:
            item_id = _namesake(row, unclaimed) or next(
                each for each in new_ids if each in unclaimed or not get(survey, [items.name, each])
            )
            unclaimed.pop(item_id, None)
        seen.add(item_id)
        address = [items.name, item_id]
        put(survey, address, get(survey, address) or {"id": item_id})
        problems += apply_row(survey, address, reader, row)
        try:
            if "level" in row.cells:
                level, storeys = levels.read(table, row.cells["level"]), survey.get("storeys") or []
                if level > len(storeys):
                    raise CellError(_("The survey has no level {level}.", level=level))
                put(survey, [*address, "storey"], storeys[level - 1]["id"])
        except CellError as error:
            problems.append(table.problem(str(error), row.number, "level"))
    return problems


def _named(row: Row, known: list[Record]) -> str | None:
    """By its id, or by its number in the survey."""
    item_id, number = (plain_text(row.cells.get(name)) for name in ("item_id", "number"))
    for place, item in enumerate(known):
        if item["id"] == item_id or number_of(item, place) == number:
            return str(item["id"])
    return None


def _namesake(row: Row, unclaimed: dict[str, Record]) -> str | None:
    """Exports of the first release gave non-structural items no id."""
    name = plain_text(row.cells.get("name"))
    return next((item_id for item_id, item in unclaimed.items() if name and item.get("name") == name), None)
