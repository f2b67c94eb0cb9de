"""The stateful property test. `python -m benchmarks.fault_schedules` plays 10,000 of the same schedules."""

import pytest

from client.sync import revisions
from tests.support.examples import tries
from tests.support.stage import Stage

# 19 is the first in which the server is restored.
SEEDS = sorted({*range(tries(60)), 19})


@pytest.fixture
def stage(tmp_path):
    with Stage(tmp_path / "data") as stage:
        yield stage


def test_three_tablets_converge_and_lose_nothing_that_was_saved(stage):
    events = stage.play(SEEDS)
    faults = {"dropped request", "dropped answer", "delayed answer", "late or repeated request", "captive portal"}
    assert faults | {"delete", "photo", "restart", "full tablet", "restore", "rescue", "settled conflict"} <= set(
        events
    )


def test_two_tabs_that_settle_conflicts_on_one_field_at_once_lose_neither_choice(stage):
    assert stage.play([5178, 8276])["settled conflict"] == 5


def test_the_schedules_notice_a_rebase_that_drops_a_clash(stage, monkeypatch):
    merge = revisions.merge
    monkeypatch.setattr(revisions, "merge", lambda *sides: (merge(*sides)[0], []))
    with pytest.raises(AssertionError) as failure:
        stage.play(SEEDS)
    assert "lost" in str(failure.value.__cause__)
