"""Notices about the tablet itself, shared by the screens outside a survey."""

from __future__ import annotations

from browser import window

from client.navigation.routes import survey_route
from client.platform.dom import button, el, fill, link, notice, run
from client.platform.preferences import keep
from survey_forms.i18n import LANGUAGES, _, language
from survey_forms.origins import is_local

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from client.navigation.view import View
    from client.platform.dom import Node
    from client.platform.host import Json


def installation_notices(view: View) -> Node:
    """An update is offered only here, where no survey is open."""
    holder = el("div", "notices")

    def show(topic: str) -> None:
        if topic == "installation":
            fill(holder, *_notices_now(view))

    show("installation")
    view.on_news(show)
    return holder


def _notices_now(view: View) -> list[Node]:
    state, notices = view.router.installation, []
    if state.get("insecure"):
        text = _(
            "Offline work and photos are unavailable at this address, because it is not secure (https). "
            "Ask for the server's https address. On a laptop, “grieta serve --lan” gives one."
        )
        notices.append(notice(text, "bad"))
    if state.get("advise_install"):
        text = _(
            "Install the app before you start: tap Share, then “Add to Home Screen”. Safari may erase a tab's data "
            "after seven days, and the installed app does not see what was saved in a tab."
        )
        notices.append(notice(text, "warn"))
    if state.get("update_waiting"):
        from client.platform.installation import apply_update

        update = button(_("Update now"), lambda: run(_reload_when_saved(view, apply_update)), "primary")
        notices.append(notice(_("A new version is ready. Your work is kept."), "info", update))
    return notices


def sync_notices(view: View) -> Node:
    holder = el("div", "notices")
    shown: list[object] = []

    def show(_topic: str) -> None:
        status = view.workspace.status
        names = ("needs_sign_in", "clock_wrong", "error", "offline", "left_behind", "lost_photos")
        state = [status[name] for name in names]
        if state == shown:
            return
        shown[:] = state
        fill(holder, _lost_photos(view, status["lost_photos"]) if status["lost_photos"] else None)
        if status["needs_sign_in"]:
            again = link(_("Sign in again"), "#/sign-in", "button primary")
            holder.append(notice(_("Your sign-in has ended. You can keep working; sign in to send."), "warn", again))
        elif status["error"]:
            may_have_moved = (status["offline"] or status["other_server"]) and is_local(window.location.origin)
            moved = link(_("Has the laptop's address changed?"), "#/device?address") if may_have_moved else None
            text = _("Sign in to this other server") if view.workspace.account.get("server") else _("Sign in again")
            again = link(text, "#/sign-in") if status["other_server"] else None
            holder.append(notice(status["error"], "info" if status["offline"] else "warn", moved, again))
        for origin in status["left_behind"]:
            holder.append(_left_behind(view, origin))
        if status["clock_wrong"]:
            holder.append(notice(_("The tablet's clock looks wrong. Check the date of each visit."), "warn"))

    show("status")
    view.on_news(show)
    return holder


def _lost_photos(view: View, photos: list[Json]) -> Node:
    links = [link(photo["name"], survey_route(photo["survey"], "photos")) for photo in photos]
    dismiss = button(_("Close"), lambda: run(view.workspace.dismiss_lost_photos()))
    return notice(_("These photos were lost because the tablet was full. Take them again."), "bad", *links, dismiss)


def _left_behind(view: View, origin: str) -> Node:
    text = _(
        "You also use Grieta from {address}. If that is on this tablet, work may be waiting there.", address=origin
    )
    there = f"{origin}/app/#/moved/{window.encodeURIComponent(window.location.origin)}"
    dismiss = button(_("That is another tablet"), lambda: run(view.workspace.dismiss_left_behind()))
    return notice(text, "warn", link(_("Open it and send"), there, "button primary"), dismiss)


def language_switch(view: View) -> Node:
    def choose(code: str) -> None:
        keep("language", code)
        run(_reload_when_saved(view, lambda: window.location.reload()))

    def option(code: str) -> Node:
        chosen = "true" if code == language() else "false"
        return button(LANGUAGES[code], lambda: choose(code), lang=code, aria_pressed=chosen)

    return el("div", "actions", *[option(code) for code in LANGUAGES], role="group", aria_label=_("Language"))


async def _reload_when_saved(view: View, reload: Callable[[], object]) -> None:
    await view.workspace.flush()
    if view.workspace.status["saving"] == "saved" and not view.router.frame.unsaved_photos:
        reload()
    else:
        view.notify(_("Some work is not saved yet. Try again in a moment."))
