"""A survey with all that is on record about it, as it travels from one data folder to another."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import Any, Literal, cast

from pydantic import AwareDatetime, BaseModel, Field
from sqlmodel import Session, col, select

from server.methods import settings
from server.store.accounts import user_for_import
from server.store.deltas import Delta, DeltaError, apply_delta, make_delta
from server.store.errors import Invalid
from server.store.forms import note_forms
from server.store.installation import next_sequence
from server.store.revision_storage import add_revision
from server.store.surveys import (
    REVIEWS,
    announce,
    comments_of,
    decisions_of,
    get_survey,
    head_of,
    members,
    outcome_shown,
    result_of,
)
from server.store.tables import (
    Address,
    Comment,
    Conflict,
    Decision,
    Document,
    FacilityRecord,
    Member,
    Result,
    ResultJson,
    Revision,
    Survey,
    SurveyJson,
)
from server.workflow.caches import refresh
from server.workflow.conflicts import TabletConflict, as_conflicts
from server.workflow.decisions import MAX_COMMENT_LENGTH
from server.workflow.facilities.linking import Claim, claim_in, copy_head, link_survey
from server.workflow.photos import link_photos, photos_named, show_photos
from server.workflow.results import new_result
from server.workflow.revisions import Incoming, check_incoming, join
from server.workflow.transfer import engineering
from server.workflow.transfer.importing import ImportedSurvey, Repeatable
from survey_forms.domain.outcomes import is_urgent, reason_codes
from survey_forms.engine.addresses import get
from survey_forms.engine.versions import in_its_format
from survey_forms.i18n import _

# Of one survey's history, so much is written whole. The rest is written as differences.
WHOLE_HISTORY_BYTES = 10_000_000


class _Signed(BaseModel):
    by: str | None = None
    at: AwareDatetime


class _Revision(_Signed):
    """The head's `survey` stands once, at the top. `settings` are those of its latest result.

    A `difference`, from the revision before it in the list, may stand in place of `survey`.
    """

    id: str
    parent: str | None = None
    merged_with: str | None = None
    kind: Literal["sent", "merge", "correction", "import", "typed"]
    status: Literal["draft", "submitted"]
    was_head: bool
    waiting: bool = False
    waiting_conflicts: list[TabletConflict] | None = None
    settings: dict[str, float | None] | None = None
    survey: SurveyJson | None = None
    difference: Delta | None = Field(default=None, exclude_if=lambda value: value is None)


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


class _Decision(_Signed):
    """`after` is the survey's last revision at the time, and `order` the place among its decisions."""

    revision: str
    note: str = ""
    after: str | None = None
    order: int = 0


class _Review(_Decision):
    decision: Literal["approved", "returned"]
    outcome: Literal["urgent", "study", "inconclusive", "passes"] | None = None
    verdict: str | None = None
    is_min: float | None = None
    iso: float | None = None
    # An older file has neither this nor the figures.
    replaces: dict[str, str] | None = None


class _OtherDecision(_Decision):
    decision: Literal["cleared", "archived", "unarchived"]
    rests_on: str | None = None


class _Member(BaseModel):
    username: str
    state: Literal["active", "removed"] = "active"
    parts: list[str] | None = None
    last_revision: str | None = None


class _Place(BaseModel):
    """As the records have it, which a supervisor may have merged or renamed since the survey was written."""

    name: str
    code: str
    locality: str
    block: str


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
    decisions: list[_OtherDecision] = []
    team: list[_Member] = []
    alternatives: list[engineering.ExportedAlternative] = []
    determinations: list[engineering.ExportedDetermination] = []
    facility_id: str | None = None
    block_id: str | None = None
    facility: _Place | None = None
    # For readers of the file. An import derives the standing again.
    urgent_held: bool = False
    urgent_cleared: bool = False
    current: bool = True
    outcome: str | None = None
    outcome_reasons: list[str] = []

    def photos(self) -> set[str]:
        """One that was removed from the survey is left out."""
        waiting = (each.survey for each in self.revisions if each.waiting and each.survey)
        return photos_named(self.survey).union(*map(photos_named, waiting))


def read_whole(session: Session, survey_id: str, usernames: Mapping[int | None, str]) -> WholeSurvey:
    def signed(user_id: int | None, row: Revision | Comment | Decision) -> Document:
        return {"by": usernames.get(user_id), "at": row.created_at}

    survey = get_survey(session, survey_id)
    of_survey = Revision.survey_id == survey_id
    in_order = select(Revision).where(of_survey).order_by(col(Revision.number))
    sequences = session.execute(in_order.with_only_columns(col(Revision.id), col(Revision.sequence))).all()
    results = select(Result.revision_number, Result.settings).join(Revision).where(of_survey).order_by(col(Result.id))
    used_settings = dict(session.exec(results).all())
    conflicts = session.exec(select(Conflict).where(Conflict.survey_id == survey_id).order_by(Conflict.id))
    document, result = head_of(session, survey).document, result_of(session, survey)
    outcome = outcome_shown(session, survey, document)
    decisions: list[Document] = [
        row.model_dump()
        | signed(row.by_id, row)
        | {"revision": row.revision_id, "order": order}
        | {"after": next(each.id for each in reversed(sequences) if each.sequence < row.sequence)}
        for order, row in enumerate(decisions_of(session, survey_id))
    ]
    return WholeSurvey(
        id=survey.id,
        **survey.model_dump(include={"status", "archived", "facility_id", "block_id", "urgent_held"}),
        facility=_Place(
            name=survey.facility_name, code=survey.facility_code, locality=survey.locality, block=survey.block
        ),
        urgent_cleared=survey.urgent and survey.superseded,
        current=not (survey.superseded or survey.archived),
        surveyor=usernames.get(survey.owner_id),
        head=survey.head_id,
        updated_at=survey.updated_at,
        survey=document,
        result=result.document if result else None,
        outcome=survey.outcome,
        outcome_reasons=reason_codes(outcome) if outcome else [],
        revisions=[
            _Revision(
                **row.model_dump(
                    include={"id", "merged_with", "kind", "status", "was_head", "waiting", "waiting_conflicts"}
                ),
                **signed(row.author_id, row),
                parent=row.parent_id,
                settings=cast(Any, used_settings.get(row.number)),
                **content,
            )
            for row, content in _as_written(session.exec(in_order.execution_options(yield_per=10)), survey.head_id)
        ],
        conflicts=[_Conflict(**row.model_dump(), at=row.created_at) for row in conflicts],
        comments=[
            _Comment(**row.model_dump(), **signed(row.author_id, row)) for row in comments_of(session, survey_id)
        ],
        reviews=[_Review(**each) for each in decisions if each["decision"] in REVIEWS],
        decisions=[_OtherDecision(**each) for each in decisions if each["decision"] not in REVIEWS],
        alternatives=engineering.exported_alternatives(session, survey_id),
        determinations=engineering.exported_determinations(session, survey_id),
        team=[
            _Member(
                username=user.username, state=cast(Any, row.state), parts=row.parts, last_revision=row.last_revision_id
            )
            for row, user in members(session, survey_id)
        ],
    )


def _as_written(revisions: Iterable[Revision], head_id: str) -> Iterator[tuple[Revision, Document]]:
    room, before = WHOLE_HISTORY_BYTES, None
    for revision in revisions:
        document = revision.document
        text = json.dumps(document, sort_keys=True)
        room -= len(text)
        content: Document = {} if revision.id == head_id else {"survey": document}
        if content and room < 0 and not revision.waiting:
            difference = make_delta(before, document)
            if json.dumps(apply_delta(before, difference), sort_keys=True) == text:
                content = {"difference": difference}
        yield revision, content
        before = document


def _as_incoming(whole: WholeSurvey) -> Iterator[Incoming]:
    document: Any = None
    for revision in whole.revisions:
        try:
            given = apply_delta(document, revision.difference) if revision.difference else revision.survey
        except DeltaError:
            raise Invalid(_("The survey's history contradicts itself.")) from None
        document = whole.survey if revision.id == whole.head else given or {}
        resolves = [conflict.id for conflict in whole.conflicts if conflict.resolved_in == revision.id]
        conflicts = as_conflicts(revision.waiting_conflicts)
        yield Incoming(
            revision.id,
            revision.parent,
            revision.status,
            document,
            resolves,
            conflicts,
            revision.waiting,
            is_exported=True,
        )


def as_imported(whole: WholeSurvey) -> ImportedSurvey:
    """A survey that is new here is put back as it was. One that is on record merges the revisions that it lacks."""
    revisions = Repeatable(partial(_as_incoming, whole))
    return ImportedSurvey(
        whole.id,
        revisions,
        username=whole.surveyor,
        put_back=lambda session: _put_back(session, whole, revisions),
        add_beside=lambda session: engineering.take_in(session, whole.id, whole.alternatives, whole.determinations),
        is_off_list=not whole.facility and (whole.urgent_cleared or not (whole.urgent_held or is_urgent(whole.survey))),
    )


def _check_history(whole: WholeSurvey) -> None:
    names = {revision.id for revision in whole.revisions}
    heads = {revision.id: revision for revision in whole.revisions if revision.was_head}
    decisions = [*whole.reviews, *whole.decisions]
    if not (
        list(heads)[-1:] == [whole.head]
        and all(
            len({row.id for row in rows}) == len(rows) for rows in (whole.revisions, whole.conflicts, whole.comments)
        )
        and all(each.revision in heads and each.after in (None, *names) for each in decisions)
        and all(each.state == "active" or each.last_revision in names for each in whole.team)
        and (whole.status in ("draft", "submitted") or any(each.decision == whole.status for each in whole.reviews))
        and not any(settings.problems(revision.settings) for revision in whole.revisions if revision.settings)
    ):
        raise Invalid(_("The survey's history contradicts itself."))


def _user_id(session: Session, username: str | None) -> int | None:
    return user_for_import(session, username).id if username else None


def _put_back(session: Session, whole: WholeSurvey, contents: Iterable[Incoming]) -> list[Decision]:
    """Returns the approvals for which the file does not say what they replace."""
    _check_history(whole)
    survey = Survey(
        id=whole.id,
        owner_id=_user_id(session, whole.surveyor),
        head_id=whole.head,
        created_at=whole.revisions[0].at,
        updated_at=whole.updated_at,
    )
    session.add(survey)
    session.flush()
    results: dict[str, int | None] = {}
    decisions, incomplete = _decisions_by_revision(whole), []
    for revision, content in zip(whole.revisions, contents, strict=True):
        result = _add_revision(session, survey, revision, content)
        results[revision.id] = result.id if result else None
        for each in decisions[revision.id]:
            row = _add_decision(session, whole, each, results.get(each.revision))
            incomplete += (
                [row] if isinstance(each, _Review) and each.replaces is None and each.decision == "approved" else []
            )
    _add_discussion(session, whole)
    _add_team(session, whole, survey)
    copy_head(survey, whole.survey)
    show_photos(session, survey.id, whole.survey)
    names = tuple(whole.facility.model_dump().values()) if whole.facility else claim_in(whole.survey)[:4]
    exported = Claim._make([*names, whole.facility_id, whole.block_id or ""]) if whole.facility_id else None
    link_survey(session, survey, whole.survey, exported)
    if exported and exported[:3] != claim_in(whole.survey)[:3]:
        # A supervisor gave it that name, so it does not follow the survey's.
        session.get_one(FacilityRecord, survey.facility_id).provisional = False
    refresh(session, [survey.facility_id], None)
    announce(session, survey.id)
    return incomplete


def _decisions_by_revision(whole: WholeSurvey) -> dict[str, list[_Review | _OtherDecision]]:
    """Under the revision that each follows. An older file has its archiving only as a flag."""
    decisions: list[_Review | _OtherDecision] = [*whole.reviews, *whole.decisions]
    if whole.archived and not whole.decisions:
        last = whole.revisions[-1].id
        decisions.append(_OtherDecision(decision="archived", revision=whole.head, after=last, at=whole.updated_at))
    found = defaultdict(list)
    for each in sorted(decisions, key=lambda each: each.order):
        found[each.after or each.revision].append(each)
    return found


def _add_revision(session: Session, survey: Survey, revision: _Revision, content: Incoming) -> Result | None:
    check_incoming(survey.id, content, merged=True)
    document = in_its_format(content.survey)
    row = Revision(
        **revision.model_dump(include={"id", "merged_with", "kind", "status", "was_head", "waiting"}),
        waiting_conflicts=list(content.conflicts) or None,
        survey_id=survey.id,
        parent_id=revision.parent,
        author_id=_user_id(session, revision.by),
        created_at=revision.at,
    )
    add_revision(session, row, document)
    link_photos(session, survey.id, document, None)
    note_forms(session, document)
    # A file's numbers are never believed: they are worked out again, with the settings that they had.
    return new_result(session, row, revision.settings) if row.was_head and row.status == "submitted" else None


def _add_decision(
    session: Session, whole: WholeSurvey, given: _Review | _OtherDecision, result_id: int | None
) -> Decision:
    """An approval holds for what it saw. If this version's methods reach anything else, the survey is open again."""
    row = Decision(
        **given.model_dump(exclude={"by", "at", "revision", "after", "order"}, exclude_none=True),
        survey_id=whole.id,
        sequence=next_sequence(session),
        revision_id=given.revision,
        by_id=_user_id(session, given.by),
        created_at=given.at,
    )
    if isinstance(given, _Review):
        row.result_id = result_id
        if given.replaces is None and given is whole.reviews[-1] and whole.status == "approved":
            for name, kind in (("verdict", str), ("is_min", float), ("iso", float)):
                value = get(whole.result, ["hirosawa", name])
                setattr(row, name, value if isinstance(value, kind) else None)
    session.add(row)
    return row


def _add_discussion(session: Session, whole: WholeSurvey) -> None:
    for conflict in whole.conflicts:
        sides = [{"by": side.by or "", "at": side.at.isoformat()} for side in conflict.sides]
        known = conflict.model_dump(mode="json", exclude={"at", "sides"})
        session.add(Conflict(**known, survey_id=whole.id, created_at=conflict.at, sides=sides))
    for comment in whole.comments:
        known = comment.model_dump(exclude={"by", "at"})
        session.add(
            Comment(**known, survey_id=whole.id, author_id=_user_id(session, comment.by), created_at=comment.at)
        )


def _add_team(session: Session, whole: WholeSurvey, survey: Survey) -> None:
    join(session, survey.id, survey.owner_id)
    for given in whole.team:
        user = user_for_import(session, given.username)
        join(session, survey.id, user.id)
        member = session.get_one(Member, (survey.id, user.id))
        member.state, member.parts, member.last_revision_id = given.state, given.parts, given.last_revision
