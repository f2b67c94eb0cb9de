"""A programme's own form on the tablet."""

import pytest
from playwright.sync_api import expect

from tests.browser.faults.steps import save_rescue_file, take_rescue_file
from tests.support.accessibility import assert_accessible
from tests.support.images import jpeg
from tests.support.supervisor import sign_in
from tests.support.tablet import Tablet, on_server
from tests.support.waiting import PATIENCE_S, wait_until
from tests.support.xlsforms import xlsform

_KEPT = """async () => Boolean(await caches.match(document.documentElement.dataset.questions, {ignoreVary: true}))"""


@pytest.fixture
def form_file(tmp_path):
    (tmp_path / "form.xlsx").write_bytes(xlsform())
    return tmp_path / "form.xlsx"


def test_a_form_is_filled_in_offline_and_travels_in_a_rescue_file(live_server, new_device, form_file, tmp_path):
    tablet = Tablet(new_device(), live_server.url).open().sign_in()
    tablet.device.wait_until_offline_ready()
    assert not tablet.page.evaluate(_KEPT)
    live_server.cli("form", "add", form_file)
    tablet.sync()
    wait_until(lambda: tablet.page.evaluate(_KEPT), "the code for forms")
    live_server.stop()
    tablet.device.restart()
    tablet.open().start_survey("Posta de ejemplo")
    tablet.section()
    tablet.tap_row("Servicios básicos")

    expect(tablet.field("q_intro")).to_have_text("<b>Servicios</b> básicos")
    expect(tablet.field("q_hours")).to_have_count(0)
    tablet.choose("q_generator", "yes")
    tablet.type("q_hours", "999")
    expect(tablet.field("q_hours")).to_contain_text("Hasta 240")
    tablet.type("q_hours", "48")
    expect(tablet.field("q_fuel").locator("label")).to_have_text(["Diésel"])
    tablet.choose("q_fuel", "diesel")
    tablet.choose("q_liquid", "no")
    tablet.field("q_fuel").get_by_role("button", name="Borrar la respuesta").click()
    expect(tablet.field("q_fuel")).to_have_text("CombustibleGas")
    tablet.choose("q_fuel", "gas")
    tablet.choose("q_faults", "none")
    for volume in ("2,5", None):
        tablet.follow("Agregar un registro")
        if volume:
            tablet.type("q_volume", volume)
            tablet.add_photos(jpeg())
        tablet.follow("Listo")
    expect(tablet.field("q_total")).to_contain_text("Reserva total: 4 m³")
    assert_accessible(tablet.page)
    tablet.follow("Página siguiente")
    tablet.type("q_tested_on", "2999-01-01")
    tablet.type("q_tested_at", "14:30")
    tablet.section("submit")
    tablet.tap_row("Servicios básicos › Última prueba")
    expect(tablet.field("q_tested_on")).to_contain_text("no admite")
    survey_id, file = tablet.survey_id, save_rescue_file(tablet, tmp_path / "rescue.zip")

    tablet.page.goto("about:blank")
    live_server.start()
    other = Tablet(new_device(precompiled=True, service_workers="block"), live_server.url).open().sign_in()
    take_rescue_file(other, file, 1, 1)
    other.go(f"/s/{survey_id}")
    survey = on_server(other, live_server)
    [section], [photo] = survey["forms"], survey["photos"]
    assert section.items() >= {"q_hours": 48, "q_fuel": "gas", "q_faults": ["none"], "q_tested_at": "14:30"}.items()
    assert [each["q_volume"] for each in section["r_tank"]] == [2.5, 1.5]
    assert (photo["subject"], photo["question"]) == (section["r_tank"][0]["id"], "tank_photo")


def test_the_tick_for_offline_waits_for_the_code_of_forms(live_server, new_device, form_file):
    live_server.cli("form", "add", form_file)
    tablet = Tablet(new_device(), live_server.url).open().sign_in()
    expect(tablet.page.get_by_text("Funciona sin conexión")).to_be_visible(timeout=PATIENCE_S * 1000)
    assert tablet.page.evaluate(_KEPT)


def test_a_supervisor_tries_a_form_in_the_app_before_publishing_it(live_server, new_device, form_file):
    device = new_device(precompiled=True, service_workers="block")
    page = device.page
    sign_in(page, live_server.url)
    page.goto(f"{live_server.url}/review/forms")
    page.get_by_label("XLSForm").set_input_files(form_file)
    page.get_by_role("button", name="Revisarlo").click()
    assert_accessible(page)
    with device.context.expect_page() as opened:
        page.get_by_role("link", name="Verlo como en la tableta").click()
    preview = Tablet(device, live_server.url, opened.value)
    preview.choose("q_generator", "yes")
    expect(preview.field("q_hours")).to_be_visible()
    assert preview.page.evaluate("indexedDB.databases()") == []
    page.get_by_role("button", name="Publicar").click()
    expect(page.get_by_role("row", name="Servicios básicos")).to_contain_text("Publicado")
    assert_accessible(page)
