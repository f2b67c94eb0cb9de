"""The reports of a facility and of the programme, their ZIP, and the exports by facility and of photos."""

import csv
import io
import json
import re
import zipfile

import docx
import openpyxl
import pytest
from PIL import Image
from pypdf import PdfReader

from server.exchange.file_names import plain_name
from server.store import letterhead
from server.store.actors import COMMAND_LINE
from server.store.errors import Invalid
from server.store.photos.saving import save_photo
from tests.server.exchange.examples import PHOTO, grieta
from tests.support.facilities import load, visit
from tests.support.images import jpeg, sha256
from tests.support.portfolio import EVACUATE, add

HOSTILE = "=1+1 <b>&amp;</b> ../{PAGE}"
REGISTER = f"""Nombre;Código;Región;Camas;Latitud;Longitud;Cuerpo;outcome;Dependencia
Hospital de Ñuble;7;Ñuble;300;-36,6;-72,1;;own;Servicio
Hospital de Ñuble;7;;40;;;A;;
Hospital de Ñuble;7;;;;;C;;
"{HOSTILE}";8;Maule;;;;;;@SUM(A1)
Posta sin visita;9;Maule;;;;;;"""


@pytest.fixture
def programme(store, surveyor):
    load(store, REGISTER)
    save_photo(store, sha256(PHOTO), io.BytesIO(PHOTO), surveyor)
    photos = [{"id": "p1", "sha256": sha256(PHOTO), "caption": "Fachada ../sur"}, {"id": "p2", "sha256": "0" * 64}]
    weak = visit("Hospital de Ñuble", "A", 0.5, "7", photos=photos, surveyed_on="2026-06-01")
    return add(store, weak, visit("Hospital de Ñuble", "B", code="7"), visit(HOSTILE, code="8", condition=EVACUATE))


@pytest.fixture
def made(store, programme, tmp_path):
    def made(name, *arguments):
        result = grieta(*arguments, "--output", tmp_path / name, "--data", store.folder, "--language", "en")
        assert result.exit_code == 0, result.output
        return tmp_path / name

    return made


def text_of(path):
    if path.suffix == ".pdf":
        return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())
    body = docx.Document(path).element.body
    return " ".join(" ".join(body.xpath(".//w:t/text()")).split())


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


@pytest.mark.parametrize("kind", ["pdf", "docx"])
def test_a_facility_report_says_what_was_found_and_what_is_missing(made, kind):
    text = text_of(made(f"report.{kind}", "report", "--facility", "7"))
    for expected in ("Needs a detailed study", "That is the outcome of: A.", "0.50", "Not visited yet: C."):
        assert expected in text
    assert "own reading" in text
    assert "a report of its own" in text and text.index("Study in detail") < text.index("Passes")
    assert "Dependencia" not in text and "different codes or zones" not in text
    assert not re.search(r"[0-9a-f]{8}-[0-9a-f]{4}", text)


def test_blocks_of_one_facility_in_different_zones_are_pointed_out(store, made):
    sites = {"A": (3, "C"), "B": (3, "D"), "C": (2, "D")}
    for block, (zone, soil) in sites.items():
        add(store, visit("Sur", block, code="12", site={"demand": "nch433", "zone": zone, "soil": soil}))
    text = text_of(made("report.pdf", "report", "--facility", "12"))
    assert re.search(r"different codes or zones.*(A, B|B, A): NCh433 \(Chile\), Zone 3", text)
    assert "C: NCh433 (Chile), Zone 2" in text


@pytest.mark.parametrize("kind", ["pdf", "docx"])
def test_the_programme_report_ranks_states_its_rule_and_keeps_text_as_text(made, kind):
    text = text_of(made(f"report.{kind}", "report", "--programme"))
    assert "shore today: 1. Blocks that need a detailed study: 1." in text and "not surveyed: 1 of 3" in text
    assert text.index(HOSTILE) < text.index("Hospital de Ñuble") < text.index("Is/Iso is what a block resists")


def test_both_formats_of_a_block_report_have_the_same_sections_and_numbers(made, programme):
    pdf, word = (made(f"report.{kind}", "report", programme[0]) for kind in ("pdf", "docx"))
    headings = [each.text for each in docx.Document(word).paragraphs if each.style.name == "Heading 1"]
    assert len(headings) > 5 and all(heading in text_of(pdf) for heading in headings)
    assert set(re.findall(r"\d\.\d{3}\b", text_of(word))) == set(re.findall(r"\d\.\d{3}\b", text_of(pdf))) != set()


@pytest.mark.parametrize("kind", ["pdf", "docx"])
def test_every_report_carries_the_letterhead(store, made, kind):
    with store.write() as session:
        letterhead.set_letterhead(session, "Servicio <de> Ejemplo", "Firma de ejemplo", "Reg. 123", COMMAND_LINE)
        letterhead.set_logo(session, jpeg())
    report = made(f"report.{kind}", "report", "--facility", "8")

    assert all(each in text_of(report) for each in ("Servicio <de> Ejemplo", "Firma de ejemplo", "Reg. 123"))
    assert len(PdfReader(report).pages[0].images if kind == "pdf" else docx.Document(report).inline_shapes) == 1


@pytest.mark.parametrize("picture", [b"", b"<svg/>", jpeg()[:200]])
def test_a_logo_that_is_no_picture_is_refused(store, picture):
    with pytest.raises(Invalid, match="PNG or JPEG"), store.write() as session:
        letterhead.set_logo(session, picture)


def test_all_the_reports_of_a_filter_come_in_one_zip(made):
    archive = zipfile.ZipFile(made("all.zip", "report", "--all", "--by", "facility", "--region", "Ñuble"))
    names = [name.removeprefix("hospital-de-nuble-7/") for name in archive.namelist()]
    assert (names[:2], len(names)) == (["0-hospital-de-nuble.pdf", "a-2026-06-01.pdf"], 3)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [(["--facility", "S/C"], "no such facility"), ([], "Name one of"), (["--programme", "--facility", "7"], "one of")],
)
def test_a_report_that_cannot_be_made_leaves_no_file(store, programme, tmp_path, arguments, said):
    result = grieta("report", *arguments, "--output", tmp_path / "report.pdf", "--data", store.folder)
    assert (result.exit_code != 0, said in result.output, list(tmp_path.glob("report*"))) == (True, True, [])


def test_the_export_by_facility_has_a_row_for_each_surveyed_or_not(made):
    rows = rows_of(made("all.csv", "export", "--by", "facility", "--format", "csv").read_bytes())
    names = ["facility_code", "outcome", "blocks", "blocks_assessed"]
    names += ["region", "beds", "register_outcome", "Dependencia"]
    assert [[row[name] for name in names] for row in rows] == [
        ["8", "urgent", "1", "1", "Maule", "", "", "'@SUM(A1)"],
        ["7", "study", "3", "2", "Ñuble", "300", "own", "Servicio"],
        ["9", "not_surveyed", "0", "0", "Maule", "", "", ""],
    ]


def test_the_export_by_facility_comes_in_every_format(made):
    book, plain, places = (
        made(f"all.{kind}", "export", "--by", "facility", "--format", kind) for kind in ("xlsx", "json", "geojson")
    )
    cell = openpyxl.load_workbook(book).active["A2"]
    assert (cell.value, cell.data_type) == (HOSTILE, "s")
    assert json.loads(plain.read_bytes())[0]["facility_name"] == HOSTILE
    assert json.loads(places.read_bytes())["features"][1]["geometry"]["coordinates"] == [-72.1, -36.6]


def test_photos_come_with_readable_names_and_an_index_that_owns_up_to_missing_ones(made):
    archive = zipfile.ZipFile(made("photos.zip", "export", "--format", "photos"))
    sent, missing = rows_of(archive.read("index.csv"))

    assert sent["file"] == "hospital-de-nuble-7/a-2026-06-01/001-the-building-fachada-sur.jpg"
    assert Image.open(archive.open(sent["file"])).tobytes() == Image.open(io.BytesIO(PHOTO)).tobytes()
    assert (missing["file"], len(archive.namelist())) == ("", 2)


@pytest.mark.parametrize(
    ("text", "name"), [(HOSTILE, "1-1-b-amp-b-page"), ("CON", "x-con"), ("..", "x"), ("Ñu\r\n", "nu")]
)
def test_a_name_from_any_text_is_a_plain_file_name(text, name):
    assert plain_name(text) == name
