"""The ways in which the store refuses something. Each refusal leaves the data as it was."""

import errno
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from survey_forms.i18n import _

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class StoreError(Exception):
    """A refusal with a message for people, a code for programs and the HTTP status that fits it."""

    status = 400
    code = "refused"

    def __init__(self, message: str, code: str | None = None, problems: Sequence[Mapping[str, Any]] = ()) -> None:
        super().__init__(message)
        self.message = message
        self.code = code or self.code
        self.problems = list(problems)


class Unauthorized(StoreError):
    status = 401
    code = "unauthorized"


class Forbidden(StoreError):
    status = 403
    code = "forbidden"


class NotFound(StoreError):
    status = 404
    code = "not_found"


class WrongState(StoreError):
    """The request is well formed, but does not fit what is on record."""

    status = 409
    code = "clash"


class TooLarge(StoreError):
    status = 413
    code = "too_large"


class Invalid(StoreError):
    status = 422
    code = "invalid"


class Unavailable(StoreError):
    """The fault is the server's, and the same request may succeed later."""

    status = 503
    code = "unavailable"


class Busy(Unavailable):
    def __init__(self) -> None:
        super().__init__(_("The server is busy with another task. Try again shortly."))


class DiskFull(Unavailable):
    status = 507
    code = "disk_full"

    def __init__(self) -> None:
        super().__init__(_("The server's disk is full. Nothing was stored."))


@contextmanager
def naming_disk_faults() -> Iterator[None]:
    """Turn what the disk or SQLite raises into a refusal that names the cause."""
    try:
        yield
    except Exception as error:
        # SQLAlchemy wraps the driver's error.
        cause = getattr(error, "orig", error)
        if isinstance(cause, OSError) and cause.errno in _NO_ROOM:
            raise DiskFull from error
        if not isinstance(cause, sqlite3.DatabaseError) or isinstance(cause, sqlite3.IntegrityError):
            raise
        if getattr(cause, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL:
            raise DiskFull from error
        raise Unavailable(_("The database cannot be used: {reason}.", reason=cause)) from error
