"""The demand from the engineer's own factors (Boroschek et al. 1996, section 3.2.1.5)."""

from survey_forms.types.indices import DemandTerms, RequiredIndex
from survey_forms.types.survey import SurveyDocument

SLOPE_FACTOR = 1.1


def custom_iso(eso: float, z: float, g: float, u: float) -> float:
    """Boroschek et al. (1996), equation 3.11; no units."""
    return eso * z * g * u


def required(survey: SurveyDocument) -> RequiredIndex:
    site = survey["site"]
    eso, z, g, u = site["eso"], site["z"], SLOPE_FACTOR if site.get("on_slope") else 1.0, site.get("u") or 1.0
    terms: DemandTerms = {"kind": "custom", "eso": eso, "z": z, "g": g, "u": u}
    return {"iso": custom_iso(eso, z, g, u), "iso_high": None, "demand": terms}
