"""A plastic hinge wrapped in fibre-reinforced polymer (Zamora 2023, section 2). Stresses in MPa, lengths in m."""

from server.methods.building import at_least, missing
from survey_forms.types.study_results import HingeResult
from survey_forms.types.survey import Hinge

CONCRETE_INPUTS = ("concrete_strength_mpa", "concrete_modulus_mpa", "confined_strength_mpa", "ultimate_strain")
SECTION_INPUTS = ("rotation_rad", "hinge_length_m", "depth_m", "yield_strain", "yield_axis_m", "ultimate_axis_m")


def design_curvature(rotation: float, hinge_length: float, at_yield: float) -> float:
    """Zamora (2023), equation 1; rad/m, from rad and m."""
    return rotation / hinge_length + at_yield


def yield_curvature(yield_strain: float, depth: float, neutral_axis: float) -> float:
    """Zamora (2023), equation 2; rad/m, from depths in m."""
    return yield_strain / (depth - neutral_axis)


def ultimate_curvature(ultimate_strain: float, neutral_axis: float) -> float:
    """Zamora (2023), equation 3; rad/m, from a depth in m."""
    return ultimate_strain / neutral_axis


def confined_stress(strain: float, fc: float, ec: float, e2: float) -> float:
    """Zamora (2023), equation 4: the Lam and Teng curve, a parabola and then a line; MPa."""
    if strain <= transition_strain(fc, ec, e2):
        return ec * strain - (ec - e2) ** 2 / (4 * fc) * strain**2
    return fc + e2 * strain


def second_slope(fc: float, fcc: float, ultimate_strain: float) -> float:
    """E2 of Zamora (2023), equation 5; MPa."""
    return (fcc - fc) / ultimate_strain


def transition_strain(fc: float, ec: float, e2: float) -> float:
    """Zamora (2023), equation 6; stresses and moduli in MPa."""
    return 2 * fc / (ec - e2)


def assess(hinge: Hinge, address: list[str]) -> HingeResult:
    """The confined concrete's curve and the curvature check, each as far as its own inputs go."""
    lacks = missing(hinge, address, CONCRETE_INPUTS + SECTION_INPUTS)
    result: HingeResult = {"id": hinge["id"], "concrete": None, "curvatures": None, "passes": None, "lacks": lacks}
    if not missing(hinge, address, CONCRETE_INPUTS):
        fc, ec, fcc, strain = (hinge[name] for name in CONCRETE_INPUTS)
        e2 = second_slope(fc, fcc, strain)
        if 0 <= e2 < ec and transition_strain(fc, ec, e2) <= strain:
            result["concrete"] = {"e2_mpa": e2, "transition_strain": transition_strain(fc, ec, e2)}
        else:
            lacks.append({"code": "no_confined_curve", "address": [*address, "confined_strength_mpa"]})
    if not missing(hinge, address, ("ultimate_strain", *SECTION_INPUTS)):
        if at_least(hinge["yield_axis_m"], hinge["depth_m"]):
            lacks.append({"code": "axis_beyond_depth", "address": [*address, "yield_axis_m"]})
        else:
            at_yield = yield_curvature(hinge["yield_strain"], hinge["depth_m"], hinge["yield_axis_m"])
            design = design_curvature(hinge["rotation_rad"], hinge["hinge_length_m"], at_yield)
            capacity = ultimate_curvature(hinge["ultimate_strain"], hinge["ultimate_axis_m"])
            result["curvatures"] = {"yield": at_yield, "design": design, "ultimate": capacity}
            result["passes"] = at_least(capacity, design)
    return result
