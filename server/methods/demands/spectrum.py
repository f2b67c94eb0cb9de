"""Iso from a code's elastic spectrum. Periods in s, accelerations in g.

The Chilean hospital study (1996, equation 3.12) does this only for NCh433. Doing the same with another code is
our reading.
"""

from collections.abc import Callable
from typing import NamedTuple

from server.methods.nch433 import period_s
from survey_forms.types.indices import RequiredIndex
from survey_forms.types.survey import Site, SurveyDocument

# The source's Fac, and the reductions R that bound low and high vulnerability.
DEMAND_FACTOR = 1.4
LOW_VULNERABILITY_R = 2
HIGH_VULNERABILITY_R = 7


class Ordinate(NamedTuple):
    """Sa at one period, without importance, with the branch's `formula` and the `terms` that it was read with."""

    sa_g: float
    formula: str
    terms: dict[str, float]


def spectrum_iso(u: float, sa_g: float, r: float) -> float:
    """Iso = 1.4 · U · Sa / R, our reading of Boroschek et al. (1996), equation 3.12; Sa in g."""
    return DEMAND_FACTOR * u * sa_g / r


def from_spectrum(ordinate: Callable[[Site, float], Ordinate]) -> Callable[[SurveyDocument], RequiredIndex]:
    def required(survey: SurveyDocument) -> RequiredIndex:
        site, period = survey["site"], period_s(survey)
        found = ordinate(site, period)
        return {
            "iso": spectrum_iso(site["u"], found.sa_g, LOW_VULNERABILITY_R),
            "iso_high": spectrum_iso(site["u"], found.sa_g, HIGH_VULNERABILITY_R),
            "demand": {
                "kind": site["demand"],
                "u": site["u"],
                "period_s": period,
                "sa_g": found.sa_g,
                "formula": found.formula,
                "terms": found.terms,
            },
        }

    return required


def entered(site: Site, period: float) -> Ordinate:
    """The plateau that the engineer read from their own code, falling as 1/T past its corner."""
    plateau, corner = site["sa_g"], site["corner_period_s"]
    terms = {"Sa,max": plateau, "Tc": corner}
    if period <= corner:
        return Ordinate(plateau, "Sa,max", terms)
    return Ordinate(plateau * corner / period, "Sa,max · Tc / T", terms)
