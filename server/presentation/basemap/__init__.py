"""A map as a drawing, with no tiles and no internet."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import cos, radians
from typing import NamedTuple

from server.presentation.basemap.cells import UNITS_PER_DEGREE, Cell, cell_names, read_cell
from server.presentation.facilities import OUTCOME_COLOURS, outcome_legend
from survey_forms.drawing import primitives
from survey_forms.numbers import format_number
from survey_forms.types.drawings import Drawing, Point, Shape

WIDTH = 640
SEA, LAND = "#dcebf2", "#f7f5ef"
_LINES = {"regions": ("#d5d0c2", 0.7), "coasts": ("#8fb2c2", 0.8), "borders": ("#8a8577", 1.2)}
_LEAST_SPAN_DEGREES = 1.8
_KM_PER_DEGREE = 111.2
_MAX_TOWNS = 30


class MapPoint(NamedTuple):
    latitude: float
    longitude: float
    outcome: str


@dataclass(frozen=True)
class _Sheet:
    """Degrees of longitude are shortened as they are at its middle latitude."""

    centre: Point
    height: float
    units_per_degree: Point

    def place(self, longitude: float, latitude: float) -> Point:
        x = WIDTH / 2 + (longitude - self.centre[0]) * self.units_per_degree[0]
        return x, self.height / 2 - (latitude - self.centre[1]) * self.units_per_degree[1]

    def box(self) -> tuple[float, float, float, float]:
        across, up = WIDTH / 2 / self.units_per_degree[0], self.height / 2 / self.units_per_degree[1]
        return self.centre[0] - across, self.centre[1] - up, self.centre[0] + across, self.centre[1] + up

    def line(self, steps: list[int]) -> list[Point]:
        """What lies outside is pressed against the edge, which keeps a filled shape right and the drawing small."""
        xs, ys = (accumulate(steps[start::2]) for start in (0, 1))
        placed = (self.place(x / UNITS_PER_DEGREE, y / UNITS_PER_DEGREE) for x, y in zip(xs, ys, strict=True))
        points = [(round(min(max(x, 0), WIDTH), 1), round(min(max(y, 0), self.height), 1)) for x, y in placed]
        kept = [point for at, point in enumerate(points) if not self._along_an_edge(points[max(at - 1, 0) : at + 2])]
        return kept if len(set(kept)) > 1 else []

    def _along_an_edge(self, three: list[Point]) -> bool:
        xs, ys = {x for x, _y in three}, {y for _x, y in three}
        return len(three) == 3 and (xs in ({0}, {WIDTH}) or ys in ({0}, {self.height}))


def draw_map(points: Sequence[MapPoint], title: str, legend: bool = False) -> Drawing:
    sheet = _sheet(points)
    cells = [read_cell(name) for name in cell_names(*sheet.box())]
    shapes = [primitives.rect(0, 0, WIDTH, sheet.height, fill=SEA)]
    rings = (sheet.line(ring) for cell in cells for ring in cell["land"])
    shapes += [primitives.polygon(ring, fill=LAND, stroke=LAND) for ring in rings if ring]
    for kind, (colour, width) in _LINES.items():
        found = (sheet.line(line) for cell in cells for line in cell[kind])
        shapes += [primitives.polyline(line, colour, stroke_width=width) for line in found if line]
    shapes += [
        *_towns(sheet, cells),
        *_scale_bar(sheet),
        primitives.rect(0, 0, WIDTH, sheet.height, stroke=primitives.MUTED, stroke_width=2),
    ]
    order = list(OUTCOME_COLOURS)
    for point in sorted(points, key=lambda point: -order.index(point.outcome)):
        (x, y), fill = sheet.place(point.longitude, point.latitude), OUTCOME_COLOURS[point.outcome]
        shapes.append(primitives.circle(x, y, 4 if legend else 8, fill=fill, stroke=primitives.INK, stroke_width=0.6))
    key, bottom = outcome_legend(order[:-1], sheet.height + 20) if legend else ([], sheet.height - 6)
    return primitives.drawing(WIDTH, bottom + 6, title, shapes + key)


def _sheet(points: Sequence[MapPoint]) -> _Sheet:
    xs, ys = [point.longitude for point in points], [point.latitude for point in points]
    centre = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
    shortening = max(cos(radians(centre[1])), 0.2)
    across, up = (
        max(span * 1.2, _LEAST_SPAN_DEGREES) for span in ((max(xs) - min(xs)) * shortening, max(ys) - min(ys))
    )
    height = 520 if up > across else 340
    scale = min(WIDTH / across, height / up)
    return _Sheet(centre, height, (scale * shortening, scale))


def _towns(sheet: _Sheet, cells: list[Cell]) -> list[Shape]:
    shapes: list[Shape] = []
    taken: list[Point] = []
    for name, longitude, latitude, _rank in sorted(
        (town for cell in cells for town in cell["towns"]), key=lambda town: town[3]
    ):
        x, y = sheet.place(longitude, latitude)
        fits = 5 < x < WIDTH - primitives.text_width(name, 13) - 10 and 15 < y < sheet.height - 30
        if fits and len(taken) < _MAX_TOWNS and all(abs(x - a) > 110 or abs(y - b) > 26 for a, b in taken):
            taken.append((x, y))
            shapes += [
                primitives.circle(x, y, 2, fill=primitives.MUTED),
                primitives.text(x + 10, y + 4, name, 13, fill=primitives.MUTED),
            ]
    return shapes


def _scale_bar(sheet: _Sheet) -> list[Shape]:
    per_km, y = sheet.units_per_degree[1] / _KM_PER_DEGREE, sheet.height - 12
    km = max([each for each in (20, 50, 100, 200, 500, 1000, 2000) if each * per_km <= 130] or [10])
    bar = primitives.polyline(
        [(12, y - 5), (12, y), (12 + km * per_km, y), (12 + km * per_km, y - 5)], stroke_width=1.5
    )
    return [bar, primitives.text(18 + km * per_km, y + 2, f"{format_number(km)} km")]
