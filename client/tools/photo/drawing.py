"""Arrows, lines and text on a photo. Each is saved as a mark the moment it is made."""

from __future__ import annotations

from client.platform.dom import button, el, fill, hint
from client.tools.gestures import gap
from client.tools.layout import ModeBar, ToolLayout, is_ready
from client.tools.photo.canvas import PhotoCanvas
from client.widgets.form import LooseForm
from survey_forms.drawing.photo_marks import LONGEST_TEXT
from survey_forms.i18n import N_, _
from survey_forms.schema.fields import Group, Text
from survey_forms.schema.observations import MARKS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.types.drawings import Point
    from survey_forms.types.survey import Mark

_KINDS = {"arrow": N_("Arrow"), "line": N_("Line"), "text": N_("Text")}
_PROMPTS = {
    "arrow": N_("Drag towards what the arrow should point at."),
    "line": N_("Drag from one end of the line to the other."),
    "text": N_("Type the text, then tap where it goes."),
}
_WORDS = Text("text", N_("Text on the photo"), required=True)
_WORDS.max_length = LONGEST_TEXT
_SHORTEST_PX = 10


class PhotoDrawing:
    def __init__(self, view: View, address: list[str], picture: Any) -> None:
        self._view = view
        self._canvas = PhotoCanvas(view, address, picture, self._marks)
        self._layout = ToolLayout(self._canvas.viewport)
        self._kind = ""
        self._typed: dict[str, Any] = {}
        self._words = LooseForm(Group("words", "", fields=[_WORDS]), self._typed)
        self._list = el("ul", "mark-list")
        advice = _("Marks are kept beside the photo, which stays untouched. Two fingers move and zoom it.")
        fill(self._layout.panel, self._words.node, self._list, hint(advice))
        modes = ModeBar(_KINDS, self._choose)
        self.nodes = [modes.node, self._layout.node]
        self._canvas.viewport.on_tap = self._tap
        view.on_change(lambda _addresses: self._refresh())
        modes.choose("arrow")
        self._refresh()

    def _marks(self) -> list[Mark]:
        return self._canvas.photo.get("marks") or []

    def _choose(self, kind: str) -> None:
        self._kind, self._canvas.dot = kind, None
        self._words.node.hidden = kind != "text"
        self._canvas.viewport.on_drag = None if kind == "text" else self._drag
        self._canvas.viewport.settle()
        self._layout.say(_(_PROMPTS[kind]))

    def _drag(self, start: Point, end: Point) -> None:
        viewport = self._canvas.viewport
        self._stroke(viewport.to_content(start), viewport.to_content(end))

    def _tap(self, point: Point) -> None:
        """Two taps do what a drag does, for a keyboard or a gloved hand."""
        place = self._canvas.viewport.to_content(point)
        if self._kind == "text":
            self._write(place)
        elif self._canvas.dot is None:
            self._canvas.dot = place
            self._canvas.viewport.settle()
            self._layout.say(_("Now tap its other end."))
        else:
            self._stroke(self._canvas.dot, place)

    def _stroke(self, start: Point, end: Point) -> None:
        self._choose(self._kind)
        if gap(start, end) * self._canvas.viewport.scale >= _SHORTEST_PX:
            self._add(self._canvas.mark(self._kind, start, end))

    def _write(self, place: Point) -> None:
        if is_ready(self._words):
            self._add({**self._canvas.mark("text", place), "text": self._typed["text"]})

    def _add(self, mark: Mark) -> None:
        if sum([len(photo.get("marks") or []) for photo in self._view.survey["photos"]]) >= MARKS.limit:
            self._layout.say(MARKS.limit_message(), wrong=True)
            return
        self._canvas.keep(self._view.change(), mark)
        self._view.offer_undo(_("Mark added."))
        self._refresh()

    def _remove(self, mark_id: str) -> None:
        self._view.change().remove([*self._canvas.address, "marks", mark_id])
        self._view.offer_undo(_("Mark removed."))
        self._refresh()

    def _refresh(self) -> None:
        # A measurement's marks are the evidence for a width, so only measuring again replaces them.
        fill(self._list, *[self._row(mark) for mark in self._marks() if mark.get("kind") in _KINDS])
        self._canvas.viewport.settle()

    def _row(self, mark: Mark) -> Node:
        name = str(mark.get("text") or _(_KINDS[mark["kind"]]))
        return el("li", "", el("span", "", name), button(_("Remove"), lambda: self._remove(mark["id"]), "danger"))
