"""Every screen of the tablet app is accessible, fits a phone and has targets that a finger can hit."""

from playwright.sync_api import expect

from tests.support.accessibility import assert_accessible
from tests.support.images import jpeg
from tests.support.tablet import Tablet, open_case

SMALL_TARGETS = """() => [...document.querySelectorAll("main :is(a, button, summary, select, .button, .choices label)")]
    .filter(node => node.checkVisibility() && Math.min(node.offsetWidth, node.offsetHeight) < 47)
    .map(node => node.textContent)"""
SECTIONS = ["", "facility", "structure", "plan", "storeys", "storey/s1", "element/s1/s1e2", "element/s1/s1e4"]
SECTIONS += ["condition", "cracks", "crack/k1", "items", "photos", "submit", "comments", "conflicts", "team"]


def test_every_screen_on_a_phone(live_server, new_device):
    device = new_device(precompiled=True, service_workers="block", viewport={"width": 360, "height": 740})
    tablet = Tablet(device, live_server.url).open()

    def check():
        assert_accessible(tablet.page)
        assert tablet.page.evaluate(SMALL_TARGETS) == [], tablet.page.url

    check()
    survey_id = open_case(tablet.sign_in(), live_server, "mixed-ward", "submitted")["id"]
    expect(tablet.page.locator("#result")).to_be_visible()
    for route in ["/", "/device", "/help", *(f"/s/{survey_id}/{section}" for section in SECTIONS)]:
        tablet.go(route)
        check()
    tablet.section("items")
    tablet.follow("Agregar un componente")
    tablet.add_photos(jpeg(640, 480))
    check()
    tablet.page.locator(".thumbs a").click()
    tablet.expect_title("Foto 1")
    check()
