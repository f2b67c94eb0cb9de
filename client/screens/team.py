"""Who shares this survey, what each has done, and inviting a colleague."""

from __future__ import annotations

from client.platform.dom import actions, button, card, el, hint, notice, run, tag
from survey_forms.engine.describing import name_parts
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.navigation.view import View
    from client.platform.dom import Node


def show(view: View) -> None:
    draft, own = view.draft, (view.workspace.user or {})["username"]
    view.title(_("Team"), view.link())
    rows = [
        _row(each["username"], name_parts(view.survey, each["parts"]), tag(_("Taken off")) if each["removed"] else None)
        for each in draft.team or [{"username": own, "removed": False, "parts": []}]
    ]
    for each in draft.invitations:
        state = tag(_("Refused"), "bad") if "refused" in each else tag("↑ " + _("Unsent"))
        rows.append(_row(each["username"], each.get("refused", ""), state))
    advice = _("Agree who takes which storeys and cracks. The list shows what had been sent at your last sync.")
    view.add(hint(advice), el("div", "rows", *rows))
    known = [each["username"] for each in draft.team] + [
        each["username"] for each in draft.invitations if "refused" not in each
    ]
    colleagues = [name for name in view.workspace.contact.get("colleagues", []) if name not in known]
    if colleagues:
        menu = el(
            "select",
            "",
            el("option", "", "—", value=""),
            *[el("option", "", name) for name in colleagues],
            id="colleague",
        )
        invite = button(_("Invite"), lambda: run(draft.invite(menu.value)) if menu.value else menu.focus(), "primary")
        view.add(
            card(
                "",
                el("div", "field", el("label", "", _("Invite a colleague"), for_="colleague"), menu),
                actions(invite),
            )
        )
    view.add(
        notice(_("With no connection, give a colleague a rescue file. Opening it puts them on every survey in it."))
    )


def _row(username: str, detail: str, state: Node) -> Node:
    return el("div", "row", el("span", "words", el("strong", "", username), el("span", "hint", detail)), state)
