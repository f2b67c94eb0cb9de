"""A survey, as survey_forms.schema declares it. A test keeps the two in step.

Any key may be absent or null, so read with `get` whatever validation has not vouched for. The types are those of a
valid survey: in a draft, half-typed text may stand in place of a number.
"""

from collections.abc import Mapping
from typing import Any, TypedDict

from survey_forms.types.forms import FormSection

# Any object of a survey, for code that follows the declarations and names no key itself.
Record = Mapping[str, Any]


class FacilityName(TypedDict, total=False):
    name: str
    code: str
    locality: str
    id: str


class Location(TypedDict, total=False):
    latitude: float
    longitude: float
    accuracy_m: float


class Structure(TypedDict, total=False):
    system: str
    signs: list[str]
    isolated: bool
    concrete_strength_kgf_cm2: float
    concrete_strength_source: str
    masonry_shear_strength_kgf_cm2: float
    masonry_strength_source: str
    unit_weight_tf_m2: float
    weight_source: str
    with_plaster: bool
    plaster_cm: float
    year_built: int
    period_s: float


class Site(TypedDict, total=False):
    demand: str
    zone: int
    soil: str
    aa: float
    av: float
    region: str
    sa_g: float
    corner_period_s: float
    eso: float
    z: float
    u: float
    on_slope: bool
    hazards: list[str]


class Plan(TypedDict, total=False):
    length_x_m: float
    length_y_m: float
    symmetric: bool
    projection_area_percent: float
    basement_area_m2: float
    joint_width_cm: float
    joint_height_m: float
    wing_length_m: float
    wing_width_m: float
    narrowest_width_m: float
    full_width_m: float
    atrium_area_m2: float
    atrium_offset_m: float
    axes_x_m: list[float]
    axes_y_m: list[float]
    axis_ids_x: list[int]
    axis_ids_y: list[int]
    follows: list[str]


class Opening(TypedDict, total=False):
    id: str
    kind: str
    start_m: float
    width_m: float
    sill_m: float
    height_m: float
    follows: list[str]


class Element(TypedDict, total=False):
    id: str
    kind: str
    direction: str
    angle_deg: float
    length_m: float
    thickness_cm: float
    size_x_cm: float
    size_y_cm: float
    diameter_cm: float
    count: int
    clear_height_m: float
    clear_height_x_m: float
    clear_height_y_m: float
    end_columns: int
    horizontal_steel_percent: float
    concrete_strength_kgf_cm2: float
    masonry_shear_strength_kgf_cm2: float
    label: str
    x_m: float
    y_m: float
    part_of_wall: bool
    ends_m: list[float]
    with_columns: bool
    openings: list[Opening]
    follows: list[str]
    number: str


class Courtyard(TypedDict, total=False):
    id: str
    corners_m: list[float]


class Storey(TypedDict, total=False):
    id: str
    height_m: float
    area_m2: float
    weight_tf: float
    added_weight_tf: float
    roof: str
    ring_beam: str
    stable_without: str
    stiffness_x_tf_m: float
    stiffness_y_tf_m: float
    modelled_sections_m2: list[float]
    mass_centre_x_m: float
    mass_centre_y_m: float
    outline_m: list[float]
    courtyards: list[Courtyard]
    elements: list[Element]
    follows: list[str]
    last_element: int


class Condition(TypedDict, total=False):
    findings: list[str]
    tilt_percent: float
    settlement_cm: float
    damage_category: int


class Crack(TypedDict, total=False):
    id: str
    storey: str
    member: str
    material: str
    pattern: str
    width_mm: float
    length_m: float
    measured_with: str
    element: str
    note: str
    x_m: float
    y_m: float
    uncertainty_mm: float
    measured_photo: str
    previous_width_mm: float
    previous_on: str
    previous_photo: str
    state: str
    first_width_mm: float
    first_on: str
    repaired_on: str
    first_uncertainty_mm: float
    previous_uncertainty_mm: float
    previous_length_m: float
    previous_note: str
    follows: list[str]
    number: str


class Observation(TypedDict, total=False):
    id: str
    storey: str
    element: str
    note: str
    finding: str
    x_m: float
    y_m: float
    state: str
    previous_photo: str
    number: str


class Earlier(TypedDict, total=False):
    findings: list[str]
    tilt_percent: float
    settlement_cm: float
    damage_category: int
    at_risk: list[str]
    studies: list[str]
    repaired: list[str]


class Checklist(TypedDict, total=False):
    ceilings: str
    partitions: str
    glazing: str
    gas_cylinders: str
    generator: str
    tanks: str
    shelving: str
    heavy_equipment: str


class NonStructuralItem(TypedDict, total=False):
    id: str
    name: str
    category: str
    service: str
    storey: str
    vulnerability: str
    consequence: str
    note: str
    state: str


class Mark(TypedDict, total=False):
    id: str
    kind: str
    x1: float
    y1: float
    x2: float
    y2: float
    text: str
    length_mm: float


class PhotoEntry(TypedDict, total=False):
    id: str
    sha256: str
    subject: str
    question: str
    caption: str
    taken_at: str
    latitude: float
    longitude: float
    width_px: int
    height_px: int
    placement_m: list[float]
    marks: list[Mark]


class Confirmation(TypedDict, total=False):
    id: str
    subject: str
    field: str
    values: list[float]
    seen: str
    by: str
    on: str


class DriftStudy(TypedDict, total=False):
    partition_gap_cm: float
    note: str


class PushoverCurve(TypedDict, total=False):
    id: str
    label: str
    direction: str
    state: str
    displacements_mm: list[float]
    shears_kn: list[float]
    period_s: float
    yield_mm: float
    yield_shear_kn: float
    point_mm: float


class Hinge(TypedDict, total=False):
    id: str
    label: str
    concrete_strength_mpa: float
    concrete_modulus_mpa: float
    confined_strength_mpa: float
    ultimate_strain: float
    rotation_rad: float
    hinge_length_m: float
    depth_m: float
    yield_strain: float
    yield_axis_m: float
    ultimate_axis_m: float


class PushoverStudy(TypedDict, total=False):
    curves: list[PushoverCurve]
    sds_g: float
    sd1_g: float
    long_period_s: float
    site_class: str
    weight_kn: float
    c0: float
    cm: float
    hinges: list[Hinge]


class ScoredWall(TypedDict, total=False):
    id: str
    label: str
    direction: str
    count: int
    gross_area_m2: float
    openings_area_m2: float
    main_points: float
    foundation_points: float


class ElSalvadorStudy(TypedDict, total=False):
    rigid_roof: bool
    f1: float
    f2: float
    f3: float
    f4: float
    f5: float
    f5_correction: float
    f6: float
    f6_correction: float
    f7: float
    f7_correction: float
    f9: float
    f10: float
    f11_x: float
    f11_y: float
    f12_x: float
    f12_y: float
    f13_x: float
    f13_y: float
    neighbours: float
    design: float
    main_points: float
    foundation_points: float
    supervision: float
    zone_factor: float
    site_factor: float
    liquefaction_factor: float
    first_wall_x_tf_m: float
    second_wall_x_tf_m: float
    first_wall_y_tf_m: float
    second_wall_y_tf_m: float
    shape_x_m: float
    shape_y_m: float
    walls: list[ScoredWall]


class Studies(TypedDict, total=False):
    drift: DriftStudy
    pushover: PushoverStudy
    el_salvador: ElSalvadorStudy


class Use(TypedDict, total=False):
    services: list[str]
    occupants: int
    beds: int
    theatres: int


class SurveyDocument(TypedDict, total=False):
    format: int
    id: str
    facility: FacilityName
    block: str
    surveyed_on: str
    scope: str
    storey_count: int
    previous_survey: str
    block_id: str
    location: Location
    use: Use
    structure: Structure
    site: Site
    plan: Plan
    storeys: list[Storey]
    condition: Condition
    checklist: Checklist
    cracks: list[Crack]
    last_crack: int
    observations: list[Observation]
    last_observation: int
    earlier: Earlier
    non_structural: list[NonStructuralItem]
    photos: list[PhotoEntry]
    notes: str
    studies: Studies
    confirmations: list[Confirmation]
    forms: list[FormSection]


class Reading(TypedDict):
    """A crack's width on one day."""

    width_mm: float
    on: str
    uncertainty_mm: float


class MeasuredWidth(TypedDict):
    """What a photo's marks give. It is no part of the survey until it is accepted."""

    width_mm: float
    uncertainty_mm: float
    pixel_mm: float
