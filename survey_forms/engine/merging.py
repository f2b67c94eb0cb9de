"""Comparing and merging surveys, field by field and item by item, as each field's declaration says.

A conflict is ``{"address", "values"}``: first the value that the merged survey holds, then the other.
None stands for a deleted value. Nothing here changes its arguments, and results share parts with the inputs.
"""

from __future__ import annotations

from survey_forms.engine.addresses import by_id, changed, field_at, get, ids_of, with_value
from survey_forms.numbers import is_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.types.survey import SurveyDocument
    from survey_forms.types.sync import Difference, MergeConflict

    Json = dict[str, Any]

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
    """The items of a list of objects with distinct ids. None for any other value that is present."""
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

    In a conflict the merged survey holds the head's value, unless the head deleted it or the other is worse.
    """
    return merge_at([], _UNKNOWN if base is None else base, head, incoming)


def disputing(base: Any, conflict: MergeConflict) -> Any:
    """A base from which two surveys conflict again if they differ there, even where one of them is as it was."""
    address, values, present = conflict["address"], conflict["values"], get(base, conflict["address"])
    if isinstance(present, dict):
        names = differing_names(*values) if isinstance(values[0], dict) and isinstance(values[1], dict) else ["?"]
        return with_value(base, address, {**present, **dict.fromkeys(names, _UNKNOWN)})
    return with_value(base, address, _UNKNOWN) if isinstance(get(base, address[:-1]), dict) else base


def differing_names(first: Json, second: Json) -> list[str]:
    return [name for name in {**first, **second} if not same(first.get(name), second.get(name))]


def merge_at(address: list[str], base: Any, head: Any, incoming: Any) -> tuple[Any, list[MergeConflict]]:
    """Merge the three values that stand at one address."""
    conflicts: list[MergeConflict] = []
    return _merge(address, base, head, incoming, conflicts), conflicts


def _merge(address: list[str], base: Any, head: Any, incoming: Any, conflicts: list[MergeConflict]) -> Any:
    if same(head, incoming) or same(base, incoming):
        return head
    if same(base, head):
        return incoming
    field: Any = field_at(address)
    rule = field.merges if field else ""
    if isinstance(head, dict) and isinstance(incoming, dict):
        if not isinstance(base, dict):
            base = dict.fromkeys([*head, *incoming], _UNKNOWN) if base is _UNKNOWN else {}
        return _merge_record(field, address, base, head, incoming, conflicts)
    if rule == "set" and all(side is None or isinstance(side, list) for side in (base, head, incoming)):
        return _merge_set(base or [], head or [], incoming or [])
    if rule != "set" and all(side is _UNKNOWN or items_by_id(side) is not None for side in (base, head, incoming)):
        return _merge_items(field, address, base, head, incoming, conflicts)
    if (rule == "higher" and is_number(head) and is_number(incoming)) or (
        rule == "later" and _in_one_month(head, incoming)
    ):
        return max(head, incoming)
    is_swapped = head is None or (rule == "worse" and _severity(field, incoming) > _severity(field, head))
    values = [incoming, head] if is_swapped else [head, incoming]
    if values[1] is None and isinstance(base, dict) and _says_the_same(field, base, values[0]):
        return None
    if not (field and field.hidden):
        conflicts.append({"address": address, "values": values})
    return values[0]


def _in_one_month(first: object, second: object) -> bool:
    """Dates farther apart may come from a wrong clock."""
    return isinstance(first, str) and isinstance(second, str) and first[:7] == second[:7]


def _severity(field: Any, value: Any) -> float:
    return value if is_number(value) else 0 if value in field.worst else -1


def _says_the_same(field: Any, old: Any, new: Any) -> bool:
    """Whether all that has changed follows from changes elsewhere."""
    if same(old, new) or (field and field.hidden):
        return True
    if field and isinstance(old, dict) and isinstance(new, dict):
        names = [name for name in differing_names(old, new) if name not in _followed(field, new)]
        return all(_says_the_same(field.field(name), old.get(name), new.get(name)) for name in names)
    before, after = items_by_id(old), items_by_id(new)
    if not (before and after) or ids_of(old) != ids_of(new):
        return False
    return all(_says_the_same(field, before[key], after[key]) for key in before)


def _followed(group: Any, record: Json) -> list[str]:
    names = record.get("follows")
    return names if isinstance(names, list) and group.field("follows") else []


def _merge_record(
    group: Any, address: list[str], base: Json, head: Json, incoming: Json, conflicts: list[MergeConflict]
) -> Json:
    if group is None:
        return _merge_members(address, base, head, incoming, conflicts)
    ours, theirs, base = _followed(group, head), _followed(group, incoming), {**base}
    for name in ours + theirs:
        # A value that follows the drawing is nobody's opinion, so it gives way.
        follower, other = (incoming, head) if name in theirs else (head, incoming)
        if name in _followed(group, base) or not same(base.get(name), other.get(name)):
            base[name] = follower.get(name)
    found: list[MergeConflict] = []
    merged = _merge_members(address, base, head, incoming, found)

    def source(name: str) -> Json:
        return head if same(merged.get(name), head.get(name)) else incoming

    if ours or theirs:
        typed = [name for name in ours if source(name) is not head and name not in theirs]
        typed += [name for name in theirs if not same(merged.get(name), incoming.get(name)) and name not in ours]
        merged["follows"] = [name for name in merged.get("follows") or [] if name not in typed]
    differing, lost = differing_names(head, incoming), {}
    for whole in getattr(group, "wholes", ()):
        names = [name for name in whole if name in differing]
        clashes = [each for each in found if each["address"][len(address)] in names]
        if names[1:] and (clashes or _is_torn(group, merged, {name: source(name) for name in names})):
            held = source(names[0])
            merged = changed(merged, {name: held.get(name) for name in names})
            lost.update({name: (incoming if held is head else head).get(name) for name in names})
            found = [each for each in found if each not in clashes]
    for field in filter(None, map(group.field, differing)):
        # A width must not borrow the uncertainty, or the photo, of the other side's width.
        own = source(field.name)
        merged = changed(merged, {name: own.get(name) for name in field.lapsing_in(head) + field.lapsing_in(incoming)})
    conflicts.extend([{"address": address, "values": [merged, changed(merged, lost)]}] if lost else [])
    conflicts.extend(found)
    return merged


def _is_torn(group: Any, merged: Json, sources: dict[str, Json]) -> bool:
    """Whether a value has lost the meaning that it had on the side that it came from."""
    given = [(group.field(name), side) for name, side in sources.items() if name in merged]
    return any(field.still_applies(side, side) and not field.still_applies(side, merged) for field, side in given)


def _merge_members(address: list[str], base: Any, head: Json, incoming: Json, conflicts: list[MergeConflict]) -> Json:
    merged = {}
    for key in {**head, **incoming}:
        before = base if base is _UNKNOWN else base.get(key)
        value = _merge([*address, key], before, head.get(key), incoming.get(key), conflicts)
        if value is not None:
            merged[key] = value
    return merged


def _merge_set(base: list[Any], head: list[Any], incoming: list[Any]) -> list[Any]:
    kept = [member for member in head if member in incoming or member not in base]
    return kept + [member for member in incoming if member not in head and member not in base]


def _merge_items(
    field: Any, address: list[str], base: Any, head: Any, incoming: Any, conflicts: list[MergeConflict]
) -> list[Json]:
    found: list[MergeConflict] = []
    ours, theirs, is_known = ids_of(head), ids_of(incoming), base is not _UNKNOWN
    merged = _merge_members(address, by_id(base) if is_known else base, by_id(head), by_id(incoming), found)
    before = ids_of(base) if is_known else _among(ours, theirs)
    head_moved = _rearranged(before, ours) or (not is_known and _reordered(before, theirs))
    incoming_moved, rule = _rearranged(before, theirs), field.merges if field else ""

    if rule == "levels" and head_moved and incoming_moved:
        # Position is level: weaving the two would assess a building that nobody surveyed.
        orders = weave(merged, ours, _among(theirs, before)), weave(merged, theirs, _among(ours, before))
        if orders[0] != orders[1]:
            conflicts.append({"address": address, "values": [[merged[key] for key in side] for side in orders]})
            conflicts.extend(conflict for conflict in found if conflict["address"][1] in orders[0])
            return [merged[key] for key in orders[0]]

    is_filled_twice = rule == "census" and not base and not _among(ours, theirs)
    if is_filled_twice and set(map(field.sort, head or [])) & set(map(field.sort, incoming or [])):
        conflicts.append({"address": address, "values": [list(head), list(incoming)]})
        return list(head)
    conflicts.extend(found)
    incoming_leads = incoming_moved and (
        not head_moved or (_reordered(before, theirs) and not _reordered(before, ours))
    )
    order = weave(merged, theirs, ours) if incoming_leads else weave(merged, ours, theirs)
    return [merged[key] for key in order]


def _among(ids: list[str], others: list[str]) -> list[str]:
    known = set(others)
    return [key for key in ids if key in known]


def _reordered(before: list[str], after: list[str]) -> bool:
    return _among(before, after) != _among(after, before)


def _rearranged(before: list[str], after: list[str]) -> bool:
    return bool(set(after) - set(before)) or _reordered(before, after)


def weave(kept: Json, leading: list[str], following: list[str]) -> list[str]:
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
    found = whole if _reordered(ids_of(old), ids_of(new)) else []
    for key in {**before, **after}:
        if key in before and key in after:
            found.extend(differences(before[key], after[key], [*address, key]))
        else:
            found.append({"address": [*address, key], "old": before.get(key), "new": after.get(key)})
    return found
