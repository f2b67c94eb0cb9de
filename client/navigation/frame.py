"""What surrounds every screen: its title, the way back, undo, and the state of the work."""

from __future__ import annotations

from browser import document, window

from client.platform.background import after_paint
from client.platform.dom import button, el, fill, link, notice
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from client.platform.dom import Node
    from client.workspace.in_browser import BrowserWorkspace

_TOAST_MS = 7000


class Frame:
    def __init__(self, workspace: BrowserWorkspace, app: Node) -> None:
        self._workspace = workspace
        self._app = app
        self._screen: Node = None
        self._back = el("a", "back", "‹", aria_label=_("Back"))
        self._title = el("h1")
        self._undo = el("span", "undoing")
        self.offer_undo(None, None)
        self._chips = {name: el("span", "chip", id="status-" + name) for name in ("saved", "sent", "offline")}
        self._status = el("a", "status", *self._chips.values(), href="#/device")
        self._alarm = el("div", "alarm", role="alert")
        self._toast = el("div", "toast", role="status")
        self._toast_timer = 0
        self.unsaved_photos = 0
        self._shown: dict[str, object] = {}
        workspace.subscribe(lambda _topic: self.show_status())

    def show_title(self, title: str, back: str) -> None:
        self._title.textContent = title
        # This takes the browser as long as drawing a small screen does.
        after_paint(lambda: setattr(document, "title", title if title == "Grieta" else title + " · Grieta"))
        self._back.hidden = not back
        self._back.setAttribute("href", back or "#/")

    def show(self, screen: Node, title: str, back: str, page_class: str) -> None:
        if self._screen:
            self._screen.replaceWith(screen)
        else:
            bar = el("div", "bar", self._back, self._title, self._undo)
            fill(self._app, el("header", "", bar, self._status, self._alarm), screen, self._toast)
            self.show_status()
        self._screen = screen
        # Last: taking the old screen away first restyles whatever has changed.
        self.show_title(title, back)
        document.body.className = page_class

    def show_status(self) -> None:
        status = self._workspace.status
        self._status.hidden = self._workspace.user is None
        if status["saving"] == "failed":
            self._chip("saved", "bad", "✕ " + _("Not saved"))
        elif status["saving"] == "saving" or self.unsaved_photos:
            self._chip("saved", "", "… " + _("Saving"))
        else:
            self._chip("saved", "", "✓ " + _("Saved"))
        unsent = status["unsent_surveys"] + status["unsent_photos"]
        if status["syncing"] and status["total"]:
            self._chip("sent", "", "↑ " + _("Sending {done}/{total}", done=status["done"], total=status["total"]))
        elif status["lost_photos"]:
            self._chip("sent", "bad", "✕ " + _("Photos lost: {count}", count=len(status["lost_photos"])))
        elif unsent:
            self._chip("sent", "warn", "↑ " + _("{count} unsent", count=unsent))
        elif status["left_behind"] or status["other_server"]:
            self._chip("sent", "warn", "! " + _("Check the address"))
        else:
            self._chip("sent", "", "✓ " + _("All sent"))
        if status["save_error"] != self._shown.get("alarm"):
            self._shown["alarm"] = status["save_error"]
            remedy = link(_("Free space or save a rescue file"), "#/device")
            fill(self._alarm, notice(status["save_error"], "bad", remedy) if status["save_error"] else None)

    def count_unsaved_photos(self, more: int) -> None:
        """Photos that are still being reduced are not in the workspace's own count."""
        self.unsaved_photos += more
        self.show_status()

    def show_installation(self, state: dict[str, bool | None]) -> None:
        if state["offline_ready"]:
            self._chip("offline", "", "✓ " + _("Works offline"))
        elif state["preparing"]:
            self._chip("offline", "", "… " + _("Preparing"))
        else:
            self._chip("offline", "warn", "! " + _("Needs a connection"))

    def offer_undo(self, undo: Callable[[], object] | None, redo: Callable[[], object] | None) -> None:
        buttons = []
        for name, text, action in (("undo", _("Undo"), undo), ("redo", _("Redo"), redo)):
            buttons.append(button("", action or (lambda: None), name, aria_label=text))
            buttons[-1].append(el("span", "", text))
            buttons[-1].disabled = action is None
        fill(self._undo, *buttons)

    def toast(self, text: str, undo: Callable[[], object] | None = None) -> None:
        """No text takes it away."""
        window.clearTimeout(self._toast_timer)
        fill(self._toast)
        if text:
            close = button("✕", lambda: self.toast(""), aria_label=_("Close"))
            fill(self._toast, el("p", "", text), self._undo_button(undo) if undo else None, close)
            self._toast_timer = window.setTimeout(lambda: self.toast(""), _TOAST_MS)

    def _undo_button(self, undo: Callable[[], object]) -> Node:
        def pressed() -> None:
            self.toast("")
            undo()

        return button(_("Undo"), pressed)

    def _chip(self, name: str, tone: str, text: str) -> None:
        if self._shown.get(name) != text:
            self._shown[name] = text
            self._chips[name].className = "chip " + tone
            self._chips[name].textContent = text
