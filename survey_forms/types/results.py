"""The result of assessing a survey."""

from typing import Any, Literal, NotRequired, TypedDict

from survey_forms.types.indices import Disagreement, HassanSozen, Hirosawa, Lack, Meli, Regularity, Sensitivity, Shiga
from survey_forms.types.study_results import Drift, ElSalvador, Pushover
from survey_forms.types.survey import Site, SurveyDocument

Tone = Literal["plain", "muted", "info", "good", "warn", "bad"]


class Settings(TypedDict):
    """As server.methods.settings declares them."""

    meli_light_percent: float
    meli_moderate_percent: float
    meli_severe_percent: float
    area_ratio_limit: float
    eccentricity_limit_percent: float
    concrete_modulus_factor: float
    masonry_modulus_kgf_cm2: float
    shear_modulus_ratio: float
    spectrum_corner_ratio: float
    el_salvador_low_points: float | None
    el_salvador_medium_points: float | None
    el_salvador_low_hazard: float | None
    el_salvador_medium_hazard: float | None
    unknown_concrete_low_kgf_cm2: float
    unknown_concrete_high_kgf_cm2: float
    unknown_masonry_low_kgf_cm2: float
    unknown_masonry_high_kgf_cm2: float
    unknown_weight_low_tf_m2: float
    unknown_weight_high_tf_m2: float
    light_roof_low_tf_m2: float
    light_roof_high_tf_m2: float
    tile_roof_low_tf_m2: float
    tile_roof_high_tf_m2: float
    masonry_density_low_tf_m3: float
    masonry_density_high_tf_m3: float
    concrete_density_tf_m3: float
    plaster_tf_m2: float
    own_walls_low_share: float
    slender_wall_ratio: float
    crack_growth_mm: float


class Reason(TypedDict):
    """Its place is a `level` and `direction`, an `address`, or both. `detail` is a code that narrows `code`."""

    code: str
    level: NotRequired[int]
    direction: NotRequired[str]
    address: NotRequired[list[str]]
    detail: NotRequired[str]
    value: NotRequired[float]
    mm_a_month: NotRequired[float]
    # The register's site, which the survey's contradicts.
    registered: NotRequired[Site]
    passes_at: NotRequired[Any]


class Outcome(TypedDict):
    code: str
    reasons: list[Reason]


class ConfirmedValue(TypedDict):
    address: list[str]
    warning: str
    value: float | None
    by: str
    on: str | None


class Assumption(TypedDict):
    code: str
    mark: str


class UnknownInput(TypedDict):
    """Its values are numbers, or for a soil or a kind of masonry, codes. Before version 5 all lay in `structure`."""

    name: str
    field: str
    address: NotRequired[list[str]]
    unfavourable: Any
    favourable: Any
    # Whether finding it could change the outcome, and the least favourable value that would do.
    worth_finding: NotRequired[bool]
    passes_at: Any


class UnknownValues(TypedDict):
    """`favourable` holds only the methods' results at that end. `undecided` checks pass there, and fail elsewhere."""

    inputs: list[UnknownInput]
    undecided: list[str]
    # Any one `passes_at` is enough by itself. Otherwise they hold together.
    any_one: NotRequired[bool]
    favourable: "ResultDocument"


class ResultDocument(TypedDict):
    """The indices are None together, for a system that gets none.

    A result of method version 1 has no `hassan_sozen`, and until it is upgraded no `outcome` or `confirmations`.
    """

    method_version: str
    settings: Settings
    damage_grade: str
    damage_category: int | None
    hirosawa: Hirosawa | None
    sensitivity: Sensitivity | None
    meli: Meli | None
    shiga: Shiga | None
    disagreements: list[Disagreement]
    regularity: Regularity | None
    hassan_sozen: NotRequired[HassanSozen | None]
    drift: NotRequired[Drift]
    pushover: NotRequired[Pushover]
    el_salvador: NotRequired[ElSalvador]
    not_computed: dict[str, list[Lack]]
    unknown_values: NotRequired[UnknownValues]
    assumptions: list[Assumption]
    outcome: NotRequired[Outcome]
    confirmations: NotRequired[list[ConfirmedValue]]
    # What earlier visits found and the survey does not mention. The result is that of the survey with this added.
    carried: NotRequired[SurveyDocument]


class Conclusion(TypedDict):
    """A result in words. `lines` holds the outcome's meaning and then the indices' figures."""

    tone: Tone
    headline: str
    lines: list[str]
    findings: list[str]
    steps: list[str]
    warnings: list[str]
    # Those of the warnings that mean nothing without the figures.
    of_the_indices: list[str]
    notice: str
