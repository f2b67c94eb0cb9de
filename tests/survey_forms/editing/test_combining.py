import random

import pytest

from survey_forms.checks.drafts import shape_problems
from survey_forms.checks.validation import errors
from survey_forms.domain.outcomes import is_urgent
from survey_forms.domain.outlines import outline_of
from survey_forms.drawing.fitting import given_to_wall
from survey_forms.editing.combining import merge_surveys, settle
from survey_forms.editing.consequences import with_consequences
from survey_forms.engine.addresses import by_id, changed, get, with_value
from survey_forms.engine.describing import item_name
from survey_forms.engine.numbering import number_of
from survey_forms.engine.places import root_place
from survey_forms.engine.settling import BOTH, SAME_STOREYS, choices_for, holds_the_other
from survey_forms.schema.fields import ChoiceSet, Group, NumberList
from tests.support.corrections import CONFINED, ELEMENTS, NO_SECTION, STOREY, Plan, correction, drawn_at_random
from tests.support.drawing import in_format_2
from tests.support.examples import tries

WIDTH = ["cracks", "k", "width_mm"]
CATEGORY = ["condition", "damage_category"]
PHOTO = {"id": "p", "sha256": "0" * 64, "subject": "k"}


@pytest.fixture(params=[1, -1], ids=["A first", "B first"])
def merged(request):
    def merge(base, *sides):
        survey, conflicts = merge_surveys(base.survey, *[each.survey for each in sides[:: request.param]])
        return Plan(survey), conflicts

    return merge


@pytest.fixture
def frame():
    return Plan.blank().columns().outline().wall("A1-A2")


@pytest.mark.parametrize("earlier_format", [False, True])
def test_each_widens_a_column_at_one_end_of_a_wall(merged, frame, earlier_format):
    base = Plan(in_format_2(frame.survey)) if earlier_format else frame
    plan, conflicts = merged(base, base.change("A1", size_x_cm=60), base.change("A2", size_x_cm=60))
    assert (plan["A1-A2"]["length_m"], plan["A1-A2"]["x_m"], conflicts) == (4.4, 2.5, [])


def test_a_wall_drawn_while_a_colleague_corrects_the_axes_follows_them(merged, frame):
    plan, conflicts = merged(
        frame, frame.bays("2,5 3,5 5 5", matches=[0, 2, 3, 4]), frame.wall("B2-B3").window("B2-B3")
    )
    assert (plan["B3-B4"]["ends_m"], plan["B3-B4"]["length_m"], conflicts) == ([6, 4, 11, 4], 4.6, [])


def test_choosing_the_other_axes_moves_the_drawing_to_them(merged, frame):
    sides = frame.bays("6 5 5"), frame.bays("2 2 5 5", matches=[0, 2, 3, 4])
    plan, [conflict] = merged(frame, *sides)
    chosen = [Plan(settle(plan.survey, conflict, index)[0]) for index in (0, 1)]
    assert sorted(each.walls[0]["length_m"] for each in chosen) == [3.6, 5.6]
    assert sorted(get(each.survey, [*STOREY, "area_m2"]) for each in chosen) == [112, 128]


def test_a_typed_length_outlives_a_colleagues_correction_and_a_removed_wall_stays_removed(merged, frame):
    wider = frame.change("A1", size_x_cm=60)
    plan, conflicts = merged(frame, wider, frame.change("A1-A2", length_m=4))
    assert (plan.bays("3x6")["A1-A2"]["length_m"], conflicts) == (4, [])
    plan, conflicts = merged(frame, wider, frame.remove("A1-A2"))
    assert (plan.walls, conflicts) == ([], [])


def test_a_column_put_in_a_wall_that_a_colleague_thickens_cuts_the_thicker_wall(merged):
    base = Plan.blank().columns().remove("A2").wall("A1-A3")
    plan, conflicts = merged(base, base.column((5, 0)), base.change("A1-A3", thickness_cm=20))
    assert ([(each["length_m"], each["thickness_cm"]) for each in plan.walls], conflicts) == ([(4.6, 20)] * 2, [])


def test_each_choice_is_a_whole_column(merged, frame):
    plan, [conflict] = merged(
        frame, frame.change("A1", **NO_SECTION | {"diameter_cm": 60}), frame.change("A1", size_x_cm=50)
    )
    found = []
    for index in (0, 1):
        chosen = Plan(settle(plan.survey, conflict, index)[0])
        assert errors(chosen.survey) == []
        found.append((chosen["A1-A2"]["length_m"], *[chosen["A1"].get(name) for name in NO_SECTION]))
    assert sorted(found) == [(4.5, None, None, 60), (4.55, 50, 40, None)]


def test_one_enters_a_storeys_columns_and_the_other_its_walls(merged):
    base = Plan.blank()
    plan, conflicts = merged(base, base.columns(), base.wall("A1-A3"))
    assert (len(plan.elements), [each["length_m"] for each in plan.walls], conflicts) == (14, [4.6, 4.6], [])


def test_two_storeys_that_are_the_same_keep_both_peoples_elements(merged):
    def own_storey(plan, name, **values):
        storey = get(plan.survey, STOREY) | {"id": name, **values}
        return base.set(["storeys", name], storey, ["cracks", name + "k"], {"id": name + "k", "storey": name})

    base = Plan.blank().set(["storeys"], [])
    plan, [conflict] = merged(
        base, own_storey(Plan.blank().columns(), "a"), own_storey(Plan.blank().wall("A1-A2"), "b", height_m=3.2)
    )
    survey, [height] = settle(plan.survey, conflict, SAME_STOREYS)
    [storey] = survey["storeys"]
    assert [each["length_m"] for each in storey["elements"] if each["kind"] != "column"] == [4.6]
    assert (len(storey["elements"]), {each["storey"] for each in survey["cracks"]}) == (13, {storey["id"]})
    assert (height["address"], sorted(height["values"])) == (["storeys", storey["id"], "height_m"], [3, 3.2])


def test_the_worse_width_holds_until_somebody_chooses(frame):
    base = frame.crack("k", "A1", width_mm=0.2)
    head, incoming = base.set(WIDTH, 0.3).survey, base.set(WIDTH, 1.5).survey
    survey, [conflict] = merge_surveys(base.survey, head, incoming)
    assert (is_urgent(survey), conflict["values"], holds_the_other(conflict, head)) == (True, [1.5, 0.3], True)


@pytest.mark.parametrize("order", [1, -1])
def test_two_different_settlements_open_the_conflict_again(frame, order):
    base = frame.crack("k", "A1", width_mm=0.2)
    for ours, theirs in ((base.set(WIDTH, 2), base.set(WIDTH, 0.4)), (base.set(WIDTH, 2), base.set(WIDTH[:2], None))):
        survey, [conflict] = merge_surveys(base.survey, ours.survey, theirs.survey)
        settled = [settle(survey, conflict, index)[0] for index in (0, 1)][::order]
        again, conflicts = merge_surveys(survey, *settled, [conflict])
        assert (get(again, WIDTH), [each["address"] for each in conflicts]) == (2, [conflict["address"]])
        assert merge_surveys(survey, settled[0], settled[0], [conflict]) == (settled[0], [])


def test_a_crack_that_one_removed_and_the_other_changed_or_photographed_keeps_its_photos(merged, frame):
    base = frame.crack("k", "A1", width_mm=0.2).set(["photos", "p"], PHOTO)
    for edited in (base.set(WIDTH, 2), base.set(["photos", "q"], PHOTO | {"id": "q"})):
        plan, [conflict] = merged(base, base.set(WIDTH[:2], None), edited)
        assert plan.survey["photos"] == edited.survey["photos"]
        assert {each.get("subject") for each in settle(plan.survey, conflict, 1)[0]["photos"]} == {None}


def test_a_removed_wall_and_its_removed_crack_do_not_conflict(merged, frame):
    base = frame.crack("k", "A1-A2", width_mm=0.2)
    plan, conflicts = merged(base, base.remove("A1-A2"), base.set(WIDTH[:2], None))
    assert (plan.walls, plan.survey["cracks"], conflicts) == ([], [], [])


def test_both_notes_can_be_kept(frame):
    base = frame.set(["notes"], "Roof leaks")
    survey, [conflict] = merge_surveys(
        base.survey, *[base.set(["notes"], f"Roof leaks\n{each}").survey for each in "AB"]
    )
    assert settle(survey, conflict, BOTH)[0]["notes"] == "Roof leaks\nA\nB"


def test_where_two_tablets_gave_one_number_the_later_gains_a_suffix(frame):
    base = survey = frame.crack("k").survey
    for name in "abc":
        survey, _ = merge_surveys(base, survey, Plan(base).crack(name).survey)
    survey = Plan(survey).crack("d").set(["cracks", "k"], None).survey
    assert [item_name(survey, ["cracks", name]) for name in "abcd"] == ["Crack 2", "Crack 2b", "Crack 2c", "Crack 3"]


@pytest.mark.parametrize(("theirs", "held"), [("2027-03-09", "2027-03-09"), ("2062-03-02", "2027-03-02")])
def test_the_later_date_wins_only_within_a_month(theirs, held):
    sides = [{"forms": [{"id": "f", "filled_on": day}]} for day in ("2027-03-01", "2027-03-02", theirs)]
    survey, conflicts = merge_surveys(*sides)
    assert (survey["forms"][0]["filled_on"], len(conflicts)) == (held, int(held != theirs))


def substance(plan):
    """Numbers and places in lists depend on who came first."""
    survey = in_format_2(plan.survey)
    storey = {**survey["storeys"][0], "elements": by_id(in_format_2(plan.elements)), "last_element": None}
    return survey["plan"], storey, by_id(survey["cracks"])


def test_edits_that_touch_different_things_merge_to_the_result_of_doing_them_in_turn():
    compared = 0
    for seed in range(tries(300)):
        chance = random.Random(seed)
        base = drawn_at_random(chance)
        (ours, first), (theirs, second) = correction(base, chance, "a"), correction(base, chance, "b")
        if not (ours & theirs or "everything" in ours | theirs):
            compared += 1
            for head, incoming in ((first, second), (second, first)):
                survey, conflicts = merge_surveys(base.survey, head(base).survey, incoming(base).survey)
                assert (substance(Plan(survey)), conflicts) == (substance(incoming(head(base))), []), seed
    assert compared > tries(300) / 2


def test_no_merge_or_settlement_lowers_a_reading_unless_a_person_chooses_it():
    def edited(plan, chance):
        for _step in range(chance.randint(1, 3)):
            width = chance.choice([0.1, 0.4, 0.8, 2])
            measured = {"width_mm": width, "uncertainty_mm": 0.1, "measured_with": "photo"}
            edits = [(WIDTH, width), (CATEGORY, chance.randrange(6)), (["notes"], str(width)), (WIDTH[:2], None)]
            edits += [([*ELEMENTS, "cA1"], None), (WIDTH[:2], (get(plan.survey, WIDTH[:2]) or {"id": "k"}) | measured)]
            address, value = chance.choice(edits)
            plan = plan.set(address, value) if get(plan.survey, address[:-1]) is not None else plan
        return plan.survey

    base = Plan.blank("5", "4").columns().crack("k", "A1", width_mm=0.3).set(CATEGORY, 2)
    for seed in range(tries(400)):
        chance = random.Random(seed)
        sides = edited(base, chance), edited(base, chance)
        survey, conflicts = merge_surveys(base.survey, *sides)
        for address in (WIDTH, CATEGORY):
            recorded = [get(side, address) or 0 for side in sides if get(side, address) != get(base.survey, address)]
            held = get(survey, address) or 0
            assert held >= max(recorded, default=get(base.survey, address)), seed
            for conflict in conflicts:
                is_about_it = conflict["address"] == address[: len(conflict["address"])]
                for index in [0] if is_about_it else range(choices_for(conflict)):
                    assert (get(settle(survey, conflict, index)[0], address) or 0) == held, seed


def corrected(plan, chance, name):
    for number in range(chance.randint(1, 4)):
        plan = correction(plan, chance, f"{name}{number}")[1](plan)
    return plan


def test_after_any_merge_and_any_choice_the_followed_values_are_the_drawings():
    def assert_fitted(survey, seed):
        storey = get(survey, STOREY)
        assert storey["area_m2"] == outline_of(storey).storey_values()["area_m2"], seed
        for wall in Plan(survey).walls:
            assert changed(wall, given_to_wall(storey, wall)) == wall, seed
            for opening in [each for each in wall.get("openings", []) if each["id"] == "full"]:
                assert opening["width_m"] == wall["length_m"], seed
        numbers = [number_of(each, index) for index, each in enumerate(storey["elements"])]
        assert len(set(numbers)) == len(numbers), seed

    for seed in range(tries(100)):
        chance = random.Random(seed)
        base = drawn_at_random(chance)
        survey, conflicts = merge_surveys(base.survey, *[corrected(base, chance, name).survey for name in "ab"])
        assert_fitted(survey, seed)
        for conflict in conflicts:
            survey, _ = settle(survey, conflict, chance.randrange(choices_for(conflict)))
            assert_fitted(survey, seed)


def test_half_typed_drafts_merge_and_settle_into_drafts_that_can_be_stored():
    def half_typed(survey, chance):
        for _step in range(6):
            place = chance.choice(
                [each for each in root_place(survey).walk() if each.address[:1] in (["storeys"], ["plan"], ["cracks"])]
            )
            field = chance.choice([each for each in place.group.fields if not isinstance(each, Group)])
            values = [None, "1,", 0, -3, 1e40, True, "column", "cA1"]
            if isinstance(field, NumberList):
                values = [None, [], [1], [2, 2, 2, 2], [5, 0, -1e40, 0], [9, 3, 3, 0, 1, 1]]
            elif isinstance(field, ChoiceSet):
                values = [None, [], ["id", "openings", "elements", "kind"], list(field.options)]
            edited = with_value(survey, [*place.address, field.name], chance.choice(values))
            survey = with_consequences(survey, edited) if chance.random() < 0.5 else edited
        return survey

    drawn = Plan.blank("5 5", "4").columns().outline().wall("A1-A3").wall("B1-B3", CONFINED).window("A1-A2")
    drawn = drawn.take_heights().crack("k", "A2-A3", x_m=7, y_m=0)
    for seed in range(tries(150)):
        chance = random.Random(seed)
        base = half_typed(drawn.survey, chance)
        survey, conflicts = merge_surveys(
            base if seed % 5 else None, half_typed(base, chance), half_typed(base, chance)
        )
        for conflict in conflicts:
            survey, _ = settle(survey, conflict, chance.randrange(choices_for(conflict)))
        assert shape_problems(survey) == [], seed
