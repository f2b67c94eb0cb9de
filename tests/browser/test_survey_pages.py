"""One survey's pages in Chromium: on every screen size, by keyboard, and on paper."""

import shutil
from io import BytesIO

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from server.workflow.upgrading import open_folder
from tests.server.review.survey.busy_survey import add_busy_survey
from tests.support.accessibility import assert_accessible
from tests.support.forked_server import ForkedServer
from tests.support.supervisor import sign_in

PAGES = (
    "",
    "/advice?what_if.iso=0,3",
    "/history",
    "/alternatives",
    "/determination",
    "/elements",
    "/studies",
    "/data?at=cracks/k-s1e2",
    "/data?at=storeys/s1",
    "/data?at=storeys/s1/elements/s1e2/size_x_cm",
    "/data?at=photos/awaited",
    "/data?at=condition/findings",
    "/data?at=studies/drift",
    "/data?at=studies/el_salvador",
    "/data?at=studies/pushover/curves/new",
)
UNFOLD = "document.querySelectorAll('details').forEach(details => details.open = true)"


@pytest.fixture(scope="module")
def busy_folder(tmp_path_factory, folder_with_accounts):
    folder = shutil.copytree(folder_with_accounts, tmp_path_factory.mktemp("busy") / "data")
    with open_folder(folder) as store:
        return folder, add_busy_survey(store)


@pytest.fixture
def survey_url(busy_folder, tmp_path, page):
    folder, survey_id = busy_folder
    with ForkedServer(shutil.copytree(folder, tmp_path / "data")) as server:
        sign_in(page, server.url)
        yield f"{server.url}/review/surveys/{survey_id}"


def press(page, control):
    """Reach a control with the Tab key alone, and work it."""
    target = control.element_handle()
    for _ in range(200):
        if target.evaluate("node => node === document.activeElement"):
            with page.expect_navigation():
                return page.keyboard.press("Enter")
        page.keyboard.press("Tab")
    pytest.fail(f"Tab never reached {control}")


def test_every_page_is_accessible_and_fits_every_screen(page, survey_url):
    for path in PAGES:
        page.set_viewport_size({"width": 360, "height": 800})
        assert page.goto(survey_url + path).ok
        page.evaluate(UNFOLD)
        assert_accessible(page)
        for width in (800, 1280):
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate("document.documentElement.scrollWidth") <= width, path


def test_a_conflict_is_settled_and_the_survey_approved_by_keyboard(page, survey_url):
    page.goto(survey_url)
    expect(page.get_by_role("button", name="Aprobar")).to_be_disabled()
    press(page, page.locator(".side", has_text="46 cm").get_by_role("button"))
    press(page, page.get_by_role("button", name="Aprobar la revisión 4"))
    expect(page.locator("#review")).to_contain_text("Aprobado por supervisor")


def test_a_correction_leads_back_to_its_own_storey_unfolded(page, survey_url):
    page.goto(f"{survey_url}/data?at=storeys/s2/elements/s2e1")
    expect(page.get_by_label("Espesor")).to_be_hidden()
    page.get_by_label("Lado en Y").fill("55,5")
    page.keyboard.press("Enter")
    expect(page.get_by_role("status")).to_contain_text("Se guardó como revisión 4.")
    page.get_by_role("link", name="Volver al resumen").click()
    expect(page.locator("#storey-2").get_by_role("cell", name="55,5")).to_be_visible()
    expect(page.locator("#storey-1 table")).to_be_hidden()


def test_a_curve_is_attached_from_a_file(page, survey_url):
    def upload(text):
        page.get_by_label("Archivo con la curva").set_input_files(
            {"name": "curva.csv", "mimeType": "text/csv", "buffer": text.encode()}
        )
        page.get_by_role("button", name="Guardar").click()

    page.goto(f"{survey_url}/studies")
    page.get_by_role("link", name="Agregar curva").click()
    page.get_by_label("Etiqueta").fill("Empuje")
    upload("Displacement (mm);Base Force (kN)\n0;0\n50;mucho\n200;9000\n")
    expect(page.locator("#file-error")).to_contain_text("Fila 3")
    assert_accessible(page)
    page.get_by_label("Filas por omitir").fill("3")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Fila 3: Se omitió")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Aceptar").click()
    expect(page.get_by_role("link", name="Curva Empuje")).to_be_visible()


def test_marks_lie_exactly_over_their_photo(page, survey_url):
    for path, width in (("", 1280), ("/data?at=cracks/k-s1e2", 360)):
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(survey_url + path)
        picture = page.locator(".picture").first
        picture.scroll_into_view_if_needed()
        aspect = picture.locator("img").evaluate("img => img.decode().then(() => img.naturalWidth / img.naturalHeight)")
        box = picture.locator("img").bounding_box()
        assert picture.locator("svg").bounding_box() == pytest.approx(box, abs=1)
        assert box["width"] / box["height"] == pytest.approx(aspect, rel=0.01)


def test_paper_gets_what_the_screen_folds_away(page, survey_url):
    page.goto(survey_url)
    expect(page.get_by_text("Columnas del piso 4")).to_be_hidden()
    page.evaluate("window.print = () => (document.body.dataset.printed = 'yes')")
    page.locator("[data-print-with-photos]").click()
    expect(page.locator("body")).to_have_attribute("data-printed", "yes")
    sheets = PdfReader(BytesIO(page.pdf())).pages
    printed = " ".join(" ".join(sheet.extract_text() for sheet in sheets).split())
    for text in ("Columnas del piso 4", "Cilindros de oxígeno", "Fachada norte", "Lo medí de nuevo"):
        assert text in printed
    assert "Nota con su decisión" not in printed
    assert sum(len(sheet.images) for sheet in sheets) >= 2
