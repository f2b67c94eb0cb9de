"""The marks of a photo as a transparent drawing to lay over it. The picture itself is never altered."""

from __future__ import annotations

from survey_forms.domain.measuring import describe_width, last_mark, mark_ends, measure, picture_size, span
from survey_forms.drawing.primitives import INK, drawing, polyline, rect, text, text_width
from survey_forms.i18n import _
from survey_forms.numbers import format_number, is_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.domain.measuring import Ends
    from survey_forms.types.drawings import Box, Drawing, Point, Shape
    from survey_forms.types.survey import Mark, PhotoEntry

LONG_SIDE = 1000
LONGEST_TEXT = 60
_COLOURS = {"arrow": "#ffd60a", "line": "#ffd60a", "text": "#ffd60a", "scale": "#5ce1ff", "width": "#ffffff"}


def draw_marks(photo: PhotoEntry) -> Drawing | None:
    """None when there is nothing to draw. It has the upright picture's proportions."""
    size = picture_size(photo)
    if size is None:
        return None
    width, height = size[0] * LONG_SIDE / max(size), size[1] * LONG_SIDE / max(size)
    shapes = mark_shapes(photo, width, height, pen=5.5)
    labels = [shape["text"] for shape in shapes if shape["shape"] == "text"]
    return drawing(width, height, ". ".join([_("Marks on the photo"), *labels]), shapes) if shapes else None


def mark_shapes(photo: PhotoEntry, width: float, height: float, pen: float, corner: Point = (0, 0)) -> list[Shape]:
    """The marks on a picture of that size at `corner`, in lines `pen` thick. Heads and lettering follow the pen."""
    shapes: list[Shape] = []
    left, top = corner
    for mark in photo.get("marks") or []:
        ends, kind = mark_ends(mark, width, height), mark.get("kind")
        if ends is None or kind not in _COLOURS:
            continue
        colour, ends = _COLOURS[kind], (left + ends[0], top + ends[1], left + ends[2], top + ends[3])
        strokes = _strokes(kind, ends, pen) if span(ends) else []
        # A dark edge keeps a light line visible on a whitewashed wall.
        shapes += [polyline(points, INK, stroke_width=pen * 1.8) for points in strokes]
        shapes += [polyline(points, colour, stroke_width=pen) for points in strokes]
        words = _words(photo, mark)
        if words:
            x, y = (ends[0] + ends[2]) / 2, (ends[1] + ends[3]) / 2
            if kind != "text":
                y = max(ends[1], ends[3]) + pen * (15 if kind == "width" else 9)
            shapes += _label(words, (x, y), colour, pen * 5.5, (left, top, left + width, top + height))
    return shapes


def _words(photo: PhotoEntry, mark: Mark) -> str:
    if mark["kind"] == "scale":
        return f"{format_number(mark['length_mm'])} mm" if is_number(mark.get("length_mm")) else ""
    if mark["kind"] == "width":
        reading = measure(photo) if mark is last_mark(photo, "width") else None
        return describe_width(reading) if reading else ""
    words = " ".join(mark["text"].split()) if isinstance(mark.get("text"), str) else ""
    return words if len(words) <= LONGEST_TEXT else words[: LONGEST_TEXT - 1] + "…"


def _strokes(kind: str, ends: Ends, pen: float) -> list[list[Point]]:
    x1, y1, x2, y2 = ends
    along_x, along_y = (x2 - x1) / span(ends) * pen, (y2 - y1) / span(ends) * pen

    def beside(x: float, y: float, forward: float, aside: float) -> Point:
        return x + along_x * forward - along_y * aside, y + along_y * forward + along_x * aside

    def head(x: float, y: float, back: float) -> list[Point]:
        return [beside(x, y, back, back * 0.55), (x, y), beside(x, y, back, -back * 0.55)]

    if kind == "width":
        # Two arrows close in from outside, and so leave the crack itself in view.
        near, far = beside(x1, y1, -1, 0), beside(x2, y2, 1, 0)
        return [[beside(x1, y1, -10, 0), near], head(*near, -3.5), [beside(x2, y2, 10, 0), far], head(*far, 3.5)]
    strokes = [[(x1, y1), (x2, y2)]]
    if kind == "arrow":
        strokes.append(head(x2, y2, -6))
    if kind == "scale":
        strokes += [[beside(x, y, 0, 3), beside(x, y, 0, -3)] for x, y in ((x1, y1), (x2, y2))]
    return strokes


def _plate_width(words: str, size: float) -> float:
    return text_width(words, size) * 1.1 + size * 1.4


def _label(words: str, centre: Point, colour: str, size: float, picture: Box) -> list[Shape]:
    """Words on a dark plate, moved and if need be shrunk to stay inside the picture."""
    size *= min(1, (picture[2] - picture[0]) / (_plate_width(words, size)))
    plate_width, plate_height = _plate_width(words, size), size * 1.5
    left = max(picture[0], min(centre[0] - plate_width / 2, picture[2] - plate_width))
    top = max(picture[1], min(centre[1] - plate_height / 2, picture[3] - plate_height))
    return [
        rect(left, top, plate_width, plate_height, fill=INK, opacity=0.85),
        text(left + plate_width / 2, top + size * 1.1, words, size, "middle", colour, bold=True),
    ]
