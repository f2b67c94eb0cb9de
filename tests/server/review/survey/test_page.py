import html
import re
from io import BytesIO
from uuid import uuid4

import pytest
from pypdf import PdfReader

from survey_forms.engine.visits import next_visit
from survey_forms.numbers import format_number
from survey_forms.schema.survey import new_survey
from tests.server.review.survey.visitor import WALL
from tests.support.cases import CASE_NAMES, load_case, load_expected
from tests.support.images import is_upright, jpeg, sha256
from tests.support.portfolio import logged, words

MARKUP = '<script>alert("x")</script>'
PAGES = ("", "/advice", "/history", "/elements", "/studies")


@pytest.mark.parametrize("name", CASE_NAMES)
def test_the_page_leads_with_the_verdict_and_gives_every_index(opened, name):
    page, expected = opened(load_case(name)).get(), load_expected(name)["hirosawa"]
    assert re.findall(r'class="card[^"]*blocks" id="(\w+)"', page.text)[:3] == ["conclusion", "hirosawa", "meli"]
    assert ("Safe by Hirosawa" if expected["verdict"] == "safe" else "treat as unsafe") in words(page)
    for row in expected["storeys"]:
        assert format_number(row["is"], 3) in words(page)


def test_every_link_of_the_page_opens(opened):
    ward = load_case("mixed-ward")
    ward["storeys"][0]["elements"].append(ward["storeys"][0]["elements"][0] | {"id": "ñ/ 100%25 &?#+"})
    survey = opened(ward)
    links = {html.unescape(link) for link in re.findall(r'href="(/review/surveys/[^"]+)"', survey.get().text)}
    assert len(links) > 40
    for link in links:
        assert survey.browser.get(link, buffered=True).status_code == 200, link


@pytest.mark.parametrize("path", PAGES)
def test_a_survey_that_was_only_just_begun_opens(opened, path):
    assert "Unnamed facility" in words(opened(new_survey(str(uuid4()), "2026-11-17"), "draft").get(path))


def test_a_draft_shows_its_half_typed_values_and_its_urgent_damage(opened):
    draft = load_case("three-storey-masonry")
    draft["storeys"][0]["elements"][0].update(length_m="4,", thickness_cm=None)
    draft["condition"]["damage_category"] = 4
    seen = words(opened(draft, "draft").get())
    assert "Damage that calls for evacuation: category 4." in seen
    assert "prescribes: “Shore and evacuate. Demolish" in seen
    assert "No result yet" in seen
    assert "Storey 1 › Confined masonry 1 › Length: 4," in seen
    assert "Approve revision" not in seen


def test_an_unusual_value_is_pointed_out_with_its_likely_unit(opened):
    survey = load_case("three-storey-masonry")
    survey["storeys"][0]["elements"][0]["thickness_cm"] = 0.14
    seen = words(opened(survey).get())
    assert "Doubtful values to correct or confirm (1)" in seen
    assert "Thickness: 0.14 cm" in seen
    assert "If it is in m, that makes 14 cm." in seen


def test_a_photo_is_awaited_and_then_shows_upright_with_its_marks(opened, api):
    picture, survey = jpeg(orientation=6), load_case("three-storey-masonry")
    mark = {"id": "m1", "kind": "text", "x1": 0.2, "y1": 0.5, "text": "widest here"}
    survey["photos"] = [
        {"id": "p1", "sha256": sha256(picture), "subject": "k1", "width_px": 64, "height_px": 48, "marks": [mark]}
    ]
    pages = opened(survey)
    assert "has not arrived" in words(pages.get())
    assert pages.get(f"/photos/{sha256(picture)}", size="view").status_code == 404
    api.upload(picture)
    assert "has not arrived" not in words(pages.get())
    assert "widest here" in words(pages.get())
    assert is_upright(pages.get(f"/photos/{sha256(picture)}", size="view").data)


def test_what_people_typed_stays_text_on_every_page(opened):
    survey = load_case("three-storey-masonry") | {"facility": {"name": MARKUP}, "block": MARKUP, MARKUP: MARKUP}
    survey["storeys"][0]["elements"][1].update(label=MARKUP, count=1, x_m=1, y_m=1)
    survey["cracks"][0]["note"] = MARKUP
    pages = opened(survey)
    pages.post("/comment", text=MARKUP, at=WALL)
    pages.edit(["notes"], notes=MARKUP)
    for page in [*map(pages.get, PAGES), pages.get("/data", at=WALL), pages.get("/data", at=[MARKUP])]:
        assert MARKUP in words(page)
        assert "<script>" not in page.text


def test_a_repeat_visit_shows_which_cracks_grew_and_links_to_the_other(opened, masonry):
    again = next_visit(load_case("three-storey-masonry"), str(uuid4()), "2026-12-01") | {"condition": {"findings": []}}
    again["cracks"][0]["width_mm"] = 13.5
    page = opened(again).get()
    assert "Crack 1 13.5 Growing · +1.5 mm, 3.26 mm a month" in words(page)
    assert "2026-11-17 12 2026-12-01 13.5" in words(page)
    assert "Is by visit" in words(masonry.get())
    assert f'href="{masonry.url}"' in page.text


def test_what_if_recalculates_and_saves_nothing(masonry):
    before = masonry.view
    doubled = format_number(2 * before["result"]["hirosawa"]["is_min"], 3)
    assert doubled not in words(masonry.get("/advice"))
    assert doubled in words(masonry.get("/advice", **{"what_if.weight_percent": "50"}))
    assert masonry.view == before


def test_what_if_says_what_is_wrong_with_a_value(masonry):
    page = masonry.get("/advice", **{"what_if.iso": "high"})
    assert page.status_code == 422
    assert "Must be a number" in words(page)


@pytest.mark.parametrize(
    ("language", "word", "name"), [("es", "Conclusión", "informe"), ("en", "Conclusion", "report")]
)
def test_the_report_comes_in_either_language_and_is_audited(masonry, store, language, word, name):
    report = masonry.get("/report.pdf", language=language)
    assert word in PdfReader(BytesIO(report.data)).pages[0].extract_text()
    assert f"{name}-consultorio-de-ejemplo-unico-2026-11-17-r1.pdf" in report.headers["Content-Disposition"]
    assert [(entry.username, entry.survey_id) for entry in logged(store, "reported")] == [("supervisor", masonry.id)]


@pytest.mark.parametrize(
    ("path", "query"),
    [
        ("", {"revision": "other"}),
        ("0", {}),
        ("/report.pdf", {"language": "fr"}),
        ("/photos/x", {}),
        ("/data", {"at": ["storeys", "gone"]}),
        ("/data", {"at": ["storeys", "gone", "height_m"]}),
        ("/data", {"at": ["block", "inner"]}),
        ("/data", {"at": ["nonsense"]}),
    ],
)
def test_what_does_not_exist_is_not_found(masonry, path, query):
    assert masonry.get(path, **query).status_code == 404
