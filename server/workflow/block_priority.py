"""What a block's place in the lists rests on. Pure: no session and no clock."""

from collections.abc import Mapping, Sequence
from math import sqrt
from typing import Any, NamedTuple

from server.methods import priority
from server.workflow.standing import Block
from survey_forms.states import SEVERITIES, UNRANKED
from survey_forms.types.survey import Use


class UseEntry(NamedTuple):
    at: float
    use: Any


def use_of(block: Block | None, of_visits: Mapping[str, UseEntry], entered: Sequence[UseEntry]) -> Use:
    """The later entry counts. Of the visits, that is the latest that says any, and a draft only as a last resort."""
    visits = [each for each in block.visits if of_visits[each.id].use] if block else []
    latest = max(visits, key=lambda each: (bool(each.submissions), block and block.order.key(each.id)), default=None)
    desk = max(entered, key=lambda each: each.at, default=UseEntry(0, {}))
    seen = of_visits[latest.id] if latest else desk
    use: Use = desk.use | seen.use if seen.at > desk.at else desk.use
    return use


def priority_of(block: Block | None, use: Use, facility_beds: int, stage: str) -> dict[str, Any]:
    """The cached columns of a block's record. `survey_id` is its worst visit that counts, and its ratios the lowest."""
    current = sorted(block.current, key=lambda each: SEVERITIES.index(each.outcome)) if block else []
    outcome, determination = (SEVERITIES[block.severity], block.determined) if block else (None, None)
    counted = [(visit, block.is_aside(visit)) for visit in current if block]
    codes = (code for visit, is_aside in counted for code in visit.reasons if code in visit.found or not is_aside)
    reasons = list(dict.fromkeys(codes))
    low, high = _ratios(block) if block else (None, None)
    action = priority.action_for(outcome if outcome == "urgent" else determination or outcome, reasons)
    return {
        "survey_id": current[0].id if current else None,
        "outcome": outcome,
        "determination": determination,
        "reasons": reasons,
        "is_quick": bool(block and block.rests_on_quick),
        "ratio": low,
        "best_ratio": high,
        # The favourable end would reward not knowing, and the other puts nearly every real building last.
        "index_shortfall": 0.0 if low is None or high is None else max(0.0, 1 - sqrt(low * high)),
        "floor": priority.floor_for(reasons, low is not None) if action else None,
        "use": use,
        "beds": use.get("beds", 0),
        "people": priority.people_in(use, facility_beds),
        "use_class": priority.use_class(use),
        "stage": stage,
        "action": None if stage == "closed" else action,
    }


def _ratios(block: Block) -> tuple[float, float] | tuple[None, None]:
    """The lowest Is/Iso at the unfavourable end of what is unknown, and the lowest at the favourable one."""
    fixed = [each for each in block.current if each.figures and not each.figures.isolated]
    low = min(map(block.rank_of, fixed), default=UNRANKED)
    return (low, min(map(block.best_rank_of, fixed))) if low < UNRANKED else (None, None)
