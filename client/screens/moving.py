"""Telling the installed app the laptop's new address."""

from __future__ import annotations

from browser import window

from client.navigation.routes import HOME
from client.platform.dom import actions, button, card, el, fill, hint, link, notice, run
from client.platform.errors import SyncError
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.navigation.view import View
    from client.platform.dom import Node


def show(view: View) -> None:
    view.title("Grieta")
    outcome = el("div", role="status")
    view.add(outcome, actions(link(_("My surveys"), HOME, "button")))
    run(_move(view, "".join(view.arguments[:1]), outcome))


def address_in(text: str) -> str:
    """Of a typed address or a pasted link. The scheme and, if none is typed, the port are the app's own."""
    own = window.location
    place = text.strip().lower().removeprefix("https://").removeprefix("http://")
    place = place.partition("/")[0].replace(",", ".")
    return f"{own.protocol}//{place}" + (f":{own.port}" if own.port and ":" not in place else "")


def address_card(view: View) -> Node:
    entry = el("input", id="address", type="text", inputmode="url", autocapitalize="none", autocomplete="off")
    outcome, moved = el("div", role="status"), view.workspace.account.get("address")
    entry.setAttribute("placeholder", (moved or window.location.origin).partition("://")[2])
    advice = _("If it has changed, scan your supervisor's QR code, or type or paste the new one here.")
    field = el(
        "div",
        "field",
        el("label", "", _("The laptop's address"), for_="address"),
        hint(advice),
        entry,
        data_field="address",
    )
    updates = _(
        "Updates come only from the address that the app was installed from. Once all is sent, install it again."
    )
    use = button(_("Use this address"), lambda: run(_move(view, address_in(entry.value), outcome)))
    return card("", field, actions(use), outcome, hint(updates) if moved else None)


async def _move(view: View, address: str, outcome: Node) -> None:
    fill(outcome, notice(_("Working…")))
    try:
        await view.workspace.move_to(address)
    except SyncError as error:
        fill(outcome, notice(error.message, "bad"))
    else:
        view.go(HOME, replace=True)
        view.notify(_("The server is found. Your work is on its way."))
