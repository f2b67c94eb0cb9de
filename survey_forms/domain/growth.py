"""Whether a crack is growing, from the readings that it carries. The rules are our reading. Safe on drafts."""

from __future__ import annotations

from survey_forms.domain.damage import counted_width
from survey_forms.numbers import is_positive, ratio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.types.survey import Crack, Reading, Record

# Unconfirmed. It is the default of the setting `crack_growth_mm`.
GROWTH_MM = 0.2
HISTORY = (
    *("previous_width_mm", "previous_on", "previous_uncertainty_mm"),
    *("first_width_mm", "first_on", "first_uncertainty_mm", "repaired_on"),
)


def is_known(crack: Record) -> bool:
    """From an earlier visit."""
    return crack.get("previous_width_mm") is not None or bool(crack.get("repaired_on"))


def _reading(width: object, on: object, uncertainty: object) -> Reading | None:
    if not is_positive(width):
        return None
    return {"width_mm": width, "on": str(on or ""), "uncertainty_mm": uncertainty if is_positive(uncertainty) else 0}


def carried_reading(crack: Record, which: str) -> Reading | None:
    """`which` is "first" or "previous"."""
    return _reading(*[crack.get(f"{which}_{name}") for name in ("width_mm", "on", "uncertainty_mm")])


def first_reading(crack: Crack) -> Reading | None:
    """Since its last repair, and before this visit."""
    return carried_reading(crack, "first") or carried_reading(crack, "previous")


def own_reading(crack: Crack, surveyed_on: object = "") -> Reading | None:
    is_open = crack.get("state") in (None, "open")
    return _reading(crack.get("width_mm"), surveyed_on, crack.get("uncertainty_mm")) if is_open else None


def latest_reading(crack: Crack, surveyed_on: object = "") -> Reading | None:
    if crack.get("state") == "not_accessible":
        return carried_reading(crack, "previous")
    return own_reading(crack, surveyed_on)


def as_history(first: Reading | None, previous: Reading | None, repaired_on: str | None) -> Any:
    """The keys of HISTORY that say this."""
    keys: dict[str, Any] = {"repaired_on": repaired_on}
    for which, reading in (("previous", previous or first), ("first", None if first == previous else first)):
        keys.update({f"{which}_{name}": value for name, value in (reading or {}).items()})
    return {name: keys[name] for name in keys if keys[name]}


def growth_mm(crack: Crack) -> float | None:
    """Since its first reading. None until it has two."""
    first, latest = first_reading(crack), latest_reading(crack)
    is_one = crack.get("state") == "not_accessible" and crack.get("first_width_mm") is None
    return ratio(latest["width_mm"] - first["width_mm"], 1) if first and latest and not is_one else None


def _is_wider(one: Reading | None, other: Reading | None, limit: float) -> bool:
    if not (one and other):
        return False
    margin = ratio(one["uncertainty_mm"] + other["uncertainty_mm"], 1)
    return ratio(one["width_mm"] - other["width_mm"], 1) > max(limit, margin)


def is_growing(crack: Crack, limit: float) -> bool:
    return _is_wider(latest_reading(crack), first_reading(crack), limit)


def is_newly_repaired(crack: Crack) -> bool:
    return crack.get("state") == "repaired" and bool(first_reading(crack) or not crack.get("repaired_on"))


def has_reopened(crack: Crack) -> bool:
    return bool(crack.get("repaired_on")) and counted_width(crack) is not None


def is_much_narrower(crack: Crack) -> bool:
    """Than last time. That only raises a question."""
    return _is_wider(carried_reading(crack, "previous"), own_reading(crack), GROWTH_MM)
