"""Answers that CPython and Brython must both give. It imports no standard library, so that Brython can run it."""

from survey_forms.checks.values import is_date
from survey_forms.domain.damage import crack_grade
from survey_forms.domain.elements import element_class
from survey_forms.numbers import format_number, parse_number, ratio

READINGS = [
    ("0,3", [0.3]),
    ("0.3", [0.3]),
    (",3", [0.3]),
    (".3", [0.3]),
    ("3,", [3]),
    (" 12 ", [12]),
    ("007", [7]),
    ("+2", [2]),
    ("-33,45", [-33.45]),
    ("\u221233.45", [-33.45]),
    ("0,125", [0.125]),
    ("1234,567", [1234.567]),
    ("1.234,5", [1234.5]),
    ("1,234.5", [1234.5]),
    ("1.234,567", [1234.567]),
    ("1 234,5", [1234.5]),
    ("1\u00a0234", [1234]),
    ("1.234.567", [1234567]),
    ("1,234", [1.234, 1234]),
    ("12.500", [12.5, 12500]),
    ("1.5E-03", [0.0015]),
    ("1,234e2", [123.4]),
    *[(text, []) for text in ("", "-", ",", "0x10", "1_000", "nan", "inf", "1e999", "1e", "e1", "1,2,3", "1..2")],
    *[(text, []) for text in ("1.23,4", "1 2", "3 m", "²", "٣", "--1", "0.123.456", "1,234,5", "9" * 41)],
]
FORMATS = [
    (2.675, 2, "2.68"),
    (0.125, 2, "0.13"),
    (1.15, 1, "1.2"),
    (0.9996, 3, "1.000"),
    (-0.0004, 2, "0.00"),
    (-36.6, None, "-36.6"),
    (3.0, None, "3"),
    (0.1 + 0.2, None, "0.3"),
    (198874.27, None, "198874.27"),
    (0.00005, None, "0.00005"),
    (1234.5, 0, "1235"),
]
RATIOS = [(2.4, 3, 0.8), (2.1, 3, 0.7), (0.3 * 100, 5, 6), (1, 3, 0.333333333), (1e9, 1, 1e9)]
GRADES = [
    ("column", "concrete", 0.49, "light"),
    ("column", "concrete", 0.5, "strong"),
    ("beam", "concrete", 1, "strong"),
    ("slab", "concrete", 1.01, "severe"),
    ("wall", "masonry", 2.99, "light"),
    ("wall", "masonry", 3, "strong"),
    ("wall", "masonry", 10, "strong"),
    ("wall", "masonry", 10.01, "severe"),
    ("non_structural", "masonry", 50, "non_structural"),
    ("wall", "masonry", "1,234", None),
    ("wall", None, 3, None),
]
_COLUMN = {"kind": "column", "size_x_cm": 40, "size_y_cm": 55}
_WALL = {"kind": "concrete_wall", "direction": "x", "thickness_cm": 20}
_BOUNDED = {**_WALL, "end_columns": 2}
# In a storey 6.2 m high.
CLASSES = [
    ({**_COLUMN, "clear_height_m": 0.8}, "x", "short_column"),
    ({**_COLUMN, "clear_height_m": 0.81}, "x", "column"),
    ({**_COLUMN, "clear_height_m": 1.1}, "y", "short_column"),
    ({**_COLUMN, "clear_height_m": 2.39}, "x", "column"),
    ({**_COLUMN, "clear_height_m": 2.4}, "x", "slender_column"),
    ({**_COLUMN, "clear_height_m": 3.3}, "y", "slender_column"),
    ({**_COLUMN, "clear_height_x_m": 0.8}, "x", "short_column"),
    ({**_COLUMN, "clear_height_x_m": 0.8}, "y", "slender_column"),
    ({**_WALL, "length_m": 3.1}, "x", "wall_m3"),
    ({**_WALL, "length_m": 3.09}, "x", "wall_m4"),
    ({**_WALL, "length_m": 3, "clear_height_m": 2}, "x", "wall_m4"),
    ({**_WALL, "length_m": 2.99, "clear_height_m": 2}, "x", "wall_m3"),
    ({**_WALL, "length_m": 2, "end_columns": 1}, "x", "wall_m4"),
    ({**_BOUNDED, "length_m": 2, "horizontal_steel_percent": 1.2}, "x", "wall_m1"),
    ({**_BOUNDED, "length_m": 2, "horizontal_steel_percent": 1.19}, "x", "wall_m2"),
    ({**_BOUNDED, "length_m": 3.1, "horizontal_steel_percent": 1.2}, "x", "wall_m2"),
    ({**_BOUNDED, "length_m": 2}, "x", "wall_m2"),
    ({**_WALL, "length_m": 2}, "y", None),
    ({**_WALL, "length_m": 2, "kind": "infill_wall"}, "x", "infill_wall"),
]
DATES = [("2024-02-29", True), ("2026-02-29", False), ("2026-08-09", True), ("2026-13-01", False), ("26-1-1", False)]


def mismatches():
    answers = [(text, parse_number(text), expected) for text, expected in READINGS]
    answers += [(value, format_number(value, decimals), expected) for value, decimals, expected in FORMATS]
    answers += [(top, ratio(top, bottom), expected) for top, bottom, expected in RATIOS]
    answers += [(text, is_date(text), expected) for text, expected in DATES]
    answers += [(one, element_class(one, {"height_m": 6.2}, way), expected) for one, way, expected in CLASSES]
    for member, material, width, expected in GRADES:
        answers.append((width, crack_grade({"member": member, "material": material, "width_mm": width}), expected))
    return [[given, answer, expected] for given, answer, expected in answers if answer != expected]
