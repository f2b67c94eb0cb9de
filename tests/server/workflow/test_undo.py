"""One undo, which says first what it will change and leaves later work alone. And the other acts that ask first."""

import io

import pytest

from server.workflow.table_imports import SurveyChange, take_changes
from tests.support.facilities import blocks, confirm_blocks, facilities, facility_of, load, row_of, visit
from tests.support.forms import FilledForm, accept, confirm, download, undo
from tests.support.portfolio import EVACUATE, words

REGISTER = "Nombre;Código;Región;Tipo;Camas;Red\nNorte;Norte;Maule;Hospital;300;Sur\nSur;Sur;Maule;Posta;;Sur"


def loaded(desk, text=REGISTER):
    return accept(desk.browser, desk.post("/review/facilities/import", file=(io.BytesIO(text.encode()), "a.csv")))


def on_tablet(api):
    return sorted((each["facility"]["name"], each["block"] or "") for each in api.get("/changes").json["assignments"])


def take(store, document, parent, supervisor):
    with store.write() as session:
        return take_changes(session, [SurveyChange(document, parent, "surveyor")], "book.xlsx", supervisor).id


def test_undoing_a_register_leaves_what_was_built_on_it(desk, api, store, surveyor):
    page, survey = loaded(desk), visit("Norte", "A")
    api.send(survey)
    desk.post(desk.facility(survey) + "/blocks", names="B\nC")
    desk.post(desk.facility(survey) + "/assign", to=surveyor.id)
    confirm_blocks(store, facility_of(store, survey))

    question = FilledForm(page, "/undo").send(desk.browser)

    assert "Facilities that leave the list: 1." in words(question) and "are not undone: Norte." in words(question)
    assert len(facilities(store)) == 2
    confirm(desk.browser, question)
    [norte] = facilities(store)
    assert (norte.outcome, norte.blocks, norte.registered, len(on_tablet(api))) == ("inconclusive", 3, True, 3)


def test_undoing_a_newer_register_keeps_a_value_that_was_corrected_since(desk, store, supervisor):
    loaded(desk)
    page = loaded(desk, "Nombre;Código;Camas;Tipo\nNorte;Norte;1;Posta")
    path = f"/review/facilities/{facilities(store, q='norte')[0].id}"
    FilledForm(desk.browser.get(path), path).send(desk.browser, {"facility.beds": "310"})
    undo(desk.browser, page)
    assert [(each.beds, each.type) for each in facilities(store, q="norte")] == [(310, "Hospital")]


@pytest.mark.parametrize("since", ["nothing", "approved", "submitted"])
@pytest.mark.parametrize("made_by_the_table", [False, True])
def test_undoing_a_table_leaves_a_survey_that_has_moved_on(desk, api, store, supervisor, since, made_by_the_table):
    survey = visit("Norte")
    if not made_by_the_table:
        api.send(survey | {"storeys": []}, status="draft", revision="r1")
    act = take(store, survey, None if made_by_the_table else "r1", supervisor)
    if since != "nothing":
        api.send(survey | {"notes": "Checked"}, row_of(store, survey).head_id)
    if since == "approved":
        desk.decide(survey, "approve")

    question = desk.post(f"/review/changes/{act}/undo")
    confirm(desk.browser, question)

    row = row_of(store, survey)
    assert ("are not undone: Norte · A." in words(question)) == (since != "nothing")
    if since == "nothing":
        assert (row.archived, row.storeys) == (made_by_the_table, int(made_by_the_table))
    else:
        assert (row.archived, row.storeys, row.status) == (False, 1, since)


def test_an_undo_names_the_outcomes_that_it_changes(desk, api, store, supervisor):
    survey = visit("Norte")
    api.send(survey, revision="r1")
    desk.decide(survey, "approve")
    question = desk.post(f"/review/changes/{take(store, survey | {'condition': EVACUATE}, 'r1', supervisor)}/undo")
    assert "Norte · A: Urgent → Passes" in words(question)
    confirm(desk.browser, question)
    assert (row_of(store, survey).status, row_of(store, survey).outcome) == ("approved", "passes")


def test_removing_facilities_asks_first_and_can_be_undone(desk, api, store, surveyor):
    loaded(desk)
    desk.post("/review/facilities", everything="1", to=surveyor.id)
    question = desk.post("/review/facilities", everything="1", action="remove")
    assert "It leaves the tablet of surveyor: Norte; Sur." in words(question) and len(facilities(store)) == 2

    page = confirm(desk.browser, question)
    assert (facilities(store), on_tablet(api)) == ([], [])

    undo(desk.browser, page)
    assert (len(facilities(store)), on_tablet(api)) == (2, [("Norte", ""), ("Sur", "")])


def test_a_block_that_is_split_off_keeps_its_region_and_type(desk, api, store):
    loaded(desk)
    urgent = visit("Norte", "B", condition=EVACUATE)
    for survey in (visit("Norte", "A"), urgent):
        api.send(survey)
    desk.post(desk.facility(urgent) + "/split", block=row_of(store, urgent).block_id)
    [new] = facilities(store, region="Maule", type="Hospital", outcome="urgent", cells=(("Red", "Sur"),))
    assert (list(blocks(store, new)), new.beds) == (["B"], None)


def test_a_split_can_be_made_again_after_it_was_undone(desk, api, store):
    first, second = visit("Norte"), visit("Norte")
    for survey in (first, second):
        api.send(survey)
    for _twice in range(2):
        page = desk.post(desk.facility(first) + "/blocks/split", survey=second["id"], name="B")
        assert sorted(blocks(store, facility_of(store, first))) == ["A", "B"]
        undo(desk.browser, page)
        assert sorted(blocks(store, facility_of(store, first))) == ["A"]


def test_merging_under_the_surveyors_name_keeps_the_registers_data(desk, api, store):
    loaded(desk)
    survey = visit("H. del Norte", code="")
    api.send(survey)
    page = desk.post(desk.facility(survey) + "/merge", other=facilities(store, type="Hospital")[0].id)

    [merged] = facilities(store, type="Hospital", cells=(("Red", "Sur"),))
    assert (merged.name, merged.code, merged.beds, merged.blocks) == ("H. del Norte", "Norte", 300, 1)
    undo(desk.browser, page)
    assert [each.name for each in facilities(store, cells=(("Red", "Sur"),))] == ["Norte", "Sur"]
    assert facility_of(store, survey).code == ""


def test_two_supervisors_keep_both_changes_to_a_facility_or_are_asked(desk, store):
    loaded(desk)
    path = f"/review/facilities/{facilities(store, q='norte')[0].id}"
    first, second, third = (FilledForm(desk.browser.get(path), path) for _each in range(3))
    first.send(desk.browser, {"facility.beds": "310"})
    second.send(desk.browser, {"facility.level": "Alta"})
    assert [(each.beds, each.level) for each in facilities(store, q="norte")] == [(310, "Alta")]

    page = third.send(desk.browser, {"facility.beds": "320"})

    assert "Somebody has just changed this to: 310." in words(page) and facilities(store, q="norte")[0].beds == 310
    FilledForm(page, path).send(desk.browser)
    assert [(each.beds, each.level) for each in facilities(store, q="norte")] == [(320, "Alta")]


def test_disabling_a_surveyor_names_their_work_and_offers_it_to_another(desk, api, api2, store, surveyor, surveyor2):
    load(store, "Nombre;Código;Encuestador\nNorte;Norte;surveyor")
    draft = visit("Sur")
    api.send(draft, status="draft")

    question = desk.post(f"/review/accounts/{surveyor.id}/disable")

    assert "tablet of surveyor: Norte." in words(question) and "not finished: Sur · A." in words(question)
    assert api.get("/changes").status_code == 200
    confirm(desk.browser, question, successor=surveyor2.id)
    assert (on_tablet(api2), row_of(store, draft).owner_id) == ([("Norte", "")], surveyor2.id)


def test_assigning_a_hospital_names_whose_block_moves_and_can_leave_it(desk, api, api2, store, surveyor, surveyor2):
    load(store, "Nombre;Código;Cuerpo;Encuestador\nNorte;Norte;A;surveyor2\nNorte;Norte;B;")
    question = desk.post(f"/review/facilities/{facilities(store)[0].id}/assign", to=surveyor.id)
    assert "It leaves the tablet of surveyor2: Norte · A." in words(question) and on_tablet(api) == []
    confirm(desk.browser, question, successor=surveyor2.id)
    assert (on_tablet(api), on_tablet(api2)) == ([("Norte", ""), ("Norte", "B")], [("Norte", "A")])


def test_merging_two_assigned_facilities_names_who_loses_theirs(desk, api, api2, store, surveyor2):
    load(store, "Nombre;Código;Encuestador\nNorte;1;surveyor\nSur;2;surveyor2")
    norte, sur = facilities(store)
    question = desk.post(f"/review/facilities/{norte.id}/merge", other=sur.id)
    assert "It leaves the tablet of surveyor2" in words(question)
    confirm(desk.browser, question, successor=surveyor2.id)
    assert (on_tablet(api), on_tablet(api2)) == ([], [("Norte", "")])


def test_closing_a_facility_names_its_surveyor_and_takes_it_off_their_tablet(desk, api, store):
    load(store, "Nombre;Código;Encuestador\nNorte;1;surveyor")
    path = f"/review/facilities/{facilities(store)[0].id}"
    question = FilledForm(desk.browser.get(path), path).send(desk.browser, {"facility.closed": "true"})
    assert "It leaves the tablet of surveyor: Norte." in words(question) and on_tablet(api)
    confirm(desk.browser, question)
    assert on_tablet(api) == []


def test_the_audit_names_what_was_done(desk, api, store, surveyor):
    survey = visit("Sur")
    api.send(survey)
    desk.post("/review/facilities/new", name="Posta Alta")
    desk.post("/review/facilities?q=alta", everything="1", to=surveyor.id)
    desk.decide(survey, "return")
    download(desk.browser, "facilities:csv", of="facilities")

    log = words(desk.browser.get("/review/audit")).partition("Details")[2]

    for text in ("Added a facility", "Facilities: Posta Alta", "Wrote a comment", "Revision: 1", "Exported facilities"):
        assert text in log
