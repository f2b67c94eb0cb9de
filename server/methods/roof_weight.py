"""The weight of a top storey that has no slab, taken off from what was surveyed. The rule is our reading."""

from math import fsum
from typing import NamedTuple

from server.methods.building import CM2_PER_M2
from survey_forms.domain.elements import count, members, section_area_cm2
from survey_forms.schema.storeys import CONCRETE_KINDS
from survey_forms.types.results import Settings
from survey_forms.types.survey import Storey


class Part(NamedTuple):
    """`quantity` is in `unit`, `load` in tf for each of those, and `share` is how much of it the walls carry."""

    name: str
    quantity: float
    unit: str
    load: float
    share: float = 1

    @property
    def weight_tf(self) -> float:
        return self.quantity * self.load * self.share


def take_off(storey: Storey, settings: Settings, end: str) -> list[Part]:
    """At the `low` end the foot of each wall rests on its floor. The `high` end allows for gables and partitions."""
    height, counted = storey["height_m"], members(storey)
    concrete = [each for each in counted if each["kind"] in CONCRETE_KINDS]
    masonry = [each for each in counted if each["kind"] not in CONCRETE_KINDS]
    of_masonry, of_concrete = (
        height * fsum(section_area_cm2(each) * count(each) for each in part) / CM2_PER_M2
        for part in (masonry, concrete)
    )
    plastered = height * fsum(wall["length_m"] * count(wall) for wall in masonry) if end == "high" else 0
    share = 1 if end == "high" else settings["own_walls_low_share"]
    return [
        Part("roof", storey["area_m2"], "m²", settings[f"{storey['roof']}_roof_{end}_tf_m2"]),
        Part("masonry", of_masonry, "m³", settings[f"masonry_density_{end}_tf_m3"], share),
        Part("plaster", plastered, "m²", settings["plaster_tf_m2"]),
        Part("concrete", of_concrete, "m³", settings["concrete_density_tf_m3"], share),
    ]


def storey_weight_tf(storey: Storey, settings: Settings, end: str) -> float:
    return fsum(part.weight_tf for part in take_off(storey, settings, end))
