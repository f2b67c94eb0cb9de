import random

import pytest

from server.store.actors import COMMAND_LINE
from server.store.errors import StoreError, WrongState
from server.store.facilities import duplicates
from server.store.tables import Act
from server.workflow.facilities import regrouping
from server.workflow.facilities.assigning import assign_facilities
from server.workflow.undo import undo
from tests.support.facilities import blocks, facilities, facility_of, layout, load, proposed, urgent_list, visit
from tests.support.portfolio import EVACUATE, add, logged

# Loading the register is the first act.
MERGE = 2


@pytest.fixture
def pair(store):
    """A listed hospital, and a duplicate under its code whose block A is urgent."""
    load(store, "Nombre;Código\nHospital Norte;7")
    urgent = visit("H. Norte", "A", code="7", condition=EVACUATE, surveyed_on="2026-01-01")
    sound = visit("Hospital Norte", "A", code="7", surveyed_on="2026-06-01")
    add(store, sound, urgent, visit("H. Norte", "B", code="7"))
    return facility_of(store, sound), facility_of(store, urgent)


def do(store, act, *arguments):
    with store.write() as session:
        return act(session, *arguments, COMMAND_LINE)


def test_merging_joins_blocks_of_one_name_and_hides_no_urgent_one(store, pair):
    urgent = urgent_list(store)
    do(store, regrouping.merge_facilities, pair[0].id, pair[1].id)

    [merged] = facilities(store)
    assert (merged.name, merged.outcome, proposed(store)) == ("Hospital Norte", "urgent", [])
    assert {name: len(block.visits) for name, block in blocks(store, merged).items()} == {"A": 2, "B": 1}
    assert (urgent_list(store), len(logged(store, "facilities_merged"))) == (urgent, 1)


def test_what_arrives_under_the_merged_name_follows_it_and_returns_on_undo(store, pair):
    do(store, regrouping.merge_facilities, pair[0].id, pair[1].id)
    late = visit("H. Norte", "C", code="7")
    add(store, late)
    assert facility_of(store, late).id == pair[0].id

    do(store, undo, MERGE)

    assert facility_of(store, late).id == pair[1].id


def test_undoing_a_merge_gives_each_tablet_its_assignment_back(store, pair, api, api2, surveyor, surveyor2):
    def assigned():
        return [
            [each["facility"]["name"] for each in one.get("/changes?since=0").json["assignments"]]
            for one in (api, api2)
        ]

    for facility, user in zip(pair, (surveyor, surveyor2), strict=True):
        do(store, assign_facilities, [facility.id], user.id)
    do(store, regrouping.merge_facilities, pair[0].id, pair[1].id)
    assert assigned() == [["Hospital Norte"], []]
    do(store, undo, MERGE)
    assert assigned() == [["Hospital Norte"], ["H. Norte"]]


def test_duplicates_that_a_supervisor_kept_apart_are_not_proposed_again(store, pair):
    do(store, duplicates.dismiss, pair[0].id, pair[1].id)
    load(store, "Nombre;Código;Camas\nHospital Norte;7;12")
    assert (proposed(store), len(facilities(store))) == ([], 2)


def test_a_split_holds_when_its_survey_is_edited(store, api):
    stays, moves = visit("Norte", "A"), visit("Norte", "B", 0.5)
    api.send(stays)
    api.send(moves, revision="r1")
    source = facility_of(store, stays)
    new = do(store, regrouping.split_facility, source.id, [blocks(store, source)["B"].id])

    api.send(moves | {"notes": "Edited"}, "r1")

    assert [(each.id, each.outcome) for each in facilities(store)] == [(new.id, "study"), (source.id, "inconclusive")]


def test_only_the_latest_act_can_be_undone(store, pair):
    do(store, regrouping.merge_facilities, pair[0].id, pair[1].id)
    do(store, regrouping.merge_blocks, pair[0].id, *(block.id for block in blocks(store, pair[0]).values()))
    with pytest.raises(WrongState):
        do(store, undo, MERGE)


@pytest.mark.parametrize("seed", range(6))
def test_any_acts_lose_no_survey_and_undoing_them_all_restores_everything(store, seed):
    chance = random.Random(seed)
    surveys = [visit(name, block, surveyed_on=f"2026-0{day}-01") for name in "NSE" for block, day in ("A1", "A2", "B1")]
    add(store, visit("N", "B", condition=EVACUATE, surveyed_on="2025-01-01"))
    ids = add(store, *surveys)
    urgent, history = urgent_list(store), []
    while len(history) < 6:
        before = layout(store)
        one, other = (chance.choice(sorted(facilities(store), key=lambda each: each.name)) for _ in "12")
        first, second = (chance.choice(sorted(blocks(store, one).items()))[1] for _ in "12")
        act = chance.choice(
            [
                (regrouping.merge_facilities, one.id, other.id),
                (regrouping.split_facility, one.id, [first.id]),
                (regrouping.merge_blocks, one.id, first.id, second.id),
                (regrouping.split_block, chance.choice(ids), f"New {len(history)}"),
            ]
        )
        try:
            do(store, *act)
        except StoreError:
            assert layout(store) == before
            continue
        history.append(before)
        assert sorted(each for visits in layout(store).values() for each in visits) == sorted(ids + urgent)
        assert urgent_list(store) == urgent
    for number, before in reversed(list(enumerate(history, 1))):
        do(store, undo, number)
        assert layout(store) == before
    with store.read() as session:
        assert session.get_one(Act, 1).undone
