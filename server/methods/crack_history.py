"""A crack from visit to visit: its readings, how fast it grows, and the reason that growth gives."""

from calendar import timegm
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from server.methods.carrying import RENAMED, is_alike
from survey_forms.checks.values import is_date
from survey_forms.domain.growth import (
    carried_reading,
    first_reading,
    growth_mm,
    has_reopened,
    is_growing,
    is_known,
    latest_reading,
)
from survey_forms.engine.addresses import by_id
from survey_forms.types.results import Reason
from survey_forms.types.survey import Crack, SurveyDocument

SECONDS_A_MONTH = 365.25 / 12 * 86_400


def mm_a_month(crack: Crack, surveyed_on: object) -> float | None:
    """The mean since its first reading. None unless it is wider, and was read on a later day."""
    first, latest, growth = first_reading(crack), latest_reading(crack, surveyed_on), growth_mm(crack)
    if not (first and latest and growth and is_date(first["on"]) and is_date(latest["on"])):
        return None
    start, end = (timegm((*map(int, each["on"].split("-")), 0, 0, 0)) for each in (first, latest))
    return growth / (end - start) * SECONDS_A_MONTH if end > start and growth > 0 else None


def growth_reasons(survey: SurveyDocument, limit_mm: float) -> list[Reason]:
    """For the cracks in structural members, the one that has grown most first."""
    levels = {storey["id"]: level for level, storey in enumerate(survey["storeys"], 1)}
    reasons: list[Reason] = []
    for crack in survey.get("cracks") or []:
        reason: Reason = {"code": "growing_crack", "address": ["cracks", crack["id"], "width_mm"]}
        if crack.get("storey") in levels:
            reason["level"] = levels[crack["storey"]]
        if crack["member"] == "non_structural":
            continue
        if is_growing(crack, limit_mm):
            rate = mm_a_month(crack, survey["surveyed_on"])
            reasons.append({**reason, "value": growth_mm(crack) or 0})
            if rate:
                reasons[-1]["mm_a_month"] = rate
        elif has_reopened(crack):
            reasons.append({**reason, "detail": "reopened"})
    return sorted(reasons, key=lambda each: -each.get("value", 0))


@dataclass(frozen=True)
class Entry:
    """A crack as one visit has it. `visit` is None for a reading that only a later visit tells of."""

    on: str
    crack: Crack
    visit: SurveyDocument | None = None


class CrackHistories:
    def __init__(self, survey: SurveyDocument, earlier: Sequence[SurveyDocument]) -> None:
        """`earlier` are the block's visits before this one, oldest first."""
        self._survey = survey
        self._earlier = [(visit, by_id(visit.get("cracks"))) for visit in earlier]
        sources, name = {visit["id"]: visit.get("previous_survey") for visit in earlier}, survey.get("previous_survey")
        self._ancestors = set()
        while name in sources:
            self._ancestors.add(name)
            name = sources.pop(name)

    def of(self, crack: Crack) -> list[Entry]:
        """Oldest first, and ending with this visit."""
        entries = []
        for visit, cracks in self._earlier if is_known(crack) else ():
            was = cracks.get(crack["id"]) or cracks.get(crack["id"].rstrip(RENAMED))
            if was and (is_alike(was, crack) or (was["id"] == crack["id"] and visit["id"] in self._ancestors)):
                entries.append(Entry(str(visit.get("surveyed_on") or ""), was, visit))
        entries.append(Entry(str(self._survey.get("surveyed_on") or ""), crack, self._survey))
        for holder in (crack, entries[0].crack):
            for reading in filter(None, (carried_reading(holder, which) for which in ("previous", "first"))):
                if all(each.on != reading["on"] for each in entries):
                    told: Any = {name: crack[name] for name in ("id", "member", "material") if name in crack}
                    told |= {"width_mm": reading["width_mm"], "uncertainty_mm": reading["uncertainty_mm"]}
                    later = next((at for at, each in enumerate(entries) if each.on > reading["on"]), len(entries) - 1)
                    entries.insert(later, Entry(reading["on"], told))
        return entries
