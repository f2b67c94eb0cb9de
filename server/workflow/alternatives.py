"""Proposals that are kept beside a survey. Nothing here touches a survey, its standing or its caches."""

from dataclasses import dataclass
from itertools import chain, count
from typing import Any, cast
from uuid import uuid4

from sqlmodel import Session, col, select

from server.methods import assess
from server.methods.retrofit import as_if_built
from server.methods.settings import resolve
from server.store import audit
from server.store.actors import Actor
from server.store.errors import Invalid, NotFound, WrongState
from server.store.installation import get_installation
from server.store.surveys import get_revision, get_survey, head_of, result_of
from server.store.tables import Alternative, Document, Survey
from server.workflow.revisions import MAX_PROBLEMS, is_too_large, survey_too_large
from survey_forms.checks.drafts import shape_problems
from survey_forms.checks.validation import errors
from survey_forms.editing.combining import merge_surveys
from survey_forms.engine.addresses import by_id, changed, items_in
from survey_forms.engine.carrying import as_assessed
from survey_forms.engine.unlinking import removed_items, unlinked
from survey_forms.engine.versions import in_its_format
from survey_forms.i18n import _
from survey_forms.schema.building import STRUCTURE
from survey_forms.schema.fields import Number
from survey_forms.types.problems import Problem
from survey_forms.types.results import ResultDocument
from survey_forms.types.survey import SurveyDocument

# All that a proposal can change. The site, and whatever was seen to be damaged, stay the survey's.
PARTS = ("structure", "plan", "storeys", "studies", "confirmations")
MAX_ALTERNATIVES = 20
MAX_NAME_LENGTH = 80
NEW_CONCRETE = cast(Number, STRUCTURE.field("concrete_strength_kgf_cm2"))


@dataclass(frozen=True)
class Proposal:
    """`drawn` is for editing. `survey` has what follows from it too, and a `result` unless it has `problems`."""

    row: Alternative
    drawn: SurveyDocument
    survey: SurveyDocument
    result: ResultDocument | None
    problems: list[Problem]
    is_on_an_older_survey: bool


def alternatives_of(session: Session, survey_id: str) -> list[Alternative]:
    return list(
        session.exec(
            select(Alternative).where(Alternative.survey_id == survey_id).order_by(col(Alternative.created_at))
        )
    )


def get_alternative(session: Session, survey_id: str, alternative_id: str) -> Alternative:
    row = session.get(Alternative, alternative_id)
    if row is None or row.survey_id != survey_id:
        raise NotFound(_("There is no such alternative."))
    return row


def as_it_is(session: Session, survey: Survey) -> SurveyDocument:
    result = result_of(session, survey)
    if result is None or survey.is_quick:
        raise WrongState(_("Alternatives need a full survey that is submitted."), "not_submitted")
    return as_assessed(head_of(session, survey).document, result.document)


def parts_of(document: SurveyDocument) -> Document:
    return {name: document.get(name) for name in PARTS}


def propose(session: Session, row: Alternative) -> Proposal:
    """On the survey as it stands today. Where both have changed one thing, the proposal holds."""
    survey = get_survey(session, row.survey_id)
    built, base = as_it_is(session, survey), get_revision(session, survey.id, row.revision_id).document
    parts = row.parts
    if row.revision_id != survey.head_id:
        parts = parts_of(merge_surveys(base, changed(base, parts), changed(base, parts_of(built)))[0])
    drawn: Any = changed(built, parts)
    standing = {None, *by_id(drawn.get("storeys"))}
    # A storey that is taken down takes its cracks along.
    drawn = changed(
        drawn, {"cracks": [each for each in items_in(drawn, "cracks") if each.get("storey") in standing] or None}
    )
    drawn = in_its_format(unlinked(drawn, removed_items(built, drawn)))
    is_older = changed(base, {"format": None}) != changed(head_of(session, survey).document, {"format": None})
    if problems := errors(drawn, merged=True):
        return Proposal(row, drawn, drawn, None, problems, is_older)
    settings = get_installation(session).method_settings
    whole = in_its_format(as_if_built(built, drawn, resolve(settings), row.new_concrete_kgf_cm2))
    return Proposal(row, drawn, whole, assess(whole, settings), [], is_older)


def create(session: Session, survey_id: str, name: str, by: Actor, start: SurveyDocument | None = None) -> Alternative:
    survey = get_survey(session, survey_id)
    if sum(not each.removed for each in alternatives_of(session, survey_id)) >= MAX_ALTERNATIVES:
        raise Invalid(_("A survey has at most {most} alternatives. Remove one first.", most=MAX_ALTERNATIVES))
    parts = parts_of(start or as_it_is(session, survey))
    row = Alternative(
        id=str(uuid4()), survey_id=survey_id, name="", revision_id=survey.head_id, parts=parts, by=by.username
    )
    describe(row, name, None)
    # Two columns of a comparison must not share a heading.
    taken = {each.name for each in alternatives_of(session, survey_id)}
    row.name = next(each for each in chain([row.name], (f"{row.name} ({at})" for at in count(2))) if each not in taken)
    session.add(row)
    audit.record(session, "alternative_made", by, survey_id, subject=row.name)
    return row


def describe(row: Alternative, name: str, new_concrete_kgf_cm2: float | None) -> None:
    name = " ".join(name.split())
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        raise Invalid(_("Give it a name of at most {most} characters.", most=MAX_NAME_LENGTH))
    row.name, row.new_concrete_kgf_cm2 = name, new_concrete_kgf_cm2


def edit_of(row: Alternative, survey: Survey) -> str:
    """Names what an editor was shown: this version of it, on this revision of the survey."""
    return f"{row.version}.{survey.head_id}"


def save(session: Session, survey_id: str, alternative_id: str, seen: str, edited: SurveyDocument) -> str:
    """`seen` is what edit_of() gave the editor. Returns that for its next save."""
    row, (version, _dot, revision_id) = get_alternative(session, survey_id, alternative_id), seen.partition(".")
    if version != str(row.version):
        raise WrongState(_("This alternative was changed elsewhere meanwhile. Open it again."), "head_moved")
    check_parts(get_revision(session, survey_id, revision_id).document, parts := parts_of(edited))
    row.parts, row.revision_id, row.version = parts, revision_id, row.version + 1
    return f"{row.version}.{revision_id}"


def check_parts(base: SurveyDocument, parts: Document) -> None:
    document = changed(base, {name: parts.get(name) for name in PARTS})
    if is_too_large(document):
        raise survey_too_large()
    if problems := shape_problems(document, merged=True):
        raise Invalid(_("The survey has problems, and was not stored."), problems=problems[:MAX_PROBLEMS])


def set_removed(session: Session, survey_id: str, alternative_id: str, removed: bool, by: Actor) -> None:
    row = get_alternative(session, survey_id, alternative_id)
    if removed and not row.removed:
        audit.record(session, "alternative_removed", by, survey_id, subject=row.name)
    row.removed = removed
