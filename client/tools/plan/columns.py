"""The modes that lay a grid with its columns, and that stand one column."""

from __future__ import annotations

from client.platform.dom import actions, button, card, el, fill
from client.tools.layout import is_ready
from client.tools.plan.matching import matching_card
from client.tools.plan.mode import Mode, number_like
from client.widgets.form import LooseForm, SurveyForm
from survey_forms.drawing import grids
from survey_forms.drawing.footprints import position
from survey_forms.drawing.regridding import axis_ids, likely_matches, matched_ids
from survey_forms.i18n import N_, _
from survey_forms.numbers import format_number
from survey_forms.schema.fields import Group, Text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.tools.plan.mode import Editor
    from survey_forms.types.drawings import Axes, Point
    from survey_forms.types.survey import Element

_SPACINGS = Group(
    "spacings",
    "",
    fields=[
        Text("x", N_("Spacings along X"), N_("Metres between axes, from left to right: 6x5.75 or 4.85 3.8 4.85")),
        Text("y", N_("Spacings along Y"), N_("From the bottom of the plan to the top.")),
    ],
)
_SIZES = ("size_x_cm", "size_y_cm", "diameter_cm")
_COLUMN = Group("column", "", fields=[number_like(name, name in _SIZES[:2]) for name in (*_SIZES, "clear_height_m")])


class ColumnMode(Mode):
    def __init__(self, editor: Editor) -> None:
        Mode.__init__(self, editor)
        self._section: Any = self.last_typed(_COLUMN)
        self._form = LooseForm(_COLUMN, self._section)

    def show(self) -> None:
        self.layout.say(_("Tap where a column stands. One that is there takes this section."))
        fill(self.layout.panel, card("", self._form.node))

    def tap(self, point: Point) -> None:
        if not is_ready(self._form):
            self.layout.say(_("Give the column's sides or its diameter first."), wrong=True)
            return
        self.view.change()
        at, elements = self.canvas.point_at(point), self.canvas.elements
        there = [each for each in elements if each.get("kind") == "column" and position(each) == at]
        label = grids.label_at(self.canvas.axes(), at)
        column: Any = {"id": self.view.workspace.new_id(), "kind": "column", "x_m": at[0], "y_m": at[1]}
        if there:
            column = {name: value for name, value in there[0].items() if name not in _SIZES}
        elif label:
            column["label"] = label
        column.update(self._section)
        if self.put([column if each is there[0] else each for each in elements] if there else [*elements, column]):
            self.done(_("Elements changed: {count}.", count=1) if there else _("Columns added: {count}.", count=1))
            self.canvas.highlight([column["id"]])
            self.layout.say(_("Tap where a column stands. One that is there takes this section."))


class GridMode(ColumnMode):
    def __init__(self, editor: Editor) -> None:
        ColumnMode.__init__(self, editor)
        self._preview = el("p", "tool-prompt", role="status")
        self._before: Axes | None = None
        self._spacings: dict[str, str] = {}

    def show(self) -> None:
        self._before = before = self.canvas.axes()
        self._spacings = {"x": grids.format_axes(before[0]), "y": grids.format_axes(before[1])}
        self.layout.say(_("Type the spacings between axes."))
        spacings = LooseForm(_SPACINGS, self._spacings, on_edit=lambda _name: self._read())
        lay = button(
            _("Lay the columns"), lambda: self._lay(True), "" if all(before) and self.canvas.elements else "primary"
        )
        height = SurveyForm(
            self.view, self.canvas.address, ["height_m"], lambda _name: self.view.after_typing(self.canvas.redraw)
        )
        columns = [el("h2", "", _("A column at each crossing")), self._form.node, height.node]
        if all(before):
            move = actions(
                button(_("Move the axes"), lambda: self._lay(False), "primary" if self.canvas.elements else "")
            )
            content = [move, *columns, actions(lay)]
        else:
            content = [*columns, actions(lay, button(_("Axes only"), lambda: self._lay(False)))]
        fill(self.layout.panel, card("", spacings.node, self._preview, *content))
        self._read()

    def tap(self, point: Point) -> None:
        """A grid is typed."""

    def refresh(self) -> None:
        if self.canvas.axes() != self._before:
            self.show()

    def _read(self, required: bool = False) -> Axes | None:
        """Says back what was understood, since a misread spacing would misplace every column after it."""
        axes, message = None, ""
        try:
            along_x, along_y = [grids.parse_axes(self._spacings.get(direction) or "") for direction in "xy"]
        except grids.GridError as error:
            message = str(error)
        else:
            if len(along_x) + len(along_y) > 2:
                axes = along_x, along_y
                sizes = {"x": format_number(along_x[-1]), "y": format_number(along_y[-1])}
                message = _("{nx} × {ny} axes, over {x} × {y} m.", nx=len(along_x), ny=len(along_y), **sizes)
            elif required:
                message = _("Type the spacings between axes.")
        self._preview.textContent = message
        self._preview.classList.toggle("wrong", axes is None)
        return axes

    def _lay(self, with_columns: bool) -> None:
        typed, before = self._read(required=True), self.canvas.axes()
        if typed is None:
            self._preview.scrollIntoView({"block": "center"})
            return
        if with_columns and not is_ready(self._form):
            return
        # A grid that was imported need not start at the plan's corner.
        starts = [each[0] if each else 0 for each in before]
        along_x, along_y = ([round(at + starts[way], grids.DECIMALS) for at in typed[way]] for way in (0, 1))
        self._match((along_x, along_y), {}, with_columns)

    def _match(self, axes: Axes, matches: dict[str, list[int | None]], with_columns: bool) -> None:
        """Asks which of the new axes are the old ones, for each direction that leaves room for doubt."""

        def onward() -> None:
            self._match(axes, matches, with_columns)

        for direction, old, new in zip("xy", self.canvas.axes(), axes, strict=True):
            if direction not in matches:
                matches[direction], is_sure = likely_matches(old, new)
                if not is_sure:
                    self.layout.say(_("Where does each axis go?"))
                    fill(self.layout.panel, matching_card(direction, old, new, matches[direction], onward, self.show))
                    self.layout.side.scrollTop = 0
                    return
        self._put_axes(axes, matches, with_columns)

    def _put_axes(self, axes: Axes, matches: dict[str, list[int | None]], with_columns: bool) -> None:
        draft, before = self.view.change(), self.canvas.axes()
        ids = [
            matched_ids(axis_ids(draft.survey, way), matches[way], len(new))
            for way, new in zip("xy", axes, strict=True)
        ]
        for direction, positions, own_ids in zip("xy", axes, ids, strict=True):
            draft.set(["plan", f"axes_{direction}_m"], positions)
            draft.set(["plan", f"axis_ids_{direction}"], own_ids)
        if all(before) and axes != before:
            # An act of its own: the columns go to the crossings that are free once everything has moved.
            self.done(_("Axes moved, with what stands on them."))
        columns = self._columns(axes) if with_columns else []
        is_laid = columns and self.put(self.canvas.elements + columns)
        self.done(_("Columns added: {count}.", count=len(columns)) if is_laid else _("Axes laid."))
        self.editor.modes.choose("edit" if all(before) or self.canvas.storey.get("outline_m") else "outline")

    def _columns(self, axes: Axes) -> list[Element]:
        from survey_forms.domain.outlines import OUTSIDE_M, outline_of

        outline, new_id = outline_of(self.canvas.storey), self.view.workspace.new_id
        columns = grids.grid_columns(*axes, self._section, self.canvas.elements)
        inside = [
            each for each in columns if outline is None or outline.contains((each["x_m"], each["y_m"]), OUTSIDE_M)
        ]
        return [{**each, "id": new_id()} for each in inside]
