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
    assert api.get(path + "&assignments=false").json["assignments"] is None


def test_assignments_come_in_pages_of_groups_and_then_only_the_groups_that_changed(store, api, api2, monkeypatch):
    monkeypatch.setattr("server.api.assignments.PAGE_ASSIGNMENTS", 4)
    load(store, "Nombre;Código;Encuestador\n" + "".join(f"Posta {number};{number};surveyor\n" for number in range(6)))
    in_hand = {}

    def next_page():
        page = api.request("POST", "/assignments", json={"groups": in_hand}).json
        in_hand.update({number: group["digest"] for number, group in page["groups"].items()})
        codes = [each["facility"]["code"] for group in page["groups"].values() for each in group["assignments"]]
        assert page["assignments_digest"] == api.get("/changes").json["assignments_digest"]
        return sorted(codes), len(page["emptied"]), page["more"]

    assert [next_page() for _ in range(3)] == [(list("0123"), 0, True), (list("45"), 0, False), ([], 0, False)]
    assert api2.request("POST", "/assignments", json={}).json["groups"] == {}
    load(store, "Nombre;Código;Encuestador;Notas\nPosta 1;1;surveyor;Llave en portería\nPosta 2;2;surveyor2;")
    assert next_page() == (["1"], 1, False)
