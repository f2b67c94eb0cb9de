"""Where each block of a facility stands, by its current visits."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlmodel import Session

from server.store.statements import rows_where
from server.store.tables import NO_SEVERITY, SEVERITIES, UNRANKED, BlockRecord, Survey
from server.store.visits import places_in_time


@dataclass(frozen=True)
class BlockStanding:
    """`visits` are those that are not archived, the latest first."""

    id: str
    name: str
    visits: list[Survey]

    @property
    def current(self) -> list[Survey]:
        """The worst first."""
        return sorted(
            (each for each in self.visits if not each.superseded), key=lambda each: (each.severity, each.rank)
        )

    @property
    def severity(self) -> int:
        return self.current[0].severity if self.current else NO_SEVERITY

    @property
    def rank(self) -> float:
        return self.current[0].rank if self.current else UNRANKED

    @property
    def outcome(self) -> str | None:
        return SEVERITIES[self.severity]

    @property
    def assessed(self) -> bool:
        return any(each.result_id for each in self.current)


def block_standings(session: Session, facility_id: str, surveys: Sequence[Survey] | None = None) -> list[BlockStanding]:
    """The worst first. `surveys` are the facility's, if the caller has them at hand."""
    if surveys is None:
        surveys = rows_where(session, Survey, facility_id=facility_id)
    standings = []
    for block in rows_where(session, BlockRecord, "name_key", facility_id=facility_id, merged_into=None):
        visits = [survey for survey in surveys if survey.block_id == block.id and not survey.archived]
        places = places_in_time(visits)
        if visits or block.listed:
            visits.sort(key=lambda visit: (places[visit.id], visit.created_at), reverse=True)
            standings.append(BlockStanding(block.id, block.name, visits))
    return sorted(standings, key=lambda block: (block.severity, block.rank))
