"""`grieta facility import` of a national register, new and over itself; and how the time grows with awkward ones."""

import argparse
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from benchmarks.filling import register
from benchmarks.reporting import row
from server.exchange.register import read_register
from server.store.actors import COMMAND_LINE
from server.store.database import Store
from server.store.facilities.records import index_facility
from server.store.tables import FacilityRecord
from server.workflow.facilities.register import load_register
from server.workflow.upgrading import open_folder
from tests.support.live_server import GRIETA

LIMIT_S = 10
CAP_BYTES = 10**9
ROWS_IN_CHILES = 5237
# For the noise of a single run.
TIME_SLACK = 1.5


# Each gives a row of the register on record, if there is one, and a row of the register that is timed.
SHAPES: dict[str, tuple[Callable[[int], str] | None, Callable[[int], str]]] = {
    "distinct names": (None, lambda at: f"Posta {at};{at + 1};Arica"),
    "one name": (None, lambda at: f"Posta;{at + 1};Arica"),
    "one name and no codes": (None, lambda at: f"Posta;;Pueblo {at}"),
    "one name in one town, at many places": (
        None,
        lambda at: f"Posta;;Arica;{-20 - at // 150 * 0.1:.1f};{-69 - at % 150 * 0.1:.1f}",
    ),
    "one code, renamed": (lambda at: f"Posta {at};7;Pueblo {at}", lambda at: f"Clínica {at};7;Villa {at}"),
}


def load(file: Path, data: Path, within: Sequence[str] = ()) -> float:
    started = time.perf_counter()
    subprocess.run([*within, *GRIETA, "facility", "import", file, "--data", data], check=True, capture_output=True)
    return time.perf_counter() - started


def load_rows(store: Store, count: int, line: Callable[[int], str]) -> float:
    """The seconds for which it holds the write lock."""
    with store.read() as session:
        entries = read_register(
            session, "\n".join(["Nombre;Código;Comuna;Latitud;Longitud", *map(line, range(count))]).encode()
        ).entries
    started = time.perf_counter()
    with store.write() as session:
        load_register(session, entries, "register.csv", COMMAND_LINE)
    return time.perf_counter() - started


def growth(scratch: Path, sizes: list[int]) -> None:
    for shape, (earlier, line) in {**SHAPES, "as many typed in one town": SHAPES["distinct names"]}.items():
        times = []
        for count in sizes:
            with open_folder(scratch / f"{shape} {count}") as store:
                if earlier:
                    load_rows(store, count, earlier)
                with store.write() as session:
                    for at in range(count if shape not in SHAPES else 0):
                        typed = FacilityRecord(id=str(at), name=f"Consultorio {at}", locality="Arica", provisional=True)
                        index_facility(typed)
                        session.add(typed)
                times.append(load_rows(store, count, line))
        most = TIME_SLACK * sizes[1] / sizes[0]
        what = f"Writing a register of {sizes[0]:,} / {sizes[1]:,} rows: {shape}"
        row(what, f"{times[0]:.1f} / {times[1]:.1f} s", f"linear: at most {most:.0f}×", times[1] <= most * times[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, help="a real register; by default, a made-up one of Chile's size")
    parser.add_argument("--sizes", type=int, nargs=2, default=[2_500, 25_000], metavar=("SMALL", "LARGE"))
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        file = options.file or Path(scratch) / "made-up.csv"
        if not options.file:
            file.write_bytes(register(ROWS_IN_CHILES))
        for turn in ("Loading", "Loading again"):
            seconds = load(file, Path(scratch) / "data")
            row(f"{turn} {file.name}, whole command", f"{seconds:.1f} s", f"within {LIMIT_S} s", seconds <= LIMIT_S)
        growth(Path(scratch), options.sizes)
        for count in options.sizes:
            file = Path(scratch) / f"{count}.csv"
            # Shortened, to stay within the 10 MB of a table.
            file.write_bytes(register(count).replace(b"Valor de ejemplo ", b"V"))
            seconds = load(file, Path(scratch) / f"capped {count}", ["prlimit", f"--data={CAP_BYTES}"])
            row(f"Loading {count:,} rows of 32 columns under a cap of 1 GB", f"{seconds:.1f} s")


if __name__ == "__main__":
    main()
