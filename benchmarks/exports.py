"""Whether an export's time grows no faster than its size, and its memory not at all."""

import argparse
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import psutil

from benchmarks.filling import fill
from benchmarks.reporting import row
from server.exchange.exports.exporting import FORMATS

# Allowances for the noise of a single run, and for SQLite's page cache filling up.
TIME_SLACK = 1.1
MEMORY_SLACK = 1.2


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def run_export(folder: Path, format: str) -> Cost:
    """The whole command, start-up included, in a process of its own so that its peak memory is its own."""
    arguments = ["export", "--format", format, "--output", str(folder / "export"), "--data", str(folder)]
    started, peak = time.perf_counter(), 0
    with psutil.Popen(
        [sys.executable, "-c", "from server.cli import main; main()", *arguments], stdout=subprocess.DEVNULL
    ) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
    if process.returncode:
        sys.exit(f"The {format} export failed.")
    return Cost(time.perf_counter() - started, peak / 1e6)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs=2, default=(2_000, 20_000), metavar=("SMALL", "LARGE"))
    small, large = parser.parse_args().sizes
    with TemporaryDirectory() as scratch:
        for size in (small, large):
            fill(Path(scratch, str(size)), size)
        for format in FORMATS:
            few, many = (run_export(Path(scratch, str(size)), format) for size in (small, large))
            what = f"Export of {small:,} / {large:,} surveys as {format}"
            slower, larger = many.seconds / few.seconds, many.megabytes / few.megabytes
            most = large / small * TIME_SLACK
            row(
                f"{what}: time",
                f"{few.seconds:.1f} / {many.seconds:.1f} s ({slower:.1f}×)",
                f"at most {most:.0f}×",
                slower <= most,
            )
            memory = f"{few.megabytes:.0f} / {many.megabytes:.0f} MB"
            row(f"{what}: peak memory", memory, f"flat, within {MEMORY_SLACK}×", larger <= MEMORY_SLACK)


if __name__ == "__main__":
    main()
