"""Two surveyors on one block."""

from playwright.sync_api import expect

from tests.browser.faults.steps import save_rescue_file, sync_fully, take_rescue_file, view_of
from tests.support.cases import load_case
from tests.support.tablet import Tablet, on_server, open_case


def colleague(new_device, live_server):
    return Tablet(new_device(precompiled=True, service_workers="block"), live_server.url).open().sign_in("surveyor2")


def test_an_invited_colleague_who_adds_the_same_storey_is_asked(new_tablet, new_device, live_server, api):
    live_server.add_user("surveyor2")
    first, second = new_tablet(live_server.url), colleague(new_device, live_server)
    survey = open_case(first, live_server, "masonry-health-unit")
    first.section("team")
    first.page.get_by_label("Invitar a un colega").select_option("surveyor2")
    first.tap("Invitar")
    expect(first.page.locator(".row", has_text="surveyor2")).to_be_visible()
    sync_fully(first)
    second.sync()
    second.tap_row(survey["facility"]["name"])
    live_server.stop()
    for tablet, height in ((first, 3.1), (second, 3.2)):
        tablet.section("storeys")
        tablet.add_storey({"height_m": height})
    live_server.start()
    sync_fully(first)
    sync_fully(second)
    second.section("conflicts")
    expect(second.page.locator(".sides .hint")).to_contain_text(["surveyor ·", "surveyor2 ·"])
    second.page.locator(".sides button").nth(1).click()
    assert [storey["height_m"] for storey in on_server(second, live_server)["storeys"][1:]] == [3.2]


def test_a_colleague_carries_on_from_a_rescue_file(tablet, new_device, live_server, api, tmp_path):
    live_server.add_user("surveyor2")
    second = colleague(new_device, live_server)
    survey = open_case(tablet, live_server, "masonry-health-unit")
    tablet.section("facility")
    tablet.type("block", "Norte")
    sync_fully(tablet)
    tablet.page.route("**/api/**", lambda route: route.abort())
    tablet.type("block", "Sur")
    take_rescue_file(second, save_rescue_file(tablet, tmp_path / "rescue.zip"), 1, 0)
    second.go(f"/s/{survey['id']}/storeys")
    second.add_storey({"height_m": 3.2})
    sync_fully(second)
    view = view_of(api, survey["id"])
    assert (view["survey"]["block"], len(view["survey"]["storeys"]), view["conflicts"]) == ("Sur", 2, [])


def test_names_that_brython_keeps_for_itself_are_ordinary_keys(tablet, live_server):
    odd = {"ob_type": "a", "__proto__": {"__class__": "ob_type"}}
    open_case(tablet, live_server, load_case("masonry-health-unit") | odd)
    tablet.section("facility")
    tablet.type("block", "ob_type")
    assert on_server(tablet, live_server).items() >= (odd | {"block": "ob_type"}).items()
