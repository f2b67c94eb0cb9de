"""Drawing an alternative with the survey's own screens. Each change goes to the server, beside the survey."""

from __future__ import annotations

from browser import aio, window

from client.desk.unconnected import Unconnected
from client.navigation import routes
from client.platform.dom import button, el, fill, notice, run
from survey_forms.editing.upward import repeated_above
from survey_forms.engine.addresses import by_id, index_of
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.navigation.router import Router
    from client.platform.dom import Node
    from survey_forms.types.survey import Storey

_PAUSE_MS = 800
_SCREENS = ("storeys", "storey", "element", "drawing", "structure", "plan")


async def start(app: Node) -> None:
    query = window.URLSearchParams.new(window.location.search)
    page = f"../review/surveys/{window.encodeURIComponent(query.get('survey'))}/alternatives"
    editor = _Editor(f"{page}/{window.encodeURIComponent(query.get('alternative'))}/drawing", page)
    await editor.open(app)


class _Editor:
    def __init__(self, address: str, page: str) -> None:
        self._address, self._page, self._host = address, page, Unconnected()
        self._trouble = el("strong", role="alert")
        self._router: Router | None = None
        self._saved, self._seen, self._token, self._timer, self._is_saving = "", "", "", 0, False

    async def open(self, app: Node) -> None:
        given = await self._ask(self._address, {})
        if given is None:
            fill(app, el("main", "", notice("", "bad", self._trouble)))
            return
        survey, self._seen, self._token = given["survey"], given["seen"], given["token"]
        for name in list(routes.SURVEY_SCREENS):
            routes.SURVEY_SCREENS[name] = routes.SURVEY_SCREENS[name if name in _SCREENS else "storeys"]
        storeys = survey.get("storeys") or []
        is_drawn = storeys and [1 for each in storeys[0].get("elements") or [] if "x_m" in each]
        done = button(_("Compare"), lambda: run(self._finish()), "primary")
        upward = button(_("Repeat on the storeys above"), lambda: self._repeat_upward(given["built"]))
        banner = notice(_("{name}: not built.", name=given["name"]), "warn", self._trouble, upward, done)
        app.classList.add("alternative")
        self._router = await self._host.show(
            app, survey, ["drawing", storeys[0]["id"]] if is_drawn else ["storeys"], banner
        )
        self._saved, self._host.memory.on_write = self._text(), self._save_soon
        window.addEventListener("beforeunload", lambda event: self._text() != self._saved and event.preventDefault())

    def _repeat_upward(self, built: list[Storey]) -> None:
        """From the storey on show, or else the ground storey."""
        view = self._router.view if self._router else None
        if view and view.survey.get("storeys"):
            view.finish_typing()
            storeys = view.survey["storeys"]
            at = index_of(storeys, view.arguments[0] if view.arguments else "") or 0
            source, draft = storeys[at], view.change()
            for level, above in enumerate(storeys[at + 1 :], at + 2):
                elements = repeated_above(by_id(built).get(source["id"], source), source, above, level)
                draft.set(["storeys", above["id"], "elements"], elements)
            view.offer_undo(_("Repeated on the storeys above. Check each."))

    def _text(self) -> str:
        draft = self._router.draft if self._router else None
        return self._host.dumps(draft.survey) if draft else self._saved

    def _save_soon(self) -> None:
        window.clearTimeout(self._timer)
        self._timer = window.setTimeout(lambda: run(self._save()), _PAUSE_MS)

    async def _save(self) -> bool:
        while self._is_saving:
            await aio.sleep(0.05)
        text = self._text()
        if text != self._saved:
            self._is_saving = True
            request = {"method": "POST", "body": text, "headers": {"X-CSRFToken": self._token}}
            answer = await self._ask(f"{self._address}?seen={self._seen}", request)
            self._is_saving = False
            if answer:
                self._saved, self._seen = text, answer["seen"]
        return text == self._saved

    async def _finish(self) -> None:
        if self._router and self._router.view:
            self._router.view.finish_typing()
        if await self._save():
            window.location.assign(self._page)

    async def _ask(self, address: str, request: dict[str, Any]) -> Any:
        """None, once it has said what went wrong."""
        answer = await window.fetch(address, {**request, "redirect": "manual"}).catch(lambda _error: False)
        is_ours = answer and "json" in str(answer.headers.get("Content-Type"))
        body = (
            self._host.loads(await answer.text())
            if is_ours
            else {"error": _("Not saved. Check the connection, and that you are signed in.")}
        )
        self._trouble.textContent = body.get("error", "")
        return None if "error" in body else body
