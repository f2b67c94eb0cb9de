"""Starting a survey: blank, from an assignment, or as a further visit."""

from __future__ import annotations

from client.navigation.routes import survey_route
from client.platform.clock import today
from survey_forms.domain.sites import registered_site, starting_values
from survey_forms.engine.versions import in_its_format
from survey_forms.schema.survey import new_survey

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.navigation.view import View
    from survey_forms.types.survey import Record, SurveyDocument
    from survey_forms.types.sync import AssignmentView


async def start_survey(view: View, known: Record) -> None:
    """`known` is an assignment, or whatever else is known of the block beforehand."""
    survey = new_survey(view.workspace.new_uuid(), today())
    for name in ("facility", "block", "block_id", "location"):
        value: Any = known.get(name)
        if isinstance(value, dict):
            value = {key: part for key, part in value.items() if part is not None}
        if value:
            survey[name] = value
    # Chosen here, so that the blocks of a facility that the server has never heard of still arrive together.
    survey["facility"] = {"id": view.workspace.new_uuid(), **(survey.get("facility") or {})}
    survey["block_id"] = survey.get("block_id") or view.workspace.new_uuid()
    if known.get("earlier_visits"):
        survey["previous_survey"] = known["earlier_visits"][-1]
    registered = registered_site(view.workspace.assignments_at(survey), survey)
    survey.update(starting_values(registered, view.workspace.defaults.get("site")))
    await _open_new(view, survey, "facility")


async def start_assignment(view: View, assignment: AssignmentView) -> None:
    """A further visit starts from the last one, if that is on this tablet."""
    visits = assignment.get("earlier_visits")
    last = await view.workspace.open(visits[-1]) if visits else None
    if last is None:
        await start_survey(view, assignment)
        return
    from survey_forms.domain.visits import next_visit

    last.close()
    visit = next_visit(last.survey, view.workspace.new_uuid(), today())
    await _open_new(view, {**visit, "block_id": assignment["block_id"] or ""})


async def start_next_block(view: View) -> None:
    from survey_forms.domain.visits import shared_by_blocks

    await start_survey(view, shared_by_blocks(view.survey))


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
