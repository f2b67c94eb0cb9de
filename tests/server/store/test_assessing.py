"""Settings, and reassessing."""

import pytest

from server.methods.settings import DEFAULTS
from server.store import installation, surveys
from server.store.actors import COMMAND_LINE
from server.store.errors import Invalid
from server.store.surveys import reviews_of
from server.workflow import assessing, decisions, results, revisions
from tests.support.editing import edited, fresh_survey

# Raising the density that Meli asks for changes what it concludes of masonry, and nothing of a concrete frame.
[LIGHT] = [name for name, value in DEFAULTS.items() if value == 1.15]


def result(api, survey):
    return api.get(f"/surveys/{survey['id']}").json["result"]


def test_a_setting_changes_stored_results_only_by_reassessing(api, store, supervisor):
    masonry, frame = fresh_survey(), fresh_survey("frame-pavilion")
    before = api.send(masonry, revision="r1").json["result"]
    api.send(frame)
    api.send(fresh_survey(), status="draft")
    with store.write() as session:
        assert assessing.outdated_count(session) == 0
        installation.set_method_settings(session, {LIGHT: 3}, supervisor)
        assert assessing.outdated_count(session) == 2
    assert api.send(masonry, "r1").json["result"] == before
    cursor = api.get("/changes").json["cursor"]

    run = assessing.reassess(store, supervisor)
    assert result(api, masonry)["settings"][LIGHT] == 3
    assert len(api.get(f"/changes?since={cursor}").json["surveys"]) == 2
    with store.read() as session:
        assert assessing.outdated_count(session) == 0
        [change] = assessing.changes_of(session, run.id)
        assert (change.survey.id, change.old.document) == (masonry["id"], before)
        assert change.new.document["meli"] != before["meli"]
        assert surveys.results_of(session, surveys.head_of(session, change.survey)) == [change.old, change.new]


def test_a_result_made_ahead_is_dropped_when_a_setting_changes_meanwhile(store, supervisor):
    survey = fresh_survey()
    incoming = revisions.prepare(store, survey["id"], revisions.Incoming("r1", None, "submitted", survey))
    assert incoming.assessed.result["settings"][LIGHT] == 1.15
    with store.write() as session:
        installation.set_method_settings(session, {LIGHT: 3}, supervisor)
        revisions.receive(session, survey["id"], incoming, supervisor)
        assert surveys.result_of(session, surveys.get_survey(session, survey["id"])).document["settings"][LIGHT] == 3


def test_a_merged_head_is_assessed_itself_and_not_as_the_revision_that_came(api):
    survey = fresh_survey()
    api.send(survey, revision="r1")
    api.send(edited(survey, "site/zone", 3), "r1")
    late = edited(survey, "block", "Norte")
    merged = api.send(late, "r1").json
    assert merged["result"] == results.assess(merged["survey"], {}) != results.assess(late, {})


def test_a_run_that_is_out_of_time_can_go_on(api, store, supervisor, monkeypatch):
    monkeypatch.setattr(assessing, "_BATCH", 1)
    for _ in range(3):
        api.send(fresh_survey())
    with store.write() as session:
        installation.set_method_settings(session, {LIGHT: 3}, supervisor)
    run = assessing.reassess(store, supervisor, seconds=-1)
    with store.read() as session:
        assert assessing.outdated_count(session) == 2
    assert assessing.reassess(store, supervisor, run_id=run.id).id == run.id
    with store.read() as session:
        assert [len(assessing.changes_of(session, run.id, offset, 2)) for offset in (0, 2)] == [2, 1]


def test_a_verdict_that_a_new_method_flips_reopens_the_approval(api, store, supervisor, monkeypatch):
    survey = fresh_survey()
    api.send(survey, revision="r1")
    with store.write() as session:
        decisions.approve(session, survey["id"], "r1", supervisor)
    present = results.assess

    def next_version(document, settings):
        stronger = edited(document, "structure/unit_weight_tf_m2", 0.1)
        return {**present(stronger, settings), "method_version": "next"}

    monkeypatch.setattr(assessing, "METHOD_VERSION", "next")
    monkeypatch.setattr(results, "assess", next_version)
    assessing.reassess(store, supervisor)
    with store.read() as session:
        row = surveys.get_survey(session, survey["id"])
        assert (row.status, row.verdict) == ("submitted", "safe")
        assert reviews_of(session, row.id)[0].result_id == surveys.result_of(session, row).replaces_id


def test_a_survey_that_could_not_be_assessed_is_picked_up_later(api, store, supervisor, monkeypatch):
    survey = fresh_survey()
    with monkeypatch.context() as broken:
        broken.setattr(results, "assess", lambda *_: 1 / 0)
        api.send(survey)
    run = assessing.reassess(store, supervisor)
    with store.read() as session:
        assert [change.old for change in assessing.changes_of(session, run.id)] == [None]
    assert result(api, survey)["hirosawa"]["verdict"] == "uncertain"


@pytest.mark.parametrize(
    "change",
    [
        lambda session: installation.set_method_settings(session, {LIGHT: -1}, COMMAND_LINE),
        lambda session: installation.set_default_site(
            session, {"demand": "nch433", "zone": 4, "soil": "I"}, COMMAND_LINE
        ),
        lambda session: installation.set_tiles(session, "https://tiles.example/map.png", "", COMMAND_LINE),
        lambda session: installation.set_tiles(session, "https://a;script-src *.example/{z}/{x}/{y}", "", COMMAND_LINE),
    ],
)
def test_a_bad_setting_is_refused(store, change):
    with pytest.raises(Invalid), store.write() as session:
        change(session)
