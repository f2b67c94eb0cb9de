"""A survey reduced to what the methods share: weights, floor areas and section areas by level."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import fsum
from typing import Any

from survey_forms.domain.elements import areas_by_class
from survey_forms.numbers import ratio
from survey_forms.schema.storeys import DIRECTIONS
from survey_forms.types.indices import Lack
from survey_forms.types.survey import Storey, SurveyDocument

KGF_PER_TF = 1000
CM_PER_M = 100
CM2_PER_M2 = 10_000


@dataclass(frozen=True)
class Level:
    """`carried_*` sum this level and all above it: the sources' W and Ap."""

    number: int
    storey: Storey
    weight_tf: float
    carried_weight_kgf: float
    carried_area_m2: float
    areas_cm2: dict[str, dict[str, float]]
    # Sums over the elements that no strength or weight changes, kept while a range of those is tried.
    sums: dict[object, Any] = field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class Building:
    """A strength is None only where the building has no element of that material."""

    levels: list[Level]
    concrete_strength: float | None
    masonry_strength: float | None


def read_building(survey: SurveyDocument, same_elements: Building | None = None) -> Building:
    """Given a building with the same elements, their sections are not summed again."""
    known = same_elements.levels if same_elements else None
    structure, storeys = survey["structure"], survey["storeys"]
    weights = [storey.get("weight_tf") or storey["area_m2"] * structure["unit_weight_tf_m2"] for storey in storeys]
    levels = [
        Level(
            number=index + 1,
            storey=storey,
            weight_tf=weights[index],
            carried_weight_kgf=fsum(weights[index:]) * KGF_PER_TF,
            carried_area_m2=fsum(above["area_m2"] for above in storeys[index:]),
            areas_cm2=known[index].areas_cm2 if known else {way: areas_by_class(storey, way) for way in DIRECTIONS},
            sums=known[index].sums if known else {},
        )
        for index, storey in enumerate(storeys)
    ]
    return Building(levels, structure.get("concrete_strength_kgf_cm2"), structure.get("masonry_shear_strength_kgf_cm2"))


def at_least(value: float, limit: float) -> bool:
    """value ≥ limit, where a difference in the last bits of a float counts as equality."""
    return limit <= 0 or ratio(value, limit) >= 1


def predominates(share: float, others: Iterable[float]) -> bool:
    """Whether one kind of element gives a storey at least as much strength as any other kind."""
    return share > 0 and all(at_least(share, other) for other in others)


def all_pass(outcomes: Iterable[bool | None]) -> bool | None:
    """Whether every check that was made passed; None when none was made."""
    made = [outcome for outcome in outcomes if outcome is not None]
    return all(made) if made else None


def missing(record: Mapping[str, object], address: list[str], names: Iterable[str]) -> list[Lack]:
    """The named inputs that the record at `address` lacks, in the form that results report them."""
    return [{"code": "missing", "address": [*address, name]} for name in names if record.get(name) is None]
