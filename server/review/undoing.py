"""Undoing a merge, a split, an import or a removal, after saying what that will change."""

from collections.abc import Collection

from flask import Blueprint, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import Session, col, select

from server.presentation.facilities import facility_outcome_label
from server.review.asking import Effects, ask_first, some_of
from server.review.pages import go_back
from server.store.audit import ACTION_LABELS
from server.store.tables import FacilityRecord, Survey
from server.web.context import current_account
from server.web.guard import requires
from server.workflow.facilities.assigning import offered_tasks, tasks_lost
from server.workflow.undo import facilities_in, get_act, undo
from survey_forms.i18n import N_, _

_COUNTS = {
    "unlisted": N_("Facilities that leave the list: {count}."),
    "listed": N_("Facilities that return to the list: {count}."),
    "values": N_("Values that go back to what they were: {count}."),
    "assignments": N_("Assignments that go back to what they were: {count}."),
    "reverted": N_("Surveys that go back to what they were: {count}."),
    "archived": N_("Surveys that go to the archive: {count}."),
}

blueprint = Blueprint("undoing", __name__, url_prefix="/changes")


@blueprint.post("/<int:act_id>/undo")
@requires("organise")
def take_back(act_id: int) -> ResponseReturnValue:
    back = url_for("review.imports.index")
    return ask_first(
        lambda session: _undo(session, act_id), _("Undo this?"), _("It was undone."), lambda: go_back(back)
    )


def _undo(session: Session, act_id: int) -> Effects:
    act = get_act(session, act_id)
    facility_ids, tasks = facilities_in(session, act), offered_tasks(session)
    before = _outcomes(session, facility_ids)
    undone = undo(session, act_id, current_account())
    lines = [f"{_(ACTION_LABELS[act.action])}: {act.subject}"]
    lines += [_(text, count=undone.counts[kind]) for kind, text in _COUNTS.items() if undone.counts[kind]]
    changed = [
        f"{name}: {facility_outcome_label(before[key][1])} → {facility_outcome_label(outcome)}"
        for key, (name, outcome) in _outcomes(session, facility_ids).items()
        if before.get(key, (name, outcome))[1] != outcome
    ]
    lines += [_("Outcomes that change: {changes}.", changes=some_of(changed))] if changed else []
    kept = [record.name for record in undone.facilities_kept.values()]
    kept += [f"{survey.facility_name} · {survey.block}" for survey in undone.surveys_kept]
    left = _("Work done since stays as it is, so these are not undone: {names}.", names=some_of(kept)) if kept else ""
    return Effects([*lines, left] if left else lines, tasks_lost(session, tasks), shortfall=left)


def _outcomes(session: Session, facility_ids: Collection[str]) -> dict[str, tuple[str, str]]:
    """With its name, by the id of each facility, and of each survey that counts for its block."""
    found = {}
    for record in session.exec(select(FacilityRecord).where(col(FacilityRecord.id).in_(facility_ids))):
        found[record.id] = (record.name, record.outcome)
    for survey in session.exec(select(Survey).where(col(Survey.facility_id).in_(facility_ids), ~col(Survey.archived))):
        found[survey.id] = (f"{survey.facility_name} · {survey.block}", survey.block_outcome or "")
    return found
