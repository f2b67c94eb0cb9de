"""What the storey's elements do to each other, said above the panel and ringed on the plan."""

from __future__ import annotations

from client.platform.dom import button, el, fill, notice
from client.screens.checking import check_layout_later
from survey_forms.engine.describing import item_name
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from client.navigation.view import View
    from client.platform.dom import Node
    from client.tools.plan.canvas import PlanCanvas
    from survey_forms.types.problems import Problem


class Warnings:
    """`on_pick` gets the id of an element that the surveyor asks to see."""

    def __init__(self, view: View, canvas: PlanCanvas, on_pick: Callable[[str], None]) -> None:
        self._view, self._canvas, self._on_pick = view, canvas, on_pick
        self._is_running = self._is_stale = False
        self._shown: list[Problem] = []
        self.node = el("div", "plan-warnings", role="status")

    def check(self) -> None:
        """One check at a time, however fast the plan changes."""
        self._is_stale = self._is_running
        if not self._is_running:
            self._is_running = True
            check_layout_later(self._view, self._canvas.address, self._show)

    def _show(self, problems: list[Problem]) -> None:
        self._is_running = False
        if self._is_stale:
            self.check()
        elif problems != self._shown:
            is_more, self._shown = len(problems) > len(self._shown), problems
            self._canvas.flag([problem["address"][3] for problem in problems])
            captive = [problem for problem in problems if problem["code"] == "captive_column"]
            others = [problem for problem in problems if problem["code"] != "captive_column"]
            fill(self.node, self._captive(captive) if captive else None, self._first(others) if others else None)
            # But never away from a field that is being typed in.
            if is_more and not self.node.matches("[data-mode=edit] *, [data-mode=grid] *"):
                self.node.parentElement.scrollTop = 0

    def _captive(self, problems: list[Problem]) -> Node:
        heights = ", ".join(sorted({problem["suggestions"][0]["text"] for problem in problems}))
        columns = len({problem["address"][3] for problem in problems})
        text = _("Columns held short by a parapet or window: {count}. Free: {heights}.", count=columns, heights=heights)
        return notice(text, "warn", button(_("Use as their clear height"), lambda: self._view.put_off(self._accept)))

    def _accept(self) -> None:
        """Checks again, because the plan may have changed since the notice was made in the background."""
        from survey_forms.checks.layout import layout_problems
        from survey_forms.engine.places import place_at

        found = layout_problems(place_at(self._view.survey, self._canvas.address))
        problems = [each for each in found if each["code"] == "captive_column" and "confirmed" not in each]
        if problems:
            self._view.accept(problems)
            self._view.router.survey_changed([problem["address"] for problem in problems])

    def _first(self, problems: list[Problem]) -> Node:
        address = problems[0]["address"][:4]
        text = f"{item_name(self._view.survey, address)}: {problems[0]['message']}"
        more = " " + _("Others to check: {count}.", count=len(problems) - 1) if problems[1:] else ""
        return notice(text + more, "warn", button(_("Show it"), lambda: self._on_pick(address[3])))
