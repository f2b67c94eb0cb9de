"""The reports of a block, a facility and the programme, as PDF or DOCX, in the current language."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO

from sqlmodel import Session

from server.exchange.errors import FileError
from server.exchange.report.block import block_report
from server.exchange.report.content import Report
from server.exchange.report.document import write_pdf
from server.exchange.report.facility import facility_report
from server.exchange.report.programme import programme_report
from server.store import audit
from server.store.actors import Actor
from server.store.database import Store
from server.store.errors import Invalid, NotFound, TooLarge
from server.store.facilities.listing import FacilityFilter
from server.store.facilities.records import get_facility
from server.store.letterhead import get_letterhead
from server.store.surveys import get_revision, get_survey


def write_report(
    store: Store,
    survey_id: str,
    output: IO[bytes],
    actor: Actor,
    revision_id: str | None = None,
    format: str = "pdf",
) -> None:
    """Of the latest revision, unless another is named."""
    with store.read() as session:
        try:
            survey = get_survey(session, survey_id)
            revision = get_revision(session, survey_id, revision_id or survey.head_id)
        except NotFound as error:
            raise FileError(error.message) from error
        render(store, session, block_report(session, survey, revision), format, output)
    with store.write() as session:
        audit.record(session, "reported", actor, survey_id, revision=revision.id)


def write_facility_report(store: Store, facility_id: str, output: IO[bytes], actor: Actor, format: str = "pdf") -> None:
    with store.read() as session:
        facility = get_facility(session, facility_id)
        render(store, session, facility_report(session, facility), format, output)
    with store.write() as session:
        audit.record(session, "reported", actor, facility=facility.name)


def write_programme_report(
    store: Store, filters: FacilityFilter, output: IO[bytes], actor: Actor, format: str = "pdf"
) -> None:
    with store.read() as session:
        render(store, session, programme_report(session, filters), format, output)
    with store.write() as session:
        audit.record(session, "reported", actor, filter=filters.to_query())


def render(store: Store, session: Session, report: Report, format: str, output: IO[bytes]) -> None:
    report, find_photo = replace(report, letterhead=get_letterhead(session)), partial(_upright_photo, store)
    if format == "docx":
        from server.exchange.report.word import write_docx  # slow to import, and most reports are PDF

        write_docx(report, find_photo, output)
    else:
        write_pdf(report, find_photo, output)


def _upright_photo(store: Store, sha256: str) -> Path | None:
    try:
        return store.photos.rendition(sha256, "view")
    except (NotFound, Invalid, TooLarge):
        return None
