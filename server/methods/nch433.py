"""The zones, soils and periods of NCh433.Of93, which the demand and the drift check share."""

from typing import NamedTuple

from survey_forms.schema.site import CHILE_SOIL_LETTERS, PERIOD_PER_STOREY_S
from survey_forms.types.survey import SurveyDocument


class Soil(NamedTuple):
    s: float
    t0_s: float
    t_prime_s: float
    exponent: float


# Boroschek et al. (1996) give S and T0 for soils I to IV, and T' and the exponent for soil I. The rest is outside.
SOILS = {
    "I": Soil(0.9, 0.15, 0.20, 1.00),
    "II": Soil(1.0, 0.30, 0.35, 1.33),
    "C": Soil(1.05, 0.40, 0.45, 1.40),
    "III": Soil(1.2, 0.75, 0.85, 1.80),
    "IV": Soil(1.3, 1.20, 1.35, 1.80),
}
SOILS |= {letter: SOILS[numeral] for numeral, letter in CHILE_SOIL_LETTERS.items()}


def period_s(survey: SurveyDocument) -> float:
    """The entered period, else the estimate under Boroschek et al. (1996), equation 3.12; s."""
    structure = survey["structure"]
    return float(structure.get("period_s") or PERIOD_PER_STOREY_S[structure["system"]] * len(survey["storeys"]))
