"""Keeping a person's place on a screen whose long lists are drawn anew, a few rows at a time."""

from __future__ import annotations

from browser import document, window

from client.platform.background import in_slices

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from client.navigation.view import View
    from client.platform.dom import Node

_style = document.getElementById("app").style


def hold_position(view: View, position: float) -> None:
    """Keeps the page tall enough to be scrolled that far, until the screen is drawn down to there."""
    if position:
        # With anchoring, the browser would follow the buttons that each new row pushes down.
        _style.cssText = f"min-height: calc({position}px + 100vh); overflow-anchor: none"
        in_slices(view, _draw_into_sight(view))


def release_position() -> None:
    _style.cssText = ""


def _draw_into_sight(view: View) -> Iterator[None]:
    view.draw_rest()
    # Looked for anew at each step: between two, sync may put another list in its place.
    while more := _unfinished_in_sight(view):
        more.click()
        yield
    release_position()


def _unfinished_in_sight(view: View) -> Node | None:
    """The "Show more" of the first list that ends above the foot of the screen."""
    for more in list(view.root.querySelectorAll(".paged > button")):
        if more.offsetParent and more.getBoundingClientRect().top < window.innerHeight:
            return more
    return None
