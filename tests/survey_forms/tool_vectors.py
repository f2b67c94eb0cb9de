"""Calls to the tools' logic that must give the same answers in CPython and in Brython."""

from survey_forms.domain import measuring, visits
from survey_forms.drawing import grids, primitives


def answers(survey):
    axes_x, axes_y = grids.parse_axes("6x5,75"), grids.parse_axes("4,85 2,45 + 6.2")
    columns = grids.grid_columns(axes_x, axes_y, {"size_x_cm": 35, "size_y_cm": 45}, [])
    wall = {"kind": "concrete_wall", "thickness_cm": 20}
    marks = [
        {"kind": "scale", "x1": 0.1, "y1": 0.2, "x2": 0.4, "y2": 0.25, "length_mm": 50},
        {"kind": "width", "x1": 0.5, "y1": 0.5, "x2": 0.5031, "y2": 0.5012},
    ]
    reading = measuring.measure({"width_px": 4000, "height_px": 3000, "marks": marks})
    return {
        "columns": columns,
        "walls": [grids.walls_between((0, 0), (0, 13.5), wall, columns, through)[0] for through in (False, True)],
        "reading": [reading["width_mm"], reading["uncertainty_mm"]],
        "limits": [measuring.limits_spanned(width, 0.1, "concrete") for width in (0.4, 0.6, 0.9, 1.1, 1.2)],
        "visit": visits.next_visit(survey, "next", "2027-03-01"),
        "svg": primitives.svg_elements([primitives.text(1.5, 2.25, 'Ñu\x00<b>"&')]),
    }
