"""The modes that add elements: a whole grid of columns, or a wall between two of its points."""

from __future__ import annotations

from client.platform.dom import actions, button, card, el, fill, hint
from client.screens.sections import is_full
from client.tools.layout import is_ready
from client.tools.plan.mode import Mode, element_number
from client.widgets.form import LooseForm
from client.workspace.editing import remove_item
from survey_forms.drawing import grids
from survey_forms.i18n import N_, _
from survey_forms.numbers import format_number
from survey_forms.schema.fields import Choice, Flag, Group, Text
from survey_forms.schema.storeys import ELEMENTS, KIND_LABELS, WALL_KINDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.tools.plan.mode import Editor
    from client.workspace.editing import Change
    from survey_forms.types.drawings import Point
    from survey_forms.types.survey import Element

_SPACINGS = Group(
    "spacings",
    "",
    fields=[
        Text("x", N_("Spacings along X"), N_("Metres between axes, from left to right: 6x5.75 or 4.85 3.8 4.85")),
        Text("y", N_("Spacings along Y"), N_("From the bottom of the plan to the top.")),
    ],
)
_COLUMN = Group(
    "column",
    "",
    fields=[element_number("size_x_cm", True), element_number("size_y_cm", True), element_number("clear_height_m")],
)
_FRAMED_KINDS = ("concrete_wall", "confined_wall")
_WALL = Group(
    "wall",
    "",
    fields=[
        Choice("kind", N_("Kind"), options={kind: KIND_LABELS[kind] for kind in WALL_KINDS}, required=True),
        element_number("thickness_cm", True),
        Flag(
            "with_columns",
            N_("The columns on its line are part of the wall"),
            N_("Yes for end columns and tie-columns: the wall replaces them. Otherwise it stops at their faces."),
            when=("kind", _FRAMED_KINDS),
            default=False,
        ),
        element_number("clear_height_m"),
    ],
)
# The next wall is most often like the last, on any storey of the same survey.
_last_walls: dict[str, dict[str, Any]] = {}


class GridMode(Mode):
    def __init__(self, editor: Editor) -> None:
        Mode.__init__(self, editor)
        self._before = self.canvas.axes()
        self._spacings = {"x": grids.format_axes(self._before[0]), "y": grids.format_axes(self._before[1])}
        self._section: Any = {}
        self._column_form = LooseForm(_COLUMN, self._section)
        self._preview = el("p", "tool-prompt", role="status")

    def show(self) -> None:
        self.layout.say(_("Type the spacings between axes."))
        spacings = LooseForm(_SPACINGS, self._spacings, on_edit=lambda _name: self._read())
        buttons = actions(
            button(_("Lay the columns"), lambda: self._lay(True), "primary"),
            button(_("Axes only"), lambda: self._lay(False)),
        )
        columns = el("h2", "", _("A column at each crossing"))
        fill(self.layout.panel, card("", spacings.node, self._preview, columns, self._column_form.node, buttons))
        self._read()

    def _read(self, required: bool = False) -> list[list[float]] | None:
        """Says back what was understood, since a misread spacing would misplace every column after it."""
        axes, message = None, ""
        try:
            read = [grids.parse_axes(self._spacings.get(direction) or "") for direction in "xy"]
        except grids.GridError as error:
            message = str(error)
        else:
            along_x, along_y = read
            if len(along_x) + len(along_y) > 2:
                axes = read
                sizes = {"x": format_number(along_x[-1]), "y": format_number(along_y[-1])}
                message = _("{nx} × {ny} axes, over {x} × {y} m.", nx=len(along_x), ny=len(along_y), **sizes)
            elif required:
                message = _("Type the spacings between axes.")
        self._preview.textContent = message
        self._preview.classList.toggle("wrong", axes is None)
        return axes

    def _lay(self, with_columns: bool) -> None:
        axes = self._read(required=True)
        if axes is None:
            self._preview.scrollIntoView({"block": "center"})
            return
        if with_columns and not is_ready(self._column_form):
            return
        # A grid that was imported need not start at the plan's corner.
        starts = [before[0] if before else 0 for before in self._before]
        along_x, along_y = ([round(at + starts[way], grids.DECIMALS) for at in axes[way]] for way in (0, 1))
        columns = grids.grid_columns(along_x, along_y, self._section, self.canvas.elements) if with_columns else []
        if is_full(self.view, ELEMENTS, len(columns)):
            return
        change = self.bulk_change()
        change.set(["plan", "axes_x_m"], along_x)
        change.set(["plan", "axes_y_m"], along_y)
        new_id = self.view.workspace.new_id
        change.replace_elements(self.canvas.elements + [{**column, "id": new_id()} for column in columns])
        done = _("Columns added: {count}.", count=len(columns)) if with_columns else _("Axes laid.")
        self.view.offer_undo(done, change)
        self.canvas.redraw([])
        self.editor.modes.choose("edit" if with_columns else "wall")
        self.layout.reveal()


class WallMode(Mode):
    def __init__(self, editor: Editor) -> None:
        Mode.__init__(self, editor)
        self._wall = _last_walls.setdefault(self.view.survey["id"], {})
        self._form = LooseForm(_WALL, self._wall)

    def show(self) -> None:
        self._start_at(None)
        advice = _("Afterwards, edit any wall that has doors or windows, and take them off its length.")
        fill(self.layout.panel, card("", self._form.node, hint(advice)))

    def refresh(self) -> None:
        self._start_at(None)

    def tap(self, point: Point) -> None:
        if not self._has_grid():
            return
        start, end = self.canvas.marked_point, self.canvas.grid_point_at(point)
        if start is None or start == end:
            self._start_at(end if start is None else None)
        elif not is_ready(self._form):
            self.layout.say(_("Give the wall's kind and thickness, then tap its other end."), wrong=True)
        else:
            try:
                self._build(start, end)
            except grids.GridError as error:
                # After a tap off the axis, the message asks for another end, so the start must stay.
                if start[0] == end[0] or start[1] == end[1]:
                    self._start_at(None)
                self.layout.say(str(error), wrong=True)

    def _has_grid(self) -> bool:
        return all(self.canvas.axes())

    def _start_at(self, point: Point | None) -> None:
        self.canvas.mark_point(point)
        if not self._has_grid():
            self.layout.say(_("Lay a grid first: walls run between its points."), wrong=True)
        elif point is None:
            self.layout.say(_("Tap the grid point where the wall starts."))
        else:
            self.layout.say(_("From {point}. Tap where it ends.", point=grids.point_name(*self.canvas.axes(), point)))

    def _build(self, start: Point, end: Point) -> None:
        wall: Any = {name: value for name, value in self._wall.items() if name != "with_columns" and value is not None}
        with_columns = wall["kind"] in _FRAMED_KINDS and bool(self._wall.get("with_columns"))
        panels, replaced = grids.walls_between(start, end, wall, self.canvas.elements, with_columns)
        if is_full(self.view, ELEMENTS, len(panels)):
            return
        label = "-".join([grids.point_name(*self.canvas.axes(), point) for point in sorted((start, end))])
        change = self.view.change()
        for number, panel in enumerate(panels, 1):
            panel["id"] = self.view.workspace.new_id()
            panel["label"] = f"{label} ({number})" if len(panels) > 1 else label
            change.insert(self.elements_address, panel)
        for column in replaced:
            self._hand_over_cracks(change, column, panels)
            remove_item(change, [*self.elements_address, column["id"]])
        length = format_number(sum([panel["length_m"] for panel in panels]), 2)
        self.view.offer_undo(_("Wall {label} added: {length} m.", label=label, length=length), change)
        self.canvas.redraw([])
        self.canvas.highlight([panel["id"] for panel in panels])
        self._start_at(None)

    def _hand_over_cracks(self, change: Change, column: Element, panels: list[Element]) -> None:
        """A crack in a column that becomes part of a wall stays pinned where it was."""
        nearest = min(panels, key=lambda panel: abs(panel["x_m"] - column["x_m"]) + abs(panel["y_m"] - column["y_m"]))
        for crack in self.view.survey.get("cracks") or []:
            if crack.get("element") == column["id"]:
                change.set(["cracks", crack["id"], "element"], nearest["id"])
                if crack.get("x_m") is None:
                    change.set(["cracks", crack["id"], "x_m"], column["x_m"])
                    change.set(["cracks", crack["id"], "y_m"], column["y_m"])
