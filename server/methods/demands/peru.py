"""The elastic spectrum of Peru's E.030, editions of 2018 and 2026. Periods in s, accelerations in g."""

from typing import NamedTuple

from server.methods.demands.spectrum import Ordinate
from survey_forms.schema.site import PERU_Z
from survey_forms.types.survey import Site


class Soil(NamedTuple):
    s_by_zone: dict[int, float]
    tp_s: float
    tl_s: float


_ROCK = {
    "S0": Soil(dict.fromkeys(PERU_Z, 0.80), 0.3, 3.0),
    "S1": Soil(dict.fromkeys(PERU_Z, 1.00), 0.4, 2.5),
}
SOILS_2018 = _ROCK | {
    "S2": Soil({1: 1.60, 2: 1.20, 3: 1.15, 4: 1.05}, 0.6, 2.0),
    "S3": Soil({1: 2.00, 2: 1.40, 3: 1.20, 4: 1.10}, 1.0, 1.6),
}
# RM 183-2026-VIVIENDA interpolates on Vs30. These are the values that it prescribes where Vs30 is not known.
SOILS_2026 = _ROCK | {
    "S2": Soil({1: 1.30, 2: 1.30, 3: 1.15, 4: 1.10}, 0.6, 2.0),
    "S3": Soil({1: 1.60, 2: 1.40, 3: 1.20, 4: 1.20}, 0.9, 1.6),
    "S4": Soil({1: 2.40, 2: 1.70, 3: 1.30}, 1.2, 1.6),
}


def ordinate(zone: int, soil: Soil, period: float) -> Ordinate:
    """Sa = Z · S · C from the tables of E.030 (2018 or 2026), with C held at its plateau; period in s, Sa in g."""
    z, s = PERU_Z[zone], soil.s_by_zone[zone]
    plateau, terms = 2.5 * z * s, {"Z": z, "S": s, "TP": soil.tp_s, "TL": soil.tl_s}
    if period <= soil.tp_s:
        return Ordinate(plateau, "2.5 Z S", terms)
    if period <= soil.tl_s:
        return Ordinate(plateau * soil.tp_s / period, "2.5 Z S · TP / T", terms)
    return Ordinate(plateau * soil.tp_s * soil.tl_s / period**2, "2.5 Z S · TP TL / T²", terms)


def e030_2018(site: Site, period: float) -> Ordinate:
    return ordinate(site["zone"], SOILS_2018[site["soil"]], period)


def e030_2026(site: Site, period: float) -> Ordinate:
    return ordinate(site["zone"], SOILS_2026[site["soil"]], period)
