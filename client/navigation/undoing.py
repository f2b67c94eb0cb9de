"""What the Undo and Redo buttons would do."""

from __future__ import annotations

from browser import window

from survey_forms.engine.addresses import get
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, Protocol

    from client.navigation.frame import Frame
    from client.workspace.history import History, Step

    # An act's words, or what gives them once its consequences are written.
    Words = str | Callable[[], str]

    class Router(Protocol):
        frame: Frame
        view: Any
        draft: Any
        route: str

        def go(self, route: str, replace: bool = False) -> None: ...

        def survey_changed(self, addresses: list[list[str]]) -> None: ...


# Each holds its own copy of the lists that it touched.
_MOST_ACTS = 200


class _Act:
    """Something that was done on the screen at `done_on`, and that ended on the one at `led_to`."""

    def __init__(self, text: str, step: Step, route: str) -> None:
        self.text, self.step = text, step
        self.done_on = self.led_to = route


class Undoing:
    """One history for the open survey, across its storeys and screens, with what is typed in it.

    Nothing changes out of sight: both buttons go to a screen that shows it, which may highlight `just_changed`.
    """

    def __init__(self, router: Router) -> None:
        self._router, self._frame = router, router.frame
        self._history: History | None = None
        self._survey_id = ""
        self._done: list[_Act] = []
        self._undone: list[_Act] = []
        self._typed: list[str] | None = None
        self._is_fresh = False
        self.just_changed: list[list[str]] = []

    def record(self, text: Words = "", typed: list[str] | None = None) -> Step | None:
        """Makes one act of the edits since the last. Those `typed` at one address are one, whatever the pauses."""
        draft = self._router.draft
        if not (draft and draft.edits):
            return None
        step, last = self._open_history().close_step(), self._done[-1] if self._done else None
        if step and last and typed and typed == self._typed and last.step.after is step.before:
            last.step.after = step.after
        elif step:
            text = text if isinstance(text, str) else text()
            act = _Act(text or _name(step, typed), step, self._router.route)
            self._keep([*self._done[-_MOST_ACTS:], act], [])
            self._typed = typed
            if not typed:
                window.setTimeout(lambda: setattr(act, "led_to", _route()), 0)
            if text:
                self._stay_fresh()
            # An earlier act's toast would undo this one.
            self._frame.toast(text, self._undo)
        return step

    def leave_screen(self) -> None:
        if (self._done or self._undone) and not self._is_fresh:
            self._frame.toast("")

    def leave_survey(self) -> None:
        self._history = None
        if self._done or self._undone:
            self._frame.offer_undo(None, None)
            self._frame.toast("")

    def enter_survey(self, survey_id: str) -> None:
        """The history outlasts a look at the list or at the tablet's state."""
        if survey_id != self._survey_id:
            self.forget()
            self._survey_id = survey_id
        elif self._done or self._undone:
            self._offer()

    def forget(self) -> None:
        self._done, self._undone = [], []

    def _open_history(self) -> History:
        from client.workspace.history import History

        self._history = self._history or History(self._router.draft)
        return self._history

    def _offer(self) -> None:
        self._frame.offer_undo(self._undo if self._done else None, self._redo if self._undone else None)

    def _stay_fresh(self) -> None:
        """The act may itself move on to another screen."""

        def settle() -> None:
            self._is_fresh, self.just_changed = False, []

        self._is_fresh = True
        window.setTimeout(settle, 0)

    def _keep(self, done: list[_Act], undone: list[_Act]) -> None:
        is_news = (bool(done), bool(undone)) != (bool(self._done), bool(self._undone))
        self._done, self._undone, self._typed = done, undone, None
        if is_news:
            self._offer()

    def _undo(self) -> None:
        act = self._take_back(True)
        if act:
            self._show(act, act.done_on, _("Undone: “{act}”", act=act.text.rstrip(".")))

    def _redo(self) -> None:
        act = self._take_back(False)
        if act:
            self._show(act, act.led_to, _("Redone: “{act}”", act=act.text.rstrip(".")))

    def _take_back(self, is_undo: bool) -> _Act | None:
        if self._router.view:
            self._router.view.finish_typing()
        source, target = (self._done, self._undone) if is_undo else (self._undone, self._done)
        if not (source and self._router.draft):
            return None
        act = source[-1]
        back = self._open_history().reverse(act.step)
        lists = [source[:-1], [*target, act] if back else target]
        self._keep(*(lists if is_undo else lists[::-1]))
        if back is None:
            self._frame.toast(_("“{act}” stays: it has been worked on since.", act=act.text.rstrip(".")))
            return None
        act.step = back
        return act

    def _show(self, act: _Act, route: str, text: str) -> None:
        view, self.just_changed = self._router.view, act.step.said
        self._stay_fresh()
        is_gone = view is None or get(view.survey, view.address) is None
        if _route() == route or (_route() == act.led_to and not is_gone):
            self._router.survey_changed(self.just_changed)
        else:
            self._router.go(route, replace=is_gone)
        self._frame.toast(text)


def _name(step: Step, typed: list[str] | None) -> str:
    from survey_forms.engine.describing import describe

    return describe(step.after, typed or step.said[0])


def _route() -> str:
    return str(window.location.hash).partition("?")[0]
