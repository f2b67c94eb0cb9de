"""Saving, sharing and opening a rescue file."""

from __future__ import annotations

from browser import window

from client.photos.intake import finish_photos
from client.platform.clock import today
from client.platform.dom import actions, button, card, el, file_button, fill, hint, notice, run
from client.platform.errors import PhotoError, SyncError
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.navigation.view import View
    from client.platform.dom import Node
    from client.storage.user_store import UserStore

_DOWNLOAD_GRACE_MS = 120_000
_MOST_SHARED_BYTES = 45_000_000


def unsent_work_card(view: View, user_store: UserStore) -> Node:
    """For a user who is signed out. It shows nothing of the work itself."""
    outcome = el("div", role="status")
    text = _("{name} has unsent work on this tablet. It is sent when they sign in.", name=user_store.username)
    return card("", el("p", "", text), actions(_save_button(view, user_store, outcome)), outcome)


def _save_button(view: View, user_store: UserStore, outcome: Node) -> Node:
    return button(_("Save a rescue file"), lambda: run(_save(view, user_store, outcome)))


async def _save(view: View, user_store: UserStore, outcome: Node, everything: bool = False) -> None:
    fill(outcome, notice(_("Working…")))
    try:
        await finish_photos(view.router, user_store, view.notify)
        name = f"grieta-{user_store.username}-{today()}"
        files = _named(await view.workspace.rescue_files(user_store, everything), name, ".zip", "application/zip")
        shareable = await _shareable(view, user_store, files, name, everything)
    except SyncError as error:
        fill(outcome, notice(error.message, "warn"))
        return
    # In an app on an iPad's home screen, a download does nothing or leaves no way back.
    if getattr(window.navigator, "standalone", False) and shareable:
        text = _("The file is ready, but not saved yet. Share it: to Files, by AirDrop or in a message.")
    else:
        for file in files:
            _download(file)
        names = ", ".join([file.name for file in files])
        text = _("The browser was asked to download {name}. Check that it is in your downloads.", name=names)
    rows = [_sharing(part, number, len(shareable)) for number, part in enumerate(shareable, 1)]
    fill(outcome, notice(text), *rows)


def rescue_card(view: View) -> Node:
    outcome = el("div", role="status", id="rescue-outcome")

    async def take(file: Any) -> None:
        fill(outcome, notice(_("Working…")))
        try:
            taken = await view.workspace.take_rescue(file)
        except (SyncError, PhotoError) as error:
            fill(outcome, notice(error.message, "bad"))
            return
        text = _("Taken in. Surveys: {surveys}. Photos: {photos}.", surveys=taken["surveys"], photos=taken["photos"])
        is_new = taken["surveys"] or taken["photos"]
        fill(outcome, notice(text if is_new else _("This tablet already had all that is in that file."), "good"))

    return card(
        _("Rescue file"),
        hint(
            _(
                "One file with all your unsent work. It needs no connection. "
                "Your supervisor can open it, and so can a colleague, who then shares those surveys."
            )
        ),
        actions(
            _save_button(view, view.workspace.user_store, outcome),
            button(_("Save everything"), lambda: run(_save(view, view.workspace.user_store, outcome, True))),
            file_button(_("Open a rescue file"), lambda files: run(take(files[0])), name="rescue", accept=".zip,.txt"),
        ),
        outcome,
    )


def _download(file: Any) -> None:
    url = window.URL.createObjectURL(file)
    el("a", href=url, download=file.name).click()
    window.setTimeout(lambda: window.URL.revokeObjectURL(url), _DOWNLOAD_GRACE_MS)


def _named(parts: list[Any], name: str, extension: str, kind: str) -> list[Any]:
    names = [f"{name}-{number}" if parts[1:] else name for number in range(1, len(parts) + 1)]
    return [window.File.new([part], names[at] + extension, {"type": kind}) for at, part in enumerate(parts)]


async def _shareable(view: View, user_store: UserStore, files: list[Any], name: str, everything: bool) -> list[Any]:
    """Chromium's share sheet takes no ZIP and no more than 50 MiB, though canShare() says that it does."""
    navigator = window.navigator
    if not hasattr(navigator, "canShare"):
        return []
    if not hasattr(navigator, "userAgentData") and navigator.canShare({"files": files[:1]}):
        return files
    if max([file.size for file in files]) > _MOST_SHARED_BYTES:
        files = await view.workspace.rescue_files(user_store, everything, _MOST_SHARED_BYTES)
    files = _named(files, name, ".zip.txt", "text/plain")
    return files if navigator.canShare({"files": files[:1]}) else []


def _sharing(file: Any, number: int, parts: int) -> Node:
    """A button of its own, since sharing must follow a tap at once and making the file takes a while."""
    said = el("div")

    def shared(_nothing: object = None) -> None:
        fill(said, notice(_("Handed to the app that you chose."), "good"))

    def failed(error: Any) -> None:
        text = _("Not shared.") + ("" if error.name == "AbortError" else f" {error.name}: {error.message}")
        fill(said, notice(text, "warn"))

    text = _("Share it") if parts == 1 else _("Share part {number} of {parts}", number=number, parts=parts)
    share = button(text, lambda: window.navigator.share({"files": [file]}).then(shared, failed), "primary")
    return el("div", "", actions(share), said)
