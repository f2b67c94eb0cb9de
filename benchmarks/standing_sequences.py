"""Seeded sequences of surveyors' and supervisors' commands, with the invariants of the standing checked after each."""

import argparse
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.reporting import row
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
                failures.append(seed)
                print(repr(failure)[:200], *failure.__notes__, file=sys.stderr, flush=True)
    return events, failures


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sequences", type=int, default=10_000)
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.sequences)
    started, events, failures = time.monotonic(), Counter(), []
    with ProcessPoolExecutor() as pool:
        for counted, failed in pool.map(play_all, [seeds[at : at + BATCH] for at in range(0, len(seeds), BATCH)]):
            events += counted
            failures += failed
    row(f"Sequences of commands that broke an invariant, of {len(seeds):,}", str(len(failures)), "0", not failures)
    row("Sequences of commands: time", f"{time.monotonic() - started:.0f} s")
    for event, count in sorted(events.items()):
        row(f"Sequences of commands: {event}", f"{count:,}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
