"""Opening a data folder from before there were outcomes or facilities, and migrations that change any table."""

import io
import json
import shutil
import sqlite3
from contextlib import closing

import pytest
from alembic import command
from sqlalchemy import create_engine

from server.app import create_app
from server.exchange.exports import exporting
from server.exchange.importing import import_file
from server.store import database, surveys
from server.store.actors import COMMAND_LINE
from server.store.database import DATABASE_NAME, migration_config
from server.store.errors import Unavailable
from server.store.facilities.assignments import assignments_for
from server.store.portfolio import PortfolioFilter, survey_ids
from server.workflow import assessing, decisions
from server.workflow.upgrading import open_folder
from tests.released.versions import VERSIONS, unpack_data
from tests.support.accounts import PASSWORD
from tests.support.cases import load_misleading
from tests.support.facilities import facilities, load, proposed, urgent_list, visit
from tests.support.portfolio import EVACUATE, EVERYTHING, add, linked_surveys, sound, words

SOFT, SOUND, WEAK = load_misleading("soft-storey"), sound("Sound"), sound("Weak", ratio=0.5)
DRAFT = sound("Draft", condition=EVACUATE)
AS_VERSION_1 = (
    "json_set(json_remove(document, '$.outcome', '$.confirmations', '$.hassan_sozen'), '$.method_version', '1')"
)
RENAMED = {"access": "member", "review": "decision"}
FACILITY_KEY = {"facility_key": "'#' || lower(facility_code)"}
FIRST_COLUMNS = {
    "survey": FACILITY_KEY | {"vulnerability": "NULL", "is_min": "NULL", "iso": "NULL"},
    "assignment": FACILITY_KEY | {"surveyed_at": "CASE WHEN surveyed THEN created_at END"},
}


def rows(folder, query):
    with closing(sqlite3.connect(folder / DATABASE_NAME)) as connection:
        return connection.execute(query).fetchall()


@pytest.fixture
def old_folder(store, supervisor, tmp_path):
    """Three approved surveys and an urgent draft, in the first version's tables and with its results."""
    add(store, DRAFT, status="draft", by=supervisor)
    for survey_id in add(store, SOFT, SOUND, WEAK, by=supervisor):
        with store.write() as session:
            decisions.approve(session, survey_id, surveys.get_survey(session, survey_id).head_id, supervisor)
    return as_first_version(store, tmp_path / "old")


def as_first_version(store, folder):
    folder.mkdir()
    engine = create_engine(f"sqlite:///{folder / DATABASE_NAME}")
    with engine.begin() as connection:
        command.upgrade(migration_config(connection), "001")
    engine.dispose()
    with closing(sqlite3.connect(folder / DATABASE_NAME)) as old, old:
        old.execute("ATTACH ? AS new", [str(store.database_path)])
        for (table,) in old.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
            names = ", ".join(f'"{column[1]}"' for column in old.execute(f'PRAGMA table_info("{table}")'))
            if table != "alembic_version":
                for column, value in FIRST_COLUMNS.get(table, {}).items():
                    names = names.replace(f'"{column}"', value)
                old.execute(f'INSERT INTO "{table}" SELECT {names} FROM new."{RENAMED.get(table, table)}"')
        old.execute(f"UPDATE result SET document = {AS_VERSION_1}")
        old.execute("UPDATE survey SET result_basis = 'old' WHERE result_id IS NOT NULL")
    return folder


def standing(store):
    with store.read() as session:
        found = (surveys.get_survey(session, each) for each in list(survey_ids(session, EVERYTHING)))
        return [(row.id, row.outcome, row.status, row.approved_as_safe) for row in found]


UPGRADED = [
    (DRAFT["id"], "urgent", "draft", False),
    (WEAK["id"], "study", "approved", False),
    (SOFT["id"], "study", "approved", True),
    (SOUND["id"], "passes", "approved", False),
]


def test_stored_results_get_an_outcome_and_keep_their_indices_and_approvals(old_folder):
    [(cursor,)] = rows(old_folder, "SELECT sequence FROM installation")
    kept = "SELECT id, json_remove(document, '$.outcome', '$.confirmations') FROM result"
    before = rows(old_folder, kept)
    with open_folder(old_folder) as store:
        assert standing(store) == UPGRADED
    assert rows(old_folder, kept) == before
    assert rows(old_folder, f"SELECT count(*) FROM member WHERE sequence > {cursor}") == [(len(UPGRADED),)]


def test_the_supervisor_is_shown_those_approved_as_safe_until_deciding_again(old_folder):
    with open_folder(old_folder) as store:
        browser = create_app(store, TESTING=True, WTF_CSRF_ENABLED=False).test_client()
        browser.post("/review/sign-in", data={"username": "supervisor", "password": PASSWORD})
        assert "y que ahora no cumplen: 1." in words(browser.get("/review/"))
        assert linked_surveys(browser.get("/review/?approved_as_safe=1").text) == [SOFT["id"]]
        page = f"/review/surveys/{SOFT['id']}"
        assert "Apruébelo de nuevo" in words(browser.get(page))
        [(head,)] = rows(old_folder, f"SELECT head_id FROM survey WHERE id = '{SOFT['id']}'")
        browser.post(page, data={"decision": "approve", "revision": head})
        assert "ahora no cumplen" not in words(browser.get("/review/"))


def test_reassessing_after_the_upgrade_reopens_and_lists_nothing_that_held(old_folder):
    with open_folder(old_folder) as store:
        run = assessing.reassess(store, COMMAND_LINE)
        assert standing(store) == UPGRADED
        with store.read() as session:
            assert (assessing.changes_of(session, run.id), assessing.outdated_count(session)) == ([], 0)


@pytest.mark.parametrize("from_before_outcomes", [True, False])
def test_an_export_carries_the_approvals_and_which_need_another_look(old_folder, empty_store, from_before_outcomes):
    file = io.BytesIO()
    with open_folder(old_folder) as store:
        exporting.export(store, "json", file, PortfolioFilter(), COMMAND_LINE)
    content = json.loads(file.getvalue())
    for whole in content["surveys"] if from_before_outcomes else ():
        for part in (whole, whole["result"] or {}, *whole["reviews"]):
            part.pop("outcome", None)
    import_file(empty_store, io.BytesIO(json.dumps(content).encode()), COMMAND_LINE)
    assert standing(empty_store) == UPGRADED


def test_a_damaged_result_does_not_stop_the_upgrade(old_folder):
    with closing(sqlite3.connect(old_folder / DATABASE_NAME)) as old, old:
        old.execute("UPDATE result SET document = '{' WHERE id = 2")
    with open_folder(old_folder) as store:
        assert [row[1] for row in standing(store)] == ["urgent", "study", "study", None]


def test_stored_surveys_and_lists_get_their_facilities_and_doubtful_groupings_stay_apart(store, surveyor, tmp_path):
    load(store, "Nombre;Código;Cuerpo;Encuestador\nNorte;7;A;surveyor\nNorte;7;C;surveyor")
    hidden = visit("Posta Alta", code="S/C", condition=EVACUATE, surveyed_on="2026-01-01")
    add(store, hidden, visit("Posta Baja", code="S/C", surveyed_on="2026-06-01"))
    add(store, visit("Norte", "A", code="7"), visit("Norte", "B", code="7"), visit("Anexo", code="7"))
    folder = as_first_version(store, tmp_path / "old")
    with closing(sqlite3.connect(folder / DATABASE_NAME)) as old, old:
        old.execute("UPDATE survey SET superseded = 1 WHERE id = ?", [hidden["id"]])

    with open_folder(folder) as upgraded:
        found = sorted((each.name, each.blocks_assessed, each.blocks) for each in facilities(upgraded))
        assert found == [("Anexo", 1, 1), ("Norte", 2, 3), ("Posta Alta", 1, 1), ("Posta Baja", 1, 1)]
        assert (urgent_list(upgraded), proposed(upgraded)) == ([hidden["id"]], [("code", "Anexo", "Norte")])
        with upgraded.read() as session:
            assert [each.block for each in assignments_for(session, surveyor)] == ["C"]


def with_migration(tmp_path, monkeypatch, body):
    scripts = shutil.copytree(database.MIGRATIONS, tmp_path / "migrations")
    last = max(path.name[1:4] for path in (scripts / "versions").glob("v*.py"))
    header = f"from alembic import op\nrevision = 'trial'\ndown_revision = '{last}'\ndef upgrade():\n"
    (scripts / "versions" / "trial.py").write_text(header + body)
    monkeypatch.setattr(database, "MIGRATIONS", scripts)


REBUILD = """
    for table in ("user", "survey"):
        with op.batch_alter_table(table, recreate="always") as batch:
            batch.alter_column("created_at", nullable=True)
"""


def test_a_migration_may_rebuild_tables_that_others_refer_to(tmp_path, monkeypatch):
    folder = unpack_data(VERSIONS[0], tmp_path / "data")
    query = "SELECT survey.id, username FROM survey JOIN user ON user.id = owner_id ORDER BY 1"
    before = rows(folder, query)
    with_migration(tmp_path, monkeypatch, REBUILD)
    open_folder(folder).close()
    assert (rows(folder, query), rows(folder, "SELECT * FROM alembic_version")) == (before, [("trial",)])
    assert before and rows(folder, "PRAGMA foreign_key_check") == []


@pytest.mark.parametrize(
    ("step", "error"), [("op.execute('DELETE FROM user')", Unavailable), ("1 / 0", ZeroDivisionError)]
)
def test_a_migration_that_fails_or_breaks_a_reference_leaves_the_old_database(tmp_path, monkeypatch, step, error):
    folder = unpack_data(VERSIONS[0], tmp_path / "data")
    queries = (
        "SELECT * FROM sqlite_master",
        "SELECT * FROM user",
        "SELECT * FROM result",
        "SELECT * FROM alembic_version",
    )
    before = [rows(folder, query) for query in queries]
    with_migration(tmp_path, monkeypatch, f"{REBUILD}    {step}\n")
    with pytest.raises(error):
        open_folder(folder)
    assert [rows(folder, query) for query in queries] == before
