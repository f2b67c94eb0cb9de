"""The lists within a place in the survey, as names that lead to each item's own page."""

from secrets import token_hex

from server.presentation.records import value_text
from server.store.tables import Document
from survey_forms.engine.addresses import get
from survey_forms.engine.describing import name_of
from survey_forms.schema.fields import Choice, Group, Items
from survey_forms.types.survey import SurveyDocument


def lists_within(survey: SurveyDocument, group: Group, address: list[str]) -> list[Document]:
    """A record's lists, each with its items' names and addresses, and an address for a new one."""
    lists = []
    for items in group.fields:
        if isinstance(items, Items) and not items.internal:
            place = [*address, items.name]
            lists.append({**listed(items, get(survey, place), place), "new": [*place, token_hex(4)]})
    return lists


def listed(items: Items, held: list[Document] | None, address: list[str]) -> Document:
    entries = [
        {"name": name_of(items, item, index), "address": [*address, item["id"]], "summary": _summary(items, item)}
        for index, item in enumerate(held or [])
    ]
    return {"field": items, "entries": entries}


def _summary(items: Items, item: Document) -> str:
    """Its choices, which are what tells one item from the next."""
    choices = [field for field in items.fields if isinstance(field, Choice) and field.name != "kind"]
    return " · ".join(value_text(field, item[field.name]) for field in choices if item.get(field.name) is not None)
