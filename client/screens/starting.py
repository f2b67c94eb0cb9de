"""Starting a survey: blank, from an assignment, or as a further visit."""

from __future__ import annotations

from client.navigation.routes import survey_route
from client.platform.clock import today
from survey_forms.engine.addresses import get
from survey_forms.i18n import _
from survey_forms.schema.survey import new_survey
from survey_forms.versions import in_its_format

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.navigation.view import View
    from survey_forms.types.survey import Record, SurveyDocument
    from survey_forms.types.sync import AssignmentView


async def start_survey(view: View, known: Record) -> None:
    """`known` is an assignment, or whatever else is known of the block beforehand."""
    survey = new_survey(view.workspace.new_uuid(), today())
    for name in ("facility", "block", "block_id", "location", "site", "structure"):
        value: Any = known.get(name) or view.workspace.defaults.get(name)
        if isinstance(value, dict):
            value = {key: part for key, part in value.items() if part is not None}
        if value:
            survey[name] = value
    # Chosen here, so that the blocks of a facility that the server has never heard of still arrive together.
    survey["facility"] = {"id": view.workspace.new_uuid(), **(survey.get("facility") or {})}
    survey["block_id"] = survey.get("block_id") or view.workspace.new_uuid()
    if known.get("earlier_visits"):
        survey["previous_survey"] = known["earlier_visits"][-1]
    default = view.workspace.defaults.get("site") or {}
    if default.get("u") and survey["site"].get("demand") == default["demand"]:
        # A facility list gives the zone and soil, and the programme the importance.
        survey["site"] = {"u": default["u"], **survey["site"]}
    await _open_new(view, survey, "facility")
    if set(default) - {"demand", "u"} and not any((known.get("site") or {}).values()):
        view.notify(_("The seismic zone and the soil are the programme's defaults. Check that they hold here."))


async def start_assignment(view: View, assignment: AssignmentView) -> None:
    """A further visit starts from the last one, if that is on this tablet."""
    visits = assignment.get("earlier_visits")
    last = await view.workspace.open(visits[-1]) if visits else None
    if last is None:
        neighbour = await _neighbour(view, assignment)
        await (start_next_block(view, neighbour, assignment) if neighbour else start_survey(view, assignment))
        return
    from survey_forms.domain.visits import next_visit

    last.close()
    visit = next_visit(last.survey, view.workspace.new_uuid(), today())
    await _open_new(view, {**visit, "block_id": assignment["block_id"] or ""})


async def start_next_block(view: View, first: SurveyDocument, known: Record) -> None:
    """What is `known` of this very block outranks what is taken from the first."""
    from survey_forms.domain.visits import shared_by_blocks

    shared = shared_by_blocks(first)
    own = {name: value for name, value in known.items() if value}
    if (own.get("location") or {}).get("latitude") is None:
        own.pop("location", None)
    site = {name: value for name, value in (own.pop("site", None) or {}).items() if value is not None}
    if site and site.get("demand") != (shared.get("site") or {}).get("demand"):
        shared.pop("site", None)
    await start_survey(view, {**shared, **own, "site": {**site, **(shared.get("site") or {})}})
    view.notify(_("The facility, position, site and strengths come from the other block. Check that they hold here."))


async def _neighbour(view: View, assignment: AssignmentView) -> SurveyDocument | None:
    """A survey on this tablet of another block of the same facility."""
    facility = assignment["facility"]
    for summary in await view.workspace.summaries():
        draft = await view.workspace.open(summary["id"]) if summary["facility"] == facility["name"] else None
        if draft:
            draft.close()
            if facility.get("id") and get(draft.survey, ["facility", "id"]) == facility["id"]:
                return draft.survey
    return None


async def start_next_visit(view: View) -> None:
    from survey_forms.domain.visits import next_visit

    await _open_new(view, next_visit(view.survey, view.workspace.new_uuid(), today()))


async def _open_new(view: View, survey: SurveyDocument, *steps: str) -> None:
    # A second tap while the first is being stored would start a second survey.
    if view.root.inert:
        return
    view.root.inert = True
    try:
        forms = await view.workspace.user_store.forms()
        if forms:
            from client.screens.forms import new_sections

            survey["forms"] = await new_sections(forms)
        (await view.workspace.create(in_its_format(survey))).close()
    finally:
        view.root.inert = False
    view.go(survey_route(survey["id"], *steps))
