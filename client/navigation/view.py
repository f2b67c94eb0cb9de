"""What a screen is given: where to draw, what to show, and ways to move on."""

from __future__ import annotations

from browser import window

from client.navigation.routes import HOME, survey_route
from client.platform.background import after_paint, since_touch_ms
from client.platform.dom import el, link, notice
from survey_forms.engine.addresses import get
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, Protocol

    from client.navigation.frame import Frame
    from client.navigation.undoing import Undoing, Words
    from client.platform.dom import Node
    from client.workspace.history import Step
    from client.workspace.in_browser import BrowserWorkspace
    from client.workspace.open_survey import OpenSurvey
    from survey_forms.types.problems import Problem
    from survey_forms.types.survey import SurveyDocument

    class Router(Protocol):
        """What a screen may ask of the router that shows it."""

        workspace: BrowserWorkspace
        frame: Frame
        undoing: Undoing
        draft: OpenSurvey | None
        installation: dict[str, bool | None]
        way_back: str

        def go(self, route: str, replace: bool = False) -> None: ...

        def redraw(self) -> None: ...

        def forget_route(self) -> None: ...

        def survey_changed(self, addresses: list[list[str]]) -> None: ...

        def photos_changed(self) -> None: ...


_TYPING_PAUSE_MS = 400
# How many fields or rows are drawn before the first paint: about what fits on a phone.
_FIRST_THINGS = 3
# A slow tablet stops sooner after a tap, since it needs as long again to lay out and paint.
_PATIENCE_MS = 25


class View:
    """One showing of one screen. `address` is the item that it is about, and `field` the one to go to."""

    def __init__(self, router: Router, arguments: list[str], address: list[str], field: str) -> None:
        self.router = router
        self.workspace = router.workspace
        # Kept here, so that a task which outlives the screen never edits a survey opened later.
        self._draft = router.draft
        self.arguments = arguments
        self.address = address
        self.field = field
        self.root = el("main", tabindex="-1", aria_busy="true")
        self.alive = True
        self.first_things, self.is_whole = _FIRST_THINGS, False
        self._undrawn: list[Callable[[], object]] = []
        self._put_off: list[Callable[[], object]] = []
        self.heading = ("Grieta", "")
        # For a screen that changes the frame around it.
        self.page_class = ""
        self._on_leave: list[Callable[[], object]] = []
        self._on_change: list[Callable[[list[list[str]]], object]] = []
        self._on_news: list[Callable[[str], object]] = []
        self._after_typing: Callable[[], object] | None = None
        self._typed: list[str] | None = None
        self._typing_timer = 0

    @property
    def draft(self) -> OpenSurvey:
        if self._draft is None:
            raise LookupError("No survey is open.")
        return self._draft

    @property
    def survey(self) -> SurveyDocument:
        return self.draft.survey

    def title(self, text: str, back: str = HOME) -> None:
        self.heading = (text, back)

    def add(self, *nodes: Node) -> None:
        self.root.append(*[node for node in nodes if node is not None])

    def draw(self, action: Callable[[], object]) -> None:
        """At once for the screen's first few fields and rows. The rest follow its first paint, in order."""
        if 0 < self.first_things < _FIRST_THINGS and since_touch_ms() > _PATIENCE_MS:
            self.first_things = 0
        if self.first_things > 0 or self.is_whole:
            self.first_things -= 1
            action()
        else:
            self._undrawn.append(action)

    def add_below(self, make: Callable[[], list[Node]]) -> None:
        """For what the fields and rows push out of sight. Whatever follows it must be added this way too."""
        self.draw(lambda: self.add(*make()))

    def draw_in_two_steps(self) -> None:
        """For a tap that fills a large part of the screen anew."""
        self.first_things, self.is_whole = _FIRST_THINGS, False
        self.root.setAttribute("aria-busy", "true")
        after_paint(self.draw_rest)

    def put_off(self, action: Callable[[], object]) -> None:
        """Defer an action until after the next paint. It still runs before any other change, and before leaving."""
        self._put_off.append(action)
        self.root.setAttribute("aria-busy", "true")
        after_paint(self.draw_rest)

    def catch_up(self) -> None:
        while self._put_off:
            action = self._put_off.pop(0)
            if get(self.survey, self.address) is not None:
                action()

    def draw_rest(self) -> None:
        self.catch_up()
        self.is_whole = True
        while self._undrawn and self.alive:
            self._undrawn.pop(0)()
        self.root.removeAttribute("aria-busy")

    def link(self, *steps: str) -> str:
        return survey_route(self.draft.id, *steps)

    def go(self, route: str, replace: bool = False) -> None:
        self.router.go(route, replace)

    def redraw(self) -> None:
        self.router.redraw()

    def change(self) -> OpenSurvey:
        """Begins an act. What is written until offer_undo() is undone together."""
        self.finish_typing()
        return self.draft

    def offer_undo(self, text: Words) -> Step | None:
        """Ends the act, and writes what follows from it."""
        return self.router.undoing.record(text)

    def type_at(self, address: list[str], value: Any) -> None:
        """It is saved at once. What follows from it waits for a pause."""
        earlier = self._end_typed_act() if address != self._typed else None
        self._typed = address
        self.draft.set(address, value)
        # Only now: a form that is refreshed sooner would put the old value back over this key.
        self.show_consequences(earlier)
        self._wait_for_a_pause()

    def _end_typed_act(self) -> Step | None:
        self.catch_up()
        typed, self._typed = self._typed, None
        return self.router.undoing.record(typed=typed) if self.alive and self._draft else None

    def show_consequences(self, step: Step | None) -> None:
        if step and step.derived:
            for callback in list(self._on_change):
                callback(step.derived)

    def confirm(self, warnings: list[Problem]) -> None:
        """Record this person's word that the values in doubt are right."""
        from client.platform.clock import today
        from survey_forms.checks.confirmations import new_confirmations

        draft, by = self.change(), (self.workspace.user or {})["username"]
        for confirmation in new_confirmations(warnings, by, today(), self.workspace.new_id):
            draft.insert(["confirmations"], confirmation)
        self.offer_undo(_("Confirmed in your name."))

    def accept(self, warnings: list[Problem]) -> None:
        """Take for each the value that it suggests."""
        draft = self.change()
        for warning in warnings:
            draft.set(warning["address"], warning["suggestions"][0]["value"])
        self.offer_undo(_("Values changed: {count}.", count=len(warnings)))

    def notify(self, text: str, undo: Callable[[], object] | None = None) -> None:
        self.router.frame.toast(text, undo)

    def remarks(self, address: list[str]) -> list[Node]:
        """The open comments and conflicts pinned to exactly this address."""
        nodes = [
            notice(f"{comment['by']}: {comment['text']}", "info", link(_("Reply"), self.link("comments")))
            for comment in self.draft.comments
            if comment.get("address") == address and not comment.get("resolved") and not comment.get("reply_to")
        ]
        if address in [conflict["address"] for conflict in self.draft.conflicts]:
            nodes.append(notice(_("Two people changed this."), "warn", link(_("Choose"), self.link("conflicts"))))
        return nodes

    def after_typing(self, action: Callable[[], object]) -> None:
        """Run once typing pauses, so that keys stay quick and nothing jumps about as 1 becomes 15 and then 150."""
        self._after_typing = action
        self._wait_for_a_pause()

    def _wait_for_a_pause(self) -> None:
        window.clearTimeout(self._typing_timer)
        self._typing_timer = window.setTimeout(self.finish_typing, _TYPING_PAUSE_MS)

    def finish_typing(self) -> None:
        self.show_consequences(self._end_typed_act())
        action, self._after_typing = self._after_typing, None
        if action:
            action()

    def on_leave(self, callback: Callable[[], object]) -> None:
        self._on_leave.append(callback)

    def on_change(self, callback: Callable[[list[list[str]]], object]) -> None:
        """Get the addresses that a sync, a tab, an undo or a photo changed. With no callback, the screen redraws."""
        self._on_change.append(callback)

    def on_news(self, callback: Callable[[str], object]) -> None:
        """Hear of the workspace's topics, and of "installation"."""
        self._on_news.append(callback)

    def tell_change(self, addresses: list[list[str]]) -> None:
        for callback in list(self._on_change):
            callback(addresses)
        if not self._on_change:
            self.redraw()

    def tell_news(self, topic: str) -> None:
        for callback in self._on_news:
            callback(topic)

    def leave(self) -> None:
        self.finish_typing()
        self.alive = False
        for callback in self._on_leave:
            callback()
