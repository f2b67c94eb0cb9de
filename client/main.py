"""Starts the tablet app."""

from __future__ import annotations

from browser import document, window

from client.navigation.router import Router
from client.platform.dom import el, fill, notice, run
from client.platform.errors import SyncError
from client.platform.preferences import install_language
from client.workspace.in_browser import open_workspace


async def start() -> None:
    install_language()
    app = document.getElementById("app")
    try:
        workspace = await open_workspace()
    except SyncError as error:
        fill(app, el("main", "", el("h1", "", "Grieta"), notice(error.message, "bad")))
        return
    router = Router(workspace, app)
    await router.start()
    window.performance.mark("grieta-ready")
    window.setTimeout(router.watch_installation, 0)


run(start())
