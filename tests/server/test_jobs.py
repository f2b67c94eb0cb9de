import shutil
import sys
import threading
from datetime import timedelta

import pytest

from server import jobs as jobs_module
from server.jobs import MAX_WAITING, Jobs
from server.store.errors import Invalid, WrongState
from tests.support.live_server import LiveServer

PATIENCE = 20


class Halfway:
    """Work that writes half of its file and waits there."""

    def __init__(self):
        self.reached, self.go_on = threading.Event(), threading.Event()

    def __call__(self, file, progress, scratch):
        file.write(b"half")
        file.flush()
        progress(1, 2)
        self.reached.set()
        self.go_on.wait(PATIENCE)
        file.write(b" and half")


@pytest.fixture
def running(tmp_path):
    jobs, work = Jobs(tmp_path / "data"), Halfway()
    job = jobs.start("surveys", "a.csv", "supervisor", work)
    assert work.reached.wait(PATIENCE)
    yield jobs, job, work
    work.go_on.set()
    jobs.wait(job, PATIENCE)


def files(folder):
    return [path.name for path in folder.rglob("*") if path.is_file()]


def test_a_file_is_offered_only_when_whole_and_outlives_a_restart(running, tmp_path):
    jobs, job, work = running
    assert (job.state, job.done, job.total) == ("running", 1, 2)
    with pytest.raises(WrongState):
        jobs.file_of(job)
    work.go_on.set()
    jobs.wait(job, PATIENCE)

    restarted = Jobs(tmp_path / "data")
    assert restarted.file_of(*restarted.all()).read_bytes() == b"half and half"


def test_cancelling_leaves_no_half_file(running, tmp_path):
    jobs, job, work = running
    waiting = jobs.start("surveys", "b.csv", "supervisor", Halfway())
    for each in (waiting, job):
        jobs.cancel(each)
    assert waiting.state == "cancelled"
    work.go_on.set()
    jobs.wait(job, PATIENCE)
    assert (job.state, waiting.state, files(tmp_path)) == ("cancelled", "cancelled", ["job.json"] * 2)


def test_a_restart_removes_the_half_file_and_says_so(running, tmp_path):
    left = shutil.copytree(tmp_path / "data", tmp_path / "as the power cut left it")
    assert len(files(left)) == 2
    assert ([job.state for job in Jobs(left).all()], files(left)) == (["interrupted"], ["job.json"])


def test_a_restart_leaves_other_folders_alone(tmp_path):
    (own := tmp_path / "jobs" / "notes").mkdir(parents=True)
    assert (Jobs(tmp_path).all(), own.exists()) == ([], True)


def test_stopping_interrupts_the_running_job_and_starts_no_other(running, tmp_path):
    jobs, job, work = running
    next_work = Halfway()
    jobs.start("surveys", "b.csv", "supervisor", next_work)
    assert not jobs.stop(seconds=0)
    work.go_on.set()
    assert jobs.stop(PATIENCE)
    assert (job.state, next_work.reached.is_set(), files(tmp_path)) == ("interrupted", False, ["job.json"] * 2)
    assert [each.state for each in Jobs(tmp_path / "data").all()] == ["interrupted"] * 2


SERVING_WITH_AN_ENDLESS_JOB = """
import time
from server import app, cli

def create_app(*arguments, create=app.create_app):
    made = create(*arguments)
    made.extensions["jobs"].start("surveys", "a.csv", "supervisor", lambda *_arguments: time.sleep(3600))
    return made

app.create_app = create_app
cli.main()
"""


def test_the_server_stops_although_a_job_never_reports_progress(tmp_path):
    with LiveServer(tmp_path / "data", command=(sys.executable, "-c", SERVING_WITH_AN_ENDLESS_JOB)) as server:
        assert server.api().get("/app/").ok
        server.stop()
    assert "Traceback" not in server.output
    assert [job.state for job in Jobs(tmp_path / "data").all()] == ["interrupted"]


def test_only_so_many_may_wait(running):
    jobs = running[0]
    for _ in range(MAX_WAITING - 1):
        jobs.start("surveys", "b.csv", "supervisor", lambda *_arguments: None)
    with pytest.raises(WrongState):
        jobs.start("surveys", "c.csv", "supervisor", lambda *_arguments: None)


def test_a_failure_names_its_cause_and_is_forgotten_in_time(tmp_path, monkeypatch):
    def work(file, progress, scratch):
        raise Invalid("The cause")

    jobs = Jobs(tmp_path)
    job = jobs.start("surveys", "a.csv", "supervisor", work)
    jobs.wait(job, PATIENCE)
    assert (job.state, job.message, files(tmp_path)) == ("failed", "The cause", ["job.json"])
    monkeypatch.setattr(jobs_module, "KEPT_FOR", timedelta(0))
    assert (jobs.all(), files(tmp_path)) == ([], [])
