"""A survey with all that is on record about it, as it travels from one data folder to another."""

from collections.abc import Mapping
from typing import Any, Literal, cast

from pydantic import AwareDatetime, BaseModel, Field
from sqlmodel import Session, col, select

from server.methods import settings
from server.store import access, summary
from server.store.accounts import user_for_import
from server.store.assessing import assess_head, note_conflicts
from server.store.assignments import note_surveyed
from server.store.comments import MAX_COMMENT_LENGTH, comments_of
from server.store.errors import Invalid
from server.store.facilities.linking import Links, link_survey
from server.store.forms import note_forms
from server.store.reviews import reviews_of
from server.store.revisions import Incoming, check_incoming
from server.store.surveys import get_survey
from server.store.tables import (
    Address,
    Comment,
    Conflict,
    Document,
    Result,
    ResultJson,
    Review,
    Revision,
    Survey,
    SurveyJson,
)
from server.store.transfer.importing import ImportedSurvey
from survey_forms.domain.outcomes import outcome_of, reason_codes
from survey_forms.engine.addresses import get
from survey_forms.i18n import _
from survey_forms.types.results import ResultDocument
from survey_forms.versions import in_its_format


class _Signed(BaseModel):
    by: str | None = None
    at: AwareDatetime


class _Revision(_Signed):
    """The head's `survey` stands once, at the top. `settings` are those of its latest result."""

    id: str
    parent: str | None = None
    merged_with: str | None = None
    kind: Literal["sent", "merge", "correction", "import", "typed"]
    status: Literal["draft", "submitted"]
    was_head: bool
    settings: dict[str, float | None] | None = None
    survey: SurveyJson | None = None


class _Conflict(BaseModel):
    id: str
    at: AwareDatetime
    address: Address
    values: tuple[Any, Any]
    sides: tuple[_Signed, _Signed]
    resolved_in: str | None = None


class _Comment(_Signed):
    id: str
    address: Address | None = None
    text: str = Field(max_length=MAX_COMMENT_LENGTH)
    reply_to: str | None = None
    resolved: bool = False


class _Review(_Signed):
    decision: Literal["approved", "returned"]
    revision: str
    note: str = ""
    outcome: Literal["urgent", "study", "inconclusive", "passes"] | None = None


class WholeSurvey(BaseModel):
    id: str
    status: Literal["draft", "submitted", "returned", "approved"]
    archived: bool = False
    surveyor: str | None = None
    head: str
    updated_at: AwareDatetime
    survey: SurveyJson
    result: ResultJson | None = None
    revisions: list[_Revision] = Field(min_length=1)
    conflicts: list[_Conflict] = []
    comments: list[_Comment] = []
    reviews: list[_Review] = []
    facility_id: str | None = None
    block_id: str | None = None
    urgent_held: bool = False
    urgent_cleared: bool = False
    # For readers of the file. A draft has no result to hold them.
    outcome: str | None = None
    outcome_reasons: list[str] = []


def read_whole(session: Session, survey_id: str, usernames: Mapping[int | None, str]) -> WholeSurvey:
    def signed(user_id: int | None, row: Revision | Comment | Review) -> Document:
        return {"by": usernames.get(user_id), "at": row.created_at}

    survey = get_survey(session, survey_id)
    of_survey = Revision.survey_id == survey_id
    revisions = session.exec(select(Revision).where(of_survey).order_by(col(Revision.number))).all()
    results = session.exec(select(Result).join(Revision).where(of_survey).order_by(col(Result.id))).all()
    used_settings = {result.revision_number: result.settings for result in results}
    conflicts = session.exec(select(Conflict).where(Conflict.survey_id == survey_id).order_by(Conflict.id))
    document = next(revision.document for revision in revisions if revision.id == survey.head_id)
    result = next((result.document for result in results if result.id == survey.result_id), None)
    outcome = outcome_of(document, result)
    return WholeSurvey(
        id=survey.id,
        **survey.model_dump(include={"status", "archived", "facility_id", "block_id", "urgent_held", "urgent_cleared"}),
        surveyor=usernames.get(survey.owner_id),
        head=survey.head_id,
        updated_at=survey.updated_at,
        survey=document,
        result=result,
        outcome=outcome["code"] if outcome else None,
        outcome_reasons=reason_codes(outcome) if outcome else [],
        revisions=[
            _Revision(
                **row.model_dump(include={"id", "merged_with", "kind", "status", "was_head"}),
                **signed(row.author_id, row),
                parent=row.parent_id,
                settings=cast(Any, used_settings.get(row.number)),
                survey=None if row.id == survey.head_id else row.document,
            )
            for row in revisions
        ],
        conflicts=[_Conflict(**row.model_dump(), at=row.created_at) for row in conflicts],
        comments=[
            _Comment(**row.model_dump(), **signed(row.author_id, row)) for row in comments_of(session, survey_id)
        ],
        reviews=[
            _Review(**row.model_dump(), **signed(row.by_id, row), revision=row.revision_id)
            for row in reviews_of(session, survey_id)
        ],
    )


def as_imported(whole: WholeSurvey) -> ImportedSurvey:
    """A survey that is new here is put back as it was. One that is on record merges the revisions that it lacks."""
    revisions = [
        Incoming(
            revision.id,
            revision.parent,
            revision.status,
            whole.survey if revision.id == whole.head else revision.survey or {},
            [conflict.id for conflict in whole.conflicts if conflict.resolved_in == revision.id],
        )
        for revision in whole.revisions
    ]
    return ImportedSurvey(
        whole.id, revisions, username=whole.surveyor, put_back=lambda session: _put_back(session, whole, revisions)
    )


def _check_history(whole: WholeSurvey) -> None:
    heads = {revision.id: revision for revision in whole.revisions if revision.was_head}
    last_review = whole.reviews[-1] if whole.reviews else None
    approved = last_review is not None and (last_review.decision, last_review.revision) == ("approved", whole.head)
    if not (
        list(heads)[-1:] == [whole.head]
        and all(
            len({row.id for row in rows}) == len(rows) for rows in (whole.revisions, whole.conflicts, whole.comments)
        )
        and all(review.revision in heads for review in whole.reviews)
        and (whole.status in ("returned", heads[whole.head].status) or (whole.status == "approved" and approved))
        and not any(settings.problems(revision.settings) for revision in whole.revisions if revision.settings)
    ):
        raise Invalid(_("The survey's history contradicts itself."))


def _user_id(session: Session, username: str | None) -> int | None:
    return user_for_import(session, username).id if username else None


def _put_back(session: Session, whole: WholeSurvey, contents: list[Incoming]) -> None:
    _check_history(whole)
    survey = Survey(
        id=whole.id,
        owner_id=_user_id(session, whole.surveyor),
        head_id=whole.head,
        archived=whole.archived,
        created_at=whole.revisions[0].at,
        updated_at=whole.updated_at,
        open_conflicts=sum(conflict.resolved_in is None for conflict in whole.conflicts),
    )
    session.add(survey)
    session.flush()
    results = {}
    for revision, content in zip(whole.revisions, contents, strict=True):
        _add_revision(session, survey, revision, content)
        results[revision.id] = survey.result_id
    _add_discussion(session, whole, results)
    survey.urgent, survey.urgent_cleared = whole.urgent_held, whole.urgent_cleared and not whole.urgent_held
    summary.copy_head(survey, whole.survey)
    survey.urgent_since = survey.created_at if survey.urgent else None
    survey.first_submitted_at = next((each.at for each in whole.revisions if each.status == "submitted"), None)
    link_survey(session, survey, whole.survey, Links(whole.facility_id or "", whole.block_id or ""))
    note_conflicts(session, survey)
    summary.rank_facility(session, survey.facility_id)
    # An approval holds for a conclusion. If this version's methods reach another, it has to be looked at again.
    still_holds = whole.status != "approved" or (survey.result_id and _concluded_alike(survey, whole.result))
    survey.status = whole.status if still_holds else "submitted" if survey.result_id else "draft"
    summary.note_approval(survey, whole.reviews[-1].outcome if whole.reviews else None)
    if survey.result_id:
        note_surveyed(session, survey)
    if survey.owner_id:
        access.grant(session, survey.id, survey.owner_id)


def _concluded_alike(survey: Survey, exported: ResultDocument | None) -> bool:
    """A file from before there were outcomes has only Hirosawa's verdict to compare."""
    verdict, outcome = get(exported, ["hirosawa", "verdict"]), get(exported, ["outcome", "code"])
    return bool(verdict or outcome) and verdict == survey.verdict and outcome in (None, survey.outcome)


def _add_revision(session: Session, survey: Survey, revision: _Revision, content: Incoming) -> None:
    check_incoming(survey.id, content)
    row = Revision(
        **revision.model_dump(include={"id", "merged_with", "kind", "status", "was_head"}),
        survey_id=survey.id,
        parent_id=revision.parent,
        author_id=_user_id(session, revision.by),
        created_at=revision.at,
        document=in_its_format(content.survey),
    )
    session.add(row)
    session.flush()
    access.link_photos(session, survey.id, row.document, None)
    note_forms(session, row.document)
    if row.was_head:
        # A file's numbers are never believed: they are worked out again, with the settings that they had.
        assess_head(session, survey, row, unchanged=False, method_settings=revision.settings)


def _add_discussion(session: Session, whole: WholeSurvey, results: Mapping[str, int | None]) -> None:
    for conflict in whole.conflicts:
        sides = [{"by": side.by or "", "at": side.at.isoformat()} for side in conflict.sides]
        known = conflict.model_dump(mode="json", exclude={"at", "sides"})
        session.add(Conflict(**known, survey_id=whole.id, created_at=conflict.at, sides=sides))
    for comment in whole.comments:
        known = comment.model_dump(exclude={"by", "at"})
        session.add(
            Comment(**known, survey_id=whole.id, author_id=_user_id(session, comment.by), created_at=comment.at)
        )
    for review in whole.reviews:
        session.add(
            Review(
                **review.model_dump(include={"decision", "note", "outcome"}),
                survey_id=whole.id,
                revision_id=review.revision,
                result_id=results[review.revision],
                by_id=_user_id(session, review.by),
                created_at=review.at,
            )
        )
