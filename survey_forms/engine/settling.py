"""The choices that a conflict offers, and what each does.

Choices 0 and 1 are its two values. Choice 2 keeps both texts, or both lists. For storeys, choice 3 keeps both the
other way up, and choice 4 takes them for the same storeys.
"""

from __future__ import annotations

from survey_forms.engine.addresses import by_id, changed, fields_along, get, ids_of, items_in, with_value
from survey_forms.engine.merging import differing_names, items_by_id, merge_at, same, weave

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.types.survey import SurveyDocument
    from survey_forms.types.sync import MergeConflict

    Json = dict[str, Any]

BOTH, SAME_STOREYS = 2, 4
_CHOICES = {"both": 3, "census": 3, "levels": 5}


def same_conflict(first: MergeConflict, second: MergeConflict) -> bool:
    values = second["values"]
    return first["address"] == second["address"] and (
        same(first["values"], values) or same(first["values"], values[::-1])
    )


def holds_the_other(conflict: MergeConflict, head: SurveyDocument) -> bool:
    """Whether its values stand in the opposite order to the merge's sides: the second is the head's."""
    (held, other), own = conflict["values"], get(head, conflict["address"])
    if isinstance(held, dict) and isinstance(other, dict) and isinstance(own, dict):
        return all(same(other.get(name), own.get(name)) for name in differing_names(held, other))
    return same(other, own)


def _rule(conflict: MergeConflict) -> str:
    field, is_item = fields_along(conflict["address"])[-1]
    return field.merges if field and not is_item else ""


def own_items(conflict: MergeConflict) -> list[list[tuple[int, Json]]]:
    """In a conflict between two lists of storeys or elements, what each alone has, with its place. Otherwise empty."""
    sides = [items_by_id(value) for value in conflict["values"]]
    if _rule(conflict) not in ("levels", "census") or None in sides:
        return []
    return [
        [
            (at, item)
            for at, item in enumerate(conflict["values"][side] or [])
            if item["id"] not in (sides[1 - side] or {})
        ]
        for side in (0, 1)
    ]


def names_at_stake(conflict: MergeConflict) -> list[str]:
    """In a conflict between two records: the fields that differ, with those that make a whole with them."""
    names, group = differing_names(*conflict["values"]), fields_along(conflict["address"])[-1][0]
    return names + [name for whole in getattr(group, "wholes", ()) if set(whole) & set(names) for name in whole]


def way_to_keep_both(conflict: MergeConflict) -> str:
    """How its field merges, if both of its values can be kept."""
    if _rule(conflict) == "both":
        return "both" if all(isinstance(value, str) for value in conflict["values"]) else ""
    own = own_items(conflict)
    return _rule(conflict) if own and own[0] and own[1] else ""


def choices_for(conflict: MergeConflict) -> int:
    return _CHOICES.get(way_to_keep_both(conflict), 2)


def choose(survey: SurveyDocument, conflict: MergeConflict, index: int) -> tuple[SurveyDocument, list[MergeConflict]]:
    """With the conflicts that the choice brings to light. Later edits inside a kept item or storey stay."""
    address, values = conflict["address"], conflict["values"]
    chosen, other, present = values[index % 2], values[1 - index % 2], get(survey, address)
    field: Any = fields_along(address)[-1][0]
    found: list[MergeConflict] = []
    if _rule(conflict) in ("levels", "census"):
        chosen = _arranged(values, 0 if index == SAME_STOREYS else index, present)
        chosen = _united(conflict, chosen, found) if index == SAME_STOREYS else chosen
    elif index == BOTH:
        lines = str(present or chosen).split("\n")
        chosen = "\n".join(lines + [line for line in other.split("\n") if line not in lines])
    elif isinstance(chosen, dict) and isinstance(other, dict) and isinstance(present, dict):
        chosen = changed(present, {name: chosen.get(name) for name in names_at_stake(conflict)})
    elif isinstance(chosen, dict) and other is None and present is not None:
        return survey, []
    try:
        survey = with_value(survey, address, chosen)
    except KeyError:
        return survey, []  # The item has been deleted since, and the question went with it.
    for name in field.lapsing_in(get(survey, address[:-1]) or {}) if field and not same(chosen, present) else ():
        survey = with_value(survey, [*address[:-1], name], None)
    return survey, found


def _arranged(values: list[Any], index: int, present: Any) -> Any:
    now, sides = items_by_id(present), [items_by_id(value) for value in values]
    held, other = sides[0] or {}, sides[1] or {}
    wanted = [held, other, held, other][index]
    if now is None or None in sides or not wanted:
        return values[index % 2]
    both = {**other, **held}
    order = ids_of(values[index % 2])
    order = order if index < BOTH else weave(both, order, ids_of(values[1 - index % 2]))
    added_since = [key for key in ids_of(present) if key not in both]
    remaining = [key for key in order if key in now or key not in held]
    return [now.get(key) or wanted.get(key) or both[key] for key in remaining + added_since]


def _united(conflict: MergeConflict, storeys: list[Json], found: list[MergeConflict]) -> list[Json]:
    """Each of one side's own storeys takes in the other's, in order. Any that the other has beyond those go on top."""
    ours, theirs = [[item for _at, item in side] for side in own_items(conflict)]
    for at, storey in enumerate(theirs):
        kept = get(storeys, [ours[at]["id"]]) if at < len(ours) else None
        if kept:
            others = {**storey, "id": kept["id"], "elements": None}
            merged, more = merge_at([*conflict["address"], kept["id"]], {}, {**kept, "elements": None}, others)
            known = by_id(kept.get("elements"))
            added = [each for each in items_in(storey, "elements") if each["id"] not in known]
            storey = changed(merged, {"elements": items_in(kept, "elements") + added or None})
            found += more
        storeys = with_value(storeys, [storey["id"]], storey)
    return storeys
