"""Seeded schedules of edits and faults: three tablets' real sync logic against the real application and SQLite."""

import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.seeds import run_seeds
from tests.support.stage import Stage

BATCH = 100
# No process is killed here, so waiting for a real disk would prove nothing.
MEMORY_DISK = Path("/dev/shm")


def play(seeds):
    events, failures = Counter(), []
    with (
        TemporaryDirectory(dir=MEMORY_DISK if MEMORY_DISK.is_dir() else None) as folder,
        Stage(Path(folder, "data")) as stage,
    ):
        for seed in seeds:
            try:
                events += stage.play([seed])
            except AssertionError as failure:
                failures.append(f"{failure}: {failure.__cause__!r}")
    return events, failures


if __name__ == "__main__":
    sys.exit(run_seeds(play, __doc__, "schedules", BATCH, "Fault schedules", "diverged or lost work"))
