"""Blocks that follow from the field declarations, so that a new field shows with no further work."""

from collections.abc import Sequence
from typing import Any

from server.presentation.blocks import Block, Column, Fact, Facts, Heading, Row, Table
from survey_forms.engine.addresses import items_in
from survey_forms.engine.describing import NOTHING, display, label_with_unit, name_of
from survey_forms.i18n import _
from survey_forms.numbers import format_number, is_number
from survey_forms.schema.fields import Field, Group, Items, Number, NumberList
from survey_forms.schema.non_structural import NON_STRUCTURAL
from survey_forms.schema.observations import CRACKS, OBSERVATIONS
from survey_forms.schema.storeys import ELEMENTS, STOREYS
from survey_forms.types.survey import Record, SurveyDocument

_MAX_COLUMNS = 8
_MAX_LISTED_NUMBERS = 12


def item_names(survey: SurveyDocument) -> dict[str, str]:
    """Id to name, for everything that a crack or a photo may refer to."""
    lists = [(items, items_in(survey, items.name)) for items in (STOREYS, CRACKS, OBSERVATIONS, NON_STRUCTURAL)]
    lists += [(ELEMENTS, items_in(storey, "elements")) for storey in survey.get("storeys") or []]
    return {item["id"]: name_of(items, item, index) for items, held in lists for index, item in enumerate(held)}


def reference_text(names: dict[str, str], item_id: Any) -> str:
    return names.get(item_id) or (_("Removed, or in a conflict") if item_id else NOTHING)


def value_text(field: Field | None, value: Any, survey: SurveyDocument | None = None) -> str:
    """As display(), but a curve's hundreds of numbers are counted and not listed."""
    if isinstance(field, NumberList) and isinstance(value, list) and len(value) > _MAX_LISTED_NUMBERS:
        return _("{count} values", count=len(value))
    return display(field, value, survey)


def facts_of(group: Group, record: Record, address: Sequence[str]) -> list[Fact]:
    """What was entered, and what is needed but still missing."""
    facts = []
    for field in (declared.variant(record) for declared in group.typed_fields):
        value, place = record.get(field.name), [*address, field.name]
        if value is not None:
            text = value_text(field, value)
            used = text if field.shows(record) else _("{value} (not used)", value=text)
            facts.append(Fact(_(field.label), used, address=place))
        elif _is_needed(field, record):
            facts.append(Fact(_(field.label), _("Not entered yet"), "warn", place))
    return facts


def _is_needed(field: Field, record: Record) -> bool:
    return field.required and field.shows(record) and not field.is_replaced(record)


def filled_fields(fields: Sequence[Field], records: Sequence[Record]) -> list[Field]:
    """A table needs no column for a field that no row has or needs."""
    return [
        field
        for field in fields
        if any(record.get(field.name) is not None or _is_needed(field, record) for record in records)
    ]


def column_for(field: Field) -> Column:
    return Column(label_with_unit(field), numeric=isinstance(field, Number))


def cell_text(field: Field, record: Record) -> str:
    """Without the unit, which stands in the column's title."""
    if not field.shows(record):
        return NOTHING
    value = record.get(field.name)
    if value is None:
        value = field.default
    return format_number(value) if isinstance(field, Number) and is_number(value) else value_text(field, value)


def group_blocks(group: Group, record: Record, address: Sequence[str]) -> list[Block]:
    """A group's own values under its name, then the groups and lists within it."""
    facts = facts_of(group, record, address)
    inner: list[Block] = []
    for field in group.fields:
        held = record.get(field.name)
        if held and isinstance(field, Items):
            inner += _item_blocks(field, held, [*address, field.name])
        elif held and isinstance(field, Group):
            inner += group_blocks(field, held, [*address, field.name])
    if not (facts or inner):
        return []
    return [Heading(_(group.label)), *([Facts(facts)] if facts else []), *inner]


def _item_blocks(items: Items, records: list[Record], address: Sequence[str]) -> list[Block]:
    fields = filled_fields([field for field in items.typed_fields if field.name != "label"], records)
    named = [(name_of(items, item, index), item, [*address, item["id"]]) for index, item in enumerate(records)]
    if len(fields) > _MAX_COLUMNS:
        return [block for name, item, place in named for block in (Heading(name), Facts(facts_of(items, item, place)))]
    rows = [Row([name, *(cell_text(field, item) for field in fields)], address=place) for name, item, place in named]
    return [Table([Column(_(items.noun)), *map(column_for, fields)], rows, _(items.label))]
