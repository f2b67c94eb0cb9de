"""Signing in, by password or by a supervisor's one-time QR code."""

from __future__ import annotations

from browser import window

from client.navigation.routes import HOME
from client.platform.dom import actions, button, card, el, fill, hint, link, notice, run
from client.platform.errors import SyncError
from client.screens.notices import installation_notices, language_switch
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.navigation.view import View
    from client.platform.dom import Node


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
            await view.workspace.sign_in(username.value.strip(), password.value)
        except SyncError as error:
            fill(trouble, notice(error.message, "bad"))
            send.disabled = False
        else:
            view.go(HOME, replace=True)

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
        card(
            _("Sign in"),
            hint(_("You need a connection this once. After that the app works without one.")),
            form,
            hint(_("Or scan the QR code that your supervisor shows you with the tablet's camera.")),
            _pasted_code(view),
        ),
        language_switch(view),
    )


def _pasted_code(view: View) -> Node:
    entry = _entry("code", "text", "off")

    def use() -> None:
        if entry.value.strip():
            view.go("#/pair/" + entry.value.strip().rpartition("/")[2] + "/here")

    field = el("div", "field", el("label", "", _("Code"), for_="code"), entry)
    return el(
        "details", "", el("summary", "", _("I have copied a code")), field, actions(button(_("Use the code"), use))
    )


def pair(view: View) -> None:
    from client.platform import installation

    view.title("Grieta", "")
    code = "".join(view.arguments[:1])

    async def sign_in() -> None:
        fill(view.root, notice(_("Signing in…")))
        # The code works once, so a reload or a redraw must not find it in the address.
        view.router.forget_route()
        try:
            await view.workspace.sign_in_with_code(code)
        except SyncError as error:
            fill(view.root, notice(error.message, "bad"), actions(link(_("Sign in"), "#/sign-in", "button primary")))
        else:
            view.go(HOME, replace=True)

    def copy() -> None:
        window.navigator.clipboard.writeText(code).then(lambda _done: view.notify(_("Copied.")), lambda _refused: None)

    user, pasted = view.workspace.user, view.arguments[1:] == ["here"]
    if user and not pasted:
        text = _(
            "{name} is signed in here. If the code is another's, that work stays hidden until they return.",
            name=user["username"],
        )
        choices = actions(button(_("Use the code"), lambda: run(sign_in()), "primary"), link(_("Back"), HOME, "button"))
        view.add(card("", notice(text, "warn"), choices))
        return
    if pasted or not installation.state()["advise_install"]:
        run(sign_in())
        return
    # An iPad's camera opens the link in Safari, whose sign-in the installed app would not share.
    text = _("To sign in the installed app, copy this code, open Grieta from the home screen and paste it there.")
    choices = actions(button(_("Copy"), copy, "primary"), button(_("Sign in in this tab"), lambda: run(sign_in())))
    view.add(card("", notice(text), el("p", "", code), choices))


def _entry(name: str, kind: str, autocomplete: str) -> Node:
    return el("input", id=name, name=name, type=kind, autocomplete=autocomplete, autocapitalize="none", required="")
