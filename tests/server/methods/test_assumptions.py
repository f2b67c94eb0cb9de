"""A result names an assumption when it rests on it, and only then."""

import pytest

from tests.server.methods.buildings import assessed, column, storey, survey, wall

PLACED = column(x_m=5, y_m=5)
CENTRED = storey(PLACED, mass_centre_x_m=5, mass_centre_y_m=5)
STIFFNESS = {"stiffness_x_tf_m": 9000, "stiffness_y_tf_m": 9000}
ZONE_1 = {"demand": "nch433", "zone": 1, "soil": "II"}


def of(element):
    return survey(storey(element))


@pytest.mark.parametrize(
    ("code", "resting", "others"),
    [
        ("clear_height_of_storey", of(column()), [of(column(clear_height_m=2.5)), of(wall())]),
        (
            "steel_unknown",
            of(wall(end_columns=2)),
            [of(wall(end_columns=1)), of(wall(end_columns=2, horizontal_steel_percent=1))],
        ),
        ("period_estimated", survey(site=ZONE_1), [survey(), survey(site=ZONE_1, structure={"period_s": 0.1})]),
        (
            "atrium_centred",
            survey(plan={"atrium_area_m2": 5}),
            [survey(), survey(plan={"atrium_area_m2": 5, "atrium_offset_m": 0})],
        ),
        (
            "joint_at_roof",
            survey(plan={"joint_width_cm": 0}),
            [survey(), survey(plan={"joint_width_cm": 5, "joint_height_m": 3})],
        ),
        ("mass_at_centre", of(PLACED), [survey(CENTRED, storey())]),
        ("eccentricity_limit", of(PLACED), [survey()]),
        ("moduli", survey(), [survey(storey(**STIFFNESS))]),
        ("moduli", survey(storey(PLACED, **STIFFNESS)), []),
        ("zone_1", survey(site=ZONE_1), [survey(site=ZONE_1 | {"zone": 2})]),
        *[
            (code, survey(storey(), storey()), [survey()])
            for code in ("weight_carried", "regularity_limits", "area_limit")
        ],
        *[(code, survey(), []) for code in ("equality_passes", "outcome_rules", "hassan_sozen")],
    ],
)
def test_an_assumption_is_listed_where_it_is_made(code, resting, others):
    def lists_it(document):
        return code in [each["code"] for each in assessed(document)["assumptions"]]

    assert lists_it(resting)
    assert not any(map(lists_it, others))
