"""Bringing a storey's walls, openings and columns into line with a change to some of them."""

from __future__ import annotations

from survey_forms.domain import geometry
from survey_forms.domain.elements import SLIVER_M
from survey_forms.domain.geometry import tidy
from survey_forms.domain.neighbours import captive_columns
from survey_forms.drawing.panels import cut, joined
from survey_forms.drawing.walls import COLUMN_REACH_M, Layout, grown
from survey_forms.engine.addresses import by_id, changed, ids_of, items_in
from survey_forms.engine.following import following
from survey_forms.numbers import is_number, is_positive
from survey_forms.schema.storeys import FITTED, HELD_HEIGHTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection
    from typing import Any

    from survey_forms.types.drawings import Axes, Box
    from survey_forms.types.survey import Element, Opening, Record, Storey

_AT_THE_END_M = 0.005
_PLACING = ("start_m", "width_m", "follows")


class _Surroundings:
    """What the drawing gives the elements within a box. Each part is worked out when it is first asked for."""

    def __init__(self, storey: Storey, box: Box | None) -> None:
        self._storey, self._box = storey, box
        self._layout: Layout | None = None
        self._held: dict[str, float] | None = None

    @property
    def layout(self) -> Layout:
        if self._layout is None:
            self._layout = Layout(_within(items_in(self._storey, "elements"), self._box))
        return self._layout

    def of_wall(self, wall: Record) -> Record:
        return self.layout.fit(wall["id"])[1] if wall["id"] in self.layout.lines else {}

    def of_column(self, column: Record) -> Record:
        given: dict[str, Any] = {"part_of_wall": column["id"] in self.layout.framing or None}
        if [name for name in HELD_HEIGHTS if name in column or name in (column.get("follows") or ())]:
            given.update({name: self._held_heights().get(name + column["id"]) for name in HELD_HEIGHTS})
        return given

    def _held_heights(self) -> dict[str, float]:
        if self._held is None:
            free = [changed(each, dict.fromkeys((*HELD_HEIGHTS, "part_of_wall"))) for each in self.layout.elements]
            found = filter(None, captive_columns({**self._storey, "elements": free}))
            self._held = {f"clear_height_{direction}_m{column['id']}": height for column, direction, height in found}
        return self._held


def given_to_wall(storey: Storey, wall: Element) -> Record:
    return _Surroundings(storey, _around([wall])).of_wall(wall)


def refit(before: Storey, after: Storey, axes: Axes, by_hand: bool, pinned: Collection[str] = ()) -> list[Element]:
    """The elements of `after`. Only those near a change are looked at. A `pinned` panel is never joined to another."""
    was, now = by_id(before.get("elements")), by_id(after.get("elements"))
    is_whole = before.get("height_m") != after.get("height_m")
    edited = [each for name, each in now.items() if is_whole or (was.get(name) is not each and was.get(name) != each)]
    gone = [each for name, each in was.items() if name not in now]
    zone = _around(edited + gone + [was[each["id"]] for each in edited if each["id"] in was])
    near = by_id(edited + _within(list(now.values()), zone))
    # A wall in the zone may end on a column outside it.
    box = _around(list(near.values()))
    old = _Surroundings(before, box)

    around = ids_of(_within(list(now.values()), box))

    def surroundings() -> _Surroundings:
        return _Surroundings({**after, "elements": [now[name] for name in around if name in now]}, box)

    def is_typed(element: Element) -> bool:
        """A wall whose ends were moved has been carried along. An older app marks nothing that it types."""
        is_carried = was.get(element["id"], element).get("ends_m") != element.get("ends_m")
        return not is_carried and (by_hand or ("follows" not in element and element["id"] in was))

    new = surroundings()
    for wall, panel_id in joined(new.layout, [name for name in near if name not in pinned], axes):
        now[wall["id"]] = near[wall["id"]] = wall
        del now[panel_id]
        new = surroundings()
    for name in [name for name in near if name in now and now[name].get("kind") != "column"]:
        wall, earlier = now[name], was.get(name, {})
        blank = () if earlier or "follows" in wall or not new.of_wall(wall) else FITTED
        fitted = following(wall, new.of_wall(wall), earlier, old.of_wall, is_typed(wall), blank, True)
        now[name] = _with_openings(fitted, earlier, wall.get("length_m"), by_hand)
        for panel in cut(now[name], new.layout, axes, now):
            around += [] if panel["id"] in now else [panel["id"]]
            now[panel["id"]] = _with_openings(panel, {}, panel["length_m"], True)
        if blank and not earlier and now[name]["length_m"] <= SLIVER_M:
            del now[name]  # It lies wholly inside its columns.
    new = surroundings()
    for column in _within(new.layout.elements, box and grown(box, -COLUMN_REACH_M)) + edited:
        name, earlier = column["id"], was.get(column["id"], {})
        if column.get("kind") == "column":
            given = new.of_column(column)
            now[name] = following(column, given, earlier, old.of_column, is_typed(column), ["part_of_wall"])
    order = [name for name in ids_of(after.get("elements")) if name in now]
    return [now.pop(name) for name in order] + list(now.values())


def _extent(element: Any) -> Box | None:
    """It is asked of every element at each edit, so it calls nothing."""
    ends = element.get("ends_m")
    if ends and len(ends) == 4:
        return min(ends[0], ends[2]), min(ends[1], ends[3]), max(ends[0], ends[2]), max(ends[1], ends[3])
    x, y, length = element.get("x_m"), element.get("y_m"), element.get("length_m") or 0
    if x is None or y is None or isinstance(x, str) or isinstance(y, str) or isinstance(length, str):
        return None
    return x - length / 2, y - length / 2, x + length / 2, y + length / 2


def _around(elements: list[Element]) -> Box | None:
    corners = [corner for box in map(_extent, elements) if box for corner in (box[:2], box[2:])]
    return grown(geometry.bounds(corners), 2 * COLUMN_REACH_M) if corners else None


def _within(elements: list[Element], box: Box | None) -> list[Element]:
    return (
        [each for each in elements for own in [_extent(each)] if own and geometry.boxes_meet(box, own)] if box else []
    )


def _with_openings(wall: Element, was: Record, seen_length: Any, by_hand: bool) -> Element:
    """One that was put from end to end stays so, and one at the far end stays there."""
    earlier, length, openings = by_id(was.get("openings")), wall.get("length_m"), []
    for opening in items_in(wall, "openings"):
        old, names = earlier.get(opening["id"], {}), opening.get("follows")
        is_edited = bool([name for name in _PLACING if old.get(name) != opening.get(name)])
        if names is None or (by_hand and old and is_edited):
            is_moved = [name for name in _PLACING[:2] if old.get(name) != opening.get(name)]
            names = _tied_to_the_end(opening, seen_length if is_moved else was.get("length_m"))
        values: dict[str, Any] = {}
        if is_positive(length) and is_number(opening.get("start_m")) and is_number(opening.get("width_m")):
            values = {"width_m": length - opening["start_m"], "start_m": max(0, length - opening["width_m"])}
        derived = changed(opening, {name: tidy(values[name]) for name in names if name in values})
        is_news = derived is not opening or (by_hand and is_edited)
        openings.append(changed(derived, {"follows": names or None}) if is_news else opening)
    return changed(wall, {"openings": openings}) if openings else wall


def _tied_to_the_end(opening: Opening, length: Any) -> list[str]:
    start, width = opening.get("start_m"), opening.get("width_m")
    if not (is_number(start) and is_number(width) and is_number(length)) or abs(start + width - length) > _AT_THE_END_M:
        return []
    return ["start_m" if start else "width_m"]
