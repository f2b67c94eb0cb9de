"""A whole survey that is drawn and corrected as on the tablet, without a browser, and seeded corrections to it."""

from contextlib import suppress
from itertools import pairwise

from survey_forms.checks.layout import layout_problems
from survey_forms.domain.outlines import outline_of
from survey_forms.drawing.footprints import grid
from survey_forms.drawing.grids import GridError, grid_columns, label_at, parse_axes
from survey_forms.drawing.regridding import axis_ids, likely_matches, matched_ids
from survey_forms.drawing.walls import walls_along
from survey_forms.editing.consequences import with_consequences
from survey_forms.engine.addresses import changed, get, with_value
from survey_forms.engine.places import place_at
from tests.support.drawing import CONCRETE, FRAMED, INFILL
from tests.support.editing import fresh_survey

STOREY = ["storeys", "s"]
ELEMENTS = [*STOREY, "elements"]
CONFINED = {"kind": "confined_wall", "thickness_cm": 15, "with_columns": True}
WALLS = [INFILL, CONCRETE, FRAMED, CONFINED]
SECTIONS = [{"size_x_cm": 40, "size_y_cm": 40}, {"size_x_cm": 25, "size_y_cm": 60}, {"diameter_cm": 50}]
NO_SECTION = dict.fromkeys(("size_x_cm", "size_y_cm", "diameter_cm"))


class Plan:
    """Each method is one act, and gives a new plan. An element is named by its label or its id."""

    def __init__(self, survey):
        self.survey = survey

    @classmethod
    def blank(cls, along_x="5 5 5", along_y="4 4"):
        survey = fresh_survey("frame-pavilion", cracks=[], storeys=[{"id": "s", "height_m": 3, "area_m2": 100}])
        survey["structure"].update(masonry_shear_strength_kgf_cm2=3.5, unit_weight_tf_m2=1)
        survey["plan"] = {"axes_x_m": parse_axes(along_x), "axes_y_m": parse_axes(along_y)}
        return cls(survey)

    def set(self, *edits):
        edited = self.survey
        for address, value in zip(edits[::2], edits[1::2], strict=True):
            edited = with_value(edited, address, value)
        return Plan(with_consequences(self.survey, edited))

    @property
    def axes(self):
        return grid(self.survey)

    @property
    def elements(self):
        return get(self.survey, ELEMENTS) or []

    @property
    def walls(self):
        return [each for each in self.elements if each["kind"] != "column"]

    def __getitem__(self, name):
        return next((each for each in self.elements if name in (each["id"], each.get("label"))), None)

    def point(self, label):
        return self.axes[0][int(label[1:]) - 1], self.axes[1]["ABCDEFGH".index(label[0])]

    def columns(self, section=SECTIONS[0]):
        laid = [each | {"id": "c" + each["label"]} for each in grid_columns(*self.axes, section, self.elements)]
        return self.set(ELEMENTS, self.elements + laid)

    def column(self, at, section=SECTIONS[0], name=None):
        column = {
            "id": name or f"c{at}",
            "kind": "column",
            "label": label_at(self.axes, at),
            "x_m": at[0],
            "y_m": at[1],
        }
        return self.set([*ELEMENTS, column["id"]], column | section)

    def wall(self, label, kind=INFILL, name=None):
        pieces = walls_along(*map(self.point, label.split("-")), kind, self.elements, self.axes)
        return self.set(
            ELEMENTS, self.elements + [each | {"id": f"{name or label}.{n}"} for n, each in enumerate(pieces)]
        )

    def change(self, name, **values):
        return self.set([*ELEMENTS, self[name]["id"]], changed(self[name], values))

    def remove(self, name):
        return self.set([*ELEMENTS, self[name]["id"]], None)

    def window(self, name, where="full"):
        """From end to end, or a metre wide at the wall's start or end."""
        length = self[name]["length_m"]
        start, width = {"full": (0, length), "start": (0, 1), "end": (round(length - 1, 4), 1)}[where]
        return self.change(
            name, openings=[{"id": where, "kind": "window", "start_m": start, "width_m": width, "sill_m": 2}]
        )

    def bays(self, spacings, direction="x", matches=None):
        old, new = self.axes["xy".index(direction)], parse_axes(spacings)
        ids = matched_ids(axis_ids(self.survey, direction), matches or likely_matches(old, new)[0], len(new))
        return self.set(["plan", f"axes_{direction}_m"], new, ["plan", f"axis_ids_{direction}"], ids)

    def spacings(self, direction):
        axes = self.axes["xy".index(direction)]
        return [round(high - low, 4) for low, high in pairwise(axes)]

    def outline(self):
        """Around the grid, with all its measures accepted."""
        right, top = self.axes[0][-1], self.axes[1][-1]
        plan = self.set([*STOREY, "outline_m"], [0, 0, right, 0, right, top, 0, top])
        outline = outline_of(get(plan.survey, STOREY))
        values = [(STOREY, outline.storey_values()), (["plan"], outline.plan_values())]
        return plan.set(*[part for at, own in values for name, value in own.items() for part in ([*at, name], value)])

    def problems(self, code):
        return [each for each in layout_problems(place_at(self.survey, STOREY)) if each["code"] == code]

    def take_heights(self):
        offers = self.problems("captive_column")
        return self.set(*[part for each in offers for part in (each["address"], each["suggestions"][0]["value"])])

    def crack(self, name, element=None, **values):
        crack = {"id": name, "storey": "s", "pattern": "diagonal", "element": element and self[element]["id"], **values}
        return self.set(["cracks", name], {key: value for key, value in crack.items() if value is not None})


def drawn_at_random(chance):
    plan = Plan.blank().columns().outline()
    for number in range(8):
        plan = correction(plan, chance, f"first{number}", ["wall", "wall", "window", "drop column"])[1](plan)
    return plan.take_heights()


def correction(plan, chance, name, kinds=None):
    """What it touches, and the act. That names things by id, so it can be done again after a colleague's."""
    kind = chance.choice(
        kinds
        or [
            "bay",
            "axis",
            "section",
            "drop column",
            "column",
            "wall",
            "kind",
            "window",
            "drop wall",
            "heights",
            "crack",
        ]
    )
    columns = [each for each in plan.elements if each["kind"] == "column"]
    column, wall = chance.choice(columns), chance.choice(plan.walls or [None])
    direction, section, like = chance.choice("xy"), chance.choice(SECTIONS), chance.choice(WALLS)
    ids = {way: axis_ids(plan.survey, way) for way in "xy"}
    first, second = [{way: chance.choice(ids[way]) for way in "xy"} for _end in range(2)]
    second[direction] = first[direction]

    def crossing(on, which):
        return tuple(on.axes[at][axis_ids(on.survey, way).index(which[way])] for at, way in enumerate("xy"))

    def walls_through(x, y):
        lines = [(each["id"], each["ends_m"]) for each in plan.walls]
        return {own for own, (left, low, right, high) in lines if left <= x <= right and low <= y <= high}

    def respace(bay, parts):
        def act(on):
            spacings = on.spacings(direction)
            spacings[bay : bay + 1] = parts
            matches = [at + (len(parts) - 1 if at > bay else 0) for at in range(len(on.spacings(direction)) + 1)]
            return on.bays(" ".join(map(str, spacings)), direction, matches)

        return act

    def draw(on):
        with suppress(GridError):
            return on.wall("-".join(label_at(on.axes, crossing(on, end)) for end in (first, second)), like, name)
        return on

    bay, spacing = chance.randrange(len(ids[direction]) - 1), chance.choice([3.1, 4.25, 5.75, 6.4])
    if kind == "bay":
        return {(direction, bay)}, respace(bay, [spacing])
    if kind == "axis" and len(ids[direction]) < 6:
        return {(direction, each) for each in range(6)}, respace(bay, [spacing, 3.3])
    if kind == "section":
        return {column["id"]}, lambda on: on.change(column["id"], **NO_SECTION | section)
    if kind == "drop column" and len(columns) > 4:
        return {column["id"], *walls_through(column["x_m"], column["y_m"])}, lambda on: on.remove(column["id"])
    if kind == "column" and not plan[label_at(plan.axes, crossing(plan, first))]:
        touched = {tuple(first.values()), *walls_through(*crossing(plan, first))}
        return touched, lambda on: on.column(crossing(on, first), section, name)
    if kind == "wall" and first != second:
        return {("line", direction, first[direction])}, draw
    if kind == "heights":
        return {"everything"}, Plan.take_heights
    if wall and kind == "kind":
        return {wall["id"]}, lambda on: on.change(wall["id"], **{"with_columns": None} | like)
    if wall and kind == "window":
        where = chance.choice(["full", "start", "end"])
        return {wall["id"]}, lambda on: on.window(wall["id"], where)
    if wall and kind == "drop wall":
        along = "y" if wall["direction"] == "x" else "x"
        line = ids[along][plan.axes["xy".index(along)].index(wall["ends_m"]["xy".index(along)])]
        return {wall["id"], ("line", along, line)}, lambda on: on.remove(wall["id"])
    if kind == "crack":
        return {column["id"]}, lambda on: on.crack(name, column["id"], width_mm=0.2)
    return set(), lambda on: on
