"""A workbook's rows of cracks, observations and non-structural items. No row is ever known by its position."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from hashlib import sha256
from itertools import count

from server.exchange.errors import FileProblem, excerpt
from server.exchange.tables.cells import RecordReader
from server.exchange.tables.levels import Levels
from server.exchange.tables.reader import Row
from server.exchange.tables.sheets import CellError, plain_text
from server.exchange.workbook.records import apply_row
from server.presentation.records import value_text
from survey_forms.engine.addresses import get, items_in, put
from survey_forms.engine.describing import item_name
from survey_forms.engine.numbering import number_of
from survey_forms.i18n import _
from survey_forms.schema.fields import Items
from survey_forms.types.survey import Record, SurveyDocument

_NEW = "new"
_MOST_OFFERED = 50


class ItemRows:
    """Rows correct or add items. Removing what was seen is for the surveyor."""

    def __init__(
        self, survey: SurveyDocument, items: Items, reader: RecordReader, rows: Sequence[Row], levels: Levels
    ) -> None:
        self.survey, self.items, self.reader, self.rows = survey, items, reader, rows
        self.problems: list[FileProblem] = []
        self.known = list(items_in(survey, items.name))
        self.unclaimed = {item["id"]: item for item in self.known}
        self.said = {row.number: {**reader.read(row)[0], **self._storey(row, levels)} for row in rows}
        self.ids: dict[int, str] = {}

    def apply(self) -> list[FileProblem]:
        self._match_by_id()
        for key in (self._content, lambda item: item.get("name") or item.get("note")):
            self._match_by(key)
        numbers = [plain_text(row.cells.get("number")) for row in self.rows]
        keeps_numbers = (
            not self.known and all(numbers) and len(set(numbers)) == len(numbers) and self.items.field("number")
        )
        for place, row in enumerate(self.rows):
            item_id = self.ids.get(row.number) or self._asked(row) or self._new_id(row)
            address = [self.items.name, item_id]
            put(self.survey, address, get(self.survey, address) or {"id": item_id})
            self.problems += apply_row(self.survey, address, self.reader, row)
            if storey := self.said[row.number].get("storey"):
                put(self.survey, [*address, "storey"], storey)
            if keeps_numbers and numbers[place] != str(place + 1):
                put(self.survey, [*address, "number"], numbers[place][:20])
        return self.problems

    def without_a_row(self) -> list[str]:
        return [item_name(self.survey, [self.items.name, item_id]) for item_id in self.unclaimed]

    def _storey(self, row: Row, levels: Levels) -> Record:
        table, storeys = self.reader.table, self.survey.get("storeys") or []
        try:
            level = levels.read(table, row.cells["level"]) if "level" in row.cells else None
            if level and level > len(storeys):
                raise CellError(_("The survey has no level {level}.", level=level))
        except CellError as error:
            self.problems.append(table.problem(str(error), row.number, "level"))
            return {}
        return {"storey": storeys[level - 1]["id"]} if level else {}

    def _content(self, item: Record) -> Hashable:
        values = [field.default if item.get(name) is None else item[name] for name, field in self.reader.fields.items()]
        return (*map(str, values), item.get("storey") if "level" in self.reader.table.headings else None)

    def _match_by_id(self) -> None:
        """Or by its number for life. Of a row and its copy, the unchanged one is the item."""
        named = {("item_id", item["id"]): item for item in self.known}
        named |= {("number", number_of(item, place)): item for place, item in enumerate(self.known)}
        claims = [
            (row, item)
            for row in self.rows
            for column in ("item_id", "number")
            if (item := named.get((column, plain_text(row.cells.get(column)))))
        ]
        for row, item in sorted(
            claims, key=lambda each: self._content(self.said[each[0].number]) != self._content(each[1])
        ):
            if row.number not in self.ids and item["id"] in self.unclaimed:
                self.ids[row.number] = self.unclaimed.pop(item["id"])["id"]

    def _match_by(self, key: Callable[[Record], Hashable]) -> None:
        """Where those that share the key could not be told apart anyway."""
        items, rows = defaultdict(list), defaultdict(list)
        for item in self.unclaimed.values():
            items[key(item)].append(item)
        for row in self.rows:
            if row.number not in self.ids:
                rows[key(self.said[row.number])].append(row)
        for value in filter(None, rows):
            if key == self._content or len(rows[value]) == len(items[value]) == 1:
                for row, item in zip(rows[value], items[value], strict=False):
                    self.ids[row.number] = self.unclaimed.pop(item["id"])["id"]

    def _asked(self, row: Row) -> str | None:
        if not self.unclaimed:
            return None
        table, options = self.reader.table, {_NEW: _("It is a new one")}
        for item in list(self.unclaimed.values())[:_MOST_OFFERED]:
            name = item_name(self.survey, [self.items.name, item["id"]])
            options[item["id"]] = f"{name}: {excerpt(value_text(self.items, item, self.survey))}"
        question = _("{sheet}, row {row}: which one does it correct?", sheet=excerpt(table.sheet), row=row.number)
        answer = table.choices.ask(f"row.{row.number}", question, options.items())
        if answer is None:
            self.problems.append(FileProblem(_("It may be new, or correct one that has no row now."), row.number))
        return self.unclaimed.pop(answer)["id"] if answer in self.unclaimed else None

    def _new_id(self, row: Row) -> str:
        """From its values, so that the same workbook again finds the item that it made."""
        stem = "w" + sha256(repr(self._content(self.said[row.number])).encode()).hexdigest()[:7]
        return next(name for each in count(1) if not get(self.survey, [self.items.name, name := f"{stem}-{each}"]))
