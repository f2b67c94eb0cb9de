"""Walls that are drawn from point to point, and fitted to the columns on their line.

A wall's length and place follow from its two ends and those columns, never from the order of drawing.
A value that somebody has typed over the fitted one is theirs, and stays.
"""

from __future__ import annotations

from survey_forms.domain import geometry
from survey_forms.domain.elements import SLIVER_M, is_round
from survey_forms.domain.geometry import distance, flattened, moved, paired, seen_from, tidy, towards
from survey_forms.domain.neighbours import section_of
from survey_forms.drawing.footprints import position
from survey_forms.drawing.grids import GridError, label_at
from survey_forms.i18n import _
from survey_forms.numbers import is_number
from survey_forms.schema.storeys import FRAMED_KINDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from survey_forms.domain.neighbours import Section
    from survey_forms.types.drawings import Axes, Box, Point, Span
    from survey_forms.types.survey import Element

# No column reaches farther than this from its centre.
_COLUMN_REACH_M = 1.5
_ON_THE_LINE_M = 0.1
_HAIR_M = 0.001


class Line:
    """It starts on the left, or at the bottom if it runs along Y."""

    def __init__(self, first: Point, second: Point) -> None:
        self.start, self.end = sorted([first, second])
        self.along, self.length = towards(self.start, self.end), distance(first, second)
        self.box = geometry.bounds([first, second])

    def at(self, ahead: float) -> Point:
        x, y = moved(self.start, self.along, ahead)
        return tidy(x), tidy(y)

    def span_of(self, first: Point, second: Point) -> Span | None:
        """Of a segment that lies on this line."""
        ends = [seen_from(self.start, self.along, point) for point in (first, second)]
        is_on = max([abs(aside) for _ahead, aside in ends]) <= _ON_THE_LINE_M
        return (min(ends)[0], max(ends)[0]) if is_on else None

    def span_within(self, column: Section) -> Span | None:
        """Where it is inside a column that it passes through or ends in."""
        if is_round(column.element):
            ahead, aside = seen_from(self.start, self.along, column.centre)
            half = max(column.half_length**2 - aside**2, 0) ** 0.5
            spans = [(ahead - half, ahead + half)] if half else []
        else:
            spans = geometry.cuts([seen_from(self.start, self.along, each)[::-1] for each in column.corners()], 0)
        return spans[0] if spans and spans[0][0] < self.length - _HAIR_M and spans[0][1] > _HAIR_M else None


def drawn_line(wall: Element) -> Line | None:
    """None for a wall that was typed, or has since been moved off its line by hand."""
    ends, centre = paired(wall.get("ends_m") or []), position(wall)
    if len(ends) != 2 or ends[0] == ends[1] or wall.get("kind") == "column":
        return None
    return Line(*ends) if centre is None or geometry.distance_to_segment(centre, *ends) <= _ON_THE_LINE_M else None


def walls_along(start: Point, end: Point, wall: Element, standing: list[Element], axes: Axes) -> list[Element]:
    """Walls like `wall`, still without ids or lengths, on the stretches that have none. refit() completes them.

    A standing wall keeps the whole of its stretch, so what was taken out of it for a window never comes back.
    """
    line = Line(start, end)
    taken = [_stretch(line, each, axes) for each in standing if each.get("kind") != "column"]
    spans = geometry.free_spans(0, line.length, [span for span in taken if span], SLIVER_M)
    if not spans:
        raise GridError(_("There is already a wall between those points."))
    return [_between(wall, line.at(low), line.at(high), axes) for low, high in spans]


def _between(wall: Element, start: Point, end: Point, axes: Axes) -> Element:
    return changed(wall, {"ends_m": flattened([start, end]), "label": label_at(axes, start, end)})


def changed(element: Element, values: dict[str, Any]) -> Element:
    """A copy, in which None removes a value."""
    copy: Any = {name: value for name, value in {**element, **values}.items() if value is not None}
    kept: Element = copy
    return kept


def _stretch(line: Line, wall: Element, axes: Axes) -> Span | None:
    """A typed wall's is its whole bay."""
    ends = paired(wall.get("ends_m") or [])
    if len(ends) == 2 and not geometry.boxes_meet(line.box, geometry.bounds(ends), _ON_THE_LINE_M):
        return None
    if drawn_line(wall):
        return line.span_of(*ends)
    section = section_of(wall)
    span = line.span_of(section.end(-1), section.end(1)) if section else None
    if span is None or 1 not in line.along:
        return span
    way = line.along.index(1)
    stops, slack = [at - line.start[way] for at in axes[way]], min(0.5, (span[1] - span[0]) / 2)
    low = max([at for at in stops if at <= span[0] + slack] or [span[0]])
    return low, min([at for at in stops if at >= span[1] - slack] or [span[1]])


class _Layout:
    """The drawn walls of a storey in one state, with the columns on each one's line."""

    def __init__(self, elements: list[Element], zone: Box) -> None:
        self._walls = [
            each
            for each in elements
            if len(each.get("ends_m") or []) == 4 and geometry.boxes_meet(zone, geometry.bounds(paired(each["ends_m"])))
        ]
        self._columns = [each for each in elements if each.get("kind") == "column"]
        self._places: list[tuple[Point | None, Element]] | None = None
        self.lines = {wall["id"]: line for wall in self._walls for line in [drawn_line(wall)] if line}
        self._crossed: dict[str, list[tuple[Span, Element]]] = {}
        # By a column's id, the walls that it is part of.
        self.framing: dict[str, list[Element]] = {}
        for wall in [each for each in self._walls if each["id"] in self.lines and _is_framed(each)]:
            for _span, column in self.crossed(wall):
                self.framing.setdefault(column["id"], []).append(wall)

    def crossed(self, wall: Element) -> list[tuple[Span, Element]]:
        if self._places is None:
            self._places = [(position(column), column) for column in self._columns]
        if wall["id"] not in self._crossed:
            line = self.lines[wall["id"]]
            left, bottom, right, top = _grown(line.box, _COLUMN_REACH_M)
            near = [each for at, each in self._places if at and left < at[0] < right and bottom < at[1] < top]
            spans = [(line.span_within(section), section.element) for section in map(section_of, near) if section]
            self._crossed[wall["id"]] = [(span, column) for span, column in spans if span]
        return self._crossed[wall["id"]]

    def fit(self, wall: Element) -> tuple[float, dict[str, Any]]:
        """How far along its line the wall starts, and the values that follow from its place."""
        line, is_framed = self.lines[wall["id"]], _is_framed(wall)
        ends, with_column = [0.0, line.length], [False, False]
        for span, column in self.crossed(wall):
            for side in (0, 1):
                if span[0] - _HAIR_M <= side * line.length <= span[1] + _HAIR_M:
                    with_column[side] = True
                    if not is_framed:
                        ends[side] = span[1 - side]
                    elif not self._is_shared(column, wall):
                        ends[side] = span[side]
        x, y = line.at((ends[0] + ends[1]) / 2)
        direction = {(1, 0): "x", (0, 1): "y"}.get((int(line.along[0]), int(line.along[1])))
        values = {"direction": direction, "angle_deg": None if direction else geometry.angle_of(line.along)}
        counts_ends = is_framed and wall["kind"] == "concrete_wall"
        more = {"length_m": tidy(ends[1] - ends[0]), "end_columns": (counts_ends and sum(with_column)) or None}
        return ends[0], {**values, **more, "x_m": x, "y_m": y}

    def _is_shared(self, column: Element, wall: Element) -> bool:
        """With a wall that counts in the same direction. Each then takes its half of the column."""
        along = self.lines[wall["id"]].along
        others = [self.lines[each["id"]].along for each in self.framing[column["id"]] if each is not wall]
        return bool([1 for other in others if abs(along[0] * other[0] + along[1] * other[1]) > _HAIR_M])


def _is_framed(wall: Element) -> bool:
    is_parapet = "parapet" in [each.get("kind") for each in wall.get("openings") or []]
    return wall.get("with_columns") is True and wall.get("kind") in FRAMED_KINDS and not is_parapet


def _grown(box: Box, margin: float) -> Box:
    return box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin


def _zone(elements: list[Element]) -> Box | None:
    points = [at for each in elements for at in [position(each), *paired(each.get("ends_m") or [])] if at]
    return _grown(geometry.bounds(points), 2 * _COLUMN_REACH_M) if points else None


def refit(
    before: list[Element], after: list[Element], axes: Axes, new_id: Callable[[], str] | None = None
) -> list[Element]:
    """`after`, with its drawn walls and their columns brought into line with what changed since `before`.

    Given `new_id`, a wall that stops at columns' faces is also cut in two at each column that now stands in it.
    """
    was, now = {each["id"]: each for each in before}, {each["id"]: each for each in after}
    edited = [each for each in after if was.get(each["id"]) is not each and was.get(each["id"]) != each]
    edited += [was[each["id"]] for each in edited if each["id"] in was]
    zone = _zone(edited + [each for each in before if each["id"] not in now])
    if zone is None:
        return after
    # A wall in the zone may share a column with one outside it.
    near = [each for each in after if each.get("ends_m") and geometry.boxes_meet(zone, _zone([each]) or zone, -2)]
    around = _zone(near) or zone
    around = geometry.bounds([around[:2], around[2:], zone[:2], zone[2:]])
    old, new = _Layout(before, around), _Layout(after, around)
    for wall in [each for each in near if each["id"] in new.lines]:
        earlier = old.fit(was[wall["id"]]) if wall["id"] in old.lines else None
        now[wall["id"]] = _refitted(wall, was.get(wall["id"], wall), earlier, new.fit(wall))
    for name in set(old.framing).symmetric_difference(new.framing):
        if name in now and bool(now[name].get("part_of_wall")) == (name in old.framing):
            now[name] = changed(now[name], {"part_of_wall": name in new.framing or None})
    for wall in [now[each["id"]] for each in near if each["id"] in new.lines and not _is_framed(each)]:
        now.update({piece["id"]: piece for piece in (_cut(wall, new, axes, new_id) if new_id else [])})
    # What lies wholly inside its columns is no wall.
    return [each for each in now.values() if each["id"] in was or each.get("length_m", 1) > SLIVER_M]


def _refitted(
    wall: Element, was: Element, earlier: tuple[float, dict[str, Any]] | None, fit: tuple[float, dict[str, Any]]
) -> Element:
    start, values = fit
    if earlier is None:
        return changed(wall, {name: value for name, value in values.items() if wall.get(name) is None})
    updates: dict[str, Any] = {}
    for names in (("direction", "angle_deg"), ("length_m",), ("end_columns",), ("x_m", "y_m")):
        # One whose ends were moved has been carried along, and is judged by where it stood.
        judged = wall if wall["ends_m"] == was["ends_m"] else was
        if [judged.get(name) for name in names] == [earlier[1][name] for name in names]:
            updates.update({name: values[name] for name in names})
    if updates.get("length_m", 1) <= SLIVER_M:
        del updates["length_m"]
    if "length_m" in updates and wall.get("openings"):
        updates["openings"] = [_shifted(each, earlier[0] - start) for each in wall["openings"]]
    refitted = changed(wall, updates)
    return wall if refitted == wall else refitted


def _shifted(opening: Any, by: float) -> Any:
    """So that it stays where it is in the building when its wall's start moves."""
    start = opening.get("start_m")
    return {**opening, "start_m": max(0, tidy(start + by))} if is_number(start) else opening


def _cut(wall: Element, layout: _Layout, axes: Axes, new_id: Callable[[], str]) -> list[Element]:
    """The first piece keeps the wall's id. A wall whose length was typed is never cut."""
    line, (start, values) = layout.lines[wall["id"]], layout.fit(wall)
    inside = sorted([span for span, _column in layout.crossed(wall) if span[0] > 0 and span[1] < line.length])
    if not inside or wall.get("length_m") != values["length_m"]:
        return []
    stops = [0, *[(low + high) / 2 for low, high in inside], line.length]
    faces = [start, *[face for span in inside for face in span], start + values["length_m"]]
    pieces: list[Element] = []
    for number, (low, high) in enumerate(paired(faces)):
        if high - low > SLIVER_M:
            x, y = line.at((low + high) / 2)
            own = [_within(each, low - start, high - start) for each in wall.get("openings") or []]
            piece = _between(wall, line.at(stops[number]), line.at(stops[number + 1]), axes)
            fitted = {
                "length_m": tidy(high - low),
                "x_m": x,
                "y_m": y,
                "openings": [each for each in own if each] or None,
            }
            pieces.append(changed(piece, {**fitted, "id": new_id() if pieces else wall["id"]}))
    return pieces


def _within(opening: Any, low: float, high: float) -> Any:
    """The part of an opening that lies in a piece of its wall, if any."""
    start, width = opening.get("start_m"), opening.get("width_m")
    if not (is_number(start) and is_number(width)):
        return dict(opening)
    first, last = max(start, low), min(start + width, high)
    return {**opening, "start_m": tidy(first - low), "width_m": tidy(last - first)} if last - first > SLIVER_M else None
