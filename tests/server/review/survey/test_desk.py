"""Typing a paper survey at the desk."""

import io

import pytest
from PIL import Image

from server.exchange.exports import exporting
from server.exchange.importing import import_file
from server.store.actors import COMMAND_LINE
from survey_forms.engine.describing import label_with_unit
from survey_forms.schema.survey import SURVEY
from tests.server.review.survey.visitor import SurveyPages
from tests.support.forms import FilledForm
from tests.support.images import jpeg
from tests.support.portfolio import EVERYTHING, words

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


def type_in(paper, step, values):
    return FilledForm(paper.get("/desk", step=step), "/desk").send(paper.browser, values)


@pytest.fixture
def typed(paper):
    type_in(paper, "building", BUILDING)
    page = type_in(paper, "storeys", {"row0.height_m": "2,8", "row0.area_m2": "150"})
    FilledForm(page, "/desk").send(paper.browser, COLUMN)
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
    FilledForm(page, "/desk").send(typed.browser, {"row1.area_m2": "90"})
    assert [each["height_m"] for each in typed.view["survey"]["storeys"]] == [2.8, 3]


def test_a_form_sent_twice_adds_its_rows_once(typed):
    form = FilledForm(typed.get("/desk", step="cracks"), "/desk")
    for _twice in range(2):
        form.send(typed.browser, CRACK)
    assert (len(typed.view["survey"]["cracks"]), typed.view["conflicts"]) == (1, [])


def test_removing_a_storey_keeps_its_cracks_and_makes_a_draft_again(typed):
    [storey] = typed.view["survey"]["storeys"]
    type_in(typed, "cracks", CRACK | {"row0.storey": storey["id"]})
    submit(typed)

    assert "a draft again" in words(type_in(typed, "storeys", {"remove": storey["id"]}))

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
