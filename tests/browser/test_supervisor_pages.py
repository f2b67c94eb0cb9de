"""The supervisor's pages in Chromium. The map has no tiles, or gets them from a server on loopback."""

import re
import threading
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect
from werkzeug import Request, Response
from werkzeug.serving import make_server

from server.store.accounts import find_user
from server.store.actors import COMMAND_LINE
from server.store.installation import set_tiles
from server.workflow.upgrading import open_folder
from tests.support.accessibility import assert_accessible
from tests.support.accounts import PASSWORD
from tests.support.forked_server import ForkedServer
from tests.support.images import png
from tests.support.portfolio import EVACUATE, add, example, sound
from tests.support.supervisor import sign_in

FACILITY_LIST = (
    "Nombre;Comuna;Latitud;Longitud\nPosta Alta;Cañete;-37,8;-73,4\nPosta Baja;Osorno;;\nPosta Rota;;-200;0\n"
)
NUBLE = {"name": "Hospital de Ñuble", "locality": "Chillán"}
SOUTH = {"name": "Posta Sur", "locality": "Osorno"}


def at(latitude, longitude):
    return {"latitude": latitude, "longitude": longitude}


@pytest.fixture
def url(live_server):
    with open_folder(live_server.data) as store:
        with store.write() as session:
            set_tiles(session, "", "", COMMAND_LINE)
            surveyor = find_user(session, "surveyor")
        add(
            store,
            example("Hospital de Ñuble", "Pabellón central", 0.31, "Chillán", location=at(-36.61, -72.1)),
            sound("Hospital de Ñuble", "Urgencias", 1.4, facility=NUBLE, location=at(-36.6101, -72.1001)),
            sound("Posta Sur", "Único", 1.1, facility=SOUTH, location=at(-40.57, -73.13)),
            example("Consultorio" * 8, "Único", 0.8),
            by=surveyor,
        )
        add(store, example("Clínica Norte", condition=EVACUATE, location=at(-33.4, -70.6)), by=surveyor, status="draft")
    return live_server.url


@contextmanager
def tile_server():
    tile = png()
    server = make_server(
        "127.0.0.1", 0, Request.application(lambda request: Response(tile, mimetype="image/png")), threaded=True
    )
    threading.Thread(target=server.serve_forever).start()
    try:
        yield f"http://127.0.0.1:{server.port}"
    finally:
        server.shutdown()


@pytest.mark.parametrize("width", [360, 1280])
def test_every_page_is_accessible_and_fetches_nothing_from_outside(page, live_server, url, width):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.set_viewport_size({"width": width, "height": 800})
    live_server.api("surveyor")

    def press(name, then, role="button"):
        page.get_by_role(role, name=name, exact=role == "link").first.click()
        expect(page.get_by_text(then).first).to_be_visible()
        assert_accessible(page)

    for path in ("/", "/review/sign-in", "/review/password", "/nowhere"):
        page.goto(url + path)
        assert_accessible(page)
    sign_in(page, url)
    page.get_by_text("Exportar").click()
    assert_accessible(page)
    press("Importar archivos", "archivo de rescate", "link")
    page.get_by_label("Archivos").set_input_files({"name": "roto.zip", "mimeType": "application/zip", "buffer": b"PK"})
    press("Importar", "No importado: roto.zip")
    press("Mapa", "Is/Iso", "link")

    press("Establecimientos", "1 a 4 de 4", "link")
    press("Importar lista de establecimientos", "Una fila por", "link")
    page.get_by_label("Planilla").set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": FACILITY_LIST.encode()}
    )
    press("Ver la vista previa", "Problemas: 1")
    press("Importar las filas correctas", "agregados: 2")
    page.get_by_label("Marcar todos").check()
    page.get_by_label("Asignar los marcados").select_option(label="surveyor")
    press("Asignar", "modificados: 6")
    press("Hospital de Ñuble", "Pendientes", "link")
    for fold in page.locator("main details:not([open]) > summary").all()[::-1]:
        fold.click()
    press("Confirmo que no tiene otros", "quedó confirmada")
    page.goto(f"{url}/review/facilities/duplicates")
    press("Programa", "Estudiar en detalle", "link")
    press("Uso de los cuerpos", "no reabre", "link")
    press("Programa", "Estudiar en detalle", "link")
    page.get_by_text("Informes", exact=True).click()
    press("Informe del programa", "Descargar (")
    press("Respaldo", "ningún respaldo", "link")

    press("Administración", "nunca se borran", "link")
    press("surveyor", "Permisos", "link")
    press("Restablecer", "Contraseña de surveyor")
    press("Conectar una tableta", "Código de acceso")
    # The reset has signed the surveyor's tablet out.
    live_server.api("supervisor")
    press("Volver a las tabletas", "Revocar", "link")
    press("Ajustes", "Sin confirmar", "link")
    page.locator("[name='limits.meli_light_percent']").fill("2")
    page.locator("[name='limits.masonry_modulus_kgf_cm2']").fill("25.000")
    press("Guardar los límites", "¿Quiso decir 25 o 25000?")
    page.get_by_role("radio", name="25000").check()
    press("Guardar los límites", "por reevaluar: 4")
    press("Reevaluar ahora", "Qué cambió")
    press("Auditoría", "25000 kgf/cm²", "link")

    assert [address for address in requested if not address.startswith((url, "data:"))] == []


def test_the_first_supervisor_follows_the_printed_link_and_sets_a_demand(page, tmp_path):
    with ForkedServer(tmp_path / "new") as server:
        server.api().get("/")
        page.goto(re.search(r"http://\S+/review/setup/\S+", server.output)[0])
        assert_accessible(page)
        page.get_by_label("Usuario").fill("supervisor")
        page.get_by_label("Contraseña nueva", exact=True).fill(PASSWORD)
        page.get_by_label("Repita").fill(PASSWORD)
        page.keyboard.press("Enter")
        expect(page.get_by_text("Aún no llega ningún levantamiento")).to_be_visible()
        assert_accessible(page)

        page.goto(f"{server.url}/review/settings")
        page.get_by_label("Institución").fill("Servicio de Salud")
        with page.expect_event("dialog") as asked:
            page.once("dialog", lambda dialog: dialog.dismiss())
            page.get_by_role("button", name="Guardar el país").click(no_wait_after=True)
        assert asked.value.type == "beforeunload"
        expect(page.get_by_label("Institución")).to_have_value("Servicio de Salud")
        page.get_by_role("button", name="Guardar el membrete").click()
        expect(page.get_by_role("status")).to_contain_text("membrete")

        # Several codes have a field of this name.
        zones = page.get_by_label("Zona sísmica")
        expect(zones.first).to_be_attached()
        expect(zones.filter(visible=True)).to_have_count(0)
        page.get_by_label("Demanda sísmica").select_option("custom")
        page.locator("[name='site.z']").fill("3")
        page.get_by_role("button", name="Guardar la demanda").click()
        expect(page.locator("[name='site.z']")).to_be_focused()
        page.get_by_label("Demanda sísmica").select_option("nch433")
        zones.filter(visible=True).select_option("3")
        page.get_by_label("Tipo de suelo").filter(visible=True).select_option("II")
        page.get_by_role("button", name="Guardar la demanda").click()
        expect(page.get_by_role("status")).to_contain_text("Se guardó la demanda")


def test_the_portfolio_by_keyboard_and_in_print(page, url):
    sign_in(page, url)
    page.get_by_role("searchbox").fill("nuble")
    page.keyboard.press("Enter")
    expect(page.get_by_text("1 a 2 de 2")).to_be_visible()
    page.get_by_role("link", name="1 Requiere estudio detallado").press("Enter")
    expect(page).to_have_url(f"{url}/review/?q=nuble&outcome=study")

    page.get_by_text("Exportar").press("Enter")
    page.keyboard.press("Tab")
    page.keyboard.press("Tab")
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    # So that reloading does not fetch it again.
    expect(page).to_have_url(f"{url}/review/downloads")
    exported = download.value.path().read_text(encoding="utf-8")
    assert ("Pabellón central" in exported, "Urgencias" in exported) == (True, False)

    page.go_back()
    page.emulate_media(media="print")
    expect(page.get_by_role("banner")).to_be_hidden()
    expect(page.get_by_role("searchbox")).to_be_hidden()
    expect(page.get_by_text("Visitas vigentes · nuble")).to_be_visible()
    expect(page.get_by_role("row", name="Pabellón central")).to_contain_text("0,31")


def test_the_map_without_tiles_by_keyboard_then_with_them(page, url):
    sign_in(page, url)
    page.goto(f"{url}/review/map")
    blocks = page.locator("#in-view li")
    expect(blocks).to_contain_text(["Clínica Norte", "Pabellón central", "Posta Sur", "Urgencias"])
    expect(page.locator(".degrees").first).to_contain_text("°")
    expect(page.locator(".town", has_text="Santiago")).to_be_attached()
    shapes = page.locator(".pin svg").evaluate_all("marks => marks.map(mark => mark.innerHTML)")
    assert len(set(shapes)) == len(shapes) == 3

    page.get_by_role("button", name="Hospital de Ñuble: Requiere estudio detallado (+1)").press("Enter")
    expect(blocks).to_have_count(2)
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Pabellón central")).to_be_focused()

    with tile_server() as tiles:
        page.goto(f"{url}/review/settings")
        page.get_by_label("Dirección de las teselas").fill(tiles + "/{z}/{x}/{y}.png")
        page.get_by_label("Crédito").fill("<b>Ejemplo</b>")
        page.keyboard.press("Enter")
        expect(page.get_by_role("status")).to_be_visible()
        page.goto(f"{url}/review/map")
        expect(page.locator(".leaflet-tile-loaded").first).to_be_visible()
        expect(page.locator(".leaflet-control-attribution")).to_have_text("<b>Ejemplo</b>")
        expect(page.locator(".degrees")).to_have_count(0)
