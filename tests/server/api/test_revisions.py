"""Sending revisions: replays, merges and conflicts."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlmodel import select

from server.store import surveys
from server.store.tables import Revision, Survey
from server.workflow import revisions
from survey_forms.engine.addresses import get
from tests.support.cases import CASE_NAMES, load_case, load_expected
from tests.support.editing import edited
from tests.support.supervisor import correct

HEIGHT = "storeys/s1/height_m"


def stored(store, table):
    with store.read() as session:
        return session.exec(select(table)).all()


@pytest.mark.parametrize("case", CASE_NAMES)
def test_a_submission_is_assessed_on_arrival(api, case):
    answer = api.send(load_case(case), revision="r1").json
    assert (answer["revision"], answer["head"], answer["status"]) == ("r1", "r1", "submitted")
    assert answer["survey"] == load_case(case)
    assert answer["result"]["hirosawa"]["is_min"] == pytest.approx(load_expected(case)["hirosawa"]["is_min"])
    assert api.get(f"/surveys/{answer['id']}").json == {key: answer[key] for key in answer if key != "revision"}


def test_a_half_typed_draft_is_kept_as_it_is(api, survey):
    draft = edited(edited(survey, HEIGHT, "2,"), "location/latitude", "-3x")
    answer = api.send(draft, status="draft").json
    assert (answer["status"], answer["result"], answer["survey"]) == ("draft", None, draft)


def test_an_invalid_submission_names_the_field_and_stores_nothing(api, store, survey):
    answer = api.send(edited(survey, "storeys/s2/elements/s2e3/length_m", -1))
    assert (answer.status_code, answer.json["error"]) == (422, "invalid")
    assert [problem["path"] for problem in answer.json["problems"]] == ["storeys[1].elements[2].length_m"]
    assert stored(store, Survey) == stored(store, Revision) == []


@pytest.mark.parametrize(
    ("change", "path"),
    [
        ({"status": "approved"}, "status"),
        ({"parent": 3}, "parent"),
        ({"survey": []}, "survey"),
        ({"resolves": [1]}, "resolves.0"),
        ({"survey": {"format": 1, "id": "00000000-0000-4000-8000-000000000000"}}, "id"),
    ],
)
def test_a_bad_envelope_names_the_field(api, survey, change, path):
    answer = api.put(f"/surveys/{survey['id']}/revisions/r1", json={"status": "draft", "survey": survey, **change})
    assert (answer.status_code, answer.json["problems"][0]["path"]) == (422, path)


def test_a_replay_is_compared_as_parsed_values(api, store, survey):
    api.send(survey, revision="r1")
    again = api.send({**edited(survey, HEIGHT, 3.0), "notes": None}, revision="r1")
    assert (again.status_code, again.json["head"]) == (200, "r1")
    assert len(stored(store, Revision)) == 1


@pytest.mark.parametrize(("height", "status"), [(3.1, "submitted"), (3, "draft")])
def test_an_id_cannot_be_reused_for_other_content(api, survey, view, height, status):
    api.send(survey, revision="r1")
    answer = api.send(edited(survey, HEIGHT, height), status=status, revision="r1")
    assert (answer.status_code, answer.json["error"]) == (409, "revision_mismatch")
    assert view()["survey"] == survey


def test_a_replay_after_a_correction_undoes_nothing_and_the_next_edit_merges(api, store, supervisor, survey):
    api.send(survey, revision="r1")
    sent = edited(survey, HEIGHT, 3.1)
    api.send(sent, "r1", revision="r2")
    with store.write() as session:
        correction = correct(session, survey["id"], "r2", HEIGHT.split("/"), 3.2, supervisor)
    replay = api.send(sent, "r1", revision="r2").json
    assert (replay["revision"], replay["head"], replay["conflicts"]) == ("r2", correction.id, [])

    later = api.send(edited(sent, "notes", "more"), "r2").json
    assert later["survey"] == edited(edited(survey, HEIGHT, 3.2), "notes", "more")
    assert later["conflicts"] == []


def test_a_revision_that_was_merged_can_be_a_parent(api, survey):
    api.send(survey, revision="r1")
    api.send(edited(survey, "block", "Norte"), "r1")
    api.send(edited(survey, HEIGHT, 3.1), "r1", revision="b1")
    answer = api.send(edited(survey, HEIGHT, 3.2), "b1").json
    assert answer["survey"] == edited(edited(survey, "block", "Norte"), HEIGHT, 3.2)
    assert answer["conflicts"] == []


def test_an_unknown_parent_leaves_the_id_free_for_a_resend(api, store, survey):
    answer = api.send(survey, "lost", revision="r2")
    assert (answer.status_code, answer.json["error"]) == (409, "unknown_parent")
    assert stored(store, Survey) == []
    assert api.send(survey, None, revision="r2").json["head"] == "r2"


def test_with_no_parent_every_difference_is_a_conflict_and_is_kept_once(api, survey):
    api.send(survey)
    other = edited(edited(survey, HEIGHT, 3.1), "block", "Norte")
    api.send(other)
    conflicts = api.send(other).json["conflicts"]
    assert {each["path"]: each["values"] for each in conflicts} == {
        "storeys[0].height_m": [3, 3.1],
        "block": ["Único", "Norte"],
    }
    assert len(conflicts) == 2


def test_a_conflict_names_who_entered_each_value_and_stays_until_settled(api, store, supervisor, survey):
    api.send(survey, revision="r1")
    with store.write() as session:
        correction = correct(session, survey["id"], "r1", HEIGHT.split("/"), 3.2, supervisor)
        corrected = correction.document
    api.send(edited(corrected, "notes", "unrelated"), correction.id)
    answer = api.send(edited(survey, HEIGHT, 3.1), "r1").json
    [conflict] = answer["conflicts"]
    assert conflict["values"] == [3.2, 3.1]
    assert [side["by"] for side in conflict["sides"]] == ["supervisor", "surveyor"]

    answer = api.send(edited(answer["survey"], "notes", "again"), answer["head"]).json
    assert answer["conflicts"] == [conflict]
    settled = api.send(edited(answer["survey"], HEIGHT, 3.1), answer["head"], resolves=[conflict["id"], "gone"]).json
    assert (settled["conflicts"], get(settled["survey"], HEIGHT.split("/"))) == ([], 3.1)


def test_an_edit_outlives_a_deletion_until_somebody_chooses(api, store, supervisor, survey, view):
    api.send(survey, revision="r1")
    with store.write() as session:
        correct(session, survey["id"], "r1", ["cracks", "k1"], None, supervisor)
    answer = api.send(edited(survey, "cracks/k1/width_mm", 13), "r1").json
    [conflict] = answer["conflicts"]
    assert answer["survey"]["cracks"][0]["width_mm"] == 13
    assert conflict["values"][1] is None
    assert [side["by"] for side in conflict["sides"]] == ["surveyor", "supervisor"]

    with store.write() as session:
        revisions.settle(session, survey["id"], conflict["id"], 1, supervisor)
    assert (view()["conflicts"], view()["survey"]["cracks"]) == ([], [])


def test_two_valid_edits_that_merge_into_an_invalid_survey_leave_a_draft(api, survey):
    api.send(survey, revision="r1")
    api.send(edited(survey, HEIGHT, 2.5), "r1")
    answer = api.send(edited(survey, "storeys/s1/elements/s1e1/clear_height_m", 2.8), "r1").json
    assert (answer["status"], answer["result"], answer["conflicts"]) == ("draft", None, [])


def test_edits_sent_at_the_same_moment_all_arrive(api, tablet_of, store, surveyor, survey, view):
    api.send(survey, revision="r1")
    edits = [(tablet_of(surveyor), {**survey, f"extra_{number}": number}) for number in range(8)]
    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(lambda each: each[0].send(each[1], "r1").status_code, edits)) == {200}
    assert view()["survey"] == {**survey, **{f"extra_{number}": number for number in range(8)}}
    with store.read() as session:
        assert len(surveys.revision_numbers(session, survey["id"])) == 9


def test_a_fault_in_a_method_does_not_cost_the_survey(api, survey, monkeypatch):
    monkeypatch.setattr("server.workflow.results.assess", lambda *_: 1 / 0)
    answer = api.send(survey).json
    assert (answer["status"], answer["survey"], answer["result"]) == ("submitted", survey, None)
