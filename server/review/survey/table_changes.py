"""A table's change to one survey: its preview, and storing it once it is accepted."""

from collections.abc import Sequence
from typing import Any

from flask import redirect
from flask.typing import ResponseReturnValue
from sqlmodel import Session

from server.exchange.errors import FileError
from server.review.survey.changes import changes_between
from server.review.survey.effects import Effect, effects_of
from server.review.survey.requested_survey import OpenedSurvey
from server.review.survey.saving import save
from server.review.table_preview import Preview, forget_file
from server.web.context import current_account, current_store
from server.workflow.table_imports import SurveyChange, take_changes
from survey_forms.i18n import _
from survey_forms.types.survey import SurveyDocument

_MAX_CHANGES = 500


def preview_or_take(
    survey: OpenedSurvey, table: Preview[Any], edited: SurveyDocument | None, notes: Sequence[str], back: str, then: str
) -> ResponseReturnValue:
    """`back` is where the file was chosen, and `then` the survey's page to go on to."""
    changes = [SurveyChange(edited, survey.revision.id)] if edited else []
    taken = []

    def write(session: Session) -> None:
        taken.append(take_changes(session, changes, table.filename, current_account()).id)
        table.remember(session)

    if edited and table.accepted and not save(survey, edited, write):
        forget_file()
        return redirect(survey.url(then, taken=taken[0] if taken else None))
    effects = []
    try:
        if survey.proposal and edited:
            name = _("{name} (not built)", name=survey.proposal.row.name)
            effects = [Effect(name, [], changes_between(survey.document, edited, _MAX_CHANGES), [], [])]
        else:
            effects = effects_of(current_store(), changes, current_account(), _MAX_CHANGES)
    except FileError as refusal:
        table.error = refusal
    shown = {note for each in table.choices.tables.values() for note in each.notes()}
    notes = [note for note in notes if note not in shown]
    return table.render(
        "review/survey_preview.html",
        revision=survey.as_read,
        effects=effects,
        notes=notes,
        back=back,
        accept=effects and _("Accept"),
    )
