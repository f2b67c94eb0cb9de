"""Hidden working folders, which the next command of their kind removes if this one is killed."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from filelock import FileLock

IN_USE = ".in-use"


@contextmanager
def scratch_folder(parent: Path, prefix: str) -> Iterator[Path]:
    # The new one comes first, since its name may be what says that work is unfinished there.
    with TemporaryDirectory(prefix=prefix, dir=parent) as folder, FileLock(Path(folder, IN_USE)):
        remove_abandoned(parent, prefix)
        yield Path(folder)


def remove_abandoned(parent: Path, prefix: str, keep_names: bool = False) -> None:
    for folder in parent.glob(f"{prefix}*"):
        # Timeout is an OSError.
        with suppress(OSError):
            with FileLock(folder / IN_USE, blocking=False):
                inside = [path for path in folder.iterdir() if path.name != IN_USE]
            for path in inside if keep_names else [folder]:
                remove(path)


def remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
