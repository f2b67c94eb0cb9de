"""Measuring a crack, one point at a time.

A finger would hide the very edge it marks. So the point is always the middle of the window, under a cross,
and the photo is moved beneath it. Nothing is saved until the surveyor accepts the width.
"""

from __future__ import annotations

from browser import window

from client.platform.dom import actions, button, card, el, fill, hint, notice
from client.tools.gestures import between, gap
from client.tools.layout import ToolLayout, is_ready
from client.tools.photo.canvas import PhotoCanvas
from client.widgets.form import LooseForm
from survey_forms.domain.damage import GRADE_LABELS, crack_grade
from survey_forms.domain.measuring import describe_width, grade_warning, is_too_coarse, measure
from survey_forms.engine.addresses import get
from survey_forms.engine.describing import item_name
from survey_forms.i18n import N_, _
from survey_forms.numbers import format_number
from survey_forms.schema.fields import Group, Number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.types.drawings import Point
    from survey_forms.types.survey import Crack, Mark, MeasuredWidth

_STEPS = {
    "scale_start": N_("Put the cross on one end of a known length."),
    "scale_end": N_("Put the cross on its other end."),
    "length": N_("How long is it between those ends?"),
    "first_edge": N_("Put the cross on one edge of the crack."),
    "second_edge": N_("Put the cross on the other edge, straight across."),
    "result": N_("Check the width."),
}
_ORDER = list(_STEPS)
_KNOWN = Group(
    "known",
    "",
    fields=[
        Number("length_mm", N_("Known length"), unit="mm", usual=(8, 1000), common=(10, 20, 50, 100), required=True)
    ],
)
_NUDGES = (
    ("←", N_("A pixel left"), 1, 0),
    ("↑", N_("A pixel up"), 0, 1),
    ("↓", N_("A pixel down"), 0, -1),
    ("→", N_("A pixel right"), -1, 0),
)
# The stated uncertainty is a pixel a point, which holds only if a pixel can be seen when the point is set.
_PIXEL_VISIBLE = 2
_CLOSE = 4
_ZOOM_PER_TAP = 7


class PhotoMeasuring:
    def __init__(self, view: View, address: list[str], picture: Any) -> None:
        self._view = view
        self._step = _ORDER[0]
        self._points: dict[str, Point] = {}
        self._known: dict[str, Any] = {}
        self._canvas = PhotoCanvas(view, address, picture, self._marks)
        self._viewport = self._canvas.viewport
        self._viewport.on_tap = self._tap
        self._viewport.on_enter = self._enter
        self._viewport.on_settle = self._name_the_action
        self._action = button("", self._mark_or_zoom, "primary")
        self.layout = ToolLayout(self._viewport)
        # Without a listener the screen would start over at every sync.
        view.on_change(lambda _addresses: None)
        self._go_to(self._step)

    def _marks(self) -> list[Mark]:
        """Those that earlier steps have completed."""
        points, done = self._points, _ORDER.index(self._step)
        marks: list[Mark] = []
        if done > _ORDER.index("scale_end"):
            scale = self._canvas.mark("scale", points["scale_start"], points["scale_end"])
            marks.append({**scale, "length_mm": self._known["length_mm"]} if "length_mm" in self._known else scale)
        if done > _ORDER.index("second_edge"):
            marks.append(self._canvas.mark("width", points["first_edge"], points["second_edge"]))
        return marks

    def _go_to(self, step: str) -> None:
        self._step = step
        number = _ORDER.index(step) + 1
        self.layout.say(_("{step} of {steps}. {task}", step=number, steps=len(_ORDER), task=_(_STEPS[step])))
        self._viewport.surface.classList.toggle("aiming", self._is_aiming())
        self._canvas.dot = self._points.get({"scale_end": "scale_start", "second_edge": "first_edge"}.get(step, ""))
        back = button(_("Previous step"), lambda: self._go_to(_ORDER[number - 2])) if number > 1 else None
        if step == "length":
            self._ask_length(back)
        elif step == "result":
            self._show_result(back)
        else:
            self._show_aiming(back)
        if self.layout.node.isConnected:
            # Or the button that was pressed would take the focus with it, and Enter would do nothing.
            (self.layout.panel.querySelector("input") or self._viewport.surface).focus({"preventScroll": True})
            window.scrollTo(0, 0)
        if step in self._points:
            self._viewport.look_at(self._points[step], max(self._viewport.scale, _CLOSE))
        elif step == "result":
            first, second = self._points["first_edge"], self._points["second_edge"]
            both_in_view = self._viewport.height / 3 / max(gap(first, second), 1)
            self._viewport.look_at(between(first, second), min(self._viewport.scale, both_in_view))
        elif step == "second_edge":
            self._viewport.settle()
        else:
            self._viewport.fit()

    def _advance(self) -> None:
        self._go_to(_ORDER[_ORDER.index(self._step) + 1])

    def _is_aiming(self) -> bool:
        return self._step not in ("length", "result")

    def _show_aiming(self, back: Node) -> None:
        nudges = [self._nudge_button(sign, _(name), across, down) for sign, name, across, down in _NUDGES]
        advice = _(
            "Tap to zoom in on a spot, then drag or use the arrows. The gauge or ruler must lie flat "
            "on the wall beside the crack, and the camera must face it squarely."
        )
        fill(self.layout.panel, el("div", "nudges", *nudges), actions(self._action, back), hint(advice))

    def _nudge_button(self, sign: str, name: str, across: int, down: int) -> Node:
        def nudge() -> None:
            self._viewport.pan(across * self._viewport.scale, down * self._viewport.scale)
            self._viewport.settle()

        return button(sign, nudge, "sign", aria_label=name)

    def _tap(self, point: Point) -> None:
        if self._is_aiming():
            scale = self._viewport.scale
            self._viewport.look_at(self._viewport.to_content(point), max(scale, min(scale * _ZOOM_PER_TAP, _CLOSE)))

    def _name_the_action(self) -> None:
        self._action.textContent = _("Mark here") if self._viewport.scale >= _PIXEL_VISIBLE else _("Zoom in here")

    def _mark_or_zoom(self) -> None:
        middle = self._viewport.middle()
        if self._viewport.scale < _PIXEL_VISIBLE:
            self._tap(middle)
        else:
            self._points[self._step] = self._viewport.to_content(middle)
            self._advance()

    def _enter(self) -> None:
        onward = self.layout.panel.querySelector(".primary")
        if onward:
            onward.click()

    def _ask_length(self, back: Node) -> None:
        form = LooseForm(_KNOWN, self._known, asks=True)
        onward = button(_("Next step"), lambda: self._advance() if is_ready(form) else None, "primary")
        form.on_done = self._enter
        fill(self.layout.panel, form.node, actions(onward, back))

    def _show_result(self, back: Node) -> None:
        reading = measure({**self._canvas.size, "marks": self._marks()})
        if reading is None or reading["width_mm"] == 0:
            fill(self.layout.panel, notice(_("Two of the points coincide. Go back and move one."), "warn"), back)
            return
        pixel = format_number(reading["pixel_mm"], 3)
        content = [
            el("p", "measured-width", describe_width(reading)),
            hint(_("One pixel is {size} mm. A slanted camera adds an error not counted here.", size=pixel)),
        ]
        if is_too_coarse(reading):
            coarse = _("This photo is too coarse for so fine a crack. Take it from closer, or read a gauge.")
            content.append(notice(coarse, "warn"))
        crack = self._crack()
        if crack:
            crack = {**crack, "width_mm": reading["width_mm"], "uncertainty_mm": reading["uncertainty_mm"]}
            grade, warning = crack_grade(crack), grade_warning(crack)
            name = item_name(self._view.survey, ["cracks", crack["id"]])
            content.insert(1, el("p", "", f"{name}: {_(GRADE_LABELS[grade])}" if grade else name))
            content.append(notice(warning, "warn") if warning else None)
        accept = button(_("Accept this width"), lambda: self._accept(reading), "primary")
        fill(self.layout.panel, card("", *content, actions(accept, back)))

    def _crack(self) -> Crack | None:
        crack: Crack | None = get(self._view.survey, ["cracks", self._canvas.photo.get("subject") or ""])
        return crack

    def _accept(self, reading: MeasuredWidth) -> None:
        view, photo, crack = self._view, self._canvas.photo, self._crack()
        draft = view.change()
        for mark in list(photo.get("marks") or []):
            if mark.get("kind") in ("scale", "width"):
                draft.remove([*self._canvas.address, "marks", mark["id"]])
        for mark in self._marks():
            self._canvas.keep(draft, mark)
        if crack:
            for name, value in (
                ("width_mm", reading["width_mm"]),
                ("uncertainty_mm", reading["uncertainty_mm"]),
                ("measured_with", "photo"),
                ("measured_photo", photo["id"]),
            ):
                draft.set(["cracks", crack["id"], name], value)
        view.offer_undo(_("Width recorded: {width}.", width=describe_width(reading)))
        view.go(view.link("crack", crack["id"]) if crack else view.link("photo", photo["id"]), replace=True)
