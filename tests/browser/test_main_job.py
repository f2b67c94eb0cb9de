"""Survey a building offline, sync it, and see its indices."""

import pytest
from playwright.sync_api import expect

from tests.support.cases import load_case, load_expected
from tests.support.images import jpeg, sha256
from tests.support.supervisor import sign_in
from tests.support.tablet import Tablet

CASE = "three-storey-masonry"


def in_spanish(value, decimals):
    return f"{value:.{decimals}f}".replace(".", ",")


def run_main_job(server, device, desk):
    expected = load_expected(CASE)
    pictures = [jpeg(800, 600, seed=seed) for seed in range(2)]
    tablet = Tablet(device, server.url).open().sign_in()
    device.wait_until_offline_ready()
    server.stop()
    device.clear_http_cache()
    device.restart()

    survey_id = tablet.open().enter_survey(load_case(CASE))
    expect(tablet.page.locator("#crack-grade")).to_have_text("Daño no estructural")
    tablet.add_photos(*pictures)
    tablet.submit()
    expect(tablet.page.locator("#status-sent")).to_contain_text("3 por enviar")

    server.start()
    indices = [in_spanish(row["is"], 3) for row in expected["hirosawa"]["storeys"]]
    densities = [in_spanish(row["density_percent"], 3) for row in expected["meli"]["storeys"]]
    expect(tablet.page.locator("#result td")).to_contain_text(indices + densities)
    tablet.wait_until_sent()

    api = server.api("surveyor")
    arrived = api.get(f"/api/v1/surveys/{survey_id}").json()
    assert arrived["status"] == "submitted"
    assert arrived["result"]["hirosawa"]["is_min"] == pytest.approx(expected["hirosawa"]["is_min"])
    assert [photo["subject"] for photo in arrived["survey"]["photos"]] == [arrived["survey"]["cracks"][0]["id"]] * 2
    assert [api.get(f"/api/v1/photos/{sha256(picture)}").content for picture in pictures] == pictures

    page = desk.page
    sign_in(page, server.url)
    page.locator(f'a[href*="{survey_id}"]').first.click()
    for number in indices + densities:
        expect(page.locator("main")).to_contain_text(number)
    for picture in pictures:
        photo = page.locator(f'img[src*="{sha256(picture)}"]').first
        photo.scroll_into_view_if_needed()
        expect(photo).not_to_have_js_property("naturalWidth", 0)


def test_a_building_surveyed_offline_arrives_with_its_indices(live_server, device, new_device):
    run_main_job(live_server, device, new_device())
