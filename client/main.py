"""Starts the tablet app."""

from __future__ import annotations

from browser import document, window

from client.navigation.router import Router
from client.platform.dom import el, fill, notice, run
from client.platform.errors import SyncError
from client.platform.preferences import install_language, keep_decimal_mark
from client.workspace.in_browser import open_workspace
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


async def start() -> None:
    install_language()
    app = document.getElementById("app")
    if window.location.search.startswith("?preview"):
        await _start_preview(app)
        return
    if window.location.search.startswith("?alternative"):
        from client.desk import alternative

        await alternative.start(app)
        return
    try:
        workspace = await open_workspace()
    except SyncError as error:
        fill(app, el("main", "", el("h1", "", "Grieta"), notice(error.message, "bad")))
        return
    router = Router(workspace, app)
    await router.start()
    window.performance.mark("grieta-ready")
    window.GRIETA_LAST_LIST.replay()
    window.setTimeout(router.watch_installation, 0)
    workspace.subscribe(lambda topic: catch_up(router, topic))
    window.setTimeout(lambda: catch_up(router, "user"), 0)


async def _start_preview(app: Any) -> None:
    from client.platform.extension import load_questions

    await load_questions()
    from client.questions.preview import start_preview

    await start_preview(app)


def catch_up(router: Router, topic: str) -> None:
    workspace = router.workspace
    if topic == "list" and "decimal_mark" in workspace.contact:
        keep_decimal_mark(workspace.contact["decimal_mark"])
    from client.platform import installation

    notes = workspace.user_store.notes if workspace.user else None
    installation.expect_forms(notes is not None and ("forms_digest" in notes or (False if "sync" in notes else None)))
    if topic == "user" and workspace.user and workspace.user_store.picked:
        from client.photos.intake import finish_photos

        refused = _("A photo was not added.") + " "
        run(finish_photos(router, workspace.user_store, lambda reason: router.frame.toast(refused + reason)))


run(start())
