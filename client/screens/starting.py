"""Starting a survey: blank, from an assignment, or as a further visit."""

from __future__ import annotations

from client.navigation.routes import survey_route
from client.platform.clock import today
from survey_forms.domain.sites import registered_site, starting_values
from survey_forms.engine.versions import in_its_format
from survey_forms.i18n import _
from survey_forms.schema.scope import is_quick
from survey_forms.schema.survey import new_survey

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.navigation.view import View
    from survey_forms.types.survey import Record, SurveyDocument
    from survey_forms.types.sync import AssignmentView


async def start_survey(view: View, known: Record, quick: bool = False) -> None:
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
    if quick:
        survey.update({"scope": "quick", "storeys": [{"id": view.workspace.new_id()}]})
    await _open_new(view, survey, "facility")


async def start_assignment(view: View, assignment: AssignmentView) -> None:
    visits = assignment.get("earlier_visits")
    if not (visits and await _start_again(view, visits[-1], assignment["block_id"])):
        await start_survey(view, assignment)


async def start_next_block(view: View) -> None:
    from survey_forms.engine.visits import shared_by_blocks

    await start_survey(view, shared_by_blocks(view.survey), is_quick(view.survey))


async def start_next_visit(view: View) -> None:
    await _start_again(view, view.draft.id, view.survey.get("block_id"))


async def _start_again(view: View, visit_id: str, block_id: str | None) -> bool:
    """From the block's latest visit, which the server or this tablet may be the first to know. False with neither."""
    from survey_forms.engine.carrying import as_assessed
    from survey_forms.engine.visits import next_visit

    workspace, summaries = view.workspace, await view.workspace.summaries()
    own = [
        each
        for each in summaries
        if each["id"] == visit_id or (block_id and each.get("block_id") == block_id and each["state"] != "draft")
    ]
    order = [(not is_quick(each), each["surveyed_on"] or "", each["order"]) for each in own]
    latest = own[order.index(max(order))] if own else None
    start: Any = await workspace.start_of_next_visit(visit_id)
    if latest and (
        not start
        or start["previous_survey"] == latest["id"]
        or (latest["unsent"] and not is_quick(latest) and start["surveyed_on"] <= (latest["surveyed_on"] or ""))
    ):
        last: Any = await workspace.open(latest["id"])
        last.close()
        start = next_visit(as_assessed(last.survey, last.result), "", latest["surveyed_on"] or "")
    if not start:
        return False
    await _open_new(
        view,
        {**start, "id": workspace.new_uuid(), "surveyed_on": today(), **({"block_id": block_id} if block_id else {})},
    )
    if start["previous_survey"] != visit_id:
        view.notify(_("It starts from the block's latest visit, of {date}.", date=start["surveyed_on"]))
    return True


async def _open_new(view: View, survey: SurveyDocument, *steps: str) -> None:
    # A second tap while the first is being stored would start a second survey.
    if view.root.inert or not view.alive:
        return
    view.root.inert = True
    try:
        forms = await view.workspace.user_store.forms()
        if forms:
            from client.screens.forms import new_sections

            survey["forms"] = await new_sections(forms, view.workspace)
        (await view.workspace.create(in_its_format(survey))).close()
    finally:
        view.root.inert = False
    view.go(survey_route(survey["id"], *steps))
