"""The demand from NCh433.Of93 (Boroschek et al. 1996, section 3.2.1.5). Periods in s."""

from server.methods import nch433
from server.methods.demands.spectrum import DEMAND_FACTOR, HIGH_VULNERABILITY_R, LOW_VULNERABILITY_R
from survey_forms.schema.site import CHILE_A0
from survey_forms.types.indices import RequiredIndex
from survey_forms.types.survey import SurveyDocument


def period_factor(period_s: float, t0_s: float) -> float:
    """The reduction in the second branch of Boroschek et al. (1996), equation 3.12; periods in s."""
    return 2 * period_s * t0_s / (period_s**2 + t0_s**2) if period_s > t0_s else 1.0


def nch433_iso(s: float, a0: float, r: float, period_s: float, t0_s: float) -> float:
    """Boroschek et al. (1996), equation 3.12, with Fac = 1.4; A0 in g, periods in s."""
    return DEMAND_FACTOR * 2.1 * s * a0 / r * period_factor(period_s, t0_s)


def required(survey: SurveyDocument) -> RequiredIndex:
    site = survey["site"]
    soil, a0, period_s = nch433.SOILS[site["soil"]], CHILE_A0[site["zone"]], nch433.period_s(survey)
    return {
        "iso": nch433_iso(soil.s, a0, LOW_VULNERABILITY_R, period_s, soil.t0_s),
        "iso_high": nch433_iso(soil.s, a0, HIGH_VULNERABILITY_R, period_s, soil.t0_s),
        "demand": {
            "kind": "nch433",
            "a0": a0,
            "s": soil.s,
            "t0_s": soil.t0_s,
            "period_s": period_s,
            "period_factor": period_factor(period_s, soil.t0_s),
        },
    }
