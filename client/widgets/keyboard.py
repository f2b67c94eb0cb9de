"""The keyboard's part in a form: where Enter leads, and the way from the keypad to letters and signs."""

from __future__ import annotations

from browser import window

from client.platform.dom import button
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from client.platform.dom import Node

_STOPS = "[type=text], [type=date], [type=time], fieldset[data-required]:not(:has(:checked)) label:first-child input"
_FOLLOWS = 4
# One button goes from field to field, since making one for each would slow every form.
_switches: dict[str, Node] = {}


def next_on_enter(event: Any, on_done: Callable[[], object] | None) -> None:
    """Enter moves to the next text field or required choice, and after the last to the main button."""
    here = event.target
    if event.key != "Enter" or here.tagName != "INPUT":
        return
    event.preventDefault()
    stop = _first_after(here, _STOPS)
    if stop is None and on_done:
        on_done()
        return
    stop = stop or _first_after(here, "button.primary, a.primary")
    if stop:
        stop.focus({"preventScroll": True})
        stop.scrollIntoView({"block": "center"})
    else:
        here.blur()


def _first_after(here: Node, selector: str) -> Node | None:
    for node in window.document.querySelector("main").select(selector):
        is_shown = node.offsetParent and not node.matches("details:not([open]) *")
        if is_shown and here.compareDocumentPosition(node) & _FOLLOWS and not (here.name and node.name == here.name):
            return node
    return None


def offer_full_keyboard(event: Any) -> None:
    """A tablet's keypad has no letters for “280 cm”, and an iPad's no signs for “5.1 − 1.8”."""
    if event.target.getAttribute("inputmode") == "decimal":
        label = _("Type a unit or a sum")
        if label not in _switches:
            _switches[label] = button("+ − ×", lambda: _switch(_switches[label]), "keys", aria_label=label)
            # Or the field would lose the focus, and the keyboard would close.
            _switches[label].bind("mousedown", lambda press: press.preventDefault())
        event.target.parentElement.append(_switches[label])


def _switch(switch: Node) -> None:
    field = switch.parentElement.querySelector("input")
    switch.remove()
    field.setAttribute("inputmode", "text")
    field.blur()
    field.focus()
