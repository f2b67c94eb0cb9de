"""Signing in, by password or by a supervisor's one-time QR code."""

from __future__ import annotations

from browser import window

from client.navigation.routes import HOME
from client.platform.background import after_paint
from client.platform.dom import actions, button, card, el, fill, hint, link, notice, run
from client.platform.errors import SyncError
from client.screens.notices import installation_notices, language_switch
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.navigation.view import View
    from client.platform.dom import Node
    from client.workspace.signing_in import SignIn


def show(view: View) -> None:
    user = view.workspace.user
    view.title("Grieta", HOME if user else "")
    username = _entry("username", "text", "username")
    username.value = user["username"] if user else ""
    password = _entry("password", "password", "current-password")
    trouble = el("div", role="alert")
    send = el("button", "primary", _("Sign in"), type="submit")

    async def sign_in() -> None:
        send.disabled = True
        try:
            question = await view.workspace.sign_in(username.value.strip(), password.value)
        except SyncError as error:
            fill(trouble, notice(error.message, "bad"))
            send.disabled = False
        else:
            _go_on(view, question)

    def submitted(event: Any) -> None:
        event.preventDefault()
        run(sign_in())

    form = el(
        "form",
        "",
        el("div", "field", el("label", "", _("Username"), for_="username"), username),
        el("div", "field", el("label", "", _("Password"), for_="password"), password),
        trouble,
        actions(send),
    )
    form.bind("submit", submitted)
    view.add(
        installation_notices(view),
        notice(view.workspace.sign_out_reason, "warn") if view.workspace.sign_out_reason else None,
        card(
            _("Sign in"),
            hint(_("You need a connection this once. After that the app works without one.")),
            form,
            hint(_("Or scan the QR code that your supervisor shows you with the tablet's camera.")),
            _pasted_code(view),
        ),
        None if user else _unsent_work(view),
        language_switch(view),
        actions(link(_("Field guide"), "#/help", "button")),
    )


def _unsent_work(view: View) -> Node:
    holder = el("div")
    shown: list[str] = []

    async def load() -> None:
        for user_store in await view.workspace.stores_with_unsent_work():
            if user_store.key("") not in shown:
                from client.screens.rescue import unsent_work_card

                shown.append(user_store.key(""))
                holder.append(unsent_work_card(view, user_store))

    after_paint(lambda: run(load()))
    view.on_news(lambda topic: run(load()) if topic == "list" else None)
    return holder


def _go_on(view: View, question: SignIn | None) -> None:
    async def finish(replaces: bool) -> None:
        if question:
            await question.finish(replaces)
        view.go(HOME, replace=True)

    if question is None:
        view.go(HOME, replace=True)
        return
    counts = {"count": question.surveys, "unsent": question.unsent}
    if question.may_be_restored:
        text = _("This is another server, or yours after a restore. Surveys: {count}; unsent: {unsent}.", **counts)
    else:
        text = _(
            "This is not the server that this tablet's surveys are from. Surveys: {count}; unsent: {unsent}.", **counts
        )
    advice = _("Kept apart, they stay on the tablet, and show again when you sign in to their own server.")
    choices = actions(
        button(_("Keep them apart"), lambda: run(finish(False)), "primary"),
        button(_("It replaces that server: send them here"), lambda: run(finish(True))),
    )
    fill(view.root, card("", notice(text, "warn"), hint(advice), choices))


def _pasted_code(view: View) -> Node:
    entry = _entry("code", "text", "off")

    def use() -> None:
        start, _mark, steps = entry.value.strip().rpartition("#/pair/")
        code, *rest = steps.split("/")
        address = rest[1] if rest[1:] else window.encodeURIComponent(start.partition("/app/")[0])
        if code:
            view.go(f"#/pair/{code}/here/{address}")

    field = el("div", "field", el("label", "", _("Code"), for_="code"), entry)
    return el(
        "details", "", el("summary", "", _("I have copied a code")), field, actions(button(_("Use the code"), use))
    )


def pair(view: View) -> None:
    from client.platform import installation

    view.title("Grieta", HOME if view.workspace.user else "")
    # A link to an installed app also names the server's present address, and whose code it is.
    code, how, address, owner = [*view.arguments, "", "", "", ""][:4]

    async def sign_in() -> None:
        fill(view.root, notice(_("Signing in…")))
        # The code works once, so a reload or a redraw must not find it in the address.
        view.router.forget_route()
        try:
            question = await view.workspace.sign_in_with_code(code, address or None)
        except SyncError as error:
            fill(view.root, notice(error.message, "bad"), actions(link(_("Sign in"), "#/sign-in", "button primary")))
        else:
            _go_on(view, question)

    async def follow() -> None:
        """Whoever is signed in has work to send, whoever's the code is."""
        try:
            await view.workspace.move_to(address)
        except SyncError:
            return

    def copy() -> None:
        window.navigator.clipboard.writeText(whole_link).then(
            lambda _done: view.notify(_("Copied.")), lambda _refused: None
        )

    user, pasted, whole_link = view.workspace.user, how == "here", window.location.href
    if user and address:
        run(follow())
    if user and not pasted and owner != user["username"]:
        text = _(
            "{name} is signed in here. If the code is another's, that work stays hidden until they return.",
            name=user["username"],
        )
        choices = actions(button(_("Use the code"), lambda: run(sign_in()), "primary"), link(_("Back"), HOME, "button"))
        view.add(card("", notice(text, "warn"), choices))
        return
    if pasted or user or not installation.state()["advise_install"]:
        run(sign_in())
        return
    # An iPad's camera opens the link in Safari, whose sign-in the installed app would not share.
    text = _("To sign in the installed app, copy this code, open Grieta from the home screen and paste it there.")
    choices = actions(button(_("Copy"), copy, "primary"), button(_("Sign in in this tab"), lambda: run(sign_in())))
    view.add(card("", notice(text), el("p", "", code), choices))


def _entry(name: str, kind: str, autocomplete: str) -> Node:
    return el("input", id=name, name=name, type=kind, autocomplete=autocomplete, autocapitalize="none", required="")
