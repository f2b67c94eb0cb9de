"""A crack or an element keeps its number for life. It is its place in its list, unless it holds a `number`."""

from __future__ import annotations

from survey_forms.engine.addresses import changed, ids_of, items_in
from survey_forms.numbers import column_letters, is_digits, is_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.types.survey import Record

# For each numbered list, where its holder keeps the highest number that it has given.
_LAST = {"cracks": "last_crack", "elements": "last_element", "observations": "last_observation"}
_SUFFIXES = "abcdefghijklmnopqrstuvwxyz"


def number_of(item: Record, index: int) -> str:
    return str(item.get("number") or index + 1)


def _numbers(holder: Record, name: str) -> dict[str, str]:
    return {item["id"]: number_of(item, index) for index, item in enumerate(items_in(holder, name))}


def _highest(numbers: list[str]) -> int:
    counts = [number.rstrip(_SUFFIXES) for number in numbers]
    return max([0] + [int(count) for count in counts if is_digits(count) and len(count) < 9])


def renumbered(holder: Any, name: str, before: Record, arriving: Record | None = None) -> Any:
    """Its items keep the numbers that they had `before`, and new ones get numbers never given.

    One that comes from a colleague's list, `arriving`, keeps the number that it had there. If that is taken it
    gains a suffix.
    """
    items, sides = items_in(holder, name), [before, arriving or {}]
    lasts = [int(side[_LAST[name]]) for side in [holder, *sides] if is_number(side.get(_LAST[name]))]
    old = items_in(before, name)
    is_only_added = ids_of(old) == ids_of(items[: len(old)])
    if is_only_added and not (lasts or arriving or [1 for item in old + items if "number" in item]):
        return holder
    ours, theirs = [_numbers(side, name) for side in sides]
    taken = {ours[item["id"]] for item in items if item["id"] in ours}
    last, numbered = max([*lasts, _highest([*ours.values(), *theirs.values()])]), []
    for index, item in enumerate(items):
        number = ours.get(item["id"])
        if number is None:
            number = theirs.get(item["id"]) or (None if before else number_of(item, index))
            if number is None:
                number, last = str(last + 1), last + 1
            count, suffix = number.rstrip(_SUFFIXES), 0
            while number in taken:
                suffix += 1
                number = count + column_letters(suffix).lower()
            taken.add(number)
        numbered.append(changed(item, {"number": None if number == str(index + 1) else number}))
    kept = {_LAST[name]: last if last > _highest(list(taken)) else None}
    return changed(holder, {name: numbered, **kept} if items else kept)
