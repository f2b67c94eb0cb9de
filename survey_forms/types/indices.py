"""The results of the methods that run on every building of concrete or masonry. docs/methods.md defines them."""

from typing import NotRequired, TypedDict

# A keyword cannot be declared in a class.
WithIs = TypedDict("WithIs", {"is": float})


class StoreyRow(TypedDict):
    level: int
    direction: str


class Lack(TypedDict):
    """An input that a method is waiting for."""

    code: str
    address: list[str]
    count: NotRequired[int]


class StrengthIndices(TypedDict):
    """Hirosawa's C of infills, short columns, unreinforced and confined masonry, concrete walls and columns."""

    mar: float
    sc: float
    a: float
    ma: float
    w: float
    c: float


class FailureMode(TypedDict):
    e0: float
    f: float
    strength_kgf: float


class BasicIndex(TypedDict):
    """Areas and stresses are by element class."""

    mode: str | None
    e0: float
    strength_kgf: float
    weight_kgf: float
    floor_area_m2: float
    storey_factor: float
    sigma0_kgf_cm2: float
    areas_cm2: dict[str, float]
    stresses_kgf_cm2: dict[str, float]
    c: StrengthIndices
    modes: dict[str, FailureMode]
    notes: list[str]


class HirosawaRow(StoreyRow, WithIs, BasicIndex):
    passes: bool


class Governing(StoreyRow, WithIs):
    mode: str | None
    e0: float


class ConfigurationFactor(TypedDict):
    code: str
    measures: list[float]
    g: float
    r: float
    q: float


class DeteriorationCause(TypedDict):
    code: str
    t: float
    source: str


class DemandTerms(TypedDict, total=False):
    """The values that Iso comes from. Which of them there are depends on `kind`."""

    kind: str
    period_s: float
    u: float
    a0: float
    s: float
    t0_s: float
    period_factor: float
    eso: float
    z: float
    g: float
    sa_g: float
    formula: str
    terms: dict[str, float]


class RequiredIndex(TypedDict):
    iso: float
    iso_high: float | None
    demand: DemandTerms


class Hirosawa(RequiredIndex):
    verdict: str
    vulnerability: str | None
    is_min: float
    ratio: float
    sd: float
    q: list[float]
    t: float
    governing: Governing
    configuration: list[ConfigurationFactor]
    deterioration: list[DeteriorationCause]
    scope: list[str]
    storeys: list[HirosawaRow]


class Trial(TypedDict):
    input: str
    percent: int
    is_min: float
    verdict: str


class Sensitivity(TypedDict):
    trials: list[Trial]
    flips: list[Trial]
    # For a frame with infill: Iso with a mixed system's period.
    infilled_iso: NotRequired[float]


class MeliRow(StoreyRow):
    density_percent: float
    applies: bool
    expected_damage: str | None
    passes: bool | None
    too_few: NotRequired[bool]
    wall_area_m2: float
    effective_area_m2: float
    floor_area_m2: float


class Meli(TypedDict):
    applies: bool
    density_min_percent: float | None
    expected_damage: str | None
    passes: bool | None
    storeys: list[MeliRow]


class ShigaRow(StoreyRow):
    wall_index_percent: float
    column_index_percent: float
    stress_kgf_cm2: float | None
    required_wall_index_percent: float
    applies: bool
    passes: bool | None
    too_few: NotRequired[bool]
    wall_area_cm2: float
    column_area_cm2: float


class Shiga(TypedDict):
    applies: bool
    passes: bool | None
    storeys: list[ShigaRow]


class Disagreement(StoreyRow):
    method: str
    passes: bool


class StoreyProperties(StoreyRow):
    strength_kgf: float
    stiffness_tf_m: float
    eccentricity_percent: float | None
    # Where it would be larger with the strongest usual concrete.
    eccentricity_at_most_percent: NotRequired[float]


class RegularityRow(StoreyProperties):
    """The ratios are to the storey above."""

    area_ratio: float | None
    weight_ratio: float | None
    strength_ratio: float | None
    stiffness_ratio: float | None
    flags: list[str]


class Centres(TypedDict):
    """Each is x and y, in m."""

    level: int
    mass: list[float]
    rigidity: list[float]


class Regularity(TypedDict):
    flags: list[str]
    stiffness_source: str
    storeys: list[RegularityRow]
    centres: list[Centres]
    lacks: list[Lack]


class HassanSozen(TypedDict):
    """Sections are the ground storey's. Those of walls are by direction."""

    column_index_percent: float
    wall_index_percent: dict[str, float]
    priority_index_percent: float
    column_area_m2: float
    concrete_wall_area_m2: dict[str, float]
    masonry_wall_area_m2: dict[str, float]
    floor_area_m2: float


class Penalty(WithIs):
    """What lowers a storey's Is, and the Is that it would have without that."""

    code: str
    passes: bool


class NewWall(WithIs):
    length_m: float
    count: int
    thickness_cm: float
    mode: str | None
    harms_levels: list[int]


class StoreyAdvice(StoreyRow, WithIs):
    mode: str | None
    costs: list[Penalty]
    walls: dict[str, NewWall | None]


class FilledBays(TypedDict):
    """By direction: how many on each storey, and how long the first is."""

    filled: dict[str, int]
    lengths_m: dict[str, float]
    is_min: float
    iso: float
    passes: bool


class Advice(Sensitivity):
    bays: FilledBays | None
    storeys: list[StoreyAdvice]
    wall_concrete_strength_kgf_cm2: float | None
