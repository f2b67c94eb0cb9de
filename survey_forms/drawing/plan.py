"""A storey's plan to scale, with its legend, for the supervisor's page and the report."""

from __future__ import annotations

from survey_forms.domain.elements import count, counted_parts, is_round, opening_span, pier_spans
from survey_forms.domain.geometry import moved
from survey_forms.domain.neighbours import section_of
from survey_forms.drawing import footprints, plan_symbols
from survey_forms.drawing.grids import axis_name
from survey_forms.drawing.primitives import (
    BRAND,
    MUTED,
    PAGE,
    RULE,
    drawing,
    line,
    polyline,
    rect,
    text,
    text_width,
    turned,
)
from survey_forms.i18n import _
from survey_forms.numbers import format_number, is_positive

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from survey_forms.drawing.footprints import PlacedCrack
    from survey_forms.types.drawings import Box, Drawing, Point, Shape
    from survey_forms.types.survey import Crack, Element, Storey, SurveyDocument

WIDTH = 640
_TALLEST = 460
_SMALL = (300, 170)
_MARGIN = 46
_ROW = 26
_BAR_LENGTHS_M = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)


class Frame:
    """Turns metres, with y up, into a drawing's units, with y down."""

    def __init__(self, scale: float, origin_x: float, origin_y: float) -> None:
        self.scale, self.origin_x, self.origin_y = scale, origin_x, origin_y

    def place(self, x: float, y: float) -> Point:
        return self.origin_x + x * self.scale, self.origin_y - y * self.scale

    def metres(self, x: float, y: float) -> Point:
        return (x - self.origin_x) / self.scale, (self.origin_y - y) / self.scale


def draw_storey(
    survey: SurveyDocument,
    storey_id: str,
    centres: dict[str, Point | None] | None = None,
    only_pin: str = "",
    marked: Sequence[list[Element]] = (),
) -> Drawing | None:
    """None when nothing on the storey has a position. `centres` may hold a point for `mass` and for `rigidity`.

    With the id of one crack or observation it is a small plan to find that by, or None if that has no position.
    `marked` are the elements that a proposal changes, and then those that it removes.
    """
    storeys = survey.get("storeys") or []
    level = [storey["id"] for storey in storeys].index(storey_id) + 1
    storey = storeys[level - 1]
    cracks = [each for each in footprints.crack_places(survey, storey) if only_pin in ("", each[1]["id"])]
    pinned = [point for _number, _crack, point in cracks if point]
    if only_pin and not pinned:
        return None
    boxes = [(element, footprints.footprint(element)) for element in storey.get("elements") or []]
    placed = [(element, box) for element, box in boxes if box]
    unplaced = sum(pieces(element) for element, box in boxes if not box)
    corners = outline_corners(storey)
    if not placed and not pinned and not corners:
        return None
    points = {which: point for which, point in (centres or {}).items() if point}

    extent = footprints.extent(survey, [box for _element, box in placed], pinned + corners + list(points.values()))
    left, bottom, right, top = extent
    width, tallest = _SMALL if only_pin else (WIDTH, _TALLEST)
    scale = min((width - 2 * _MARGIN) / (right - left), tallest / (top - bottom))
    frame = Frame(scale, (width - (left + right) * scale) / 2, _MARGIN + top * scale)
    shapes = draw_ground(survey, frame, extent, storey)
    shapes += draw_axis_names(survey, frame, frame.place(left, top)[0] - 24, 14)
    classes: list[str] = []
    # Walls first, so that none hides a column or the ring of a short one.
    for columns in (False, True):
        for element, box in placed:
            if (element.get("kind") == "column") == columns:
                names, symbol = draw_member(element, storey, box, frame)
                classes += names
                shapes += symbol
    for elements, dash in zip(marked, (None, (5, 4)), strict=False):
        for around in filter(None, [footprints.footprint(element) for element in elements]):
            x, y = frame.place(around[0], around[3])
            size = (around[2] - around[0]) * scale + 10, (around[3] - around[1]) * scale + 10
            shapes.append(rect(x - 5, y - 5, *size, stroke=BRAND, stroke_width=2.5, dash=dash))
    for which, point in points.items():
        shapes += plan_symbols.centre_symbol(which, *frame.place(*point))
    shapes += draw_pins(cracks, frame)
    title = _("Plan of storey {level}", level=level)
    if only_pin:
        return drawing(width, frame.place(left, bottom)[1] + 12, title, shapes)

    y = frame.place(left, bottom)[1] + 36
    shapes += draw_scale_bar(scale, 12, y) + _compass(WIDTH - 60, y + 4)
    legend, y = _legend(plan_symbols.legend_names(set(classes), bool(pinned)) + list(points), y + 30)
    shapes += legend
    for note in missing_notes(unplaced, len(cracks) - len(pinned)):
        y += 20
        shapes.append(text(12, y + 10, note, fill=MUTED))
    return drawing(WIDTH, y + 20, title, shapes)


def pieces(element: Element) -> int:
    """A half-typed count stands for one."""
    return count(element) if is_positive(element.get("count")) else 1


def missing_notes(elements: int, cracks: int) -> list[str]:
    notes = []
    if elements:
        notes.append(_("Elements not drawn, for lack of a position or size: {count}", count=elements))
    if cracks:
        notes.append(_("Cracks not drawn, for lack of a position: {count}", count=cracks))
    return notes


def outline_corners(storey: Storey) -> list[Point]:
    if not storey.get("outline_m"):
        return []
    from survey_forms.domain.outlines import outline_of

    outline = outline_of(storey)
    return outline.corners if outline else []


def draw_member(element: Element, storey: Storey, box: Box, frame: Frame) -> tuple[list[str], list[Shape]]:
    """An element with that footprint: the legend's entries that it needs, and its shapes."""
    name, is_plain = plan_symbols.drawn_class(element, storey), not element.get("openings")
    section = None if is_plain and element.get("angle_deg") is None else section_of(element)
    if section is None or section.is_column:
        return [name], draw_element(name, box, frame, is_round(element))
    # Drawn along x from its start, and then turned into place.
    scale, names, flat = frame.scale, [], []
    thickness = 2 * section.half_width * scale
    for opening in element.get("openings") or []:
        low, high = [min(at, element["length_m"]) * scale for at in opening_span(element, opening)]
        names.append(opening.get("kind") or "window")
        flat += plan_symbols.opening_symbol(names[-1], (low + high) / 2, 0, high - low, thickness)
    for (low, high), pier in zip(pier_spans(element), counted_parts(element, storey), strict=False):
        names.append(plan_symbols.drawn_class(pier, storey))
        flat += plan_symbols.element_symbol(names[-1], (low + high) / 2 * scale, 0, (high - low) * scale, thickness)
    start, along = frame.place(*section.end(-1)), (section.along[0], -section.along[1])
    return names, [turned(shape, lambda x, y: moved(start, along, x, y)) for shape in flat]


def draw_element(class_name: str, box: Box, frame: Frame, is_round: bool = False) -> list[Shape]:
    x, y = frame.place((box[0] + box[2]) / 2, (box[1] + box[3]) / 2)
    return plan_symbols.element_symbol(
        class_name, x, y, (box[2] - box[0]) * frame.scale, (box[3] - box[1]) * frame.scale, is_round
    )


def draw_ground(survey: SurveyDocument, frame: Frame, extent: Box, storey: Storey | None = None) -> list[Shape]:
    """The axes, and the storey's outline or else the plan's rectangle."""
    shapes = []
    outline = footprints.outline(survey)
    if storey and storey.get("outline_m"):
        from survey_forms.domain.outlines import outline_of
        from survey_forms.drawing.outline_marks import draw_outline

        drawn = outline_of(storey)
        shapes += draw_outline(drawn, frame.place) if drawn else []
    elif outline:
        corner = frame.place(0, outline[3])
        shapes.append(rect(*corner, outline[2] * frame.scale, outline[3] * frame.scale, fill=PAGE, stroke=RULE))
    left, top = frame.place(extent[0], extent[3])
    right, bottom = frame.place(extent[2], extent[1])
    paint = {"stroke_width": 0.7, "dash": (8, 3, 2, 3), "opacity": 0.6}
    for at in footprints.axes(survey, "x"):
        x = frame.place(at, 0)[0]
        shapes.append(line(x, top - 22, x, bottom + 8, MUTED, **paint))
    for at in footprints.axes(survey, "y"):
        y = frame.place(0, at)[1]
        shapes.append(line(left - 14, y, right + 8, y, MUTED, **paint))
    return shapes


def draw_axis_names(survey: SurveyDocument, frame: Frame, left: float, top: float) -> list[Shape]:
    """Bubbles in a row at `top` for the axes along x, and in a column at `left` for those along y."""
    xs = [frame.place(at, 0)[0] for at in footprints.axes(survey, "x")]
    ys = [frame.place(0, at)[1] for at in footprints.axes(survey, "y")]
    shapes = []
    for index in plan_symbols.legible_axes(xs):
        shapes += plan_symbols.axis_bubble(axis_name("x", index), xs[index], top)
    for index in plan_symbols.legible_axes(ys):
        shapes += plan_symbols.axis_bubble(axis_name("y", index), left, ys[index])
    return shapes


def place_pins(cracks: list[PlacedCrack], frame: Frame) -> list[tuple[str, Crack, Point, float]]:
    """Where each pin points, and how far aside its head leans, so that cracks that share a place all show."""
    earlier: dict[Point, int] = {}
    pins = []
    for number, crack, point in cracks:
        if point:
            earlier[point] = earlier.get(point, -1) + 1
            pins.append((number, crack, frame.place(*point), earlier[point] * plan_symbols.PIN_RADIUS * 2.1))
    return pins


def draw_pins(cracks: list[PlacedCrack], frame: Frame) -> list[Shape]:
    shapes = []
    for number, crack, (x, y), aside in place_pins(cracks, frame):
        shapes += plan_symbols.pin_symbol(x, y, number, crack, aside)
    return shapes


def draw_scale_bar(scale: float, x: float, y: float, longest: float = 130) -> list[Shape]:
    length_m = max([length for length in _BAR_LENGTHS_M if length * scale <= longest] or _BAR_LENGTHS_M[:1])
    end = x + length_m * scale
    bar = polyline([(x, y - 5), (x, y), (end, y), (end, y - 5)], stroke_width=1.5)
    return [bar, text(end + 6, y + 2, f"{format_number(length_m)} m")]


def _compass(x: float, y: float) -> list[Shape]:
    arms = polyline([(x, y - 20), (x, y), (x + 24, y)], MUTED, stroke_width=1.5)
    return [arms, text(x + 29, y + 4, "X", fill=MUTED), text(x - 5, y - 12, "Y", anchor="end", fill=MUTED)]


def _legend(names: list[str], y: float) -> tuple[list[Shape], float]:
    """The entries flow in rows from `y`. Also gives the last row's y."""
    shapes, x = [], 12.0
    for name in names:
        label = plan_symbols.legend_label(name)
        width = 38 + text_width(label, 12)
        if x + width > WIDTH and x > 12:
            x, y = 12, y + _ROW
        shapes += [*plan_symbols.legend_sample(name, x + 15, y), text(x + 38, y + 4, label)]
        x += width + 8
    return shapes, y
