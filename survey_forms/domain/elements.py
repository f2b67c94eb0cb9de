"""The class and cross-section of a column or wall (Boroschek et al. 1996, section 3.2.1.2)."""

from __future__ import annotations

from survey_forms.i18n import N_
from survey_forms.numbers import is_positive, ratio
from survey_forms.schema.storeys import DIRECTIONS, KIND_LABELS, WALL_KINDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.types.survey import Element, ScoredWall, Storey

SHORT_COLUMN_RATIO = 2
SLENDER_COLUMN_RATIO = 6
SLENDER_WALL_RATIO = 2
LONG_WALL_M = 3
HEAVY_STEEL_PERCENT = 1.2
WALL_SECTION_RATIO = 3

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
}


def count(element: Element | ScoredWall) -> int:
    return int(element.get("count") or 1)


def sides_cm(element: Element) -> tuple[float, float]:
    if element["kind"] == "column":
        return element["size_x_cm"], element["size_y_cm"]
    return element["length_m"] * 100, element["thickness_cm"]


def section_area_cm2(element: Element) -> float:
    """Of one piece, whatever the count."""
    first, second = sides_cm(element)
    return first * second


def clear_height_m(element: Element, storey: Storey, direction: str | None = None) -> float:
    shortened = None
    if direction and element["kind"] == "column":
        shortened = element.get("clear_height_x_m") if direction == "x" else element.get("clear_height_y_m")
    return shortened or element.get("clear_height_m") or storey["height_m"]


def element_class(element: Element, storey: Storey, direction: str) -> str | None:
    """None for a wall across the direction, which adds nothing to it."""
    kind: str = element["kind"]
    if kind == "column":
        slenderness = ratio(clear_height_m(element, storey, direction) * 100, element[f"size_{direction}_cm"])
        if slenderness <= SHORT_COLUMN_RATIO:
            return "short_column"
        return "column" if slenderness < SLENDER_COLUMN_RATIO else "slender_column"
    if element["direction"] != direction:
        return None
    return _concrete_wall_class(element, storey) if kind == "concrete_wall" else kind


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
    for element in storey["elements"]:
        name = element_class(element, storey, direction)
        if name:
            areas[name] = areas.get(name, 0) + section_area_cm2(element) * count(element)
    return areas


def has_section(element: Element) -> bool:
    """Whether a draft's element has its kind, direction and sizes yet."""
    kind = element.get("kind")
    if kind == "column":
        return is_positive(element.get("size_x_cm")) and is_positive(element.get("size_y_cm"))
    return (
        kind in WALL_KINDS
        and element.get("direction") in DIRECTIONS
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
            total = "columns" if element["kind"] == "column" else element["direction"]
            areas[total] += section_area_cm2(element) * count(element) / 10_000
    return areas
