"""The target displacement by the coefficient method of ASCE 41-17.

The standard itself was not opened: its equations and section numbers are as public material cites them.
"""

from collections.abc import Mapping
from math import isclose, pi, sqrt
from typing import Any

from server.methods.pushover.curve import Curve, Point, initial_stiffness, yield_point
from survey_forms.types.study_results import CoefficientMethod

GRAVITY_MM_S2 = 9806.65
SITE_FACTORS = {"A": 130, "B": 130, "C": 90, "D": 60, "E": 60, "F": 60}
MAX_ITERATIONS = 60


def spectral_acceleration(period: float, sds: float, sd1: float, long_period: float, corner_ratio: float) -> float:
    """Zamora (2023), equations 7 to 10, with Ts = S_D1 / S_DS and T0 = `corner_ratio` · Ts; g and s."""
    ts = sd1 / sds
    t0 = corner_ratio * ts
    if period < t0:
        return sds * (0.4 + 0.6 * period / t0)
    if period <= ts:
        return sds
    return sd1 / period if period <= long_period else sd1 * long_period / period**2


def effective_period(elastic_period: float, ki: float, ke: float) -> float:
    """Te = Ti √(Ki / Ke), ASCE 41-17, section 7.4.3.2; s."""
    return elastic_period * sqrt(ki / ke)


def strength_ratio(sa: float, cm: float, yield_shear: float, weight: float) -> float:
    """μ = Sa Cm / (Vy / W), ASCE 41-17, section 7.4.3.3.2; Sa in g, forces in kN."""
    return sa * cm / (yield_shear / weight)


def c1(mu: float, te: float, site_class: str) -> float:
    """Inelastic over elastic displacement, ASCE 41-17, section 7.4.3.3.2; Te in s."""
    return 1.0 if mu <= 1 or te > 1 else 1 + (mu - 1) / (SITE_FACTORS[site_class] * max(te, 0.2) ** 2)


def c2(mu: float, te: float) -> float:
    """The effect of pinching and degradation, ASCE 41-17, section 7.4.3.3.2; Te in s."""
    return 1.0 if mu <= 1 or te > 0.7 else 1 + ((mu - 1) / te) ** 2 / 800


def target_displacement(coefficients: float, sa: float, te: float) -> float:
    """C0 C1 C2 Sa Te² g / 4π², ASCE 41-17, section 7.4.3.3.2, given C0 C1 C2; mm, from g and s."""
    return coefficients * sa * te**2 * GRAVITY_MM_S2 / (4 * pi**2)


def for_yield_point(curve: Curve, corner: Point, inputs: Mapping[str, Any]) -> CoefficientMethod:
    """The target that follows from one bilinear fit, with every value on the way to it."""
    start = curve[0].displacement
    ki, ke = initial_stiffness(curve), corner.shear / (corner.displacement - start)
    te = effective_period(inputs["period_s"], ki, ke)
    sa = spectral_acceleration(
        te, inputs["sds_g"], inputs["sd1_g"], inputs["long_period_s"], inputs["spectrum_corner_ratio"]
    )
    mu = strength_ratio(sa, inputs["cm"], corner.shear, inputs["weight_kn"])
    first, second = c1(mu, te, inputs["site_class"]), c2(mu, te)
    return {
        "ki_kn_mm": ki,
        "ke_kn_mm": ke,
        "te_s": te,
        "sa_g": sa,
        "mu": mu,
        "c1": first,
        "c2": second,
        "target_mm": start + target_displacement(inputs["c0"] * first * second, sa, te),
        "converged": True,
    }


def iterate(curve: Curve, inputs: Mapping[str, Any]) -> tuple[Point, CoefficientMethod]:
    """Fit and target depend on each other, so each is repeated until the target stands still."""
    trials = []
    target = curve[-1].displacement
    for _ in range(MAX_ITERATIONS):
        corner = yield_point(curve, target)
        steps = for_yield_point(curve, corner, inputs)
        if isclose(steps["target_mm"], target, rel_tol=1e-9):
            return corner, steps
        trials.append((corner, steps))
        target = steps["target_mm"]
    # C1 and C2 jump at their period limits, so the target can swing between values. The largest is the safest.
    corner, steps = max(trials[MAX_ITERATIONS // 2 :], key=lambda trial: trial[1]["target_mm"])
    return corner, {**steps, "converged": False}
