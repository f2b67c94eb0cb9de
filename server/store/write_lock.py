"""One writer at a time, across threads and processes.

SQLite's own lock is not enough. It ends before the checkpoint that may follow a commit, and before 3.51.3 a commit that
meets another connection's checkpoint can damage the file (https://sqlite.org/wal.html#walresetbug). Nor is it fair.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from server.store.errors import Busy
from server.store.privacy import PRIVATE_FILE, create_private

_POLL_SECONDS = 0.003


class WriteLock:
    def __init__(self, data_folder: Path) -> None:
        self._threads = threading.Lock()
        self._next, self._writer = (lock_file(data_folder / f"grieta.{name}.lock") for name in ("next", "writer"))

    @contextmanager
    def held(self, patience: float) -> Iterator[None]:
        """Raises Busy after that many seconds."""
        deadline = time.monotonic() + patience
        with ExitStack() as locks:
            if not self._threads.acquire(timeout=patience):
                raise Busy
            locks.callback(self._threads.release)
            try:
                # Whoever waits holds `_next`, so a process that writes step after step cannot come straight back in.
                with self._next.acquire(max(0, deadline - time.monotonic()), _POLL_SECONDS):
                    locks.enter_context(self._writer.acquire(max(0, deadline - time.monotonic()), _POLL_SECONDS))
            except Timeout:
                raise Busy from None
            yield


def lock_file(path: Path) -> FileLock:
    """The operating system frees it however its process ends."""
    create_private(path)
    return FileLock(path, mode=PRIVATE_FILE, thread_local=False)
