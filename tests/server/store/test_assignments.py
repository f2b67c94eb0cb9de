from server.store.actors import COMMAND_LINE
from server.workflow.facilities import editing
from server.workflow.facilities.assigning import assign_block, assign_facilities
from tests.support.facilities import facilities, load, row_of, visit


def offered(api):
    return [(each["block"], each["earlier_visits"]) for each in api.get("/changes?since=0").json["assignments"]]


def test_a_surveyed_block_that_is_assigned_again_shows_until_a_new_visit_is_submitted(store, api, surveyor):
    old, new = visit("Norte", surveyed_on="2026-01-01"), visit("Norte", surveyed_on="2026-06-01")
    api.send(old, revision="r1")
    row = row_of(store, old)
    with store.write() as session:
        assign_block(session, row.facility_id, row.block_id, surveyor.id, COMMAND_LINE)

    api.send(old | {"notes": "Corrected"}, "r1")
    api.send(new, status="draft", revision="r1")
    assert offered(api) == [("A", [old["id"]])]

    api.send(new, "r1")
    assert offered(api) == []


def test_a_facility_goes_with_the_blocks_that_are_still_to_be_surveyed(store, api, surveyor):
    load(store, "Nombre;Código;Cuerpo\nNorte;Norte;A\nNorte;Norte;B")
    api.send(visit("Norte", "A"))
    with store.write() as session:
        assign_facilities(session, [facilities(store)[0].id], surveyor.id, COMMAND_LINE)
    assert offered(api) == [(None, []), ("B", [])]


def test_a_facility_leaves_the_tablet_once_its_blocks_are_confirmed_and_returns_if_assigned_again(store, api, surveyor):
    load(store, "Nombre;Código\nNorte;Norte")
    facility, survey = facilities(store)[0].id, visit("Norte", "A")
    with store.write() as session:
        assign_facilities(session, [facility], surveyor.id, COMMAND_LINE)
    api.send(survey)
    assert offered(api) == [(None, [])]
    with store.write() as session:
        editing.confirm_blocks(session, facility, [row_of(store, survey).block_id], COMMAND_LINE)
    assert offered(api) == []
    with store.write() as session:
        assign_facilities(session, [facility], surveyor.id, COMMAND_LINE)
    assert offered(api) == [(None, [])]


def test_assignments_travel_again_only_when_they_change(store, api):
    load(store, "Nombre;Código;Encuestador\nNorte;1;surveyor")
    path = "/changes?since=0&assignments_digest=" + api.get("/changes?since=0").json["assignments_digest"]
    assert api.get(path).json["assignments"] is None

    load(store, "Nombre;Código;Notas\nNorte;1;Llave en portería")

    assert [each["note"] for each in api.get(path).json["assignments"]] == ["Llave en portería"]
