"""What a change does to a survey, found by making it in a transaction that is rolled back."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from sqlmodel import Session, col, select

from server.exchange.errors import FileError
from server.methods import assess
from server.presentation.result_columns import SURVEY_COLUMNS, survey_values
from server.review.survey.changes import Change, Changes, changes_between, conflict_sides
from server.store.accounts import usernames
from server.store.actors import Actor
from server.store.database import Store
from server.store.errors import StoreError
from server.store.surveys import head_of, result_of
from server.store.tables import Conflict, Survey
from server.store.text import fold
from server.workflow.table_imports import SurveyChange, take_changes
from survey_forms.checks.validation import errors
from survey_forms.engine.addresses import get
from survey_forms.engine.describing import NOTHING, describe, display
from survey_forms.i18n import _
from survey_forms.states import OUTCOME_LABELS, STATE_LABELS
from survey_forms.types.results import ResultDocument
from survey_forms.types.survey import SurveyDocument
from survey_forms.wording.indices import index_text

_ALWAYS_SHOWN = ("is_min", "ratio")
_MAX_PROBLEMS = 5


@dataclass(frozen=True)
class Snapshot:
    """A survey as it stands. `conflicts` are the open ones in words, by id."""

    document: SurveyDocument
    result: ResultDocument | None
    outcome: str | None
    status: str
    archived: bool
    owner: str
    conflicts: dict[str, str]


@dataclass(frozen=True)
class Effect:
    """`figures` are the state, the outcome, and the results that move. `lacks` keeps it from being submitted."""

    name: str
    figures: list[Change]
    changes: Changes | None
    lacks: list[str]
    warnings: list[str]


def snapshot(session: Session, survey_id: str) -> Snapshot | None:
    survey = session.get(Survey, survey_id)
    if survey is None:
        return None
    document, result = head_of(session, survey).document, result_of(session, survey)
    unsettled = select(Conflict).where(Conflict.survey_id == survey_id, col(Conflict.resolved_in).is_(None))
    conflicts = {each.id: _conflict_text(each, document) for each in session.exec(unsettled)}
    owner = usernames(session).get(survey.owner_id, NOTHING)
    return Snapshot(
        document, result.document if result else None, survey.outcome, survey.status, survey.archived, owner, conflicts
    )


def _conflict_text(conflict: Conflict, survey: SurveyDocument) -> str:
    first, second = ("; ".join(side["lines"]) for side in conflict_sides(conflict, survey))
    return _(
        "{place} was changed meanwhile, so this makes a conflict to settle: {first}, or {second}.",
        place=describe(survey, conflict.address),
        first=first[:200],
        second=second[:200],
    )


def warnings_of(before: Snapshot, after: Snapshot) -> list[str]:
    """What nobody would expect from a mere edit."""
    lines = [text for name, text in after.conflicts.items() if name not in before.conflicts]
    if before.status == "approved" != after.status:
        lines.append(_("It is approved, and will need approving again."))
    if (before.status, after.status) == ("returned", "submitted"):
        lines.append(_("It was sent back to {name}, and will count as submitted again.", name=before.owner))
    if before.archived and not after.archived:
        lines.append(_("It comes back from the archive."))
    return lines


def outcome_text(survey: Snapshot | None) -> str:
    return _(OUTCOME_LABELS[survey.outcome]) if survey and survey.outcome else NOTHING


def refusal_text(refusal: StoreError, document: SurveyDocument) -> str:
    problems = refusal.problems[:_MAX_PROBLEMS]
    return " ".join(
        [refusal.message, *(f"{describe(document, each['address'])}: {each['message']}" for each in problems)]
    )


def effects_of(store: Store, changes: Sequence[SurveyChange], by: Actor, most_changes: int) -> list[Effect]:
    """A facility at a time: its visits bear on each other, and no other writer waits long."""
    groups, found = defaultdict(list), dict[str, Effect]()
    for change in changes:
        groups[fold(str(get(change.document, ["facility", "name"])))].append(change)
    for group in groups.values():
        ids = [change.document["id"] for change in group]
        with store.write() as session:
            before = [snapshot(session, each) for each in ids]
            for change in group:
                try:
                    take_changes(session, [change], "", by)
                except StoreError as refusal:
                    if refusal.status >= 500:
                        raise
                    raise FileError(f"{_name(change.document)}: {refusal_text(refusal, change.document)}") from refusal
            after = [snapshot(session, each) for each in ids]
            session.rollback()
        found |= {
            name: _effect(store, old, new, most_changes)
            for name, old, new in zip(ids, before, after, strict=True)
            if new
        }
    return [found[change.document["id"]] for change in changes]


def _name(survey: SurveyDocument) -> str:
    return " · ".join(str(get(survey, at) or NOTHING) for at in (["facility", "name"], ["block"], ["surveyed_on"]))


def _effect(store: Store, before: Snapshot | None, after: Snapshot, most_changes: int) -> Effect:
    survey = after.document
    lacks = [f"{describe(survey, each['address'])}: {each['message']}" for each in errors(survey)]
    figures = [Change(_("Outcome"), outcome_text(before), outcome_text(after))]
    if not before or before.status != after.status:
        figures.append(
            Change(_("State"), _(STATE_LABELS[before.status]) if before else NOTHING, _(STATE_LABELS[after.status]))
        )
    if not before:
        figures.append(Change(_("Surveyor"), NOTHING, after.owner))
    old, new = before.result if before else None, after.result
    warnings = warnings_of(before, after) if before else []
    if new is None and not lacks:
        new = assess(survey, store.method_settings)
        outcome = _(OUTCOME_LABELS[new["outcome"]["code"]])
        warnings.append(_("It stays a draft. Its own values would give: {outcome}.", outcome=outcome))
    for column, *values in zip(SURVEY_COLUMNS, survey_values(old, True), survey_values(new, True), strict=True):
        texts = [index_text(value, 1) if isinstance(value, float) else display(None, value) for value in values]
        if column.name in _ALWAYS_SHOWN or (old and new and texts[0] != texts[1]):
            figures.append(Change(_(column.label), *texts))
    changes = changes_between(before.document, survey, most_changes) if before else None
    return Effect(_name(survey), figures, changes, lacks, warnings)
