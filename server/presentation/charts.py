"""Bar and line charts as drawings, narrow enough to be read on a phone and told apart without colour."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil, floor, log10
from typing import Any

from survey_forms.drawing import primitives
from survey_forms.i18n import _
from survey_forms.numbers import format_number
from survey_forms.types.drawings import Drawing, Point, Shape

WIDTH = 360
TEXT = 13
LINE = 18
DASHES = ((), (7, 3), (2, 3), (9, 3, 2, 3))
SERIES_COLOURS = (primitives.BRAND, primitives.WARN, primitives.INK, primitives.BAD)
# A top storey can be many times stronger than it needs. Its bar is cut short, lest it flatten those that matter.
LONGEST_BAR_IN_LIMITS = 2.5


@dataclass(frozen=True)
class Bar:
    """`passes` is None where the method does not apply."""

    level: int
    direction: str
    value: float
    text: str
    passes: bool | None


@dataclass(frozen=True)
class Limit:
    value: float
    label: str


@dataclass(frozen=True)
class Band:
    """A tinted stretch of the horizontal axis, with a short name above it."""

    start: float
    end: float
    fill: str
    label: str = ""


@dataclass(frozen=True)
class Series:
    label: str
    points: Sequence[Point]
    dots: bool = False


@dataclass(frozen=True)
class Marker:
    point: Point
    label: str
    filled: bool = True


def ticks(highest: float) -> list[float]:
    """Round values from zero to `highest` or just beyond, five steps at most."""
    highest = highest or 1
    unit = 10.0 ** floor(log10(highest / 5))
    step = next(unit * multiple for multiple in (1, 2, 2.5, 5, 10, 20) if unit * multiple * 5 >= highest)
    return [step * index for index in range(ceil(highest / step) + 1)]


def storey_bars(title: str, bars: Sequence[Bar], limits: Sequence[Limit], bands: Sequence[Band] = ()) -> Drawing:
    """One bar for each storey and direction, the top storey on top as in the building."""
    left, right, top, pitch, gap = 86, WIDTH - 62, 28, 17, 8
    reach = max(limit.value for limit in limits)
    marks = ticks(max(reach * 1.1, min(max(bar.value for bar in bars), reach * LONGEST_BAR_IN_LIMITS)))
    x = _scale(0, marks[-1], left, right)
    levels = sorted({bar.level for bar in bars}, reverse=True)
    bottom = top + len(bars) * pitch + len(levels) * gap

    drawn = [primitives.text(0, 14, title, TEXT + 1, bold=True), *_bands(bands, x, marks[-1], top, bottom)]
    drawn += _vertical_grid([(mark, format_number(mark)) for mark in marks], x, top, bottom)
    y = top + gap / 2
    for level in levels:
        own = [bar for bar in bars if bar.level == level]
        drawn.append(primitives.text(0, y + len(own) * pitch / 2 + 4, _("Storey {level}", level=level), TEXT))
        for bar in own:
            drawn += _bar(bar, left, x(min(bar.value, marks[-1])), y + 2, cut=bar.value > marks[-1])
            y += pitch
        y += gap
    y = bottom + 20
    for limit, dash in zip(limits, DASHES, strict=False):
        y += LINE
        drawn.append(primitives.line(x(limit.value), top - 4, x(limit.value), bottom, stroke_width=1.6, dash=dash))
        drawn += _key(y, limit.label, primitives.line(0, y - 4, 24, y - 4, stroke_width=1.6, dash=dash))
    return primitives.drawing(WIDTH, y + 8, title, drawn)


def _bar(bar: Bar, left: float, end: float, y: float, cut: bool) -> list[Shape]:
    height = 13
    fill = {True: primitives.BRAND, False: primitives.BAD, None: primitives.RULE}[bar.passes]
    shoulder = end - 7 if cut else end
    outline = [(left, y), (shoulder, y), (end, y + height / 2), (shoulder, y + height), (left, y + height)]
    failing = bar.passes is False
    return [
        primitives.text(left - 6, y + 11, bar.direction.upper(), TEXT, "end", primitives.MUTED),
        primitives.polygon(outline, fill=fill),
        primitives.text(
            WIDTH - 2, y + 11, bar.text, TEXT, "end", primitives.BAD if failing else primitives.INK, bold=failing
        ),
    ]


def line_chart(
    title: str,
    series: Sequence[Series],
    x_label: str,
    y_label: str,
    *,
    x_ticks: Sequence[tuple[float, str]] = (),
    limits: Sequence[Limit] = (),
    bands: Sequence[Band] = (),
    markers: Sequence[Marker] = (),
) -> Drawing:
    """Both axes start at zero, unless `x_ticks` names the places of the horizontal one. `limits` are horizontal."""
    left, right, top, bottom = 56, WIDTH - 22, 58 if bands else 44, 228
    points = [point for each in series for point in each.points] + [marker.point for marker in markers]
    across = [point[0] for point in points]
    x_ticks = x_ticks or [(mark, format_number(mark)) for mark in ticks(max(across))]
    across += [place for place, _text in x_ticks]
    y_marks = ticks(max([point[1] for point in points] + [limit.value for limit in limits]) * 1.04)
    x, y = _scale(min(across), max(across), left, right), _scale(0, y_marks[-1], bottom, top)

    drawn = [
        primitives.text(0, 14, title, TEXT + 1, bold=True),
        primitives.text(0, 33, y_label, TEXT, fill=primitives.MUTED),
    ]
    drawn += [*_bands(bands, x, max(across), top, bottom), *_vertical_grid(x_ticks, x, top, bottom)]
    for mark in y_marks:
        drawn.append(primitives.line(left, y(mark), right, y(mark), primitives.RULE))
        drawn.append(primitives.text(left - 5, y(mark) + 4, format_number(mark), TEXT, "end", primitives.MUTED))
    drawn.append(primitives.text((left + right) / 2, bottom + 33, x_label, TEXT, "middle", primitives.MUTED))

    row = bottom + 38
    for index, limit in enumerate(limits):
        row += LINE
        paint: dict[str, Any] = {"stroke": primitives.MUTED, "stroke_width": 1.2, "dash": DASHES[1 + index % 3]}
        drawn.append(primitives.line(left, y(limit.value), right, y(limit.value), **paint))
        drawn += _key(row, limit.label, primitives.line(0, row - 4, 24, row - 4, **paint))
    for index, each in enumerate(series):
        row += LINE
        paint = {"stroke": SERIES_COLOURS[index % 4], "stroke_width": 2.2, "dash": DASHES[(index + index // 4) % 4]}
        placed = [(x(along), y(up)) for along, up in each.points]
        drawn.append(primitives.polyline(placed, **paint))
        drawn += [primitives.circle(*point, 3.5, fill=paint["stroke"]) for point in placed if each.dots]
        drawn += _key(row, each.label, primitives.line(0, row - 4, 24, row - 4, **paint))
    for marker in markers:
        row += LINE
        paint = {
            "fill": primitives.INK if marker.filled else primitives.WHITE,
            "stroke": primitives.INK,
            "stroke_width": 1.6,
        }
        drawn.append(primitives.circle(x(marker.point[0]), y(marker.point[1]), 4.5, **paint))
        drawn += _key(row, marker.label, primitives.circle(12, row - 4, 4.5, **paint))
    return primitives.drawing(WIDTH, row + 8, title, drawn)


def _scale(low: float, high: float, start: float, end: float) -> Callable[[float], float]:
    if low == high:
        return lambda value: (start + end) / 2
    return lambda value: start + (end - start) * (value - low) / (high - low)


def _vertical_grid(
    marks: Sequence[tuple[float, str]], x: Callable[[float], float], top: float, bottom: float
) -> list[Shape]:
    drawn = []
    taken = 0.0
    for value, text in marks:
        drawn.append(primitives.line(x(value), top, x(value), bottom, primitives.RULE))
        half = primitives.text_width(text, TEXT) / 2
        centre = min(x(value), WIDTH - half)
        if centre - half >= taken:
            drawn.append(primitives.text(centre, bottom + 15, text, TEXT, "middle", primitives.MUTED))
            taken = centre + half + 4
    return drawn


def _bands(bands: Sequence[Band], x: Callable[[float], float], most: float, top: float, bottom: float) -> list[Shape]:
    drawn = []
    for band in bands:
        start, end = x(min(band.start, most)), x(min(band.end, most))
        drawn.append(primitives.rect(start, top, end - start, bottom - top, fill=band.fill))
        if band.label:
            drawn.append(primitives.line(end, top - 12, end, bottom, primitives.MUTED))
        if band.label and primitives.text_width(band.label, TEXT) <= end - start + 2:
            drawn.append(primitives.text((start + end) / 2, top - 6, band.label, TEXT, "middle"))
    return drawn


def _key(y: float, label: str, sample: Shape) -> list[Shape]:
    return [sample, primitives.text(32, y, label, TEXT)]
