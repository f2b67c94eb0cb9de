"""What a tablet's revision does to a survey that is submitted, returned, approved or archived."""

import pytest

from server.store.errors import Invalid, WrongState
from server.store.surveys import reviews_of
from server.workflow import decisions
from tests.support.editing import edited
from tests.support.supervisor import correct


@pytest.fixture
def reach(api, store, supervisor, survey):
    """Bring the survey to a state, by way of the revisions `draft` and `submitted`."""

    def reach(state):
        api.send(survey, status="draft", revision="draft")
        api.send(survey, "draft", revision="submitted")
        with store.write() as session:
            if state == "approved":
                decisions.approve(session, survey["id"], "submitted", supervisor)
            elif state == "returned":
                decisions.return_survey(session, survey["id"], "submitted", supervisor, "Measure again")

    return reach


@pytest.mark.parametrize(
    ("before", "parent", "status", "changes", "after", "has_result"),
    [
        # An edit by somebody who saw the submission.
        ("submitted", "submitted", "draft", True, "draft", False),
        ("approved", "submitted", "draft", True, "draft", False),
        ("approved", "submitted", "submitted", True, "submitted", True),
        ("returned", "submitted", "draft", True, "returned", False),
        ("returned", "submitted", "submitted", True, "submitted", True),
        ("returned", "submitted", "submitted", False, "submitted", True),
        # A stale draft from a tablet that never saw it.
        ("submitted", "draft", "draft", True, "submitted", True),
        ("returned", "draft", "draft", True, "returned", True),
        ("approved", "draft", "draft", True, "submitted", True),
        # The same content offered again, as after a restore.
        ("submitted", None, "draft", False, "submitted", True),
        ("submitted", "submitted", "draft", False, "submitted", True),
        ("returned", None, "submitted", False, "returned", True),
        ("returned", "submitted", "draft", False, "returned", True),
        ("approved", None, "submitted", False, "approved", True),
        ("approved", "submitted", "submitted", False, "approved", True),
        ("approved", "draft", "draft", False, "approved", True),
    ],
)
def test_the_state_after_a_revision(api, survey, reach, before, parent, status, changes, after, has_result):
    reach(before)
    sent = edited(survey, "notes", "new") if changes else survey
    answer = api.send(sent, parent, status).json
    assert (answer["status"], answer["result"] is not None, answer["survey"]) == (after, has_result, sent)


def test_a_submission_that_a_restore_lost_is_made_again(api, survey):
    api.send(survey, status="draft")
    assert api.send(survey).json["status"] == "submitted"


def test_a_conflict_reopens_an_approval_which_stays_on_record(api, store, supervisor, survey, reach):
    reach("approved")
    answer = api.send(edited(survey, "block", "Norte")).json
    assert (answer["status"], answer["survey"]) == ("submitted", survey)
    with store.read() as session:
        assert [each.revision_id for each in reviews_of(session, survey["id"])] == ["submitted"]
    for revision, code in (("submitted", "head_moved"), (answer["head"], "conflict_open")):
        with pytest.raises(WrongState) as refusal, store.write() as session:
            decisions.approve(session, survey["id"], revision, supervisor)
        assert refusal.value.code == code


def test_a_draft_cannot_be_approved(api, store, supervisor, survey):
    api.send(survey, status="draft", revision="r1")
    with pytest.raises(WrongState, match="Only a submitted"), store.write() as session:
        decisions.approve(session, survey["id"], "r1", supervisor)


def test_returning_needs_a_reason(store, supervisor, survey, reach):
    reach("submitted")
    with pytest.raises(Invalid), store.write() as session:
        decisions.return_survey(session, survey["id"], "submitted", supervisor, " ")


@pytest.mark.parametrize(("before", "after"), [("submitted",) * 2, ("returned",) * 2, ("approved", "submitted")])
def test_a_correction_is_assessed_and_must_be_valid(store, supervisor, survey, view, reach, before, after):
    reach(before)
    address, was = ["structure", "unit_weight_tf_m2"], view()["result"]["hirosawa"]["is_min"]
    with pytest.raises(Invalid), store.write() as session:
        correct(session, survey["id"], "submitted", address, -1, supervisor)
    with store.write() as session:
        correct(session, survey["id"], "submitted", address, 1.6, supervisor)
    assert (view()["status"], view()["result"]["hirosawa"]["is_min"]) == (after, pytest.approx(was / 2))


def test_a_late_correction_does_not_submit_the_surveyors_draft(api, store, supervisor, survey, view, reach):
    reach("submitted")
    api.send(edited(survey, "notes", "unfinished"), "submitted", "draft")
    with store.write() as session:
        correct(session, survey["id"], "submitted", ["block"], "Norte", supervisor)
    assert (view()["status"], view()["survey"]) == ("draft", {**survey, "notes": "unfinished", "block": "Norte"})


def test_only_new_work_takes_a_survey_out_of_the_archive(api, store, supervisor, survey, reach):
    reach("submitted")
    with store.write() as session:
        decisions.set_archived(session, survey["id"], True, supervisor)
    assert api.send(survey, "submitted").json["archived"]
    assert not api.send(edited(survey, "notes", "new"), "submitted").json["archived"]
