"""The reports of a block, a facility and the programme, as PDF or DOCX, in the current language."""

import math
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import IO

from sqlmodel import Session

from server.exchange.errors import FileError
from server.exchange.report.block import block_report
from server.exchange.report.comparison import comparison_report
from server.exchange.report.content import Report
from server.exchange.report.document import write_pdf
from server.exchange.report.facility import facility_report
from server.exchange.report.programme import programme_report
from server.presentation.blocks import Photo, Photos
from server.store import audit
from server.store.actors import Actor
from server.store.database import Store
from server.store.errors import Invalid, NotFound
from server.store.facilities.listing import FacilityFilter
from server.store.facilities.records import get_facility
from server.store.letterhead import get_letterhead
from server.store.photos.images import upright_jpeg
from server.store.surveys import get_revision, get_survey
from server.workflow.alternatives import get_alternative, propose

# About 300 dots an inch across half a page.
PHOTO_PIXELS = 1100
# For all of a report's photos, since the libraries hold the file in memory. Past some hundred, each is made smaller.
PHOTO_BYTES = 30_000_000


def write_report(
    store: Store,
    survey_id: str,
    output: IO[bytes],
    actor: Actor,
    revision_id: str | None = None,
    format: str = "pdf",
    annexes: Collection[str] = (),
) -> None:
    """Of the latest revision, unless another is named."""
    with store.read() as session:
        try:
            survey = get_survey(session, survey_id)
            revision = get_revision(session, survey_id, revision_id or survey.head_id)
        except NotFound as error:
            raise FileError(error.message) from error
        render(store, session, block_report(session, survey, revision, annexes), format, output)
    audit.record_reading(store, "reported", actor, survey_id, revision=revision.id)


def write_comparison(
    store: Store, survey_id: str, alternative_ids: Collection[str], output: IO[bytes], actor: Actor, format: str
) -> None:
    with store.read() as session:
        proposals = [propose(session, get_alternative(session, survey_id, each)) for each in alternative_ids]
        render(store, session, comparison_report(session, get_survey(session, survey_id), proposals), format, output)
    audit.record_reading(store, "reported", actor, survey_id)


def write_facility_report(store: Store, facility_id: str, output: IO[bytes], actor: Actor, format: str = "pdf") -> None:
    with store.read() as session:
        facility = get_facility(session, facility_id)
        render(store, session, facility_report(session, facility), format, output)
    audit.record_reading(store, "reported", actor, facility=facility.name)


def write_programme_report(
    store: Store, filters: FacilityFilter, output: IO[bytes], actor: Actor, format: str = "pdf"
) -> None:
    with store.read() as session:
        render(store, session, programme_report(session, filters), format, output)
    audit.record_reading(store, "reported", actor, filter=filters.to_query())


def render(store: Store, session: Session, report: Report, format: str, output: IO[bytes]) -> None:
    report = replace(report, letterhead=get_letterhead(session))
    find_photo = partial(_reduced_photo, store, PHOTO_BYTES // max(1, _count_photos(report)))
    if format == "docx":
        from server.exchange.report.word import write_docx  # slow to import, and most reports are PDF

        write_docx(report, find_photo, output)
    else:
        write_pdf(report, find_photo, output)


def _count_photos(report: Report) -> int:
    every_block = [block for section in report.sections for block in section.blocks]
    return sum(len(each.photos) if isinstance(each, Photos) else isinstance(each, Photo) for each in every_block)


def _reduced_photo(store: Store, most_bytes: int, sha256: str) -> bytes | None:
    """Made in memory, so that a full disk stops no report."""
    # A detailed photo takes a byte for every five pixels of its square, or so.
    long_side = min(PHOTO_PIXELS, math.isqrt(5 * most_bytes))
    try:
        while len(jpeg := upright_jpeg(store.photos.path(sha256), long_side)) > most_bytes and long_side > 100:
            long_side = int(0.95 * long_side * math.sqrt(most_bytes / len(jpeg)))
    except (NotFound, Invalid):
        return None
    return jpeg
