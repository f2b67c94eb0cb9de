"""What the Undo and Redo buttons would do."""

from __future__ import annotations

from browser import window

from survey_forms.engine.addresses import get
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Protocol

    from client.navigation.frame import Frame
    from client.workspace.editing import Change

    class Router(Protocol):
        frame: Frame
        view: Any

        def go(self, route: str, replace: bool = False) -> None: ...

        def survey_changed(self, addresses: list[list[str]]) -> None: ...


class _Act:
    """Something that was done on the screen at `done_on`, and that ended on the one at `led_to`."""

    def __init__(self, text: str, change: Change) -> None:
        self.text, self.change = text, change
        self.is_removal = change.only_removes
        self.done_on = self.led_to = _route()


class Undoing:
    """A removal can be undone until the survey is left. Anything else only on the screen that it led to,
    since undoing it later would take with it whatever has been built on it.

    Nothing changes out of sight: both buttons go to a screen that shows it, which may highlight `just_changed`.
    """

    def __init__(self, router: Router) -> None:
        self._router, self._frame = router, router.frame
        self._done: list[_Act] = []
        self._undone: list[_Act] = []
        self._is_fresh = False
        self.just_changed: list[list[str]] = []

    def offer(self, text: str, change: Change) -> None:
        act = _Act(text, change)
        self._keep([*self._done, act], [])
        self._frame.toast(text, self._undo)
        self._stay_fresh()
        window.setTimeout(lambda: setattr(act, "led_to", _route()), 0)

    def leave_screen(self) -> None:
        if (self._done or self._undone) and not self._is_fresh:
            self._keep([act for act in self._done if act.is_removal], [])
            self._frame.toast("")

    def leave_survey(self) -> None:
        if self._done or self._undone:
            self._keep([], [])
            self._frame.toast("")

    def _stay_fresh(self) -> None:
        """The act may itself move on to another screen."""

        def settle() -> None:
            self._is_fresh, self.just_changed = False, []

        self._is_fresh = True
        window.setTimeout(settle, 0)

    def _keep(self, done: list[_Act], undone: list[_Act]) -> None:
        self._done, self._undone = done, undone
        self._frame.offer_undo(self._undo if done else None, self._redo if undone else None)

    def _undo(self) -> None:
        if self._done:
            act = self._done[-1]
            self._keep(self._done[:-1], [*self._undone, act])
            self._reverse(act, act.done_on)
            self._frame.toast(_("Undone: “{act}”", act=act.text.rstrip(".")))

    def _redo(self) -> None:
        if self._undone:
            act = self._undone[-1]
            self._keep([*self._done, act], self._undone[:-1])
            self._reverse(act, act.led_to)
            self._frame.toast(_("Redone: “{act}”", act=act.text.rstrip(".")))

    def _reverse(self, act: _Act, route: str) -> None:
        view = self._router.view
        if view:
            view.finish_typing()
        act.change = act.change.undo()
        self.just_changed = act.change.addresses
        self._stay_fresh()
        is_gone = view is None or get(view.survey, view.address) is None
        if _route() == route or (_route() == act.led_to and not is_gone):
            self._router.survey_changed(self.just_changed)
        else:
            self._router.go(route, replace=is_gone)


def _route() -> str:
    return str(window.location.hash).partition("?")[0]
