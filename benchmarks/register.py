"""`grieta facility import` of a national register, into a new folder and then again over itself."""

import argparse
import subprocess
import tempfile
import time
from pathlib import Path

from benchmarks.filling import register
from benchmarks.reporting import row
from tests.support.live_server import GRIETA

LIMIT_S = 10
ROWS_IN_CHILES = 5237


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, help="a real register; by default, a made-up one of Chile's size")
    file = parser.parse_args().file
    with tempfile.TemporaryDirectory() as scratch:
        if file is None:
            file = Path(scratch) / "made-up.csv"
            file.write_bytes(register(ROWS_IN_CHILES))
        command = [*GRIETA, "facility", "import", file, "--data", Path(scratch) / "data"]
        for turn in ("Loading", "Loading again"):
            started = time.perf_counter()
            subprocess.run(command, check=True, capture_output=True)
            seconds = time.perf_counter() - started
            row(f"{turn} {file.name}, whole command", f"{seconds:.1f} s", f"within {LIMIT_S} s", seconds <= LIMIT_S)


if __name__ == "__main__":
    main()
