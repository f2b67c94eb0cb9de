"""The app itself, showing a supervisor one form. It keeps nothing and sends nothing."""

from __future__ import annotations

from browser import window

from client.desk.unconnected import Unconnected
from client.platform.clock import today
from client.platform.dom import el, fill, notice
from survey_forms.i18n import _
from survey_forms.schema.questions.answers import new_section
from survey_forms.schema.survey import new_survey

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.platform.dom import Node


async def start_preview(app: Node) -> None:
    host = Unconnected()
    answer = await window.fetch("../review/forms/preview" + window.location.search, {"redirect": "manual"})
    if not answer.ok:
        fill(app, el("main", "", notice(_("This preview has expired. Open it again from the forms page."), "bad")))
        return
    form, survey = host.loads(await answer.text()), new_survey(host.uuid(), today())
    survey["forms"] = [new_section(form["id"], form["definition"], today())]
    await host.show(
        app, survey, ["form", form["id"]], notice(_("A preview. Nothing that you enter here is kept."), "warn")
    )
