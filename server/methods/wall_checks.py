"""Where Meli's and Shiga's indices apply, and where they count against a storey. Both rules are our reading."""

from typing import cast

from server.methods.building import at_least
from server.methods.hirosawa.index import seismic_index
from server.methods.hirosawa.strength import CONCRETE_STRESSES, INDEX_CLASSES, class_stress, weighted_strength
from survey_forms.types.indices import Hirosawa, HirosawaRow

# The middle of the default ranges of unknown strengths, in kgf/cm². A building's own must not decide what is checked.
STANDARD_CONCRETE, STANDARD_MASONRY = 200, 4


def standard_strengths(row: HirosawaRow) -> dict[str, float]:
    """What the sections behind each strength index would give if they were of standard materials; kgf."""
    areas, sigma0 = row["areas_cm2"], row["sigma0_kgf_cm2"]
    return {
        index: sum(
            class_stress(name, STANDARD_CONCRETE if name in CONCRETE_STRESSES else STANDARD_MASONRY, sigma0)
            * areas[name]
            for name in classes
            if name in areas
        )
        for index, classes in INDEX_CLASSES.items()
    }


def relies_on(index: str, row: HirosawaRow, hirosawa: Hirosawa) -> bool:
    """Whether the storey has the walls of that strength index, and would miss the demand in its mode without them.

    Asking this, and not whether they are its main strength, is what keeps more wall from ever being worse.
    """
    if not (row["mode"] and row["c"][index]):
        return False
    rest = weighted_strength(row["mode"], cast(dict[str, float], row["c"]) | {index: 0})
    e0 = row["storey_factor"] * rest * row["modes"][row["mode"]]["f"]
    return not at_least(seismic_index(e0, hirosawa["sd"], hirosawa["t"]), hirosawa["iso"])
