"""Long lists, drawn only as far as they are scrolled."""

from __future__ import annotations

from browser import window

from client.navigation.scrolling import hold_position
from client.platform.dom import button, el
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from client.navigation.view import View
    from client.platform.dom import Node

# Few, so that the first paint comes soon. More follow frame by frame until the screen is full.
PAGE = 5


def _sighted(entries: Any, _observer: object) -> None:
    for entry in entries:
        if entry.isIntersecting and entry.target.isConnected:
            entry.target.click()


# One for all lists, which refers to none. An observer for each would keep every list that was ever drawn in memory.
_watcher = window.IntersectionObserver.new(_sighted, {"rootMargin": "300px"})


def paged(view: View, items: list[Any], draw: Callable[[Any, int], Node], classes: str = "rows") -> Node:
    """`draw` gets an item and its index."""
    items = list(items)
    holder = el("div", classes)
    drawn = 0

    def draw_page() -> None:
        nonlocal drawn
        for index in range(drawn, min(drawn + PAGE, len(items))):
            view.draw(lambda index=index: holder.append(draw(items[index], index)))  # type: ignore[misc]
        drawn += PAGE

    draw_page()
    if drawn >= len(items):
        return holder
    if view.is_whole:
        # It may be taking the place of a list that was scrolled far down.
        hold_position(view, window.scrollY)

    def extend() -> None:
        draw_page()
        _watcher.unobserve(more)
        if drawn < len(items):
            # Observing anew reports at once if the end is still in sight.
            _watcher.observe(more)
        else:
            more.remove()

    more = button(_("Show more"), extend, "quiet")
    view.draw(lambda: _watcher.observe(more))
    return el("div", "paged", holder, more)
