"""Trying a retrofit at a desk, with the tablet's own plan editor."""

from playwright.sync_api import expect

from tests.support.accessibility import assert_accessible
from tests.support.plans import COUNT_EFFORT, crossing, drag, drawn, type_in
from tests.support.retrofits import failing_frame, pdf_pages
from tests.support.supervisor import sign_in
from tests.support.tablet import Tablet
from tests.support.tools import slide

# Each page that is left hands its count to the next.
KEEP_COUNT = f"""({COUNT_EFFORT})();
Object.assign(effort, JSON.parse(sessionStorage.effort || "{{}}"));
addEventListener("pagehide", () => sessionStorage.effort = JSON.stringify(effort));"""


def test_two_alternatives_are_drawn_and_compared_in_at_most_40_steps(new_device, live_server):
    survey, device = (
        failing_frame(),
        new_device(precompiled=True, has_touch=True, viewport={"width": 1280, "height": 800}),
    )
    live_server.api("surveyor").put_survey(survey, "submitted")
    page, editor = device.page, Tablet(device, live_server.url)
    sign_in(page, live_server.url)
    page.add_init_script(KEEP_COUNT)
    page.goto(f"{live_server.url}/review/surveys/{survey['id']}")
    page.get_by_role("link", name="Alternativas").click()

    def begin(name):
        page.get_by_label("Nombre de una alternativa nueva").click()
        page.get_by_label("Nombre de una alternativa nueva").fill(name)
        editor.tap("Dibujarla")
        expect(drawn(page, "slender_column")).to_have_count(12)

    def repeat_upward():
        editor.tap("Repetir en los pisos superiores")
        editor.tap("Comparar")

    begin("Cuatro paños")
    editor.tap("Muro")
    editor.choose("kind", "concrete_wall")
    type_in(editor, thickness_cm="20")
    drag(page, "A2-A3", "C2-C3", "A1-B1", "B4-C4")
    expect(page.get_by_text("Cuatro paños: sin construir.")).to_be_visible()
    assert_accessible(page)
    repeat_upward()

    begin("Columnas ampliadas")
    editor.tap("Varios")
    (left, top), (right, bottom) = crossing(page, "C1"), crossing(page, "A4")
    slide(page, ((left - 12, top - 12), (right + 12, bottom + 12)))
    type_in(editor, size_x_cm="60", size_y_cm="60")
    editor.tap("Aplicar a 12")
    repeat_upward()

    with page.expect_download() as download:
        page.get_by_role("link", name="Comparación (PDF)").click()
    effort = page.evaluate("effort")
    assert 20 < effort["taps"] + effort["entries"] <= 40
    assert_accessible(page)
    text = " ".join(pdf_pages(download.value.path().read_bytes()))
    assert "Cuatro paños" in text and "Columnas ampliadas" in text and "Hormigón nuevo (m³) — 33,5 25,7" in text
    assert live_server.api("surveyor").get(f"/api/v1/surveys/{survey['id']}").json()["survey"] == survey
