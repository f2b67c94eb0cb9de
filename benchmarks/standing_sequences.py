"""Seeded sequences of surveyors' and supervisors' commands, with the invariants of the standing checked after each."""

import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.seeds import run_seeds
from server.languages import use_language
from server.workflow.upgrading import open_folder
from tests.support.accounts import add_accounts
from tests.support.standing_sequences import play

BATCH = 50
STEPS = 10


def play_all(seeds):
    """The export is imported again only after the last step, since that takes longer than all the rest."""
    events, failures = Counter(), []
    with (
        TemporaryDirectory() as folder,
        open_folder(Path(folder, "data")) as store,
        open_folder(Path(folder, "empty")) as empty_store,
        use_language("en"),
    ):
        add_accounts(store)
        for seed in seeds:
            try:
                events += play(store, empty_store, seed, STEPS, export_each_step=False)
            except Exception as failure:
                failures.append(" ".join([repr(failure)[:200], *failure.__notes__]))
    return events, failures


if __name__ == "__main__":
    sys.exit(run_seeds(play_all, __doc__, "sequences", BATCH, "Sequences of commands", "broke an invariant"))
