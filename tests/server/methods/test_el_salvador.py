"""The two worked examples.

They misprint three shares of openings (wall Y12, and rows 7 and 9 of table 6.5), and divide F_DPY by 7 for 8.
"""

import pytest
from pytest import approx

from tests.server.methods.buildings import assessed, storey, survey, wall
from tests.server.methods.published import FLEXIBLE_ROOF, RIGID_ROOF, health_unit


def score(study, settings=None):
    return assessed(health_unit(study), settings)["el_salvador"]


def sums(result, *names):
    return [[row[name] for name in names] for row in result["directions"]]


def test_the_published_sums_with_a_flexible_roof():
    result = score(FLEXIBLE_ROOF)
    assert sums(result, "state", "elements", "preliminary", "details") == [[1250, 193.75, 1993.75, 2300]] * 2
    assert (result["total_x"], result["total_y"], result["hazard"]) == (4293.75, 4293.75, approx(0.81))
    assert result["lacks"] == []


def test_the_published_sums_with_a_rigid_roof():
    assert sums(score(RIGID_ROOF), "state", "elements", "plan", "preliminary", "details") == [
        [1050, 400, 700, 2550, 2300],
        [1050, 400, 950, 2800, 2300],
    ]


def test_the_published_measures():
    measures = score(RIGID_ROOF)["measures"]
    assert (measures["age_percent"], measures["height_to_thickness"]) == approx((68, 20.36), abs=0.005)
    assert measures["stiffness_ratio"] == approx(0.675, abs=5e-4)
    assert [wall["percent"] for wall in measures["openings"]] == approx([15, 17.65], abs=0.005)
    names = ("wall_length_m", "length_to_height", "stiffness_difference_percent", "shape_ratio")
    assert [measures["x"][name] for name in names] == approx([105.35, 1.05, 57.58, 0.59], abs=0.005)
    assert [measures["y"][name] for name in names] == approx([84.93, 0.42, 21.80, 0.84], abs=0.005)


def test_details_are_averaged_over_the_directions_walls_and_scaled_by_supervision():
    walls = [{"id": "a", "direction": "x", "count": 3}, {"id": "b", "direction": "x", "main_points": 0}]
    result = score({**FLEXIBLE_ROOF, "walls": walls, "main_points": 1200, "foundation_points": 100, "supervision": 0.5})
    assert sums(result, "main_details", "foundation_details", "details") == [[900, 100, 500], [1200, 100, 650]]
    assert sums(score({**RIGID_ROOF, "foundation_points": 900, "supervision": 0.5}), "details") == [[1150]] * 2


def test_a_missing_point_is_named_and_never_taken_for_zero():
    result = score({**RIGID_ROOF, "f11_y": None, "site_factor": None})
    assert (result["total_x"], result["total_y"], result["hazard"]) == (4850, None, None)
    assert [lack["address"][-1] for lack in result["lacks"]] == ["site_factor", "f11_y"]
    assert score({})["total_x"] is None


@pytest.mark.parametrize(
    ("low", "medium", "expected"), [(4293.75, 3000, "low"), (5000, 4293.75, "medium"), (6000, 5000, "high")]
)
def test_a_class_is_given_only_by_the_installations_limits(low, medium, expected):
    assert sums(score(FLEXIBLE_ROOF), "vulnerability") == [[None]] * 2
    settings = {"el_salvador_low_points": low, "el_salvador_medium_points": medium}
    result = score(FLEXIBLE_ROOF, {**settings, "el_salvador_low_hazard": 0.81, "el_salvador_medium_hazard": 1})
    assert (sums(result, "vulnerability"), result["hazard_class"]) == ([[expected]] * 2, "low")


@pytest.mark.parametrize(("medium", "expected"), [(0.81, "medium"), (0.8, "high")])
def test_a_hazard_on_a_limit_is_in_the_lower_class(medium, expected):
    settings = {"el_salvador_low_hazard": 0.5, "el_salvador_medium_hazard": medium}
    assert score(FLEXIBLE_ROOF, settings)["hazard_class"] == expected


@pytest.mark.parametrize("name", ["f5", "f5_correction", "main_points", "supervision"])
def test_one_missing_factor_leaves_no_total_and_no_class(name):
    limits = {"el_salvador_low_points": 4000, "el_salvador_medium_points": 3000}
    limits |= {"el_salvador_low_hazard": 0.5, "el_salvador_medium_hazard": 1}
    result = score({**RIGID_ROOF, name: None, "zone_factor": None}, limits)
    assert (sums(result, "total", "vulnerability"), result["hazard_class"]) == ([[None, None]] * 2, None)


def test_a_wall_with_only_one_of_its_areas_has_no_share_of_openings():
    walls = [{"id": "a", "direction": "x", "gross_area_m2": 20}, {"id": "b", "direction": "x", "openings_area_m2": 2}]
    assert score({**RIGID_ROOF, "walls": walls})["measures"]["openings"] == []


def test_the_measures_that_the_examples_do_not_print():
    def measures(*walls):
        document = survey(storey(*walls), plan={"length_x_m": 25}, studies={"el_salvador": FLEXIBLE_ROOF})
        return assessed(document)["el_salvador"]["measures"]

    placed = measures(wall("confined_wall", x_m=5, y_m=2))
    assert (placed["plan_aspect"], placed["x"]["eccentricity"]) == approx((2.5, 0.3))
    assert measures(wall("confined_wall", 4, count=3))["x"]["wall_length_m"] == 12
