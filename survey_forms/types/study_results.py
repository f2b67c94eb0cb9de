"""The results of the optional studies. docs/methods.md defines them."""

from typing import NotRequired, TypedDict

from survey_forms.types.indices import Lack, StoreyRow


class DriftRow(StoreyRow):
    elevation_m: float
    weight_tf: float
    height_factor: float
    force_tf: float
    shear_tf: float
    drift_m: float
    limit_m: float
    displacement_m: float
    passes: bool
    joint_terms_m: list[float]
    joint_m: float
    partition_m: float


class Clearances(TypedDict):
    joint_needed_cm: float
    joint_passes: bool | None
    partition_needed_cm: float
    partition_passes: bool | None


class Drift(Clearances):
    period_s: float
    coefficient: float
    base_shear_tf: float
    r_star: float
    passes: bool
    storeys: list[DriftRow]


class CoefficientMethod(TypedDict):
    ki_kn_mm: float
    ke_kn_mm: float
    te_s: float
    sa_g: float
    mu: float
    c1: float
    c2: float
    target_mm: float
    converged: bool


class CurveResult(TypedDict):
    """An unfinished curve has only as much as its inputs give."""

    id: str
    direction: str | None
    state: str | None
    level: str | None
    meets: bool | None
    ductility: float | None
    yield_mm: float | None
    ultimate_mm: float | None
    point_mm: float | None
    lacks: list[Lack]
    ultimate_shear_kn: NotRequired[float]
    strength_fell: NotRequired[bool]
    regains_strength: NotRequired[bool]
    yield_shear_kn: NotRequired[float]
    yield_derived: NotRequired[bool]
    point_shear_kn: NotRequired[float | None]
    coefficient_method: NotRequired[CoefficientMethod | None]
    sector_ends_mm: NotRequired[dict[str, float]]
    ends_before_target: NotRequired[bool]


class ConfinedConcrete(TypedDict):
    e2_mpa: float
    transition_strain: float


Curvatures = TypedDict("Curvatures", {"yield": float, "design": float, "ultimate": float})


class HingeResult(TypedDict):
    id: str
    concrete: ConfinedConcrete | None
    curvatures: Curvatures | None
    passes: bool | None
    lacks: list[Lack]


class Pushover(TypedDict):
    as_built_meets: bool | None
    retrofitted_meets: bool | None
    proposed_meets: NotRequired[bool | None]
    hinges_pass: bool | None
    curves: list[CurveResult]
    hinges: list[HingeResult]
    lacks: list[Lack]


class PreliminaryPoints(TypedDict):
    state: float | None
    elements: float | None
    neighbours: float | None
    design: float | None
    plan: NotRequired[float | None]


class DirectionScore(PreliminaryPoints):
    direction: str
    preliminary: float | None
    main_details: float | None
    foundation_details: float | None
    supervision: float | None
    details: float | None
    total: float | None
    vulnerability: str | None


class Openings(TypedDict):
    id: str
    percent: float


class DirectionMeasures(TypedDict):
    wall_length_m: float
    length_to_height: float | None
    eccentricity: float | None
    stiffness_difference_percent: float | None
    shape_ratio: float | None


class WorksheetMeasures(TypedDict):
    age_percent: float | None
    height_to_thickness: float | None
    plan_aspect: float
    stiffness_ratio: float | None
    openings: list[Openings]
    x: DirectionMeasures
    y: DirectionMeasures


class ElSalvador(TypedDict):
    total_x: float | None
    total_y: float | None
    hazard: float | None
    hazard_class: str | None
    directions: list[DirectionScore]
    measures: WorksheetMeasures
    lacks: list[Lack]
