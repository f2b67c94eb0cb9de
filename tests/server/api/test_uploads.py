"""Resumable uploads."""

import gzip
import json
import os
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from zipfile import ZipFile

import pytest

from server.store import uploads
from server.store.actors import COMMAND_LINE
from server.workflow.photos import erase_photo
from server.workflow.transfer.backup import write_backup
from server.workflow.transfer.check import check_store
from tests.support.accounts import TUS, piece_headers
from tests.support.editing import fresh_survey, with_photos
from tests.support.images import bulky_jpeg, sha256

PHOTO = bulky_jpeg(30_000, seed=1)
NAME = sha256(PHOTO)
FINISH = f"/photos/{NAME}?upload={NAME}"


def error_of(answer):
    return answer.status_code, answer.json["error"]


def unfinished(store):
    return list(store.folder.glob("uploads/*"))


def test_pieces_make_a_photo_only_when_it_is_put(api, store):
    survey = api.send(with_photos(fresh_survey(), PHOTO)).json["id"]
    assert api.offset(NAME) == 0
    answer = api.send_piece(PHOTO, 0, 10_000)
    assert (answer.status_code, answer.headers["Upload-Offset"], api.offset(NAME)) == (204, "10000", 10_000)
    assert answer.headers["Tus-Resumable"] == "1.0.0"
    api.send_piece(PHOTO, 10_000)
    assert api.get(f"/surveys/{survey}").json["missing_photos"] == [NAME]
    assert api.put(FINISH).json["sha256"] == NAME
    assert api.get(f"/surveys/{survey}").json["missing_photos"] == []
    assert (api.get(f"/photos/{NAME}").data, unfinished(store)) == (PHOTO, [])


def test_a_lost_answer_costs_no_second_sending_unless_the_file_has_rotted(api, store):
    api.send_piece(PHOTO)
    api.put(FINISH)
    assert (api.offset(NAME), api.put(FINISH).status_code) == (len(PHOTO), 200)
    store.photos.path(NAME).write_bytes(bytes(len(PHOTO)))
    assert (api.offset(NAME), error_of(api.put(FINISH))) == (0, (422, "hash_mismatch"))
    api.send_piece(PHOTO)
    assert (api.put(FINISH).status_code, api.get(f"/photos/{NAME}").data) == (200, PHOTO)


@pytest.mark.parametrize("start", [0, 9_999, 10_001])
def test_a_piece_from_another_place_changes_nothing(api, start):
    api.send_piece(PHOTO, 0, 10_000)
    assert (error_of(api.send_piece(PHOTO, start)), api.offset(NAME)) == ((409, "offset_mismatch"), 10_000)


@pytest.mark.parametrize("content", [b"", PHOTO[:-1], PHOTO + b"x", PHOTO[::-1]], ids=len)
def test_an_upload_with_the_wrong_hash_is_discarded(api, store, content):
    api.request("PATCH", f"/uploads/{NAME}", piece_headers(0), data=content)
    assert error_of(api.put(FINISH)) == (422, "hash_mismatch")
    assert (api.offset(NAME), store.photos.has(NAME)) == (0, False)


def test_an_upload_is_held_to_the_checks_of_a_whole_photo(api):
    text = b"no picture"
    api.send_piece(text)
    assert error_of(api.put(f"/photos/{sha256(text)}?upload={sha256(text)}")) == (422, "not_an_image")
    assert error_of(api.put(f"/photos/{NAME}?upload={sha256(text)}")) == (422, "hash_mismatch")
    assert error_of(api.put(f"/photos/{NAME}?upload=../x")) == (422, "invalid")


def test_nobody_learns_of_or_finishes_another_users_upload(api, api2):
    api.send_piece(PHOTO)
    for _stored in range(2):
        assert (api2.offset(NAME), error_of(api2.put(FINISH))) == (0, (422, "hash_mismatch"))
        assert api.put(FINISH).status_code == 200
    assert api2.get(f"/photos/{NAME}").status_code == 404


@pytest.mark.parametrize(
    ("headers", "refusal"),
    [
        ({"Tus-Resumable": "0.2.2"}, (412, "tus_version")),
        ({"Content-Type": "image/jpeg"}, (415, "wrong_type")),
        ({"Upload-Offset": "-1"}, (422, "invalid")),
        ({"Upload-Offset": "39999999"}, (413, "too_large")),
    ],
)
def test_bad_headers_are_named(api, store, headers, refusal):
    assert error_of(api.request("PATCH", f"/uploads/{NAME}", piece_headers(0) | headers, data=PHOTO)) == refusal
    assert unfinished(store) == []


def test_a_moved_app_may_ask_from_its_own_origin(api):
    headers = api.request("OPTIONS", f"/uploads/{NAME}", {"Origin": "https://192.168.1.9:8000"}).headers
    assert headers["Tus-Version"] == "1.0.0" and "PATCH" in headers["Access-Control-Allow-Methods"]
    assert set(piece_headers(0)) <= set(headers["Access-Control-Allow-Headers"].split(", "))
    assert "Upload-Offset" in headers["Access-Control-Expose-Headers"]


def test_two_tabs_may_send_one_photo_at_once(tablet_of, surveyor):
    def send(api):
        while (offset := api.offset(NAME)) < len(PHOTO):
            assert api.send_piece(PHOTO, offset, offset + 1000).status_code in (204, 409)
        return api

    with ThreadPoolExecutor(2) as pool:
        first, _second = pool.map(send, [tablet_of(surveyor), tablet_of(surveyor)])
    assert first.put(FINISH).status_code == 200


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_revision_may_come_as_an_upload_and_be_put_twice(api, pack):
    survey = fresh_survey()
    body = pack(json.dumps({"parent": None, "status": "draft", "survey": survey}).encode())
    path = f"/surveys/{survey['id']}/revisions/r1?upload={sha256(body)}"
    assert error_of(api.put(path)) == (422, "hash_mismatch")
    api.send_piece(body)
    assert [api.put(path).json["survey"] for _ in range(2)] == [survey, survey]


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_revision_in_an_upload_is_held_to_its_limit(api, pack):
    body = pack(b" " * 6_000_000)
    api.send_piece(body)
    assert error_of(api.put(f"/surveys/{fresh_survey()['id']}/revisions/r1?upload={sha256(body)}"))[0] == 413


@pytest.mark.parametrize("sweep", ["at start", "at anybody's next piece"])
def test_abandoned_uploads_expire(api, api2, store, surveyor, monkeypatch, sweep):
    monkeypatch.setattr(uploads, "_SWEEP_SECONDS", 0)
    for content in (PHOTO, b"recent"):
        api.send_piece(content, 0, 3)
    os.utime(store.photos.uploads.path(surveyor.id, NAME), (0, 0))
    store.photos.clear_abandoned() if sweep == "at start" else api2.send_piece(b"another")
    assert (api.offset(NAME), api.offset(sha256(b"recent"))) == (0, 3)


@pytest.mark.parametrize(("limit", "value"), [("MAX_BYTES_A_USER", 25), ("MAX_UPLOADS_A_USER", 2)])
def test_past_a_users_limit_their_longest_idle_upload_gives_way(api, api2, store, monkeypatch, limit, value):
    monkeypatch.setattr(uploads, limit, value)
    contents = [letter * 10 for letter in (b"a", b"b", b"c")]
    api2.send_piece(contents[0])
    for content in contents:
        for path in unfinished(store):
            os.utime(path, (0, path.stat().st_mtime - 60))
        api.send_piece(content)
    assert [api.offset(sha256(content)) for content in contents] == [0, 10, 10]
    assert api2.offset(sha256(contents[0])) == 10


def test_erasing_a_photo_removes_its_pieces_and_no_more_are_taken(api, store):
    survey = api.send(with_photos(fresh_survey(), PHOTO)).json["id"]
    api.send_piece(PHOTO, 0, 10_000)
    erase_photo(store, survey, NAME, COMMAND_LINE)
    assert [api.send_piece(PHOTO, start).status_code for start in (10_000, 0)] == [409, 410]
    assert (api.put(FINISH).status_code, store.photos.has(NAME), unfinished(store)) == (200, False, [])
    assert api.request("HEAD", f"/uploads/{NAME}", TUS).headers["Cache-Control"] == "no-store"


def test_a_backup_leaves_uploads_out_and_a_check_counts_them_as_awaited(api, store, tmp_path):
    api.send(with_photos(fresh_survey(), PHOTO))
    api.send_piece(PHOTO, 0, 10_000)
    write_backup(store, backup := BytesIO(), tmp_path)
    assert [name for name in ZipFile(backup).namelist() if NAME in name] == []
    report = check_store(store)
    assert (report.awaited, report.problems) == (1, [])
