"""Shows the screen that the address bar names, and keeps its survey open."""

from __future__ import annotations

from browser import window

from client.navigation import routes
from client.navigation.frame import Frame
from client.navigation.scrolling import hold_position, release_position
from client.navigation.undoing import Undoing
from client.navigation.view import View
from client.platform.background import after_paint
from client.platform.dom import run
from survey_forms.engine.addresses import get
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from client.platform.dom import Node
    from client.workspace.in_browser import BrowserWorkspace
    from client.workspace.open_survey import OpenSurvey

_OPEN_TO_ALL = ("sign-in", "pair", "help")


class Router:
    def __init__(self, workspace: BrowserWorkspace, app: Node) -> None:
        self.workspace = workspace
        self.frame = Frame(workspace, app)
        self.draft: OpenSurvey | None = None
        self.installation: dict[str, bool | None] = {}
        self.view: View | None = None
        self.route = self.way_back = ""
        self._turn = 0
        self.undoing = Undoing(self)
        self._scrolled: dict[str, float] = {}
        self._tapped_on: View | None = None
        app.bind("focusin", lambda _event: after_paint(self._remember_field))
        app.bind("click", self._drop_stray_tap, True)
        app.bind("click", self._follow_link)

    async def start(self) -> None:
        # An installed app that was killed, as happens while the camera is open, starts again with no route.
        if not window.location.hash and self.workspace.place:
            window.history.replaceState(0, "", self.workspace.place)
        window.history.scrollRestoration = "manual"
        window.addEventListener("hashchange", lambda _event: run(self._show()))
        self.workspace.subscribe(self._hear)
        await self._show()

    def watch_installation(self) -> None:
        from client.platform import installation

        def heard() -> None:
            self.installation = installation.state()
            self.frame.show_installation(self.installation)
            self._hear("installation")

        installation.subscribe(heard)
        heard()

    def go(self, route: str, replace: bool = False) -> None:
        (window.history.replaceState if replace else window.history.pushState)(0, "", route)
        run(self._show())

    def forget_route(self) -> None:
        window.history.replaceState(0, "", routes.HOME)

    def redraw(self) -> None:
        run(self._show(again=True))

    def _hear(self, topic: str) -> None:
        if topic == "user":
            self._close_survey()
            self.undoing.forget()
            self.redraw()
        elif self.view:
            self.view.tell_news(topic)

    def survey_changed(self, addresses: list[list[str]]) -> None:
        view = self.view
        if [1 for address in addresses if address[:1] == ["forms"] and len(address) < 3]:
            run(self._load_questions())
        if view and view.address and get(view.survey, view.address) is None:
            self.redraw()
        elif view:
            view.tell_change(addresses)

    def photos_changed(self) -> None:
        if self.draft:
            self.survey_changed([["photos"]])

    def _confirm_reopening(self, draft: OpenSurvey) -> bool:
        """The browser's own dialog, because it pauses the edit in the middle of whichever screen or tool makes it."""
        route, is_approved = self.route, draft.state == "approved"
        standing = _("This survey is approved.") if is_approved else _("This survey is submitted.")
        if window.confirm(standing + " " + _("Change it? You will have to submit it again.")):
            return True

        def start_over() -> None:
            if self.draft is draft:
                self._close_survey()
                # The act that was turned down is in the history, though it never reached the survey.
                self.undoing.forget()
                self.frame.toast(_("The survey stays as it was."))
                window.history.replaceState(0, "", route)
                self.redraw()

        window.setTimeout(start_over, 0)
        return False

    def _close_survey(self) -> None:
        if self.draft:
            self._leave()
            self.draft.close()
            self.draft = None
        self.undoing.leave_survey()

    def _leave(self) -> None:
        if self.view:
            self.view.leave()
            self.view = None

    async def _show(self, again: bool = False) -> None:
        self._turn += 1
        turn = self._turn
        route = window.location.hash or routes.HOME
        if route != routes.HOME or self.workspace.user is None:
            window.GRIETA_LAST_LIST.forget()
        steps, field = routes.split(route)
        if self.workspace.user is None and steps[0] not in _OPEN_TO_ALL:
            steps = ["sign-in"]
        survey_id = steps[1] if steps[0] == "s" and len(steps) > 1 else None
        if self.draft is None or self.draft.id != survey_id:
            self._close_survey()
            draft = await self.workspace.open(survey_id) if survey_id else None
            if draft and draft.survey.get("forms"):
                await self._load_questions()
            if turn != self._turn:
                if draft:
                    draft.close()
                return
            self.draft = draft
            if draft:
                self.undoing.enter_survey(draft.id)
                draft.on_change(self.survey_changed)
                draft.confirm_reopening = lambda: self._confirm_reopening(draft)
        screen, view = self._choose(steps, "" if again else field)
        # Asking for the scroll position or moving the focus forces a layout, which a launch can do without.
        is_launch = not self.route
        self._scrolled[self.route] = was_scrolled = 0 if is_launch else window.scrollY
        self._leave()
        release_position()
        if not again:
            self.undoing.leave_screen()
            self.way_back = routes.way_back(self.route, steps, field)
        self.view, self.route = view, route.partition("?")[0]
        drawing = screen(view)
        if drawing is not None:
            await drawing
        if view.alive:
            if again or view.field:
                view.draw_rest()
            else:
                after_paint(view.draw_rest)
            self.frame.show(view.root, *view.heading, view.page_class)
            if not (self._go_to_field(view) or is_launch):
                self._restore_position(view, again, was_scrolled)
            if steps[0] not in _OPEN_TO_ALL and route != (self.workspace.place or routes.HOME):
                after_paint(lambda: self.workspace.remember_place(route))

    async def _load_questions(self) -> None:
        from client.platform.extension import load_questions

        await load_questions()

    def _choose(self, steps: list[str], field: str) -> tuple[Callable[[View], Any], View]:
        """A route to something that is not here, or no longer, shows the nearest list."""
        if self.draft is None:
            return routes.load(routes.SCREENS.get(steps[0], routes.SCREENS[""])), View(self, steps[1:], [], field)
        name, arguments = steps[2] if len(steps) > 2 else "", steps[3:]
        address = routes.item_address(name, arguments)
        if address and not isinstance(get(self.draft.survey, address), dict):
            name, arguments, address = routes.section_of(address), [], []
        screen = routes.screen_of(name, self.draft.survey)
        return routes.load(screen), View(self, arguments, address, field)

    def _go_to_field(self, view: View) -> bool:
        target = view.root.querySelector(f'[data-field="{window.CSS.escape(view.field)}"]') if view.field else None
        if target:
            (target.querySelector("input:checked, input[type=text], textarea, select") or target).focus()
            target.scrollIntoView({"block": "center"})
        return bool(target)

    def _restore_position(self, view: View, again: bool, was_scrolled: float) -> None:
        def take_focus() -> None:
            if view.alive and not view.root.matches(":focus-within"):
                view.root.focus({"preventScroll": True})

        if not again:
            after_paint(take_focus)
        scrolled = self._scrolled.get(self.route, 0)
        hold_position(view, scrolled)
        if scrolled or was_scrolled:
            window.scrollTo(0, scrolled)

    def _remember_field(self) -> None:
        field = window.document.querySelector("[data-field]:focus-within")
        if field and self.draft:
            place = f"{self.route}?{field.getAttribute('data-field')}"
            if place != self.workspace.place:
                self.workspace.remember_place(place)

    def _follow_link(self, event: Any) -> None:
        """Navigate at once: waiting for the hashchange event takes a frame longer."""
        route = window.GRIETA.routeTapped(event)
        if route and route != window.location.hash:
            event.preventDefault()
            self.go(route)

    def _drop_stray_tap(self, event: Any) -> None:
        """The second half of a double tap would press whatever the next screen has in that spot."""
        if event.detail > 1 and self._tapped_on is not self.view:
            event.preventDefault()
            event.stopPropagation()
        elif event.detail:
            self._tapped_on = self.view
