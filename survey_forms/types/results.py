"""The result of assessing a survey."""

from typing import Literal, NotRequired, TypedDict

from survey_forms.types.indices import Disagreement, HassanSozen, Hirosawa, Lack, Meli, Regularity, Sensitivity, Shiga
from survey_forms.types.study_results import Drift, ElSalvador, Pushover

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


class Reason(TypedDict):
    """Its place is a `level` and `direction`, an `address`, or both. `detail` is a code that narrows `code`."""

    code: str
    level: NotRequired[int]
    direction: NotRequired[str]
    address: NotRequired[list[str]]
    detail: NotRequired[str]
    value: NotRequired[float]
    passes_at: NotRequired[float]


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
    """With every unknown at its `passes_at`, the checks that fail only at the unfavourable end pass."""

    name: str
    field: str
    unfavourable: float
    favourable: float
    passes_at: float | None


class UnknownValues(TypedDict):
    """`favourable` holds only the methods' results at that end. `undecided` names the checks that it alone passes."""

    inputs: list[UnknownInput]
    undecided: list[str]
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


class Conclusion(TypedDict):
    """A result in words. `lines` holds the outcome's meaning and then the indices' figures."""

    tone: Tone
    headline: str
    lines: list[str]
    findings: list[str]
    steps: list[str]
    warnings: list[str]
    notice: str
