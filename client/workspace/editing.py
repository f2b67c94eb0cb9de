"""Edits that can be undone, and those that touch more than one place."""

from __future__ import annotations

from survey_forms.engine.addresses import get, index_of
from survey_forms.engine.unlinking import unlinking_edits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from client.workspace.open_survey import OpenSurvey
    from survey_forms.engine.addresses import Address
    from survey_forms.types.survey import Record


class Change:
    """Edits to a survey that are undone together."""

    def __init__(self, draft: OpenSurvey) -> None:
        self.draft = draft
        self.only_removes = True
        self._before: list[tuple[list[str], Any, int | None]] = []

    def set(self, address: Address, value: Any) -> None:
        self.only_removes = self.only_removes and value is None
        self._before.append((list(address), get(self.draft.survey, address), None))
        self.draft.set(address, value)

    def insert(self, list_address: Address, item: Record, index: int | None = None) -> None:
        self.only_removes = False
        self._before.append(([*list_address, item["id"]], None, None))
        self.draft.insert(list_address, item, index)

    def remove(self, address: Address) -> None:
        items = get(self.draft.survey, address[:-1]) or []
        index = index_of(items, address[-1])
        if index is not None:
            self._before.append((list(address), items[index], index))
            self.draft.remove(address)

    def undo(self) -> list[list[str]]:
        """Returns the addresses that it restored. What lay inside an item that has gone since stays gone."""
        restored = []
        for address, value, index in reversed(self._before):
            try:
                if index is None:
                    self.draft.set(address, value)
                else:
                    self.draft.insert(address[:-1], value, index)
            except KeyError:
                continue
            restored.append(address)
        return restored


def remove_item(change: Change, address: Address) -> None:
    """What referred to the item stays, without the reference: removing a wall never takes its cracks or photos."""
    survey, only_removes = change.draft.survey, change.only_removes
    item = get(survey, address)
    if item is None:
        return
    removed = {each["id"]: each for each in [item, *(item.get("elements") or [])]}
    for place, value in unlinking_edits(survey, removed):
        change.set(place, value)
    # What the others took over is part of the removal, and is undone with it.
    change.only_removes = only_removes
    change.remove(address)


def copy_item(item: Record, new_id: Callable[[], str]) -> Any:
    """With fresh ids, its elements' too."""
    copy = {**item, "id": new_id()}
    if item.get("elements"):
        copy["elements"] = [copy_item(element, new_id) for element in item["elements"]]
    return copy


def copy_storey(change: Change, storey_id: str, new_id: Callable[[], str]) -> str:
    """Puts the copy directly above, and returns its id."""
    storeys = change.draft.survey["storeys"]
    index = index_of(storeys, storey_id) or 0
    copy = copy_item(storeys[index], new_id)
    change.insert(["storeys"], copy, index + 1)
    return str(copy["id"])
