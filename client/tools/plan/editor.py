"""The screen on which a storey is drawn instead of typed."""

from __future__ import annotations

from client.navigation.routes import load, load_later
from client.platform.dom import button, el, fill, link
from client.screens.storeys import copy_upward
from client.tools.layout import ModeBar, ToolLayout
from client.tools.plan.canvas import PlanCanvas
from client.tools.plan.mode import Mode, elements_among, to_redraw
from client.tools.plan.picking import EditMode, PinMode, still_pinning
from client.tools.plan.warnings import Warnings
from survey_forms.engine.addresses import get
from survey_forms.i18n import N_, _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.navigation.view import View

# Each mode's name and class. Their modules load in the background.
_MODES = {
    "grid": (N_("Grid"), "columns.GridMode"),
    "outline": (N_("Outline"), "outlining.OutlineMode"),
    "column": (N_("Column"), "columns.ColumnMode"),
    "wall": (N_("Wall"), "walls.WallMode"),
    "opening": (N_("Opening"), "walls.OpeningMode"),
    "edit": (N_("Edit"), "picking.EditMode"),
    "many": (N_("Several"), "selecting.ManyMode"),
    "crack": (N_("Crack"), "picking.CrackMode"),
    "trace": (N_("Trace"), "tracing.TraceMode"),
}


def show(view: View) -> None:
    PlanEditor(view, view.arguments[0])


class PlanEditor:
    def __init__(self, view: View, storey_id: str) -> None:
        self.view = view
        self.canvas = PlanCanvas(view, storey_id)
        self.layout = ToolLayout(self.canvas.viewport)
        self.modes = ModeBar({name: mode[0] for name, mode in _MODES.items()}, self._enter)
        self._mode = Mode(self)
        self._storey_id = storey_id
        self._to_pin = view.arguments[1:2] in (["cracks"], ["observations"]) and get(view.survey, view.arguments[1:3])
        self._storeys = el("nav", "plan-storeys", aria_label=_("Storeys"))
        warnings = Warnings(view, self.canvas, self._pick)
        self.canvas.on_redraw = warnings.check
        self._fold = button("", lambda: self._unfold(self.layout.side.hidden), "sign fold", aria_label=_("Panel"))
        self.layout.side.before(el("div", "plan-bar", self._storeys, self._fold))
        self.layout.side.prepend(warnings.node)
        self.layout.side.append(self.canvas.legend)
        self.layout.side.bind("needed", lambda _event: self._unfold(True))
        self.layout.node.bind("pointerdown", lambda _event: view.catch_up(), True)
        view.page_class = "plan-page"
        view.add(el("div", "tool-screen plan-screen", self.modes.node, self.layout.node))
        view.on_change(self._changed_elsewhere)
        self._show_storeys()
        self._unfold(True)
        view.first_things = 0
        # Taken now: it is forgotten before the plan is drawn.
        undone = view.router.undoing.just_changed
        view.draw(lambda: self._begin(undone))

    def _begin(self, undone: list[list[str]]) -> None:
        view = self.view
        self.canvas.redraw()
        is_begun = [1 for each in self.canvas.elements if "x_m" in each] or self.canvas.storey.get("outline_m")
        mode = "outline" if view.field in ("outline_m", "courtyards") else "edit" if is_begun else "grid"
        self.modes.choose("crack" if self._to_pin or view.link("drawing", self._storey_id) in still_pinning else mode)
        still_pinning.clear()
        self._show_undone(undone)
        tab = self._storeys.querySelector("[aria-current]")
        if tab.previousSibling:
            tab.scrollIntoView({"block": "nearest", "inline": "nearest"})
        load_later(view, ["client.tools.plan." + mode[1] for mode in _MODES.values()])

    def _enter(self, name: str) -> None:
        canvas, viewport = self.canvas, self.canvas.viewport
        self.view.finish_typing()
        canvas.mode_overlay, viewport.on_drag, viewport.drags_a_box = None, None, False
        canvas.show_sketch([])
        canvas.highlight([])
        self.layout.node.setAttribute("data-mode", name)
        is_one_pin = name == "crack" and self._to_pin
        self._mode = PinMode(self) if is_one_pin else load("client.tools.plan." + _MODES[name][1])(self)
        viewport.on_tap = self._mode.tap
        self._mode.show()
        if self.layout.node.isConnected:
            self._unfold(True)
            self.layout.side.scrollTop = 0
            viewport.settle()

    def _unfold(self, shown: bool) -> None:
        self.layout.side.hidden = not shown
        self.layout.node.classList.toggle("folded", not shown)
        self._fold.setAttribute("aria-expanded", "true" if shown else "false")

    def _pick(self, element_id: str) -> None:
        self.modes.choose("edit")
        if isinstance(self._mode, EditMode):
            self._mode.choose(element_id)

    def _changed_elsewhere(self, addresses: list[list[str]]) -> None:
        undone = self.view.router.undoing.just_changed
        if addresses and undone:
            self.view.put_off(lambda: self._show_change(addresses, undone))
        elif addresses:
            self.view.catch_up()
            self._show_change(addresses, [])

    def _show_change(self, addresses: list[list[str]], undone: list[list[str]]) -> None:
        self._show_storeys()
        self.canvas.redraw(to_redraw(addresses))
        self._mode.refresh()
        self._show_undone(undone)

    def _show_undone(self, addresses: list[list[str]]) -> None:
        changed = elements_among(addresses)
        if changed:
            self.canvas.highlight(changed)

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
        if self.canvas.elements:
            copy_upward(self.view, self._storey_id, "drawing")
        else:
            self.layout.say(_("This storey has no elements to copy yet."), wrong=True)
