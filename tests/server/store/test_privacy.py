"""What the computer's other users can read of a data folder."""

import errno
import os
import socket
import sys
from pathlib import Path

import pytest

from server.app import create_app
from server.lan.authority import Authority
from server.lan.hosting import AUTHORITY_FILE
from server.review.table_preview import keep_file
from server.store.accounts import find_user
from server.store.devices import sign_in_device
from server.store.examples import SIGN_INS_FILE
from server.workflow.upgrading import open_folder
from tests.server.exchange.examples import grieta
from tests.support.accounts import PASSWORD, TabletApi, add_accounts
from tests.support.forked_server import ON_ONE_WORKER, ForkedServer
from tests.support.images import jpeg, sha256
from tests.support.waiting import PATIENCE_S

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has access lists, not modes")

PHOTO = jpeg()


@pytest.fixture
def folder(tmp_path):
    """As `mkdir` or systemd makes it, under the usual umask."""
    before = os.umask(0o022)
    (tmp_path / "data").mkdir()
    yield tmp_path / "data"
    os.umask(before)


def readable_by_others(folder):
    found = []
    for path in folder.iterdir():
        if path.stat().st_mode & 0o077:
            found += readable_by_others(path) if path.is_dir() else [path]
    return found


def open_up(folder):
    """As earlier versions left it."""
    for path in folder.rglob("*"):
        path.chmod(0o755 if path.is_dir() else 0o644)


def use(store):
    """Leaves a write-ahead log, an upload, a photo, its reduced copy, a preview and a job's file."""
    add_accounts(store)
    app = create_app(store, TESTING=True, WTF_CSRF_ENABLED=False)
    browser = app.test_client()
    browser.post("/review/sign-in", data={"username": "supervisor", "password": PASSWORD})
    with store.write() as session:
        api = TabletApi(app, sign_in_device(session, find_user(session, "surveyor")))
    api.send_piece(b"unfinished", end=2)
    api.upload(PHOTO)
    api.get(f"/photos/{sha256(PHOTO)}?size=thumb")
    with app.app_context():
        keep_file(b"a table")
    browser.post("/review/backup")
    [job] = app.extensions["jobs"].all()
    app.extensions["jobs"].wait(job, PATIENCE_S)
    for pattern in ("*-wal", "uploads/*", "photos/*/*", "cache/thumb/*/*", "cache/previews/*", "jobs/*/result"):
        assert list(store.folder.glob(pattern)), pattern


def test_files_are_private_from_the_start_in_a_folder_that_its_user_made(folder):
    with open_folder(folder) as store:
        use(store)
        assert readable_by_others(folder) == []


def test_opening_an_older_folder_makes_its_files_private(folder):
    with open_folder(folder) as store:
        use(store)
        Authority(folder / AUTHORITY_FILE)
        (folder / SIGN_INS_FILE).write_text("{}")
        open_up(folder)
        assert len(readable_by_others(folder)) >= 9
        open_folder(folder).close()
        assert readable_by_others(folder) == []


@ON_ONE_WORKER
def test_the_demos_sign_ins_are_private(folder):
    with ForkedServer(folder, "--demo"):
        assert (folder / SIGN_INS_FILE).is_file()
        assert readable_by_others(folder) == []


def test_a_restore_into_a_folder_that_its_user_made_is_private(folder, store, api, tmp_path):
    api.upload(PHOTO)
    grieta("backup", tmp_path / "backup.zip", "--data", store.folder)
    assert grieta("restore", tmp_path / "backup.zip", "--data", folder).exit_code == 0
    assert readable_by_others(folder) == []


def test_other_things_in_a_shared_folder_are_left_as_they_are(folder):
    theirs = [folder / "notes.txt", folder / "photos" / "holiday.jpg", folder / "incoming" / "letter.pdf"]
    theirs.append(folder / "uploads" / "1-plan.pdf")
    for path in theirs:
        path.parent.mkdir(exist_ok=True)
        path.touch()
        os.utime(path, (0, 0))
    with open_folder(folder) as store:
        use(store)
        store.photos.clear_abandoned()
        assert sorted(readable_by_others(folder)) == sorted(theirs)
        open_up(folder)
        open_folder(folder).close()
        assert sorted(readable_by_others(folder)) == sorted(theirs)
    assert folder.stat().st_mode & 0o777 == 0o755


def test_modes_that_cannot_be_changed_get_a_warning_and_stop_nothing(folder, monkeypatch):
    def refuse(path, mode):
        raise PermissionError(errno.EPERM, "Operation not permitted")

    open_folder(folder).close()
    open_up(folder)
    monkeypatch.setattr(Path, "chmod", refuse)
    assert grieta("check", "--data", folder).exit_code == 0
    with socket.create_server(("127.0.0.1", 0)) as taken:
        output = grieta("serve", "--port", taken.getsockname()[1], "--data", folder).output
    assert "permissions could not be changed" in output and "Cannot listen" in output
