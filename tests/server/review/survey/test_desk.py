"""Typing a paper survey at the desk."""

import io
import re

import pytest
from PIL import Image
from reportlab.pdfgen.canvas import Canvas

from server.exchange.exports import exporting
from server.exchange.importing import import_file
from server.exchange.xlsform.reading import read_xlsform
from server.store.actors import COMMAND_LINE
from server.store.forms import publish
from survey_forms.engine.describing import label_with_unit
from survey_forms.schema.survey import SURVEY
from tests.server.review.survey.visitor import SurveyPages
from tests.support.forms import FilledForm, confirm
from tests.support.images import jpeg
from tests.support.portfolio import EVERYTHING, words
from tests.support.xlsforms import xlsform

VISIT = {"visit.name": "Posta", "visit.block": "Único", "visit.surveyed_on": "2019-03-25"}
BUILDING = {
    "structure.system": "frames",
    "structure.concrete_strength_kgf_cm2": "200",
    "structure.unit_weight_tf_m2": "1",
}
BUILDING |= {"site.demand": "nch433", "site.zone": "3", "site.soil": "II", "condition.findings": "none"}
BUILDING |= {"plan.length_x_m": "15", "plan.length_y_m": "10", "plan.symmetric": "true"}
COLUMN = {"row0.kind": "column", "row0.size_x_cm": "40", "row0.size_y_cm": "40", "row0.count": "12"}
CRACK = {"row0.member": "slab", "row0.material": "concrete", "row0.pattern": "other", "row0.width_mm": "0,1"}


@pytest.fixture
def paper(browser, api, surveyor):
    browser.set_cookie("language", "en")
    page = browser.post("/review/paper", data={**VISIT, "surveyor": surveyor.id})
    return SurveyPages(browser, api, page.location.split("/")[-2])


class DeskForm(FilledForm):
    """Its rows are called row0, row1 and so on, in the order of the page."""

    def __init__(self, page):
        super().__init__(page, "/desk")

    def send(self, browser, changes=()):
        rows = list(dict.fromkeys(name.partition(".")[0] for name in self.values if name.startswith("row-")))
        return super().send(
            browser,
            {re.sub(r"^row(\d)", lambda n: rows[int(n[1])], key): value for key, value in dict(changes).items()},
        )


def type_in(paper, step, values):
    return DeskForm(paper.get("/desk", step=step)).send(paper.browser, values)


def agree(paper, question):
    return DeskForm(question).send(
        paper.browser, {"confirmed": re.search(r'name="confirmed" value="(\w+)"', question.text)[1]}
    )


@pytest.fixture
def typed(paper):
    type_in(paper, "building", BUILDING)
    page = type_in(paper, "storeys", {"row0.height_m": "2,8", "row0.area_m2": "150"})
    DeskForm(page).send(paper.browser, COLUMN)
    return paper


def submit(paper):
    return paper.post("/desk/submit", revision=paper.view["head"])


def test_a_typed_survey_is_its_surveyors_and_the_history_says_who_typed_it(typed, store, empty_store):
    assert "submitted in the name of surveyor" in words(submit(typed))
    assert typed.view["result"]["hirosawa"]["is_min"] == pytest.approx(0.896)
    assert (
        words(typed.get("/history")).count("Typed in at the desk")
        == words(typed.get("/history")).count("supervisor ·")
        == 5
    )

    file = io.BytesIO()
    exporting.export(store, "json", file, EVERYTHING, COMMAND_LINE)
    assert import_file(empty_store, file, COMMAND_LINE).new == 1


def test_findings_left_blank_are_not_taken_for_none_found(paper):
    type_in(paper, "building", BUILDING | {"condition.findings": []})
    assert "Condition" in words(paper.get("/desk", step="submit")).partition("mended")[2]
    assert (submit(paper).status_code, paper.view["status"]) == (200, "draft")


def test_a_wrong_value_is_marked_and_nothing_typed_is_lost(typed):
    before = typed.view
    page = type_in(typed, "storeys", {"row1.height_m": "3", "row1.area_m2": "mucha"})
    assert (page.status_code, typed.view) == (422, before)
    DeskForm(page).send(typed.browser, {"row1.area_m2": "90"})
    assert [each["height_m"] for each in typed.view["survey"]["storeys"]] == [2.8, 3]


def test_a_form_sent_twice_adds_its_rows_once(typed):
    form = DeskForm(typed.get("/desk", step="cracks"))
    for _twice in range(2):
        form.send(typed.browser, CRACK)
    assert (len(typed.view["survey"]["cracks"]), typed.view["conflicts"]) == (1, [])


def test_removing_a_storey_keeps_its_cracks_and_makes_a_draft_again(typed):
    [storey] = typed.view["survey"]["storeys"]
    type_in(typed, "cracks", CRACK | {"row0.storey": storey["id"]})
    submit(typed)

    question = type_in(typed, "storeys", {"remove": storey["id"]})
    assert "To be removed: Storey 1" in words(question) and typed.view["status"] == "submitted"
    assert "a draft again" in words(agree(typed, question))

    assert (typed.view["status"], typed.view["survey"]["cracks"][0].get("storey")) == ("draft", None)


def test_photos_and_scans_are_attached_and_a_bad_file_holds_none_back(typed):
    scan = io.BytesIO()
    Image.new("RGB", (210, 297), "white").save(scan, "PDF", save_all=True, append_images=[Image.new("RGB", (210, 297))])
    files = [(jpeg(), "fachada.jpg"), (scan.getvalue(), "ficha.pdf"), (b"%PDF-1.4 cut", "roto.pdf"), (b"text", "a.txt")]

    page = typed.post(
        "/desk/photos", revision=typed.view["head"], files=[(io.BytesIO(data), name) for data, name in files]
    )

    photos = typed.view["survey"]["photos"]
    assert [each["caption"] for each in photos] == ["fachada", "ficha (1/2)", "ficha (2/2)"]
    assert "roto.pdf: This PDF is damaged" in words(page) and "a.txt:" in words(page)
    assert typed.tablet.get(f"/photos/{photos[1]['sha256']}").status_code == 200


def test_what_a_tablet_recorded_is_not_retyped(masonry):
    assert masonry.get("/desk").status_code == 404


def test_the_visit_needs_a_surveyor_who_may_have_no_account(browser):
    assert browser.post("/review/paper", data=VISIT).status_code == 422
    page = browser.post("/review/paper", data={**VISIT, "other_surveyor": "Equipo 2019"})
    assert "Evaluador Equipo 2019" in words(browser.get(page.location.removesuffix("/desk")))


def test_the_field_sheet_asks_for_all_that_a_survey_needs(browser):
    def needed(group):
        yield from (
            each
            for each in group.typed_fields
            if each.required and each.name != "demand" and not each.depends_on("demand")
        )
        yield from (field for each in group.subgroups if not each.internal for field in needed(each))

    browser.set_cookie("language", "en")
    sheet = words(browser.get("/review/paper/field-sheet?demand=e030_2018"))
    assert [each.name for each in needed(SURVEY) if label_with_unit(each) not in sheet] == []
    assert "S1" in sheet


def test_doors_and_windows_are_typed_into_their_wall_and_count(typed):
    [storey] = typed.view["survey"]["storeys"]
    wall = {"row1.kind": "concrete_wall", "row1.direction": "x", "row1.length_m": "6", "row1.thickness_cm": "0,2"}
    assert "Thickness: Unusual" in words(type_in(typed, f"storey-{storey['id']}", wall))
    wall_id = typed.view["survey"]["storeys"][0]["elements"][1]["id"]
    door = {"row0.kind": "door", "row0.start_m": "1", "row0.width_m": "4"}

    assert type_in(typed, "openings", door).status_code == 422
    form = DeskForm(typed.get("/desk", step="openings"))
    for _twice in range(2):
        form.send(typed.browser, door | {"row0.wall": wall_id})
    type_in(typed, "openings", {"row0.width_m": "3"})

    [opening] = typed.view["survey"]["storeys"][0]["elements"][1]["openings"]
    assert (opening["kind"], opening["start_m"], opening["width_m"]) == ("door", 1, 3)


def test_a_form_published_later_is_on_the_sheet_and_can_be_typed(typed, store):
    with store.write() as session:
        form_id = publish(session, read_xlsform(xlsform(), "form.xlsx").definition, COMMAND_LINE).id
    assert "Is there a generator?" in words(typed.browser.get("/review/paper/field-sheet"))

    type_in(typed, f"form-{form_id}", {"answers.q_generator": "no"})
    type_in(typed, f"form-{form_id}-r_tank", {"row0.q_volume": "2,5"})

    [section] = typed.view["survey"]["forms"]
    assert (section["q_generator"], section["r_tank"][0]["q_volume"]) == ("no", 2.5)


def test_a_stale_page_changes_the_row_that_it_showed_and_no_other(typed):
    [storey] = typed.view["survey"]["storeys"]
    crack = CRACK | {"row0.storey": storey["id"]}
    type_in(
        typed, "cracks", crack | {key.replace("0", "1"): value for key, value in crack.items()} | {"row1.width_mm": "6"}
    )
    form = DeskForm(typed.get("/desk", step="cracks"))
    agree(typed, form.send(typed.browser, {"remove": typed.view["survey"]["cracks"][0]["id"]}))

    # As a browser does on going back: the new page, with the old one's values put back by name.
    DeskForm(typed.get("/desk", step="cracks")).send(
        typed.browser, {key: form.values.getlist(key) for key in form.values if key.startswith(("row-", "remove"))}
    )

    assert [each["width_mm"] for each in typed.view["survey"]["cracks"]] == [6]


def test_a_save_says_first_what_it_will_do_to_the_outcome_the_approval_and_a_return(typed):
    type_in(typed, "building", {"condition.damage_category": "3"})
    submit(typed)
    typed.decide("approve")
    before = typed.view
    assert before["status"] == "approved"

    question = type_in(typed, "building", {"condition.damage_category": ""})

    assert "→" in words(question).partition("Nothing is saved yet")[2] and "need approving again" in words(question)
    assert typed.view == before
    assert "Outcome:" in words(agree(typed, question)) and typed.view["status"] == "submitted"
    typed.decide("return", "Look again")
    assert "count as submitted again" in words(type_in(typed, "building", {"structure.year_built": "1970"}))


def test_a_second_tab_is_told_of_the_other_value(typed):
    one, other = (DeskForm(typed.get("/desk", step="building")) for _tab in range(2))
    one.send(typed.browser, {"structure.year_built": "1970"})
    question = other.send(typed.browser, {"structure.year_built": "1980"})
    assert "conflict to settle: 1970, or 1980" in words(question)
    agree(typed, question)
    assert len(typed.view["conflicts"]) == 1


def test_the_same_visit_is_not_begun_twice_without_a_word(paper, surveyor):
    question = paper.browser.post("/review/paper", data={**VISIT, "surveyor": surveyor.id})
    assert "already has a visit of that day" in words(question) and paper.id in question.text
    assert "/desk" in confirm(paper.browser, question).request.path


def attached(paper, data, name):
    paper.post("/desk/photos", revision=paper.view["head"], files=[(io.BytesIO(data), name)])
    hashes = [each["sha256"] for each in paper.view["survey"]["photos"]]
    assert paper.get(f"/photos/{hashes[0]}").data == data
    return [Image.open(io.BytesIO(paper.get(f"/photos/{each}", size="view").data)).convert("L") for each in hashes]


def test_what_was_typed_into_a_pdf_shows_and_the_file_is_kept(typed, store, empty_store):
    file = io.BytesIO()
    canvas = Canvas(file)
    canvas.acroForm.textfield(
        name="width", value="MMMMMMMM", x=50, y=400, width=400, height=80, fontSize=60, borderWidth=0
    )
    canvas.showPage()
    canvas.save()

    [page] = attached(typed, file.getvalue(), "ficha.pdf")

    assert page.getextrema()[0] < 60
    assert (
        typed.get(f"/photos/{typed.view['survey']['photos'][0]['sha256']}")
        .headers["Content-Disposition"]
        .startswith("attachment")
    )
    output = io.BytesIO()
    exporting.export(store, "json", output, EVERYTHING, COMMAND_LINE, with_photos=True)
    assert import_file(empty_store, output, COMMAND_LINE).photos == 1


@pytest.mark.parametrize(("mode", "white"), [("L", 255), ("I;16", 4095), ("I;16B", 65535), ("I", 2**30), ("F", 1.0)])
def test_every_page_of_a_tiff_is_readable(typed, mode, white):
    pages, file = [Image.new(mode, (80, 80), white) for _page in range(3)], io.BytesIO()
    for number, page in enumerate(pages, start=1):
        page.paste(Image.new(mode, (20 * number, 80), white / 2 if mode == "F" else white // 2))
    pages[0].save(file, "TIFF", save_all=True, append_images=pages[1:])

    shown = attached(typed, file.getvalue(), "ficha.tif")

    assert [(page.getpixel((5, 5)) // 32 in (3, 4), page.getpixel((75, 5)) > 240) for page in shown] == [
        (True, True)
    ] * 3
