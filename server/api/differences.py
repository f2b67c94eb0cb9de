"""Surveys that travel as differences, for a client that asks. Each comes with the hash of the whole."""

from typing import Any

from sqlmodel import Session

from server.store.deltas import DeltaError, apply_delta, fingerprint, make_delta
from server.store.errors import WrongState
from server.store.surveys import find_revision
from server.store.tables import User
from server.workflow.permissions import access_to
from survey_forms.i18n import _
from survey_forms.types.survey import SurveyDocument
from survey_forms.types.sync import SurveyView


def rebuild(session: Session, survey_id: str, parent: str, delta: Any, sha256: str, by: User) -> SurveyDocument:
    base = find_revision(session, survey_id, parent) if access_to(session, survey_id, by) else None
    try:
        survey: SurveyDocument = apply_delta(base.document if base else None, delta)
        if base and isinstance(survey, dict) and fingerprint(survey) == sha256:
            return survey
    except DeltaError:
        pass
    raise WrongState(_("The differences do not fit what the server holds. Send the whole survey."), "delta_mismatch")


def brief(view: SurveyView, base: SurveyDocument | None = None) -> dict[str, Any]:
    """The view with its survey's hash in place of the survey, and the way to it from a `base` that the client has."""
    if (team := view.get("team")) and all(member["removed"] for member in team):
        # Somebody who was taken off may not ask for the survey, so a hash that did not match would leave them stuck.
        return dict(view)
    short: dict[str, Any] = {**view, "sha256": fingerprint(view["survey"])}
    survey = short.pop("survey")
    return short if base is None else short | {"delta": make_delta(base, survey)}
