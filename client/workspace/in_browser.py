"""The workspace wired to a real browser: IndexedDB, the network, timers, other tabs and files."""

from __future__ import annotations

from browser import aio, document, window
from javascript import JSON

from client.storage.indexed_db import IndexedDb
from client.workspace.workspace import Workspace

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine
    from typing import Any

    from client.platform.host import Database, Json
    from client.storage.user_store import UserStore

NAME = "grieta"
SYSTEMS = ("iPad", "iPhone", "Android", "Windows", "Macintosh", "CrOS", "Linux")


class BrowserHost:
    def __init__(self, name: str = NAME) -> None:
        self.database: Database = IndexedDb(name)
        self.tabs = window.BroadcastChannel.new(name)

    def loads(self, text: str) -> Any:
        return JSON.parse(window.GRIETA.hideNames(text))

    def dumps(self, value: Any) -> str:
        text: str = window.GRIETA.showNames(JSON.stringify(value))
        return text

    def load_answer(self, text: str) -> Any:
        from client.sync.network import load_answer

        return load_answer(text)

    def make_delta(self, old: str, new: str) -> str:
        return str(window.GRIETA.makeDelta(old, new))

    def apply_delta(self, old: str, delta: str) -> str:
        return str(window.GRIETA.applyDelta(old, delta))

    async def fingerprint(self, text: str) -> str:
        return await self.digest(window.GRIETA.canonicalBytes(text))

    async def digest(self, buffer: Any) -> str:
        from client.platform.hashing import sha256_hex

        return await sha256_hex(buffer) if window.isSecureContext else ""

    async def pack(self, text: str) -> Any:
        from client.sync.network import pack

        return await pack(text)

    def slice(self, buffer: Any, start: int, end: int) -> Any:
        return buffer.slice(start, end)

    def size(self, content: Any) -> int:
        return int(window.Blob.new([content]).size if isinstance(content, str) else content.byteLength)

    def uuid(self) -> str:
        # Not crypto.randomUUID, which a page served over plain HTTP does not get.
        words = window.crypto.getRandomValues(window.Uint16Array.new(8))
        a, b, c, d, e, f, g, h = [words.at(place) for place in range(8)]
        return f"{a:04x}{b:04x}-{c:04x}-{d & 0xFFF | 0x4000:04x}-{e & 0x3FFF | 0x8000:04x}-{f:04x}{g:04x}{h:04x}"

    def name(self) -> str:
        browser = window.navigator
        # An iPad says that it is a Mac, but no Mac has a touch screen.
        agent = browser.userAgent.replace("Macintosh", "iPad") if browser.maxTouchPoints > 1 else browser.userAgent
        return next((system for system in SYSTEMS if system in agent), "")

    def origin(self) -> str:
        return str(window.location.origin)

    def version(self) -> str:
        return str(document.documentElement.getAttribute("data-version"))

    def now(self) -> float:
        return float(window.Date.now())

    def spawn(self, coroutine: Coroutine[Any, Any, Any]) -> None:
        aio.run(coroutine)

    def future(self) -> Any:
        return aio.Future()

    def later(self, seconds: float, action: Callable[[], None]) -> Callable[[], None]:
        timer = window.setTimeout(lambda: action(), seconds * 1000)
        return lambda: window.clearTimeout(timer)

    def announce(self, news: str) -> None:
        self.tabs.postMessage(news)

    async def fetch(
        self, method: str, path: str, token: str | None, body: Any, seconds: float, headers: Json | None = None
    ) -> Json | None:
        from client.sync.network import fetch

        return await fetch(method, path, token, body, seconds, headers or {})


class BrowserWorkspace(Workspace):
    """Adds what only a browser can do."""

    async def rescue_files(
        self, user_store: UserStore | None = None, everything: bool = False, most_bytes: int = 2_000_000_000
    ) -> list[Any]:
        """Of the user who is signed in, unless another's store is given."""
        from client.rescue.archive import write_rescue_files

        return await write_rescue_files(user_store or self.user_store, most_bytes, everything)

    async def take_rescue(self, file: Any) -> Json:
        from client.rescue.archive import read_rescue_file

        taken = await read_rescue_file(self.user_store, self.account, file)
        self.sync_now()
        return taken

    async def space(self) -> Json:
        """Not the quota: Chromium reports 10 GB of room however full the tablet is."""
        can_tell = hasattr(window.navigator, "storage") and hasattr(window.navigator.storage, "estimate")
        used = (await window.navigator.storage.estimate()).usage if can_tell else None
        return {"used": used, "clearable": sum((await self.user_store.confirmed_photos()).values())}


async def open_workspace() -> BrowserWorkspace:
    host = BrowserHost()
    workspace = BrowserWorkspace(host)
    await workspace.start()

    async def wake() -> None:
        await workspace.hear(None)
        workspace.sync_now()

    def hold_unsaved(event: Any) -> None:
        if workspace.status["saving"] == "failed":
            event.preventDefault()

    host.tabs.onmessage = lambda event: aio.run(workspace.hear(event.data))
    window.addEventListener("online", lambda _event: workspace.sync_now())
    window.addEventListener("beforeunload", hold_unsaved)
    document.addEventListener("visibilitychange", lambda _event: None if document.hidden else aio.run(wake()))
    return workspace
