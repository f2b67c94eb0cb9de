import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from survey_forms.checks.drafts import shape_problems
from survey_forms.checks.validation import errors, validate
from survey_forms.domain.damage import damage_grade
from survey_forms.domain.elements import running_areas_m2
from survey_forms.domain.outcomes import is_urgent
from survey_forms.engine.addresses import put, to_path
from survey_forms.engine.describing import describe, display
from survey_forms.engine.places import root_place
from survey_forms.schema.survey import SURVEY, new_survey
from tests.support.cases import CASE_NAMES, load_case
from tests.support.examples import tries
from tests.survey_forms.checks.flawed import COLUMN, ERRORS, WALL, WARNINGS, flawed


def outline(problems):
    return [(problem["path"], problem["code"]) for problem in problems]


@pytest.mark.parametrize("name", CASE_NAMES)
def test_the_cases_have_no_problem(name):
    assert validate(load_case(name)) == []


@pytest.mark.parametrize(("path", "value", "code", "where"), ERRORS)
def test_an_impossible_value_is_one_error(path, value, code, where):
    assert outline(errors(flawed(path, value))) == [(where or path, code)]


@pytest.mark.parametrize(("path", "value", "code", "where"), WARNINGS)
def test_an_unusual_value_is_one_warning_that_never_blocks(path, value, code, where):
    survey = flawed(path, value)
    assert outline(validate(survey)) == [(where or path, code)]
    assert errors(survey) == []


@pytest.mark.parametrize(
    ("path", "value", "unit", "meant"),
    [
        (f"{WALL}.thickness_cm", 0.14, "m", 14),
        ("storeys[0].height_m", 285, "cm", 2.85),
        ("structure.concrete_strength_kgf_cm2", 21, "MPa", 214),
        ("storeys[0].weight_tf", 3825, "kN", 390),
        ("structure.unit_weight_tf_m2", 9.8, "kN/m²", 1),
    ],
)
def test_a_unit_slip_is_named_with_the_value_that_was_meant(path, value, unit, meant):
    [problem] = validate(flawed(path, value))
    assert f"in {unit}," in problem["message"]
    assert problem["suggestions"][0]["value"] == meant


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (f"{COLUMN}.size_x_cm", 150),
        (f"{COLUMN}.clear_height_m", 4),
        (f"{WALL}.length_m", 0.76),
        ("plan.joint_width_cm", 0),
    ],
)
def test_values_on_a_limit_are_allowed(path, value):
    assert validate(flawed(path, value)) == []


def test_null_is_absent_and_whole_floats_are_whole():
    survey = load_case("mixed-ward")
    survey.update(notes=None, photos=None, unheard_of=None, format=1.0)
    survey["site"]["zone"] = 3.0
    survey["storeys"][0]["elements"][0].update(count=12.0, length_m=None)
    assert validate(survey) == []


def test_the_narrowest_width_cannot_exceed_the_full_one():
    survey = load_case("mixed-ward")
    survey["plan"].update(narrowest_width_m=8.1, full_width_m=8)
    assert outline(errors(survey)) == [("plan.narrowest_width_m", "exceeds_full_width")]


def test_a_visit_in_the_future_is_pointed_out():
    assert outline(validate(load_case("mixed-ward"), today="2026-11-16")) == [("surveyed_on", "odd_date")]
    assert validate(load_case("mixed-ward"), today="2026-11-17") == []


def test_a_new_survey_is_a_good_draft_that_names_each_missing_field():
    survey = new_survey(load_case("mixed-ward")["id"], "2026-11-17")
    assert shape_problems(survey) == []
    assert {"facility.name", "plan.symmetric", "condition.findings", "storeys"} <= {
        one["path"] for one in errors(survey)
    }


def test_elements_are_limited_over_all_storeys():
    survey = load_case("mixed-ward")
    for storey in survey["storeys"]:
        storey["elements"] = [{"id": f"{storey['id']}-{number}"} for number in range(2500)]
    assert shape_problems(survey) == []
    survey["storeys"][0]["elements"].append({"id": "one more"})
    [problem] = validate(survey)
    assert problem["code"] == "too_many" and "10000" in problem["message"]


WARD = load_case("mixed-ward")
ADDRESSES = [[*place.address, field.name] for place in root_place(WARD).walk() for field in place.group.fields]
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4) | st.sampled_from(["column", "s1"]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["id", "kind", "x_m"]), inner),
    max_leaves=4,
)


@settings(derandomize=True, deadline=None, max_examples=tries(400))
@given(st.sampled_from(ADDRESSES), JSON)
def test_any_value_anywhere_is_refused_or_is_a_draft_that_can_be_shown(address, value):
    survey = load_case("mixed-ward")
    put(survey, address, value)
    problems = validate(survey)
    if shape_problems(survey):
        assert any(problem["severity"] == "error" for problem in problems)
        return
    assert all(to_path(survey, problem["address"]) == problem["path"] for problem in problems)
    assert describe(survey, address) and display(SURVEY, survey, survey)
    assert is_urgent(survey) or damage_grade(survey) != "severe"
    assert all(running_areas_m2(storey.get("elements") or [])["x"] >= 0 for storey in survey.get("storeys") or [])
