from io import BytesIO

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.support.accessibility import assert_accessible
from tests.support.images import jpeg
from tests.support.supervisor import sign_in


def test_a_paper_survey_is_typed_and_submitted_by_keyboard(page, live_server):
    def tab_to(label, text=""):
        """Only forwards, and without passing over many fields."""
        target = page.get_by_label(label, exact=True).or_(page.get_by_role("button", name=label, exact=True))
        for _press in range(45):
            if target.evaluate_all("nodes => nodes.includes(document.activeElement)"):
                return page.keyboard.type(text)
            page.keyboard.press("Tab")
        raise AssertionError(f"{label} cannot be reached")

    def enter(heading):
        with page.expect_navigation():
            page.keyboard.press("Enter")
        expect(page.get_by_role("heading", name=heading).first).to_be_visible()
        assert_accessible(page)

    sign_in(page, live_server.url)
    page.get_by_role("link", name="Levantamiento en papel").focus()
    enter("Levantamiento en papel")
    tab_to("Nombre del establecimiento", "Posta")
    tab_to("Cuerpo", "Único")
    tab_to("Fecha de la visita", "03032019")
    tab_to("Quién hizo la visita", "surv")
    tab_to("Comenzar a digitar")
    enter("El edificio")
    for label, text in (
        *(("Sistema estructural", "Marcos"), ("Resistencia del hormigón f'c (kgf/cm²)", "200")),
        *(("Peso por área de planta (tf/m²)", "1"), ("Demanda sísmica", "NCh"), ("Zona sísmica", "3")),
        *(("Tipo de suelo", "II"), ("Largo en X (m)", "15"), ("Largo en Y (m)", "10"), ("Planta simétrica", "S")),
        ("No se encontró nada", " "),
    ):
        tab_to(label, text)
    enter("Pisos")
    page.keyboard.type("2,8")
    tab_to("Área del piso (m²)", "150")
    enter("Pisos")
    page.get_by_role("link", name="Piso 1").focus()
    enter("Piso 1")
    # A column has no direction, length or thickness, so Tab passes over them.
    for text in ("Col", "40", "40", "", "12"):
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    enter("Piso 1")
    page.get_by_role("link", name="Fotos", exact=True).focus()
    enter("Fotos")
    page.get_by_label("Fotos, o escaneos").set_input_files(
        {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": jpeg()}
    )
    page.get_by_role("button", name="Adjuntar").focus()
    enter("Fotos")
    tab_to("Guardar y seguir")
    enter("Entregar")
    enter("Conclusión")
    expect(page.get_by_role("status")).to_contain_text("a nombre de surveyor")
    expect(page.locator("#conclusion")).to_contain_text("Is = 0,896")

    for path in ("paper/field-sheet", "import"):
        page.goto(f"{live_server.url}/review/{path}")
        assert_accessible(page)
    page.goto(f"{live_server.url}/review/paper/field-sheet")
    assert [len(PdfReader(BytesIO(page.pdf(format=size))).pages) for size in ("A4", "Letter")] == [4, 4]


def test_typed_rows_outlive_a_dropped_link_and_an_ended_session_until_they_are_saved(page, live_server):
    page.set_viewport_size({"width": 1280, "height": 800})
    sign_in(page, live_server.url)
    page.goto(f"{live_server.url}/review/paper")
    for label, text in (("Nombre del establecimiento", "Posta"), ("Cuerpo", "A"), ("Fecha de la visita", "2019-03-03")):
        page.get_by_label(label, exact=True).fill(text)
    page.get_by_label("Quién hizo la visita").select_option(label="surveyor")
    page.get_by_role("button", name="Comenzar a digitar").click()
    page.get_by_role("link", name="Pisos").click()
    address, heights = page.url, page.locator("[name$='.height_m']:visible")
    for at, height in enumerate(("3,1", "2,8")):
        heights.nth(at).fill(height)
        page.locator("[name$='.area_m2']").nth(at).fill("150")

    def is_back():
        expect(page.get_by_text("Se recuperó lo que escribió")).to_be_visible()
        assert [each.input_value() for each in heights.all()] == ["3,1", "2,8", ""]

    page.route("**/desk?*", lambda route: route.abort(), times=1)
    with page.expect_event("requestfailed"):
        page.keyboard.press("Control+Enter")
    page.wait_for_url("chrome-error://**")
    page.goto(address)
    is_back()
    page.context.clear_cookies()
    with page.expect_navigation():
        page.keyboard.press("Control+Enter")
    sign_in(page, live_server.url)
    page.goto(address)
    is_back()

    page.keyboard.press("Control+Enter")
    expect(page.get_by_role("heading", name="Piso 1")).to_be_visible()
    # Its script hides the spare rows.
    page.wait_for_load_state()
    for kind in ("Columna", "Muro de hormigón"):
        page.locator("[name$='.kind']:visible").last.select_option(label=kind)
    assert page.locator(".table-scroll").evaluate("grid => grid.scrollWidth <= grid.clientWidth")
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto(address)
    expect(page.get_by_text("Se recuperó lo que escribió")).to_be_hidden()
    assert [each.input_value() for each in heights.all()] == ["3,1", "2,8", ""]
