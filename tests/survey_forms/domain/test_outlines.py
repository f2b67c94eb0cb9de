import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from survey_forms.domain.geometry import angle_of, flattened, heading, paired
from survey_forms.domain.outlines import outline_fault, outline_of
from tests.support.drawing import L_SHAPE
from tests.support.examples import tries

RECTANGLE = [0, 0, 30, 0, 30, 20, 0, 20]
H_SHAPE = [0, 0, 10, 0, 10, 7, 20, 7, 20, 0, 30, 0, 30, 20, 20, 20, 20, 13, 10, 13, 10, 20, 0, 20]


def measures(corners, *courtyards):
    outline = outline_of({"outline_m": corners, "courtyards": [{"corners_m": each} for each in courtyards]})
    return {
        name: value for name, value in (outline.storey_values() | outline.plan_values()).items() if value is not None
    }


def test_an_l_worked_by_hand():
    assert measures(L_SHAPE) == {
        **{"area_m2": 247.5, "mass_centre_x_m": 9.77, "mass_centre_y_m": 5.93, "length_x_m": 25, "length_y_m": 13.5},
        **{"symmetric": False, "projection_area_percent": 18.2, "wing_length_m": 10, "wing_width_m": 4.5},
    }


def test_an_h_has_a_waist():
    found = measures(H_SHAPE)
    assert (found["narrowest_width_m"], found["full_width_m"], found["symmetric"]) == (6, 20, True)


def test_a_courtyard_is_an_atrium_and_no_floor():
    found = measures(RECTANGLE, [16, 5, 26, 5, 26, 15, 16, 15])
    assert [found[name] for name in ("area_m2", "atrium_area_m2", "atrium_offset_m", "mass_centre_x_m")] == [
        500,
        100,
        6,
        13.8,
    ]


@pytest.mark.parametrize("corners", [L_SHAPE, H_SHAPE, RECTANGLE])
def test_mirrored_or_begun_at_another_corner_it_measures_the_same(corners):
    def shape(points):
        return {
            name: value
            for name, value in measures(flattened(points)).items()
            if "_x_" not in name and "_y_" not in name
        }

    points = paired(corners)
    for other in (points[::-1], points[2:] + points[:2], [(40 - x, y) for x, y in points], [(y, x) for x, y in points]):
        assert shape(other) == shape(points)


@pytest.mark.parametrize(
    ("corners", "within", "fault"),
    [
        ([0, 0, 1, 1], None, "corners"),
        ([0, 0, 5, 5, 5, 0, 0, 5], None, "crossed"),
        ([0, 0, 1, 0, 2, 0], None, "flat"),
        ([25, 5, 35, 5, 35, 9], paired(RECTANGLE), "outside"),
    ],
)
def test_a_faulty_outline_is_named(corners, within, fault):
    assert outline_fault(corners, within) == fault


@settings(derandomize=True, max_examples=tries(200), deadline=None)
@given(st.floats(-89.9, 90))
def test_angles_agree_with_the_standard_library(degrees):
    assert heading(degrees) == pytest.approx(
        (math.cos(math.radians(degrees)), math.sin(math.radians(degrees))), abs=1e-12
    )
    assert angle_of(heading(degrees)) == pytest.approx(degrees, abs=1e-4)
