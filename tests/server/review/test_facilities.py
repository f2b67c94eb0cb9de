import io
import re
from unittest.mock import ANY

import pytest

from tests.server.exchange.saving import as_xlsx
from tests.support.facilities import facilities
from tests.support.forms import accept, choose, confirm, undo
from tests.support.portfolio import example, logged, words

LIST = """Registro de ejemplo
Nombre;Código;Comuna;Latitud;Longitud;Zona;Suelo;Encuestador;Camas
Hospital de Ñuble;H-1;Chillán;-36,61;-72,10;2;II;SURVEYOR;300
Posta Sur;P-2;Cañete;;;;;;
Posta Perdida;P-3;Osorno;-136,5;-73,1;;;;
Posta Ajena;P-4;Arica;;;;;nadie;
""".encode("cp1252")


def preview(browser, content=LIST):
    return browser.post("/review/facilities/import", data={"file": (io.BytesIO(content), "lista.csv")})


def boxes(page):
    return re.findall(r'name="facility" value="([\w-]+)"', page.text)


def on_tablet(api):
    return [each["facility"]["name"] for each in api.get("/changes?since=0").json["assignments"]]


def test_a_preview_names_the_bad_rows_and_stores_nothing(browser):
    page = preview(browser)

    assert re.findall(r'data-label="Fila">(\d+)', page.text) == ["5", "6", "3", "4"]
    for text in ("Nuevos: 2", "D (Latitud)", "cuenta activa llamada nadie", "Camas: 300"):
        assert text in words(page)
    assert boxes(browser.get("/review/facilities")) == []


def test_the_good_rows_reach_the_tablet_filled_in(browser, api, store):
    page = accept(browser, preview(browser))

    assert "agregados: 2. Actualizados: 0" in words(page)
    [assignment] = api.get("/changes?since=0").json["assignments"]
    assert assignment["facility"] == {"name": "Hospital de Ñuble", "code": "H-1", "locality": "Chillán", "id": ANY}
    assert assignment["location"] == {"latitude": -36.61, "longitude": -72.1}
    assert assignment["site"] == {"demand": "nch433", "zone": 2, "soil": "II"}
    assert len(logged(store, "facilities_imported")) == 1


def test_closed_facilities_are_accounted_for(browser):
    page = accept(browser, preview(browser, b"Nombre;Cerrado\nPosta Sur;si\nPosta Norte;no"))
    assert len(boxes(page)) == 1
    assert "no aparecen en la lista salvo que sean urgentes: 1." in words(page)


def test_importing_again_doubles_nothing(browser):
    first = preview(browser)
    accept(browser, first)
    assert "ya se importó" in words(accept(browser, first))

    again = preview(browser)

    assert "Nuevos: 0. Con cambios: 0. Sin cambios: 2" in words(again)
    assert len(boxes(accept(browser, again))) == 2


def test_a_ticket_names_nothing_but_a_previewed_file(browser):
    preview(browser)

    form = {"ticket": "../../grieta.sqlite3"}
    assert "caducó" in words(browser.post("/review/facilities/import", data=form, follow_redirects=True))


@pytest.mark.parametrize("content", [b"", b"PK\x03\x04 cut short", b"Camas;Pisos\n1;2\n"])
def test_an_unusable_file_is_refused_with_a_reason(browser, content):
    answer = preview(browser, content)

    assert (answer.status_code, 'role="alert"' in answer.text) == (422, True)


@pytest.mark.parametrize("name", ["xlsx", "csv"])
def test_the_template_is_recognised(browser, name):
    template = browser.get(f"/review/facilities/template.{name}", buffered=True).data

    assert "La tabla tiene encabezado" in words(preview(browser, template))


def test_assigning_unassigning_and_removing(browser, api, api2, surveyor2):
    accept(browser, preview(browser))
    [posta] = boxes(browser.get("/review/facilities?q=canete"))

    browser.post("/review/facilities", data={"facility": posta, "to": surveyor2.id})
    assert (on_tablet(api), on_tablet(api2)) == (["Hospital de Ñuble"], ["Posta Sur"])
    assert boxes(browser.get(f"/review/facilities?surveyor={surveyor2.id}")) == [posta]

    browser.post("/review/facilities?q=hospital", data={"everything": "1", "to": "nobody"})
    assert (on_tablet(api), on_tablet(api2)) == ([], ["Posta Sur"])

    confirm(browser, browser.post("/review/facilities", data={"facility": posta, "action": "remove"}))
    assert on_tablet(api2) == []


def test_an_incomplete_request_changes_nothing(browser, api, surveyor2):
    ticked = boxes(accept(browser, preview(browser)))

    for form, advice in (({"to": surveyor2.id}, "Marque primero"), ({"facility": ticked}, "Elija a quién")):
        assert advice in words(browser.post("/review/facilities", data=form, follow_redirects=True))
    assert on_tablet(api) == ["Hospital de Ñuble"]


def test_a_facility_added_by_itself_shows_as_begun_once_its_survey_arrives(browser, api, surveyor):
    form = {"name": "Posta Alta", "to": surveyor.id}
    browser.post("/review/facilities/new", data=form)
    assert "ya está en la lista" in words(browser.post("/review/facilities/new", data=form, follow_redirects=True))
    assert len(boxes(browser.get("/review/facilities?progress=pending"))) == 1

    api.send(example("Posta Alta"))

    assert len(boxes(browser.get("/review/facilities?progress=unfinished"))) == 1
    assert boxes(browser.get("/review/facilities?progress=pending")) == []


def test_columns_can_be_mapped_in_the_preview_and_are_remembered(browser):
    unread = preview(browser, b"IPRESS;Lugar\nPosta Alta;Ica")
    assert unread.status_code == 422

    assert "Posta Alta" in words(accept(browser, choose(browser, unread, **{"column.name": "IPRESS"})))
    assert "Posta Baja" in words(accept(browser, preview(browser, b"IPRESS;Lugar\nPosta Baja;Ica")))


def test_a_register_at_import_files_goes_to_its_preview(browser):
    book = as_xlsx([["Nombre", "Tipo", "Nivel"], ["Posta", "Rural", "Primario"]])
    page = browser.post("/review/import", data={"files": (io.BytesIO(book), "a.xlsx")}, follow_redirects=True)
    assert len(boxes(accept(browser, page))) == 1


def test_loading_a_register_can_be_undone(browser, store, api, api2):
    accept(browser, preview(browser))
    before = [each.model_dump() for each in facilities(store)]
    newer = (
        "Nombre;Código;Camas;Cuerpo;Encuestador;Red\nHospital Nuevo;H-1;320;;surveyor2;Sur\nHospital Nuevo;H-1;;B;;\n"
    )
    page = accept(browser, preview(browser, f"{newer}Posta Otra;9;;;surveyor2;Sur".encode()))
    assert (on_tablet(api), len(on_tablet(api2))) == ([], 3)

    undo(browser, page)

    assert [each.model_dump() for each in facilities(store)] == before
    assert (on_tablet(api), on_tablet(api2)) == (["Hospital de Ñuble"], [])
    assert "Red" not in words(browser.get("/review/facilities"))


def test_a_newer_register_shows_each_change_before_it_is_made(browser):
    accept(browser, preview(browser))

    page = preview(browser, "Nombre;Código;Camas\nHospital de Ñuble;H-1;320".encode())

    assert "Camas 300 320" in words(page) and "se conservan: 1" in words(page)
    assert "320" not in words(browser.get("/review/facilities"))
    assert "320" in words(accept(browser, page))
