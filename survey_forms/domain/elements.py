"""The class and cross-section of a column or wall (Boroschek et al. 1996, section 3.2.1.2)."""

from __future__ import annotations

from survey_forms.domain.geometry import PI, free_spans, heading, moved, tidy
from survey_forms.i18n import N_
from survey_forms.numbers import is_number, is_positive, ratio
from survey_forms.schema.storeys import CONCRETE_KINDS, DIRECTIONS, EITHER_MASONRY, KIND_LABELS, WALL_KINDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.types.drawings import Point, Span
    from survey_forms.types.survey import Element, Opening, ScoredWall, Storey

SHORT_COLUMN_RATIO = 2
SLENDER_COLUMN_RATIO = 6
SLENDER_WALL_RATIO = 2
LONG_WALL_M = 3
HEAVY_STEEL_PERCENT = 1.2
WALL_SECTION_RATIO = 3
# What is left beside an opening and no longer than this is a jamb, or a slip in placing it.
SLIVER_M = 0.05
_OF_ANY_KIND = ("id", "count", "clear_height_m", "x_m", "y_m", "concrete_strength_kgf_cm2")

CLASS_LABELS = {
    "short_column": N_("Short column (h/D ≤ 2)"),
    "column": N_("Column (2 < h/D < 6)"),
    "slender_column": N_("Slender column (h/D ≥ 6)"),
    "wall_m1": N_("Concrete wall, two end columns, slender and heavily reinforced"),
    "wall_m2": N_("Concrete wall, two end columns"),
    "wall_m3": N_("Concrete wall (H/L ≤ 2)"),
    "wall_m4": N_("Slender concrete wall (H/L > 2)"),
    "infill_wall": KIND_LABELS["infill_wall"],
    "confined_wall": KIND_LABELS["confined_wall"],
    "unreinforced_wall": KIND_LABELS["unreinforced_wall"],
    EITHER_MASONRY: KIND_LABELS[EITHER_MASONRY],
}


def count(element: Element | ScoredWall) -> int:
    return int(element.get("count") or 1)


def own_strength(element: Element) -> float | None:
    """Its f'c or τ0, where that is not the building's."""
    is_concrete = element.get("kind") in CONCRETE_KINDS
    strength = element.get("concrete_strength_kgf_cm2" if is_concrete else "masonry_shear_strength_kgf_cm2")
    return strength if is_positive(strength) else None


def is_round(element: Element) -> bool:
    return element.get("diameter_cm") is not None and element.get("kind") == "column"


def sides_cm(element: Element) -> tuple[float, float]:
    """A column's along X and along Y; a wall's length and thickness."""
    if element["kind"] != "column":
        return element["length_m"] * 100, element["thickness_cm"]
    return (element["diameter_cm"],) * 2 if is_round(element) else (element["size_x_cm"], element["size_y_cm"])


def section_area_cm2(element: Element) -> float:
    """Of one piece, whatever the count."""
    first, second = sides_cm(element)
    return first * second * PI / 4 if is_round(element) else first * second


def wall_heading(wall: Element) -> Point:
    """A metre along it, from its start."""
    if wall.get("angle_deg") is not None:
        return heading(wall["angle_deg"])
    return (1, 0) if wall["direction"] == "x" else (0, 1)


def share(element: Element, direction: str) -> float:
    """How much of its section counts that way. A skewed wall's is cos² along X and sin² along Y, our reading."""
    if element["kind"] == "column":
        return 1
    if element.get("angle_deg") is None:
        return 1 if element["direction"] == direction else 0
    return heading(element["angle_deg"])[DIRECTIONS.index(direction)] ** 2


def opening_span(wall: Element, opening: Opening) -> Span:
    """In metres from the wall's start. A parapet's is the whole wall, and so is that of one still half typed."""
    start, width = opening.get("start_m"), opening.get("width_m")
    if opening.get("kind") == "parapet" or not (is_number(start) and is_positive(width)):
        return 0, wall["length_m"]
    return start, start + width


def pier_spans(wall: Element) -> list[Span]:
    return free_spans(0, wall["length_m"], [opening_span(wall, each) for each in wall.get("openings") or []], SLIVER_M)


def counted_parts(element: Element, storey: Storey) -> list[Element]:
    """What the methods count of it: itself, the piers between its openings, or nothing."""
    if element["kind"] == "column":
        return [] if element.get("part_of_wall") is True else [element]
    return [_pier(element, span, storey) for span in pier_spans(element)] if element.get("openings") else [element]


def members(storey: Storey) -> list[Element]:
    """The storey's elements as the methods count them."""
    return [part for element in storey["elements"] for part in counted_parts(element, storey)]


def _pier(wall: Element, span: Span, storey: Storey) -> Element:
    """No pier has a column at both ends. A concrete one of 3 to 1 or less is a column, as any such section is."""
    pier: Element = {**wall, "length_m": tidy(span[1] - span[0]), "end_columns": 0, "openings": []}
    if is_number(wall.get("x_m")) and is_number(wall.get("y_m")):
        ahead = (span[0] + span[1] - wall["length_m"]) / 2
        pier["x_m"], pier["y_m"] = moved((wall["x_m"], wall["y_m"]), wall_heading(wall), ahead)
    sides = sides_cm(pier)
    along = [direction for direction in DIRECTIONS if share(wall, direction) == 1]
    if wall["kind"] != "concrete_wall" or ratio(max(sides), min(sides)) > WALL_SECTION_RATIO or not along:
        return pier
    column: Any = {name: pier[name] for name in _OF_ANY_KIND if pier.get(name) is not None}
    column["kind"], (column["size_x_cm"], column["size_y_cm"]) = "column", sides if along == ["x"] else sides[::-1]
    height = wall.get("clear_height_m") or storey.get("height_m")
    if is_positive(height):
        beside = [each for each in wall["openings"] if _touches(opening_span(wall, each), span)]
        column[f"clear_height_{along[0]}_m"] = min([height] + [free_height_m(each, height) for each in beside])
    part: Element = column
    return part


def _touches(first: Span, second: Span) -> bool:
    return first[0] <= second[1] and second[0] <= first[1]


def free_height_m(opening: Opening, clear_height: float) -> float:
    """How much of a column beside the opening the wall leaves free."""
    height, sill = opening.get("height_m"), opening.get("sill_m")
    if is_positive(height) and opening.get("kind") != "parapet":
        return min(height, clear_height)
    is_held = opening.get("kind") != "door" and is_number(sill) and sill < clear_height
    return tidy(clear_height - opening["sill_m"]) if is_held else clear_height


def clear_height_m(element: Element, storey: Storey, direction: str | None = None) -> float:
    shortened = None
    if direction and element["kind"] == "column":
        shortened = element.get("clear_height_x_m") if direction == "x" else element.get("clear_height_y_m")
    return shortened or element.get("clear_height_m") or storey["height_m"]


def element_class(element: Element, storey: Storey, direction: str) -> str | None:
    """Of one of counted_parts(). None for a wall across the direction, which adds nothing to it."""
    kind: str = element["kind"]
    if kind == "column":
        depth = sides_cm(element)[0 if direction == "x" else 1]
        slenderness = ratio(clear_height_m(element, storey, direction) * 100, depth)
        if slenderness <= SHORT_COLUMN_RATIO:
            return "short_column"
        return "column" if slenderness < SLENDER_COLUMN_RATIO else "slender_column"
    if not share(element, direction):
        return None
    return _concrete_wall_class(element, storey) if kind == "concrete_wall" else kind


def counted_as(element: Element, storey: Storey, direction: str) -> list[str]:
    """The classes of what counts of an element in that direction."""
    names = [element_class(part, storey, direction) for part in counted_parts(element, storey)]
    return [name for name in CLASS_LABELS if name in names]


def _concrete_wall_class(wall: Element, storey: Storey) -> str:
    height = storey["height_m"] if wall["length_m"] >= LONG_WALL_M else clear_height_m(wall, storey)
    slender = ratio(height, wall["length_m"]) > SLENDER_WALL_RATIO
    if wall.get("end_columns") == 2:
        heavily_reinforced = (wall.get("horizontal_steel_percent") or 0) >= HEAVY_STEEL_PERCENT
        return "wall_m1" if slender and heavily_reinforced else "wall_m2"
    return "wall_m4" if slender else "wall_m3"


def areas_by_class(storey: Storey, direction: str) -> dict[str, float]:
    """In cm², counts included. A class that the storey lacks is absent."""
    areas: dict[str, float] = {}
    for element in members(storey):
        name = element_class(element, storey, direction)
        if name:
            areas[name] = areas.get(name, 0) + section_area_cm2(element) * count(element) * share(element, direction)
    return areas


def has_section(element: Element) -> bool:
    """Whether a draft's element has its kind, direction and sizes yet."""
    kind = element.get("kind")
    if is_round(element):
        return is_positive(element["diameter_cm"])
    if kind == "column":
        return is_positive(element.get("size_x_cm")) and is_positive(element.get("size_y_cm"))
    angle = element.get("angle_deg")
    return (
        kind in WALL_KINDS
        and (element.get("direction") in DIRECTIONS if angle is None else is_number(angle))
        and is_positive(element.get("length_m"))
        and is_positive(element.get("thickness_cm"))
    )


def can_classify(element: Element, storey: Storey) -> bool:
    """Whether element_class() can answer for a draft's element."""
    optional = ("clear_height_m", "clear_height_x_m", "clear_height_y_m", "horizontal_steel_percent")
    half_typed = [name for name in optional if isinstance(element.get(name), str)]
    return has_section(element) and is_positive(storey.get("height_m")) and not half_typed


def running_areas_m2(elements: list[Element]) -> dict[str, float]:
    """Of the walls along `x` and `y` and of the `columns`, leaving out what is still half-typed."""
    areas = {"x": 0.0, "y": 0.0, "columns": 0.0}
    for element in elements:
        if has_section(element) and (element.get("count") is None or is_positive(element["count"])):
            for part in counted_parts(element, {}):
                area = section_area_cm2(part) * count(part) / 10_000
                if part["kind"] == "column":
                    areas["columns"] += area
                else:
                    areas["x"] += area * share(part, "x")
                    areas["y"] += area * share(part, "y")
    return areas


def sections_m2(storey: Storey) -> list[float]:
    """Its running areas to a hundredth, which is enough to tell that it has been altered."""
    areas = running_areas_m2(storey.get("elements") or [])
    return [(areas[name] * 100 + 0.5) // 1 / 100 for name in ("x", "y", "columns")]
