"""Opening a data folder, and its transactions."""

import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy.exc import OperationalError

from server.store.accounts import find_user, user_for_import
from server.store.database import DATABASE_NAME
from server.store.errors import Unavailable
from server.store.installation import get_installation
from server.store.tables import Installation
from server.workflow.upgrading import open_folder


def test_the_migrations_make_exactly_the_models_tables(empty_store):
    with empty_store.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Installation.metadata) == []


def test_writes_are_durable_and_keep_their_references(empty_store):
    with empty_store.write() as session:
        names = ("journal_mode", "synchronous", "foreign_keys")
        assert [session.connection().exec_driver_sql(f"PRAGMA {name}").scalar() for name in names] == ["wal", 2, 1]


def test_a_write_takes_the_lock_before_it_reads(empty_store):
    with empty_store.write() as session, closing(sqlite3.connect(empty_store.database_path, timeout=0)) as other:
        get_installation(session)
        with pytest.raises(sqlite3.OperationalError, match="locked"):
            other.execute("BEGIN IMMEDIATE")


def test_a_failed_write_leaves_no_trace_and_a_reader_cannot_write(empty_store):
    with pytest.raises(ZeroDivisionError), empty_store.write() as session:
        user_for_import(session, "someone")
        raise ZeroDivisionError
    with empty_store.read() as session:
        assert find_user(session, "someone") is None
        with pytest.raises(OperationalError, match="readonly"):
            user_for_import(session, "someone")


def test_each_folder_keeps_a_key_and_an_epoch_of_its_own(tmp_path):
    def identity(name):
        with open_folder(tmp_path / name) as store, store.read() as session:
            return {get_installation(session).secret_key, get_installation(session).epoch}

    awkward = "Año 100% #1"
    assert identity(awkward) == identity(awkward)
    assert not identity(awkward) & identity("other")


def test_data_from_a_newer_version_is_refused(empty_store):
    with empty_store.write() as session:
        session.connection().exec_driver_sql("UPDATE alembic_version SET version_num = 'future'")
    with pytest.raises(Unavailable, match="newer version"):
        open_folder(empty_store.folder)


def test_a_file_that_is_no_database_is_refused_and_left_alone(tmp_path):
    (tmp_path / DATABASE_NAME).write_bytes(b"x" * 5000)
    with pytest.raises(Unavailable, match="not a database"):
        open_folder(tmp_path)
    assert (tmp_path / DATABASE_NAME).read_bytes() == b"x" * 5000
