"""Strengths and weights that nobody knows."""

import pytest
from hypothesis import given
from pytest import approx

from survey_forms.checks.validation import validate
from survey_forms.schema.building import SOURCE_FIELDS
from tests.server.methods.buildings import assessed, codes, column, mismatches, storey, survey, wall
from tests.server.methods.strategies import quick, sturdy_surveys, surveys

NO_CONCRETE_STRENGTH = {"concrete_strength_kgf_cm2": None, "concrete_strength_source": "unknown"}
ALL_UNKNOWN = dict.fromkeys(SOURCE_FIELDS.values(), "unknown")


def with_values(document, values):
    storeys = [each | {"weight_tf": None} for each in document["storeys"]]
    return document | {"structure": {"system": "mixed", **values}, "storeys": storeys}


def frame(columns):
    """Is = 0.112 for each column at f'c = 200, against a demand of 0.8."""
    return survey(storey(column(count=columns)), structure=NO_CONCRETE_STRENGTH)


def test_a_building_that_fails_even_at_the_favourable_end_has_its_own_reason():
    assert validate(frame(4)) == []
    assert {reason["code"] for reason in assessed(frame(4))["outcome"]["reasons"]} == {"hirosawa_fails"}


def test_one_that_fails_only_at_the_other_end_says_what_would_pass():
    result = assessed(frame(8))
    [reason] = result["outcome"]["reasons"]
    assert (result["outcome"]["code"], reason["code"], reason["passes_at"]) == ("inconclusive", "unknown_value", 224)
    assert reason["address"] == ["structure", "concrete_strength_kgf_cm2"]
    assert result["hirosawa"]["is_min"] == approx(0.896 * 0.6)
    assert result["unknown_values"]["favourable"]["hirosawa"]["is_min"] == approx(0.896 * 1.4)


def test_an_unknown_value_needs_the_same_margin_as_a_known_one():
    nothing_known = with_values(frame(17), ALL_UNKNOWN)
    assert assessed(nothing_known)["hirosawa"]["ratio"] == approx(1.02)
    assert codes(nothing_known) == ("inconclusive", ["unknown_value"])
    assert codes(with_values(frame(21), ALL_UNKNOWN)) == ("passes", [])


def advice(document):
    return {
        each["name"]: each["passes_at"]
        for each in assessed(document)["unknown_values"]["inputs"]
        if each["worth_finding"]
    }


def test_only_the_tests_that_would_change_the_outcome_are_advised_each_with_its_own_least_value():
    unknown = {**ALL_UNKNOWN, "weight_source": "assumed", "unit_weight_tf_m2": 1}
    # Along X, Is = 0.0048 f'c. Along Y, Is = 0.216 τ0. Each needs 1 for its margin.
    concrete, masonry = wall(count=1), wall("confined_wall", 8, "y", count=5)
    assert advice(with_values(survey(storey(concrete, masonry)), unknown)) == {
        "concrete_strength": 209,
        "masonry_strength": 4.7,
    }
    assert advice(with_values(survey(storey(concrete | {"count": 2}, masonry)), unknown)) == {"masonry_strength": 4.7}


def test_no_test_is_advised_for_a_block_that_needs_a_study_anyway():
    assert codes(frame(8) | {"condition": {"findings": ["fire_unrepaired"]}})[1][-1] != "unknown_value"
    assert advice(frame(4)) == {}


def test_where_one_test_is_enough_each_is_named():
    result = assessed(with_values(frame(17), ALL_UNKNOWN))
    assert result["unknown_values"]["any_one"]
    assert advice(with_values(frame(17), ALL_UNKNOWN)) == {"concrete_strength": 148, "weight": 1.14}


def test_the_range_is_a_setting_and_is_marked_unconfirmed():
    result = assessed(frame(8), {"unknown_concrete_low_kgf_cm2": 250})
    assert result["outcome"]["code"] == "passes"
    assert {"code": "unknown_ranges", "mark": "unconfirmed"} in result["assumptions"]


@pytest.mark.parametrize("left_over", [3000, "a guess"])
def test_a_value_beside_its_unknown_source_is_not_used(left_over):
    document = frame(8)
    document["structure"]["concrete_strength_kgf_cm2"] = left_over
    assert [problem["code"] for problem in validate(document)] == ["not_used"]
    assert assessed(document) == assessed(frame(8))


def test_an_unknown_that_no_index_uses_changes_nothing():
    assert assessed(survey(structure={"masonry_strength_source": "unknown", "weight_source": "unknown"})) == assessed(
        survey()
    )


@quick
@given(surveys | sturdy_surveys)
def test_each_end_is_the_assessment_of_those_values(document):
    result = assessed(with_values(document, ALL_UNKNOWN))
    unknown = result["unknown_values"]

    def at(end):
        return assessed(with_values(document, {each["field"]: each[end] for each in unknown["inputs"]}))

    for end, found in (("unfavourable", result), ("favourable", unknown["favourable"])):
        assert mismatches(at(end), {key: found[key] for key in ("hirosawa", "meli", "shiga", "regularity")}) == []
    assert not (unknown["undecided"] and result["outcome"]["code"] == "passes")


@pytest.mark.parametrize(
    ("elements", "known", "name", "values"),
    [
        # Is = 0.9408 at 1 tf/m², so with f'c a fifth lower 0.8 is reached at 0.9408.
        ([column(count=8)], {"concrete_strength_kgf_cm2": 210}, "unit_weight_tf_m2", (1.4, 0.94, 0.8)),
        # Is = 0.216 τ0, so with a fifth off 0.8 is reached at 4.63.
        (
            [wall("confined_wall", 8, direction, count=5) for direction in "xy"],
            {"unit_weight_tf_m2": 1},
            "masonry_shear_strength_kgf_cm2",
            (2, 4.7, 6),
        ),
    ],
)
def test_the_value_that_would_pass_is_rounded_to_the_side_that_does(elements, known, name, values):
    document = with_values(survey(storey(*elements)), {**known, SOURCE_FIELDS[name]: "unknown"})
    [found] = assessed(document)["unknown_values"]["inputs"]
    assert (found["unfavourable"], found["passes_at"], found["favourable"]) == values
