"""What a change would do to a survey, worked out without storing anything."""

from dataclasses import dataclass

from sqlmodel import Session

from server.methods import assess
from server.presentation.result_columns import SURVEY_COLUMNS, survey_values
from server.review.survey.changes import Change, Changes, changes_between
from server.store.installation import get_installation
from server.store.surveys import get_revision, get_survey, head_of
from server.workflow.table_imports import SurveyChange
from survey_forms.checks.validation import errors
from survey_forms.domain.outcomes import outcome_of
from survey_forms.editing.combining import merge_surveys
from survey_forms.editing.consequences import with_consequences
from survey_forms.engine.addresses import get
from survey_forms.engine.describing import NOTHING, describe, display
from survey_forms.i18n import _
from survey_forms.states import OUTCOME_LABELS
from survey_forms.types.results import ResultDocument
from survey_forms.types.survey import SurveyDocument
from survey_forms.wording.indices import index_text

_ALWAYS_SHOWN = ("is_min", "ratio")


@dataclass(frozen=True)
class Effect:
    """`figures` are the outcome, the index, and any other result that moves. `lacks` keeps it from being submitted."""

    name: str
    figures: list[Change]
    changes: Changes | None
    lacks: list[str]
    conflicts: int = 0
    reopens: bool = False


def effect_of(session: Session, change: SurveyChange, most_changes: int) -> Effect:
    after, before, conflicts, reopens = change.document, None, 0, False
    if change.parent_id:
        survey = get_survey(session, after["id"])
        before, reopens = head_of(session, survey).document, survey.status == "approved"
        parent = get_revision(session, survey.id, change.parent_id).document
        after, found = merge_surveys(parent, before, with_consequences(parent, after))
        conflicts = len(found)
    name = " · ".join(str(get(after, at) or NOTHING) for at in (["facility", "name"], ["block"], ["surveyed_on"]))
    lacks = [f"{describe(after, each['address'])}: {each['message']}" for each in errors(after)]
    changes = changes_between(before, after, most_changes) if before else None
    return Effect(name, _figures(session, before, after), changes, lacks, conflicts, reopens)


def _figures(session: Session, before: SurveyDocument | None, after: SurveyDocument) -> list[Change]:
    settings = get_installation(session).method_settings
    old, new = (assess(each, settings) if each and not errors(each) else None for each in (before, after))
    figures = [Change(_("Outcome"), _outcome(before, old), _outcome(after, new))]
    for column, *values in zip(SURVEY_COLUMNS, survey_values(old, True), survey_values(new, True), strict=True):
        texts = [index_text(value, 1) if isinstance(value, float) else display(None, value) for value in values]
        if column.name in _ALWAYS_SHOWN or (old and new and texts[0] != texts[1]):
            figures.append(Change(_(column.label), *texts))
    return figures


def _outcome(survey: SurveyDocument | None, result: ResultDocument | None) -> str:
    outcome = outcome_of(survey, result) if survey else None
    return _(OUTCOME_LABELS[outcome["code"]]) if outcome else NOTHING
