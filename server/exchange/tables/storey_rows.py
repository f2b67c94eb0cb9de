"""Storeys that a table's rows describe or create. A storey's values may stand on several of its rows."""

from collections.abc import Iterator, Mapping, Sequence

from server.exchange.errors import FileProblem
from server.exchange.tables.cells import RecordReader
from server.exchange.tables.levels import Levels
from server.exchange.tables.reader import Row, Table
from server.exchange.tables.sheets import CellError
from survey_forms.engine.addresses import put
from survey_forms.i18n import _
from survey_forms.limits import MAX_STOREYS
from survey_forms.schema.storeys import STOREYS
from survey_forms.types.survey import SurveyDocument


def rows_by_level(
    table: Table, rows: Sequence[Row], levels: Levels, problems: list[FileProblem]
) -> dict[int, list[Row]]:
    found: dict[int, list[Row]] = {}
    for row in rows:
        try:
            found.setdefault(levels.read(table, row.cells.get("level")), []).append(row)
        except CellError as error:
            problems.append(table.problem(str(error), row.number, "level"))
    return dict(sorted(found.items()))


def apply_storeys(
    survey: SurveyDocument,
    reader: RecordReader,
    by_level: Mapping[int, Sequence[Row]],
    new_ids: Iterator[str],
    blank_erases: bool = False,
) -> list[FileProblem]:
    """A storey just above the top one is created."""
    table, problems = reader.table, []
    for level, rows in by_level.items():
        if level == len(survey.get("storeys") or []) + 1 <= MAX_STOREYS:
            survey["storeys"] = [*(survey.get("storeys") or []), {"id": next(new_ids)}]
        if level > len(survey.get("storeys") or []):
            message = _("The survey has no level {level}, and the table does not give those below it.", level=level)
            problems.append(
                table.problem(STOREYS.limit_message() if level > MAX_STOREYS else message, rows[0].number, "level")
            )
            continue
        storey = survey["storeys"][level - 1]
        was, changed_in = dict(storey), dict[str, int]()
        for row in rows:
            values, unread = reader.read(row, was)
            problems += unread
            for name in () if unread else reader.fields:
                value = values.get(name)
                if value == was.get(name) or (value is None and not blank_erases):
                    continue
                if name in changed_in and value != storey.get(name):
                    message = _("Row {row} gives this storey another value.", row=changed_in[name])
                    problems.append(table.problem(message, row.number, name))
                changed_in.setdefault(name, row.number)
                put(survey, ["storeys", storey["id"], name], value)
    return problems
