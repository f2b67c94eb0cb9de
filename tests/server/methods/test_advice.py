import copy

import pytest
from hypothesis import given
from pytest import approx

from server.methods import assess
from server.methods.advice import advise, what_if
from survey_forms.wording.conclusion import conclusion
from tests.server.methods.buildings import assessed, column, storey, survey, wall
from tests.server.methods.strategies import quick, surveys
from tests.support.cases import load_case, load_misleading


def row_with_wall(document, row, kind, length_m, thickness_cm):
    changed = copy.deepcopy(document)
    new = wall(kind, length_m, row["direction"], thickness_cm=thickness_cm, id="new")
    changed["storeys"][row["level"] - 1]["elements"].append(new)
    return assessed(changed)["hirosawa"]["storeys"][2 * (row["level"] - 1) + (row["direction"] == "y")]


@quick
@given(surveys)
def test_the_advised_wall_reaches_the_demand_when_built_and_a_shorter_one_does_not(document):
    advice = advise(document)
    assert len(advice["storeys"]) == sum(not row["passes"] for row in assessed(document)["hirosawa"]["storeys"])
    for row in advice["storeys"]:
        for kind, needed in row["walls"].items():
            if needed:
                length, thickness = needed["length_m"], needed["thickness_cm"]
                built = row_with_wall(document, row, kind, length, thickness)
                assert (built["passes"], built["is"], built["mode"]) == (True, approx(needed["is"]), needed["mode"])
                assert length == 1 or not row_with_wall(document, row, kind, length - 0.1, thickness)["passes"]


def test_a_first_wall_has_to_make_up_for_the_change_of_mode():
    # Columns alone give 0.784. With a wall they count 0.7, so it must give 0.2512: 1.256 m at 10 kgf/cm².
    walls = advise(survey(storey(column(count=7))))["storeys"][0]["walls"]
    assert (walls["concrete_wall"]["length_m"], walls["concrete_wall"]["mode"]) == (1.3, "B")
    assert (walls["confined_wall"]["length_m"], walls["confined_wall"]["mode"]) == (20.2, "A")


def test_walls_are_advised_only_as_far_as_they_fit_in_the_plan():
    along_x, along_y = advise(load_misleading("no-walls-in-y"))["storeys"][:2]
    assert along_y["walls"]["confined_wall"] is None
    for row, side_m in ((along_x, 20), (along_y, 15)):
        concrete = row["walls"]["concrete_wall"]
        assert (concrete["count"] - 1) * side_m < concrete["length_m"] <= concrete["count"] * side_m


def test_a_wall_that_the_declared_mode_ignores_cannot_help():
    walls = advise(survey(storey(stable_without="concrete_walls")))["storeys"][0]["walls"]
    assert walls == {"concrete_wall": None, "confined_wall": None}


def test_a_wall_that_would_harm_the_storey_below_says_so():
    walls = advise(survey(storey(column(count=15)), storey(column(count=9))))["storeys"][0]["walls"]
    assert walls["concrete_wall"]["harms_levels"] == [1]


def test_no_masonry_strength_is_invented_and_an_assumed_concrete_strength_is_reported():
    assert list(advise(load_case("frame-pavilion"))["storeys"][0]["walls"]) == ["concrete_wall"]
    assert advise(load_case("three-storey-masonry"))["wall_concrete_strength_kgf_cm2"] == 200


def test_costs_come_costliest_first_with_the_index_that_mending_each_would_give():
    floor = storey(column(count=9), column(clear_height_m=0.8))
    document = survey(floor, plan={"symmetric": False}, condition={"findings": ["fire_repaired"]})
    row = advise(document)["storeys"][0]
    assert row["is"] == approx((0.24 + 0.5 * 1.008) * 0.8 * 0.9 * 0.8)
    assert [(cost["code"], cost["is"], cost["passes"]) for cost in row["costs"]] == [
        ("short_column", approx((1.008 + 0.16) * 0.72), True),
        ("deterioration", approx(row["is"] / 0.8), False),
        ("regularity", approx(row["is"] / 0.9), False),
    ]


@pytest.mark.parametrize(
    ("columns", "flips"),
    [
        (5, []),
        (7, [("weight", -20), ("concrete_strength", 20)]),
        (8, [("weight", 20), ("concrete_strength", -20)]),
        (10, []),
    ],
)
def test_a_verdict_that_a_fifth_would_flip_is_pointed_out(columns, flips):
    document = survey(storey(column(count=columns)))
    advice = advise(document)
    assert any("Close to the limit" in line for line in conclusion(assess(document))["findings"]) == bool(flips)
    assert [(flip["input"], flip["percent"]) for flip in advice["flips"]] == flips
    assert len(advice["trials"]) == 4


def test_what_if_changes_the_result_and_not_the_survey():
    document = load_case("frame-pavilion")
    before = assessed(document)["hirosawa"]
    after = what_if(document, {"concrete_strength_kgf_cm2": 321, "weight_percent": 50, "iso": 0.5})["hirosawa"]
    assert (after["is_min"], after["iso"], after["verdict"]) == (approx(3 * before["is_min"]), 0.5, "safe")
    assert document == load_case("frame-pavilion")


def test_what_if_gives_an_unknown_strength_a_value():
    document = survey(structure={"concrete_strength_source": "unknown", "concrete_strength_kgf_cm2": None})
    tried = what_if(document, {"concrete_strength_kgf_cm2": 200})
    assert tried["hirosawa"] == assessed(survey())["hirosawa"] and "unknown_values" not in tried


def test_what_if_scales_weights_that_come_from_the_area_and_is_idle_without_changes():
    document = load_case("mixed-ward")
    before = assessed(document)["hirosawa"]
    assert what_if(document, {"iso": None})["hirosawa"] == before
    assert what_if(document, {"weight_percent": 200})["hirosawa"]["storeys"][0]["is"] == approx(
        before["storeys"][0]["is"] / 2
    )


@pytest.mark.parametrize("value", [0, -5, "heavy", float("nan"), float("inf")])
def test_what_if_refuses_an_impossible_value_by_name(value):
    with pytest.raises(ValueError, match="Weight of every storey"):
        what_if(survey(), {"weight_percent": value})


@pytest.mark.parametrize(("area_m2", "longest_m"), [(120, 40), (21, 35)])
def test_the_search_ends_at_walls_four_metres_apart_or_at_a_quarter_of_the_floor(area_m2, longest_m):
    def advised(length_m):
        # The column gives half of its 0.112, and each metre of wall 1.35 · 1,500 kgf.
        site = {"demand": "custom", "eso": 0.056 + 0.02025 * length_m, "z": 1}
        document = survey(storey(area_m2=area_m2), plan={"length_y_m": 12}, site=site)
        return advise(document)["storeys"][0]["walls"]["confined_wall"]

    longest = advised(longest_m)
    assert (longest["length_m"], longest["count"]) == (longest_m, 4)
    assert longest["is"] == approx(0.056 + 0.02025 * longest_m)
    assert advised(longest_m + 0.1) is None


def test_a_wall_harms_only_a_storey_that_passed_in_its_own_direction():
    ground = storey(column(count=15), wall("infill_wall", 1, "y"))
    rows = advise(survey(ground, storey(column(count=9))))["storeys"]
    harmed = {row["direction"]: row["walls"]["concrete_wall"]["harms_levels"] for row in rows if row["level"] == 2}
    assert harmed == {"x": [1], "y": []}


def test_a_cost_is_worked_out_on_its_own_storey():
    floor = storey(column(count=4), column(clear_height_m=0.8))
    rows = advise(survey(floor, floor))["storeys"][::2]
    freed_kgf = (4 * 7 + 10) * 1600
    assert [row["costs"][0]["is"] for row in rows] == approx([freed_kgf / 2e5, 3 / 4 * freed_kgf / 1e5])
