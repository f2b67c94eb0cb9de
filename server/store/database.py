"""Opening a data folder, and the transactions through which everything reads and writes it."""

import json
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, Self

from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from sqlalchemy import URL, Connection, Engine, event
from sqlmodel import Session, create_engine

from server.store import packing
from server.store.errors import Unavailable, naming_disk_faults
from server.store.installation import create_installation, get_installation
from server.store.photos.folder import PhotoFolder
from server.store.privacy import PRIVATE_FILE, PRIVATE_FOLDER, make_private
from server.store.upgrading import add_facilities, add_outcomes
from survey_forms.i18n import _

DATABASE_NAME = "grieta.sqlite3"
MIGRATIONS = Path(__file__).parent / "migrations"
BUSY_SECONDS = 30
# With no isolation level the driver begins nothing by itself, so the BEGIN below is the only one.
_DRIVER_OPTIONS: dict[str, Any] = {"timeout": BUSY_SECONDS, "check_same_thread": False, "isolation_level": None}

packing.install()


class Store:
    """One data folder. Safe to share between threads, and to open from several processes."""

    def __init__(self, folder: Path) -> None:
        self.folder = Path(folder).resolve()
        self.database_path = self.folder / DATABASE_NAME
        self.folder.mkdir(mode=PRIVATE_FOLDER, parents=True, exist_ok=True)
        # SQLite would create it readable by all. It gives the write-ahead log this file's mode.
        with naming_disk_faults(), suppress(FileExistsError):
            self.database_path.touch(PRIVATE_FILE, exist_ok=False)
        make_private(self.folder)
        self.photos = PhotoFolder(self.folder)
        self.engine = _engine(self.database_path, writes=True)
        self._readers = _engine(self.database_path, writes=False)
        # SQLite makes a waiting writer sleep and poll; a lock hands over at once.
        self._writing = threading.Lock()
        try:
            _upgrade(self.database_path)
        except BaseException:
            self.close()
            raise

    def read(self) -> Session:
        """A session that sees one snapshot and cannot write. Use it in a `with` block."""
        return Session(self._readers, expire_on_commit=False)

    @property
    def epoch(self) -> str:
        with self.read() as session:
            return get_installation(session).epoch

    @property
    def country(self) -> str | None:
        with self.read() as session:
            return get_installation(session).country or None

    @property
    def method_settings(self) -> dict[str, Any]:
        with self.read() as session:
            return get_installation(session).method_settings

    @contextmanager
    def write(self) -> Iterator[Session]:
        """One transaction, which is on disk when the block ends, or leaves no trace if it raises."""
        with _holding(self._writing), naming_disk_faults(), Session(self.engine, expire_on_commit=False) as session:
            yield session
            session.commit()

    def close(self) -> None:
        self._readers.dispose()
        self.engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


@contextmanager
def _holding(lock: threading.Lock) -> Iterator[None]:
    if not lock.acquire(timeout=BUSY_SECONDS):
        raise Unavailable(_("The server is busy with another task. Try again shortly."))
    try:
        yield
    finally:
        lock.release()


def _engine(path: Path, *, writes: bool, foreign_keys: bool = True) -> Engine:
    engine = create_engine(
        URL.create("sqlite", database=str(path)),
        connect_args=_DRIVER_OPTIONS,
        json_serializer=partial(json.dumps, ensure_ascii=False, allow_nan=False, separators=(",", ":")),
        pool_size=1 if writes else 16,
        max_overflow=-1,
    )

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, record: object) -> None:
        # On macOS, only fullfsync reaches past the drive's cache.
        writing = ("journal_mode=WAL", "synchronous=FULL", "fullfsync=ON", f"foreign_keys={int(foreign_keys)}")
        for pragma in writing if writes else ("query_only=ON",):
            connection.execute(f"PRAGMA {pragma}")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        driver = connection.connection.driver_connection
        assert driver is not None
        driver.execute("BEGIN IMMEDIATE" if writes else "BEGIN")

    return engine


def migration_config(connection: Connection) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    return config


def _upgrade(path: Path) -> None:
    """In one transaction, so that a failure leaves the old database.

    SQLite alters a table by copying and dropping it, which foreign keys forbid. They are checked afterwards instead.
    """
    engine = _engine(path, writes=True, foreign_keys=False)
    try:
        with naming_disk_faults(), Session(engine) as session:
            _migrate(session)
            create_installation(session)
            session.commit()
    finally:
        engine.dispose()


def _migrate(session: Session) -> None:
    connection = session.connection()
    # By their files' names, since loading the migrations takes longer than all else in opening a folder.
    versions = sorted((path.name[1:4] for path in (MIGRATIONS / "versions").glob("v*.py")), reverse=True)
    present = MigrationContext.configure(connection).get_current_revision()
    if present == versions[0]:
        return
    if present is not None and present not in versions:
        raise Unavailable(_("This data was written by a newer version of Grieta. Update the program."))
    broken_before = _broken_references(connection)
    command.upgrade(migration_config(connection), "head")
    if present in ("001", "002"):
        add_facilities(session)
    if present == "001":
        add_outcomes(session)
    session.flush()
    if _broken_references(connection) > broken_before:
        raise Unavailable(_("The upgrade would have damaged the data, so nothing was changed."))


def _broken_references(connection: Connection) -> int:
    return len(connection.exec_driver_sql("PRAGMA foreign_key_check").all())
