"""Seeded schedules of edits and faults: three tablets' real sync logic against the real application and SQLite."""

import argparse
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.reporting import row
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


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--schedules", type=int, default=10_000)
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.schedules)
    started, events, failures = time.monotonic(), Counter(), []
    with ProcessPoolExecutor() as pool:
        for counted, failed in pool.map(play, [seeds[start : start + BATCH] for start in range(0, len(seeds), BATCH)]):
            events += counted
            failures += failed
    for failure in failures:
        print(failure, file=sys.stderr)
    row(f"Fault schedules that diverged or lost work, of {len(seeds):,}", str(len(failures)), "0", not failures)
    row("Fault schedules: time", f"{time.monotonic() - started:.0f} s")
    for event, count in sorted(events.items()):
        row(f"Fault schedules: {event}", f"{count:,}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
