"""Comparing and merging surveys, field by field and item by item.

A conflict is ``{"address", "values"}``: first the value that the merged survey holds, then the other.
None stands for a deleted value. Only `choose` changes its argument; results share parts with the inputs.
"""

from __future__ import annotations

from survey_forms.engine.addresses import get, items_in, put

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import Any

    from survey_forms.types.survey import SurveyDocument
    from survey_forms.types.sync import Difference, MergeConflict

    Json = dict[str, Any]

_STOREYS = ["storeys"]
_SETS = (["condition", "findings"], ["site", "hazards"])
_FORMAT = ["format"]
_SITE = ["site"]
_FILLED_ON = ["forms", "filled_on"]
_UNKNOWN = object()  # In place of a base, so that neither side counts as unchanged.


def same(a: object, b: object) -> bool:
    """Equality of parsed values: 3 is 3.0 and null is absent, but true is not 1."""
    if a is b:
        return True
    if isinstance(a, dict):
        return (
            isinstance(b, dict)
            and all(same(value, b.get(key)) for key, value in a.items())
            and all(key in a or b[key] is None for key in b)
        )
    if isinstance(a, list):
        return isinstance(b, list) and len(a) == len(b) and all(same(item, b[at]) for at, item in enumerate(a))
    return bool(a == b) and isinstance(a, bool) == isinstance(b, bool)


def items_by_id(value: object) -> dict[str, Json] | None:
    """The items of a list of objects with distinct ids, in order. None for any other value that is present."""
    if value is None:
        return {}
    if not isinstance(value, list):
        return None
    items = {item["id"]: item for item in value if isinstance(item, dict) and isinstance(item.get("id"), str)}
    return items if len(items) == len(value) else None


def merge(
    base: SurveyDocument | None, head: SurveyDocument, incoming: SurveyDocument
) -> tuple[SurveyDocument, list[MergeConflict]]:
    """Merge two descendants of `base`. With no base, every difference is a conflict.

    In a conflict the merged survey holds the head's value, unless the head deleted it.
    """
    return merge_at([], _UNKNOWN if base is None else base, head, incoming)


def merge_at(address: list[str], base: Any, head: Any, incoming: Any) -> tuple[Any, list[MergeConflict]]:
    """Merge the three values that stand at one address."""
    conflicts: list[MergeConflict] = []
    return _merge(address, base, head, incoming, conflicts), conflicts


def _merge(address: list[str], base: Any, head: Any, incoming: Any, conflicts: list[MergeConflict]) -> Any:
    if same(head, incoming) or same(base, incoming):
        return head
    if same(base, head):
        return incoming
    if address == _FORMAT and isinstance(head, int) and isinstance(incoming, int):
        return max(head, incoming)
    if address[:1] + address[2:] == _FILLED_ON and isinstance(head, str) and isinstance(incoming, str):
        return max(head, incoming)
    if isinstance(head, dict) and isinstance(incoming, dict):
        if base is not _UNKNOWN and not isinstance(base, dict):
            base = {}
        # A zone or a soil means something only under its own code, so sites under two codes conflict whole.
        if address != _SITE or len({head.get("demand"), incoming.get("demand")} - {None}) < 2:
            merged = _merge_members(address, base, head, incoming, conflicts)
            if len(address) == 2 and address[0] == "cracks":
                _keep_own_precision(merged, head, incoming)
            return merged
    elif address in _SETS:
        if all(side is None or isinstance(side, list) for side in (base, head, incoming)):
            return _merge_set(base or [], head or [], incoming or [])
    else:
        ours, theirs = items_by_id(head), items_by_id(incoming)
        before = base if base is _UNKNOWN else items_by_id(base)
        if ours is not None and theirs is not None and before is not None:
            return _merge_items(address, before, ours, theirs, conflicts)
    values = [incoming, None] if head is None else [head, incoming]
    conflicts.append({"address": address, "values": values})
    return values[0]


def _merge_members(address: list[str], base: Any, head: Json, incoming: Json, conflicts: list[MergeConflict]) -> Json:
    merged = {}
    for key in {**head, **incoming}:
        before = base if base is _UNKNOWN else base.get(key)
        value = _merge([*address, key], before, head.get(key), incoming.get(key), conflicts)
        if value is not None:
            merged[key] = value
    return merged


def _keep_own_precision(crack: Json, head: Json, incoming: Json) -> None:
    """A width must not borrow the uncertainty, or the photo, of the other side's width."""
    if same(head.get("width_mm"), incoming.get("width_mm")):
        return
    own, other = (head, incoming) if same(crack.get("width_mm"), head.get("width_mm")) else (incoming, head)
    for name in photo_precision(own) + photo_precision(other):
        put(crack, [name], own.get(name))


def _merge_set(base: list[Any], head: list[Any], incoming: list[Any]) -> list[Any]:
    kept = [member for member in head if member in incoming or member not in base]
    return kept + [member for member in incoming if member not in head and member not in base]


def _merge_items(
    address: list[str], base: Any, head: Json, incoming: Json, conflicts: list[MergeConflict]
) -> list[Json]:
    found: list[MergeConflict] = []
    merged, base_was_empty = _merge_members(address, base, head, incoming, found), not base
    if base is _UNKNOWN:
        base = {key: None for key in head if key in incoming}
        head_moved, incoming_moved = len(head) > len(base) or _reordered(base, incoming), _rearranged(base, incoming)
    else:
        head_moved, incoming_moved = _rearranged(base, head), _rearranged(base, incoming)

    if address == _STOREYS and head_moved and incoming_moved:
        # Position is level: weaving the two would assess a building that nobody surveyed.
        ours = _weave(merged, head, [key for key in incoming if key in base])
        theirs = _weave(merged, incoming, [key for key in head if key in base])
        if ours != theirs:
            conflicts.append({"address": address, "values": [[merged[key] for key in side] for side in (ours, theirs)]})
            conflicts.extend(conflict for conflict in found if conflict["address"][1] in ours)
            return [merged[key] for key in ours]

    if _is_arrangement(address) and base_was_empty and head and incoming and not set(head) & set(incoming):
        # Two people who each fill an empty storey may both have entered all of it.
        conflicts.append({"address": address, "values": [list(head.values()), list(incoming.values())]})
        return list(head.values())
    conflicts.extend(found)
    incoming_leads = incoming_moved and (not head_moved or (_reordered(base, incoming) and not _reordered(base, head)))
    order = _weave(merged, incoming, head) if incoming_leads else _weave(merged, head, incoming)
    return [merged[key] for key in order]


def _is_arrangement(address: list[str]) -> bool:
    return address[:1] == _STOREYS and (len(address) == 1 or address[2:] == ["elements"])


def _reordered(before: Json, after: Json) -> bool:
    return [key for key in before if key in after] != [key for key in after if key in before]


def _rearranged(before: Json, after: Json) -> bool:
    return any(key not in before for key in after) or _reordered(before, after)


def _weave(kept: Json, leading: Any, following: Any) -> list[str]:
    """The kept ids in the leading order; an id that only the other order has goes before its successor there."""
    placed = set(leading)
    ahead_of: dict[str, list[str]] = {}
    waiting: list[str] = []
    for key in following:
        if key in placed:
            ahead_of[key], waiting = waiting, []
        else:
            waiting.append(key)
    order: list[str] = []
    for key in leading:
        order.extend(ahead_of.get(key, ()))
        order.append(key)
    return [key for key in order + waiting if key in kept]


def differences(old: Any, new: Any, address: list[str] | None = None) -> list[Difference]:
    """Each changed field, each added or removed item, and each reordered list, as ``{address, old, new}``."""
    address = address or []
    if same(old, new):
        return []
    whole: list[Difference] = [{"address": address, "old": old, "new": new}]
    if all(side is None or isinstance(side, dict) for side in (old, new)):
        old, new = old or {}, new or {}
        by_key = [differences(old.get(key), new.get(key), [*address, key]) for key in {**old, **new}]
        return [change for changes in by_key for change in changes] or whole
    before, after = items_by_id(old), items_by_id(new)
    if before is None or after is None or not (before or after):
        return whole
    found = whole if _reordered(before, after) else []
    for key in {**before, **after}:
        if key in before and key in after:
            found.extend(differences(before[key], after[key], [*address, key]))
        else:
            found.append({"address": [*address, key], "old": before.get(key), "new": after.get(key)})
    return found


def same_conflict(first: MergeConflict, second: MergeConflict) -> bool:
    values = second["values"]
    return first["address"] == second["address"] and (
        same(first["values"], values) or same(first["values"], values[::-1])
    )


def own_items(conflict: MergeConflict) -> list[list[tuple[int, Json]]]:
    """In a conflict between two lists of storeys or elements, what each alone has, with its place. Otherwise empty."""
    sides = [items_by_id(value) for value in conflict["values"]]
    if not _is_arrangement(conflict["address"]) or None in sides:
        return []
    return [
        [
            (at, item)
            for at, item in enumerate(conflict["values"][side] or [])
            if item["id"] not in (sides[1 - side] or {})
        ]
        for side in (0, 1)
    ]


def choices_for(conflict: MergeConflict) -> int:
    """Where two people each added something, choice 2 keeps both; for storeys, choice 3 does so the other way up."""
    own = own_items(conflict)
    return (4 if conflict["address"] == _STOREYS else 3) if own and own[0] and own[1] else 2


def _arranged(values: list[Any], index: int, present: Any) -> Any:
    now, sides = items_by_id(present), [items_by_id(value) for value in values]
    held, other = sides[0] or {}, sides[1] or {}
    wanted = [held, other, held, other][index]
    if now is None or None in sides or not wanted:
        return values[index % 2]
    both = {**other, **held}
    order = list(wanted) if index < 2 else _weave(both, wanted, sides[1 - index % 2])
    added_since = [key for key in now if key not in both]
    remaining = [key for key in order if key in now or key not in held]
    return [now.get(key) or wanted.get(key) or both[key] for key in remaining + added_since]


def _move_to_the_kept_storeys(survey: SurveyDocument, kept: list[Json], dropped: list[Json]) -> None:
    """Two people's “storey 2” are one storey, so what was seen on either is on the one that stays."""
    present = items_by_id(survey.get("storeys")) or {}
    for level, storey in enumerate(dropped[: len(kept)]):
        if storey["id"] not in present and kept[level]["id"] in present:
            gone = [element["id"] for element in storey.get("elements") or []]
            for item in [*items_in(survey, "cracks"), *items_in(survey, "non_structural"), *items_in(survey, "photos")]:
                for name in ("storey", "element", "subject"):
                    if item.get(name) == storey["id"] or item.get(name) in gone:
                        put(item, [name], None if name == "element" else kept[level]["id"])


def choose(survey: SurveyDocument, conflict: MergeConflict, index: int) -> None:
    """Settle a conflict, in place, with one of its choices. Later edits inside a kept item or storey stay."""
    address, values = conflict["address"], conflict["values"]
    chosen, present = values[index % 2], get(survey, address)
    if _is_arrangement(address):
        chosen = _arranged(values, index, present)
    elif isinstance(chosen, dict) and values[1 - index] is None and present is not None:
        return
    try:
        put(survey, address, chosen)
    except KeyError:
        return  # The item has been deleted since, and the question went with it.
    if address == _STOREYS and index < 2 and own_items(conflict):
        _move_to_the_kept_storeys(survey, values[index] or [], values[1 - index] or [])
    if address[0] == "cracks" and address[2:] == ["width_mm"] and not same(chosen, present):
        for name in photo_precision(get(survey, address[:2]) or {}):
            put(survey, [*address[:2], name], None)


def photo_precision(crack: Mapping[str, object]) -> list[str]:
    """The fields that say that this width was measured on a photo. They must go when another width replaces it."""
    return ["uncertainty_mm", "measured_photo"] + (["measured_with"] if crack.get("measured_with") == "photo" else [])


def lapsing_with(name: str, record: Mapping[str, object]) -> list[str]:
    """The fields that say how exact a value is, and so must go when somebody types another in its place."""
    if name == "width_mm":
        return photo_precision(record)
    return ["accuracy_m"] if name in ("latitude", "longitude") else []
