"""The four lists of blocks, in the one order that the page, the reports and the export all read."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, case
from sqlalchemy import select as select_columns
from sqlmodel import Session, col, func, select

from server.methods import priority
from server.store.facilities.listing import FacilityFilter
from server.store.installation import get_installation
from server.store.tables import BlockRecord, FacilityRecord, StageChange
from survey_forms.i18n import N_

STAGE_LABELS = {"screened": N_("Screened"), "study_ordered": N_("Study ordered"), "closed": N_("Vacated or demolished")}
_LACKS_USE = col(BlockRecord.people).is_(None) | col(BlockRecord.use_class).is_(None)


class Ranked(NamedTuple):
    """`rank` is its place in its list. With no recorded use it has no `importance` or no `score`."""

    block: BlockRecord
    facility: FacilityRecord
    rank: int | None
    shortfall: float
    importance: float | None
    score: float | None


class ListTotals(NamedTuple):
    blocks: int = 0
    without_use: int = 0
    quick: int = 0
    ordered: int = 0
    beds: int = 0
    people: int = 0


def settings_of(session: Session) -> dict[str, float]:
    return priority.resolve(get_installation(session).priority_settings)


def _selected(query: Any, chosen: FacilityFilter | str) -> Any:
    """By a filter, or by one facility's id."""
    conditions = [col(FacilityRecord.id) == chosen] if isinstance(chosen, str) else chosen.conditions()
    return query.select_from(BlockRecord).join(FacilityRecord).where(col(BlockRecord.counts), *conditions)


def ranked_blocks(
    session: Session, chosen: FacilityFilter | str, action: str | None, offset: int = 0, limit: int | None = None
) -> list[Ranked]:
    """Of one list. With None, the blocks that are on none, and of them those that pass last."""
    settings = settings_of(session)
    floor = case({name: settings[name] for name in (*priority.FLOORS, "low_floor")}, value=BlockRecord.floor, else_=0)
    shortfall = func.max(BlockRecord.index_shortfall, floor)
    importance = case({grade: settings[f"importance_{grade}"] for grade in (1, 2, 3)}, value=BlockRecord.use_class)
    score = shortfall * BlockRecord.people * importance
    first: list[ColumnElement[Any]] = [score.desc().nulls_first(), shortfall.desc()]
    if action is None:
        first = [func.coalesce(BlockRecord.determination, BlockRecord.outcome, "") == "passes"]
    order = (*first, col(FacilityRecord.name_key), col(BlockRecord.name_key), col(BlockRecord.id))
    # Sorting ids is several times quicker than sorting whole rows.
    page = _selected(select(BlockRecord.id), chosen).where(BlockRecord.action == action)
    page = page.order_by(*order).offset(offset).limit(limit).correlate(None)
    rows = select_columns(BlockRecord, FacilityRecord, shortfall, importance, score).join(FacilityRecord)
    found = session.execute(rows.where(col(BlockRecord.id).in_(page)).order_by(*order))
    return [
        Ranked(block, facility, place if action else None, *figures)
        for place, (block, facility, *figures) in enumerate(found, offset + 1)
    ]


def all_ranked(session: Session, chosen: FacilityFilter | str) -> list[Ranked]:
    return [each for action in (*priority.ACTIONS, None) for each in ranked_blocks(session, chosen, action)]


def list_totals(session: Session, chosen: FacilityFilter) -> dict[str, ListTotals]:
    """By action. The blocks on no list are under "closed", "passes" and "unassessed"."""
    block: Any = BlockRecord
    off_list = case((block.stage == "closed", "closed"), (block.outcome.is_(None), "unassessed"), else_="passes")
    sums = (
        *(_LACKS_USE, block.is_quick, block.stage == "study_ordered"),
        *(block.beds, func.json_extract(block.use, "$.occupants")),
    )
    query = select_columns(func.coalesce(block.action, off_list).label("list"), func.count(), *map(func.total, sums))
    rows = session.execute(_selected(query, chosen).group_by("list"))
    empty = dict.fromkeys((*priority.ACTIONS, "passes", "closed", "unassessed"), ListTotals())
    return empty | {name: ListTotals(*map(int, counts)) for name, *counts in rows}


def blocks_by_name(
    session: Session, chosen: FacilityFilter | str, only_lacking: bool, offset: int, limit: int
) -> Sequence[tuple[BlockRecord, FacilityRecord]]:
    query = _selected(select(BlockRecord, FacilityRecord), chosen)
    if only_lacking:
        query = query.where(_LACKS_USE)
    order = (FacilityRecord.name_key, FacilityRecord.id, BlockRecord.name_key)
    return list(session.exec(query.order_by(*order).offset(offset).limit(limit)))


def stage_history(session: Session, block_id: str) -> Sequence[StageChange]:
    return session.exec(select(StageChange).where(StageChange.block_id == block_id).order_by(col(StageChange.id))).all()
