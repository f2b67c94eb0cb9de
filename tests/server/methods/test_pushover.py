from itertools import pairwise
from math import pi

import pytest
from pytest import approx

from server.methods.pushover import hinge, target
from server.methods.pushover.curve import capacity_curve, ultimate, up_to, yield_point
from server.methods.pushover.performance import performance_level, sector_ends
from tests.server.methods.buildings import assessed, survey
from tests.server.methods.published import HINGE, pavilion_study

SPECTRUM = {"sds_g": 1, "sd1_g": 0.6, "long_period_s": 6, "site_class": "C", "weight_kn": 10_000, "c0": 1.3, "cm": 0.9}


def pushover(study):
    return assessed(survey(studies={"pushover": study}))["pushover"]


def one_curve(points, spectrum=SPECTRUM, **entered):
    displacements, shears = (list(values) for values in zip(*points, strict=True))
    entry = {"id": "c", "direction": "x", "state": "as_built", "displacements_mm": displacements, "shears_kn": shears}
    return pushover({**spectrum, "curves": [{**entry, **entered}]})["curves"][0]


def curve(*points):
    return capacity_curve(*zip(*points, strict=True))


def test_the_papers_table_6_and_its_four_levels():
    result = pushover(pavilion_study())
    curves = result["curves"]
    assert [each["ductility"] for each in curves] == approx([3.75, 3.56, 9.34, 6.84], abs=0.005)
    assert [each["ultimate_mm"] for each in curves] == [237.78, 210.66, 474.40, 343.78]
    assert [each["yield_shear_kn"] for each in curves] == approx([6585.17, 6097.84, 5361.20, 5286.57])
    assert [each["level"] for each in curves] == ["life_safety"] * 2 + ["operational"] * 2
    assert (result["as_built_meets"], result["retrofitted_meets"]) == (False, True)


def test_the_papers_table_7():
    published = [
        [63.38, 52.32, 52.32, 34.88, 34.88],
        [59.14, 45.46, 45.46, 30.30, 30.30],
        [50.78, 127.09, 127.09, 84.72, 84.72],
        [50.24, 88.06, 88.06, 58.71, 58.71],
    ]
    for each, ranges in zip(pushover(pavilion_study())["curves"], published, strict=True):
        ends = [0, *each["sector_ends_mm"].values()]
        assert [end - start for start, end in pairwise(ends)] == approx(ranges, abs=0.005)


def test_the_papers_table_5():
    hinges = pushover(pavilion_study())["hinges"]
    assert [each["curvatures"]["design"] for each in hinges] == approx([0.0103, 0.0158], abs=5e-5)
    assert [each["curvatures"]["ultimate"] for each in hinges] == approx([0.0701] * 2, abs=5e-5)
    assert [each["passes"] for each in hinges] == [True, True]


@pytest.mark.parametrize(
    ("point_mm", "level"),
    [
        (10, "immediate_occupancy"),
        (10.1, "operational"),
        (40, "operational"),
        (40.1, "life_safety"),
        (70, "life_safety"),
        (70.1, "collapse_prevention"),
        (90, "collapse_prevention"),
        (90.1, "collapse"),
    ],
)
def test_sector_borders(point_mm, level):
    assert performance_level(point_mm, sector_ends(10, 110)) == level


def test_a_building_passes_only_on_both_directions():
    study = pavilion_study()
    assert pushover({"curves": study["curves"][2:3]})["retrofitted_meets"] is None
    assert pushover({"curves": study["curves"][:1]})["as_built_meets"] is False


def test_ultimate_is_where_the_curve_first_falls_to_four_fifths_of_its_peak():
    assert ultimate(curve((0, 0), (10, 100), (20, 100), (30, 60), (40, 90))) == (approx((25, 80)), True)
    assert ultimate(curve((0, 0), (10, 100), (20, 100), (19, 10))) == (approx((20, 80)), True)
    assert ultimate(curve((0, 0), (5, 50), (5, 41), (10, 100), (30, 81))) == ((30, 81), False)


def test_a_fall_to_exactly_four_fifths_is_a_fall():
    assert ultimate(curve((10, 100), (20, 80), (30, 200))) == ((20, 80), True)


@pytest.mark.parametrize("tail", [[(30, 900)], [(30, 500), (40, 700)], [(30, 800), (40, 800)], [(10, 500)]])
def test_a_curve_that_never_climbs_back_over_four_fifths_regains_nothing(tail):
    assert "regains_strength" not in one_curve([(0, 0), (10, 1000), *tail], point_mm=5)


@pytest.mark.parametrize("regained", [999, 1001, 2000])
def test_the_first_fall_governs_whatever_is_regained_after_it(regained):
    points = {"displacements_mm": [0, 10, 20, 23, 60, 300], "shears_kn": [0, 1000, 1000, 400, regained, regained]}
    [found] = pushover({"curves": [{"id": "c", "direction": "x", "state": "as_built", "point_mm": 50, **points}]})[
        "curves"
    ]
    assert (found["ultimate_mm"], found["level"], found["regains_strength"]) == (approx(21), "collapse", True)


def test_signs_rounded_zeros_and_a_missing_origin_make_no_difference():
    clean = curve((0, 0), (10, 100), (20, 120))
    assert curve((-10, -100), (-20, -120)) == curve((1e-13, 2e-12), (10, 100), (20, 120)) == clean


@pytest.mark.parametrize("points", [[(20, 2000), (200, 2000)], [(20, 2000), (200, 2900)]])
@pytest.mark.parametrize("target_mm", [5, 20, 21, 90, 500])
def test_a_bilinear_curve_is_its_own_fit(points, target_mm):
    assert yield_point(curve(*points), target_mm) == approx((20, 2000))


def test_the_fit_meets_the_curve_at_six_tenths_of_yield_with_equal_areas():
    # Vy · 100 + 1000 (100 − dy) = 2 · 80,000, where 0.6 Vy lies on the second leg: 0.6 dy = 10 + (0.6 Vy − 400) / 20.
    trilinear = curve((10, 400), (35, 900), (100, 1000))
    corner = yield_point(trilinear, 100)
    area = 2000 + 25 * 650 + 65 * 950
    assert up_to(trilinear, 0.6 * corner.displacement)[-1].shear == approx(0.6 * corner.shear)
    assert corner.shear * corner.displacement / 2 + (corner.shear + 1000) * (100 - corner.displacement) / 2 == approx(
        area
    )
    assert corner == approx((80 / 3, 2600 / 3))


def test_the_fit_moves_with_a_curve_that_starts_from_a_sway():
    assert yield_point(curve((5, 0), (15, 400), (40, 900), (105, 1000)), 105) == approx((5 + 80 / 3, 2600 / 3))


def test_a_curve_starts_at_its_first_step_that_both_moves_and_carries_load():
    assert curve((0, 0), (0, 50), (10, 100)) == curve((10, 0), (10, 100)) == [(0, 0), (10, 100)]
    assert curve((0, 0), (0.5, 0.5), (10, 100)) == [(0, 0), (0.5, 0.5), (10, 100)]


def test_a_cut_curve_keeps_nothing_beyond_the_cut_nor_a_drop_at_it():
    dropping = curve((10, 100), (20, 120), (20, 30))
    assert up_to(dropping, 15) == [(0, 0), (10, 100), (15, 110)]
    assert up_to(dropping, 20) == [(0, 0), (10, 100), (20, 120)]


def test_the_fit_stops_at_the_peak():
    assert yield_point(curve((10, 400), (35, 900), (100, 1000), (200, 850)), 200) == approx((80 / 3, 2600 / 3))


def test_a_curve_is_straight_within_half_a_percent_of_its_area():
    # Up to 20 mm, each kN over 100 at the middle adds 0.5 % to the triangle.
    straight, bent = (yield_point(curve((10, shear), (20, 200), (100, 200)), 20) for shear in (100.98, 101.02))
    assert straight == approx((20, 200), rel=0.01)
    assert bent == approx((10, 101.02))


def test_the_shears_of_entered_points_are_read_off_the_curve():
    result = one_curve([(0, 0), (10, 2000), (20, 3000), (120, 4000)], yield_mm=15, point_mm=70)
    assert (result["yield_shear_kn"], result["point_shear_kn"], result["yield_derived"]) == (2500, 3500, False)


def test_a_yield_point_at_the_start_of_the_curve_is_off_it():
    result = one_curve([(2, 0), (20, 3000), (40, 3000)], yield_mm=2, point_mm=30)
    assert [lack["code"] for lack in result["lacks"]] == ["yield_off_curve"]


def test_a_curve_that_never_yields_does_so_at_its_peak():
    assert yield_point(curve((10, 100), (20, 200), (21, 50)), 15) == (20, 200)


@pytest.mark.parametrize(
    ("period", "sa"), [(0, 0.4), (0.06, 0.7), (0.12, 1), (0.6, 1), (1.2, 0.5), (6, 0.1), (12, 0.025)]
)
def test_the_spectrum(period, sa):
    assert target.spectral_acceleration(period, 1, 0.6, 6, 0.2) == approx(sa)
    assert target.spectral_acceleration(period, 2, 1.2, 6, 0.2) == approx(2 * sa)


def test_c1_and_c2_at_their_limits():
    assert [target.c1(3, te, "D") for te in (0.1, 0.2, 1, 1.01)] == approx([1 + 2 / 2.4, 1 + 2 / 2.4, 1 + 2 / 60, 1])
    assert [target.c1(3, 1, site) for site in "ABCDEF"] == approx([1 + 2 / a for a in (130, 130, 90, 60, 60, 60)])
    assert (target.c1(1.5, 0.5, "D"), target.c2(1.5, 0.5)) == approx((1 + 0.5 / 15, 1 + 1 / 800))
    assert [target.c2(3, te) for te in (0.1, 0.7, 0.71)] == approx([1.5, 1 + 4 / 0.49 / 800, 1])
    assert target.c1(0.5, 0.3, "D") == target.c2(0.5, 0.3) == 1


def test_the_target_of_an_elastoplastic_curve_has_a_closed_form():
    result = one_curve([(0, 0), (20, 3000), (400, 3000)], period_s=0.5)
    coefficients = 1.3 * (1 + 2 / (90 * 0.25)) * (1 + 16 / 800)
    assert result["coefficient_method"]["mu"] == approx(3)
    assert result["point_mm"] == approx(coefficients * 0.25 * 9806.65 / (4 * pi**2))
    assert (result["yield_mm"], result["level"]) == (approx(20), "operational")


def test_a_softer_secant_lengthens_the_period():
    result = one_curve([(0, 0), (10, 2000), (400, 4000)], period_s=1, yield_mm=60, yield_shear_kn=3000)
    assert result["coefficient_method"]["te_s"] == approx(2)
    assert result["point_mm"] == approx(1.3 * 0.3 * 4 * 9806.65 / (4 * pi**2))


def test_the_iteration_ends_on_a_fit_made_up_to_its_own_target():
    points = [(step * 10, 5000 * step / (step + 4)) for step in range(41)]
    result = one_curve(points, period_s=0.5)
    assert result["coefficient_method"]["converged"]
    assert yield_point(curve(*points), result["point_mm"]) == approx((result["yield_mm"], result["yield_shear_kn"]))


def test_of_a_target_that_swings_the_largest_is_taken():
    # Te lands on either side of 0.7 s in turn, and only under it does C2 raise the target.
    points = [(step * 10, 5000 * step / (step + 4)) for step in range(41)]
    steps = one_curve(points, SPECTRUM | {"site_class": "D", "weight_kn": 20_000}, period_s=0.635)["coefficient_method"]
    assert steps["converged"] is False
    assert steps["te_s"] <= 0.7 and steps["c2"] > 1


def test_sway_under_gravity_alone_is_no_part_of_the_stiffness():
    plain = one_curve([(0, 0), (20, 3000), (400, 3000)], period_s=0.5)
    shifted = one_curve([(2, 0), (22, 3000), (402, 3000)], period_s=0.5)
    assert shifted["point_mm"] == approx(plain["point_mm"] + 2)


@pytest.mark.parametrize(("last", "level"), [((50, 3000), None), ((50, 1000), "collapse")])
def test_a_curve_that_ends_before_the_target_says_so(last, level):
    result = one_curve([(0, 0), (20, 3000), (40, 3000), last], period_s=0.5)
    assert (result["ends_before_target"], result["level"], result["meets"]) == (True, level, False)


def test_an_unfinished_curve_names_what_it_lacks():
    def lacks(result):
        assert result["level"] is None
        return [(lack["code"], lack["address"][-1]) for lack in result["lacks"]]

    points = [(0, 0), (20, 3000), (40, 3000)]
    assert lacks(one_curve(points, {**SPECTRUM, "c0": None})) == [("missing", "c0"), ("missing", "period_s")]
    assert lacks(one_curve(points, period_s=1, yield_mm=20)) == [("missing", "yield_shear_kn")]
    assert lacks(one_curve(points, yield_mm=41, point_mm=30)) == [("yield_off_curve", "yield_mm")]
    assert lacks(one_curve([(0, 0), (5, 0)])) == lacks(one_curve(points, shears_kn=[0, 1])) == [("no_curve", "c")]
    assert pushover({})["lacks"] == [{"code": "missing", "address": ["studies", "pushover", "curves"]}]


def test_lam_and_tengs_parabola_joins_its_line_smoothly_and_ends_at_the_confined_strength():
    e2 = hinge.second_slope(21, 26, 0.01)
    joint = hinge.transition_strain(21, 21_500, e2)
    assert (e2, joint) == approx((500, 0.002))
    stresses = [hinge.confined_stress(strain, 21, 21_500, e2) for strain in (0, 0.001, joint - 1e-6, joint, 0.01)]
    assert stresses == approx([0, 16.25, 22 - 500e-6, 22, 26])


@pytest.mark.parametrize(
    ("change", "passes", "lacks"),
    [
        ({"rotation_rad": 0.04}, False, []),
        ({"rotation_rad": 0.01, "confined_strength_mpa": 20}, True, ["no_confined_curve"]),
        ({"rotation_rad": 0.01, "confined_strength_mpa": 21}, True, []),
        ({"rotation_rad": 0.01, "concrete_modulus_mpa": 500}, True, ["no_confined_curve"]),
        ({"rotation_rad": 0.01, "yield_axis_m": 0.55}, None, ["axis_beyond_depth"]),
        ({}, None, ["missing"]),
    ],
)
def test_a_hinge_is_checked_as_far_as_its_inputs_go(change, passes, lacks):
    result = pushover({"hinges": [{"id": "h", **HINGE, **change}]})["hinges"][0]
    assert (result["passes"], [lack["code"] for lack in result["lacks"]]) == (passes, lacks)
