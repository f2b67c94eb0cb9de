"""The file of a long import, kept from its first step to its last so that an interruption cannot leave half of it."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO
from uuid import uuid4

from filelock import Timeout

from server.atomic_files import flush_folder, whole_file
from server.store.actors import COMMAND_LINE, Actor
from server.store.database import Store
from server.store.errors import Unavailable, naming_disk_faults
from server.store.privacy import PRIVATE_FILE, PRIVATE_FOLDER
from server.store.tables import User
from server.store.write_lock import lock_file
from survey_forms.i18n import _

IMPORTS_NAME = "imports"
_LOCK_NAME = "grieta.import.lock"
_KEPT = "[0-9a-f]" * 32 + "-*"


class Unfinished(Unavailable):
    def __init__(self) -> None:
        super().__init__(_("The import was interrupted. Its file is kept, and Grieta finishes it as soon as it can."))


@contextmanager
def kept_until_done(store: Store, stream: IO[bytes], by: Actor) -> Iterator[None]:
    """Long imports take turns, so whoever holds their lock knows that any other kept file is abandoned."""
    path = store.folder / IMPORTS_NAME / f"{uuid4().hex}-{by.id or 0}"
    with lock_file(store.folder / _LOCK_NAME):
        with naming_disk_faults():
            path.parent.mkdir(PRIVATE_FOLDER, exist_ok=True)
            with whole_file(path, PRIVATE_FILE) as copy:
                stream.seek(0)
                shutil.copyfileobj(stream, copy)
            for folder in (store.folder, path.parent):
                flush_folder(folder)
        try:
            yield
        except Unavailable as error:
            raise Unfinished from error
        _forget(path)


def kept_files(store: Store) -> list[Path]:
    return sorted((store.folder / IMPORTS_NAME).glob(_KEPT))


def abandoned_imports(store: Store) -> Iterator[tuple[IO[bytes], Actor]]:
    """Each with who began it. Its file goes when the next one is asked for."""
    if not kept_files(store):
        return
    with suppress(Timeout), lock_file(store.folder / _LOCK_NAME).acquire(blocking=False):
        for path in kept_files(store):
            # A partial copy is of an import that never took a step.
            if not path.suffix:
                with store.read() as session:
                    user = session.get(User, int(path.name.partition("-")[2]))
                with path.open("rb") as stream:
                    yield stream, user or COMMAND_LINE
            _forget(path)


def has_abandoned_import(store: Store) -> bool:
    if kept_files(store):
        with suppress(Timeout), lock_file(store.folder / _LOCK_NAME).acquire(blocking=False):
            return True
    return False


def _forget(path: Path) -> None:
    # Windows keeps a file that a backup is reading. Importing it again changes nothing.
    with suppress(PermissionError):
        path.unlink()
