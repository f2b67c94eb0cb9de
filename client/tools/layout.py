"""The frame that the tools share: a row of modes, a line that says what to do, a viewport and a panel."""

from __future__ import annotations

from browser import window

from client.platform.dom import button, el
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from client.platform.dom import Node
    from client.tools.viewport import Viewport
    from client.widgets.form import LooseForm


class ToolLayout:
    def __init__(self, viewport: Viewport) -> None:
        self._prompt = el("p", "tool-prompt", role="status")
        self.panel = el("div", "tool-panel")
        self.side = el("div", "tool-side", self.panel)
        stage = el("div", "tool-stage", self._prompt, viewport.surface, viewport.controls)
        self.node = el("div", "tool", stage, self.side)

    def say(self, text: str, wrong: bool = False) -> None:
        self._prompt.textContent = text
        self._prompt.classList.toggle("wrong", wrong)


class ModeBar:
    """`labels` maps each mode to its untranslated name."""

    def __init__(self, labels: dict[str, str], on_choice: Callable[[str], None]) -> None:
        self._on_choice = on_choice
        self._buttons = {mode: self._button(mode, label) for mode, label in labels.items()}
        self.node = el("div", "tool-modes", *self._buttons.values(), role="group", aria_label=_("Tool"))

    def choose(self, chosen: str) -> None:
        for mode, node in self._buttons.items():
            node.setAttribute("aria-pressed", "true" if mode == chosen else "false")
        self._on_choice(chosen)
        if self.node.isConnected:
            self._buttons[chosen].scrollIntoView({"block": "nearest", "inline": "center"})

    def _button(self, mode: str, label: str) -> Node:
        node = button(_(label), lambda: self.choose(mode))
        node.setAttribute("data-mode-name", mode)
        return node


def is_ready(form: LooseForm) -> bool:
    """If it is not, the cursor goes to the first field at fault, since an empty one shows no message."""
    faults = [problem["address"][-1] for problem in form.check() if problem["severity"] == "error" or form.asks]
    if faults:
        # A panel that is folded away opens at this.
        form.node.dispatchEvent(window.Event.new("needed", {"bubbles": True}))
        field = form.node.querySelector(f'[data-field="{faults[0]}"]')
        field.querySelector("input").focus()
        field.scrollIntoView({"block": "nearest"})
    return not faults
