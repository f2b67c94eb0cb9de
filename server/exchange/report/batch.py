"""Every report of a filter in one ZIP, with a folder for each facility."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from io import BytesIO
from typing import IO
from zipfile import ZipFile

from sqlmodel import Session

from server.exchange.file_names import UniqueNames, plain_name
from server.exchange.report import render
from server.exchange.report.block import block_report
from server.exchange.report.facility import facility_report
from server.progress import Progress, counted, unwatched
from server.store import audit
from server.store.actors import Actor
from server.store.database import Store
from server.store.facilities.blocks import block_standings
from server.store.facilities.listing import FacilityFilter, facility_ids
from server.store.portfolio import PortfolioFilter, survey_ids
from server.store.surveys import get_survey, head_of
from server.store.tables import FacilityRecord


def write_reports(
    store: Store,
    filters: PortfolioFilter | FacilityFilter,
    output: IO[bytes],
    actor: Actor,
    format: str = "pdf",
    progress: Progress = unwatched,
    annexes: Collection[str] = (),
) -> int:
    """A filter of surveys gives their reports. One of facilities gives each that has an outcome, with its blocks'."""
    paths = UniqueNames()
    with store.read() as session, ZipFile(output, "w") as archive:
        wanted = _wanted(session, filters)
        for facility_id, survey_id in counted(wanted, progress):
            survey = get_survey(session, survey_id) if survey_id else None
            facility = session.get_one(FacilityRecord, survey.facility_id if survey else facility_id)
            if survey:
                report, name = (
                    block_report(session, survey, head_of(session, survey), annexes),
                    (survey.block, survey.surveyed_on),
                )
            else:
                report, name = facility_report(session, facility), ("0", facility.name)
            file = BytesIO()
            render(store, session, report, format, file)
            folder = paths.folder(facility.id, plain_name(facility.name, facility.code))
            archive.writestr(paths.new(f"{folder}/{plain_name(*name)}", f".{format}"), file.getvalue())
    audit.record_reading(store, "reported", actor, format=format, reports=len(wanted), filter=filters.to_query())
    return len(wanted)


def _wanted(session: Session, filters: PortfolioFilter | FacilityFilter) -> Sequence[tuple[str, str]]:
    """Each is a facility's id or else a survey's."""
    if isinstance(filters, PortfolioFilter):
        return [("", survey_id) for survey_id in survey_ids(session, filters)]
    wanted = []
    for facility_id in facility_ids(session, replace(filters, assessed="1")):
        wanted.append((facility_id, ""))
        wanted += [("", visit.id) for block in block_standings(session, facility_id) for visit in block.current]
    return wanted
