"""`python -m benchmarks.standing_sequences` plays many more."""

import pytest

from tests.support.examples import tries
from tests.support.standing_sequences import play


@pytest.mark.parametrize("seed", range(tries(15)))
def test_the_invariants_hold_after_every_command(store, empty_store, seed):
    events = play(store, empty_store, seed)
    assert events["new_visit"] >= 2
