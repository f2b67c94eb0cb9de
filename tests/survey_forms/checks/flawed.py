"""The mixed ward with one flaw at a time, and the one problem that each must raise."""

from survey_forms.engine.addresses import put, to_address
from tests.support.cases import load_case

COLUMN = "storeys[0].elements[0]"
WALL = "storeys[0].elements[2]"

# What is set, to what, the code, and the problem's path where that is another.
ERRORS = [
    ("format", 4, "unknown_format", None),
    ("format", True, "unknown_format", None),
    ("id", "17", "bad_id", None),
    ("facility", "Hospital", "wrong_type", None),
    ("facility", None, "required", "facility.name"),
    ("block", "  ", "required", None),
    ("block", 7, "wrong_type", None),
    ("block", "x" * 501, "too_long", None),
    ("surveyed_on", "17/11/2026", "bad_date", None),
    ("location.latitude", 91, "out_of_range", None),
    ("location.latitude", None, "half_of_pair", None),
    ("structure.system", "adobe", "unknown_choice", None),
    ("structure.concrete_strength_kgf_cm2", None, "required", None),
    ("structure.masonry_shear_strength_kgf_cm2", None, "required", None),
    ("structure.unit_weight_tf_m2", None, "required", None),
    ("site.zone", True, "unknown_choice", None),
    ("site.zone", 4, "unknown_choice", None),
    ("site.soil", "S1", "unknown_choice", None),
    ("site.demand", "e030", "unknown_choice", None),
    ("structure.weight_source", "guessed", "unknown_choice", None),
    ("site.soil", None, "required", None),
    ("plan.symmetric", "no", "wrong_type", None),
    ("plan.wing_length_m", 10, "half_of_pair", "plan.wing_width_m"),
    ("condition.findings", None, "required", None),
    ("condition.findings", ["termites"], "unknown_choice", None),
    ("condition.findings", "leaks", "wrong_type", None),
    ("storeys[0].height_m", 0, "out_of_range", None),
    ("storeys[0].height_m", "tres", "not_a_number", None),
    ("storeys[0].height_m", True, "not_a_number", None),
    ("storeys[0].height_m", [3], "wrong_type", None),
    ("storeys[0].weight_tf", "1,234", "ambiguous", None),
    ("storeys[0].weight_tf", 1e300, "wrong_type", None),
    ("storeys[2].elements", [], "required", None),
    ("storeys[2].elements", [3], "wrong_type", None),
    (f"{COLUMN}.count", 1.5, "out_of_range", None),
    (f"{COLUMN}.clear_height_m", 4.01, "exceeds_storey", None),
    (f"{COLUMN}.clear_height_y_m", 4.01, "exceeds_storey", None),
    (f"{COLUMN}.size_x_cm", 151, "wrong_kind", f"{COLUMN}.kind"),
    (f"{WALL}.length_m", 0.75, "wrong_kind", f"{WALL}.kind"),
    (f"{WALL}.direction", None, "required", None),
    (f"{WALL}.kind", None, "required", None),
    (f"{WALL}.id", "s1e1", "duplicate_id", None),
    (f"{WALL}.id", None, "bad_id", None),
    ("cracks[0].storey", "s1e1", "unknown_reference", None),
    ("cracks[0].element", "gone", "unknown_reference", None),
    ("cracks[0].width_mm", -1, "out_of_range", None),
    ("photos", [{"id": "p", "sha256": "../x"}], "bad_hash", "photos[0].sha256"),
    ("photos", [{"id": "p", "sha256": "0" * 64, "subject": "gone"}], "unknown_reference", "photos[0].subject"),
]
WARNINGS = [
    (f"{WALL}.thickness_cm", 0.14, "unit_slip", None),
    ("storeys[0].height_m", 285, "unit_slip", None),
    ("structure.concrete_strength_kgf_cm2", 21, "unit_slip", None),
    ("structure.masonry_shear_strength_kgf_cm2", 0.5, "unit_slip", None),
    ("structure.unit_weight_tf_m2", 1000, "unit_slip", None),
    ("storeys[0].weight_tf", 3825, "unit_slip", None),
    ("storeys[0].weight_tf", 20, "unusual", None),
    ("storeys[0].wieght_tf", 390, "unknown_key", None),
    ("storeys[1].area_m2", 3360, "larger_than_plan", None),
    ("surveyed_on", "1970-01-01", "odd_date", None),
    ("location.latitude", 36.6, "outside_chile", None),
    ("condition.damage_category", 0, "category_too_low", None),
    ("structure.period_s", 0.41, "long_period", None),
    (f"{WALL}.length_m", 59, "larger_than_plan", None),
    ("storeys[0].stiffness_x_tf_m", 2e8, "unit_slip", None),
    ("cracks[0].width_mm", 0.08, "unit_slip", None),
    ("site.eso", -1, "not_used", None),
    ("cracks[0].element", "s2e1", "other_storey", None),
]


def flawed(path, value):
    survey = load_case("mixed-ward")
    put(survey, to_address(survey, path), value)
    return survey
