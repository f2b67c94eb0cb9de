import random
from copy import deepcopy

import pytest

from server.methods import assess
from survey_forms.checks.validation import errors, validate
from survey_forms.domain.elements import areas_by_class, pier_spans
from survey_forms.domain.outcomes import is_urgent
from survey_forms.drawing.regridding import likely_matches
from survey_forms.editing.consequences import typed_over, with_consequences
from survey_forms.engine.addresses import get
from survey_forms.engine.describing import item_name
from survey_forms.engine.places import place_at
from survey_forms.engine.visits import next_visit
from tests.support.corrections import CONFINED, ELEMENTS, STOREY, Plan, correction, drawn_at_random
from tests.support.drawing import in_format_2, l_shaped_block
from tests.support.examples import tries

SAID = ("kind", "thickness_cm", "with_columns", "size_x_cm", "size_y_cm", "diameter_cm")


@pytest.fixture(params=["as drawn", "in format 2"])
def stored(request):
    """What was drawn with an earlier release follows corrections too."""
    return lambda plan: plan if request.param == "as drawn" else Plan(in_format_2(plan.survey))


def frame():
    return Plan.blank().columns()


def test_a_crack_takes_the_material_of_its_corrected_wall(stored):
    plan = stored(frame().wall("A1-A2").crack("k", "A1-A2", width_mm=2))
    assert not is_urgent(plan.survey)
    assert is_urgent(plan.change("A1-A2", kind="concrete_wall").survey)


def test_a_material_that_was_typed_stays_and_masonry_on_concrete_is_doubted():
    plan = frame().wall("A1-A2").crack("k", "A1-A2", width_mm=2).set(["cracks", "k", "material"], "concrete")
    plan = plan.change("A1-A2", kind="concrete_wall").change("A1-A2", kind="infill_wall")
    assert get(plan.survey, ["cracks", "k", "material"]) == "concrete"
    plan = plan.change("A1-A2", kind="concrete_wall").set(["cracks", "k", "material"], "masonry")
    [doubt] = [each for each in validate(plan.survey) if each["address"][0] == "cracks"]
    assert (doubt["code"], "confirmation" in doubt) == ("differs_from_elements", True)


@pytest.mark.parametrize(("spacings", "side"), [("3x5,75", 40), ("3x5", 25), ("3x4", 60)])
def test_a_window_from_end_to_end_stays_so(stored, spacings, side):
    plan = stored(frame().outline().wall("A1-A3").window("A1-A2").window("A2-A3", "end"))
    plan = plan.bays(spacings).change("A2", size_x_cm=side)
    assert pier_spans(plan["A1-A2"]) == []
    assert pier_spans(plan["A2-A3"]) == [(0, pytest.approx(plan["A2-A3"]["length_m"] - 1))]
    assert (len(plan.problems("captive_column")), errors(plan.survey)) == (3, [])


def test_a_height_taken_from_a_window_follows_it(stored):
    plan = stored(frame().wall("A1-A2").window("A1-A2").take_heights())
    assert plan["A1"]["clear_height_x_m"] == 1
    assert plan.set([*STOREY, "height_m"], 3.2)["A2"]["clear_height_x_m"] == 1.2
    assert "clear_height_x_m" not in plan.remove("A1-A2")["A1"]
    assert plan.change("A1", clear_height_x_m=0.9).remove("A1-A2")["A1"]["clear_height_x_m"] == 0.9


def test_a_confined_wall_through_four_columns_becomes_three_panels_of_infill(stored):
    plan = stored(frame().wall("A1-A4", CONFINED).crack("k", "A1-A4", width_mm=2, x_m=12, y_m=0))
    plan = plan.change("A1-A4", kind="infill_wall")
    assert areas_by_class(get(plan.survey, STOREY), "x") == {
        "slender_column": 12 * 1600,
        "infill_wall": pytest.approx(3 * 460 * 15),
    }
    assert get(plan.survey, ["cracks", "k", "element"]) == plan["A3-A4"]["id"]


def test_a_column_put_in_a_wall_by_mistake_leaves_no_trace_but_its_number():
    plan = frame().remove("A2").wall("A1-A3").window("A1-A3")
    cut = plan.column((5, 0))
    assert [each["length_m"] for each in cut.walls] == [4.6, 4.6]
    assert cut.remove("A2").elements == plan.elements


def test_accepted_measures_follow_the_drawing_until_they_are_typed_over(stored):
    plan = stored(Plan.blank("6 6", "4,5 4,5").columns().outline()).bays("6 6,3")
    assert (get(plan.survey, [*STOREY, "area_m2"]), plan.survey["plan"]["length_x_m"]) == (110.7, 12.3)
    typed = plan.set([*STOREY, "area_m2"], 112.5).bays("6 6,5").bays("6 6")
    assert (get(typed.survey, [*STOREY, "area_m2"]), typed.survey["plan"]["length_x_m"]) == (112.5, 12)
    [note] = typed_over(place_at(typed.survey, STOREY))
    accepted = typed.set(note["address"], note["suggestions"][0]["value"]).bays("6 6,3")
    assert get(accepted.survey, [*STOREY, "area_m2"]) == 110.7


def test_an_outline_fills_in_nothing_that_was_not_accepted():
    plan = frame().set([*STOREY, "area_m2"], None).set([*STOREY, "outline_m"], [0, 0, 15, 0, 15, 8, 0, 8]).bays("3x6")
    assert not {"area_m2", "symmetric"} & {*get(plan.survey, STOREY), *plan.survey["plan"]}


def test_a_typed_length_stays_even_where_the_drawing_passes_through_it():
    plan = frame().wall("A1-A2").change("A1-A2", length_m=4.5).change("A1", size_x_cm=60).bays("3x6")
    assert plan["A1-A2"]["length_m"] == 4.5
    [note] = typed_over(place_at(plan.survey, [*ELEMENTS, plan["A1-A2"]["id"]]))
    assert note["suggestions"][0]["value"] == 5.5


def test_new_bays_leave_doubt_of_which_axes_are_the_old_ones():
    assert likely_matches([0, 5, 10, 15], [0, 2.5, 5, 10, 15.3]) == ([0, 2, 3, 4], False)
    assert likely_matches([0, 5, 10, 15], [0, 5, 15]) == ([0, 1, None, 2], True)
    plan = frame().outline().bays("2,5 2,5 5 5,3")
    assert (plan.survey["plan"]["length_x_m"], plan["cA4"]["x_m"], plan["cA4"]["label"]) == (15.3, 15.3, "A5")


def test_an_element_outside_the_outline_is_doubted():
    plan = frame().set([*STOREY, "outline_m"], [0, 0, 10, 0, 10, 8, 0, 8])
    assert [(each["address"][3], "confirmation" in each) for each in plan.problems("outside_outline")] == [
        (name, True) for name in ("cA4", "cB4", "cC4")
    ]


def test_a_crack_and_an_element_keep_their_numbers_for_life():
    def names(survey, address):
        return [item_name(survey, [*address, each["id"]]) for each in get(survey, address)]

    plan = Plan.blank().crack("a").crack("b").crack("c").set(["cracks", "a"], None).set(["cracks", "c"], None)
    visit = Plan(next_visit(plan.survey, plan.survey["id"], "2027-01-01")).crack("d")
    assert names(visit.survey, ["cracks"]) == ["Crack 2", "Crack 4"]
    for name in "xyz":
        plan = plan.set([*ELEMENTS, name], {"id": name, "kind": "column"})
    assert names(plan.remove("y").survey, ELEMENTS) == ["Column 1", "Column 3"]


def test_a_survey_of_format_2_keeps_every_value_through_an_edit_elsewhere():
    survey = l_shaped_block()
    for address, value in ((["notes"], "Seen"), (["storeys", "s1", "weight_tf"], 250)):
        edited = Plan(survey).set(address, value).survey
        assert Plan(edited).set(address, None).survey == survey


def afresh(plan, chance):
    """From the spacings and the labels alone, in another order."""
    fresh = Plan.blank(*[" ".join(map(str, plan.spacings(way))) for way in "xy"]).outline()
    for element in sorted(plan.elements, key=lambda each: (chance.random() < 0.5, each["id"])):
        said = {name: element[name] for name in SAID if name in element}
        if element["kind"] == "column":
            fresh = fresh.column(fresh.point(element["label"]), said)
        else:
            fresh = fresh.wall(element["label"], said)
    for wall in [each for each in plan.walls if each.get("openings")]:
        fresh = fresh.window(wall["label"], wall["openings"][0]["id"])
    for crack in plan.survey["cracks"]:
        fresh = fresh.crack(crack["id"], member="column", material="concrete", width_mm=crack["width_mm"])
    return fresh


def indices(plan):
    result = assess(plan.take_heights().survey)
    rows = [(name, row) for name in ("hirosawa", "meli", "shiga") for row in (result[name] or {}).get("storeys", [])]
    return {
        (name, row["direction"], key): value
        for name, row in rows
        for key, value in row.items()
        if isinstance(value, float)
    }


def test_a_plan_reached_by_any_corrections_gives_the_indices_of_the_same_plan_drawn_afresh():
    for seed in range(tries(60)):
        chance = random.Random(seed)
        plan = drawn_at_random(chance)
        for number in range(15):
            before = deepcopy(plan.survey)
            plan, was = correction(plan, chance, f"new{number}")[1](plan), plan
            assert was.survey == before, seed
        assert with_consequences(plan.survey, deepcopy(plan.survey)) == plan.survey, seed
        assert indices(plan) == pytest.approx(indices(afresh(plan, chance))), seed
