"""A survey reduced to what the methods share: weights, floor areas and section areas by level."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import fsum
from typing import Any

from survey_forms.domain.elements import areas_by_class, own_strength
from survey_forms.numbers import ratio
from survey_forms.schema.scope import is_quick
from survey_forms.schema.storeys import DIRECTIONS
from survey_forms.types.indices import Lack
from survey_forms.types.survey import Storey, SurveyDocument

KGF_PER_TF = 1000
CM_PER_M = 100
CM2_PER_M2 = 10_000


OwnStrengths = dict[str, dict[float, float]]


@dataclass(frozen=True)
class Level:
    """`carried_*` sum this level and all above it: the sources' W and Ap."""

    number: int
    storey: Storey
    weight_tf: float
    carried_weight_kgf: float
    carried_area_m2: float
    areas_cm2: dict[str, dict[str, float]]
    # By direction and class, the area that has each strength of its own.
    own_strengths: dict[str, OwnStrengths]
    # Sums over the elements that no strength or weight changes, kept while a range of those is tried.
    sums: dict[object, Any] = field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class Building:
    """A strength is None only where the building has no element that takes it."""

    # Those that are assessed: of a quick survey, only the first of its `storeys`.
    levels: list[Level]
    storeys: int
    concrete_strength: float | None
    masonry_strength: float | None
    # For trials, which move the elements' own strengths too.
    concrete_scale: float = 1
    masonry_scale: float = 1
    least_concrete: float = 0

    def concrete(self, own: float | None = None) -> float:
        return max((own or self.concrete_strength or 0) * self.concrete_scale, self.least_concrete)

    def masonry(self, own: float | None = None) -> float:
        return (own or self.masonry_strength or 0) * self.masonry_scale


def _own_strengths(storey: Storey, direction: str) -> OwnStrengths:
    alike = defaultdict(list)
    for element in storey["elements"]:
        if strength := own_strength(element):
            alike[strength].append(element)
    found: OwnStrengths = {}
    for strength, elements in alike.items():
        for name, area in areas_by_class({**storey, "elements": elements}, direction).items():
            found.setdefault(name, {})[strength] = area
    return found


def read_building(survey: SurveyDocument, same_elements: Building | None = None) -> Building:
    """Given a building with the same elements, their sections are not summed again."""
    known = same_elements.levels if same_elements else None
    structure, storeys = survey["structure"], survey["storeys"]
    weights = [storey.get("weight_tf") or storey["area_m2"] * structure["unit_weight_tf_m2"] for storey in storeys]
    weights = [weight + (storey.get("added_weight_tf") or 0) for weight, storey in zip(weights, storeys, strict=True)]
    levels = [
        Level(
            number=index + 1,
            storey=storey,
            weight_tf=weights[index],
            carried_weight_kgf=fsum(weights[index:]) * KGF_PER_TF,
            carried_area_m2=fsum(above["area_m2"] for above in storeys[index:]),
            areas_cm2=known[index].areas_cm2 if known else {way: areas_by_class(storey, way) for way in DIRECTIONS},
            own_strengths=known[index].own_strengths
            if known
            else {way: _own_strengths(storey, way) for way in DIRECTIONS},
            sums=known[index].sums if known else {},
        )
        for index, storey in enumerate(storeys[:1] if is_quick(survey) else storeys)
    ]
    return Building(
        levels,
        len(storeys),
        structure.get("concrete_strength_kgf_cm2"),
        structure.get("masonry_shear_strength_kgf_cm2"),
    )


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
