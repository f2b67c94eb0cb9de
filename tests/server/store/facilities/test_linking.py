from uuid import uuid4

import pytest

from server.store.portfolio import PortfolioFilter, survey_ids
from tests.support.facilities import blocks, facilities, facility_of, load, proposed, row_of, urgent_list, visit
from tests.support.portfolio import EVACUATE, add


@pytest.mark.parametrize("code", ["S/C", "s/c", "-", "0", "000", "N/A", "Sin código", "s/n", "?", ""])
@pytest.mark.parametrize("other_name", ["Posta Sur", "Posta Norte"])
def test_nothing_joins_on_a_placeholder_code_or_a_name_alone(store, code, other_name):
    weak = visit("Posta Norte", code=code, condition=EVACUATE, surveyed_on="2026-01-01")
    add(store, weak, visit(other_name, code=code, surveyed_on="2026-06-01"))

    assert [each.outcome for each in facilities(store)] == ["urgent", "inconclusive"]
    assert urgent_list(store) == [weak["id"]]
    assert proposed(store) == ([("name", "Posta Norte", "Posta Norte")] if other_name == "Posta Norte" else [])


def test_one_code_with_two_names_is_asked_about(store):
    add(store, visit("Hospital Norte", code="7"), visit("Posta Sur", code="7"))
    assert proposed(store) == [("code", "Hospital Norte", "Posta Sur")]


def test_a_survey_with_no_link_joins_the_facility_of_its_code_and_name(store):
    load(store, "Nombre;Código;Comuna\nHospital O’Higgins;00777;Rancagua")
    add(store, visit(" hospital  o'higgins", code="777"))

    [facility] = facilities(store)
    assert (facility.name, facility.blocks_assessed) == ("Hospital O’Higgins", 1)


def test_a_register_adopts_the_facility_that_a_survey_made(store):
    add(store, visit("Posta", code="7"))
    load(store, "Nombre;Código;Camas\nPosta;7;12")
    assert [(each.beds, each.blocks_assessed, each.registered) for each in facilities(store)] == [(12, 1, True)]


def test_blocks_and_codes_that_differ_by_a_sign_are_distinct(store):
    add(store, *(visit("Uno", block, code="1-12") for block in ("A", "A'", "1.1", "11")), visit("Uno", code="11-2"))
    assert sorted((each.code, each.blocks) for each in facilities(store)) == [("1-12", 4), ("11-2", 1)]


@pytest.mark.parametrize(("typed", "sought"), [("O’Brien", "o'brien"), ("O'Brien", "O’Brien"), ("O´Brien", "O'Brien")])
def test_any_apostrophe_finds_any_other(store, typed, sought):
    ids = add(store, visit(typed, code="1"))
    with store.read() as session:
        assert list(survey_ids(session, PortfolioFilter(search=sought))) == ids
    assert len(facilities(store, q=sought)) == 1


def test_a_facility_made_offline_keeps_its_id_and_holds_its_blocks_together(store):
    facility, block_id = {"name": "Posta", "id": str(uuid4())}, str(uuid4())
    first, second = (visit("Posta", block) | {"facility": facility} for block in "AB")
    add(store, first | {"block_id": block_id}, second)

    assert [(each.id, each.blocks) for each in facilities(store)] == [(facility["id"], 2)]
    assert row_of(store, first).block_id == block_id


def test_another_facility_typed_over_a_link_voids_it(store):
    load(store, "Nombre;Código\nHospital Norte;1")
    [listed] = facilities(store)
    survey = visit("Posta Sur", code="2")
    survey["facility"]["id"] = listed.id
    add(store, survey)
    assert facility_of(store, survey).name == "Posta Sur"


def test_a_half_typed_name_leaves_nothing_behind(store, api):
    load(store, "Nombre;Código\nHospital Norte;17")
    survey = visit("Hospital Norte", "Pabellón", code="17")
    api.send(survey | {"facility": {"name": "Hospital No"}, "block": "Pab"}, status="draft", revision="r1")
    api.send(survey, "r1")

    [facility] = facilities(store)
    assert (list(blocks(store, facility)), proposed(store)) == (["Pabellón"], [])
