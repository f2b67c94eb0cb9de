import io
import random

import pytest
from PIL import Image
from pypdf import PdfReader

from server.exchange.errors import FileError
from server.exchange.report import write_report
from server.exchange.report.content import Report
from server.exchange.report.document import write_pdf
from server.exchange.report.style import printable
from server.languages import catalogue, use_language
from server.presentation.blocks import Column, Fact, Figure, Paragraph, Row, Section, Table
from server.store.actors import COMMAND_LINE
from server.store.photos.saving import save_photo
from survey_forms.drawing import primitives
from tests.server.exchange.examples import fill_with_history, grieta, send, with_photo
from tests.support.cases import CASE_NAMES, load_case, load_expected
from tests.support.editing import fresh_survey, with_photos
from tests.support.images import heic, is_upright, jpeg, sha256


@pytest.fixture
def history(store, surveyor, supervisor):
    return fill_with_history(store, surveyor, supervisor)


def report(store, survey_id, language="en", **options):
    output = io.BytesIO()
    with use_language(language):
        write_report(store, survey_id, output, options.pop("actor", COMMAND_LINE), **options)
    return PdfReader(output)


def texts(pdf):
    return [" ".join(page.extract_text().split()) for page in pdf.pages]


def laid_out(*blocks):
    output = io.BytesIO()
    write_pdf(
        Report("Title", "", "", [Fact("Revision", "r1")], [Section("one", "One", blocks)]), lambda _hash: None, output
    )
    return PdfReader(output)


@pytest.mark.parametrize("name", CASE_NAMES)
def test_the_first_page_has_the_conclusion_and_its_index(store, name):
    first = texts(report(store, send(store, load_case(name))))[0]
    assert "1. Conclusion" in first
    assert f"{load_expected(name)['hirosawa']['is_min']:.3f}" in first


def test_every_page_is_numbered_and_tied_to_the_approved_revision(store, history):
    pages = texts(report(store, history[0], "es"))
    for number, page in enumerate(pages, start=1):
        assert f"Página {number} de {len(pages)}" in page
        assert "Revisión 2 · Datos aprobados por supervisor" in page
    assert history[0][:8] not in pages[0] and "Versión de los métodos" in pages[0] and "Conforme" in pages[0]
    assert "Firma" in pages[-1]


def test_what_is_not_approved_says_so(store, history):
    approved, disputed, draft = history
    earlier = texts(report(store, approved, revision_id="r1"))[0]
    assert "Not approved" in earlier and "A later revision has replaced this one." in earlier
    assert "Values in conflict, not yet settled: 1." in texts(report(store, disputed))[0]
    assert all("Not approved (draft)" in page for page in texts(report(store, draft)))


def test_photos_are_upright_with_their_marks_and_a_missing_one_is_named(store):
    pictures = [jpeg(orientation=6), jpeg(96, 72, orientation=3), heic()]
    for picture in pictures:
        save_photo(store, sha256(picture), io.BytesIO(picture), COMMAND_LINE)
    hashes = [*map(sha256, pictures), "0" * 64]
    photos = [{"id": f"p{n}", "sha256": name, "subject": "k1"} for n, name in enumerate(hashes)]
    mark = {"id": "m", "kind": "text", "x1": 0.1, "y1": 0.5, "text": "Aquí nace"}
    photos[0] |= {"width_px": 64, "height_px": 48, "marks": [mark]}
    pdf = report(store, send(store, with_photo() | {"photos": photos}))
    assert [is_upright(image.data) for page in pdf.pages for image in page.images] == [True] * 3
    assert "Aquí nace" in " ".join(texts(pdf)) and "This photo is not on the server" in " ".join(texts(pdf))


def test_markup_stays_text_and_long_texts_run_over_pages(store):
    marked = '<b>Ñuble</b> &amp; <img src="x.png"/>'
    survey = with_photo() | {"facility": {"name": f"{marked} {'W' * 400}"}, "block": "<para", "notes": "línea\n" * 3000}
    survey["cracks"][0]["note"] = "palabra " * 2400 + "FINAL"
    survey["photos"][0]["caption"] = "a\n" * 250
    survey["storeys"][0]["elements"][0]["label"] = "x\n" * 250
    whole = " ".join(texts(report(store, send(store, survey))))
    assert marked in whole and "FINAL" in whole
    assert (whole.count("línea"), whole.count("palabra")) == (3000, 2400)


def test_a_long_table_loses_no_row_and_repeats_its_header():
    pages = texts(laid_out(Table([Column("Heading")], [Row([f"row{n}."]) for n in range(900)])))
    assert [word for page in pages for word in page.split() if word.startswith("row")] == [
        f"row{n}." for n in range(900)
    ]
    assert all("Heading" in page for page in pages if "row" in page)


def test_a_chart_taller_than_a_page_is_cut_between_its_labels():
    labels = [primitives.text(10, 20 * n, f"bar{n}") for n in range(1, 130)]
    pages = texts(laid_out(Figure(primitives.drawing(360, 2600, "", labels))))
    assert [word for page in pages for word in page.split() if word.startswith("bar")] == [
        label["text"] for label in labels
    ]
    assert sum("bar" in page for page in pages) == 2


def test_the_font_has_every_character_of_the_product_s_texts():
    assert printable("α σ τ Σ φ θ ε μ ≥ ≤ √ ² · × › 漢") == "α σ τ Σ φ θ ε μ ≥ ≤ √ ² · × › ☐"
    shown = catalogue("es", ("forms", "methods", "verdicts", "review", "exchange"))
    assert [text for pair in shown.items() for text in pair if "☐" in printable(text)] == []


def test_the_command_writes_spanish_by_default_and_nothing_for_an_unknown_survey(store, history, tmp_path):
    path = tmp_path / "report.pdf"
    unknown = grieta("report", "nobody", "--output", path, "--data", store.folder)
    assert (unknown.exit_code, unknown.stderr, path.exists()) == (1, "Error: There is no such survey.\n", False)
    assert grieta("report", history[0], "--output", path, "--data", store.folder).exit_code == 0
    assert "Página 1" in texts(PdfReader(path))[0]


def test_an_unknown_revision_is_refused(store, history):
    with pytest.raises(FileError, match="no such revision"):
        report(store, history[0], revision_id="absent")


def test_a_table_goes_ahead_of_a_plan_that_does_not_fit_the_page():
    plan = Figure(primitives.drawing(700, 800, "", [primitives.text(10, 20, "PLAN")]))
    table = Table([Column("Heading")], [Row([f"row{n}."]) for n in range(15)])
    whole = " ".join(texts(laid_out(plan, table)))
    assert whole.index("PLAN") < whole.index("row0.")
    first, second, *_ = texts(laid_out(table, plan, table))
    assert (first.count("row14."), "PLAN" in first, "PLAN" in second) == (2, False, True)


def test_many_photos_share_one_allowance_of_bytes(store, monkeypatch):
    monkeypatch.setattr("server.exchange.report.PHOTO_BYTES", 90_000)
    photos = []
    for seed in range(3):
        Image.frombytes("L", (900, 600), random.Random(seed).randbytes(540_000)).save(file := io.BytesIO(), "JPEG")
        photos.append(file.getvalue())
        save_photo(store, sha256(photos[-1]), io.BytesIO(photos[-1]), COMMAND_LINE)
    pdf = report(store, send(store, with_photos(fresh_survey(), *photos)))
    found = [each.get_object() for page in pdf.pages for each in page["/Resources"]["/XObject"].values()]
    sizes = [len(each.get_data()) for each in found if each["/Subtype"] == "/Image"]
    assert len(sizes) == 3 and 30_000 < sum(sizes) <= 90_000


@pytest.mark.parametrize("lines", [3, 30, 35, 45])
def test_the_signature_is_never_alone_on_its_sheet(lines):
    sections = [Section("a", "First", [Paragraph("Opening")]), Section("b", "Last", [Paragraph("Closing")] * lines)]
    write_pdf(Report("Title", "Subtitle", "Footer", [Fact("a", "b")], sections), lambda _: None, output := io.BytesIO())
    assert "Closing" in PdfReader(output).pages[-1].extract_text()
