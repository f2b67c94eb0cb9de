"""Sending photos, fetching them upright, and who may see them."""

from io import BytesIO

import pytest
from flask import request
from PIL import Image

from server.workflow import teams
from survey_forms.engine.visits import next_visit
from tests.support import images
from tests.support.editing import fresh_survey, with_photos
from tests.support.images import heic, jpeg, sha256
from tests.support.supervisor import correct

PHOTO = jpeg()
PATH = f"/photos/{sha256(PHOTO)}"
KINDS = {
    **{f"orientation {number}": (jpeg(orientation=number), "image/jpeg") for number in range(1, 9)},
    "heic": (images.heic(), "image/heif"),
    "mpo": (images.mpo(), "image/jpeg"),
    "png": (images.png(), "image/png"),
    "palette": (images.encode(images.scene().convert("P"), "PNG"), "image/png"),
    "cmyk": (images.encode(images.scene().convert("CMYK"), "JPEG"), "image/jpeg"),
    "webp": (images.encode(images.scene(), "WEBP"), "image/webp"),
    "long header": (images.encode(images.scene(), "JPEG", icc_profile=bytes(300_000)), "image/jpeg"),
    "damaged tail": (PHOTO[:-3], "image/jpeg"),
}


def files_in(store):
    return [path for path in store.folder.glob("*/**/*") if path.is_file()]


@pytest.mark.parametrize("kind", KINDS)
def test_the_original_is_untouched_and_its_copies_are_upright(api, kind):
    content, media_type = KINDS[kind]
    assert api.upload(content).json["sha256"] == sha256(content)
    original = api.get(f"/photos/{sha256(content)}")
    assert (original.data, original.mimetype) == (content, media_type)
    for size in ("thumb", "view"):
        copy = api.get(f"/photos/{sha256(content)}?size={size}").data
        with Image.open(BytesIO(copy)) as image:
            assert (image.format, image.mode, image.size) == ("JPEG", "RGB", (64, 48))
        assert images.is_upright(copy)


def test_48_megapixels_are_reduced_only_when_asked_for(api, store):
    content = jpeg(6000, 8000, orientation=6)
    api.upload(content)
    assert files_in(store) == [store.photos.path(sha256(content))]
    for size, expected in (("thumb", (240, 320)), ("view", (1200, 1600))):
        copy = api.get(f"/photos/{sha256(content)}?size={size}").data
        assert Image.open(BytesIO(copy)).size == expected
        assert images.is_upright(copy)


@pytest.mark.parametrize(
    ("name", "content", "error"),
    [
        (sha256(PHOTO), b"", "hash_mismatch"),
        (sha256(b""), b"", "hash_mismatch"),
        (sha256(PHOTO), PHOTO[:200], "hash_mismatch"),
        (sha256(b"<svg onload=''/>"), b"<svg onload=''/>", "not_an_image"),
        (sha256(PHOTO).upper(), PHOTO, "invalid"),
    ],
    ids=["empty", "empty by name", "cut short", "markup", "bad name"],
)
def test_a_bad_upload_leaves_nothing(api, store, name, content, error):
    answer = api.put(f"/photos/{name}", data=content)
    assert (answer.status_code, answer.json["error"]) == (422, error)
    assert files_in(store) == []
    assert api.get(f"/photos/{name}").status_code == 404


def test_request_hooks_see_a_photo_that_is_stored(app, api):
    seen = []
    app.before_request(lambda: seen.append(request.path))
    assert api.upload(PHOTO).status_code == 200
    assert seen == [f"/api/v1{PATH}"]


@pytest.mark.parametrize(
    ("origin", "is_allowed"), [("https://192.168.1.20:8000", True), ("https://example.org", False)]
)
def test_only_an_app_at_a_local_address_may_read_the_answer_to_an_upload(api, origin, is_allowed):
    answer = api.put(PATH, data=PHOTO, headers={"Origin": origin})
    assert answer.headers.get("Access-Control-Allow-Origin") == (origin if is_allowed else None)


def test_an_unforeseen_failure_of_an_upload_is_logged_and_answered(app, api, store, caplog, monkeypatch):
    app.config["PROPAGATE_EXCEPTIONS"] = False
    monkeypatch.setattr(store.photos, "publish", lambda _photo: 1 / 0)
    answer = api.upload(PHOTO)
    assert (answer.status_code, answer.json["error"]) == (500, "server_error")
    assert "ZeroDivisionError" in caplog.text
    assert files_in(store) == []


def test_sending_again_mends_a_file_that_rotted(api, store):
    api.upload(PHOTO)
    store.photos.path(sha256(PHOTO)).write_bytes(b"rot")
    assert api.upload(PHOTO).status_code == 200
    assert api.get(PATH).data == PHOTO


def test_photos_may_come_before_or_after_their_survey(api, survey, view):
    later = jpeg(seed=1)
    api.upload(PHOTO)
    assert api.send(with_photos(survey, PHOTO, later)).json["missing_photos"] == [sha256(later)]
    api.upload(later)
    assert view()["missing_photos"] == []


def test_a_photo_is_credited_to_its_own_senders_surveys(api, api2):
    photos = [PHOTO, jpeg(seed=1)]
    ids = [each.send(with_photos(fresh_survey(), *photos)).json["id"] for each in (api, api2)]
    api.upload(photos[0])
    api2.upload(photos[1])
    assert api.get(f"/surveys/{ids[0]}").json["missing_photos"] == [sha256(photos[1])]
    assert api2.get(f"/surveys/{ids[1]}").json["missing_photos"] == [sha256(photos[0])]


def test_a_photo_that_lost_a_conflict_is_still_asked_for(api, survey):
    other = jpeg(seed=1)
    api.send(with_photos(survey, PHOTO))
    assert sha256(other) in api.send(with_photos(survey, other)).json["missing_photos"]


@pytest.mark.parametrize("named_first", [True, False])
def test_naming_anothers_photo_reveals_neither_it_nor_that_it_exists(api, api2, store, supervisor, named_first):
    prying = with_photos(fresh_survey(), PHOTO)
    prying["cracks"][0]["previous_photo"] = sha256(PHOTO)
    steps = [lambda: api2.send(prying, revision="r1"), lambda: api.upload(PHOTO)]
    api.send(with_photos(fresh_survey(), PHOTO))
    for step in steps if named_first else steps[::-1]:
        step()
    with store.write() as session:
        correct(session, prying["id"], "r1", ["notes"], "looked at", supervisor)

    assert api2.get(f"/surveys/{prying['id']}").json["missing_photos"] == [sha256(PHOTO)]
    unknown = api2.get(f"/photos/{'0' * 64}").json
    assert api2.get(PATH).json == api2.get(f"{PATH}?size=thumb").json == unknown
    api2.upload(PHOTO)
    assert api2.get(PATH).data == PHOTO


def test_whoever_is_given_a_repeat_visit_sees_the_cracks_last_photo(api, api2, store, supervisor, surveyor2):
    first = with_photos(fresh_survey(), PHOTO)
    first["photos"][0]["subject"] = "k1"
    api.send(first)
    api.upload(PHOTO)
    second = next_visit(first, fresh_survey()["id"], "2027-01-01")
    assert api.send(second, status="draft").json["missing_photos"] == []
    assert api2.get(PATH).status_code == 404
    with store.write() as session:
        teams.hand_over(session, second["id"], surveyor2.id, supervisor)
    assert api2.get(PATH).data == PHOTO
    assert api2.get(f"/surveys/{first['id']}").status_code == 404


def test_a_heic_that_cannot_be_decoded_says_so_and_is_kept(api):
    content = heic()
    at = content.index(b"mdat") + 4
    broken = content[:at] + b"\xff" * 58 + content[at + 58 :]
    assert api.upload(broken).status_code == 200
    assert api.get(f"/photos/{sha256(broken)}?size=view").json["error"] == "not_an_image"
    assert api.get(f"/photos/{sha256(broken)}").data == broken
