"""A window on a plan or a photo, to pan and zoom.

While fingers move, the browser only transforms what is drawn. Python draws again when they lift, and then only
the overlay: what keeps its size on the screen, such as pins and labels.
"""

from __future__ import annotations

from browser import window

from client.platform.dom import button, el
from client.tools.gestures import Gestures
from survey_forms.drawing import primitives
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.types.drawings import Box, Point, Shape

_LAYERS = '<svg aria-hidden="true"><g class="content"></g><g class="overlay"><g/><g/></g><g class="drag"></g></svg>'
_CLOSEST = 16


class Viewport:
    """A point of the content is on the screen at `point * scale + (x, y)`. Callbacks get screen points."""

    def __init__(self, view: View, label: str, margin: float, overlay: Callable[[], list[Shape]]) -> None:
        self.on_tap: Callable[[Point], None] = lambda _point: None
        self.on_drag: Callable[[Point, Point], None] | None = None
        self.on_enter: Callable[[], None] = lambda: self.on_tap(self.middle())
        self.on_settle: Callable[[], None] = lambda: None
        self.drags_a_box = False
        # Kept free below the content when all of it is in view, for buttons that lie over the window.
        self.room_below = 0
        self.scale, self.x, self.y = 1.0, 0.0, 0.0
        self.width, self.height = 0.0, 0.0
        self._bounds: Box = (0, 0, 1, 1)
        self._margin = margin
        self._overlay_shapes = overlay
        self._settled = (1.0, 0.0, 0.0)
        self._will_settle = False
        self._picture: Any = None

        self.surface = el("div", "viewport", role="application", tabindex="0", aria_label=label)
        self.surface.innerHTML = _LAYERS
        # `labels` moves with the overlay, and is for `on_settle` to fill.
        self.content, self._overlay, self.labels, self._shapes, self._drag = self.surface.querySelectorAll("g")
        zooms = (("−", _("Zoom out"), 0.5), ("+", _("Zoom in"), 2))
        buttons = [self._zoom_button(sign, name, factor) for sign, name, factor in zooms]
        self.controls = el("div", "viewport-controls", *buttons, button(_("See all"), self.fit))
        Gestures(self.surface, self)
        watcher = window.ResizeObserver.new(lambda *_entries: self._resized())
        watcher.observe(self.surface)
        view.on_leave(lambda: watcher.disconnect())

    def show_picture(self, picture: Node, width: float, height: float) -> None:
        self._picture = picture
        picture.style.width, picture.style.height = f"{width}px", f"{height}px"
        self.surface.prepend(picture)
        self.set_bounds((0, 0, width, height))

    def set_bounds(self, bounds: Box) -> None:
        """A close look stays where it is. Otherwise all of the content comes into view."""
        close = self._is_close()
        self._bounds = bounds
        if close:
            self.settle()
        else:
            self.fit()

    def to_content(self, point: Point) -> Point:
        return (point[0] - self.x) / self.scale, (point[1] - self.y) / self.scale

    def middle(self) -> Point:
        return self.width / 2, self.height / 2

    def fit(self) -> None:
        left, top, right, bottom = self._bounds
        scale = self._fitting_scale()
        self.look_at(((left + right) / 2, (top + bottom + self.room_below / scale) / 2), scale)

    def look_at(self, point: Point, scale: float) -> None:
        self.scale = scale
        self.x, self.y = self.width / 2 - point[0] * scale, self.height / 2 - point[1] * scale
        self.pan(0, 0)
        self.settle()

    def zoom(self, factor: float, about: Point) -> None:
        fitting = self._fitting_scale()
        factor = max(fitting / 2, min(self.scale * factor, max(_CLOSEST, fitting))) / self.scale
        self.scale *= factor
        self.pan((about[0] - self.x) * (1 - factor), (about[1] - self.y) * (1 - factor))

    def pan(self, across: float, down: float) -> None:
        """The middle of the window never leaves the content, so the content cannot get lost."""
        left, top, right, bottom = self._bounds
        middle_x, middle_y = self.middle()
        scale = self.scale
        self.x = max(middle_x - right * scale, min(self.x + across, middle_x - left * scale))
        self.y = max(middle_y - bottom * scale, min(self.y + down, middle_y - top * scale))
        self.content.setAttribute("transform", _matrix(scale, self.x, self.y))
        if self._picture is not None:
            self._picture.style.transform = _matrix(scale, self.x, self.y)
        grown = scale / self._settled[0]
        since = _matrix(grown, self.x - self._settled[1] * grown, self.y - self._settled[2] * grown)
        self._overlay.setAttribute("transform", since)

    def settle(self) -> None:
        """Once before the next paint, however many things have changed."""
        if not self._will_settle:
            self._will_settle = True
            window.requestAnimationFrame(self._settle)

    def _settle(self, _time: float) -> None:
        self._will_settle = False
        if self.width:
            self._settled = (self.scale, self.x, self.y)
            self._overlay.removeAttribute("transform")
            self._shapes.innerHTML = primitives.svg_elements(self._overlay_shapes())
            self.on_settle()

    def show_drag(self, ends: tuple[Point, Point] | None) -> None:
        trace = []
        if ends:
            (x1, y1), (x2, y2) = ends
            points = [(x1, y1), (x2, y1), (x2, y2), (x1, y2), (x1, y1)] if self.drags_a_box else list(ends)
            trace = [
                primitives.polyline(points, primitives.WHITE, stroke_width=4),
                primitives.polyline(points, dash=(6, 4)),
            ]
        self._drag.innerHTML = primitives.svg_elements(trace)

    def _fitting_scale(self) -> float:
        left, top, right, bottom = self._bounds
        room_x, room_y = max(self.width - 2 * self._margin, 1), max(self.height - 2 * self._margin - self.room_below, 1)
        return min(room_x / (right - left), room_y / (bottom - top))

    def _is_close(self) -> bool:
        return self.width > 0 and self.scale > self._fitting_scale() * 1.01

    def _resized(self) -> None:
        """A keyboard or a turn of the tablet keeps a close look where it was."""
        looking_at = self.to_content(self.middle())
        close = self._is_close()
        frame = self.surface.getBoundingClientRect()
        self.width, self.height = frame.width, frame.height
        if close:
            self.look_at(looking_at, self.scale)
        else:
            self.fit()

    def _zoom_button(self, sign: str, name: str, factor: float) -> Node:
        def zoom() -> None:
            self.zoom(factor, self.middle())
            self.settle()

        return button(sign, zoom, "sign", aria_label=name)


def _matrix(scale: float, x: float, y: float) -> str:
    return f"matrix({scale},0,0,{scale},{x},{y})"
