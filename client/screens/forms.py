"""The way into a programme's own forms, whose code the tablet may have yet to fetch."""

from __future__ import annotations

from client.navigation.routes import load
from client.platform.clock import today
from client.platform.dom import actions, button, el, notice, run
from client.platform.extension import load_questions
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.navigation.view import View
    from client.platform.dom import Node
    from client.platform.host import Json
    from client.workspace.workspace import Workspace


async def show(view: View) -> None:
    if await load_questions():
        load("client.questions.screen.show_page")(view)
    else:
        view.title(_("The programme's questions"), view.link())
        view.add(notice(_("These questions need a connection this once, and the app's latest version."), "warn"))


async def new_sections(forms: list[Json], workspace: Workspace) -> list[Any]:
    if not (forms and await load_questions()):
        return forms
    from survey_forms.schema.questions.answers import new_section

    username = workspace.user["username"] if workspace.user else ""
    return [new_section(form["id"], form["definition"], today(), username) for form in forms]


def offers(view: View) -> Node:
    """Forms that were published after this survey was begun."""
    holder = el("div")

    async def add(form: Json) -> None:
        for section in await new_sections([form], view.workspace):
            view.draft.insert(["forms"], section)
        view.go(view.link("form", form["id"]))

    def offer(form: Json) -> Node:
        return button(_("Add “{title}”", title=form["definition"]["title"]), lambda: run(add(form)))

    async def show_offers() -> None:
        held = [section["definition"]["name"] for section in view.survey.get("forms") or []]
        forms = await view.workspace.user_store.forms()
        holder.append(actions(*[offer(form) for form in forms if form["definition"]["name"] not in held]))

    run(show_offers())
    return holder
