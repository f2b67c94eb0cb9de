"""What goes on beside a write, and with a full disk."""

import errno
import re
import sqlite3
import sys
import threading
from contextlib import closing, contextmanager
from datetime import timedelta

import pytest
from sqlmodel import select, update

from server.jobs import Jobs
from server.store import database
from server.store.accounts import user_for_import
from server.store.errors import Busy
from server.store.tables import AuditEntry, Device, OneTimeCode, now
from server.store.write_lock import WriteLock
from server.workflow.upgrading import open_folder
from tests.server.exchange.examples import PHOTO, fill_with_history, grieta
from tests.support.accounts import PASSWORD
from tests.support.editing import fresh_survey
from tests.support.forked_server import ON_ONE_WORKER, ForkedServer
from tests.support.waiting import PATIENCE_S, wait_until

REPORT = {"version": "v2", "origin": "https://grieta.example", "unsent_surveys": 3, "unsent_photos": 0}


@pytest.fixture(params=["grieta", "another program"])
def long_write(request, store, monkeypatch):
    """Whatever waits for it fails, since it ends only afterwards."""
    monkeypatch.setattr(database, "_CLOSING_SECONDS", 0.01)

    @contextmanager
    def writing():
        if request.param == "grieta":
            with open_folder(store.folder) as other, other.write() as session:
                user_for_import(session, "someone")
                yield
        else:
            with closing(sqlite3.connect(store.database_path)) as other:
                other.execute("BEGIN IMMEDIATE")
                yield

    return writing


def actions(store):
    with store.read() as session:
        return session.exec(select(AuditEntry.action)).all()


def test_the_commands_that_read_work_during_a_long_write(store, surveyor, supervisor, long_write, tmp_path, caplog):
    fill_with_history(store, surveyor, supervisor)
    with long_write():
        for command in (
            ["check"],
            ["export", "--format", "json", "--output", tmp_path / "all.json"],
            ["backup", tmp_path / "backup.zip"],
        ):
            assert grieta(*command, "--data", store.folder).exit_code == 0
    assert '"action": "backed_up"' in caplog.text


@ON_ONE_WORKER
def test_a_server_starts_during_a_long_write(store, long_write):
    with long_write(), ForkedServer(store.folder) as server:
        assert server.api().get("/api/v1/server").ok


def test_polls_and_pages_do_not_wait_and_what_they_note_comes_later(store, api, browser, long_write):
    survey = fresh_survey()
    api.send(survey)
    long_ago = now() - timedelta(days=3)
    with store.write() as session:
        session.exec(update(Device).values(last_contact_at=long_ago))
        session.exec(update(OneTimeCode).values(expires_at=now() + timedelta(hours=1)))
    with long_write():
        assert api.get("/changes").status_code == 200
        assert api.request("POST", "/tablet", json=REPORT).status_code == 200
        assert browser.get(f"/review/surveys/{survey['id']}/report.pdf").status_code == 200
        assert "reported" not in actions(store)
    api.send(survey)
    assert actions(store).count("reported") == 1
    with store.read() as session:
        device = session.exec(select(Device)).one()
        assert (device.last_contact_at > long_ago, device.unsent_surveys) == (True, 3)
        assert session.exec(select(OneTimeCode)).one().expires_at > now() + timedelta(days=6)


def test_a_commit_and_its_checkpoint_are_over_before_another_process_may_write(store):
    other, found = WriteLock(store.folder), []

    def while_committing(statement):
        if statement == "COMMIT":
            with pytest.raises(Busy), other.held(0):
                pass
            found.append(statement)

    with store.write() as session:
        user_for_import(session, "someone")
        session.connection().connection.driver_connection.set_trace_callback(while_committing)
    assert found == ["COMMIT"]
    with other.held(0):
        pass


def test_a_writer_that_waits_comes_before_the_next_step_of_a_long_task(tmp_path):
    task, tablet, order = WriteLock(tmp_path), WriteLock(tmp_path), []

    def write():
        with tablet.held(PATIENCE_S):
            order.append("tablet")

    waiting = threading.Thread(target=write)
    with task.held(0):
        waiting.start()
        wait_until(lambda: tablet._next.is_locked, "the tablet to wait")
    with task.held(PATIENCE_S):
        order.append("task")
    waiting.join()
    assert order == ["tablet", "task"]


@ON_ONE_WORKER
@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux lets one process limit the file sizes of another.")
def test_a_supervisor_signs_in_reports_and_signs_out_while_nothing_can_be_written(store, surveyor, supervisor):
    import resource

    survey_id = fill_with_history(store, surveyor, supervisor)[0]
    with ForkedServer(store.folder) as server:
        browser = server.api()
        token = re.findall(r'name="csrf_token" value="([^"]+)"', browser.get("/review/sign-in").text)[0]
        room = resource.prlimit(server.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(server.pid, resource.RLIMIT_FSIZE, (0, room[1]))
        browser.post("/review/sign-in", data={"username": "supervisor", "password": PASSWORD, "csrf_token": token})
        report = browser.get(f"/review/surveys/{survey_id}/report.pdf")
        assert report.content.startswith(b"%PDF") and b"/DCTDecode" in report.content
        cookies = browser.cookies.copy()
        browser.post("/review/sign-out", data={"csrf_token": token})
        assert "sign-in" in server.api().get("/review/", cookies=cookies).url
        assert "reported" not in actions(store)

        resource.prlimit(server.pid, resource.RLIMIT_FSIZE, room)
        server.api("surveyor")
    assert {"signed_in", "reported", "signed_out"} <= set(actions(store))


def test_a_download_that_the_data_disk_cannot_hold_is_made_elsewhere(tmp_path):
    def work(file, progress, scratch):
        if scratch.is_relative_to(tmp_path):
            raise OSError(errno.ENOSPC, "No space left on device")
        file.write(PHOTO)

    jobs = Jobs(tmp_path)
    job = jobs.start("backup", "a.zip", "supervisor", work)
    jobs.wait(job, PATIENCE_S)
    made = jobs.file_of(job)
    assert made.read_bytes() == PHOTO
    jobs.remove(job)
    assert not made.parent.exists()
