"""Saving a supervisor's edit as a new revision, and telling what came of it."""

from collections.abc import Callable

from flask import flash, request
from sqlmodel import Session

from server.review.frame import outcome_label
from server.review.survey.effects import refusal_text
from server.review.survey.requested_survey import OpenedSurvey, open_survey
from server.store.errors import StoreError
from server.web.context import current_account, current_store, release_db
from server.workflow import alternatives
from server.workflow.alternatives import Proposal
from server.workflow.revisions import correct
from survey_forms.editing.consequences import with_consequences
from survey_forms.i18n import _
from survey_forms.types.results import ResultDocument
from survey_forms.types.survey import SurveyDocument
from survey_forms.wording.indices import index_text


def save(
    survey: OpenedSurvey, edited: SurveyDocument, write: Callable[[Session], object] | None = None
) -> StoreError | None:
    """Returns the refusal, if the store refused. Either way the next page says what happened.

    `write` stores the edit, where it is not a plain correction.
    """
    if survey.proposal:
        return _save_alternative(survey.proposal, edited)
    before = open_survey(survey.row.id)
    # Read now, since the snapshot that they come from ends below.
    head_before, status_before, conflicts_before = before.row.head_id, before.row.status, before.row.open_conflicts
    result_before = before.result
    try:
        with current_store().write() as session:
            if write:
                write(session)
            else:
                correct(session, survey.row.id, survey.revision.id, edited, current_account())
    except StoreError as refusal:
        flash(refusal_text(refusal, edited), "bad")
        return refusal
    release_db()
    after = open_survey(survey.row.id)
    if after.row.head_id == head_before:
        flash(_("Nothing was changed."), "info")
        return None
    saved = _("Saved as revision {number}.", number=after.number)
    flash(f"{saved} {effect_text(result_before, after.result)}", "good")
    if after.row.open_conflicts > conflicts_before:
        flash(_("Somebody else changed the same value meanwhile. Both are kept: choose one in the summary."), "warn")
    if status_before == "approved" != after.row.status:
        flash(_("The survey had been approved, and now needs approving again."), "warn")
    return None


def _save_alternative(proposal: Proposal, edited: SurveyDocument) -> StoreError | None:
    row, edited = proposal.row, with_consequences(proposal.drawn, edited)
    try:
        with current_store().write() as session:
            alternatives.save(session, row.survey_id, row.id, request.form["revision"], edited)
    except StoreError as refusal:
        flash(refusal_text(refusal, edited), "bad")
        return refusal
    return None


def effect_text(before: ResultDocument | None, after: ResultDocument | None) -> str:
    """What a change did to the lowest Is, the demand and the outcome."""
    if after is None:
        return "" if before is None else _("It has no result until it is submitted again.")
    old, new = (result["hirosawa"] if result else None for result in (before, after))
    parts = []
    if old and new:
        moved = _moved(old["is_min"], new["is_min"])
        parts.append(_("Lowest Is: {change}.", change=moved) if moved else _("The lowest Is did not change."))
        if demand := _moved(old["iso"], new["iso"]):
            parts.append(_("Demand Iso: {change}.", change=demand))
    elif new:
        parts.append(_("Lowest Is: {change}.", change=index_text(new["is_min"], new["iso"])))
    outcomes = (outcome_label(result.get("outcome", {}).get("code")) for result in (before, after) if result)
    return " ".join([*parts, _("Outcome: {change}.", change=" → ".join(dict.fromkeys(outcomes)))])


def _moved(old: float, new: float) -> str:
    return f"{index_text(old, new)} → {index_text(new, old)}" if abs(old - new) > 1e-9 else ""
