"""Plans drawn as the tablet draws them, without a browser."""

from itertools import count

from survey_forms.domain.outlines import outline_of
from survey_forms.drawing.grids import grid_columns
from survey_forms.drawing.walls import walls_along
from survey_forms.editing.consequences import with_consequences
from survey_forms.engine.addresses import changed
from tests.support.editing import confirmed, fresh_survey

INFILL = {"kind": "infill_wall", "thickness_cm": 15}
CONCRETE = {"kind": "concrete_wall", "thickness_cm": 20}
FRAMED = CONCRETE | {"with_columns": True}
L_SHAPE = [0, 0, 25, 0, 25, 4.5, 15, 4.5, 15, 13.5, 0, 13.5]


class Sheet:
    """One storey's elements."""

    def __init__(self, along_x=(0, 5, 11), along_y=(0, 4), prefix="e"):
        self.axes, self.elements = (list(along_x), list(along_y)), []
        numbers = count(1)
        self.new_id = lambda: f"{prefix}{next(numbers)}"

    def put(self, elements):
        return self._become(self._survey(elements, self.axes))

    def move_axes(self, along_x, along_y):
        return self._become(self._survey(self.elements, (list(along_x), list(along_y))))

    def _survey(self, elements, axes):
        storey = {"id": "s", "height_m": 3, "elements": elements}
        return {"plan": {"axes_x_m": axes[0], "axes_y_m": axes[1]}, "storeys": [storey]}

    def _become(self, edited):
        survey = with_consequences(self._survey(self.elements, self.axes), edited)
        self.axes = survey["plan"]["axes_x_m"], survey["plan"]["axes_y_m"]
        self.elements = survey["storeys"][0]["elements"]
        return self

    def add(self, *elements):
        return self.put(self.elements + [each | {"id": self.new_id()} for each in elements])

    def columns(self, **section):
        return self.add(*grid_columns(*self.axes, section or {"size_x_cm": 40, "size_y_cm": 40}, self.elements))

    def wall(self, start, end, wall=INFILL):
        return self.add(*walls_along(start, end, wall, self.elements, self.axes))

    def change(self, label, **values):
        return self.put([changed(each, values) if each.get("label") == label else each for each in self.elements])

    def remove(self, *labels):
        return self.put([each for each in self.elements if each.get("label") not in labels])

    def __getitem__(self, label):
        [found] = [each for each in self.elements if each.get("label") == label]
        return found

    @property
    def walls(self):
        return [each for each in self.elements if each["kind"] != "column"]


def in_format_2(value):
    """Without what format 3 keeps of how it was drawn."""
    if isinstance(value, dict):
        return {name: in_format_2(part) for name, part in value.items() if name not in ("follows", "number")}
    return [in_format_2(part) for part in value] if isinstance(value, list) else value


def window(start_m, width_m, sill_m=1, **more):
    return {"id": f"o{start_m}", "kind": "window", "start_m": start_m, "width_m": width_m, "sill_m": sill_m, **more}


def l_shaped_block():
    """It uses every key of format 2 but a photo's."""
    survey = fresh_survey("frame-pavilion", format=2, storeys=[], checklist={"tanks": "at_risk", "glazing": "not_seen"})
    survey["facility"] = {"name": "Bloque en L de ejemplo"}
    survey["structure"].update(masonry_shear_strength_kgf_cm2=3.5, unit_weight_tf_m2=1)
    for level in (1, 2):
        sheet = Sheet(range(0, 30, 5), (0, 4.5, 9, 13.5), f"s{level}e").columns().remove("C5", "C6", "D5", "D6")
        sheet.change("B2", diameter_cm=45, size_x_cm=None, size_y_cm=None)
        sheet.wall((0, 0), (10, 0)).wall((15, 4.5), (20, 0)).wall((0, 9), (0, 13.5), FRAMED)
        sheet.change("A1-A2", openings=[window(1.3, 2)])
        storey = {"id": f"s{level}", "height_m": 3, "outline_m": L_SHAPE, "elements": in_format_2(sheet.elements)}
        storey["courtyards"] = [{"id": "c", "corners_m": [6, 10, 9, 10, 9, 12, 6, 12]}]
        survey["storeys"].append(storey | outline_of(storey).storey_values())
    measures = outline_of(survey["storeys"][0]).plan_values()
    survey["plan"] = {name: value for name, value in measures.items() if value is not None}
    return confirmed(survey)
