"""Whether the app is safely on this tablet: kept for offline use, installed, up to date, its storage protected."""

from __future__ import annotations

from browser import aio, document, window

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

CHECK_EVERY_MS = 15 * 60 * 1000

_navigator = window.navigator
_subscribers: list[Callable[[], None]] = []
_forms: dict[str, bool | None] = {"expected": False, "fetching": False}
_state: dict[str, bool | None] = {
    "offline_ready": False,
    "preparing": window.isSecureContext and hasattr(_navigator, "serviceWorker"),
    # Browsers give service workers to HTTPS and localhost only.
    "insecure": not window.isSecureContext,
    # Only WebKit browsers have `standalone`. Their tabs lose storage after seven days unused, and do not
    # share it with the installed app.
    "advise_install": getattr(_navigator, "standalone", None) is False,
    "persisted": None,
    "update_waiting": False,
}


def state() -> dict[str, bool | None]:
    """`persisted` is None until the browser has answered."""
    return _state


def subscribe(callback: Callable[[], None]) -> None:
    """Call back whenever the state changes. The first subscriber starts the watch."""
    _subscribers.append(callback)
    if len(_subscribers) == 1:
        aio.run(_watch())


def expect_forms(has_forms: bool | None) -> None:
    """With a programme's forms, working offline takes their code too. None until the server has said."""
    is_news, _forms["expected"] = _forms["expected"] is not has_forms, has_forms
    if hasattr(_navigator, "serviceWorker") and (is_news or (has_forms and not _state["offline_ready"])):
        aio.run(_inspect())


def version() -> str:
    return str(document.documentElement.getAttribute("data-version"))


async def ask_persistence() -> bool:
    """Ask the browser never to evict what the app has stored."""
    granted = hasattr(_navigator, "storage") and bool(await _settled(_navigator.storage.persist()))
    _change(persisted=granted)
    return granted


def apply_update() -> None:
    """Reload into the new version. The caller has saved everything first."""
    window.GRIETA.restart()


def _change(**values: bool) -> None:
    if any(_state[name] is not value for name, value in values.items()):
        _state.update(values)
        for callback in _subscribers:
            callback()


async def _settled(promise: Any) -> Any:
    """The promise's value, or None. Being offline or in a private window fails these calls, which is expected."""
    return await promise.catch(lambda _error: False) or None


async def _watch() -> None:
    if hasattr(_navigator, "serviceWorker"):
        workers = _navigator.serviceWorker
        workers.addEventListener("controllerchange", lambda _event: aio.run(_inspect()))
        workers.addEventListener("message", lambda _event: aio.run(_inspect()))
        workers.startMessages()
        window.addEventListener("online", _look_for_update)
        document.addEventListener("visibilitychange", _look_for_update)
        window.setInterval(_look_for_update, CHECK_EVERY_MS)
        # On a first visit the page may not have registered yet.
        is_registered = await _settled(workers.getRegistration())
        if is_registered:
            await _inspect()
        else:
            await _update()
    await ask_persistence()


def _look_for_update(_event: object = None) -> None:
    if not document.hidden:
        aio.run(_update())


async def _update() -> None:
    # Registering again also mends a first installation that the network cut short.
    registration = await _settled(_navigator.serviceWorker.register("service-worker.js"))
    if registration:
        await _settled(registration.update())
    await _inspect()


async def _inspect() -> None:
    registration = await _settled(_navigator.serviceWorker.getRegistration())
    if not registration:
        _change(offline_ready=False, preparing=False)
        return
    if registration.installing:
        registration.installing.onstatechange = lambda _event: aio.run(_inspect())
    kept = bool(registration.active) and bool(await _settled(window.caches.match("index.html", {"ignoreVary": True})))
    # Another tab may have taken the update already, which drops this version's files.
    superseded = kept and not await _settled(window.caches.has("grieta-app-" + version()))
    address = document.documentElement.getAttribute("data-questions")
    has_code = superseded or not _forms["expected"] or bool(await _settled(window.caches.match(address)))
    is_whole = has_code and _forms["expected"] is not None
    _change(
        offline_ready=kept and is_whole,
        preparing=not is_whole and bool(_navigator.onLine)
        if kept
        else bool(registration.installing or registration.waiting),
        update_waiting=kept and (bool(registration.waiting) or superseded),
    )
    if not (has_code or _forms["fetching"]) and _navigator.serviceWorker.controller:
        # The service worker keeps it as it passes.
        _forms["fetching"] = True
        answer = await _settled(window.fetch(address))
        _forms["fetching"] = False
        if answer and answer.ok and await _settled(window.caches.match(address)):
            await _inspect()
