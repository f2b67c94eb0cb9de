"""The demand Iso (study 3.2.1.5)."""

from server.methods.building import at_least
from server.methods.demands import required_index as assess
from server.methods.demands.chile import nch433_iso, period_factor
from server.methods.demands.custom import SLOPE_FACTOR, custom_iso
from server.methods.demands.spectrum import HIGH_VULNERABILITY_R, LOW_VULNERABILITY_R

__all__ = [
    "HIGH_VULNERABILITY_R",
    "LOW_VULNERABILITY_R",
    "SLOPE_FACTOR",
    "assess",
    "custom_iso",
    "nch433_iso",
    "period_factor",
    "vulnerability",
]


def vulnerability(is_min: float, iso: float, iso_high: float | None) -> str | None:
    if iso_high is None:
        return None
    return "low" if at_least(is_min, iso) else "medium" if at_least(is_min, iso_high) else "high"
