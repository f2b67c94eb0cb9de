"""An engineer's own conclusion about a block. It stands beside the computed outcome, and never replaces it."""

from collections.abc import Collection
from dataclasses import dataclass
from uuid import uuid4

from sqlmodel import Session

from server.store import audit
from server.store.actors import Actor
from server.store.errors import Invalid, NotFound, TooLarge, WrongState
from server.store.surveys import get_survey
from server.store.tables import Determination, DeterminationFile, now
from server.workflow.caches import block_of, refresh
from survey_forms.domain.outcomes import OUTCOME_BY_REASON
from survey_forms.i18n import _
from survey_forms.states import OUTCOME_LABELS, SEVERITIES

MAX_DOCUMENT_BYTES = 20_000_000
MAX_TEXT_LENGTH = 5000
MAX_NAME_LENGTH = 200


@dataclass(frozen=True)
class Said:
    """`answers` are codes of reasons. `document` is a file's name and its bytes."""

    outcome: str
    answers: Collection[str]
    why: str
    actions: str
    engineer: str
    registration: str
    document: tuple[str, bytes] | None = None


def reasons_of_block(session: Session, survey_id: str) -> list[str]:
    """Worst first."""
    codes = {key.partition(" ")[0] for key in block_of(session, get_survey(session, survey_id), True).findings}
    return [code for code in OUTCOME_BY_REASON if code in codes]


def determine(session: Session, survey_id: str, said: Said, seen: Collection[str], by: Actor) -> Determination:
    """`seen` are the reasons that the engineer had before them. It takes the place of the block's earlier one."""
    survey = get_survey(session, survey_id)
    if survey.archived or survey.superseded or survey.block_outcome is None:
        raise WrongState(_("A determination is made on the visit that counts, once the block has an outcome."))
    reasons = reasons_of_block(session, survey_id)
    if set(reasons) - set(seen):
        raise WrongState(_("The survey changed while you were reading it. Look at it again first."), "head_moved")
    _check(said, survey.block_outcome, reasons)
    row = Determination(
        id=str(uuid4()),
        survey_id=survey_id,
        outcome=said.outcome,
        answers=[code for code in reasons if code in said.answers],
        findings=block_of(session, survey, True).findings,
        document_name=said.document[0][:MAX_NAME_LENGTH] if said.document else "",
        by=by.username,
        **{
            name: getattr(said, name).replace("\r\n", "\n").strip()
            for name in ("why", "actions", "engineer", "registration")
        },
    )
    session.add(row)
    session.flush()
    if said.document:
        session.add(DeterminationFile(determination_id=row.id, content=said.document[1]))
    audit.record(session, "determined", by, survey_id, subject=row.engineer)
    refresh(session, [survey.facility_id], by)
    return row


def _check(said: Said, computed: str, reasons: list[str]) -> None:
    if said.outcome not in OUTCOME_LABELS or not all(
        each.strip() for each in (said.why, said.engineer, said.registration)
    ):
        raise Invalid(_("Give the conclusion, why, and the engineer's name and registration."))
    for texts, most in (
        ((said.why, said.actions), MAX_TEXT_LENGTH),
        ((said.engineer, said.registration), MAX_NAME_LENGTH),
    ):
        if max(map(len, texts)) > most:
            raise Invalid(_("Holds at most {most} characters.", most=most))
    if said.document and len(said.document[1]) > MAX_DOCUMENT_BYTES:
        raise TooLarge(_("The file is larger than the limit of {limit} MB.", limit=MAX_DOCUMENT_BYTES // 1_000_000))
    if SEVERITIES.index(said.outcome) <= SEVERITIES.index(computed):
        return
    if computed == "urgent":
        raise Invalid(_("Only a later visit or a correction clears urgent damage."))
    worse = [code for code in reasons if SEVERITIES.index(OUTCOME_BY_REASON[code]) < SEVERITIES.index(said.outcome)]
    if set(worse) - set(said.answers):
        raise Invalid(_("To conclude better than the screening, tick every reason that stands in the way."))
    if not (said.document and said.document[1]):
        raise Invalid(_("To conclude better than the screening, attach the document that shows it."))


def get_determination(session: Session, survey_id: str, determination_id: str) -> Determination:
    row = session.get(Determination, determination_id)
    if row is None or row.survey_id != survey_id:
        raise NotFound(_("There is no such determination."))
    return row


def withdraw(session: Session, survey_id: str, determination_id: str, by: Actor) -> None:
    row = get_determination(session, survey_id, determination_id)
    if row.withdrawn_at is None:
        row.withdrawn_at, row.withdrawn_by = now(), by.username
        audit.record(session, "determination_withdrawn", by, survey_id, subject=row.engineer)
        refresh(session, [get_survey(session, survey_id).facility_id], by)
