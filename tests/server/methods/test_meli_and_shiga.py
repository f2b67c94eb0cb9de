import pytest
from pytest import approx

from tests.server.methods.buildings import assessed, column, storey, survey, wall


def along_x(method, *elements, settings=None, **more):
    return assessed(survey(storey(*elements, **more)), settings)[method]["storeys"][0]


@pytest.mark.parametrize(
    ("length_m", "damage"),
    [(5.75, "light"), (5.74, "moderate"), (4.25, "moderate"), (4.24, "severe"), (2.5, "severe"), (2.49, "heavy")],
)
def test_a_density_on_a_limit_is_in_the_better_band(length_m, damage):
    row = along_x("meli", wall("confined_wall", length_m))
    assert (row["density_percent"], row["expected_damage"]) == (approx(length_m / 5), damage)
    assert row["passes"] is (damage == "light")


def test_a_slender_wall_counts_for_less_by_its_clear_height():
    row = along_x("meli", wall("confined_wall", 1, clear_height_m=2.66, count=4))
    assert row["density_percent"] == approx(0.25 * 0.8)
    assert (row["wall_area_m2"], row["effective_area_m2"]) == approx((0.8, 0.25 * 0.8))


def test_the_bands_are_settings_and_the_result_records_them():
    result = assessed(survey(storey(wall("confined_wall", 5))), {"meli_light_percent": 1})
    assert result["meli"]["expected_damage"] == "light"
    assert (result["settings"]["meli_light_percent"], result["settings"]["meli_severe_percent"]) == (1, 0.5)


@pytest.mark.parametrize(
    ("other", "applies"),
    [
        (wall("unreinforced_wall", 8), True),
        (wall("unreinforced_wall", 8.01), False),
        (wall(length_m=0.864), True),
        (wall(length_m=0.87), False),
        (column(size_x_cm=60, size_y_cm=28.8), True),
        (column(size_x_cm=60, size_y_cm=29), False),
    ],
)
def test_meli_applies_while_confined_masonry_would_be_as_strong_as_each_other_group(other, applies):
    """With standard materials, its 16,000 cm² give 17,280 kgf."""
    row = along_x("meli", wall("confined_wall", 8), other)
    assert row["applies"] is applies
    assert (row["expected_damage"] is not None) is applies


def test_shigas_indices_count_masonry_as_concrete_of_the_same_strength():
    row = along_x("shiga", wall(), wall("infill_wall"), column(count=2), column(clear_height_m=0.8))
    wall_area = 8000 + 2.55 * 8000 / 16
    assert row["wall_index_percent"] == approx(wall_area / 1e4)
    assert row["column_index_percent"] == approx(0.48)
    assert row["stress_kgf_cm2"] == approx(1e5 / (wall_area + 4800))


@pytest.mark.parametrize(("length_m", "passes"), [(2.5, False), (2.51, True)])
def test_shigas_wall_index_must_exceed_the_required_one(length_m, passes):
    row = along_x("shiga", wall(length_m=length_m))
    assert (row["required_wall_index_percent"], row["passes"]) == (approx(0.5), passes)


@pytest.mark.parametrize(("size_y_cm", "applies"), [(80, True), (81, False)])
def test_shiga_applies_while_concrete_walls_are_as_strong_as_the_columns(size_y_cm, applies):
    row = along_x("shiga", wall(), column(size_x_cm=60, size_y_cm=size_y_cm, count=2))
    assert (row["applies"], row["passes"]) == (applies, True if applies else None)


def test_there_is_no_stress_where_nothing_resists():
    row = along_x("shiga", wall(direction="y"))
    assert (row["stress_kgf_cm2"], row["applies"], row["passes"]) == (None, False, None)


def test_the_stress_is_shared_by_walls_and_columns_of_equal_area():
    assert along_x("shiga", wall(), column(count=5))["stress_kgf_cm2"] == approx(1e5 / 16_000)


@pytest.mark.parametrize(("method", "kind"), [("meli", "confined_wall"), ("shiga", "concrete_wall")])
@pytest.mark.parametrize(("lengths", "passes"), [((), None), ((8,), True), ((8, 8), True), ((8, 2), False)])
def test_a_block_passes_when_every_storey_that_is_judged_does(method, kind, lengths, passes):
    walls = [wall(kind, length_m, direction) for length_m, direction in zip(lengths, "xy", strict=False)]
    assert assessed(survey(storey(*walls)))[method]["passes"] is passes
