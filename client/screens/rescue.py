"""Saving, sharing and opening a rescue file."""

from __future__ import annotations

from browser import window

from client.platform.clock import today
from client.platform.dom import actions, button, card, el, file_button, fill, hint, notice, run
from client.platform.errors import PhotoError, SyncError
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.navigation.view import View
    from client.platform.dom import Node

_DOWNLOAD_GRACE_MS = 120_000


def rescue_card(view: View) -> Node:
    outcome = el("div", role="status", id="rescue-outcome")

    async def save() -> None:
        fill(outcome, notice(_("Working…")))
        try:
            blob = await view.workspace.rescue_file()
        except SyncError as error:
            fill(outcome, notice(error.message, "warn"))
            return
        name = f"grieta-{(view.workspace.user or {})['username']}-{today()}.zip"
        file = window.File.new([blob], name, {"type": "application/zip"})
        _download(file)
        fill(outcome, notice(_("Saved to the tablet's downloads as {name}.", name=name), "good", _share_button(file)))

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
                "One file with all your unsent work. "
                "It needs no connection, and another tablet or your supervisor can open it."
            )
        ),
        actions(
            button(_("Save a rescue file"), lambda: run(save())),
            file_button(_("Open a rescue file"), lambda files: run(take(files[0])), name="rescue", accept=".zip"),
        ),
        outcome,
    )


def _download(file: Any) -> None:
    url = window.URL.createObjectURL(file)
    el("a", href=url, download=file.name).click()
    window.setTimeout(lambda: window.URL.revokeObjectURL(url), _DOWNLOAD_GRACE_MS)


def _share_button(file: Any) -> Node | None:
    """A button of its own, since sharing must follow a tap at once and making the file takes a while."""
    navigator = window.navigator
    if not (hasattr(navigator, "canShare") and navigator.canShare({"files": [file]})):
        return None
    return button(_("Share it"), lambda: navigator.share({"files": [file]}).catch(lambda _cancelled: None))
