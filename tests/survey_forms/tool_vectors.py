"""Calls to the tools' logic that must give the same answers in CPython and in Brython."""

from survey_forms.domain import elements, measuring, outlines
from survey_forms.drawing import grids, primitives, snapping, walls
from survey_forms.editing.combining import merge_surveys
from survey_forms.editing.consequences import with_consequences
from survey_forms.engine import visits
from survey_forms.engine.addresses import with_value
from survey_forms.typed_arithmetic import work_out


def answers(survey):
    axes_x, axes_y = grids.parse_axes("6x5,75"), grids.parse_axes("4,85 2,45 + 6.2")
    columns = grids.grid_columns(axes_x, axes_y, {"size_x_cm": 35, "size_y_cm": 45}, [])
    axes, drawn = (axes_x, axes_y), [{**each, "id": each["label"]} for each in columns]
    plan = {"plan": {"axes_x_m": axes_x, "axes_y_m": axes_y}, "storeys": [{"id": "s", "elements": drawn}]}

    def edited(address, value):
        return with_consequences(plan, with_value(plan, address, value))

    for ends, through in ((((0, 0), (0, 13.5)), True), (((0, 0), (23, 0)), False), (((5.75, 0), (11.5, 4.85)), False)):
        wall = {"id": str(len(drawn)), "kind": "concrete_wall", "thickness_cm": 20, "with_columns": through}
        plan = edited(["storeys", "s", "elements"], drawn + walls.walls_along(*ends, wall, drawn, axes))
        drawn = plan["storeys"][0]["elements"]
    moved = edited(["plan", "axes_x_m"], grids.parse_axes("6,1 5x5,75"))
    outline = outlines.outline_of({"outline_m": [0, 0, 25.3, 0, 25.3, 4.5, 15, 4.5, 14, 13.5, 0, 13.5]})
    marks = [
        {"kind": "scale", "x1": 0.1, "y1": 0.2, "x2": 0.4, "y2": 0.25, "length_mm": 50},
        {"kind": "width", "x1": 0.5, "y1": 0.5, "x2": 0.5031, "y2": 0.5012},
    ]
    reading = measuring.measure({"width_px": 4000, "height_px": 3000, "marks": marks})
    return {
        "columns": columns,
        "walls": drawn,
        "moved": moved,
        "merged": list(merge_surveys(plan, moved, edited(["storeys", "s", "elements", "A2"], None))),
        "levels": list(merge_surveys(*[{"storeys": [{"id": name} for name in ids]} for ids in ("321", "3a21", "32")])),
        "opening": snapping.with_opening(drawn[-1], {"kind": "door", "width_m": 0.9}, (8, 2), 0.01),
        "shares": [round(elements.share(drawn[-1], way) * 1e9) for way in "xy"],
        "outline": [outline.storey_values(), outline.plan_values()],
        "sums": [work_out(*each) for each in (("21 MPa", "kgf/cm²"), ("5,1-1,8", "m"), ("18x27", "m²"))],
        "reading": [reading["width_mm"], reading["uncertainty_mm"]],
        "limits": [measuring.limits_spanned(width, 0.1, "concrete") for width in (0.4, 0.6, 0.9, 1.1, 1.2)],
        "visit": visits.next_visit(survey, "next", "2027-03-01"),
        "svg": primitives.svg_elements([primitives.text(1.5, 2.25, 'Ñu\x00<b>"&')]),
    }
