import pytest

from server.store.actors import COMMAND_LINE
from server.store.errors import WrongState
from server.workflow import decisions
from server.workflow.facilities import editing
from tests.support.facilities import blocks, confirm_blocks, facilities, facility_of, load, visit
from tests.support.portfolio import EVACUATE, add


def standing(store):
    [facility] = facilities(store)
    return facility.outcome, facility.blocks_assessed, facility.blocks, facility.finished


def test_a_hospital_with_only_its_gatehouse_surveyed_does_not_pass(store):
    add(store, visit("Norte", "Portería"))
    assert standing(store) == ("inconclusive", 1, 1, False)
    assert facilities(store, progress="surveyed") == []


def test_it_passes_once_every_listed_block_does_and_the_list_is_confirmed(store):
    load(store, "Nombre;Código;Cuerpo\n" + "".join(f"Norte;Norte;{block}\n" for block in "ABCDE"))
    assert standing(store) == ("not_surveyed", 0, 5, False)
    add(store, *(visit("Norte", block) for block in "ABC"))
    confirm_blocks(store, facilities(store)[0])
    assert standing(store) == ("inconclusive", 3, 5, False)
    add(store, *(visit("Norte", block) for block in "DE"))
    assert standing(store) == ("passes", 5, 5, True)
    add(store, visit("Norte", "F"))
    assert standing(store) == ("inconclusive", 6, 6, False)


@pytest.mark.parametrize(("worst", "outcome"), [({"ratio": 0.5}, "study"), ({"condition": EVACUATE}, "urgent")])
def test_its_worst_block_decides_finished_or_not(store, worst, outcome):
    add(store, visit("Norte", "A"), visit("Norte", "B", **worst))
    assert standing(store)[0] == outcome


def test_archiving_the_survey_of_a_weak_block_does_not_make_it_pass(store, supervisor):
    weak = visit("Norte", "B", 0.5)
    add(store, visit("Norte", "A"), weak)
    confirm_blocks(store, facility_of(store, weak))
    with store.write() as session:
        decisions.set_archived(session, weak["id"], True, supervisor)
    assert standing(store) == ("inconclusive", 1, 2, False)


def test_a_list_that_changed_while_it_was_read_is_not_confirmed(store):
    add(store, visit("Norte", "A"))
    [facility] = facilities(store)
    seen = [blocks(store, facility)["A"].id]
    add(store, visit("Norte", "B"))
    with pytest.raises(WrongState), store.write() as session:
        editing.confirm_blocks(session, facility.id, seen, COMMAND_LINE)


def test_a_block_with_surveys_cannot_be_removed(store):
    add(store, visit("Norte", "A", 0.5))
    [facility] = facilities(store)
    with pytest.raises(WrongState), store.write() as session:
        editing.remove_block(session, facility.id, blocks(store, facility)["A"].id, COMMAND_LINE)


def test_facilities_rank_by_outcome_then_index_then_beds(store):
    load(store, "Nombre;Código;Camas\nBig;Big;400\nSmall;Small;4\nWeak;Weak;1\nUnseen;Unseen;900")
    add(store, visit("Small", ratio=0.5), visit("Big", ratio=0.501), visit("Weak", ratio=0.3), visit("Sound"))
    add(store, visit("Damaged", condition=EVACUATE))
    assert [each.name for each in facilities(store)] == ["Damaged", "Weak", "Big", "Small", "Sound", "Unseen"]


def test_a_closed_facility_is_out_of_view_unless_it_is_urgent(store):
    load(store, "Nombre;Código;Estado\nOpen;Open;Vigente\nShut;Shut;Cerrado")
    assert [[each.name for each in facilities(store, closed=closed)] for closed in ("", "only")] == [["Open"], ["Shut"]]
    add(store, visit("Shut", condition=EVACUATE))
    assert [each.name for each in facilities(store)] == ["Shut", "Open"]
