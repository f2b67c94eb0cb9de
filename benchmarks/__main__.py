"""Runs every benchmark, or those named, each in a process of its own, and prints one Markdown table."""

import argparse
import os
import platform
import subprocess
import sys
from pathlib import Path

import psutil

from benchmarks.reporting import HEADER

HERE = Path(__file__).parent
# These take a file that is not in the project, so each is run by itself.
NEED_A_PATH = {"prediction"}


def available() -> list[str]:
    modules = (path for path in HERE.glob("*.py") if not path.name.startswith("_") and path.stem not in NEED_A_PATH)
    return sorted(path.stem for path in modules if '__name__ == "__main__"' in path.read_text(encoding="utf-8"))


def machine() -> str:
    size = f"{os.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB"
    return f"{platform.system()} on {platform.machine()}, {size}, Python {platform.python_version()}"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(available()))
    names = parser.parse_args().names or available()
    if unknown := set(names) - set(available()):
        parser.error(f"no such benchmark: {', '.join(sorted(unknown))}")
    print(machine(), HEADER, sep="\n\n", flush=True)
    failed = [name for name in names if subprocess.call([sys.executable, "-m", f"benchmarks.{name}"], cwd=HERE.parent)]
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)


main()
