"""The screen on which a storey is drawn instead of typed."""

from __future__ import annotations

from client.platform.dom import button, el, fill, link
from client.screens.sections import is_full
from client.tools.layout import ModeBar, ToolLayout
from client.tools.plan.canvas import PlanCanvas
from client.tools.plan.mode import Mode
from client.tools.plan.picking import CrackMode, EditMode
from client.workspace.editing import copy_item, copy_storey
from survey_forms.engine.addresses import index_of
from survey_forms.i18n import N_, _
from survey_forms.schema.storeys import ELEMENTS, STOREYS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.navigation.view import View

_MODES = {"grid": N_("Grid"), "wall": N_("Wall"), "edit": N_("Edit"), "many": N_("Several"), "crack": N_("Crack")}


def show(view: View) -> None:
    PlanEditor(view, view.arguments[0])


class PlanEditor:
    def __init__(self, view: View, storey_id: str) -> None:
        self.view = view
        self.canvas = PlanCanvas(view, storey_id)
        self.layout = ToolLayout(self.canvas.viewport, self.canvas.legend)
        self.modes = ModeBar(_MODES, self._enter)
        self._mode = Mode(self)
        self._storey_id = storey_id
        self._storeys = el("nav", "plan-storeys", aria_label=_("Storeys"))
        view.add(el("div", "tool-screen", self._storeys, self.modes.node, self.layout.node))
        view.on_change(self._changed_elsewhere)
        self._show_storeys()
        self.canvas.redraw()
        self.modes.choose("edit" if self.canvas.elements else "grid")

    def _enter(self, name: str) -> None:
        self.canvas.mark_point(None)
        self.canvas.highlight([])
        self.canvas.viewport.on_drag = None
        self.layout.node.setAttribute("data-mode", name)
        self._mode = _mode_class(name)(self)
        self.canvas.viewport.on_tap = self._mode.tap
        self._mode.show()

    def _changed_elsewhere(self, addresses: list[list[str]]) -> None:
        if addresses:
            self._show_storeys()
            self.canvas.redraw()
            self._mode.refresh()

    def _show_storeys(self) -> None:
        view, storeys = self.view, self.view.survey["storeys"]
        tabs: list[Any] = []
        for level, storey in enumerate(storeys, 1):
            tabs.append(link(str(level), view.link("drawing", storey["id"]), "plan-level"))
            tabs[-1].setAttribute("aria-label", _("Plan of storey {level}", level=level))
            if storey["id"] == self._storey_id:
                tabs[-1].setAttribute("aria-current", "page")
                view.title(_("Storey {level}: plan", level=level), back=view.link("storey", self._storey_id))
        fill(self._storeys, el("div", "plan-levels", *tabs), button(_("Copy upward"), self._copy_upward))

    def _copy_upward(self) -> None:
        """Fills the storey above if it was made but is still empty. Otherwise the copy is a new storey."""
        view, elements = self.view, self.canvas.elements
        storeys, new_id = view.survey["storeys"], view.workspace.new_id
        level = (index_of(storeys, self._storey_id) or 0) + 1
        fills_above = level < len(storeys) and not storeys[level].get("elements")
        if not elements:
            self.layout.say(_("This storey has no elements to copy yet."), wrong=True)
        elif not (is_full(view, STOREYS, 0 if fills_above else 1) or is_full(view, ELEMENTS, len(elements))):
            change = view.change()
            if fills_above:
                above = storeys[level]["id"]
                change.set(["storeys", above, "elements"], [copy_item(element, new_id) for element in elements])
                done = _("Elements copied to storey {level}.", level=level + 1)
            else:
                above = copy_storey(change, self._storey_id, new_id)
                done = _("Storey {level} added, as a copy.", level=level + 1)
            view.offer_undo(done, change)
            view.go(view.link("drawing", above))


def _mode_class(name: str) -> type[Mode]:
    if name == "many":
        from client.tools.plan.selecting import ManyMode

        return ManyMode
    if name in ("grid", "wall"):
        from client.tools.plan.laying import GridMode, WallMode

        return GridMode if name == "grid" else WallMode
    return EditMode if name == "edit" else CrackMode
