"""The stateful property test. `python -m benchmarks.fault_schedules` plays 10,000 of the same schedules."""

import pytest

from client.sync import revisions
from tests.support.examples import tries
from tests.support.stage import Stage

FAULTS = {"dropped request", "dropped answer", "delayed answer", "late or repeated request", "captive portal"}
UPSETS = {"restart", "full tablet", "restore", "rescue", "new address", "taken off the team", "update"}
EVENTS = FAULTS | UPSETS | {"delete", "photo", "settled conflict", "signed in again"}
EVENTS |= {"refused by a full server", "piece cut short", "piece damaged", "uploads expired"}
SEEDS_OF_RARE_EVENTS = [24, 41, 84]


@pytest.fixture
def stage(tmp_path):
    with Stage(tmp_path / "data") as stage:
        yield stage


def test_three_tablets_converge_and_lose_nothing_that_was_saved(stage):
    events = stage.play(range(tries(90)))
    for seed in [*SEEDS_OF_RARE_EVENTS, *range(tries(90), 300)]:
        if set(events) >= EVENTS:
            break
        events += stage.play([seed])
    assert set(events) >= EVENTS


def test_a_tablet_taken_off_while_its_survey_changed_goes_on_syncing(stage):
    assert stage.play([35, 279, 877])["taken off the team"] == 3


def test_the_schedules_notice_a_rebase_that_drops_a_conflict(stage, monkeypatch):
    merge = revisions.merge_surveys
    monkeypatch.setattr(revisions, "merge_surveys", lambda *sides: (merge(*sides)[0], []))
    with pytest.raises(AssertionError) as failure:
        stage.play(range(300))
    assert "lost" in str(failure.value.__cause__)
