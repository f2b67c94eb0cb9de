"""Photos as cameras really hand them over."""

import random
import time
from io import BytesIO

import pytest
from PIL import ExifTags, Image
from playwright.sync_api import expect

from tests.support.images import CAMERA_FACTS, camera_jpeg, heic, is_upright, jpeg, mpo, png, sha256
from tests.support.tablet import Tablet, on_server

# Settles when the first write that holds a picture is on the disk.
_WATCH_FOR_THE_ORIGINAL = """() => { window.stored = new Promise((done) => {
    const put = IDBObjectStore.prototype.put;
    IDBObjectStore.prototype.put = function (value, key) {
        if (value instanceof ArrayBuffer) this.transaction.addEventListener("complete", () => done());
        return put.call(this, value, key);
    };
}); }"""


@pytest.fixture
def tablet(live_server, new_device):
    tablet = Tablet(new_device(precompiled=True, service_workers="block"), live_server.url).open().sign_in()
    tablet.start_survey("Posta de ejemplo")
    return tablet


def test_a_burst_of_photos_of_one_name_lands_each_on_its_own_crack(tablet, live_server):
    cracks = [tablet.add_crack() for _ in range(5)]
    pictures = [jpeg(2000, 1500, seed=seed) for seed in range(5)]
    for crack, picture in zip(cracks, pictures, strict=True):
        tablet.section("crack", crack)
        tablet.pick_photos(picture, through="camera", name="image.jpg")
    survey_id = tablet.survey_id
    tablet.go("/")
    tablet.wait_until_saved()
    tablet.go(f"/s/{survey_id}")

    photos = on_server(tablet, live_server)["photos"]
    assert [(photo["subject"], photo["sha256"]) for photo in photos] == list(
        zip(cracks, map(sha256, pictures), strict=True)
    )


def test_every_kind_of_camera_file_is_upright_everywhere(tablet, live_server):
    small = [jpeg(orientation=orientation) for orientation in range(1, 9)]
    large = [jpeg(3000, 2000, orientation) for orientation in (3, 6, 7)] + [jpeg(8000, 6000, 8)]
    tablet.section("photos")
    for batch in (small, large):
        tablet.add_photos(*batch)
    for thumbnail in tablet.page.locator(".thumbs .picture").all():
        expect(thumbnail.locator("img")).to_have_js_property("complete", True)
        assert is_upright(thumbnail.screenshot())
    tablet.pick_photos(mpo(), png(), heic())
    expect(tablet.page.locator(".thumbs a").first).to_contain_text("Foto 15")

    api = live_server.api("surveyor")
    photos = on_server(tablet, live_server)["photos"]
    for photo in photos:
        for size in ("thumb", "view"):
            assert is_upright(api.get(f"/api/v1/photos/{photo['sha256']}?size={size}").content)
    sent = [Image.open(BytesIO(api.get(f"/api/v1/photos/{photo['sha256']}").content)).size for photo in photos[8:12]]
    assert sent == [(2560, 1707)] * 3 + [(2560, 1920)]
    assert photos[-1]["sha256"] == sha256(heic())

    tablet.section("photo", photos[-1]["id"])
    expect(tablet.page.locator(".picture img")).not_to_have_js_property("naturalWidth", 0)
    assert is_upright(tablet.page.locator(".picture img").screenshot())


def test_photos_are_viewed_offline_and_a_file_that_is_no_picture_is_named(tablet, live_server):
    tablet.section("photos")
    tablet.pick_photos(b"not a picture", jpeg(640, 480), name="notes.jpg")
    expect(tablet.page.locator(".gallery [role=alert]")).to_contain_text("«notes.jpg» no es una imagen")
    expect(tablet.page.locator(".thumbs a")).to_have_count(1)
    live_server.stop()
    tablet.page.locator(".thumbs a").click()
    expect(tablet.page.locator(".picture.full img")).to_have_js_property("naturalWidth", 640)


def test_a_reduced_photo_keeps_its_time_and_position(tablet, live_server):
    tablet.section("photos")
    tablet.add_photos(camera_jpeg(3000, 2000, orientation=6))
    [photo] = on_server(tablet, live_server)["photos"]
    sent = live_server.api("surveyor").get(f"/api/v1/photos/{photo['sha256']}").content
    assert photo.items() >= CAMERA_FACTS.items()
    assert is_upright(sent) and Image.open(BytesIO(sent)).getexif().get_ifd(ExifTags.IFD.GPSInfo)[1] == "S"


def test_a_photo_outlives_a_browser_that_is_killed_while_it_is_reduced(tablet, live_server):
    survey_id, chance = tablet.survey_id, random.Random(0)
    tablet.wait_until_saved()
    for number in range(4):
        tablet.open(f"/s/{survey_id}/photos")
        expect(tablet.page.locator(".thumbs a")).to_have_count(number)
        tablet.wait_until_saved()
        tablet.page.evaluate(_WATCH_FOR_THE_ORIGINAL)
        tablet.pick_photos(jpeg(4000, 3000 - 10 * number))
        tablet.page.evaluate("window.stored")
        time.sleep(chance.uniform(0, 0.15) * number)
        tablet.device.kill_and_restart()
    tablet.open(f"/s/{survey_id}/photos")
    expect(tablet.page.locator(".thumbs a")).to_have_count(4)
    assert len({photo["sha256"] for photo in on_server(tablet, live_server)["photos"]}) == 4
