"""Edits that reach a survey after somebody else has submitted it."""

import pytest

from server.store.surveys import get_survey
from server.workflow.decisions import add_comment, approve, return_survey
from tests.client.sync.test_engine import LENGTH, add_photo, create, sync
from tests.support.images import jpeg


@pytest.fixture
def first(tab):
    draft = create(tab)
    sync(tab)
    return draft


@pytest.fixture
def late_tab(first, new_tab):
    tab = new_tab()
    sync(tab)
    return tab


@pytest.fixture
def late(world, first, late_tab):
    return world.finish(late_tab, late_tab.workspace.open(first.id))


@pytest.fixture
def decide(store, supervisor, first):
    def decide(decision):
        with store.write() as session:
            if decision is return_survey:
                add_comment(session, first.id, "Measure again", supervisor)
            decision(session, first.id, get_survey(session, first.id).head_id, supervisor)

    return decide


@pytest.mark.parametrize("returned_before", [False, True])
@pytest.mark.parametrize("frozen", [False, True])
@pytest.mark.parametrize("approved", [False, True])
def test_an_older_edit_goes_back_to_the_supervisor(
    world, tab, first, late_tab, late, decide, api, approved, frozen, returned_before
):
    if returned_before:
        world.finish(tab, first.submit())
        decide(return_survey)
        sync(tab)
        sync(late_tab)
    photo = add_photo(late_tab, late, jpeg())
    if frozen:
        sync(late_tab, lambda request: None if request.method == "PUT" else world.serve(request))
        late.set(["notes"], "and a note")
    first.set(LENGTH, 5)
    world.finish(tab, first.submit())
    if approved:
        decide(approve)

    sync(late_tab)
    status, view = sync(late_tab), api.get(f"/surveys/{first.id}").json
    assert (view["status"], "hirosawa" in view["result"], view["missing_photos"]) == ("submitted", True, [])
    assert [each["sha256"] for each in view["survey"]["photos"]] == [photo]
    assert view["survey"]["storeys"][0]["elements"][0]["length_m"] == 5
    assert (late.state, late.result, late.survey) == ("submitted", view["result"], view["survey"])
    assert status["unsent_surveys"] == 0


def test_an_older_edit_that_leaves_the_survey_incomplete_is_told_what_is_missing(world, tab, first, late_tab, late):
    late.set(["block"], None)
    world.finish(tab, first.submit())
    assert sync(late_tab)["unsent_surveys"] == 0
    assert (late.state, [problem["path"] for problem in late.refusal["problems"]]) == ("draft", ["block"])


def test_an_edit_of_a_survey_known_to_be_submitted_makes_it_a_draft(world, tab, first, late_tab, late, api):
    world.finish(tab, first.submit())
    sync(late_tab)
    late.set(["notes"], "second thoughts")
    view = api.get(f"/surveys/{first.id}").json
    api.send(view["survey"] | {"block": "B"}, view["head"], "submitted")
    assert sync(late_tab)["unsent_surveys"] == 0
    assert (late.state, api.get(f"/surveys/{first.id}").json["status"]) == ("draft", "draft")


def test_an_approval_that_comes_back_with_an_undo_shows_with_its_result(world, tab, first, decide, api):
    world.finish(tab, first.submit())
    decide(approve)
    sync(tab)
    approved = api.get(f"/surveys/{first.id}").json
    first.set(LENGTH, 5)
    sync(tab)
    first.set(LENGTH, 4.6)

    sync(tab)
    [row] = world.finish(tab, tab.workspace.summaries())
    assert (first.state, first.result, first.unsent) == ("approved", approved["result"], False)
    assert (row["state"], row["outcome"]) == ("approved", approved["result"]["outcome"]["code"])


def test_the_tablet_shows_the_blocks_standing_and_not_the_results_own(world, tab, first, decide):
    world.finish(tab, first.submit())
    sync(tab)
    assert first.standing == first.result["outcome"]
    first.set(["condition", "damage_category"], 4)
    assert first.standing is None
    sync(tab)
    first.set(["condition", "damage_category"], 0)
    world.finish(tab, first.submit())
    sync(tab)
    [row] = world.finish(tab, tab.workspace.summaries())
    assert first.result["outcome"]["code"] != "urgent"
    assert (row["outcome"], first.standing["reasons"][0]["code"]) == ("urgent", "damage_removed")


def test_a_draft_made_from_a_returned_survey_does_not_withdraw_the_next_submission(world, tab, first, decide, api):
    world.finish(tab, first.submit())
    decide(return_survey)
    returned = api.get(f"/surveys/{first.id}").json
    api.send(returned["survey"] | {"block": "B"}, returned["head"], "submitted")
    api.send(returned["survey"] | {"notes": "late"}, returned["head"], "draft")
    view = api.get(f"/surveys/{first.id}").json
    assert (view["status"], view["survey"]["block"], view["survey"]["notes"]) == ("submitted", "B", "late")
