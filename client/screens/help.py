"""The field guide, which is kept with the app."""

from __future__ import annotations

from browser import window

from client.platform.dom import el, notice
from survey_forms.i18n import _, language

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.navigation.view import View


async def show(view: View) -> None:
    view.title(_("Field guide"))
    answer = await window.fetch(f"guide-{language()}.html").catch(lambda _error: False)
    if not (answer and answer.ok):
        view.add(notice(_("There is no connection to the server."), "warn"))
        return
    guide = el("article", "guide")
    # A file of the app itself, with no user's text in it.
    guide.innerHTML = await answer.text()
    view.add(guide)
