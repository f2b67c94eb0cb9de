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
_resume_at = [0]
_queue: list[tuple[Screen, Iterator[None]]] = []


def in_slices(view: Screen, steps: Iterator[None]) -> None:
    """The work may pause wherever it yields, and is dropped when the screen is left."""
    _queue.append((view, steps))
    if len(_queue) == 1:
        after_paint(_work)


def after_paint(action: Callable[[], object]) -> None:
    # A hidden page paints nothing, and its timers still run.
    if window.document.hidden:
        window.setTimeout(action, 0)
    else:
        window.requestAnimationFrame(lambda _time: window.setTimeout(action, 0))


def give_way() -> None:
    """To a finger or a key, until what it causes has been painted."""
    _resume_at[0] = window.Date.now() + _GIVE_WAY_MS


def _work() -> None:
    now = window.Date.now
    if 0 < _resume_at[0] - now() <= _GIVE_WAY_MS:
        window.setTimeout(_work, _GIVE_WAY_MS / 4)
        return
    pause_at = now() + _SLICE_MS
    try:
        while _queue and now() < pause_at:
            view, steps = _queue[0]
            if not view.alive or next(steps, "done") == "done":
                _queue.pop(0)
    finally:
        # Work that failed counts as done at its next turn, so it cannot block what is behind it.
        if _queue:
            window.setTimeout(_work, 0)
