"""What a storey's outline says of the plan's measures. They are proposals: the methods read only what was accepted.

The body is the largest rectangle along X and Y that fits in the outline, and the rest are its projections.
The sources define a projection by a figure alone, so this is our reading.
"""

from __future__ import annotations

from survey_forms.domain import geometry
from survey_forms.domain.geometry import area_and_centre, bounds, cuts, paired, sides_of, tidy
from survey_forms.domain.neighbours import FARTHEST_M
from survey_forms.i18n import N_
from survey_forms.limits import MAX_CORNERS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.types.drawings import Box, Point
    from survey_forms.types.survey import Storey

    # Where it leaves the body, its length from there, its width there, and its pieces.
    Projection = tuple[Point, Point, float, float, list[list[Point]]]

# Boroschek et al. (1996), annex A: a projection counts from l / b = 0.5.
LEAST_PROJECTION = 0.5
# These shape a proposal, and enter no index.
_LEAST_WING_M = 1
_SYMMETRY_SLACK = 0.05
_HAIR_M = 0.0001
# A column on the outline may stand this far outside it, as when the outline follows the slab's inner edge.
OUTSIDE_M = 0.5
FAULTS = {
    "corners": N_("An outline needs from 3 to 40 corners."),
    "crossed": N_("Two of its sides cross."),
    "flat": N_("It encloses no area."),
    "outside": N_("A courtyard must lie inside the outline, and clear of other courtyards."),
}
_measured: dict[str, Outline] = {}


def outline_fault(
    numbers: list[float], within: list[Point] | None = None, others: list[list[Point]] | None = None
) -> str:
    """A key of FAULTS, or nothing. A courtyard is given with its outline and the courtyards before it."""
    corners = paired(numbers)
    if len(numbers) % 2 or not 3 <= len(corners) <= MAX_CORNERS or max([abs(at) for at in numbers]) > FARTHEST_M:
        return "corners"
    if _cross(corners, corners):
        return "crossed"
    if area_and_centre(corners)[0] < 0.01:
        return "flat"
    if within is None:
        return ""
    inside = [geometry.contains(within, each) or geometry.distance_to_edge(within, each) < _HAIR_M for each in corners]
    clashes = [
        other
        for other in others or []
        if _cross(corners, other)
        or geometry.contains(other, _inner(corners))
        or geometry.contains(corners, _inner(other))
    ]
    return "outside" if False in inside or _cross(corners, within) or clashes else ""


def _cross(first: list[Point], second: list[Point]) -> bool:
    sides = [(side, bounds(list(side))) for side in sides_of(second)]
    for side in sides_of(first):
        box = bounds(list(side))
        if [1 for other, near in sides if geometry.boxes_meet(box, near) and geometry.sides_cross(side, other)]:
            return True
    return False


def _inner(corners: list[Point]) -> Point:
    left, _bottom, right, _top = bounds(corners)
    low, high = (cuts(corners, (left + right) / 2) or [(0, 0)])[0]
    return (left + right) / 2, (low + high) / 2


def outline_of(storey: Storey) -> Outline | None:
    """None unless it has a sound outline. Faulty courtyards are left out."""
    numbers = storey.get("outline_m")
    if not numbers:
        return None
    courts = [each.get("corners_m") or [] for each in storey.get("courtyards") or []]
    key = str([numbers, courts])
    outline = _measured.get(key)
    if outline is None and not outline_fault(numbers):
        outline = Outline(paired(numbers))
        for court in courts:
            if not outline_fault(court, outline.corners, outline.courtyards):
                outline.courtyards.append(paired(court))
        if len(_measured) > 100:
            _measured.clear()
        _measured[key] = outline
    return outline


class Outline:
    def __init__(self, corners: list[Point]) -> None:
        self.corners = corners
        self.courtyards: list[list[Point]] = []
        self.box = bounds(corners)
        self._shape: tuple[list[Projection] | None, tuple[Point, Point, float] | None] | None = None

    def contains(self, point: Point, margin: float) -> bool:
        if [1 for ring in [self.corners, *self.courtyards] if geometry.distance_to_edge(ring, point) <= margin]:
            return True
        return geometry.contains(self.corners, point) and not [
            1 for each in self.courtyards if geometry.contains(each, point)
        ]

    def atrium(self) -> tuple[float, Point]:
        return _together([area_and_centre(each) for each in self.courtyards])

    def floor(self) -> tuple[float, Point]:
        area, centre = self.atrium()
        return _together([area_and_centre(self.corners), (-area, centre)])

    def projections(self) -> list[Projection] | None:
        """Those that count. None if no rectangle fits, as in an outline that is turned off the axes."""
        return self._measure()[0]

    def wing(self) -> Projection | None:
        wings = [each for each in self.projections() or [] if min(each[2], each[3]) >= _LEAST_WING_M]
        return max(wings, key=_slenderness) if wings else None

    def waist(self) -> tuple[Point, Point, float] | None:
        """The ends of the narrowest width that has wider parts on both sides, and the full width."""
        return self._measure()[1]

    def storey_values(self) -> dict[str, Any]:
        area, (x, y) = self.floor()
        return {"area_m2": _hundredths(area), "mass_centre_x_m": _hundredths(x), "mass_centre_y_m": _hundredths(y)}

    def plan_values(self) -> dict[str, Any]:
        """None says that the plan has no such feature."""
        left, bottom, right, top = self.box
        whole, centre = area_and_centre(self.corners)
        values: dict[str, Any] = {"length_x_m": tidy(right - left), "length_y_m": tidy(top - bottom)}
        values["symmetric"] = self._is_symmetric()
        projections, wing, waist = self.projections(), self.wing(), self.waist()
        if projections is not None:
            # Rounded up, so that it never lands under a limit that the plan is over.
            tenths = -(-tidy(1000 * _area(projections) / whole) // 1)
            values["projection_area_percent"] = tenths / 10 or None
            values["wing_length_m"], values["wing_width_m"] = (wing[2], wing[3]) if wing else (None, None)
        narrowest = tidy(geometry.distance(waist[0], waist[1])) if waist else None
        values["narrowest_width_m"], values["full_width_m"] = narrowest, waist[2] if waist else None
        area, middle = self.atrium()
        values["atrium_area_m2"] = _hundredths(area) or None
        values["atrium_offset_m"] = _hundredths(geometry.distance(centre, middle)) if area else None
        return values

    def _is_symmetric(self) -> bool:
        left, bottom, right, top = self.box
        slack = _SYMMETRY_SLACK * min(right - left, top - bottom)
        images = [image for x, y in self.corners for image in ((left + right - x, y), (x, bottom + top - y))]
        return max([geometry.distance_to_edge(self.corners, image) for image in images]) <= slack

    def _measure(self) -> tuple[list[Projection] | None, tuple[Point, Point, float] | None]:
        if self._shape is None:
            self._shape = _projections(self.corners), _waist(self.corners)
        return self._shape


def _hundredths(value: float) -> float:
    return tidy(tidy(value / 100) * 100)


def _together(parts: list[tuple[float, Point]]) -> tuple[float, Point]:
    area = sum([each for each, _centre in parts])
    x, y = [sum([each * centre[axis] for each, centre in parts]) / (area or 1) for axis in (0, 1)]
    return area, (x, y)


def _area(projections: list[Projection]) -> float:
    return sum([area_and_centre(piece)[0] for each in projections for piece in each[4]])


def _slenderness(projection: Projection) -> tuple[float, float]:
    return tidy(projection[2] / projection[3]), projection[2]


def _projections(corners: list[Point]) -> list[Projection] | None:
    """The corners' own lines cut the plan into cells. Of several bodies of one area, the least favourable is taken."""
    xs, ys = sorted({x for x, _y in corners}), sorted({y for _x, y in corners})
    pieces: dict[tuple[int, int], list[Point]] = {}
    full: list[list[bool]] = []
    for i in range(len(xs) - 1):
        strip = geometry.clipped(corners, 0, xs[i], xs[i + 1])
        full.append([])
        for j in range(len(ys) - 1):
            piece = geometry.clipped(strip, 1, ys[j], ys[j + 1])
            filled = area_and_centre(piece)[0] / (xs[i + 1] - xs[i]) / (ys[j + 1] - ys[j])
            full[i].append(filled > 1 - 1e-6)
            if filled > 1e-6:
                pieces[i, j] = piece
    bodies = _largest_rectangles(full, xs, ys)
    if not bodies:
        return None
    readings = [_around(body, pieces, xs, ys) for body in bodies]
    return max(readings, key=lambda found: (tidy(_area(found)), sorted([_slenderness(each) for each in found])[::-1]))


def _largest_rectangles(full: list[list[bool]], xs: list[float], ys: list[float]) -> list[tuple[int, int, int, int]]:
    found: list[tuple[int, int, int, int]] = []
    largest = 0.0
    for left in range(len(full)):
        rows = full[left]
        for right in range(left, len(full)):
            rows, bottom = [rows[j] and full[right][j] for j in range(len(rows))], 0
            for top, is_full in enumerate([*rows, False]):
                if not is_full:
                    area = tidy((xs[right + 1] - xs[left]) * (ys[top] - ys[bottom]))
                    if area and area >= largest:
                        found = [*(found if area == largest else []), (left, bottom, right + 1, top)]
                        largest = area
                    bottom = top + 1
    return found


def _around(
    body: tuple[int, int, int, int], pieces: dict[tuple[int, int], list[Point]], xs: list[float], ys: list[float]
) -> list[Projection]:
    left, bottom, right, top = body
    rest = [cell for cell in pieces if not (left <= cell[0] < right and bottom <= cell[1] < top)]
    found = []
    while rest:
        part = [rest.pop()]
        for i, j in part:
            touching = [cell for cell in rest if abs(cell[0] - i) + abs(cell[1] - j) == 1]
            rest = [cell for cell in rest if cell not in touching]
            part += touching
        projection = _projection([pieces[cell] for cell in part], (xs[left], ys[bottom], xs[right], ys[top]))
        if projection and tidy(projection[2] / projection[3]) >= LEAST_PROJECTION:
            found.append(projection)
    return found


def _projection(pieces: list[list[Point]], body: Box) -> Projection | None:
    """It is measured from the side of the body that it shares most of."""
    reach, readings = bounds([corner for piece in pieces for corner in piece]), []
    for side in range(4):
        axis, line = side % 2, body[side]
        along = [
            (min(start[1 - axis], end[1 - axis]), max(start[1 - axis], end[1 - axis]))
            for piece in pieces
            for start, end in sides_of(piece)
            if start[axis] == end[axis] == line
        ]
        along = [(low, high) for low, high in along if body[1 - axis] <= low < high <= body[3 - axis]]
        if along:
            low, high = min([span[0] for span in along]), max([span[1] for span in along])
            ends = [((low + high) / 2, at) if axis else (at, (low + high) / 2) for at in (line, reach[side])]
            readings.append((ends[0], ends[1], tidy(abs(reach[side] - line)), tidy(high - low), pieces))
    return max(readings, key=lambda each: (each[3], each[2])) if readings else None


def _waist(corners: list[Point]) -> tuple[Point, Point, float] | None:
    found = []
    for turned in (False, True):
        shape = [(y, x) for x, y in corners] if turned else corners
        places = sorted([x + sign * _HAIR_M / 100 for x in {x for x, _y in shape} for sign in (-1, 1)])[1:-1]
        spans = [cuts(shape, x) for x in places]
        widths = [tidy(sum([high - low for low, high in each])) for each in spans]
        for at in range(1, len(places) - 1):
            if 0 < widths[at] < min(max(widths[:at]), max(widths[at + 1 :])) - 0.01:
                # Drawn midway along a stretch of that width, where it is clear of the outline's sides.
                x = (places[at] + places[at + 1]) / 2 if widths[at + 1] == widths[at] else places[at]
                ends = [(y, x) if turned else (x, y) for y in (spans[at][0][0], spans[at][0][0] + widths[at])]
                found.append((tidy(widths[at] / max(widths)), widths[at], (ends[0], ends[1], max(widths))))
    return min(found, key=lambda each: each[:2])[2] if found else None
