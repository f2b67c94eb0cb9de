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

# Beyond this, a list is written whole: a write for each of hundreds of values takes seconds on a slow tablet.
_MOST_SINGLE_WRITES = 12


class Change:
    """Edits to a survey that are undone together. `addresses` are those of what it changed."""

    def __init__(self, draft: OpenSurvey) -> None:
        self.draft = draft
        self.only_removes = True
        self.addresses: list[list[str]] = []
        self._reversals: list[Callable[[Change], None]] = []

    def set(self, address: Address, value: Any) -> None:
        old = get(self.draft.survey, address)
        if old is not None or value is not None:
            self.draft.set(address, value)
            self._note(address, value is None, lambda back: back.set(address, old))

    def insert(self, list_address: Address, item: Record, index: int | None = None) -> None:
        address = [*list_address, item["id"]]
        self.draft.insert(list_address, item, index)
        self._note(address, False, lambda back: back.remove(address))

    def remove(self, address: Address) -> None:
        items = get(self.draft.survey, address[:-1]) or []
        index = index_of(items, address[-1])
        if index is not None:
            item = items[index]
            self.draft.remove(address)
            self._note(address, True, lambda back: back.insert(address[:-1], item, index))

    def replace_items(self, address: Address, items: list[Any]) -> None:
        """Make a list hold these. Those that it holds already must be in their present order."""
        present = {item["id"]: item for item in get(self.draft.survey, address) or []}
        differing = [item for item in items if present.get(item["id"]) is not item and present.get(item["id"]) != item]
        kept = {item["id"] for item in items}
        gone = [name for name in present if name not in kept]
        if len(differing) + len(gone) > _MOST_SINGLE_WRITES:
            self._write_whole(address, items)
            self.addresses += [[*address, item["id"]] for item in differing]
            return
        for name in gone:
            self.remove([*address, name])
        order = [item["id"] for item in items]
        for item in differing:
            old = present.get(item["id"])
            if old is None:
                self.insert(address, item, order.index(item["id"]))
            for name in [key for key in {**old, **item} if old.get(key) != item.get(key)] if old else []:
                self.set([*address, item["id"], name], item.get(name))

    def undo(self) -> Change:
        """Returns the change that does it again. What lay inside an item that has gone since stays gone."""
        back = Change(self.draft)
        for reverse in reversed(self._reversals):
            try:
                reverse(back)
            except KeyError:
                continue
        return back

    def _note(self, address: Address, removes: bool, reversal: Callable[[Change], None]) -> None:
        self.only_removes = self.only_removes and removes
        self.addresses.append(list(address))
        self._reversals.append(reversal)

    def _write_whole(self, address: Address, items: list[Any]) -> None:
        old, new = _copies(get(self.draft.survey, address) or []), _copies(items)

        def restore(back: Change) -> None:
            """Whatever was edited in the list since stays."""
            from survey_forms.engine.merging import merge_at

            present = get(self.draft.survey, address) or []
            if present == new or not new:
                back.replace_items(address, old if new else old + present)
            else:
                back.replace_items(address, merge_at([*address], new, present, old)[0] or [])

        self.draft.set(address, items)
        self._note(address, False, restore)


def _copies(items: list[Any]) -> list[Any]:
    return [unshared(item) for item in items]


def unshared(item: Record) -> Any:
    """A copy that no edit of the item can reach. Lists of numbers are only ever replaced, so they are shared."""
    copy = {**item}
    for name in ("elements", "openings", "courtyards"):
        if copy.get(name):
            copy[name] = _copies(copy[name])
    return copy


def remove_item(change: Change, address: Address) -> None:
    """What referred to the item stays, without the reference: removing a wall never takes its cracks or photos."""
    survey, only_removes = change.draft.survey, change.only_removes
    item = get(survey, address)
    if item is None:
        return
    removed = {each["id"]: each for each in [item, *(item.get("elements") or [])]}
    for place, value in unlinking_edits(survey, removed):
        change.set(place, value)
    # The unlinking edits count as part of the removal, and are undone with it.
    change.only_removes = only_removes
    change.remove(address)


def copy_item(item: Record, new_id: Callable[[], str]) -> Any:
    """With fresh ids, its elements' too."""
    copy = unshared(item)
    for each in [copy, *(copy.get("elements") or [])]:
        each["id"] = new_id()
    return copy


def copy_storey(change: Change, storey_id: str, new_id: Callable[[], str]) -> str:
    """Puts the copy directly above, and returns its id."""
    storeys = change.draft.survey["storeys"]
    index = index_of(storeys, storey_id) or 0
    copy = copy_item(storeys[index], new_id)
    change.insert(["storeys"], copy, index + 1)
    # The roof goes up with the copy.
    for name in ("ring_beam", "roof"):
        change.set(["storeys", storey_id, name], None)
    return str(copy["id"])
