from playwright.sync_api import expect

from tests.support.accessibility import assert_accessible
from tests.support.editing import fresh_survey
from tests.support.images import jpeg, sha256
from tests.support.tools import PHONE, go_offline, open_survey, synced


def test_a_repeat_visit_asks_for_every_reading_again(new_device, live_server):
    phone, earlier, picture = new_device(precompiled=True, **PHONE), fresh_survey(), jpeg(640, 480)
    [known] = earlier["cracks"]
    known.update(member="wall", material="masonry", width_mm=2.5)
    tablet, page = open_survey(phone, live_server, earlier, "crack", known["id"])
    tablet.add_photos(picture)
    tablet.submit()
    go_offline(tablet, live_server)
    tablet.tap("Nueva visita a este cuerpo")
    expect(page.locator(".standing")).to_contain_text("Borrador")
    page.locator('main a[href$="/submit"]').click()
    expect(page.locator('main a[href$="?findings"]')).to_be_visible()
    page.locator('main a[href$="?width_mm"]').click()
    expect(page.locator('[data-field="width_mm"] input')).to_have_value("")
    expect(page.locator("#crack-grade")).not_to_contain_text("Daño estructural")
    last_reading = page.locator(".card", has_text="2,5 mm")
    expect(last_reading).to_contain_text(earlier["surveyed_on"])
    expect(last_reading.locator("img")).to_have_js_property("naturalWidth", 640)
    assert_accessible(page)
    tablet.type("width_mm", "4")
    page.go_back()
    page.locator('main a[href$="?findings"]').click()
    tablet.choose("findings", "none")
    tablet.submit()

    live_server.start()
    view = synced(tablet, live_server)
    visit = view["survey"]
    [crack] = visit["cracks"]
    assert (visit["previous_survey"], visit["storeys"]) == (earlier["id"], earlier["storeys"])
    assert (crack["id"], crack["width_mm"], crack["previous_width_mm"]) == (known["id"], 4, 2.5)
    assert (crack["previous_photo"], visit.get("photos")) == (sha256(picture), None)
    first = live_server.api("surveyor").get(f"/api/v1/surveys/{earlier['id']}").json()
    assert (first["result"]["damage_grade"], view["result"]["damage_grade"]) == ("light", "strong")
