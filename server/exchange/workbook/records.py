"""Writing a workbook's rows into a survey. An emptied cell erases its value, and an absent column changes nothing."""

from typing import Any

from server.exchange.errors import FileProblem
from server.exchange.tables.cells import RecordReader
from server.exchange.tables.reader import Row
from survey_forms.engine.addresses import get, put
from survey_forms.engine.merging import same
from survey_forms.i18n import _
from survey_forms.schema.building import SOURCE_FIELDS, STRUCTURE
from survey_forms.schema.fields import Choice
from survey_forms.types.survey import Record, SurveyDocument


def apply_row(
    survey: SurveyDocument, address: list[str], reader: RecordReader, row: Row, prefix: str = ""
) -> list[FileProblem]:
    was = {prefix + name: value for name, value in (get(survey, address) or {}).items()}
    values, problems = reader.read(row, was)
    problems += _ask_for_sources(reader, row, was, values)
    for name in () if problems else values.keys() - reader.fields.keys():
        put(survey, [*address, name], values[name])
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


def _ask_for_sources(reader: RecordReader, row: Row, was: Record, values: dict[str, Any]) -> list[FileProblem]:
    """A strength that is typed while its source still says that nobody knows it would go unused."""
    table, problems = reader.table, []
    for name, source in SOURCE_FIELDS.items():
        said = values.get(source) if source in reader.fields else was.get(source)
        if said == "unknown" and values.get(name) not in (None, was.get(name)):
            field = STRUCTURE.field(source)
            assert isinstance(field, Choice)
            question = _(
                "Row {row} gives {name}, which was unknown. Where is it from?",
                row=row.number,
                name=_(reader.fields[name].label),
            )
            options = [(code, _(label)) for code, label in field.options.items()]
            values[source] = table.choices.ask(f"{source}.{row.number}", question, options)
            if values[source] is None:
                problems.append(table.problem(_("Its source says that nobody knows it."), row.number, name))
    return problems
