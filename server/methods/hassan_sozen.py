"""The priority index of Hassan and Sozen (ACI Structural Journal 94(3), 1997), as ACI Committee 133 applies it.

It needs no strength and no weight. It ranks buildings, and passes or fails none: no limit could be confirmed.
"""

from server.methods.building import CM2_PER_M2
from server.methods.hirosawa.strength import INDEX_CLASSES
from server.methods.method import Inputs, Method
from survey_forms.schema.storeys import DIRECTIONS
from survey_forms.types.indices import HassanSozen

COLUMN_SHARE = 0.5
MASONRY_SHARE = 0.1


def column_index(column_area: float, floor_area: float) -> float:
    """CI of Hassan and Sozen (1997) in %, from the columns' sections and all floor areas, both in one unit."""
    return 100 * COLUMN_SHARE * column_area / floor_area


def wall_index(concrete_area: float, masonry_area: float, floor_area: float) -> float:
    """WI of Hassan and Sozen (1997) in %, from one direction's wall sections and all floor areas, in one unit."""
    return 100 * (concrete_area + MASONRY_SHARE * masonry_area) / floor_area


def assess(given: Inputs) -> HassanSozen:
    ground = given.building.levels[0]

    def area_m2(direction: str, *indices: str) -> float:
        areas = ground.areas_cm2[direction]
        return sum(areas.get(name, 0) for index in indices for name in INDEX_CLASSES[index]) / CM2_PER_M2

    floor, columns = ground.carried_area_m2, area_m2("x", "sc", "c")
    concrete = {direction: area_m2(direction, "w") for direction in DIRECTIONS}
    masonry = {direction: area_m2(direction, "mar", "a", "ma") for direction in DIRECTIONS}
    walls = {direction: wall_index(concrete[direction], masonry[direction], floor) for direction in DIRECTIONS}
    return {
        "column_index_percent": column_index(columns, floor),
        "wall_index_percent": walls,
        "priority_index_percent": column_index(columns, floor) + min(walls.values()),
        "column_area_m2": columns,
        "concrete_wall_area_m2": concrete,
        "masonry_wall_area_m2": masonry,
        "floor_area_m2": floor,
    }


METHOD = Method("hassan_sozen", assess, marks={"hassan_sozen": "outside"})
