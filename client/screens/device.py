"""This tablet: sending, the rescue file, storage, settings and the account."""

from __future__ import annotations

from browser import window

from client.navigation.routes import HOME
from client.platform import installation
from client.platform.clock import moment_text
from client.platform.dom import actions, button, card, el, fill, hint, notice, run
from client.platform.preferences import PHOTO_SIDES_PX, keep, photo_side_px
from client.screens.moving import address_card
from client.screens.notices import installation_notices, language_switch, sync_notices
from client.screens.rescue import rescue_card
from survey_forms.i18n import _
from survey_forms.numbers import format_number
from survey_forms.origins import is_local

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.navigation.view import View
    from client.platform.dom import Node


def show(view: View) -> None:
    view.title(_("This tablet"))
    view.add(installation_notices(view), _sending(view), rescue_card(view), _storage(view), _discarded(view))
    view.add(address_card(view) if is_local(window.location.origin) else None)
    view.add(_settings(view), _account(view), hint(_("Version {version}", version=installation.version())))


def _sending(view: View) -> Node:
    holder = el("div", id="sending")

    def update(_topic: str = "") -> None:
        status = view.workspace.status
        unsent = _(
            "Unsent surveys: {surveys}. Unsent photos: {photos}.",
            surveys=status["unsent_surveys"],
            photos=status["unsent_photos"],
        )
        last = moment_text(status["last_sync"]) if status["last_sync"] else "—"
        fill(holder, el("p", "", unsent), hint(_("Last sync: {when}", when=last)))
        if status["syncing"] and status["total"]:
            holder.append(el("progress", value=str(status["done"]), max=str(status["total"]), aria_label=_("Sending")))

    update()
    view.on_news(update)
    return card(
        _("Sending"), holder, actions(button(_("Sync now"), view.workspace.sync_now, "primary")), sync_notices(view)
    )


def _megabytes(size: float) -> str:
    return format_number(size / 1_000_000, 1 if size < 1e8 else 0) + "\u00a0MB"


def _storage(view: View) -> Node:
    room, protection = el("div", id="room"), el("div", id="protection")

    async def measure() -> None:
        space = await view.workspace.space()
        fill(room, el("p", "", _("{used} used.", used=_megabytes(space["used"]))) if space["used"] else None)
        room.append(
            hint(_("Only full-size photos that the server has confirmed can be cleared. Their thumbnails stay."))
        )
        if space["clearable"]:
            room.append(actions(button(_("Clear {size}", size=_megabytes(space["clearable"])), lambda: run(clear()))))

    async def clear() -> None:
        view.notify(_("Cleared {size}.", size=_megabytes(await view.workspace.clear_confirmed())))
        await measure()

    def show_protection(topic: str) -> None:
        if topic != "installation":
            return
        if installation.state()["persisted"]:
            fill(protection, notice(_("The browser has agreed never to erase this app's data by itself."), "good"))
        else:
            text = _("The browser has not agreed to protect this app's data. Install the app, and sync when you can.")
            fill(protection, notice(text, "warn", button(_("Ask again"), lambda: run(installation.ask_persistence()))))

    run(measure())
    show_protection("installation")
    view.on_news(show_protection)
    view.on_news(
        lambda topic: run(measure()) if topic != "installation" and not view.workspace.status["syncing"] else None
    )
    return card(_("Storage"), room, protection)


def _discarded(view: View) -> Node:
    holder = el("div")

    async def bring_back(survey_id: str) -> None:
        await view.workspace.undiscard(survey_id)
        view.go("#/s/" + survey_id)

    async def erase(survey_id: str) -> None:
        await view.workspace.erase(survey_id)
        await load()

    def draft_row(survey_id: str, name: str) -> Node:
        def ask() -> None:
            text = _("Erase “{name}” and its photos from this tablet? This cannot be undone.", name=name)
            keep = button(_("Keep it"), lambda: run(load()), "primary")
            line.replaceWith(
                notice(text, "warn", keep, button(_("Erase for good"), lambda: run(erase(survey_id)), "danger"))
            )

        back = button(_("Bring back"), lambda: run(bring_back(survey_id)))
        line = el("div", "", el("strong", "", name), actions(back, button(_("Erase"), ask, "danger")))
        return line

    async def load() -> None:
        drafts = await view.workspace.discarded()
        rows = [
            draft_row(one["id"], f"{one['facility'] or _('Unnamed facility')} · {one['surveyed_on'] or ''}")
            for one in drafts
        ]
        fill(holder, card(_("Discarded drafts"), el("div", "rows", *rows)) if rows else None)

    run(load())
    return holder


def _settings(view: View) -> Node:
    menu = el(
        "select", "", *[el("option", "", f"{side} px", value=str(side)) for side in PHOTO_SIDES_PX], id="photo-side"
    )
    menu.value = str(photo_side_px())
    menu.bind("change", lambda _event: keep("photo_side_px", menu.value))
    photo_size = el("div", "field", el("label", "", _("Long side of photos"), for_="photo-side"), menu)
    name = el("input", id="tablet-name", type="text", maxlength="100", autocomplete="off")
    name.value = view.workspace.user_store.note("new_name", None) or view.workspace.contact.get("name", "")
    name.bind("change", lambda _event: run(view.workspace.rename(name.value)))
    label = el("label", "", _("Tablet's name"), for_="tablet-name")
    naming = el("div", "field", label, hint(_("Your supervisor sees it in the list of tablets.")), name)
    return card(_("Settings"), naming, language_switch(view), photo_size)


def _account(view: View) -> Node:
    async def sign_out() -> None:
        window.history.replaceState(0, "", HOME)
        await view.workspace.sign_out()

    def ask() -> None:
        status = view.workspace.status
        text = _("Until you sign in again, with a connection, you cannot see or make surveys here.")
        unsent = status["unsent_surveys"] + status["unsent_photos"]
        advice = hint(_("Some work is not sent. Save a rescue file first.")) if unsent else None
        stay = button(_("Stay signed in"), lambda: fill(question), "primary")
        fill(
            question,
            notice(text, "warn", advice, stay, button(_("Sign out anyway"), lambda: run(sign_out()), "danger")),
        )
        question.scrollIntoView({"block": "nearest"})

    user, question = view.workspace.user or {}, el("div", role="alert")
    return card(
        _("Signed in as {name}", name=user.get("username")),
        hint(_("Signing out clears what the server confirms that it has. Unsent work stays here.")),
        actions(button(_("Sign out"), ask, "danger")),
        question,
    )
