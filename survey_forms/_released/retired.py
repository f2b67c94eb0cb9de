"""Released functions that nothing in the product calls any more."""

from typing import Any

from survey_forms.schema.fields import Field, Group, Items


def plain_fields(group: Group) -> list[Field]:
    return group.typed_fields


def limit_message(items: Items) -> str:
    return items.limit_message()


Record = dict[str, Any]
