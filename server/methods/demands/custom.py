"""The demand from the engineer's own factors (Chilean hospital study, 1996, section 3.2.1.5)."""

from server.methods.building import Document
from server.methods.demands.spectrum import Required

SLOPE_FACTOR = 1.1


def custom_iso(eso: float, z: float, g: float, u: float) -> float:
    """Study, equation 3.11."""
    return eso * z * g * u


def required(survey: Document) -> Required:
    site = survey["site"]
    factors = {
        "eso": site["eso"],
        "z": site["z"],
        "g": SLOPE_FACTOR if site.get("on_slope") else 1.0,
        "u": site.get("u") or 1.0,
    }
    return {"iso": custom_iso(**factors), "iso_high": None, "demand": {"kind": "custom", **factors}}
