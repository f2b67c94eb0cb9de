"""Submit, return, mend offline, resubmit, approve, report."""

from copy import deepcopy

from playwright.sync_api import expect
from pypdf import PdfReader

from server.methods import assess
from tests.browser.test_main_job import in_spanish
from tests.support.cases import load_case
from tests.support.supervisor import sign_in
from tests.support.tablet import Tablet

QUESTION = "¿El espesor incluye el estuco?"
ANSWER = "Lo incluía. Sin estuco mide 12 cm."


def lowest_is(survey):
    return in_spanish(assess(survey)["hirosawa"]["is_min"], 3)


def test_a_returned_survey_is_mended_offline_approved_and_reported(live_server, device, new_device):
    surveyed = load_case("three-storey-masonry")
    surveyed["storeys"] = surveyed["storeys"][:1]
    mended = deepcopy(surveyed)
    mended["storeys"][0]["elements"][1]["thickness_cm"] = 12

    tablet = Tablet(device, live_server.url).open().sign_in()
    device.wait_until_offline_ready()
    survey_id = tablet.enter_survey(surveyed)
    tablet.submit()
    tablet.wait_until_sent()

    desk = new_device(viewport={"width": 1280, "height": 900}).page
    sign_in(desk, live_server.url)
    desk.locator(f'a[href*="{survey_id}"]').first.click()
    expect(desk.locator("#conclusion")).to_contain_text(lowest_is(surveyed))
    desk.get_by_text("Piso 1: elementos").click()
    desk.get_by_role("link", name="Albañilería confinada 2").click()
    desk.get_by_label("Se refiere a").select_option(label="Espesor")
    desk.get_by_label("Su comentario").fill(QUESTION)
    desk.get_by_role("button", name="Agregar el comentario").click()
    expect(desk.locator(".thread")).to_contain_text(QUESTION)
    desk.get_by_role("link", name="Volver al resumen").click()
    desk.get_by_role("button", name="Devolver al evaluador").click()
    expect(desk.locator("#review")).to_contain_text("Devuelto por supervisor")

    tablet.sync()
    expect(tablet.page.locator(".standing")).to_contain_text("Devuelto")
    live_server.stop()
    device.restart()
    tablet.open(f"/s/{survey_id}")
    tablet.follow("Leer los comentarios")
    expect(tablet.page.locator("main")).to_contain_text(QUESTION)
    tablet.page.get_by_label("Su respuesta").fill(ANSWER)
    tablet.tap("Responder")
    tablet.follow("Ir al dato")
    expect(tablet.entry("thickness_cm")).to_be_focused()
    tablet.type("thickness_cm", 12)
    tablet.submit()

    live_server.start()
    tablet.sync()
    tablet.wait_until_sent()

    desk.reload()
    expect(desk.locator("#conclusion")).to_contain_text(lowest_is(mended))
    expect(desk.locator("#changed tbody tr")).to_have_text("Piso 1 › Albañilería confinada 2 › Espesor 15 cm 12 cm")
    expect(desk.locator(".reply")).to_contain_text(ANSWER)
    desk.get_by_role("button", name="Marcar como resuelto").click()
    desk.get_by_role("button", name="Aprobar la revisión").click()
    expect(desk.locator("#review")).to_contain_text("Aprobado por supervisor")
    desk.get_by_role("link", name="Historial").click()
    expect(desk.locator(".revision").first).to_contain_text(f"{lowest_is(surveyed)} → {lowest_is(mended)}")

    with desk.expect_download() as download:
        desk.get_by_role("link", name="Informe (PDF)").click()
    report = " ".join(" ".join(sheet.extract_text() for sheet in PdfReader(download.value.path()).pages).split())
    assert "Datos aprobados por supervisor" in report
    assert lowest_is(mended) in report
    assert "Revisión 2" in report

    tablet.sync()
    expect(tablet.page.locator(".standing")).to_contain_text("Datos aprobados")
