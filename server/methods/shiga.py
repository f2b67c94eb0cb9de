"""Shiga's indices for concrete wall buildings (Boroschek et al. 1996, section 3.2.2). Areas in cm², weights in kgf."""

from server.methods.building import CM2_PER_M2, all_pass, at_least, predominates
from server.methods.hirosawa.strength import INDEX_CLASSES
from server.methods.method import Method
from server.methods.wall_checks import relies_on, standard_strengths
from survey_forms.types.indices import Hirosawa, HirosawaRow, Shiga, ShigaRow

LIMIT_STRESS_KGF_CM2 = 16


def equivalent_wall_area(masonry_strength_kgf: float) -> float:
    """The area of concrete wall that is as strong as the storey's masonry, our reading; cm², from kgf."""
    return masonry_strength_kgf / LIMIT_STRESS_KGF_CM2


def area_index(area: float, floor_area: float) -> float:
    """Boroschek et al. (1996), equations 3.13 (walls) and 3.14 (columns); areas in one unit."""
    return area / floor_area


def nominal_stress(weight: float, wall_area: float, column_area: float) -> float | None:
    """Boroschek et al. (1996), equation 3.15; kgf/cm²."""
    return weight / (wall_area + column_area) if wall_area + column_area else None


def required_wall_index(weight: float, floor_area: float, iso: float, storey_factor: float) -> float:
    """Boroschek et al. (1996), equation 3.17, where `storey_factor` is (n + 1)/(n + i); kgf and cm²."""
    return weight / floor_area * iso / (LIMIT_STRESS_KGF_CM2 * storey_factor)


def assess(hirosawa: Hirosawa) -> Shiga:
    rows = [_row(row, hirosawa) for row in hirosawa["storeys"]]
    return {
        "applies": any(row["applies"] for row in rows),
        "passes": all_pass(row["passes"] for row in rows),
        "storeys": rows,
    }


def _row(hirosawa_row: HirosawaRow, hirosawa: Hirosawa) -> ShigaRow:
    c, areas, weight = hirosawa_row["c"], hirosawa_row["areas_cm2"], hirosawa_row["weight_kgf"]
    floor_area = hirosawa_row["floor_area_m2"] * CM2_PER_M2
    masonry = c["mar"] + c["a"] + c["ma"]
    wall_area = sum(areas.get(name, 0) for name in INDEX_CLASSES["w"]) + equivalent_wall_area(masonry * weight)
    column_area = sum(areas.get(name, 0) for name in INDEX_CLASSES["sc"] + INDEX_CLASSES["c"])
    wall_index = area_index(wall_area, floor_area)
    required = required_wall_index(weight, floor_area, hirosawa["iso"], hirosawa_row["storey_factor"])
    standard = standard_strengths(hirosawa_row)
    applies = predominates(
        standard["w"], (standard["mar"] + standard["a"] + standard["ma"], standard["sc"] + standard["c"])
    )
    # Equation 3.17 is strict: an index equal to the required one fails.
    falls_short = at_least(required, wall_index)
    return {
        "level": hirosawa_row["level"],
        "direction": hirosawa_row["direction"],
        "wall_index_percent": 100 * wall_index,
        "column_index_percent": 100 * area_index(column_area, floor_area),
        "stress_kgf_cm2": nominal_stress(weight, wall_area, column_area),
        "required_wall_index_percent": 100 * required,
        "applies": applies,
        "passes": not falls_short if applies else None,
        "too_few": falls_short and relies_on("w", hirosawa_row, hirosawa),
        "wall_area_cm2": wall_area,
        "column_area_cm2": column_area,
    }


METHOD = Method("shiga", lambda given: assess(given.hirosawa))
