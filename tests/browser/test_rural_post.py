"""A post under a sheet roof, measured with its plaster, on a phone with no signal."""

from playwright.sync_api import expect

from tests.server.methods.buildings import post
from tests.support.accessibility import assert_accessible
from tests.support.tools import PHONE, go_offline, open_survey, synced


def test_it_is_asked_for_its_roof_and_plaster_and_then_passes(new_device, live_server):
    begun = post({"roof": None, "ring_beam": None}, thickness_cm=18)
    begun["plan"]["length_x_m"] = 50
    tablet, page = open_survey(new_device(precompiled=True, **PHONE), live_server, begun, "submit")
    go_offline(tablet, live_server)
    expect(page.locator(".doubt")).to_contain_text(["Mucho menor que lo que dan los dos lados"])
    tablet.tap("Confirmar que es correcto")
    tablet.tap_row("estuco")
    tablet.choose("with_plaster", True)
    tablet.type("plaster_cm", "4")
    tablet.type("masonry_shear_strength_kgf_cm2", "6")
    tablet.choose("hazards", "tsunami")
    tablet.section("element", "s1", "s1e1")
    expect(tablet.field("thickness_cm")).to_contain_text("14 cm sin estuco")
    tablet.section("submit")
    tablet.tap_row("Techo")
    tablet.choose("roof", "light")
    tablet.choose("ring_beam", "yes")
    expect(page.locator(".totals")).to_contain_text("3,50")
    assert_accessible(page)

    tablet.follow("Copiar este piso hacia arriba")
    expect(tablet.field("roof").locator('[value="light"]')).to_be_checked()
    tablet.tap("Deshacer")
    tablet.submit()
    live_server.start()
    view = synced(tablet, live_server)
    assert (view["survey"]["format"], view["result"]["outcome"]) == (3, {"code": "passes", "reasons": []})
    expect(page.locator("#result")).to_contain_text("No se calculó la flexión")
    expect(page.locator("#result")).to_contain_text("expuesto a tsunami")
