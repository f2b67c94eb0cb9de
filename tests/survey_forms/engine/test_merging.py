import random
from copy import deepcopy

import pytest

from survey_forms.engine.addresses import get, put
from survey_forms.engine.merging import differences, merge, same
from survey_forms.engine.settling import choose
from tests.support.cases import load_case
from tests.support.examples import tries

LENGTH = ["storeys", "s1", "elements", "s1e1", "length_m"]
FINDINGS = ["condition", "findings"]


@pytest.fixture
def base():
    return load_case("three-storey-masonry")


def edited(survey, *edits):
    survey = deepcopy(survey)
    for address, value in edits:
        put(survey, address, value)
    return survey


def ids(items):
    return [item["id"] for item in items]


def storey(name):
    return ["storeys", name], {"id": name, "height_m": 3}


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        (3, 3.0, True),
        ({"a": None}, {}, True),
        ({"a": [{"b": 1, "c": None}]}, {"a": [{"b": 1.0}]}, True),
        (True, 1, False),
        (0, False, False),
        ("3", 3, False),
        ([], None, False),
        ([1, 2], [2, 1], False),
        ({}, {"a": 0}, False),
    ],
)
def test_values_compare_as_parsed(a, b, expected):
    assert same(a, b) is expected
    assert same(b, a) is expected


def test_different_fields_of_one_item_both_land(base):
    length, thickness = (LENGTH, 5), ([*LENGTH[:-1], "thickness_cm"], 20)
    assert merge(base, edited(base, length), edited(base, thickness)) == (edited(base, length, thickness), [])


def test_different_fields_of_a_group_that_the_base_lacks_do_not_conflict(base):
    head, incoming = {**base, "location": {"latitude": -33}}, {**base, "location": {"longitude": -70}}
    merged, conflicts = merge(base, head, incoming)
    assert (merged["location"], conflicts) == ({"latitude": -33, "longitude": -70}, [])


def test_two_values_for_one_field_are_both_kept(base):
    merged, conflicts = merge(base, edited(base, (LENGTH, 5)), edited(base, (LENGTH, 6)))
    assert get(merged, LENGTH) == 5
    assert conflicts == [{"address": LENGTH, "values": [5, 6]}]
    merged, _ = choose(merged, conflicts[0], 1)
    assert get(merged, LENGTH) == 6


@pytest.mark.parametrize("depth", [2, 4, 5])
@pytest.mark.parametrize("head_deletes", [True, False])
def test_what_one_deleted_and_the_other_edited_stays_until_a_person_chooses(base, depth, head_deletes):
    deleted, changed = edited(base, (LENGTH[:depth], None)), edited(base, (LENGTH, 6))
    merged, conflicts = merge(base, deleted, changed) if head_deletes else merge(base, changed, deleted)
    assert merged == changed
    assert conflicts == [{"address": LENGTH[:depth], "values": [get(changed, LENGTH[:depth]), None]}]
    merged, _ = choose(merged, conflicts[0], 1)
    assert merged == deleted


def test_keeping_an_item_keeps_its_later_edits(base):
    merged, [conflict] = merge(base, edited(base, (LENGTH[:-1], None)), edited(base, (LENGTH, 6)))
    later = edited(merged, (LENGTH, 7))
    later, _ = choose(later, conflict, 0)
    assert get(later, LENGTH) == 7


def test_choosing_inside_an_item_that_is_gone_changes_nothing(base):
    survey = edited(base, (LENGTH[:-1], None))
    survey, _ = choose(survey, {"address": LENGTH, "values": [5, 6]}, 1)
    assert survey == edited(base, (LENGTH[:-1], None))


def test_items_added_on_both_sides_to_a_list_that_the_base_lacks_all_stay(base):
    merged, conflicts = merge(base, {**base, "photos": [{"id": "a"}]}, {**base, "photos": [{"id": "b"}]})
    assert (ids(merged["photos"]), conflicts) == (["a", "b"], [])


def test_findings_merge_as_a_set(base):
    base = edited(base, (FINDINGS, ["a", "b"]))
    merged, conflicts = merge(base, edited(base, (FINDINGS, ["b", "c"])), edited(base, (FINDINGS, ["d", "a", "b"])))
    assert (get(merged, FINDINGS), conflicts) == (["b", "c", "d"], [])


@pytest.mark.parametrize(("ours", "theirs"), [([0, 4], [0, 5]), ([{"id": "a"}, {"id": "a"}], [{"id": "b"}])])
def test_other_lists_are_one_value(base, ours, theirs):
    address = ["plan", "axes_x_m"]
    _, conflicts = merge(base, edited(base, (address, ours)), edited(base, (address, theirs)))
    assert conflicts == [{"address": address, "values": [ours, theirs]}]


def test_storeys_inserted_on_both_sides_conflict(base):
    merged, [conflict] = merge(base, edited(base, storey("a")), edited(base, storey("b"), (LENGTH, 6)))
    assert ids(merged["storeys"]) == ["s1", "s2", "s3", "a"]
    assert [ids(side) for side in conflict["values"]] == [["s1", "s2", "s3", "a"], ["s1", "s2", "s3", "b"]]
    assert get(merged, LENGTH) == 6

    later = edited(merged, (LENGTH, 7), (["storeys", "s2"], None), storey("c"))
    later, _ = choose(later, conflict, 1)
    assert (ids(later["storeys"]), get(later, LENGTH)) == (["s1", "s3", "b", "c"], 7)


def test_a_storey_inserted_against_a_reordering_conflicts(base):
    _, [conflict] = merge(base, edited(base, storey("a")), {**base, "storeys": base["storeys"][::-1]})
    assert conflict["address"] == ["storeys"]


def test_a_storey_inserted_on_one_side_keeps_its_level(base):
    incoming = deepcopy(base)
    incoming["storeys"].insert(1, storey("a")[1])
    merged, conflicts = merge(base, edited(base, (LENGTH, 6), (["storeys", "s3"], None)), incoming)
    assert (ids(merged["storeys"]), get(merged, LENGTH), conflicts) == (["s1", "a", "s2"], 6, [])


def test_with_no_base_every_difference_is_a_conflict(base):
    incoming = edited(base, (LENGTH, 6), (["notes"], "new"), (["cracks", "k1"], None), (FINDINGS, ["a"]))
    merged, conflicts = merge(None, base, incoming)
    assert sorted(conflict["address"] for conflict in conflicts) == [FINDINGS, ["cracks", "k1"], ["notes"], LENGTH]
    assert merged == edited(base, (["notes"], "new"))
    assert merge(None, base, deepcopy(base)) == (base, [])


def test_with_no_base_another_order_of_storeys_is_a_conflict(base):
    _, [conflict] = merge(None, base, {**base, "storeys": base["storeys"][::-1]})
    assert conflict["address"] == ["storeys"]


def test_differences_name_fields_items_and_orders(base):
    new = edited(base, (LENGTH, 6), (["cracks", "k1"], None)) | {"location": {"latitude": 1}}
    new["storeys"].reverse()
    assert {tuple(change["address"]): (change["old"], change["new"]) for change in differences(base, new)} == {
        ("storeys",): (base["storeys"], new["storeys"]),
        tuple(LENGTH): (4.6, 6),
        ("cracks", "k1"): (base["cracks"][0], None),
        ("location", "latitude"): (None, 1),
    }


def edit_at_random(survey, chance, side):
    """A descendant whose every new value is a text found nowhere else."""
    survey = deepcopy(survey)
    for step in range(chance.randint(0, 5)):
        mark = f"{side}{step}."
        items = chance.choice([survey["storeys"], survey["cracks"], *(s["elements"] for s in survey["storeys"])])
        action = chance.choice(["set", "set", "set", "insert", "remove", "shuffle", "top"])
        if action == "top":
            survey.setdefault(chance.choice(["location", "plan"]), {})[chance.choice("ab")] = mark
        elif action == "insert" or not items:
            items.insert(chance.randint(0, len(items)), {"id": mark, "elements": []})
        elif action == "set":
            chance.choice(items)[chance.choice(["label", "note"])] = mark
        elif action == "remove":
            items.remove(chance.choice(items))
        else:
            chance.shuffle(items)
    return survey


@pytest.mark.parametrize("known_base", [True, False])
def test_random_merges_lose_nothing(base, known_base):
    for seed in range(tries(600)):
        chance = random.Random(seed)
        head, incoming = edit_at_random(base, chance, "head"), edit_at_random(base, chance, "incoming")
        inputs = deepcopy((base, head, incoming))
        merged, conflicts = merge(base if known_base else None, head, incoming)

        assert (base, head, incoming) == inputs, seed
        for mark in (f"{side}{step}." for side in ("head", "incoming") for step in range(5)):
            assert (mark in repr((head, incoming))) == (mark in repr((merged, conflicts))), seed
        for conflict in conflicts:
            assert same(get(merged, conflict["address"]), conflict["values"][0]), seed
            assert not same(*conflict["values"]), seed
        assert bool(conflicts) == bool(merge(base if known_base else None, incoming, head)[1]), seed


def test_random_merges_with_an_idle_or_identical_side_are_the_other_side(base):
    for seed in range(tries(200)):
        changed = edit_at_random(base, random.Random(seed), "side")
        for head, incoming in ((base, changed), (changed, base), (changed, deepcopy(changed))):
            assert merge(base, head, incoming) == (changed, []), seed


def test_random_differences_turn_the_old_survey_into_the_new(base):
    for seed in range(tries(200)):
        new = edit_at_random(base, random.Random(seed), "side")
        rebuilt = edited(base, *((change["address"], deepcopy(change["new"])) for change in differences(base, new)))
        # Differences do not say where in its list an added item stands.
        assert all(isinstance(change["new"], list) for change in differences(rebuilt, new)), seed


MEASURED = {"width_mm": 4, "uncertainty_mm": 0.11, "measured_photo": "p", "measured_with": "photo"}


def cracked(**crack):
    return {"cracks": [{"id": "k", **crack}]}


@pytest.mark.parametrize("typed_first", [True, False])
def test_a_typed_width_never_borrows_the_precision_of_a_measured_one(typed_first):
    order = 1 if typed_first else -1
    merged, [conflict] = merge(cracked(width_mm=5), *[cracked(width_mm=9), cracked(**MEASURED)][::order])
    assert merged == choose(merged, conflict, 0)[0] == cracked(width_mm=9)
    assert choose(merged, conflict, 1)[0] == cracked(**MEASURED)
    assert merge(cracked(width_mm=4), *[cracked(width_mm=9), cracked(**MEASURED)][::order]) == (cracked(width_mm=9), [])


def test_a_zone_never_passes_to_another_code_in_a_merge():
    base = {"site": {"demand": "nch433", "zone": 3, "soil": "II"}}
    head, incoming = {"site": {"demand": "e030_2018", "zone": 3, "soil": "S1"}}, {"site": base["site"] | {"zone": 2}}
    merged, conflicts = merge(base, head, incoming)
    assert (merged, conflicts) == (head, [{"address": ["site"], "values": [head["site"], incoming["site"]]}])


def test_sites_under_one_code_merge_field_by_field():
    site = {"demand": "nch433", "zone": 3, "soil": "II"}
    merged = merge({"site": site}, {"site": site | {"zone": 2}}, {"site": site | {"soil": "I"}})
    assert merged == ({"site": {"demand": "nch433", "zone": 2, "soil": "I"}}, [])


def test_choosing_the_other_site_replaces_the_whole_of_it():
    head, incoming = {"site": {"demand": "nch433", "zone": 3}}, {"site": {"demand": "custom", "eso": 0.8}}
    merged, [conflict] = merge({}, head, incoming)
    merged, _ = choose(merged, conflict, 1)
    assert merged == incoming


def test_settling_another_field_of_a_crack_keeps_the_precision_of_its_width():
    survey = cracked(**MEASURED, pattern="vertical")
    survey, _ = choose(survey, {"address": ["cracks", "k", "pattern"], "values": ["vertical", "diagonal"]}, 1)
    assert survey == cracked(**MEASURED, pattern="diagonal")


def test_a_conflict_of_arrangements_hides_none_inside_a_storey(base):
    _, conflicts = merge(base, edited(base, storey("a"), (LENGTH, 5)), edited(base, storey("b"), (LENGTH, 6)))
    assert [conflict["address"] for conflict in conflicts] == [["storeys"], LENGTH]


def test_with_no_base_a_storey_that_one_side_lacks_keeps_its_level_and_is_the_only_conflict(base):
    incoming = deepcopy(base)
    incoming["storeys"].insert(1, storey("a")[1])
    assert merge(None, base, incoming) == (incoming, [{"address": ["storeys", "a"], "values": [storey("a")[1], None]}])


@pytest.mark.parametrize(
    ("head", "incoming", "expected"), [("abcd", "cba", "cbad"), ("cba", "abcd", "cbad"), ("bac", "cba", "bac")]
)
def test_a_reordering_outlives_an_addition_and_of_two_the_heads_stays(head, incoming, expected):
    merged, conflicts = merge(*({"photos": [{"id": name} for name in side]} for side in ("abc", head, incoming)))
    assert (ids(merged["photos"]), conflicts) == (list(expected), [])


@pytest.mark.parametrize(("old", "new"), [([{"id": "a"}], [1]), ([1], [{"id": "a"}]), (None, [])])
def test_lists_that_share_no_ids_to_compare_by_differ_whole(old, new):
    assert differences({"list": old}, {"list": new}) == [{"address": ["list"], "old": old, "new": new}]
