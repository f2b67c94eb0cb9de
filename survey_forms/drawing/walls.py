"""Walls that are drawn from point to point, and fitted to the columns on their line.

A wall's length and place follow from its two ends and those columns, never from the order of drawing.
"""

from __future__ import annotations

from survey_forms.domain import geometry
from survey_forms.domain.elements import SLIVER_M, is_round
from survey_forms.domain.geometry import distance, flattened, moved, paired, seen_from, tidy, towards
from survey_forms.domain.neighbours import section_of
from survey_forms.drawing.footprints import position
from survey_forms.drawing.grids import GridError, label_at
from survey_forms.engine.addresses import changed
from survey_forms.i18n import _
from survey_forms.schema.storeys import FRAMED_KINDS, POSITION

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.domain.neighbours import Section
    from survey_forms.types.drawings import Axes, Box, Point, Span
    from survey_forms.types.survey import Element

# No column reaches farther than this from its centre.
COLUMN_REACH_M = 1.5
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
    if centre is None or set(POSITION) <= set(wall.get("follows") or ()):
        return Line(*ends)
    return Line(*ends) if geometry.distance_to_segment(centre, *ends) <= _ON_THE_LINE_M else None


def walls_along(start: Point, end: Point, wall: Element, standing: list[Element], axes: Axes) -> list[Element]:
    """Walls like `wall`, still without ids or lengths, on the stretches that have none. refit() completes them.

    A standing wall keeps the whole of its stretch, so what was taken out of it for a window never comes back.
    """
    line = Line(start, end)
    taken = [_stretch(line, each, axes) for each in standing if each.get("kind") != "column"]
    spans = geometry.free_spans(0, line.length, [span for span in taken if span], SLIVER_M)
    if not spans:
        raise GridError(_("There is already a wall between those points."))
    ends = [(line.at(low), line.at(high)) for low, high in spans]
    return [changed(wall, {"ends_m": flattened(list(each)), "label": label_at(axes, *each)}) for each in ends]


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


class Layout:
    """Some of a storey's drawn walls, with the columns on each one's line."""

    def __init__(self, elements: list[Element]) -> None:
        self.elements = elements
        self.walls = {each["id"]: each for each in elements if each.get("ends_m")}
        self.lines = {name: line for name, wall in self.walls.items() for line in [drawn_line(wall)] if line}
        self._strips: dict[float, list[Element]] = {}
        for column in (
            [each for each in elements if each.get("kind") == "column" and position(each)] if self.lines else []
        ):
            self._strips.setdefault(column["x_m"], []).append(column)
        self._crossed: dict[str, list[tuple[Span, Element]]] = {}
        self._fits: dict[str, tuple[float, dict[str, Any]]] = {}
        # By a column's id, the ids of the walls that it is part of.
        self.framing: dict[str, list[str]] = {}
        for name in [name for name in self.lines if is_framed(self.walls[name])]:
            for _span, column in self.crossed(name):
                self.framing.setdefault(column["id"], []).append(name)

    def crossed(self, wall_id: str) -> list[tuple[Span, Element]]:
        if wall_id not in self._crossed:
            line = self.lines[wall_id]
            left, bottom, right, top = grown(line.box, COLUMN_REACH_M)
            near = [
                each for x in self._strips if left < x < right for each in self._strips[x] if bottom < each["y_m"] < top
            ]
            spans = [(line.span_within(section), section.element) for section in map(section_of, near) if section]
            self._crossed[wall_id] = [(span, column) for span, column in spans if span]
        return self._crossed[wall_id]

    def columns_at(self, wall_id: str) -> list[list[tuple[Span, Element]]]:
        """Those that it starts in, and those that it ends in."""
        crossed, ends = self.crossed(wall_id), (0, self.lines[wall_id].length)
        return [[each for each in crossed if each[0][0] - _HAIR_M <= end <= each[0][1] + _HAIR_M] for end in ends]

    def fit(self, wall_id: str) -> tuple[float, dict[str, Any]]:
        """How far along its line the wall starts, and the values that follow from its place."""
        if wall_id not in self._fits:
            self._fits[wall_id] = self._fit(self.walls[wall_id], self.lines[wall_id])
        return self._fits[wall_id]

    def _fit(self, wall: Element, line: Line) -> tuple[float, dict[str, Any]]:
        ends, columns, has_them = [0.0, line.length], self.columns_at(wall["id"]), is_framed(wall)
        for side, outermost in ((0, min), (1, max)):
            if has_them:
                own = [span[side] for span, column in columns[side] if not self._is_shared(column, wall["id"])]
                ends[side] = outermost([ends[side], *own])
            else:
                ends[side] = (max, min)[side]([ends[side], *[span[1 - side] for span, _column in columns[side]]])
        x, y = line.at((ends[0] + ends[1]) / 2)
        direction = {(1, 0): "x", (0, 1): "y"}.get((int(line.along[0]), int(line.along[1])))
        values = {"direction": direction, "angle_deg": None if direction else geometry.angle_of(line.along)}
        end_columns = len([1 for each in columns if each]) if has_them and wall["kind"] == "concrete_wall" else 0
        more = {"length_m": max(0, tidy(ends[1] - ends[0])), "end_columns": end_columns or None}
        return ends[0], {**values, **more, "x_m": x, "y_m": y}

    def _is_shared(self, column: Element, wall_id: str) -> bool:
        """With a wall that counts in the same direction. Each then takes its half of the column."""
        along = self.lines[wall_id].along
        others = [self.lines[name].along for name in self.framing[column["id"]] if name != wall_id]
        return bool([1 for other in others if abs(along[0] * other[0] + along[1] * other[1]) > _HAIR_M])


def is_framed(wall: Element) -> bool:
    is_parapet = "parapet" in [each.get("kind") for each in wall.get("openings") or []]
    return wall.get("with_columns") is True and wall.get("kind") in FRAMED_KINDS and not is_parapet


def grown(box: Box, margin: float) -> Box:
    return box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin
