"""Edits that touch more than one place."""

from __future__ import annotations

from survey_forms.engine.addresses import by_id, copied, get, ids_of, index_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from client.workspace.open_survey import OpenSurvey
    from survey_forms.types.survey import Record

# Beyond this, a list is written whole: a write for each of hundreds of values takes seconds on a slow tablet.
_MOST_SINGLE_WRITES = 12


def write_changes(draft: OpenSurvey, address: list[str], old: Any, new: Any) -> list[list[str]]:
    """Turns what is at the address from `old` into `new`. Returns the addresses that changed."""
    if old is new or old == new:
        return []
    if isinstance(old, dict) and isinstance(new, dict):
        return [
            each for key in {**old, **new} for each in write_changes(draft, [*address, key], old.get(key), new.get(key))
        ]
    is_of_items = isinstance(old, list) and isinstance(new, list) and isinstance((old or new)[0], dict)
    before, after = (by_id(old), by_id(new)) if is_of_items else ({}, {})
    was, order = (ids_of(old), ids_of(new)) if is_of_items else ([], [])
    gone = [name for name in was if name not in after]
    differing = [name for name in order if before.get(name) is not after[name] and before.get(name) != after[name]]
    is_in_order = [name for name in was if name in after] == [name for name in order if name in before]
    if not (is_of_items and is_in_order) or len(gone + differing) > _MOST_SINGLE_WRITES:
        draft.write(address, get(draft.survey, address), copied(new))
        return [address]
    addresses = [[*address, name] for name in gone]
    for place in addresses:
        draft.remove(place)
    for name in differing:
        if name in before:
            addresses += write_changes(draft, [*address, name], before[name], after[name])
        else:
            draft.insert(address, copied(after[name]), order.index(name))
            addresses.append([*address, name])
    return addresses


def copy_item(item: Record, new_id: Callable[[], str]) -> Any:
    """With fresh ids, its elements' too."""
    copy = copied(item)
    for each in [copy, *(copy.get("elements") or [])]:
        each["id"] = new_id()
    return copy


def copy_storey(draft: OpenSurvey, storey_id: str, new_id: Callable[[], str]) -> str:
    """Puts the copy directly above, and returns its id."""
    storeys = draft.survey["storeys"]
    index = index_of(storeys, storey_id) or 0
    copy = copy_item(storeys[index], new_id)
    draft.insert(["storeys"], copy, index + 1)
    # The roof goes up with the copy.
    for name in ("ring_beam", "roof"):
        draft.set(["storeys", storey_id, name], None)
    return str(copy["id"])
