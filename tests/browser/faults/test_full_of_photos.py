"""Photos that are added offline to a tablet that is nearly full, and then a restart."""

import random
import re

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.faults import steps
from tests.browser.faults.test_tablet import set_quota
from tests.support import fault_proxy as faults
from tests.support.images import encode

QUOTA = 3_000_000


def noisy_jpeg(side_px):
    """Its bytes do not compress. It is too small to be reduced, so its copy is as large as it is."""
    noise = Image.frombytes("RGB", (side_px, side_px), random.Random(0).randbytes(3 * side_px**2))
    return encode(noise, "JPEG", quality=90)


@pytest.fixture
def sessions():
    return []


@pytest.fixture
def tablet(new_tablet, proxy, sessions):
    def limit(device):
        sessions.append(device.context.new_cdp_session(device.page))
        set_quota(sessions[0], proxy.url, QUOTA)

    tablet = new_tablet(prepare=limit)
    proxy.inject(faults.cut)
    tablet.start_survey("Posta")
    tablet.section("photos")
    tablet.wait_until_saved()
    return tablet


def add_unsaved(tablet, picture):
    tablet.pick_photos(picture, name="grieta.jpg")
    steps.expect_pictures(tablet, ".thumbs img", 1)
    expect(tablet.page.locator("#status-saved")).to_have_text("✕ Sin guardar")


@pytest.mark.parametrize("first", ["room", "connection"])
def test_an_original_stays_until_its_copy_is_stored(tablet, proxy, api, sessions, first):
    picture, survey_id = noisy_jpeg(1450), tablet.survey_id
    assert QUOTA / 2 < len(picture) < QUOTA * 0.8
    add_unsaved(tablet, picture)
    for _restart in range(2):
        tablet.open(f"/s/{survey_id}/photos")
        steps.expect_pictures(tablet, ".thumbs img", 1)
        expect(tablet.page.locator("#status-saved")).to_have_text("✕ Sin guardar")
        steps.expect_unsent(tablet, 2)

    if first == "room":
        set_quota(sessions[0], proxy.url, 100_000_000)
        tablet.wait_until_saved()
    proxy.heal()
    tablet.open("/").wait_until_sent()
    steps.expect_photos_on_server(api, survey_id, 1)
    [photo] = steps.view_of(api, survey_id)["survey"]["photos"]
    assert api.get(f"/api/v1/photos/{photo['sha256']}").content == picture


def test_a_photo_that_is_held_nowhere_is_named_as_lost(tablet, proxy):
    picture, survey_id = noisy_jpeg(2200), tablet.survey_id
    assert len(picture) > QUOTA
    add_unsaved(tablet, picture)
    proxy.heal()
    tablet.open("/")
    expect(tablet.page.locator("#status-sent")).to_have_text("✕ Fotos perdidas: 1")
    tablet.follow("grieta.jpg")
    assert tablet.survey_id == survey_id
    expect(tablet.page.locator(".thumbs")).to_contain_text("Perdida. Tómela de nuevo.")
    tablet.open("/").tap("Cerrar")
    tablet.wait_until_sent()


def test_erasing_a_discarded_draft_makes_room_and_none_is_claimed(tablet):
    tablet.add_photos(noisy_jpeg(1100))
    tablet.section()
    tablet.follow("Descartar este borrador")
    tablet.start_survey("Hospital")
    tablet.section("photos")
    add_unsaved(tablet, noisy_jpeg(1200))
    tablet.go("/device")
    expect(tablet.page.locator("#room p").first).to_have_text(re.compile(r"^[\d,]+\sMB usados\.$"))
    for answer in ("Conservarlo", "Borrar para siempre"):
        tablet.tap("Borrar")
        tablet.tap(answer)
    expect(tablet.page.get_by_text("Borradores descartados")).to_have_count(0)
    tablet.wait_until_saved()
    steps.expect_unsent(tablet.open("/"), 2)
