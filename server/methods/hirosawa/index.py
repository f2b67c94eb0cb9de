"""Is for every storey and direction, and the verdict on the block."""

from math import prod
from typing import cast

from server.methods.building import Building, at_least
from server.methods.demands import required_index
from server.methods.hirosawa import configuration, deterioration, strength
from server.methods.hirosawa.vulnerability import vulnerability
from server.methods.method import Method
from survey_forms.schema.storeys import DIRECTIONS
from survey_forms.types.indices import Governing, Hirosawa, HirosawaRow
from survey_forms.types.survey import SurveyDocument

MAX_STOREYS = 8


def seismic_index(e0: float, sd: float, t: float) -> float:
    """Boroschek et al. (1996), equation 3.1; no units."""
    return e0 * sd * t


def assess(survey: SurveyDocument, building: Building) -> Hirosawa:
    features = configuration.features(survey)
    q = [feature["q"] for feature in features]
    causes = deterioration.causes(survey)
    sd, t = prod(q), causes[0]["t"] if causes else 1.0
    required = required_index(survey)
    iso = required["iso"]

    rows: list[HirosawaRow] = []
    for level in building.levels:
        for direction in DIRECTIONS:
            basic = strength.basic_index(building, level, level.areas_cm2[direction], level.own_strengths[direction])
            index = seismic_index(basic["e0"], sd, t)
            rows.append(
                {"level": level.number, "direction": direction, "is": index, "passes": at_least(index, iso), **basic}
            )
    is_min = min(row["is"] for row in rows)
    # Of equal storeys the first governs, whichever way the last bits of their sums fell.
    governing = next(row for row in rows if row["is"] == is_min or (is_min > 0 and at_least(is_min, row["is"])))
    return {
        "verdict": "safe" if at_least(is_min, iso) else "uncertain",
        "vulnerability": vulnerability(is_min, iso, required["iso_high"]),
        "is_min": is_min,
        "ratio": is_min / iso,
        **required,
        "sd": sd,
        "q": q,
        "t": t,
        "governing": cast(Governing, {key: governing[key] for key in ("level", "direction", "mode", "e0", "is")}),
        "configuration": features,
        "deterioration": causes,
        "scope": _scope(survey, building, rows),
        "storeys": rows,
    }


def _scope(survey: SurveyDocument, building: Building, rows: list[HirosawaRow]) -> list[str]:
    """How the block differs from the buildings that the method was made for."""
    beyond = {
        "isolated": survey["structure"].get("isolated"),
        "over_eight_storeys": building.storeys > MAX_STOREYS,
        "no_concrete": not any(name in strength.CONCRETE_STRESSES for row in rows for name in row["areas_cm2"]),
    }
    return [code for code, holds in beyond.items() if holds]


METHOD = Method("hirosawa", lambda given: assess(given.survey, given.building))
