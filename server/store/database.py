"""Opening a data folder, and the transactions through which everything reads and writes it."""

import json
import logging
import os
import sqlite3
from collections.abc import Callable, Collection, Hashable, Iterator
from contextlib import contextmanager, suppress
from copy import copy
from functools import partial
from pathlib import Path
from typing import Any, Self

from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from sqlalchemy import URL, Connection, Engine, UpdateBase, event
from sqlmodel import Session, create_engine

from server.progress import Progress
from server.store.errors import Unavailable, WrongState, naming_disk_faults
from server.store.installation import create_installation, get_installation
from server.store.photos.folder import PhotoFolder
from server.store.privacy import PRIVATE_FOLDER, create_private, make_private
from server.store.regions import as_registered, limit_to
from server.store.scratch import remove_abandoned
from server.store.write_lock import WriteLock
from survey_forms.i18n import _

DATABASE_NAME = "grieta.sqlite3"
MIGRATIONS = Path(__file__).parent / "migrations"
BUSY_SECONDS = 30
# The start of the name of the subfolder in which a backup is unpacked.
RESTORING = ".restoring-"
_CLOSING_SECONDS = 5
# Even to read, SQLite must create an index of its write-ahead log. On a full disk, this file gives way to it.
_RESERVE_NAME, _RESERVE_BYTES = "grieta.reserve", 256 * 1024
# With no isolation level the driver begins nothing by itself, so the BEGIN below is the only one.
_DRIVER_OPTIONS: dict[str, Any] = {"timeout": BUSY_SECONDS, "check_same_thread": False, "isolation_level": None}

log = logging.getLogger(__name__)


class Store:
    """One data folder. Safe to share between threads, and to open from several processes."""

    def __init__(
        self, folder: Path, caches_version: str, rebuild_caches: Callable[[Session], None], progress: Progress
    ) -> None:
        """Use server.workflow.upgrading.open_folder. A folder that is up to date is opened without a write."""
        self.folder = Path(folder).resolve()
        self.database_path = self.folder / DATABASE_NAME
        check_restore_finished(self.folder)
        self.folder.mkdir(mode=PRIVATE_FOLDER, parents=True, exist_ok=True)
        with naming_disk_faults():
            # SQLite would create it readable by all. It gives the write-ahead log this file's mode.
            create_private(self.database_path)
            self._lock = WriteLock(self.folder)
        make_private(self.folder)
        self.photos = PhotoFolder(self.folder)
        self.engine = _engine(self.database_path, writes=True)
        self._readers = _engine(self.database_path, writes=False)
        self._regional_readers: dict[tuple[str, ...], Engine] = {}
        self._put_off: dict[Hashable, UpdateBase] = {}
        try:
            try:
                is_current = self._is_current(caches_version)
            except Unavailable:
                (self.folder / _RESERVE_NAME).unlink(missing_ok=True)
                is_current = self._is_current(caches_version)
            if not is_current:
                self._readers.dispose()
                with self._lock.held(BUSY_SECONDS):
                    _upgrade(self.database_path, rebuild_caches, progress)
            _keep_reserve(self.folder / _RESERVE_NAME)
        except BaseException:
            self.close()
            raise

    def _is_current(self, caches_version: str) -> bool:
        with naming_disk_faults(), self.read() as session:
            is_migrated = _schema_version(session.connection()) == _schema_versions()[-1]
            return is_migrated and get_installation(session).caches_version == caches_version

    def read(self) -> Session:
        """A session that sees one snapshot, cannot write and never waits. Use it in a `with` block."""
        return Session(self._readers, expire_on_commit=False)

    def within(self, regions: Collection[str]) -> Self:
        """The same folder, in which read() finds only the facilities of these regions."""
        with self.read() as session:
            names = as_registered(session, regions)
        if names not in self._regional_readers:
            self._regional_readers[names] = _engine(self.database_path, writes=False, regions=names)
        limited = copy(self)
        limited._readers = self._regional_readers[names]
        return limited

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
        with self._transaction(BUSY_SECONDS) as session:
            yield session
            session.commit()
        self._write_put_off(0)

    def write_when_free(self, statement: UpdateBase, key: Hashable = None) -> None:
        """For what a read leaves behind, which must neither make it wait nor make it fail.

        While the database is busy or full, the statement waits in memory. A later one with its `key` replaces it.
        """
        self._put_off[key or object()] = statement
        self._write_put_off(0)

    def _write_put_off(self, patience: float) -> None:
        if not self._put_off:
            return
        with suppress(Unavailable), self._transaction(patience) as session:
            statements = self._put_off.copy()
            for statement in statements.values():
                session.execute(statement)
            session.commit()
            for key, statement in statements.items():
                if self._put_off[key] is statement:
                    del self._put_off[key]

    @contextmanager
    def _transaction(self, patience: float) -> Iterator[Session]:
        with (
            naming_disk_faults(),
            self._lock.held(patience),
            Session(self.engine, expire_on_commit=False, execution_options={"patience": patience}) as session,
        ):
            yield session

    def close(self) -> None:
        self._write_put_off(_CLOSING_SECONDS)
        for entry in (each.compile().params for each in self._put_off.values() if each.is_insert):
            log.warning(
                "The database is busy or its disk is full, so it lacks this entry: %s", json.dumps(entry, default=str)
            )
        self._put_off.clear()
        for engine in (*self._regional_readers.values(), self._readers, self.engine):
            engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def check_restore_finished(folder: Path) -> None:
    """Frees the room that a killed restore took, and refuses to take what is left for a new installation."""
    if not any(folder.glob(f"{RESTORING}*")):
        return
    if (folder / DATABASE_NAME).exists():
        remove_abandoned(folder, RESTORING)
        return
    remove_abandoned(folder, RESTORING, keep_names=True)
    raise WrongState(_("A restore into {folder} has not finished. Run grieta restore again.", folder=folder))


def _keep_reserve(path: Path) -> None:
    with suppress(OSError):
        if create_private(path) or path.stat().st_size < _RESERVE_BYTES:
            # Random, since a file system may compress zeros.
            path.write_bytes(os.urandom(_RESERVE_BYTES))


def _engine(path: Path, *, writes: bool, foreign_keys: bool = True, regions: Collection[str] | None = None) -> Engine:
    engine = create_engine(
        URL.create("sqlite", database=str(path)),
        connect_args=_DRIVER_OPTIONS,
        json_serializer=partial(json.dumps, ensure_ascii=False, allow_nan=False, separators=(",", ":")),
        pool_size=1 if writes or regions is not None else 16,
        max_overflow=-1,
    )

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, record: object) -> None:
        if regions is not None:
            limit_to(connection, regions)
        # On macOS, only fullfsync reaches past the drive's cache.
        writing = ["journal_mode=WAL", "synchronous=FULL", "fullfsync=ON", f"foreign_keys={int(foreign_keys)}"]
        # Or the write-ahead log would keep the size of its largest transaction.
        writing.append("journal_size_limit=16000000")
        for pragma in writing if writes else ("query_only=ON",):
            connection.execute(f"PRAGMA {pragma}")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        driver = connection.connection.driver_connection
        assert driver is not None
        if writes:
            # Only another program, such as SQLite's shell, can hold its lock now.
            patience = connection.get_execution_options().get("patience", BUSY_SECONDS)
            driver.execute(f"PRAGMA busy_timeout={int(1000 * patience)}")
        driver.execute("BEGIN IMMEDIATE" if writes else "BEGIN")

    return engine


def migration_config(connection: Connection) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    return config


def _upgrade(path: Path, rebuild_caches: Callable[[Session], None], progress: Progress) -> None:
    """In one transaction, so that a failure leaves the old database.

    SQLite alters a table by copying and dropping it, which foreign keys forbid. They are checked afterwards instead.
    """
    engine = _engine(path, writes=True, foreign_keys=False)
    try:
        with naming_disk_faults(), Session(engine) as session:
            _migrate(session, progress)
            create_installation(session)
            rebuild_caches(session)
            session.commit()
    finally:
        engine.dispose()


def _schema_version(connection: Connection) -> str | None:
    return MigrationContext.configure(connection).get_current_revision()


def _schema_versions() -> list[str]:
    """By their files' names, since loading the migrations takes longer than all else in opening a folder."""
    return sorted(path.name[1:4] for path in (MIGRATIONS / "versions").glob("v*.py"))


def _migrate(session: Session, progress: Progress) -> None:
    connection = session.connection()
    present, versions = _schema_version(connection), _schema_versions()
    if present == versions[-1]:
        return
    if present is not None:
        if present not in versions:
            raise Unavailable(_("This data was written by a newer version of Grieta. Update the program."))
        progress(0, 1)
    broken_before = _broken_references(connection)
    command.upgrade(migration_config(connection), "head")
    if _broken_references(connection) > broken_before:
        raise Unavailable(_("The upgrade would have damaged the data, so nothing was changed."))


def _broken_references(connection: Connection) -> int:
    return len(connection.exec_driver_sql("PRAGMA foreign_key_check").all())
