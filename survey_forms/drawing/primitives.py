"""Drawings as plain data, so that one chart or plan serves the tablet, the pages and the report.

A drawing is `{width, height, title, shapes}`, with y running down. A shape is a dict whose
`shape` key names the function below that made it, and whose other keys are that function's arguments.
Any shape may carry `fill`, `stroke`, `stroke_width`, `dash` and `opacity`; what has no paint is not painted.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import Any

    from survey_forms.types.drawings import Drawing, Point, Shape


INK = "#17252e"
MUTED = "#4a5b66"
RULE = "#cfd8dd"
PAGE = "#f4f6f7"
WHITE = "#ffffff"
BRAND = "#0b5563"
GOOD, GOOD_TINT = "#17663a", "#e3f3e8"
WARN, WARN_TINT = "#7a4b00", "#fff3d6"
BAD, BAD_TINT = "#a32018", "#fde8e6"

_GEOMETRY = {
    "rect": ("x", "y", "width", "height"),
    "line": ("x1", "y1", "x2", "y2"),
    "circle": ("cx", "cy", "r"),
    "text": ("x", "y"),
}
_ESCAPES = (("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ('"', "&quot;"))


def drawing(width: float, height: float, title: str, shapes: Iterable[Shape]) -> Drawing:
    """`title` is what a screen reader says in place of the picture."""
    return {"width": width, "height": height, "title": title, "shapes": list(shapes)}


def rect(x: float, y: float, width: float, height: float, **paint: Any) -> Shape:
    return _painted({"shape": "rect", "x": x, "y": y, "width": width, "height": height}, paint)


def line(x1: float, y1: float, x2: float, y2: float, stroke: str = INK, **paint: Any) -> Shape:
    return _painted({"shape": "line", "x1": x1, "y1": y1, "x2": x2, "y2": y2, "stroke": stroke}, paint)


def polyline(points: Iterable[Point], stroke: str = INK, **paint: Any) -> Shape:
    return _painted({"shape": "polyline", "points": list(points), "stroke": stroke}, paint)


def polygon(points: Iterable[Point], **paint: Any) -> Shape:
    return _painted({"shape": "polygon", "points": list(points)}, paint)


def circle(cx: float, cy: float, r: float, **paint: Any) -> Shape:
    return _painted({"shape": "circle", "cx": cx, "cy": cy, "r": r}, paint)


def _painted(shape: Shape, paint: Any) -> Shape:
    shape.update(paint)
    return shape


def text(
    x: float,
    y: float,
    text: str,
    size: float = 12,
    anchor: str = "start",
    fill: str = INK,
    bold: bool = False,
    rotate: float = 0,
) -> Shape:
    """One line on the baseline `y`. `anchor` is start, middle or end; `rotate` is degrees clockwise about (x, y)."""
    lettering: Shape = {"size": size, "anchor": anchor, "fill": fill, "bold": bold, "rotate": rotate}
    return {"shape": "text", "x": x, "y": y, "text": text, **lettering}


def turned(shape: Shape, place: Callable[[float, float], Point]) -> Shape:
    """A rectangle, line or circle with each of its points moved by `place`, which keeps distances."""
    if shape["shape"] == "circle":
        x, y = place(shape["cx"], shape["cy"])
        return {**shape, "cx": x, "cy": y}
    if shape["shape"] == "line":
        (x1, y1), (x2, y2) = place(shape["x1"], shape["y1"]), place(shape["x2"], shape["y2"])
        return {**shape, "x1": x1, "y1": y1, "x2": x2, "y2": y2}
    left, top, right, bottom = shape["x"], shape["y"], shape["x"] + shape["width"], shape["y"] + shape["height"]
    corners = [place(*at) for at in ((left, top), (right, top), (right, bottom), (left, bottom))]
    return polygon(corners, **{name: shape[name] for name in shape if name not in ("shape", *_GEOMETRY["rect"])})


def text_width(text: str, size: float) -> float:
    """A generous estimate for laying out labels, as the font is not known here."""
    return len(text) * size * 0.58


def to_svg(drawing: Drawing) -> str:
    """Markup that is safe to place in a page. It has no style attribute, which a strict policy would block."""
    width, height = _number(drawing["width"]), _number(drawing["height"])
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="drawing" viewBox="0 0 {width} {height}"'
        f' width="{width}" height="{height}" role="img" aria-label="{_escape(drawing["title"])}"'
        f' font-family="system-ui, sans-serif">{svg_elements(drawing["shapes"])}</svg>'
    )


def svg_elements(shapes: Iterable[Shape]) -> str:
    return "".join([_element(shape) for shape in shapes])


def _element(shape: Shape) -> str:
    kind = shape["shape"]
    if kind in ("polyline", "polygon"):
        points = " ".join([f"{_number(x)},{_number(y)}" for x, y in shape["points"]])
        place = f' points="{points}" stroke-linejoin="round"'
    else:
        place = "".join([f' {name}="{_number(shape[name])}"' for name in _GEOMETRY[kind]])
    if kind == "text":
        return f"<text{place}{_lettering(shape)}{_paint(shape)}>{_escape(shape['text'])}</text>"
    return f"<{kind}{place}{_paint(shape)}/>"


def _paint(shape: Shape) -> str:
    markup = f' fill="{_escape(shape.get("fill") or "none")}"'
    if shape.get("stroke"):
        markup += f' stroke="{_escape(shape["stroke"])}" stroke-width="{_number(shape.get("stroke_width", 1))}"'
    if shape.get("dash"):
        markup += f' stroke-dasharray="{" ".join([_number(length) for length in shape["dash"]])}"'
    if "opacity" in shape:
        markup += f' opacity="{_number(shape["opacity"])}"'
    return markup


def _lettering(shape: Shape) -> str:
    markup = f' font-size="{_number(shape["size"])}" text-anchor="{_escape(shape["anchor"])}"'
    if shape["bold"]:
        markup += ' font-weight="700"'
    if shape["rotate"]:
        markup += f' transform="rotate({_number(shape["rotate"])} {_number(shape["x"])} {_number(shape["y"])})"'
    return markup


def _number(value: float) -> str:
    return str(round(value, 2))


def _escape(text: str) -> str:
    if not text.isprintable():
        # XML has no way to write most control characters.
        text = "".join([character if character.isprintable() else " " for character in text])
    for character, entity in _ESCAPES:
        text = text.replace(character, entity)
    return text
