"""Results: made when a revision is submitted, and made again when a supervisor asks."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from math import isclose

from sqlalchemy import ColumnElement
from sqlalchemy.orm import aliased
from sqlmodel import Session, col, func, select

from server.methods import METHOD_VERSION, settings
from server.store import audit
from server.store.actors import Actor
from server.store.database import Store
from server.store.installation import get_installation
from server.store.portfolio import NOT_ARCHIVED
from server.store.surveys import get_survey, head_of, result_of
from server.store.tables import Reassessment, Result, Revision, Survey
from server.workflow.caches import basis_of, refresh
from server.workflow.results import Assessed, new_result, store_result
from survey_forms.types.results import ResultDocument

# Short transactions, so that tablets keep syncing while a large portfolio is reassessed.
_BATCH = 25


@dataclass(frozen=True)
class Change:
    survey: Survey
    old: Result | None
    new: Result


def assess_head(session: Session, survey: Survey, head: Revision, unchanged: bool, ahead: Assessed | None) -> None:
    """A draft gets no result, and unchanged content keeps the one that it had."""
    if head.status == "submitted":
        if unchanged and (earlier := result_of(session, survey)):
            again = store_result(session, head, earlier.document)
            again.pass_withdrawn, again.carried_from = earlier.pass_withdrawn, earlier.carried_from
        else:
            new_result(session, head, ahead=ahead)


def outdated_count(session: Session) -> int:
    """How many surveys lack a result made with today's method and settings. Archived ones are left alone."""
    return session.exec(select(func.count()).select_from(Survey).where(_outdated(session))).one()


def reassess(store: Store, by: Actor, seconds: float | None = None, run_id: int | None = None) -> Reassessment:
    """Assess the outdated surveys again, for about `seconds` at most. Their old results stay on record.

    With `run_id` it goes on with an earlier run that ran out of time.
    """
    started = time.monotonic()
    with store.write() as session:
        waiting = session.exec(select(Survey.id).where(_outdated(session))).all()
        run = session.get(Reassessment, run_id) if run_id and run_id < 2**63 else None
        if run is None:
            run = Reassessment(by_id=by.id)
            session.add(run)
            audit.record(session, "reassessed", by, surveys=len(waiting))
    for first in range(0, len(waiting), _BATCH):
        with store.write() as session:
            for survey_id in waiting[first : first + _BATCH]:
                _reassess_one(session, get_survey(session, survey_id), run, by)
        if seconds is not None and time.monotonic() - started > seconds:
            break
    return run


def reassessments(session: Session) -> Sequence[Reassessment]:
    return session.exec(select(Reassessment).order_by(col(Reassessment.id).desc())).all()


def changes_of(session: Session, reassessment_id: int, offset: int = 0, limit: int | None = None) -> list[Change]:
    """The surveys whose figures or conclusions a reassessment changed, with changed outcomes and verdicts first."""
    old = aliased(Result)
    rows = session.exec(
        select(Survey, old, Result)
        .select_from(Result)
        .join(Revision)
        .join(Survey)
        .outerjoin(old, col(old.id) == Result.replaces_id)
        .where(Result.reassessment_id == reassessment_id, col(Result.differs))
        .order_by(col(old.outcome) == Result.outcome, col(old.verdict) == Result.verdict)
        .order_by(col(Survey.severity), col(Survey.rank), col(Survey.id))
        .offset(offset)
        .limit(limit)
    )
    return [Change(*row) for row in rows]


def _reassess_one(session: Session, survey: Survey, run: Reassessment, by: Actor) -> None:
    # A tablet may have moved the head since the list was made.
    if survey.result_basis in (None, _current_basis(session)):
        return
    old = result_of(session, survey)
    revision = session.get_one(Revision, old.revision_number) if old else head_of(session, survey)
    new = new_result(session, revision, carried=old.document.get("carried") if old else None)
    if new is None:
        return
    new.reassessment_id = run.id
    new.replaces_id = old.id if old else None
    new.differs = old is None or not _still_holds(_findings(old.document), new.document)
    refresh(session, [survey.facility_id], by)


def _findings(document: ResultDocument) -> dict[str, object]:
    return {key: value for key, value in document.items() if key not in ("method_version", "settings", "assumptions")}


def _still_holds(old: object, new: object) -> bool:
    """Whether all that the old result said stands in the new one. A later version may say more, and round otherwise."""
    if isinstance(old, dict) and isinstance(new, dict):
        return all(_still_holds(value, new.get(key)) for key, value in old.items())
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_still_holds, old, new))
    if isinstance(old, float) and isinstance(new, float):
        return isclose(old, new, rel_tol=1e-9, abs_tol=1e-9)
    return old == new


def _current_basis(session: Session) -> str:
    return basis_of(METHOD_VERSION, settings.resolve(get_installation(session).method_settings))


def _outdated(session: Session) -> ColumnElement[bool]:
    basis, current = col(Survey.result_basis), _current_basis(session)
    # Two ranges, because an index cannot answer "not equal".
    return ((basis < current) | (basis > current)) & NOT_ARCHIVED
