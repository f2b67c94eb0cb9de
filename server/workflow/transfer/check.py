"""Verifying a data folder: the database's structure and references, every cached standing and every photo's hash."""

import hashlib
import zlib
from dataclasses import dataclass
from pathlib import Path

from sqlmodel import Session, col, func, select

from server.store.database import Store
from server.store.deltas import apply_delta
from server.store.errors import Unavailable, naming_disk_faults
from server.store.tables import ErasedPhoto, FacilityRecord, Photo, Survey, SurveyPhoto, unpack
from server.workflow.caches import stale_rows
from survey_forms.i18n import N_, _

# What foreign keys and SQLite's own check do not cover. Each query gives the ids of the surveys at fault.
_SURVEY_FAULTS = {
    N_("Survey {id}: its latest revision is missing."): (
        "SELECT s.id FROM survey s LEFT JOIN revision r ON r.survey_id = s.id AND r.id = s.head_id WHERE r.id IS NULL"
    ),
    N_("Survey {id}: its result is missing or cannot be read."): (
        "SELECT s.id FROM survey s LEFT JOIN result r ON r.id = s.result_id"
        " WHERE s.result_id IS NOT NULL AND (r.id IS NULL OR NOT json_valid(r.document))"
    ),
}
_REVISIONS = """
    SELECT r.survey_id, r.document, CASE WHEN r.base_number IS NOT NULL THEN coalesce(b.document, '') END AS base
    FROM revision r LEFT JOIN revision b ON b.number = r.base_number
"""


@dataclass(frozen=True)
class CheckReport:
    """`awaited` counts photos that a survey names and no tablet has sent yet, which is no fault."""

    surveys: int
    photos: int
    awaited: int
    problems: list[str]


def check_store(store: Store) -> CheckReport:
    """Changes nothing, and may run beside the server."""
    problems = database_problems(store)
    if problems:
        return CheckReport(0, 0, 0, problems)
    with store.read() as session:
        surveys = session.exec(select(func.count()).select_from(Survey)).one()
        hashes = session.exec(select(Photo.sha256)).all()
        not_stored = col(SurveyPhoto.sha256).not_in(select(Photo.sha256).union(select(ErasedPhoto.sha256)))
        awaited = session.exec(select(func.count(col(SurveyPhoto.sha256).distinct())).where(not_stored)).one()
        problems += cache_problems(session)
        for sha256 in hashes:
            if not is_intact(store.photos.path(sha256)):
                problems.append(_photo_problem(session, sha256, store.photos.has(sha256)))
    return CheckReport(surveys, len(hashes), awaited, problems)


def cache_problems(session: Session) -> list[str]:
    """Derives every standing again from the facts."""
    return [
        _(
            "{table} {id}: “{column}” is {stored}, and its facts give {derived}.",
            table=type(row).__tablename__,
            id=row.id,
            column=name,
            stored=getattr(row, name),
            derived=value,
        )
        for row, changes in stale_rows(session, session.exec(select(FacilityRecord.id)).all())
        for name, value in changes.items()
    ]


def database_problems(store: Store) -> list[str]:
    try:
        with naming_disk_faults(), store.read() as session:
            run = session.connection().exec_driver_sql
            findings = [line for line in run("PRAGMA integrity_check").scalars() if line != "ok"]
            findings += [f"{table} {row} → {parent}" for table, row, parent, _key in run("PRAGMA foreign_key_check")]
            problems = [_("The database is damaged: {finding}", finding=finding) for finding in findings]
            for message, query in _SURVEY_FAULTS.items():
                problems += [_(message, id=survey_id) for survey_id in run(query).scalars()]
            unreadable = {row.survey_id: None for row in run(_REVISIONS) if not _is_readable(row.document, row.base)}
            problems += [_("Survey {id}: a revision cannot be read.", id=survey_id) for survey_id in unreadable]
    except Unavailable as error:
        return [error.message]
    return problems


def _is_readable(stored: bytes | str, base: bytes | str | None) -> bool:
    try:
        return isinstance(unpack(stored) if base is None else apply_delta(unpack(base), unpack(stored)), dict)
    except (ValueError, TypeError, zlib.error):
        return False


def is_intact(photo: Path) -> bool:
    """Whether the file can be read, and its content is what its name says."""
    try:
        with photo.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == photo.name
    except OSError:
        return False


def _photo_problem(session: Session, sha256: str, present: bool) -> str:
    surveys = ", ".join(session.exec(select(SurveyPhoto.survey_id).where(SurveyPhoto.sha256 == sha256))) or "—"
    if present:
        return _("Photo {sha256} is damaged. Surveys: {surveys}.", sha256=sha256, surveys=surveys)
    return _("Photo {sha256} is missing. Surveys: {surveys}.", sha256=sha256, surveys=surveys)
