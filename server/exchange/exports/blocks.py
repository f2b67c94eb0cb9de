"""A row for each block, list by list."""

from typing import IO

from sqlmodel import Session

from server.exchange.exports.columns import Heading, Values
from server.exchange.exports.flat_table import write_flat_table
from server.exchange.priority_lists import ACTION_LABELS, in_words
from server.progress import Progress, counted, unwatched
from server.store import audit
from server.store.actors import Actor
from server.store.database import Store
from server.store.facilities.listing import FacilityFilter
from server.store.facilities.priorities import STAGE_LABELS, Ranked, all_ranked
from survey_forms.i18n import N_, _
from survey_forms.states import OUTCOME_LABELS

_COLUMNS = {
    "action": N_("List"),
    "rank": N_("Place in its list"),
    "score": N_("Score"),
    "shortfall": N_("Shortfall"),
    "people": N_("People"),
    "importance": N_("Importance"),
    "outcome": N_("Outcome"),
    "ratio": "Is/Iso",
    "stage": N_("What has been done"),
    "determination": N_("Determination"),
    "facility_name": N_("Facility name"),
    "facility_code": N_("Facility code"),
    "block": N_("Block"),
    "why": N_("Why"),
    "notes": N_("Notes"),
    "scope": N_("Scope"),
    "best_ratio": N_("Is/Iso at the favourable end"),
    "beds": N_("Beds"),
    "region": N_("Region"),
    "latitude": N_("Latitude"),
    "longitude": N_("Longitude"),
    "block_id": N_("Block's identifier"),
    "survey_id": N_("Survey"),
}
_WIDE = ("outcome", "facility_name", "block", "why", "notes")


def export_blocks(
    store: Store, format: str, output: IO[bytes], filters: FacilityFilter, actor: Actor, progress: Progress = unwatched
) -> int:
    with store.read() as session:
        blocks = all_ranked(session, filters)
        headings = [Heading(name, _(label), name in _WIDE) for name, label in _COLUMNS.items()]
        rows = (_row(session, each, format == "xlsx") for each in counted(blocks, progress))
        write_flat_table(format, output, _("Blocks"), headings, rows, "block_id")
    audit.record_reading(store, "facilities_exported", actor, format=format, filter=filters.to_query())
    return len(blocks)


def _row(session: Session, ranked: Ranked, words: bool) -> Values:
    block, facility, said = ranked.block, ranked.facility, in_words(session, ranked)

    def worded(code: str | None, labels: dict[str, str]) -> str | None:
        return _(labels[code]) if code and words else code

    values = [
        *(worded(block.action, ACTION_LABELS), ranked.rank, ranked.score if block.action else None),
        *(ranked.shortfall if block.outcome else None, block.people, ranked.importance),
        *(worded(block.outcome, OUTCOME_LABELS), block.ratio, worded(block.stage, STAGE_LABELS)),
        *(worded(block.determination, OUTCOME_LABELS), facility.name, facility.code, block.name),
        *(f"{said.cause} {said.arithmetic}".strip(), " · ".join(said.beside)),
        *(block.outcome and ("quick" if block.is_quick else "full"), block.best_ratio, block.use.get("beds")),
        *(facility.region, facility.latitude, facility.longitude, block.id, block.survey_id),
    ]
    return [None if value == "" else value for value in values]
