"""The app itself, showing a supervisor one form. It keeps nothing and sends nothing."""

from __future__ import annotations

from browser import window

from client.navigation.router import Router
from client.navigation.routes import survey_route
from client.platform.clock import today
from client.platform.dom import el, fill, notice
from client.workspace.in_browser import BrowserHost, BrowserWorkspace
from survey_forms.i18n import _
from survey_forms.schema.questions.answers import new_section
from survey_forms.schema.survey import new_survey

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from client.platform.dom import Node
    from client.platform.host import Guard, Json


class _Memory:
    def __init__(self) -> None:
        self._entries: Json = {"account": '{"token": "none", "user": {"username": "—"}}'}

    async def read(self, prefixes: Sequence[str]) -> list[Json]:
        held = {key: value for key, value in self._entries.items() if value is not None}
        return [{key[len(prefix) :]: held[key] for key in held if key.startswith(prefix)} for prefix in prefixes]

    async def write(self, changes: Json, guard: Guard | None) -> bool:
        self._entries.update(changes)
        return True


class _Unconnected(BrowserHost):
    async def fetch(
        self, method: str, path: str, token: str | None, body: Any, seconds: float, headers: Json | None = None
    ) -> Json | None:
        return None


async def start_preview(app: Node) -> None:
    host = _Unconnected("grieta-preview")
    host.database = _Memory()
    answer = await window.fetch("../review/forms/preview" + window.location.search, {"redirect": "manual"})
    if not answer.ok:
        fill(app, el("main", "", notice(_("This preview has expired. Open it again from the forms page."), "bad")))
        return
    form, workspace = host.loads(await answer.text()), BrowserWorkspace(host)
    await workspace.start()
    survey = new_survey(host.uuid(), today())
    survey["forms"] = [new_section(form["id"], form["definition"], today())]
    (await workspace.create(survey)).close()
    window.history.replaceState(0, "", survey_route(survey["id"], "form", form["id"]))
    await Router(workspace, app).start()
    app.classList.add("preview")
    app.querySelector("header").append(notice(_("A preview. Nothing that you enter here is kept."), "warn"))
    window.performance.mark("grieta-ready")
