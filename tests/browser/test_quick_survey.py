"""A quick survey on a phone, with no connection."""

from playwright.sync_api import expect

from tests.support.accessibility import assert_accessible
from tests.support.images import jpeg
from tests.support.plans import COUNT_EFFORT, type_in
from tests.support.tablet import Tablet
from tests.support.tools import PHONE, go_offline, synced

REGISTER = """name,code,zone,latitude,longitude,surveyor
Posta Alta,1,3,-33.0,-71.0,surveyor
Posta Cercana,2,3,-36.6,-72.1,surveyor
"""


def test_a_frame_with_infill_takes_at_most_40_taps_and_entries_and_can_be_completed(new_device, live_server, tmp_path):
    (tmp_path / "register.csv").write_text(REGISTER)
    live_server.cli("facility", "import", str(tmp_path / "register.csv"), "--yes")
    here = {"geolocation": {"latitude": -36.62, "longitude": -72.1}, "permissions": ["geolocation"]}
    tablet = Tablet(new_device(precompiled=True, **PHONE, **here), live_server.url).open().sign_in()
    page = tablet.page
    expect(page.locator(".assigned")).to_have_count(2)
    go_offline(tablet, live_server)
    expect(page.locator(".assigned").first).to_contain_text("Posta Cercana2 km")
    page.evaluate(COUNT_EFFORT)

    def pick(within=page, **values):
        for name, value in values.items():
            within.locator(f'[data-field="{name}"] .common').get_by_text(value, exact=True).tap()

    def add(title, count, kind=None, **sizes):
        tablet.tap("+ " + title)
        group = page.locator(".group").last
        expect(group).to_contain_text(title)
        if kind:
            group.locator(f'input[value="{kind}"]').check()
        pick(group, **sizes)
        group.locator('[data-field="count"] input').tap()
        group.locator('[data-field="count"] input').fill(count)

    page.locator(".assigned").first.get_by_text("Rápido").tap()
    type_in(tablet, block="Principal")
    tablet.add_photos(jpeg(), through="camera")
    for name, value in {
        "services": "outpatient",
        "system": "frames",
        "signs": "captive_columns",
        "roof": "slab",
    }.items():
        tablet.choose(name, value)
    pick(occupants="50", year_built="1970", storey_count="3", height_m="3")
    type_in(tablet, length_x_m="20", length_y_m="12")
    add("Columnas", "15", size_x_cm="35", size_y_cm="35")
    add("Muros en X", "4", "infill_wall", length_m="4", thickness_cm="15")
    add("Muros en Y", "6", "infill_wall", length_m="5", thickness_cm="15")
    for name, value in {"symmetric": True, "findings": "none", "damage_category": 0}.items():
        tablet.choose(name, value)
    assert_accessible(page)
    tablet.follow("Siguiente: Antes de irse")
    tablet.follow("Entregar el levantamiento")
    effort = page.evaluate("effort")
    # The photo's button and the shutter are not seen by the count.
    assert 25 < effort["taps"] + effort["entries"] + 2 <= 40
    survey_id = tablet.survey_id
    tablet.go("/")
    expect(page.locator(".assigned", has_text="Posta Cercana")).to_contain_text("Otro cuerpo de este establecimiento")
    tablet.go(f"/s/{survey_id}")

    live_server.start()
    view = synced(tablet, live_server)
    assert {"captive_columns", "quick_survey"} <= {reason["code"] for reason in view["result"]["outcome"]["reasons"]}
    expect(page.locator("#result")).to_contain_text("levantamiento rápido")

    tablet.agree_to_reopen()
    tablet.tap("Completar este levantamiento")
    expect(page.get_by_text("Pisos, columnas y muros (3)")).to_be_visible()
    tablet.section("storeys")
    tablet.follow("Copiar el último piso")
    full, quick = synced(tablet, live_server)["survey"], view["survey"]
    assert "scope" not in full and full["storeys"][0]["elements"] == quick["storeys"][0]["elements"]
    assert [len(each.get("elements", [])) for each in full["storeys"]] == [3, 3, 0]
    assert full["storeys"][2]["roof"] == "slab" and full["structure"] == quick["structure"]
