"""Every screen of the tablet app is accessible, fits a phone and has targets that a finger can hit."""

from playwright.sync_api import expect

from tests.support.accessibility import assert_accessible
from tests.support.cases import load_case
from tests.support.images import jpeg
from tests.support.tablet import Tablet, open_case
from tests.support.tools import PHONE, open_survey, synced

SMALL_TARGETS = """() => [...document.querySelectorAll("main :is(a, button, summary, select, .button, .choices label)")]
    .filter(node => node.checkVisibility() && Math.min(node.offsetWidth, node.offsetHeight) < 47)
    .map(node => node.textContent)"""
# Drawing gives way to keys: they start with the first "Show more" that the app presses by itself.
PAUSE_DRAWING = """() => addEventListener("click", event => {
    const press = () => dispatchEvent(new Event("keydown"));
    if (window.pausing || !event.target.matches(".paged > button")) return;
    press();
    window.pausing = setInterval(press, 10);
}, true)"""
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
    tablet.agree_to_reopen()
    tablet.follow("Agregar un componente")
    tablet.add_photos(jpeg(640, 480))
    check()
    tablet.page.locator(".thumbs a").click()
    tablet.expect_title("Foto 1")
    check()


def test_a_long_list_keeps_its_place(live_server, new_device):
    survey = load_case("three-storey-masonry")
    walls = survey["storeys"][0]["elements"]
    walls += [{**walls[0], "id": f"w{number}", "label": f"Eje {number}"} for number in range(60)]
    tablet, page = open_survey(new_device(precompiled=True, **PHONE), live_server, survey, "storey", "s1")
    wall = page.locator('a[href$="/w40"]')
    while not wall.count():
        page.locator(".paged > button").dispatch_event("click")
    # The totals above the list are added up in the background, and may then take another line.
    totals = page.locator(".totals")
    expect(totals).not_to_contain_text("…")
    wall.evaluate("row => row.scrollIntoView({block: 'center'})")
    top = wall.bounding_box()["y"]

    def expect_the_same_place(text):
        expect(wall).to_contain_text(text)
        expect(totals).not_to_contain_text("…")
        expect(page.locator("#app")).to_have_css("min-height", "0px")
        assert abs(wall.bounding_box()["y"] - top) < 2

    # Playwright's own click may scroll first.
    wall.dispatch_event("click")
    tablet.type("label", "Eje cuarenta")
    page.locator("a.back").click()
    expect_the_same_place("Eje cuarenta")

    def rename_elsewhere(label):
        view = live_server.api("surveyor").get(f"/api/v1/surveys/{survey['id']}").json()
        for position in (0, -20):
            view["survey"]["storeys"][0]["elements"][position]["label"] = label
        live_server.api("surveyor").put_survey(view["survey"], parent=view["head"])
        page.evaluate("dispatchEvent(new Event('online'))")
        expect(page.locator(".paged a").first).to_contain_text(label)

    synced(tablet, live_server)
    expect_the_same_place("Eje cuarenta")
    rename_elsewhere("XL")
    expect_the_same_place("XL")

    # A change arrives when the list is only partly drawn again.
    page.evaluate(PAUSE_DRAWING)
    wall.click()
    page.locator("a.back").click()
    page.wait_for_function("() => window.pausing")
    rename_elsewhere("XC")
    page.evaluate("() => clearInterval(window.pausing)")
    expect_the_same_place("XC")
