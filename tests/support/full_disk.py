"""A server's disk that is full, within the test's own process."""

import errno
import io
import sqlite3
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

from sqlalchemy import event


class _FillingFile(io.FileIO):
    room = 0

    def write(self, content):
        fitting = content[: max(0, self.room - self.tell())]
        super().write(fitting)
        if len(fitting) < len(content):
            raise OSError(errno.ENOSPC, "No space left on device")
        return len(content)


@contextmanager
def full_disk(store, room):
    """No row can be written, and no photo or upload grows past `room` bytes."""
    real_open = io.open

    def limited_open(path, mode="r", *arguments, **options):
        if mode not in ("wb", "r+b") or not Path(path).is_relative_to(store.folder):
            return real_open(path, mode, *arguments, **options)
        file = _FillingFile(path, mode, opener=options.get("opener"))
        file.room = room
        return file

    def refuse(_connection, _cursor, statement, *_):
        if statement.startswith(("INSERT", "UPDATE", "DELETE")):
            error = sqlite3.OperationalError("database or disk is full")
            error.sqlite_errorcode = sqlite3.SQLITE_FULL
            raise error

    event.listen(store.engine, "after_cursor_execute", refuse)
    try:
        with patch("io.open", limited_open), patch("builtins.open", limited_open):
            yield
    finally:
        event.remove(store.engine, "after_cursor_execute", refuse)
