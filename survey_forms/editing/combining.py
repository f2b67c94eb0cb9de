"""Merging two people's work, and settling a conflict, with what follows from either.

The three surveys are first brought to one grid and one set of panels, and their references are put back. The merge
then meets only what each person said.
"""

from __future__ import annotations

from survey_forms.domain.geometry import tidy
from survey_forms.editing.consequences import derive, grid_of, on_grid, with_consequences, with_numbers
from survey_forms.engine.addresses import by_id, get, items_in, with_value
from survey_forms.engine.merging import disputing, merge, merge_at, same
from survey_forms.engine.places import item_addresses
from survey_forms.engine.settling import choose, own_items
from survey_forms.engine.unlinking import references, removed_items, unlinked, unlinking_edits
from survey_forms.engine.versions import in_its_format

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from survey_forms.types.survey import Element, Record, SurveyDocument
    from survey_forms.types.sync import MergeConflict

    Outcome = tuple[SurveyDocument, list[MergeConflict]]


def merge_surveys(
    base: SurveyDocument | None, head: SurveyDocument, incoming: SurveyDocument, settled: Sequence[MergeConflict] = ()
) -> Outcome:
    """`settled` are conflicts that each side has settled by itself. They open again where the two chose differently."""
    if base is None:
        merged, conflicts = merge(None, head, incoming)
        return in_its_format(with_numbers(derive(head, merged, by_hand=False), head, incoming)), conflicts
    if not settled and same(base, head):
        return incoming, []
    if not settled and (same(base, incoming) or same(head, incoming)):
        return head, []
    grid, conflicts = _merged_grid(base, head, incoming, settled)
    sides = [on_grid(each, grid) for each in (base, _relinked(base, head), _relinked(base, incoming))]
    disputes = [each for each in settled if not _is_of_the_grid(each)]
    merged, found = _merge(sides, disputes)
    recut = [_recut(each, sides, merged) for each in sides]
    if [1 for at in range(3) if recut[at] is not sides[at]]:
        sides, (merged, found) = recut, _merge(recut, disputes)
    merged = derive(sides[1], merged, by_hand=False)
    merged = unlinked(merged, {**removed_items(sides[0], merged), **removed_items(sides[1], merged)})
    return in_its_format(with_numbers(merged, head, incoming)), conflicts + found


def _merge(sides: list[SurveyDocument], disputes: list[MergeConflict]) -> Outcome:
    """To attach something to an item is to edit it, so it does not go with a colleague's removal."""
    base, head, incoming = sides
    wanted = []
    for one, other in ((head, incoming), (incoming, head)):
        gone = removed_items(base, one)
        wanted += [target for address, target in references(other) if target in gone and get(base, address) != target]
    places = [address for address in item_addresses(base) if address[-1] in wanted] if wanted else []
    removals: list[MergeConflict] = [{"address": address, "values": [{}, None]} for address in places]
    for conflict in removals + disputes:
        base = disputing(base, conflict)
    return merge(base, head, incoming)


def _relinked(base: SurveyDocument, side: SurveyDocument) -> SurveyDocument:
    """As it would be had its removals left their references. They are taken again from what the merge removes."""
    for address, value in unlinking_edits(base, removed_items(base, side)):
        if get(side, address[:2]) is not None and same(get(side, address), value):
            side = with_value(side, address, get(base, address))
    return side


def _is_of_the_grid(conflict: MergeConflict) -> bool:
    names = conflict["address"][1:] or conflict["values"][0] or ()
    return conflict["address"][0] == "plan" and bool({"axes_x_m", "axes_y_m"} & set(names))


def _merged_grid(
    base: SurveyDocument, head: SurveyDocument, incoming: SurveyDocument, settled: Sequence[MergeConflict]
) -> tuple[Record, list[MergeConflict]]:
    """What was typed is the spacings, so two people may each correct a bay of the same axes."""
    grids = [dict(grid_of(each)) for each in (base, head, incoming)]
    for direction in "xy":
        name, ids = f"axes_{direction}_m", [each[f"axis_ids_{direction}"] for each in grids]
        lists = [each[name] or [] for each in grids]
        if (
            lists[0] != lists[1] != lists[2] != lists[0]
            and len(set(map(len, lists))) == 1
            and ids[0] == ids[1] == ids[2]
        ):
            bays = [[tidy(at - last) for last, at in zip([0, *each], each, strict=False)] for each in lists]
            choices = [{ours, theirs} - {was} or {was} for was, ours, theirs in zip(*bays, strict=True)]
            if max(map(len, choices)) == 1:
                spacings = [each.pop() for each in choices]
                for each in grids:
                    each[name] = [tidy(sum(spacings[: at + 1])) for at in range(len(spacings))]
    before = {"plan": grids[0]}
    for conflict in filter(_is_of_the_grid, settled):
        before = disputing(before, conflict)
    merged, conflicts = merge_at(["plan"], before["plan"], grids[1], grids[2])
    return grid_of({"plan": merged}), conflicts


def _columns(storey: Record | None) -> list[Element]:
    return [each for each in items_in(storey or {}, "elements") if each.get("kind") == "column"]


def _recut(survey: SurveyDocument, sides: list[SurveyDocument], merged: SurveyDocument) -> SurveyDocument:
    """With its walls in the panels that the merged columns make."""
    for storey in items_in(survey, "storeys"):
        address = ["storeys", storey["id"]]
        is_drawn = [1 for each in get(sides[0], [*address, "elements"]) or [] if "ends_m" in each]
        own, columns = _columns(storey), _columns(get(merged, address))
        if is_drawn and get(merged, address) and own != columns:
            walls = [each for each in items_in(storey, "elements") if each.get("kind") != "column"]
            elements = list({**by_id(columns), **by_id(walls)}.values())
            cut = derive(survey, with_value(survey, [*address, "elements"], elements), by_hand=False)
            panels = by_id([each for each in get(cut, [*address, "elements"]) if each.get("kind") != "column"])
            if set(panels) != set(by_id(walls)):
                kept, order = {**panels, **by_id(own)}, {**by_id(storey.get("elements")), **panels}
                survey = with_value(cut, [*address, "elements"], [kept[name] for name in order if name in kept])
    return survey


def settle(survey: SurveyDocument, conflict: MergeConflict, index: int) -> Outcome:
    """With the conflicts that the choice brings to light."""
    chosen, found = choose(survey, conflict, index)
    own = [[item for _at, item in side] for side in own_items(conflict)]
    if conflict["address"] == ["storeys"] and own:
        for kept, dropped in zip(own[index % 2], own[1 - index % 2], strict=False):
            chosen = _on_the_kept_storey(chosen, kept, dropped)
    if own and get(survey, conflict["address"][:-1]):
        chosen = unlinked(chosen, removed_items(with_value(survey, conflict["address"], own[1]), chosen))
    return in_its_format(with_consequences(survey, chosen)), found


def _on_the_kept_storey(survey: SurveyDocument, kept: Record, dropped: Record) -> SurveyDocument:
    """Two people's “storey 2” are one storey, so what was seen on either is on the one that stays."""
    storey = get(survey, ["storeys", kept["id"]])
    if storey is None or get(survey, ["storeys", dropped["id"]]):
        return survey
    gone = {dropped["id"], *by_id(dropped.get("elements"))} - set(by_id(storey.get("elements")))
    for address, target in references(survey):
        if target in gone and address[-1] != "element":
            survey = with_value(survey, address, kept["id"])
    return survey
