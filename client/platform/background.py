"""Work that grows with the survey, done after the screen is drawn and a slice at a time, so that no tap waits."""

from __future__ import annotations

from browser import window

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Protocol

    class Screen(Protocol):
        alive: bool


_SLICE_MS = 8
_GIVE_WAY_MS = 120
_queue: list[tuple[Screen, Iterator[None]]] = []
_now, _since_touch, _after_paint = window.Date.now, window.GRIETA.sinceTouch, window.GRIETA.afterPaint


# These two are wrapped because Brython's `from … import` hands over a bare JavaScript function,
# which cannot call the Python method that it is given.
def after_paint(action: Callable[[], object]) -> None:
    _after_paint(action)


def since_touch_ms() -> int:
    elapsed: int = _since_touch()
    return elapsed


def in_slices(view: Screen, steps: Iterator[None]) -> None:
    """The work may pause wherever it yields, and is dropped when the screen is left."""
    _queue.append((view, steps))
    if len(_queue) == 1:
        after_paint(_work)


def _work() -> None:
    # A finger or a key goes first, until what it causes has been painted.
    if since_touch_ms() < _GIVE_WAY_MS:
        window.setTimeout(_work, _GIVE_WAY_MS / 4)
        return
    pause_at = _now() + _SLICE_MS
    try:
        while _queue and _now() < pause_at:
            view, steps = _queue[0]
            if not view.alive or next(steps, "done") == "done":
                _queue.pop(0)
    finally:
        # Work that failed counts as done at its next turn, so it cannot block what is behind it.
        if _queue:
            window.setTimeout(_work, 0)
