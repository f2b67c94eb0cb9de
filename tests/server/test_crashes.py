"""A server that is killed, or runs out of disk, in the middle of uploads."""

import os
import random
import sys

import pytest

from tests.support.crashes import PHOTO_BYTES, Uploader, assert_nothing_lost_or_half_written, kill_during_uploads
from tests.support.editing import fresh_survey
from tests.support.forked_server import ON_ONE_WORKER, ForkedServer

pytestmark = ON_ONE_WORKER


@pytest.fixture
def server(store):
    with ForkedServer(store.folder) as server:
        yield server


def test_what_was_acknowledged_survives_kills(server):
    uploaders = kill_during_uploads(server, kills=3, seed=1)
    for uploader in uploaders:
        assert uploader.send_one().ok
    assert_nothing_lost_or_half_written(server.data, uploaders)
    for name in uploaders[0].photos:
        assert len(uploaders[0].api.get(f"/api/v1/photos/{name}").content) == PHOTO_BYTES


def test_an_upload_carries_on_after_a_kill(server):
    uploader = Uploader(server, 0)
    assert all(uploader.send_one().ok for _ in range(3))
    uploader.api.hooks["response"].append(lambda answer, **_: server.kill() if answer.status_code == 204 else None)
    uploader.send_until_cut_off()
    uploader.api.hooks["response"].clear()
    server.start()
    assert (uploader.send_one().ok, uploader.resumed, len(uploader.photos)) == (True, 1, 2)
    assert_nothing_lost_or_half_written(server.data, [uploader])


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux lets one process limit the file sizes of another.")
@pytest.mark.parametrize(
    ("sent_before", "error"), [(4, "unavailable"), (6, "disk_full"), (7, "disk_full")], ids=["survey", "photo", "piece"]
)
def test_a_disk_that_stops_taking_bytes_refuses_and_then_recovers(server, sent_before, error):
    import resource

    uploader = Uploader(server, 0)
    assert all(uploader.send_one().ok for _ in range(sent_before))
    room = resource.prlimit(server.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(server.pid, resource.RLIMIT_FSIZE, (PHOTO_BYTES // 5, room[1]))
    for _ in range(2):
        answer = uploader.send_one()
        assert (answer.status_code // 100, answer.json()["error"]) == (5, error)
    assert uploader.api.get("/api/v1/changes").ok
    assert not list((server.data / "incoming").iterdir())

    resource.prlimit(server.pid, resource.RLIMIT_FSIZE, room)
    assert all(uploader.send_one().ok for _ in range(4))
    assert_nothing_lost_or_half_written(server.data, [uploader])


def test_a_full_database_says_so_and_keeps_what_it_had(api, store):
    kept = api.send(fresh_survey()).json["id"]
    with store.write() as session:
        session.connection().exec_driver_sql("PRAGMA max_page_count = 1")
    answer = api.send(fresh_survey(notes=random.Random(0).randbytes(4_500).hex()))
    assert (answer.status_code, answer.json["error"]) == (507, "disk_full")
    assert [view["id"] for view in api.get("/changes").json["surveys"]] == [kept]


def test_only_old_half_written_files_are_cleared(store):
    old, recent = (store.folder / "incoming" / (digit * 32) for digit in "01")
    old.touch()
    recent.touch()
    os.utime(old, (0, 0))
    store.photos.clear_abandoned()
    assert (old.exists(), recent.exists()) == (False, True)
