"""What an address names, for commenting on it and editing it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote, unquote

from survey_forms.engine.addresses import field_at, get
from survey_forms.limits import MAX_ID_LENGTH
from survey_forms.schema.fields import Field, Group, Items
from survey_forms.types.survey import SurveyDocument

LONGEST_ADDRESS = 8


def format_address(address: Sequence[str]) -> str:
    """An address as one value of a link or form. An id may hold any character."""
    return "/".join(quote(step, safe="") for step in address)


def parse_address(text: str) -> list[str]:
    return [unquote(step) for step in text.split("/")] if text else []


@dataclass(frozen=True)
class Target:
    """A field, a group, a list or an item. `field` is None for a key that the format does not know."""

    address: list[str]
    field: Field | None
    value: Any
    is_item: bool

    @classmethod
    def find(cls, survey: SurveyDocument, address: Sequence[str]) -> "Target | None":
        """None where there is nothing, and nothing can be entered. A study's items and a form's rows may be new."""
        if len(address) > LONGEST_ADDRESS:
            return None
        target = cls([], field_at([]), survey, False)
        for step in address:
            if (target.is_item and target.value is None) or not isinstance(target.field, Group):
                return None
            place = [*target.address, step]
            target = cls(place, field_at(place, survey), get(survey, place), target.is_list)
        if target.value is None and target.is_item:
            return target if (target.in_studies or target.is_row) and 0 < len(address[-1]) <= MAX_ID_LENGTH else None
        return None if target.value is None and target.field is None else target

    @property
    def is_list(self) -> bool:
        return isinstance(self.field, Items) and not self.is_item

    @property
    def is_record(self) -> bool:
        return isinstance(self.field, Group) and not self.is_list

    @property
    def in_studies(self) -> bool:
        return len(self.address) > 1 and self.address[0] == "studies"

    @property
    def is_row(self) -> bool:
        """Of a repeat in a programme's own form."""
        return self.is_item and self.address[0] == "forms" and len(self.address) == 4

    @property
    def is_study(self) -> bool:
        return self.in_studies and len(self.address) == 2 and self.is_record

    @property
    def parent(self) -> list[str]:
        """The address of the record that holds this."""
        return self.address[: -2 if self.is_item else -1]

    @property
    def removable(self) -> bool:
        """What was seen in the field is for the surveyor to remove."""
        return self.field is None or self.is_study or (self.in_studies and self.is_item) or self.is_row
