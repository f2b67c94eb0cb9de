"""A row for each facility that a filter selects, surveyed or not."""

from collections.abc import Callable, Iterator
from typing import IO

from sqlmodel import Session

from server.exchange.exports.columns import Heading
from server.exchange.exports.flat_table import write_flat_table
from server.presentation.facilities import facility_outcome_label
from server.progress import Progress, unwatched
from server.store import audit
from server.store.actors import Actor
from server.store.database import Store
from server.store.facilities.listing import FacilityFilter, count_facilities, each_facility
from server.store.facilities.records import further_values
from server.store.installation import get_installation
from survey_forms.i18n import N_, _
from survey_forms.states import UNRANKED

# Each column's name, the attribute of the facility that fills it, and its label.
_COLUMNS = (
    ("facility_name", "name", N_("Facility name")),
    ("facility_code", "code", N_("Facility code")),
    ("facility_locality", "locality", N_("Locality")),
    ("outcome", "outcome", N_("Outcome")),
    ("blocks", "blocks", N_("Blocks")),
    ("blocks_assessed", "blocks_assessed", N_("Blocks assessed")),
    ("blocks_complete", "blocks_complete", N_("List of blocks confirmed")),
    ("ratio", "rank", N_("Lowest Is/Iso")),
    ("region", "region", N_("Region")),
    ("type", "type", N_("Type")),
    ("level", "level", N_("Level of care")),
    ("beds", "beds", N_("Beds")),
    ("closed", "closed", N_("Closed")),
    ("latitude", "latitude", N_("Latitude")),
    ("longitude", "longitude", N_("Longitude")),
    ("facility_id", "id", N_("Facility's identifier")),
)


def export_facilities(
    store: Store,
    format: str,
    output: IO[bytes],
    filters: FacilityFilter,
    actor: Actor,
    progress: Progress = unwatched,
) -> int:
    """In one of the formats of the surveys' export. Returns how many facilities it holds."""
    with store.read() as session:
        # Held on to, so that the session does not read it again for each row.
        installation = get_installation(session)
        count, further = count_facilities(session, filters), installation.register_columns
        headings = [Heading(name, _(label), name in ("facility_name", "outcome")) for name, _value, label in _COLUMNS]
        own = {heading.name for heading in headings}
        headings += [Heading(f"register_{title}" if title in own else title, title) for title in further]
        rows = _rows(session, filters, further, format == "xlsx", lambda done: progress(done, count))
        write_flat_table(format, output, _("Facilities"), headings, rows, "facility_id")
    audit.record_reading(
        store, "facilities_exported", actor, format=format, facilities=count, filter=filters.to_query()
    )
    return count


def _rows(
    session: Session, filters: FacilityFilter, further: list[str], words: bool, report: Callable[[int], None]
) -> Iterator[list[object]]:
    for done, facility in enumerate(each_facility(session, filters), 1):
        values = {name: getattr(facility, attribute) for name, attribute, _label in _COLUMNS}
        values["ratio"] = facility.rank if facility.rank < UNRANKED else None
        values["outcome"] = facility_outcome_label(facility.outcome) if words else facility.outcome
        cells = further_values(session, facility.id)
        yield [*(None if value == "" else value for value in values.values()), *map(cells.get, further)]
        report(done)
