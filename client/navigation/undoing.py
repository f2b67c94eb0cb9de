"""What the Undo button would take back."""

from __future__ import annotations

from browser import window

from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from client.navigation.frame import Frame
    from client.workspace.editing import Change


class Undoing:
    """A removal can be undone until the survey is left. Anything else only on the screen that it led to,
    since undoing it later would take with it whatever has been built on it.
    """

    def __init__(self, frame: Frame, on_undone: Callable[[list[list[str]]], None]) -> None:
        self._frame = frame
        self._on_undone = on_undone
        self._offers: list[tuple[str, Change]] = []
        self._is_fresh = False

    def offer(self, text: str, change: Change) -> None:
        self._keep([*self._offers, (text, change)])
        self._frame.toast(text, self._undo)
        # The act that is being offered may itself move on to another screen.
        self._is_fresh = True
        window.setTimeout(self._settle, 0)

    def leave_screen(self) -> None:
        if self._offers and not self._is_fresh:
            self._keep([offer for offer in self._offers if offer[1].only_removes])
            self._frame.toast("")

    def leave_survey(self) -> None:
        if self._offers:
            self._keep([])
            self._frame.toast("")

    def _settle(self) -> None:
        self._is_fresh = False

    def _keep(self, offers: list[tuple[str, Change]]) -> None:
        self._offers = offers
        self._frame.offer_undo(self._undo if offers else None)

    def _undo(self) -> None:
        if self._offers:
            text, change = self._offers[-1]
            self._keep(self._offers[:-1])
            self._on_undone(change.undo())
            self._frame.toast(_("Undone: “{act}”", act=text.rstrip(".")))
