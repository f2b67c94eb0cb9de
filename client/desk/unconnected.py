"""The app as a supervisor's tool, with one survey that it neither keeps nor syncs."""

from __future__ import annotations

from browser import window

from client.navigation.router import Router
from client.navigation.routes import survey_route
from client.workspace.in_browser import BrowserHost, BrowserWorkspace

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from client.platform.dom import Node
    from client.platform.host import Guard, Json
    from survey_forms.types.survey import SurveyDocument


class Memory:
    def __init__(self) -> None:
        self._entries: Json = {"account": '{"token": "none", "user": {"username": "—"}}'}
        self.on_write: Callable[[], None] = lambda: None

    async def read(self, prefixes: Sequence[str]) -> list[Json]:
        held = {key: value for key, value in self._entries.items() if value is not None}
        return [{key[len(prefix) :]: held[key] for key in held if key.startswith(prefix)} for prefix in prefixes]

    async def write(self, changes: Json, guard: Guard | None) -> bool:
        self._entries.update(changes)
        self.on_write()
        return True


class Unconnected(BrowserHost):
    def __init__(self) -> None:
        BrowserHost.__init__(self, "grieta-desk")
        self.database = self.memory = Memory()

    async def fetch(
        self, method: str, path: str, token: str | None, body: Any, seconds: float, headers: Json | None = None
    ) -> Json | None:
        return None

    async def show(self, app: Node, survey: SurveyDocument, steps: list[str], notice: Node) -> Router:
        workspace = BrowserWorkspace(self)
        await workspace.start()
        (await workspace.create(survey)).close()
        window.history.replaceState(0, "", survey_route(survey["id"], *steps))
        router = Router(workspace, app)
        await router.start()
        app.classList.add("preview")
        app.querySelector("header").append(notice)
        window.performance.mark("grieta-ready")
        return router
