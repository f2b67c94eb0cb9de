"""The mode that draws a storey's outline and courtyards, and offers the measures that follow from them."""

from __future__ import annotations

from client.platform.dom import actions, button, card, el, fill, hint, notice
from client.tools.layout import is_ready
from client.tools.plan.mode import Mode
from client.tools.plan.proposals import proposals_card
from client.widgets.form import LooseForm
from survey_forms.domain.geometry import flattened, sides_of, tidy
from survey_forms.domain.outlines import FAULTS, OUTSIDE_M, outline_fault, outline_of
from survey_forms.drawing.footprints import position
from survey_forms.drawing.outline_marks import draw_measures, draw_side_lengths
from survey_forms.i18n import N_, _
from survey_forms.limits import MAX_CORNERS
from survey_forms.schema.fields import Group, Number
from survey_forms.schema.storeys import COURTYARDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.platform.dom import Node
    from client.tools.plan.mode import Editor
    from survey_forms.domain.outlines import Outline
    from survey_forms.drawing.plan import Frame
    from survey_forms.types.drawings import Point, Shape

_SIDE = Group(
    "side",
    "",
    fields=[
        Number(
            "length_m",
            N_("Length of the next side"),
            N_("Then tap its direction."),
            unit="m",
            maximum=1000,
            required=True,
        )
    ],
)
_ARROWS = (
    ("←", N_("To the left"), -1, 0),
    ("↑", N_("Upward"), 0, 1),
    ("↓", N_("Downward"), 0, -1),
    ("→", N_("To the right"), 1, 0),
)


class OutlineMode(Mode):
    def __init__(self, editor: Editor) -> None:
        Mode.__init__(self, editor)
        # What is being drawn: "outline", "courtyard" or nothing.
        self._drawing = ""
        self._side: dict[str, Any] = {}
        # It outlasts a look at another mode or storey.
        self._unfinished = self.last_typed(Group("sketch" + self.canvas.address[1], "", fields=[]))

    def show(self) -> None:
        drawing, corners = self._unfinished.get("drawing"), self._unfinished.get("corners")
        self._show_outline()
        if drawing and corners:
            self._begin(drawing)
            self._show_corners(corners)

    def _show_outline(self) -> None:
        self._unfinished.clear()
        outline = outline_of(self.canvas.storey)
        self.canvas.mode_overlay = self._overlay
        self.canvas.show_sketch([])
        if outline is None:
            self._begin("outline")
            return
        self._drawing = ""
        self.layout.say(_("Check the measures that the outline gives."))
        has_room = len(self.canvas.storey.get("courtyards") or []) < COURTYARDS.limit
        more = actions(
            button(_("Add a courtyard"), lambda: self._begin("courtyard")) if has_room else None,
            button(_("Draw it again"), lambda: self._begin("outline")),
            button(_("Remove the courtyards"), lambda: self._remove("courtyards"), "danger")
            if outline.courtyards
            else None,
            button(_("Remove the outline"), lambda: self._remove("outline_m", "courtyards"), "danger"),
        )
        fill(
            self.layout.panel,
            self._outside(outline),
            proposals_card(self.view, self.canvas.address, self._accepted),
            more,
        )
        self.canvas.viewport.settle()

    def refresh(self) -> None:
        if not self.canvas.sketch:
            self._show_outline()

    def tap(self, point: Point) -> None:
        corners = self.canvas.sketch
        if self._drawing:
            self._add(self.canvas.point_at(point, corners[-1] if corners else None))

    def _accepted(self) -> None:
        self.canvas.redraw([])
        self.show()

    def _overlay(self, frame: Frame) -> list[Shape]:
        outline = None if self._drawing else outline_of(self.canvas.storey)
        return (
            draw_measures(outline, frame.place)
            if outline
            else draw_side_lengths(sides_of(self.canvas.sketch)[1:], frame.place)
        )

    def _outside(self, outline: Outline) -> Node | None:
        columns = [(each["id"], position(each)) for each in self.canvas.elements if each.get("kind") == "column"]
        outside = {name for name, at in columns if at and not outline.contains(at, OUTSIDE_M)}
        self.canvas.highlight(outside)

        def remove() -> None:
            self.remove_elements(outside)
            self.show()

        text = _("Columns outside the outline: {count}.", count=len(outside))
        return notice(text, "warn", button(_("Remove them"), remove)) if outside else None

    def _begin(self, what: str) -> None:
        self._drawing = what
        form, axes = LooseForm(_SIDE, self._side), self.canvas.axes()
        arrows = [self._arrow(form, *each) for each in _ARROWS]
        whole = what == "outline" and len(axes[0]) > 1 and len(axes[1]) > 1
        buttons = actions(
            button(_("The whole grid"), self._around_the_grid) if whole else None,
            button(_("Close the shape"), self._close),
            button(_("Back one corner"), lambda: self._show_corners(self.canvas.sketch[:-1])),
            button(_("Cancel"), self._show_outline) if outline_of(self.canvas.storey) else None,
        )
        typed = card(
            "", form.node, el("div", "nudges", *arrows), hint(_("With no corner yet, it starts at the plan's origin."))
        )
        fill(self.layout.panel, buttons, typed)
        self._show_corners([])
        self.canvas.viewport.settle()

    def _arrow(self, form: LooseForm, sign: str, name: str, right: int, up: int) -> Node:
        def go() -> None:
            if is_ready(form):
                self.canvas.show_sketch(self.canvas.sketch or [(0, 0)])
                (x, y), length = self.canvas.sketch[-1], self._side["length_m"]
                self._add((tidy(x + right * length), tidy(y + up * length)))

        return button(sign, go, "sign", aria_label=_(name))

    def _show_corners(self, corners: list[Point]) -> None:
        self.canvas.show_sketch(corners)
        self._unfinished.update(drawing=self._drawing, corners=corners)
        if corners[2:]:
            self.layout.say(_("Tap the next corner, or the first to close the shape."))
        elif self._drawing == "courtyard":
            self.layout.say(_("Tap the courtyard's corners in turn."))
        else:
            self.layout.say(_("Tap the outline's corners in turn, or type its sides."))

    def _add(self, corner: Point) -> None:
        corners = self.canvas.sketch
        if corners[2:] and corner == corners[0]:
            self._close()
        elif len(corners) >= MAX_CORNERS:
            self.layout.say(_(FAULTS["corners"]), wrong=True)
        elif corner not in corners[-1:]:
            self._show_corners([*corners, corner])

    def _around_the_grid(self) -> None:
        (left, *_xs, right), (bottom, *_ys, top) = self.canvas.axes()
        self.canvas.show_sketch([(left, bottom), (right, bottom), (right, top), (left, top)])
        self._close()

    def _close(self) -> None:
        numbers, address = flattened(self.canvas.sketch), self.canvas.address
        outline = outline_of(self.canvas.storey) if self._drawing == "courtyard" else None
        fault = outline_fault(numbers, outline.corners, outline.courtyards) if outline else outline_fault(numbers)
        if fault:
            self.layout.say(_(FAULTS[fault]), wrong=True)
            return
        draft = self.view.change()
        if outline:
            draft.insert([*address, "courtyards"], {"id": self.view.workspace.new_id(), "corners_m": numbers})
        else:
            draft.set([*address, "outline_m"], numbers)
        self.done(_("Courtyard drawn.") if outline else _("Outline drawn."))
        self._show_outline()

    def _remove(self, *names: str) -> None:
        draft = self.view.change()
        for name in names:
            draft.set([*self.canvas.address, name], None)
        self.done(_("Removed: {name}", name=_("Outline") if names[1:] else _("Courtyards")))
        self.show()
