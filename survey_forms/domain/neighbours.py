"""What a storey's elements do to each other by where they stand: overlaps, and columns held short by a wall.

Each search also yields None after every element, where the tablet may pause to answer a tap.
"""

from __future__ import annotations

from survey_forms.domain import geometry
from survey_forms.domain.elements import (
    can_classify,
    clear_height_m,
    counted_parts,
    free_height_m,
    has_section,
    opening_span,
    share,
    sides_cm,
    wall_heading,
)
from survey_forms.numbers import is_number
from survey_forms.schema.storeys import DIRECTIONS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from survey_forms.types.drawings import Box, Point
    from survey_forms.types.survey import Element, Storey

# No block is this large. A figure beyond it is a slip, and drawing it would shrink the rest to a dot.
FARTHEST_M = 2000
# These two only raise a question, and enter no index.
OVERLAP_SHARE = 0.25
BESIDE_A_COLUMN_M = 0.3
_TOUCHING_M = 0.1
_CELL_M, _MOST_CELLS, _MOST_IN_A_CELL = 4, 400, 40


class Section:
    """An element's rectangle on the plan. A round column's is the square around it."""

    def __init__(self, element: Element) -> None:
        self.element = element
        self.is_column = element["kind"] == "column"
        self.centre = x, y = element["x_m"], element["y_m"]
        self.along: Point = (1, 0) if self.is_column else wall_heading(element)
        length, width = sides_cm(element)
        self.half_length, self.half_width = length / 200, width / 200
        cos, sin = abs(self.along[0]), abs(self.along[1])
        reach_x = self.half_length * cos + self.half_width * sin
        reach_y = self.half_length * sin + self.half_width * cos
        self.box: Box = (x - reach_x, y - reach_y, x + reach_x, y + reach_y)

    def corners(self) -> list[Point]:
        signs = ((-1, -1), (1, -1), (1, 1), (-1, 1))
        return [geometry.moved(self.centre, self.along, a * self.half_length, b * self.half_width) for a, b in signs]

    def end(self, sign: int) -> Point:
        """−1 gives a wall's start."""
        return geometry.moved(self.centre, self.along, sign * self.half_length)

    def distance_to(self, point: Point) -> float:
        ahead, aside = geometry.seen_from(self.centre, self.along, point)
        return geometry.distance((max(abs(ahead) - self.half_length, 0), max(abs(aside) - self.half_width, 0)), (0, 0))


def _has_place(element: Element) -> bool:
    return is_number(element.get("x_m")) and is_number(element.get("y_m")) and element.get("count") in (None, 1)


def is_partly_placed(storey: Storey) -> bool:
    """Whether its torsion cannot be checked, although some of its elements have a position."""
    elements = storey.get("elements") or []
    unplaced = [each for each in elements if not _has_place(each) and has_section(each) and counted_parts(each, storey)]
    return bool(unplaced and [1 for each in elements if each.get("x_m") is not None])


def section_of(element: Element) -> Section | None:
    """None for one that has no place of its own, or that is still half typed."""
    if not (_has_place(element) and has_section(element)):
        return None
    section = Section(element)
    x, y = section.centre
    return section if max(abs(x), abs(y), 2 * section.half_length, 2 * section.half_width) <= FARTHEST_M else None


class Neighbourhood:
    """Finds the sections near a box without looking at all of them."""

    def __init__(self) -> None:
        self._cells: dict[int, list[Section]] = {}

    def add(self, section: Section) -> None:
        for cell in _cells(section.box):
            held = self._cells.setdefault(cell, [])
            if len(held) < _MOST_IN_A_CELL:
                held.append(section)

    def near(self, box: Box) -> list[Section]:
        return [
            each for cell in _cells(box) for each in self._cells.get(cell, ()) if geometry.boxes_meet(box, each.box)
        ]


def _cells(box: Box) -> list[int]:
    left, bottom, right, top = [int(edge // _CELL_M) for edge in box]
    if (right - left + 1) * (top - bottom + 1) > _MOST_CELLS:
        return []
    return [x * 10_000 + y for x in range(left, right + 1) for y in range(bottom, top + 1)]


def overlaps(storey: Storey) -> Iterator[tuple[Element, Element] | None]:
    """Each element that counts a good part of an earlier one's section again, with that one. Walls may cross."""
    seen = Neighbourhood()
    for element in storey.get("elements") or []:
        section, overlapping = section_of(element), []
        if section and counted_parts(element, storey):
            overlapping = [other for other in seen.near(section.box) if _overlap(section, other)]
            overlapping = [other for other in overlapping if other.is_column == section.is_column] or overlapping
            seen.add(section)
        yield (element, overlapping[0].element) if overlapping else None


def _overlap(first: Section, second: Section) -> bool:
    if not geometry.boxes_meet(first.box, second.box, -0.01):
        return False
    if (
        not (first.is_column or second.is_column)
        and abs(geometry.seen_from((0, 0), first.along, second.along)[1]) > 0.2
    ):
        return False
    shared = [geometry.seen_from(first.centre, first.along, corner) for corner in second.corners()]
    shared = geometry.clipped(shared, 0, -first.half_length, first.half_length)
    shared = geometry.clipped(shared, 1, -first.half_width, first.half_width)
    smaller = 4 * min(first.half_length * first.half_width, second.half_length * second.half_width)
    return geometry.area_and_centre(shared)[0] > OVERLAP_SHARE * smaller


def typed_and_drawn(storey: Storey) -> Iterator[tuple[Element, int] | None]:
    """Each element with no place, with how many of its kind and section are drawn. They may be the same ones."""
    placed: list[Element] = []
    typed: list[Element] = []
    for element in storey.get("elements") or []:
        if has_section(element):
            (placed if _has_place(element) else typed).append(element)
        yield None
    drawn: dict[str, int] = {}
    for element in placed if typed else []:
        drawn[_likeness(element)] = drawn.get(_likeness(element), 0) + 1
        yield None
    for element in typed if placed else []:
        count = drawn.get(_likeness(element))
        yield (element, count) if count else None


def _likeness(element: Element) -> str:
    """A wall's length is left out: drawn, it stops at the columns, and typed it may not."""
    first, second = sides_cm(element)
    if element["kind"] == "column":
        return f"column {int(min(first, second))} {int(max(first, second))}"
    return f"{element['kind']} {int(second)} {share(element, 'x') >= 0.5}"


def captive_columns(storey: Storey) -> Iterator[tuple[Element, str, float] | None]:
    """Each column that a parapet or window leaves shorter than its clear height says: the direction, and how short."""
    elements, columns = storey.get("elements") or [], Neighbourhood()
    walls = [each for each in elements if each.get("openings") and each.get("kind") != "column"]
    for element in [each for each in elements if each.get("kind") == "column"] if walls else []:
        section = section_of(element)
        if section and can_classify(element, storey) and counted_parts(element, storey):
            columns.add(section)
        yield None
    found: dict[str, tuple[Element, str, float]] = {}
    for wall in walls:
        section = section_of(wall)
        for column, height in _held_by(section, columns, storey) if section and can_classify(wall, storey) else []:
            for direction in DIRECTIONS:
                key = direction + column["id"]
                least = found[key][2] if key in found else clear_height_m(column, storey, direction)
                if geometry.tidy(share(wall, direction)) >= 0.5 and geometry.tidy(least - height) > 0.01:
                    found[key] = (column, direction, height)
        yield None
    yield from found.values()


def _held_by(wall: Section, columns: Neighbourhood, storey: Storey) -> list[tuple[Element, float]]:
    held, element = [], wall.element
    for opening in element["openings"]:
        first, last = opening_span(element, opening)
        for sign, pier in ((-1, first), (1, element["length_m"] - last)):
            if opening.get("kind") != "door" and geometry.tidy(pier) <= BESIDE_A_COLUMN_M:
                x, y = wall.end(sign)
                for column in columns.near((x - _TOUCHING_M, y - _TOUCHING_M, x + _TOUCHING_M, y + _TOUCHING_M)):
                    clear = min(clear_height_m(column.element, storey), clear_height_m(element, storey))
                    held.append((column.element, free_height_m(opening, clear)))
    return held


def columns_in_no_wall(storey: Storey) -> Iterator[Element | None]:
    """Those marked as part of a wall where none stands, which therefore count nowhere."""
    elements, walls = storey.get("elements") or [], Neighbourhood()
    marked = [each for each in elements if each.get("kind") == "column" and each.get("part_of_wall")]
    for element in [each for each in elements if each.get("kind") != "column"] if marked else []:
        section = section_of(element)
        if section is None:
            return
        walls.add(section)
        yield None
    for column in marked:
        section = section_of(column)
        yield column if section and not walls.near(section.box) else None
