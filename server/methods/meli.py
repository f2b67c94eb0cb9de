"""Meli's density of confined masonry walls. The formula and its bands are unconfirmed: see the manual."""

from math import fsum

from server.methods.building import CM2_PER_M2, Building, Level, all_pass, predominates
from server.methods.method import Method
from server.methods.wall_checks import relies_on, standard_strengths
from survey_forms.domain.elements import clear_height_m, count, members, section_area_cm2, share
from survey_forms.numbers import ratio
from survey_forms.types.indices import Hirosawa, HirosawaRow, Meli, MeliRow
from survey_forms.types.results import Settings

# Each expected damage but the last, and the setting that holds the least density for it.
BANDS = {"light": "meli_light_percent", "moderate": "meli_moderate_percent", "severe": "meli_severe_percent"}


def slenderness_factor(length_m: float, height_m: float) -> float:
    """F = (1.33 L / H)², at most 1; lengths in m. The Mexican masonry rule, from outside the sources."""
    return min(1.0, (1.33 * length_m / height_m) ** 2)


def density_percent(effective_area_m2: float, floor_area_m2: float) -> float:
    """Meli's density Σ F · t · L / Ap in %; areas in m². Unconfirmed: its source could not be opened."""
    return 100 * effective_area_m2 / floor_area_m2


def expected_damage(density: float, settings: Settings) -> str:
    rounded = ratio(density, 1)
    return next((damage for damage, limit in BANDS.items() if rounded >= settings[limit]), "heavy")


def assess(building: Building, hirosawa: Hirosawa, settings: Settings) -> Meli:
    rows = [_row(building.levels[row["level"] - 1], row, hirosawa, settings) for row in hirosawa["storeys"]]
    lowest = min((row["density_percent"] for row in rows if row["applies"]), default=None)
    return {
        "applies": lowest is not None,
        "density_min_percent": lowest,
        "expected_damage": None if lowest is None else expected_damage(lowest, settings),
        "passes": all_pass(row["passes"] for row in rows),
        "storeys": rows,
    }


def _effective_area_cm2(level: Level, direction: str) -> float:
    key, storey = ("meli", direction), level.storey
    if key not in level.sums:
        level.sums[key] = fsum(
            slenderness_factor(wall["length_m"], clear_height_m(wall, storey))
            * section_area_cm2(wall)
            * count(wall)
            * share(wall, direction)
            for wall in members(storey)
            if wall["kind"] == "confined_wall"
        )
    return float(level.sums[key])


def _row(level: Level, hirosawa_row: HirosawaRow, hirosawa: Hirosawa, settings: Settings) -> MeliRow:
    direction, c = hirosawa_row["direction"], standard_strengths(hirosawa_row)
    effective_cm2 = _effective_area_cm2(level, direction)
    density = density_percent(effective_cm2 / CM2_PER_M2, hirosawa_row["floor_area_m2"])
    applies = predominates(c["ma"], (c["mar"] + c["a"], c["w"], c["sc"] + c["c"]))
    damage = expected_damage(density, settings) if applies else None
    return {
        "level": hirosawa_row["level"],
        "direction": direction,
        "density_percent": density,
        "applies": applies,
        "expected_damage": damage,
        "passes": damage == "light" if applies else None,
        "too_few": expected_damage(density, settings) != "light" and relies_on("ma", hirosawa_row, hirosawa),
        "wall_area_m2": hirosawa_row["areas_cm2"].get("confined_wall", 0) / CM2_PER_M2,
        "effective_area_m2": effective_cm2 / CM2_PER_M2,
        "floor_area_m2": hirosawa_row["floor_area_m2"],
    }


METHOD = Method("meli", lambda given: assess(given.building, given.hirosawa, given.settings))
