"""How each thing looks on a plan. Classes differ in pattern as well as colour, so a grey print still reads."""

from __future__ import annotations

from survey_forms.domain.damage import crack_grade
from survey_forms.domain.elements import CLASS_LABELS, can_classify, element_class
from survey_forms.drawing.primitives import BAD, BRAND, INK, MUTED, WARN, WHITE, circle, line, polygon, rect, text
from survey_forms.i18n import N_, _
from survey_forms.schema.storeys import EITHER_MASONRY, OPENING_LABELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.types.drawings import Shape
    from survey_forms.types.survey import Crack, Element, Storey

UNCLASSED = "unclassed"
COLUMN_CLASSES = ("short_column", "column", "slender_column")
# Colour, whether the section is filled with it, and its stripes as multiples of the thickness.
_LOOKS: dict[str, tuple[str, bool, tuple[float, float] | None]] = {
    "short_column": (BAD, True, None),
    "column": (INK, True, None),
    "slender_column": (INK, False, None),
    "wall_m1": (BRAND, False, None),
    "wall_m2": (BRAND, True, None),
    "wall_m3": (BRAND, True, None),
    "wall_m4": (BRAND, False, None),
    "confined_wall": (WARN, False, (3, 0.7)),
    "unreinforced_wall": ("#b4470b", False, (0.4, 0.9)),
    EITHER_MASONRY: (MUTED, False, (1.6, 0.9)),
    "infill_wall": ("#5b3f8f", False, (1.2, 1.2)),
    "part_of_wall": (MUTED, True, None),
    UNCLASSED: (MUTED, False, (0.2, 2.5)),
}
_WITH_END_COLUMNS = ("wall_m1", "wall_m2")

_GLASS = "#1a73c7"

PIN_RADIUS, PIN_RISE = 10, 19
_PIN_COLOURS = {"severe": BAD, "strong": WARN}
_LABELS = {
    UNCLASSED: N_("Not yet complete"),
    "part_of_wall": N_("Column that is part of a wall"),
    **OPENING_LABELS,
    "pin": N_("Crack or observation (O), with its number"),
    "mass": N_("Centre of mass"),
    "rigidity": N_("Centre of rigidity"),
}


def drawn_class(element: Element, storey: Storey) -> str:
    """A column has a class in each direction, and is drawn as the stockier of the two."""
    if not can_classify(element, storey):
        return UNCLASSED
    if element["kind"] != "column":
        return element_class(element, storey, "x") or element_class(element, storey, "y") or UNCLASSED
    if element.get("part_of_wall") is True:
        return "part_of_wall"
    found = (element_class(element, storey, "x"), element_class(element, storey, "y"))
    return next(name for name in COLUMN_CLASSES if name in found)


def element_symbol(name: str, x: float, y: float, width: float, height: float, is_round: bool = False) -> list[Shape]:
    """An element of that class, centred on (x, y)."""
    colour, filled, stripes = _LOOKS[name]
    fill = colour if filled else WHITE
    symbol = [rect(x - width / 2, y - height / 2, width, height, fill=fill, stroke=colour)]
    if is_round:
        symbol = [circle(x, y, width / 2, fill=fill, stroke=colour)]
    thickness = min(width, height)
    reach_x, reach_y = (width / 2, 0.0) if width > height else (0.0, height / 2)
    if stripes:
        dash = [max(part * thickness, 0.8) for part in stripes]
        ends = (x - reach_x, y - reach_y, x + reach_x, y + reach_y)
        symbol.append(line(*ends, stroke=colour, stroke_width=thickness, dash=dash))
    if name in _WITH_END_COLUMNS:
        side = thickness * 1.8
        for sign in (-1, 1):
            end_x, end_y = x + sign * max(reach_x - side / 2, 0), y + sign * max(reach_y - side / 2, 0)
            symbol.append(rect(end_x - side / 2, end_y - side / 2, side, side, fill=colour, stroke=colour))
    if name == "short_column":
        symbol.append(circle(x, y, max(width, height) * 0.75 + 2.5, stroke=colour, stroke_width=1.5))
    return symbol


def opening_symbol(kind: str, x: float, y: float, width: float, height: float) -> list[Shape]:
    """In a wall that runs along the drawing's x."""
    left, right = x - width / 2, x + width / 2
    if kind == "door":
        return [line(left, y, right, y, MUTED, stroke_width=0.5, dash=(1, 1))]
    frame = rect(left, y - height / 2, width, height, fill=WHITE, stroke=_GLASS)
    return (
        [frame, line(left, y, right, y, _GLASS, stroke_width=0.5)] if kind == "window" else [{**frame, "dash": (4, 3)}]
    )


def pin_symbol(x: float, y: float, label: str, crack: Crack | None = None, aside: float = 0) -> list[Shape]:
    """A pin whose point is at (x, y)."""
    colour = _PIN_COLOURS.get((crack_grade(crack) if crack else None) or "", MUTED)
    head_x, head_y = x + aside, y - PIN_RISE
    return [
        polygon([(x, y), (head_x - 6, head_y + 4), (head_x + 6, head_y + 6)], fill=colour, stroke=WHITE),
        circle(head_x, head_y, PIN_RADIUS, fill=colour, stroke=WHITE),
        text(head_x, head_y + 4, label, 11 if len(label) < 3 else 8, "middle", WHITE, bold=True),
    ]


def centre_symbol(which: str, x: float, y: float) -> list[Shape]:
    if which == "rigidity":
        return [polygon([(x, y - 7), (x + 7, y), (x, y + 7), (x - 7, y)], fill=BRAND, stroke=WHITE)]
    return [circle(x, y, 8, stroke=INK, stroke_width=1.5), line(x - 11, y, x + 11, y), line(x, y - 11, x, y + 11)]


def axis_bubble(name: str, x: float, y: float) -> list[Shape]:
    return [circle(x, y, 9, fill=WHITE, stroke=MUTED), text(x, y + 3.5, name, 10, "middle")]


def legible_axes(places: list[float]) -> list[int]:
    """Which of the axes drawn at these places have room for their bubble."""
    chosen: list[int] = []
    for index, place in enumerate(places):
        if not chosen or abs(place - places[chosen[-1]]) >= 16:
            chosen.append(index)
    return chosen


def legend_names(classes: set[str], pins: bool) -> list[str]:
    return [name for name in [*_LOOKS, *OPENING_LABELS] if name in classes] + (["pin"] if pins else [])


def legend_label(name: str) -> str:
    return _(_LABELS.get(name) or CLASS_LABELS[name])


def legend_sample(name: str, x: float, y: float) -> list[Shape]:
    """A class, the pin or a centre, within 30 by 30 units around (x, y)."""
    if name == "pin":
        return pin_symbol(x, y + 15, "n")
    if name in ("mass", "rigidity"):
        return centre_symbol(name, x, y)
    if name in OPENING_LABELS:
        return opening_symbol(name, x, y, 30, 5)
    is_column = name in COLUMN_CLASSES or name == "part_of_wall"
    return element_symbol(name, x, y, 9, 9) if is_column else element_symbol(name, x, y, 30, 5)
