"""The programme's page, a facility's page, and files made in the background."""

import html
import io
import re
import zipfile
from datetime import timedelta

import pytest

from server.review import backup, downloads
from server.store.tables import now
from tests.support.facilities import blocks, facilities, load, visit
from tests.support.forms import undo
from tests.support.images import jpeg
from tests.support.portfolio import EVACUATE, add, words

MARKUP = "<img src=x>"
REGISTER = f"""Nombre;Código;Región;Tipo;Camas;Latitud;Longitud;Encuestador;{MARKUP}
Norte;Norte;Ñuble;Hospital;300;-36,6;-72,1;surveyor;{MARKUP}
{MARKUP};2;{MARKUP};Posta;;;;surveyor;
Sur;Sur;Maule;Posta;;;;;"""


@pytest.fixture
def norte(store, api):
    load(store, REGISTER)
    for survey in (visit("Norte", "A"), visit("Sur", condition=EVACUATE), visit(MARKUP, MARKUP, 0.5, "2")):
        api.send(survey)
    return f"/review/facilities/{facilities(store, q='norte')[0].id}"


def post(browser, path, **form):
    return words(browser.post(path, data=form, follow_redirects=True))


def ranking(page):
    return [
        html.unescape(name)
        for name in re.findall(r'href="/review/facilities/[0-9a-f-]{36}#[^"]+">([^<]+) ·', page.text)
    ]


def test_the_programme_ranks_and_its_charts_filter_the_list(browser, norte):
    page = browser.get("/review/programme")
    assert ranking(page) == ["Sur", MARKUP]
    assert "déficit × personas × importancia" in words(page)

    links = map(html.unescape, re.findall(r'href="(/review/programme\?[^"#]*)', page.text))
    [link] = {each for each in links if "type=Posta" in each and "outcome=study" in each}
    assert ranking(browser.get(link)) == [MARKUP]


def test_each_surveyor_has_their_progress_and_last_sync(browser, norte):
    team = words(browser.get("/review/programme")).rpartition("Última sincronización")[2]
    assert re.search(r"surveyor 2 2 0 0 3 0 0 \d", team)


def test_text_from_a_register_stays_text(browser, store, norte):
    paths = ["/review/programme", f"/review/programme?group={MARKUP}", "/review/facilities", "/review/"]
    for path in paths + [f"/review/facilities/{each.id}" for each in facilities(store) if each.name != "Sur"]:
        page = browser.get(path)
        assert (page.status_code, MARKUP in page.text, MARKUP in words(page)) == (200, False, True), path


def test_a_facility_is_finished_from_its_page(browser, store, norte):
    assert "No debe considerarse que cumple" in words(browser.get(norte))
    assert "Aún sin visitar: B, C." in post(browser, norte + "/blocks", names="B\r\nC\r\n")
    listed = blocks(store, facilities(store, q="norte")[0])
    post(browser, norte + "/blocks/remove", block=listed.pop("C").id)
    add(store, visit("Norte", "B"))

    assert "Todos los cuerpos cumplen" in post(browser, norte + "/confirm", block=[each.id for each in listed.values()])
    assert "No debe considerarse que cumple" in post(browser, norte + "/confirm", withdraw="1")


def test_a_refused_correction_keeps_what_was_typed(browser, store, norte):
    page = browser.post(norte, data={"facility.name": "Norte Nuevo", "facility.beds": "muchas"})
    assert (page.status_code, 'value="Norte Nuevo"' in page.text) == (422, True)
    post(browser, norte, **{"facility.name": "Norte Nuevo", "facility.beds": "12"})
    assert [each.beds for each in facilities(store, q="nuevo")] == [12]


def test_duplicates_are_merged_and_parted_again_from_the_pages(browser, store, norte):
    add(store, visit("Anexo", "B", code="Norte"))
    [duplicate] = facilities(store, q="anexo")
    assert "Un código con dos nombres" in words(browser.get("/review/facilities/duplicates"))

    post(browser, norte + "/merge", other=duplicate.id)
    assert browser.get(f"/review/facilities/{duplicate.id}").location == norte
    undo(browser, browser.get(norte))
    post(browser, norte + "/keep-apart", other=duplicate.id)

    assert (len(facilities(store)), "nada que comparar" in words(browser.get("/review/facilities/duplicates"))) == (
        4,
        True,
    )


@pytest.fixture
def download(browser, monkeypatch):
    monkeypatch.setattr(downloads, "_WAIT_SECONDS", 60)

    def download(path, **form):
        page = browser.post(path, data=form, follow_redirects=True)
        return browser.get(re.search(r'href="(/review/downloads/\w{32})"', page.text)[1], buffered=True)

    return download


@pytest.mark.parametrize(
    ("path", "make", "start"),
    [
        ("surveys", "surveys:xlsx", b"PK"),
        ("surveys", "photos:photos", b"PK"),
        ("surveys", "reports:docx", b"PK"),
        ("facilities", "reports:pdf", b"PK"),
        ("facilities", "programme:pdf", b"%PDF"),
        ("facilities", "facilities:json", b'[\n{"facility_name": "Sur"'),
    ],
)
def test_each_file_is_made_outside_the_request(norte, download, path, make, start):
    answer = download(f"/review/downloads/{path}?q=sur", make=make)
    assert answer.data.startswith(start) and "attachment" in answer.headers["Content-Disposition"]


def test_the_backup_page_says_how_old_the_last_one_is(browser, download, monkeypatch):
    assert "ningún respaldo" in words(browser.get("/review/backup"))

    assert zipfile.ZipFile(io.BytesIO(download("/review/backup").data)).testzip() is None

    assert "menos de un día" in words(browser.get("/review/backup"))
    monkeypatch.setattr(backup, "now", lambda: now() + timedelta(days=9))
    assert "último respaldo: 9" in words(browser.get("/review/backup"))


def test_the_letterhead_is_set_on_the_settings_page(browser):
    path = "/review/settings/letterhead"
    post(browser, path, institution="Servicio de ejemplo", logo=(io.BytesIO(jpeg()), "logo.jpg"))
    assert "PNG o JPEG de hasta" in post(browser, path, institution="Otro", logo=(io.BytesIO(b"no"), "logo.png"))

    assert "Servicio de ejemplo" in browser.get("/review/settings").text
    assert browser.get("/review/settings/logo.png").data.startswith(b"\x89PNG")
