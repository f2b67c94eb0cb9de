"""Each class boundary from both sides, with values worked by hand."""

import pytest
from pytest import approx

from tests.server.methods.buildings import assessed, column, storey, survey, wall


def hirosawa(document):
    return assessed(document)["hirosawa"]


def along_x(*elements, **more):
    return hirosawa(survey(storey(*elements, **more)))["storeys"][0]


@pytest.mark.parametrize(
    ("element", "stress"),
    [
        (column(35, clear_height_m=0.7), 15),
        (column(55, clear_height_m=1.1), 15),
        (column(55, clear_height_m=1.11), 10),
        (column(40, clear_height_m=2.39), 10),
        (column(40, clear_height_m=2.4), 7),
        (column(40, clear_height_m=2.4, clear_height_x_m=0.8), 15),
        (column(40, clear_height_m=2.4, clear_height_y_m=0.8), 7),
        (column(30, size_x_cm=60, clear_height_m=2.4), 10),
        (wall(length_m=1.4, end_columns=2, horizontal_steel_percent=1.2), 30),
        (wall(length_m=1.4, end_columns=2, horizontal_steel_percent=1.19), 20),
        (wall(length_m=1.4, end_columns=2), 20),
        (wall(length_m=1.5, end_columns=2, horizontal_steel_percent=1.2), 20),
        (wall(length_m=1.5, end_columns=1), 12),
        (wall(length_m=1.49, end_columns=1), 10),
        (wall(length_m=1.2, clear_height_m=2.4), 12),
        (wall("infill_wall"), 0.6 * 0.85 * 5),
        (wall("confined_wall"), 0.6 * 0.45 * 5),
        (wall("unreinforced_wall"), 0.6 * 0.45 * 5),
    ],
)
def test_an_element_takes_the_stress_of_its_class(element, stress):
    assert list(along_x(element)["stresses_kgf_cm2"].values()) == approx([stress])


@pytest.mark.parametrize(("length_m", "stress"), [(2.99, 12), (3, 10)])
def test_from_three_metres_a_wall_is_measured_against_the_storey_height(length_m, stress):
    row = along_x(wall(length_m=length_m, clear_height_m=5), height_m=6.5)
    assert list(row["stresses_kgf_cm2"].values()) == [stress]


def test_masonry_gains_from_the_storeys_above_it_and_concrete_from_its_strength():
    floors = [storey(wall("confined_wall"), wall()) for _ in range(3)]
    rows = hirosawa(survey(*floors, structure={"concrete_strength_kgf_cm2": 300}))["storeys"][::2]
    assert [row["stresses_kgf_cm2"]["confined_wall"] for row in rows] == approx([1.65, 1.5, 1.35])
    assert [row["c"]["w"] for row in rows] == approx([18 * 8000 / weight for weight in (3e5, 2e5, 1e5)])
    assert [row["storey_factor"] for row in rows] == approx([1, 4 / 5, 4 / 6])


COLUMN, WALL, CONFINED, INFILL = column(), wall(), wall("confined_wall"), wall("infill_wall")
C_C, C_W, C_MA, C_MAR = 7 * 1600 / 1e5, 12 * 8000 / 1e5, 1.35 * 8000 / 1e5, 2.55 * 8000 / 1e5


@pytest.mark.parametrize(
    ("elements", "stable_without", "mode", "e0", "notes"),
    [
        ([COLUMN], None, "C", C_C, []),
        ([COLUMN, WALL], None, "B", C_W + 0.7 * C_C, []),
        ([COLUMN, WALL, CONFINED], None, "A", C_MA + 0.7 * C_W + 0.5 * C_C, []),
        ([COLUMN, INFILL, CONFINED], None, "A", (C_MAR + C_MA + 0.5 * C_C) * 0.8, []),
        ([wall("unreinforced_wall")], None, "A", C_MA * 0.8, []),
        ([column(clear_height_m=0.8)], None, "A", 15 * 1600 / 1e5 * 0.8, []),
        ([COLUMN, WALL, INFILL], "brittle_elements", "B", C_W + 0.7 * C_C, ["mode_passed_over"]),
        ([COLUMN, INFILL], "brittle_elements", "C", C_C, ["mode_passed_over"]),
        ([COLUMN, WALL, INFILL], "concrete_walls", "C", C_C, ["mode_passed_over"]),
        ([COLUMN], "concrete_walls", "C", C_C, []),
        ([WALL, INFILL], "concrete_walls", "B", C_W, ["no_mode_left"]),
        ([INFILL], "brittle_elements", "A", C_MAR * 0.8, ["no_mode_left"]),
        ([wall(direction="y")], None, None, 0, ["no_elements"]),
    ],
)
def test_the_first_mode_left_governs(elements, stable_without, mode, e0, notes):
    row = along_x(*elements, stable_without=stable_without)
    assert (row["mode"], row["e0"], row["notes"]) == (mode, approx(e0), notes)


@pytest.mark.parametrize(
    ("number", "plan", "q"),
    [
        (1, {"projection_area_percent": 10}, 1),
        (1, {"projection_area_percent": 10.1}, 0.9),
        (1, {"symmetric": False}, 0.9),
        (1, {"symmetric": False, "projection_area_percent": 30}, 0.9),
        (1, {"projection_area_percent": 30.1}, 0.8),
        (2, {"length_x_m": 5.1 * 5, "length_y_m": 5.1}, 1),
        (2, {"length_y_m": 50.1}, 0.95),
        (2, {"length_x_m": 80}, 0.95),
        (2, {"length_x_m": 80.1}, 0.9),
        (2, {"wing_length_m": 10, "wing_width_m": 4}, 1),
        (2, {"wing_length_m": 10.1, "wing_width_m": 4}, 0.95),
        (2, {"length_x_m": 81, "wing_length_m": 5, "wing_width_m": 4}, 0.9),
        (3, {"narrowest_width_m": 2.4, "full_width_m": 3}, 1),
        (3, {"narrowest_width_m": 7.9, "full_width_m": 10}, 0.95),
        (3, {"narrowest_width_m": 5, "full_width_m": 10}, 0.95),
        (3, {"narrowest_width_m": 4.9, "full_width_m": 10}, 0.9),
        (4, {"atrium_area_m2": 7}, 1),
        (4, {"atrium_area_m2": 7.1}, 0.95),
        (4, {"atrium_area_m2": 27}, 0.95),
        (4, {"atrium_area_m2": 27.1}, 0.9),
        (5, {"atrium_area_m2": 5, "atrium_offset_m": 1}, 1),
        (5, {"atrium_area_m2": 5, "atrium_offset_m": 1.01}, 0.975),
        (5, {"atrium_area_m2": 5, "atrium_offset_m": 3}, 0.975),
        (5, {"atrium_area_m2": 5, "atrium_offset_m": 3.1}, 0.95),
        (5, {"atrium_area_m2": 5, "atrium_offset_m": 4, "length_x_m": 50}, 1),
        (5, {"atrium_area_m2": 5, "atrium_offset_m": 4.1, "length_x_m": 50}, 0.95),
        (5, {"atrium_offset_m": 4.5}, 1),
        (6, {}, 1),
        (6, {"basement_area_m2": 31.4}, 1),
        (6, {"basement_area_m2": 31.5}, 1.1),
        (6, {"basement_area_m2": 62.9}, 1.1),
        (6, {"basement_area_m2": 63}, 1.2),
        (7, {}, 1),
        (7, {"joint_width_cm": 3}, 1),
        (7, {"joint_width_cm": 2.9}, 0.95),
        (7, {"joint_width_cm": 1.5}, 0.95),
        (7, {"joint_width_cm": 1.4}, 0.9),
        (7, {"joint_width_cm": 0}, 0.9),
        (7, {"joint_width_cm": 2.9, "joint_height_m": 2.9}, 1),
    ],
)
def test_configuration_limits(number, plan, q):
    assert hirosawa(survey(storey(area_m2=63), plan=plan))["q"][number - 1] == approx(q)


@pytest.mark.parametrize(
    ("heights", "q"),
    [
        ([3], 1),
        ([3, 2.4], 1),
        ([3, 2.39], 0.95),
        ([3, 2.1], 0.95),
        ([3, 2.09], 0.9),
        ([2.3, 3], 0.95),
        ([2, 3, 3], 1),
    ],
)
def test_storey_heights_are_compared_upwards_but_the_top_one_downwards(heights, q):
    assert hirosawa(survey(*(storey(height_m=height) for height in heights)))["q"][7] == approx(q)


@pytest.mark.parametrize(
    ("condition", "t"),
    [
        ({}, 1),
        *(({"findings": [code]}, 0.7) for code in ("tilted_by_settlement", "fire_unrepaired")),
        *(({"findings": [code]}, 0.8) for code in ("leaks_with_corrosion", "fire_repaired", "stores_chemicals")),
        *(({"findings": [code]}, 0.9) for code in ("on_fill", "repaired_deformation", "deformed_members")),
        *(({"findings": [code]}, 0.9) for code in ("inclined_column_cracks", "wall_cracks", "leaks")),
        ({"findings": ["bars_buckled"]}, 0.8),
        ({"findings": ["leaks", "fire_unrepaired", "stores_chemicals"]}, 0.7),
        ({"tilt_percent": 1, "settlement_cm": 20}, 1),
        ({"tilt_percent": 1.01}, 0.8),
        ({"settlement_cm": 20.1}, 0.8),
    ],
)
def test_t_is_the_lowest_value_that_applies(condition, t):
    assert hirosawa(survey(condition=condition))["t"] == t


@pytest.mark.parametrize(
    ("member", "material", "pattern", "width_mm", "t"),
    [
        ("beam", "concrete", "vertical", 0.49, 1),
        ("beam", "concrete", "vertical", 0.5, 0.9),
        ("beam", "concrete", "vertical", 1, 0.9),
        ("beam", "concrete", "vertical", 1.01, 0.8),
        ("column", "masonry", "vertical", 2.9, 1),
        ("column", "masonry", "vertical", 3, 0.9),
        ("wall", "masonry", "stepped", 10, 0.9),
        ("wall", "masonry", "stepped", 10.1, 0.8),
        ("wall", "masonry", "vertical", 0.1, 0.9),
        ("column", "concrete", "diagonal", 0.1, 0.9),
        ("non_structural", "masonry", "diagonal", 40, 1),
    ],
)
def test_a_crack_lowers_t_by_its_grade_or_by_the_finding_that_it_implies(member, material, pattern, width_mm, t):
    crack = {"id": "k", "storey": "s1", "member": member, "material": material, "pattern": pattern}
    assert hirosawa(survey(cracks=[{**crack, "width_mm": width_mm}]))["t"] == t


def test_a_custom_demand_is_the_product_of_its_factors_and_has_no_vulnerability_class():
    result = hirosawa(survey(site={"demand": "custom", "eso": 0.8, "z": 0.9, "u": 1.25, "on_slope": True}))
    assert (result["iso"], result["iso_high"], result["vulnerability"]) == (approx(0.99), None, None)


@pytest.mark.parametrize(
    ("zone", "soil", "structure", "iso"),
    [
        (1, "I", {}, 1.47 * 0.9 * 0.2),
        (2, "B", {}, 1.47 * 0.3),
        (3, "C", {}, 1.47 * 1.05 * 0.4),
        (3, "D", {}, 1.47 * 1.2 * 0.4),
        (3, "IV", {}, 1.47 * 1.3 * 0.4),
        (3, "II", {"period_s": 0.3}, 0.588),
        (3, "II", {"period_s": 0.6}, 0.588 * 0.8),
        (3, "A", {"period_s": 0.45}, 0.588 * 0.9 * 0.6),
    ],
)
def test_the_nch433_demand(zone, soil, structure, iso):
    result = hirosawa(survey(structure=structure, site={"demand": "nch433", "zone": zone, "soil": soil}))
    assert (result["iso"], result["iso_high"]) == approx((iso, iso * 2 / 7))


@pytest.mark.parametrize(("system", "period_s"), [("frames", 0.4), ("walls", 0.14), ("mixed", 0.2)])
def test_the_period_follows_from_the_system(system, period_s):
    site = {"demand": "nch433", "zone": 3, "soil": "I"}
    result = hirosawa(survey(*[storey()] * 4, structure={"system": system}, site=site))
    assert result["demand"]["period_s"] == approx(period_s)


@pytest.mark.parametrize(
    ("weight_tf", "verdict", "vulnerability"),
    [
        (400, "safe", "low"),
        (400.01, "uncertain", "medium"),
        (1400, "uncertain", "medium"),
        (1400.1, "uncertain", "high"),
    ],
)
def test_an_index_equal_to_a_limit_reaches_it(weight_tf, verdict, vulnerability):
    site = {"demand": "nch433", "zone": 3, "soil": "II"}
    result = hirosawa(survey(storey(column(count=21), weight_tf=weight_tf), site=site))
    assert (result["verdict"], result["vulnerability"]) == (verdict, vulnerability)


def test_a_direction_with_no_element_governs():
    result = hirosawa(survey(storey(), storey(wall(direction="x"))))
    assert result["governing"] == {"level": 2, "direction": "y", "mode": None, "e0": 0, "is": 0}


@pytest.mark.parametrize(
    ("storeys", "scope"),
    [([storey()] * 8, []), ([storey()] * 9, ["over_eight_storeys"]), ([storey(CONFINED)], ["no_concrete"])],
)
def test_a_block_beyond_the_methods_scope_is_pointed_out(storeys, scope):
    assert hirosawa(survey(*storeys))["scope"] == scope


@pytest.mark.parametrize("directions", ["xxy", "yyx"])
def test_of_equal_storeys_the_first_governs_however_their_sums_round(directions):
    walls = [wall("confined_wall", length, way) for length, way in zip((4.1, 4.2, 8.3), directions, strict=True)]
    result = hirosawa(survey(storey(*walls)))
    assert (result["governing"]["direction"], result["ratio"]) == ("x", approx(1.35 * 16_600 / 1e5 / 0.8))


def test_a_cause_of_deterioration_says_where_it_was_found():
    crack = {"id": "k", "storey": "s1", "member": "wall", "material": "masonry", "pattern": "stepped", "width_mm": 1}
    causes = hirosawa(survey(condition={"findings": ["leaks"]}, cracks=[crack]))["deterioration"]
    assert {cause["code"]: cause["source"] for cause in causes} == {"leaks": "finding", "wall_cracks": "crack"}
