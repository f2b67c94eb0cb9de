"""One standing for each block, through corrections, returns and undoing, in every view."""

import io

import pytest

from server.store.accounts import create_user
from server.store.actors import COMMAND_LINE
from server.store.surveys import get_survey
from server.workflow import assessing, results, upgrading
from server.workflow.revisions import revise
from tests.server.exchange.examples import grieta
from tests.support.accounts import PASSWORD
from tests.support.editing import edited, with_photos
from tests.support.facilities import confirm_blocks, facilities, facility_of, load, row_of, urgent_list, visit
from tests.support.forms import download, undo
from tests.support.images import jpeg
from tests.support.portfolio import EVACUATE, linked_surveys, logged, words

HERE = {"latitude": -33.0, "longitude": -71.0}


def sent(api, month, name="Norte", **more):
    survey = visit(name, **{"surveyed_on": f"2026-{month:02}-01", **more})
    assert api.send(survey, revision="r1").status_code == 200
    return survey


@pytest.mark.parametrize("then", ["unmerge", "split", "archive", "return"])
def test_a_block_is_urgent_again_when_the_visit_that_cleared_it_no_longer_stands(desk, api, store, then):
    urgent, later = sent(api, 1, condition=EVACUATE), sent(api, 6, "Anexo")
    desk.post(desk.facility(urgent) + "/merge", other=facility_of(store, later).id)
    desk.decide(later, "approve")
    assert urgent_list(store) == []

    if then == "unmerge":
        undo(desk.browser, desk.browser.get(desk.facility(urgent)))
    elif then == "split":
        desk.post(desk.facility(urgent) + "/blocks/split", survey=later["id"], name="B")
    elif then == "archive":
        desk.act(later, "archive", archived="yes")
    else:
        desk.decide(later, "return")
    unreviewed = sent(api, 9)

    assert (urgent_list(store), desk.outcomes(unreviewed)) == ([urgent["id"]], {"urgent"})
    assert [entry.survey_id for entry in logged(store, "urgent_again")] == [urgent["id"]]


def test_taking_it_off_the_list_rests_on_the_later_visit(desk, api, store):
    urgent, later = sent(api, 1, condition=EVACUATE), sent(api, 6)
    desk.act(urgent, "not-urgent", reason="Repaired")
    assert urgent_list(store) == []
    desk.decide(later, "return")
    assert urgent_list(store) == [urgent["id"]]


def test_a_better_visit_counts_only_once_it_is_approved_and_never_when_returned(desk, api, store):
    failing = sent(api, 1, ratio=0.5)
    desk.decide(failing, "approve")
    confirm_blocks(store, facility_of(store, failing))
    passing = sent(api, 6, previous_survey=failing["id"])
    assert desk.outcomes(passing) == {"study"}
    assert "Approving it replaces the visit of 2026-01-01: Needs a detailed study." in words(desk.page(passing))

    desk.decide(passing, "return")
    assert (desk.outcomes(passing), facility_of(store, passing).outcome) == ({"study"}, "study")

    desk.decide(passing, "approve")
    assert (desk.outcomes(passing), facility_of(store, passing).outcome) == ({"passes"}, "passes")


def test_a_hospital_whose_only_survey_was_returned_does_not_pass(desk, api, store):
    survey = sent(api, 1)
    confirm_blocks(store, facility_of(store, survey))
    desk.decide(survey, "return")
    assert (desk.outcomes(survey), facility_of(store, survey).outcome) == ({"inconclusive"}, "inconclusive")
    assert api.get(f"/surveys/{survey['id']}").json["standing"]["reasons"] == [{"code": "returned"}]


def test_page_1_of_an_unreviewed_visit_says_that_the_block_is_still_urgent(desk, api):
    sent(api, 1, condition=EVACUATE)
    page = desk.first_page(sent(api, 6))
    assert "This block is still urgent" in page
    assert "Passes the preliminary" not in page and "Maintain the building" not in page


def test_a_failing_survey_that_is_being_edited_has_one_answer(desk, api):
    survey = sent(api, 1, ratio=0.5)
    desk.decide(survey, "return")
    api.send(survey | {"storeys": []}, "r1", "draft")

    assert desk.outcomes(survey) == {"study"}
    assert "No result yet" not in words(desk.page(survey)) + desk.first_page(survey)
    [feature] = download(desk.browser, "surveys:geojson").json["features"]
    assert (feature["properties"]["outcome"], feature["properties"]["ratio"]) == ("study", pytest.approx(0.5))


def test_damage_that_was_removed_is_urgent_everywhere(desk, api):
    survey = sent(api, 1, condition=EVACUATE, location=HERE)
    api.send(survey | {"condition": {"findings": []}}, "r1")

    assert desk.outcomes(survey) == {"urgent"}
    assert desk.browser.get("/review/map/points").json["points"][0][2] == 0
    assert download(desk.browser, "surveys:json").json["surveys"][0]["outcome"] == "urgent"
    assert "Passes the" not in words(desk.browser.get(desk.facility(survey))) + desk.first_page(survey)


def test_the_lowest_ratio_is_that_of_any_visit_that_counts(desk, api, store):
    sent(api, 1, condition=EVACUATE, ratio=15)
    assert facility_of(store, sent(api, 6, ratio=0.19)).rank == pytest.approx(0.19)


def test_a_facilitys_row_does_not_lend_one_blocks_ratio_to_another(desk, api):
    sent(api, 1, condition=EVACUATE, ratio=1.5)
    sent(api, 1, block="B", ratio=0.48)
    assert "Urgent 1.50 (another block: 0.48)" in words(desk.browser.get("/review/facilities"))


@pytest.mark.parametrize("approved", ["never", "before", "after"])
@pytest.mark.parametrize(("passed_on", "failed_on"), [("2062-01-01", "2026-06-01"), ("2026-06-01", "1970-01-01")])
def test_a_failing_visit_that_arrives_later_counts_whatever_the_dates(desk, api, approved, passed_on, failed_on):
    passing = sent(api, 1, surveyed_on=passed_on)
    if approved == "before":
        desk.decide(passing, "approve")
    failing = sent(api, 1, surveyed_on=failed_on, ratio=0.5)
    if approved == "after":
        desk.decide(passing, "approve")
    assert desk.outcomes(failing) == {"study"}


def test_an_old_visit_that_is_typed_in_late_gives_way_once_both_are_approved(desk, api):
    passing = sent(api, 6)
    desk.decide(passing, "approve")
    desk.decide(sent(api, 1, ratio=0.5), "approve")
    assert desk.outcomes(passing) == {"study"}
    desk.decide(passing, "approve")
    assert desk.outcomes(passing) == {"passes"}


def test_an_earlier_pass_is_left_out_of_exports_and_says_so_in_its_report(desk, api, store, tmp_path):
    passed = sent(api, 1)
    desk.decide(passed, "approve")
    sent(api, 6, condition=EVACUATE)

    arguments = ("--format", "csv", "--outcome", "passes", "--output", tmp_path / "a.csv", "--data", store.folder)
    assert "Surveys: 0" in grieta("export", *arguments).output
    row, page = desk.csv("show=visits")[passed["id"]], desk.first_page(passed)
    assert (row["outcome"], row["current"], row["block_outcome"]) == ("passes", "false", "urgent")
    assert "This block today: Urgent" in page and "This is an earlier visit" in page
    assert "Passes the preliminary" not in page and "Maintain the building" not in page


def test_a_conflict_reopens_an_approved_survey_and_leaves_its_result(desk, api, store):
    survey = sent(api, 1)
    desk.decide(survey, "approve")
    approved = api.get(f"/surveys/{survey['id']}").json["result"]
    conflict = {"id": "c1", "address": ["notes"], "values": [None, "Other"], "sides": [{}, {}]}

    view = api.send(survey, "r1", clashes=[conflict]).json

    assert (view["status"], desk.outcomes(survey), len(logged(store, "reopened"))) == ("submitted", {"inconclusive"}, 1)
    assert download(desk.browser, "surveys:json").json["surveys"][0]["result"] == approved
    desk.act(survey, "settle", conflict="c1", side=0)
    assert (row_of(store, survey).status, len(logged(store, "approval_restored"))) == ("approved", 1)


def test_undoing_a_change_on_the_tablet_brings_the_approval_back(desk, api):
    survey = with_photos(visit("Norte"), jpeg())
    api.send(survey, revision="r1")
    desk.decide(survey, "approve")
    assert api.send(survey | {"photos": []}, "r1", "draft", "r2").json["status"] == "draft"

    view = api.send(survey, "r2", "draft").json

    assert (view["status"], view["result"]["outcome"]["code"]) == ("approved", "passes")
    assert "Data approved by supervisor" in desk.first_page(survey)
    # A colleague's older work then leaves it submitted.
    assert api.send(survey | {"notes": "Late"}, None, "draft").json["result"]


@pytest.mark.parametrize(("removed_by", "outcome"), [("supervisor", "passes"), ("surveyor", "urgent")])
def test_damage_typed_into_a_replaced_visit_counts_until_a_supervisor_undoes_it(
    desk, api, store, supervisor, removed_by, outcome
):
    earlier, later = sent(api, 1, ratio=0.5), sent(api, 6)
    desk.decide(later, "approve")
    with store.write() as session:
        slip = revise(session, earlier["id"], "r1", earlier | {"condition": EVACUATE}, supervisor).id
    assert row_of(store, later).outcome == "urgent"

    if removed_by == "supervisor":
        with store.write() as session:
            revise(session, earlier["id"], slip, earlier, supervisor)
    else:
        api.send(earlier, slip, "draft")

    assert row_of(store, later).outcome == outcome


def test_an_approval_that_came_back_can_be_returned_and_given_again(desk, api):
    survey = visit("Norte")
    api.send(survey, revision="r1")
    desk.decide(survey, "approve")
    api.send(survey | {"notes": "By mistake"}, "r1", "draft", "r2")
    api.send(survey, "r2", "draft")

    for decision, expected in (("return", ("returned", "inconclusive")), ("approve", ("approved", "passes"))):
        desk.decide(survey, decision)
        view = api.get(f"/surveys/{survey['id']}").json
        assert (view["status"], view["standing"]["code"]) == expected


@pytest.mark.parametrize("first", ["approve", "return"])
def test_the_second_of_two_supervisors_is_told_and_keeps_their_note(desk, api, app, store, first):
    survey = sent(api, 1)
    stale = desk.page(survey)
    other = type(desk)(second_supervisor(app, store), store)
    other.decide(survey, first)

    page = desk.decide(survey, "approve", stale, "Checked on site")

    assert (page.status_code, row_of(store, survey).status) == (
        409,
        {"approve": "approved", "return": "returned"}[first],
    )
    assert "Somebody has decided" in words(page) and "Checked on site" in page.text


def second_supervisor(app, store):
    with store.write() as session:
        create_user(session, "second", "supervisor", PASSWORD, COMMAND_LINE)
    browser = app.test_client()
    browser.post("/review/sign-in", data={"username": "second", "password": PASSWORD})
    return browser


def test_a_stored_pass_that_new_methods_would_fail_is_not_shown_as_one(desk, api, store, monkeypatch):
    doubted, sound = sent(api, 1, ratio=1.5), sent(api, 1, "Sur", ratio=9)
    unapproved = sent(api, 1, "Este", ratio=1.5)
    desk.decide(doubted, "approve")
    present = results.assess

    def stricter(document, settings):
        return {**present(edited(document, "site/z", 2), settings), "method_version": "next"}

    monkeypatch.setattr(results, "assess", stricter)
    for module, name in ((assessing, "METHOD_VERSION"), (upgrading, "METHOD_VERSION"), (upgrading, "CACHES_VERSION")):
        monkeypatch.setattr(module, name, "next")
    upgrading.open_folder(store.folder).close()

    assert [desk.outcomes(each) for each in (doubted, sound)] == [{"inconclusive"}, {"passes"}]
    assert "Data approved by supervisor" in desk.first_page(doubted) and "would not today" in desk.first_page(doubted)
    assert "Reassess it before approving" in words(desk.decide(unapproved, "approve"))
    assert set(linked_surveys(desk.browser.get("/review/upgrade").text)) == {doubted["id"], unapproved["id"]}
    desk.post("/review/reassessment")
    assert (desk.outcomes(doubted), row_of(store, doubted).status) == ({"study"}, "submitted")


def test_a_survey_goes_by_its_facilitys_name_code_and_position(desk, api, store):
    load(store, "Nombre;Código;Latitud;Longitud\nHospital Regional;105100;-33,5;-70,6")
    survey = sent(api, 1, "H. Reg.", code="")
    desk.post(f"/review/facilities/{facilities(store, q='105100')[0].id}/merge", other=facility_of(store, survey).id)
    desk.decide(survey, "approve")

    for search in ("105100", "hospital regional", "h. reg."):
        assert linked_surveys(desk.browser.get("/review/", query_string={"q": search}).text) == [survey["id"]]
    row = desk.csv()[survey["id"]]
    assert (row["facility_name"], row["facility_code"], row["latitude"]) == ("Hospital Regional", "105100", "-33.5")
    assert "Hospital Regional" in desk.first_page(survey) and "105100" in desk.first_page(survey)
    assert desk.browser.get("/review/map/points").json["points"][0][:2] == [-33.5, -70.6]
    # Those names, coming back in a workbook, are no correction.
    book = download(desk.browser, "surveys:xlsx").data
    assert "Corrected: 0. Unchanged: 1." in words(desk.post("/review/import", files=(io.BytesIO(book), "a.xlsx")))


def test_a_code_that_looks_like_an_id_is_found(desk, api):
    survey = sent(api, 1, code="76120003-1")
    assert linked_surveys(desk.browser.get("/review/?q=76120003-1").text) == [survey["id"]]


def test_a_temporary_closure_leaves_a_hospital_in_the_programme(desk, api, store):
    sent(api, 1, ratio=0.5)
    load(store, "Código,Nombre,Estado\nNorte,Norte,Cerrado temporalmente")
    assert [each.outcome for each in facilities(store)] == ["study"]


def test_check_reports_a_cache_that_differs(api, store):
    survey = sent(api, 1, condition=EVACUATE)
    with store.write() as session:
        get_survey(session, survey["id"]).outcome = "passes"
    result = grieta("check", "--data", store.folder)
    assert result.exit_code == 1 and "“outcome” is passes, and its facts give urgent" in result.output
