import pytest
from pytest import approx

from tests.server.methods.buildings import assessed, column, storey, survey, wall


def regularity(*storeys, settings=None, **more):
    return assessed(survey(*storeys, **more), settings)["regularity"]


def stiff(stiffness, *elements, **more):
    return storey(*elements, stiffness_x_tf_m=stiffness, stiffness_y_tf_m=stiffness, **more)


@pytest.mark.parametrize(
    ("ground", "flags"),
    [
        (stiff(700), []),
        (stiff(699), ["stiffness"]),
        (stiff(1000, column(size_y_cm=32)), []),
        (stiff(1000, column(size_y_cm=31)), ["strength"]),
        (stiff(1000, weight_tf=150), []),
        (stiff(1000, weight_tf=151), ["weight"]),
        (stiff(1000, weight_tf=100 / 1.5), []),
        (stiff(1000, weight_tf=66), ["weight"]),
        (stiff(1000, area_m2=130), []),
        (stiff(1000, area_m2=131), ["area"]),
        (stiff(1000, area_m2=76), ["area"]),
    ],
)
def test_each_ratio_is_flagged_just_beyond_its_limit(ground, flags):
    result = regularity(ground, stiff(1000), stiff(1000))
    assert (result["stiffness_source"], result["storeys"][0]["flags"], result["flags"]) == ("entered", flags, flags)


def test_a_small_light_top_storey_is_fine_but_a_large_heavy_one_is_not():
    assert regularity(storey(), storey(area_m2=20, weight_tf=20))["flags"] == []
    assert regularity(storey(), storey(area_m2=140, weight_tf=160))["flags"] == ["area", "weight"]


def test_stiffness_is_estimated_unless_every_storey_has_one():
    result = regularity(stiff(5), storey())
    e = 15_100 * 200**0.5
    kgf_per_cm = 1 / (300**3 / (e * 40**4) + 1.2 * 300 / (0.4 * e * 1600))
    assert result["stiffness_source"] == "estimated"
    assert [row["stiffness_tf_m"] for row in result["storeys"]] == approx([kgf_per_cm / 10] * 4)


def test_masonry_takes_its_modulus_from_the_settings_and_resists_only_along_its_length():
    result = regularity(storey(wall("confined_wall", 3, count=2)), settings={"masonry_modulus_kgf_cm2": 20_000})
    assert [row["stiffness_tf_m"] for row in result["storeys"]] == approx([2 * 20_000 * 20 / (1 + 3) / 10, 0])


def test_a_storey_above_with_nothing_in_a_direction_gives_no_ratio():
    row = regularity(storey(), storey(wall(direction="y")))["storeys"][0]
    assert (row["strength_ratio"], row["stiffness_ratio"], row["flags"]) == (None, None, [])


@pytest.mark.parametrize(("y_m", "percent", "flags"), [(10, 0, []), (8, 10, []), (7.9, 10.5, ["eccentricity"])])
def test_eccentricity_is_measured_across_the_direction(y_m, percent, flags):
    result = regularity(storey(column(x_m=0, y_m=0), column(x_m=20, y_m=y_m)), plan={"length_x_m": 20})
    assert [row["eccentricity_percent"] for row in result["storeys"]] == approx([percent, 0])
    assert result["centres"] == [{"level": 1, "mass": [10, 5], "rigidity": approx([10, y_m / 2])}]
    assert result["flags"] == flags


def test_the_centre_of_rigidity_leans_to_the_stiffer_wall_and_the_mass_centre_may_be_entered():
    walls = [
        wall(x_m=5, y_m=0, thickness_cm=30),
        wall(x_m=5, y_m=10, thickness_cm=10),
        wall(direction="y", x_m=4, y_m=5),
    ]
    result = regularity(storey(*walls, mass_centre_x_m=0, mass_centre_y_m=3))
    assert result["centres"] == [{"level": 1, "mass": [0, 3], "rigidity": approx([4, 2.5])}]
    assert [row["eccentricity_percent"] for row in result["storeys"]] == approx([5, 40])


def test_eccentricity_needs_every_position():
    result = regularity(storey(column(x_m=0, y_m=0), column(), column(count=2, x_m=1, y_m=1)))
    assert result["lacks"] == [{"code": "positions", "address": ["storeys", "s1"], "count": 2}]
    assert result["storeys"][0]["eccentricity_percent"] is None


def test_each_storey_is_compared_with_the_one_above_it():
    rows = regularity(stiff(800), stiff(600), stiff(1000))["storeys"][::2]
    assert [row["stiffness_ratio"] for row in rows] == [approx(4 / 3), approx(0.6), None]
    assert [row["flags"] for row in rows] == [[], ["stiffness"], []]


def test_like_walls_of_concrete_and_masonry_pull_the_centre_of_rigidity_by_their_moduli():
    walls = wall(x_m=5, y_m=2), wall("confined_wall", x_m=5, y_m=8), wall("confined_wall", direction="y", x_m=4, y_m=5)
    [centres] = regularity(storey(*walls), structure={"concrete_strength_kgf_cm2": 225})["centres"]
    concrete, masonry = 15_100 * 15, 30_000
    assert centres["rigidity"] == approx([4, (2 * concrete + 8 * masonry) / (concrete + masonry)])
