"""Drift, joints and partitions by the static method of NCh433.Of93 (Boroschek et al. 1996, annex E)."""

from itertools import accumulate, pairwise
from math import fsum, sqrt

from server.methods import nch433
from server.methods.building import CM_PER_M, Building, at_least
from server.methods.method import Method
from server.methods.stiffness import missing_stiffnesses
from survey_forms.schema.site import CHILE_A0
from survey_forms.schema.storeys import DIRECTIONS
from survey_forms.types.indices import Lack
from survey_forms.types.study_results import Clearances, Drift, DriftRow
from survey_forms.types.survey import SurveyDocument

RESPONSE_REDUCTION = 2
HOSPITAL_IMPORTANCE = 1.2
DRIFT_LIMIT = 0.002


def seismic_coefficient(a0: float, period_s: float, soil: nch433.Soil) -> float:
    """Boroschek et al. (1996), equation E.3; A0 in g, period in s.

    The power is capped at 1, and NCh433.Of93 keeps C at A0/6 or more. DS61 (2011) multiplies all that by S, and for
    R = 2 caps it at 0.9 S A0. The larger of the two is used.
    """
    power: float = min(1.0, (soil.t_prime_s / period_s) ** soil.exponent)
    of_the_study = max(2.75 * a0 / RESPONSE_REDUCTION * power, a0 / 6)
    return max(of_the_study, soil.s * min(of_the_study, 0.9 * a0))


def base_shear(coefficient: float, weight_tf: float) -> float:
    """Boroschek et al. (1996), equation E.2; tf."""
    return coefficient * HOSPITAL_IMPORTANCE * weight_tf


def height_factors(elevations_m: list[float]) -> list[float]:
    """A_k of Boroschek et al. (1996), equation E.4; elevations in m."""
    height = elevations_m[-1]
    return [sqrt(1 - below / height) - sqrt(1 - own / height) for below, own in pairwise([0.0, *elevations_m])]


def storey_forces(base_shear_tf: float, factors: list[float], weights_tf: list[float]) -> list[float]:
    """F_k of Boroschek et al. (1996), equation E.4; tf."""
    shares = [factor * weight for factor, weight in zip(factors, weights_tf, strict=True)]
    total = fsum(shares)
    return [base_shear_tf * share / total for share in shares]


def storey_drift(shear_tf: float, stiffness_tf_m: float) -> float:
    """Boroschek et al. (1996), equation E.1; m, from tf and tf/m."""
    return shear_tf / stiffness_tf_m


def amplification(period_s: float, t0_s: float) -> float:
    """R* of Boroschek et al. (1996), equation E.6, with R0 = 1; periods in s.

    The standard starts from 1; the source's 2 is the safer.
    """
    return 2 + period_s / (0.1 * t0_s + period_s)


def joint_terms(r_star: float, displacement_m: float, elevation_m: float) -> list[float]:
    """The three widths that a joint must each reach, by Boroschek et al. (1996), table E.4; m."""
    return [2 * r_star / 3 * displacement_m, 0.004 * elevation_m, 0.03]


def partition_deformation(r_star: float, drift_m: float) -> float:
    """Boroschek et al. (1996), table E.6, with Ka = 1.35; m."""
    return 1.35 * r_star / 3 * drift_m


def is_wanted(survey: SurveyDocument) -> bool:
    """Adding the study asks for it, and so does entering any stiffness."""
    none_entered = len(missing_stiffnesses(survey)) == len(survey["storeys"]) * len(DIRECTIONS)
    return (survey.get("studies") or {}).get("drift") is not None or not none_entered


def lacks(survey: SurveyDocument) -> list[Lack]:
    demand: Lack = {"code": "needs_nch433", "address": ["site", "demand"]}
    return ([] if survey["site"]["demand"] == "nch433" else [demand]) + missing_stiffnesses(survey)


def assess(survey: SurveyDocument, building: Building) -> Drift:
    site, levels = survey["site"], building.levels
    soil, period_s = nch433.SOILS[site["soil"]], nch433.period_s(survey)
    coefficient = seismic_coefficient(CHILE_A0[site["zone"]], period_s, soil)
    weights = [level.weight_tf for level in levels]
    elevations = list(accumulate(level.storey["height_m"] for level in levels))
    factors = height_factors(elevations)
    base_shear_tf = base_shear(coefficient, fsum(weights))
    forces = storey_forces(base_shear_tf, factors, weights)
    r_star = amplification(period_s, soil.t0_s)

    rows: list[DriftRow] = []
    displacement = dict.fromkeys(DIRECTIONS, 0.0)
    for index, level in enumerate(levels):
        shear, limit = fsum(forces[index:]), DRIFT_LIMIT * level.storey["height_m"]
        for direction in DIRECTIONS:
            drift = storey_drift(shear, level.storey[f"stiffness_{direction}_tf_m"])
            displacement[direction] += drift
            terms = joint_terms(r_star, displacement[direction], elevations[index])
            rows.append(
                {
                    "level": level.number,
                    "direction": direction,
                    "elevation_m": elevations[index],
                    "weight_tf": level.weight_tf,
                    "height_factor": factors[index],
                    "force_tf": forces[index],
                    "shear_tf": shear,
                    "drift_m": drift,
                    "limit_m": limit,
                    "displacement_m": displacement[direction],
                    "passes": at_least(limit, drift),
                    "joint_terms_m": terms,
                    "joint_m": max(terms),
                    "partition_m": partition_deformation(r_star, drift),
                }
            )
    return {
        "period_s": period_s,
        "coefficient": coefficient,
        "base_shear_tf": base_shear_tf,
        "r_star": r_star,
        "passes": all(row["passes"] for row in rows),
        **_clearances(survey, rows, elevations),
        "storeys": rows,
    }


def _clearances(survey: SurveyDocument, rows: list[DriftRow], elevations: list[float]) -> Clearances:
    """The joint and partition gap that are needed, and whether those entered are enough."""
    plan = survey["plan"]
    # A lower neighbour can strike only the storeys that it reaches.
    reach = plan.get("joint_height_m") or elevations[-1]
    top = next((number for number, z in enumerate(elevations, 1) if at_least(z, reach)), len(elevations))
    joint_cm = CM_PER_M * max(row["joint_m"] for row in rows if row["level"] <= top)
    partition_cm = CM_PER_M * max(row["partition_m"] for row in rows)
    width = plan.get("joint_width_cm")
    gap = ((survey.get("studies") or {}).get("drift") or {}).get("partition_gap_cm")
    return {
        "joint_needed_cm": joint_cm,
        "joint_passes": None if width is None else at_least(width, joint_cm),
        "partition_needed_cm": partition_cm,
        "partition_passes": None if gap is None else at_least(gap, partition_cm),
    }


METHOD = Method("drift", lambda given: assess(given.survey, given.building), is_wanted, lacks)
