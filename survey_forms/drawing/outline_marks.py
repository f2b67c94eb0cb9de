"""A storey's outline on its plan, and the measures that it proposes, each where it is taken."""

from __future__ import annotations

from survey_forms.domain.geometry import distance, sides_of
from survey_forms.drawing.plan_symbols import centre_symbol
from survey_forms.drawing.primitives import (
    BAD,
    BRAND,
    INK,
    MUTED,
    PAGE,
    WARN,
    WARN_TINT,
    WHITE,
    line,
    polygon,
    rect,
    text,
    text_width,
)
from survey_forms.i18n import _
from survey_forms.numbers import format_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from survey_forms.domain.outlines import Outline
    from survey_forms.types.drawings import Point, Shape

    Placing = Callable[[float, float], Point]

_SHORTEST_LABELLED_PX = 30


def draw_outline(outline: Outline, place: Placing) -> list[Shape]:
    rings = [(outline.corners, PAGE)] + [(each, WHITE) for each in outline.courtyards]
    return [polygon([place(*at) for at in ring], fill=fill, stroke=MUTED, stroke_width=1.2) for ring, fill in rings]


def draw_side_lengths(sides: list[tuple[Point, Point]], place: Placing) -> list[Shape]:
    shapes = []
    for start, end in sides:
        if distance(place(*start), place(*end)) >= _SHORTEST_LABELLED_PX:
            shapes += _label(_middle(place(*start), place(*end)), _metres(distance(start, end)), INK)
    return shapes


def draw_measures(outline: Outline, place: Placing) -> list[Shape]:
    shapes = [
        polygon([place(*at) for at in piece], fill=WARN_TINT, opacity=0.6)
        for projection in outline.projections() or []
        for piece in projection[4]
    ]
    shapes += draw_side_lengths(sides_of(outline.corners), place)
    left, bottom, right, top = outline.box
    (x1, y1), (x2, y2) = place(left, bottom), place(right, top)
    shapes += _dimension((x1, y1 + 24), (x2, y1 + 24), "X " + _metres(right - left), BRAND)
    shapes += _dimension((x2 + 26, y1), (x2 + 26, y2), "Y " + _metres(top - bottom), BRAND, upright=True)
    wing, waist = outline.wing(), outline.waist()
    if wing:
        name = _("Wing {length} × {width}", length=format_number(round(wing[2], 2)), width=_metres(wing[3]))
        shapes += _dimension(place(*wing[0]), place(*wing[1]), name, WARN)
    if waist:
        name = _("Narrowest {width}", width=_metres(distance(waist[0], waist[1])))
        shapes += _dimension(place(*waist[0]), place(*waist[1]), name, BAD)
    if outline.courtyards:
        area, centre = outline.atrium()
        x, y = place(*centre)
        shapes += _label((x, y - 20), _("Atrium {area} m²", area=format_number(area, 1)), MUTED)
    area, centre = outline.floor()
    x, y = place(*centre)
    return shapes + centre_symbol("mass", x, y) + _label((x, y + 21), format_number(area, 1) + " m²", INK)


def _metres(length: float) -> str:
    return format_number(round(length, 2)) + " m"


def _middle(start: Point, end: Point) -> Point:
    return (start[0] + end[0]) / 2, (start[1] + end[1]) / 2


def _dimension(start: Point, end: Point, words: str, colour: str, upright: bool = False) -> list[Shape]:
    return [line(*start, *end, colour, stroke_width=1.5), *_label(_middle(start, end), words, colour, upright)]


def _label(at: Point, words: str, colour: str, upright: bool = False) -> list[Shape]:
    (x, y), length = at, text_width(words, 12) + 4
    if upright:
        return [
            rect(x - 8, y - length / 2, 16, length, fill=WHITE),
            text(x + 4, y, words, 12, "middle", colour, True, -90),
        ]
    return [
        rect(x - length / 2, y - 8, length, 16, fill=WHITE, opacity=0.9),
        text(x, y + 4, words, 12, "middle", colour, True),
    ]
