"""The basic index E0 of one storey in one direction. Areas in cm², stresses in kgf/cm², weights in kgf."""

from typing import NamedTuple, cast

from server.methods.building import Building, Level, OwnStrengths
from survey_forms.types.indices import BasicIndex, FailureMode, StrengthIndices


class Mode(NamedTuple):
    needs: tuple[str, ...]
    alphas: tuple[float, float, float]


BRITTLE = ("mar", "sc", "a", "ma")
# Boroschek et al. (1996), table 3.1, in the order in which the groups fail.
MODES = {
    "A": Mode(BRITTLE, (1.0, 0.7, 0.5)),
    "B": Mode(("w",), (0.0, 1.0, 0.7)),
    "C": Mode(("c",), (0.0, 0.0, 1.0)),
}
PASSED_OVER = {None: (), "brittle_elements": ("A",), "concrete_walls": ("A", "B")}

# Boroschek et al. (1996), equations 3.5, 3.8 and 3.9: shear stress at f'c = 200 kgf/cm².
REFERENCE_CONCRETE_STRENGTH = 200
CONCRETE_STRESSES = {
    "short_column": 15,
    "column": 10,
    "slender_column": 7,
    "wall_m1": 30,
    "wall_m2": 20,
    "wall_m3": 12,
    "wall_m4": 10,
}
# The element classes behind each strength index: C_mar, C_sc, C_a, C_ma, C_w and C_c.
INDEX_CLASSES = {
    "mar": ("infill_wall",),
    "sc": ("short_column",),
    "a": ("unreinforced_wall",),
    "ma": ("confined_wall",),
    "w": ("wall_m1", "wall_m2", "wall_m3", "wall_m4"),
    "c": ("column", "slender_column"),
}


def concrete_stress(element_class: str, concrete_strength: float) -> float:
    """Boroschek et al. (1996), equations 3.5, 3.8 and 3.9; kgf/cm²."""
    return CONCRETE_STRESSES[element_class] * concrete_strength / REFERENCE_CONCRETE_STRENGTH


def infill_stress(tau0: float) -> float:
    """Boroschek et al. (1996), equation 3.4; kgf/cm²."""
    return 0.6 * 0.85 * tau0


def masonry_stress(tau0: float, sigma0: float) -> float:
    """Boroschek et al. (1996), equations 3.6 and 3.7; kgf/cm²."""
    return 0.6 * (0.45 * tau0 + 0.25 * sigma0)


def axial_stress(storeys: int, level: int) -> float:
    """σ0 of Boroschek et al. (1996), section 3.2.1.2: 1 kgf/cm² for each storey above this one."""
    return 1.0 * (storeys - level)


def storey_factor(storeys: int, level: int) -> float:
    """The first factor of Boroschek et al. (1996), equation 3.3; no units."""
    return (storeys + 1) / (storeys + level)


def weighted_strength(mode: str, c: dict[str, float]) -> float:
    """The bracket of Boroschek et al. (1996), equation 3.3, as a share of the weight carried."""
    alpha1, alpha2, alpha3 = MODES[mode].alphas
    return alpha1 * sum(c[index] for index in BRITTLE) + alpha2 * c["w"] + alpha3 * c["c"]


def ductility(mode: str, c: dict[str, float]) -> float:
    """F of Boroschek et al. (1996), equation 3.3; no units. Confined masonry alone keeps F = 1."""
    return 0.8 if mode == "A" and (c["mar"] or c["sc"] or c["a"]) else 1.0


def governing_mode(existing: list[str], stable_without: str | None) -> tuple[str | None, list[str]]:
    """The first mode that exists and is not passed over, with notes on how it was chosen."""
    if not existing:
        return None, ["no_elements"]
    left = [mode for mode in existing if mode not in PASSED_OVER[stable_without]]
    if not left:
        return existing[-1], ["no_mode_left"]
    return left[0], ["mode_passed_over"] if left[0] != existing[0] else []


def basic_index(
    building: Building, level: Level, areas: dict[str, float], own: OwnStrengths | None = None
) -> BasicIndex:
    """E0 of Boroschek et al. (1996), equation 3.3, with every value on the way to it; section areas in cm²."""
    storeys, weight = building.storeys, level.carried_weight_kgf
    sigma0 = axial_stress(storeys, level.number)
    factor = storey_factor(storeys, level.number)
    stresses = {
        name: class_stress(name, mean_strength(name, building, areas[name], (own or {}).get(name, {})), sigma0)
        for name in areas
    }
    c = {
        index: sum(stresses[name] * areas[name] for name in classes if name in areas) / weight
        for index, classes in INDEX_CLASSES.items()
    }
    modes: dict[str, FailureMode] = {}
    for name, mode in MODES.items():
        if any(c[index] for index in mode.needs):
            strength, f = weighted_strength(name, c), ductility(name, c)
            modes[name] = {"e0": factor * strength * f, "f": f, "strength_kgf": strength * weight}
    governing, notes = governing_mode(list(modes), level.storey.get("stable_without"))
    return {
        "mode": governing,
        "e0": modes[governing]["e0"] if governing else 0.0,
        "strength_kgf": modes[governing]["strength_kgf"] if governing else 0.0,
        "weight_kgf": weight,
        "floor_area_m2": level.carried_area_m2,
        "storey_factor": factor,
        "sigma0_kgf_cm2": sigma0,
        "areas_cm2": areas,
        "stresses_kgf_cm2": stresses,
        "c": cast(StrengthIndices, c),
        "modes": modes,
        "notes": notes,
    }


def mean_strength(element_class: str, building: Building, area: float, own: dict[float, float]) -> float:
    """By area. Each stress is linear in the strength, so this gives the sum over the elements."""
    strength = building.concrete if element_class in CONCRETE_STRESSES else building.masonry
    if not (own or strength()):
        raise ValueError(f"The survey has a {element_class} but no strength for its material")
    return strength() + sum((strength(each) - strength()) * part / area for each, part in own.items() if part)


def class_stress(element_class: str, strength: float, sigma0: float) -> float:
    if element_class in CONCRETE_STRESSES:
        return concrete_stress(element_class, strength)
    return infill_stress(strength) if element_class == "infill_wall" else masonry_stress(strength, sigma0)
