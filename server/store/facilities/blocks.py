"""A facility's blocks with their visits, as the cached columns have them."""

from dataclasses import dataclass

from sqlmodel import Session, select

from server.store.facilities.records import blocks_of
from server.store.tables import Survey
from server.store.visit_order import VisitOrder
from survey_forms.states import SEVERITIES, UNRANKED


@dataclass(frozen=True)
class BlockStanding:
    """`visits` are those that are not archived, the latest first."""

    id: str
    name: str
    visits: list[Survey]

    @property
    def current(self) -> list[Survey]:
        """The worst first."""
        current = (each for each in self.visits if not each.superseded)
        return sorted(current, key=lambda each: (SEVERITIES.index(each.own_outcome), each.rank))

    @property
    def outcome(self) -> str | None:
        return self.visits[0].block_outcome if self.visits else None

    @property
    def rank(self) -> float:
        return min((each.rank for each in self.current), default=UNRANKED)

    @property
    def assessed(self) -> bool:
        return any(each.result_id for each in self.current)


def block_standings(session: Session, facility_id: str) -> list[BlockStanding]:
    """The worst first."""
    surveys = session.exec(select(Survey).where(Survey.facility_id == facility_id)).all()
    standings = []
    for block in blocks_of(session, facility_id):
        visits = [survey for survey in surveys if survey.block_id == block.id and not survey.archived]
        order = VisitOrder(visits)
        if visits or (block.listed and not block.merged_into):
            visits.sort(key=lambda visit: (order.key(visit.id), visit.created_at), reverse=True)
            standings.append(BlockStanding(block.id, block.name, visits))
    return sorted(standings, key=lambda block: (SEVERITIES.index(block.outcome), block.rank))
