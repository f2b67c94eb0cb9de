"""Annex E of the Chilean study. It rounds C, so its values hold to 0.1 % or half a last digit.

Its total weight, 2,556.116 tf, is not quite the sum of its storeys, 2,556.02 tf.
"""

import pytest
from pytest import approx

from server.methods import nch433
from server.methods.drift import seismic_coefficient
from tests.server.methods.buildings import assessed, storey, survey
from tests.server.methods.published import block_e


def values(name, direction="x"):
    return [row[name] for row in assessed(block_e())["drift"]["storeys"] if row["direction"] == direction]


def test_table_e1_forces_and_shears():
    assert assessed(block_e())["drift"]["base_shear_tf"] == approx(1124.79, rel=1e-3)
    assert values("elevation_m") == approx([3.54, 7.24, 10.69])
    assert values("height_factor") == approx([0.182, 0.250, 0.568], abs=5e-4)
    assert values("force_tf") == approx([199.00, 316.92, 608.86], rel=1e-3)
    assert values("shear_tf") == values("shear_tf", "y") == approx([1124.79, 925.79, 608.86], rel=1e-3)


@pytest.mark.parametrize(
    ("direction", "drifts", "displacements"),
    [
        ("x", [0.00566, 0.00729, 0.00559], [0.005656, 0.012942, 0.018529]),
        ("y", [0.00534, 0.00654, 0.00507], [0.005342, 0.011879, 0.016950]),
    ],
)
def test_table_e3_drifts(direction, drifts, displacements):
    assert values("drift_m", direction) == approx(drifts, rel=1e-3, abs=5e-6)
    assert values("displacement_m", direction) == approx(displacements, rel=1e-3)


@pytest.mark.parametrize(("direction", "widths"), [("x", [0.0111, 0.0254, 0.0364]), ("y", [0.0105, 0.0233, 0.0333])])
def test_table_e4_joints(direction, widths):
    terms = values("joint_terms_m", direction)
    assert assessed(block_e())["drift"]["r_star"] == approx(2.952, abs=5e-4)
    assert [each[0] for each in terms] == approx(widths, abs=1e-4)
    assert [each[1] for each in terms] == approx([0.0142, 0.0290, 0.0428], abs=1e-4)
    assert values("joint_m", direction) == approx([0.03, 0.03, 0.0428], abs=1e-4)


def test_table_e5_limits():
    assert values("limit_m") == approx([0.0071, 0.0074, 0.0069], abs=5e-5)
    assert values("passes") == values("passes", "y") == [True] * 3


@pytest.mark.parametrize(("direction", "needed"), [("x", [0.0076, 0.0097, 0.0074]), ("y", [0.0070, 0.0086, 0.0068])])
def test_table_e6_partitions(direction, needed):
    assert values("partition_m", direction) == approx(needed, abs=1e-4)


@pytest.mark.parametrize(
    ("plan", "passes"),
    [
        ({}, None),
        ({"joint_width_cm": 5}, True),
        ({"joint_width_cm": 4}, False),
        ({"joint_width_cm": 4, "joint_height_m": 7.24}, True),
        ({"joint_width_cm": 4, "joint_height_m": 7.3}, False),
        ({"joint_width_cm": 0}, False),
    ],
)
def test_the_joint_is_checked_as_high_as_it_reaches(plan, passes):
    assert assessed(block_e(plan=plan))["drift"]["joint_passes"] is passes


@pytest.mark.parametrize(("gap_cm", "passes"), [(4, True), (0.9, False)])
def test_an_entered_partition_gap_is_checked(gap_cm, passes):
    assert assessed(block_e(studies={"drift": {"partition_gap_cm": gap_cm}}))["drift"]["partition_passes"] is passes


@pytest.mark.parametrize(("period_s", "c"), [(0.1, 0.55), (0.2, 0.55), (0.4, 0.275), (5, 0.4 / 6)])
def test_the_coefficient_is_capped_and_has_a_floor(period_s, c):
    assert seismic_coefficient(0.4, period_s, nch433.SOILS["I"]) == approx(c)


@pytest.mark.parametrize(("period_s", "c"), [(0.5, 0.55), (1, 0.432), (1.7, 1.2 * 0.55 * 0.5**1.8), (9, 1.2 * 0.4 / 6)])
def test_on_soft_soil_it_is_never_under_that_of_ds61(period_s, c):
    assert seismic_coefficient(0.4, period_s, nch433.SOILS["D"]) == approx(c)


def test_a_drift_on_its_limit_passes():
    floor = storey(stiffness_x_tf_m=11_000, stiffness_y_tf_m=10_999)
    drift = assessed(survey(floor, site={"demand": "nch433", "zone": 3, "soil": "I"}))["drift"]
    assert ([row["passes"] for row in drift["storeys"]], drift["passes"]) == ([True, False], False)


def test_a_study_that_lacks_inputs_names_them_and_stops_nothing():
    result = assessed(survey(storey(stiffness_x_tf_m=1000)))
    assert "drift" not in result and result["hirosawa"]["is_min"] > 0
    assert result["not_computed"]["drift"] == [
        {"code": "needs_nch433", "address": ["site", "demand"]},
        {"code": "missing", "address": ["storeys", "s1", "stiffness_y_tf_m"]},
    ]
    assert len(assessed(survey(studies={"drift": {}}))["not_computed"]["drift"]) == 3
