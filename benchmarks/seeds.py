"""Playing a range of seeds on every core, and reporting what failed and what was played."""

import argparse
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from benchmarks.reporting import row


def run_seeds(play, description, option, batch, title, failing):
    """`play` takes some seeds, and returns a Counter of events and a text for each failure. Returns the exit status."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(f"--{option}", type=int, default=10_000)
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + getattr(options, option))
    started, events, failures = time.monotonic(), Counter(), 0
    with ProcessPoolExecutor() as pool:
        for counted, failed in pool.map(play, [seeds[at : at + batch] for at in range(0, len(seeds), batch)]):
            events += counted
            failures += len(failed)
            for failure in failed:
                print(failure, file=sys.stderr, flush=True)
    row(f"{title} that {failing}, of {len(seeds):,}", str(failures), "0", not failures)
    row(f"{title}: time", f"{time.monotonic() - started:.0f} s")
    for event, count in sorted(events.items()):
        row(f"{title}: {event}", f"{count:,}")
    return 1 if failures else 0
