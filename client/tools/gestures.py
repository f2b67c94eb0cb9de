"""Turns fingers, a mouse and keys into taps, drags, pans and zooms, in pixels from an element's corner."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, Protocol

    from client.platform.dom import Node
    from survey_forms.types.drawings import Point

    class Viewport(Protocol):
        """What the gestures act on."""

        scale: float
        on_tap: Callable[[Point], None]
        on_drag: Callable[[Point, Point], None] | None
        on_enter: Callable[[], None]

        def pan(self, dx: float, dy: float, /) -> None: ...

        def zoom(self, factor: float, about: Point, /) -> None: ...

        def middle(self) -> Point: ...

        def show_drag(self, ends: tuple[Point, Point] | None, /) -> None: ...

        def settle(self) -> None: ...


# A finger that means to tap still slides this far.
_TAP_SLIDE_PX = 10
_KEY_PAN_PX = 24
_ARROWS = {"ArrowLeft": (1, 0), "ArrowRight": (-1, 0), "ArrowUp": (0, 1), "ArrowDown": (0, -1)}
_ZOOM_KEYS = {"+": 2, "=": 2, "-": 0.5}


class Gestures:
    """One finger pans, unless the viewport takes drags for drawing; two fingers always pan and zoom."""

    def __init__(self, surface: Node, viewport: Viewport) -> None:
        self._surface = surface
        self._viewport = viewport
        self._fingers: dict[int, Point] = {}
        self._start: Point = (0, 0)
        self._doing = "tap"
        surface.bind("pointerdown", self._down)
        surface.bind("pointermove", self._move)
        surface.bind("pointerup", self._up)
        surface.bind("pointercancel", self._up)
        # A tap acts as the finger lifts, since browsers drop the click of a long press or of one soon after a flick.
        # The click is cancelled, or it would land on whatever the tap has opened.
        surface.bind("touchend", lambda event: event.preventDefault() if event.cancelable else None)
        surface.bind("wheel", self._wheel)
        surface.bind("keydown", self._key)

    def _at(self, event: Any) -> Point:
        frame = self._surface.getBoundingClientRect()
        return event.clientX - frame.left, event.clientY - frame.top

    def _down(self, event: Any) -> None:
        if event.button != 0:
            return
        if event.isPrimary:
            self._fingers = {}
        self._surface.setPointerCapture(event.pointerId)
        self._fingers[event.pointerId] = self._start = self._at(event)
        self._doing = "tap" if len(self._fingers) == 1 else "pan"
        self._viewport.show_drag(None)

    def _move(self, event: Any) -> None:
        if event.pointerId not in self._fingers:
            return
        before, now = self._fingers[event.pointerId], self._at(event)
        if self._doing == "tap":
            if gap(now, self._start) < _TAP_SLIDE_PX:
                return
            self._doing = "drag" if self._viewport.on_drag else "pan"
        self._fingers[event.pointerId] = now
        others = [place for finger, place in self._fingers.items() if finger != event.pointerId]
        if self._doing == "drag":
            self._viewport.show_drag((self._start, now))
        elif others:
            other = others[0]
            self._viewport.zoom(max(gap(now, other), 1) / max(gap(before, other), 1), between(before, other))
            self._viewport.pan((now[0] - before[0]) / 2, (now[1] - before[1]) / 2)
        else:
            self._viewport.pan(now[0] - before[0], now[1] - before[1])

    def _up(self, event: Any) -> None:
        if self._fingers.pop(event.pointerId, None) is None or self._fingers:
            return
        viewport = self._viewport
        viewport.show_drag(None)
        if self._doing == "pan" or event.type == "pointercancel":
            viewport.settle()
        elif self._doing == "tap":
            viewport.on_tap(self._start)
        elif viewport.on_drag:
            viewport.on_drag(self._start, self._at(event))

    def _wheel(self, event: Any) -> None:
        event.preventDefault()
        self._viewport.zoom(2 ** (-max(-100, min(event.deltaY, 100)) / 250), self._at(event))
        self._viewport.settle()

    def _key(self, event: Any) -> None:
        viewport = self._viewport
        if event.key in _ARROWS:
            # Zoomed in, a step is one unit of the content, such as a pixel of a photo.
            step = min(viewport.scale, _KEY_PAN_PX) if viewport.scale >= 2 else _KEY_PAN_PX
            viewport.pan(_ARROWS[event.key][0] * step, _ARROWS[event.key][1] * step)
        elif event.key in _ZOOM_KEYS:
            viewport.zoom(_ZOOM_KEYS[event.key], viewport.middle())
        elif event.key == "Enter":
            viewport.on_enter()
        else:
            return
        event.preventDefault()
        viewport.settle()


def gap(first: Point, second: Point) -> float:
    return float(((first[0] - second[0]) ** 2 + (first[1] - second[1]) ** 2) ** 0.5)


def between(first: Point, second: Point) -> Point:
    return (first[0] + second[0]) / 2, (first[1] + second[1]) / 2
