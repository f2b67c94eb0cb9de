"""An urgent block leaves the urgent list only by a supervisor's recorded act."""

import csv
import io

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from server.exchange.exports.exporting import export
from server.exchange.importing import import_file
from server.store.actors import COMMAND_LINE
from server.store.errors import Invalid, WrongState
from server.store.portfolio import PortfolioFilter
from server.workflow import decisions
from tests.support.editing import edited
from tests.support.examples import tries
from tests.support.facilities import approve, facility_of, row_of, urgent_list, visit
from tests.support.portfolio import EVACUATE, add, logged, words

UNDAMAGED = visit("Norte")["condition"]


@pytest.fixture
def damaged(api):
    survey = visit("Norte", condition=EVACUATE, surveyed_on="2026-06-01")
    api.send(survey, revision="r1")
    return survey


@pytest.mark.parametrize("date", ["1970-01-01", "2025-06-01"])
@pytest.mark.parametrize("linked", [True, False])
def test_an_urgent_repeat_visit_with_a_wrong_date_is_listed(store, supervisor, date, linked):
    first = visit("Norte", surveyed_on="2026-06-01")
    repeat = visit("Norte", condition=EVACUATE, surveyed_on=date, previous_survey=first["id"] if linked else None)
    add(store, first, repeat)
    approve(store, first, supervisor)

    assert urgent_list(store) == [repeat["id"]]
    assert (facility_of(store, first).outcome, row_of(store, first).superseded) == ("urgent", linked)


def test_a_later_visit_takes_it_off_only_when_approved(store, api, supervisor, damaged):
    later = visit("Norte", surveyed_on="2026-09-01")
    api.send(later)
    assert (urgent_list(store), facility_of(store, later).outcome) == ([damaged["id"]], "urgent")

    approve(store, later, supervisor)

    assert (urgent_list(store), facility_of(store, later).outcome) == ([], "inconclusive")
    [entry] = logged(store, "urgency_cleared")
    assert (entry.username, entry.survey_id) == ("supervisor", damaged["id"])


@pytest.mark.parametrize("status", ["draft", "submitted"])
def test_editing_the_damage_away_waits_for_a_supervisor(store, api, browser, supervisor, damaged, status):
    api.send(damaged | {"condition": UNDAMAGED}, "r1", status)
    assert urgent_list(store) == [damaged["id"]]
    assert "Era urgente" in words(browser.get("/review/"))

    browser.post(f"/review/surveys/{damaged['id']}/not-urgent", data={"reason": "Error de digitación"})

    assert urgent_list(store) == []
    assert "Error de digitación" in words(browser.get(f"/review/surveys/{damaged['id']}/history"))


def test_damage_that_is_the_latest_word_cannot_be_waved_away(store, supervisor, damaged):
    approve(store, damaged, supervisor)
    with pytest.raises(WrongState), store.write() as session:
        decisions.clear_urgency(session, damaged["id"], "No importa", supervisor)
    assert urgent_list(store) == [damaged["id"]]


def test_taking_it_off_needs_a_reason(store, supervisor, damaged):
    add(store, visit("Norte", surveyed_on="2026-09-01"))
    with pytest.raises(Invalid), store.write() as session:
        decisions.clear_urgency(session, damaged["id"], " ", supervisor)


STEPS = st.fixed_dictionaries(
    {
        "edits": st.booleans(),
        "status": st.sampled_from(["draft", "submitted"]),
        "linked": st.booleans(),
        "code": st.sampled_from([None, "S/C", "other"]),
        "block": st.sampled_from("AB"),
        "surveyed_on": st.sampled_from(["1970-01-01", "2026-06-01", "2026-09-01"]),
    }
)


@settings(max_examples=tries(40), derandomize=True, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(steps=st.lists(STEPS, min_size=1, max_size=4), name=st.uuids().map(str))
def test_nothing_that_a_tablet_sends_takes_it_off(store, api, steps, name):
    urgent = visit(name, condition=EVACUATE, surveyed_on="2026-06-01")
    head = api.send(urgent).json["revision"]
    for step in steps:
        survey = visit(name, step["block"], code=step["code"], surveyed_on=step["surveyed_on"])
        if step["edits"]:
            head = api.send(survey | {"id": urgent["id"]}, head, step["status"]).json["revision"]
        else:
            api.send(survey | {"previous_survey": urgent["id"] if step["linked"] else None}, None, step["status"])
        assert urgent["id"] in urgent_list(store)
        assert facility_of(store, urgent).outcome == "urgent"


def test_a_category_that_loses_a_conflict_is_still_urgent(store, api):
    survey = visit("Norte")
    api.send(survey, revision="r1")
    api.send(edited(survey, "condition/damage_category", 1), "r1")

    view = api.send(edited(survey, "condition/damage_category", 4), "r1").json
    [conflict] = view["conflicts"]
    view = api.send(edited(survey, "condition/damage_category", 1), view["head"], resolves=[conflict["id"]]).json

    assert (view["survey"]["condition"]["damage_category"], view["conflicts"]) == (1, [])
    assert (urgent_list(store), facility_of(store, survey).outcome) == ([survey["id"]], "urgent")


def test_new_damage_on_a_visit_that_was_cleared_is_urgent_again(store, api, supervisor, damaged):
    later = visit("Norte", surveyed_on="2026-09-01")
    api.send(later)
    approve(store, later, supervisor)
    assert urgent_list(store) == []

    api.send(edited(damaged, "condition/damage_category", 5), "r1")

    assert (urgent_list(store), facility_of(store, damaged).outcome) == ([damaged["id"]], "urgent")


def test_damage_that_was_edited_away_is_urgent_in_exports_and_after_an_import(
    store, empty_store, api, supervisor, damaged
):
    api.send(damaged | {"condition": UNDAMAGED}, "r1")
    files = {format: io.BytesIO() for format in ("csv", "json")}
    for format, file in files.items():
        export(store, format, file, PortfolioFilter(), supervisor)

    import_file(empty_store, files["json"], COMMAND_LINE)

    [row] = csv.DictReader(io.StringIO(files["csv"].getvalue().decode("utf-8-sig")))
    assert (row["urgent"], urgent_list(empty_store)) == ("true", [damaged["id"]])
