"""The answers to a programme's own form, from the tablet's revision to the exports."""

import csv
import re
from copy import deepcopy
from io import BytesIO, StringIO
from uuid import uuid4

import pytest
from hypothesis import given, seed
from hypothesis import strategies as st
from openpyxl import load_workbook
from pypdf import PdfReader

import server
from server.exchange.exports.exporting import export
from server.exchange.importing import import_file
from server.store.actors import COMMAND_LINE
from server.store.forms import all_versions, publish
from server.store.portfolio import PortfolioFilter
from server.store.surveys import get_survey, head_of
from server.workflow import paper
from survey_forms.checks.drafts import shape_problems
from tests.support.cases import load_case
from tests.support.portfolio import words
from tests.support.xlsforms import SERVICES, answered, definition, row, xlsform

FORM = definition()
TANKS = [{"id": "t1", "q_volume": 2.04}, {"id": "t2"}, {"id": "t3", "q_volume": 3}]
GOOD = {"q_generator": "yes", "q_hours": 48, "q_fuel": "diesel", "q_faults": ["none"], "r_tank": TANKS}


def problems(**answers):
    found = [each for each in server.validate(answered(FORM, **answers)) if each["address"][0] == "forms"]
    assert {each["severity"] for each in found} <= {"warning"}
    return {each["address"][-1]: each["code"] for each in found}


def exported(store, format):
    output = BytesIO()
    export(store, format, output, PortfolioFilter(), COMMAND_LINE)
    output.seek(0)
    return output


@pytest.mark.parametrize(
    ("answers", "wanted"),
    [
        ({}, {"q_generator": "required"}),
        (GOOD | {"r_of_another_version": 5}, {}),
        ({"q_generator": "yes"}, {"q_hours": "required"}),
        ({"q_generator": "no", "q_hours": 999}, {}),
        (GOOD | {"q_hours": 999, "q_code": "ab"}, {"q_hours": "constraint", "q_code": "constraint"}),
        (GOOD | {"q_hours": 1.5, "q_fuel": "gas"}, {"q_hours": "out_of_range", "q_fuel": "unknown_choice"}),
        (GOOD | {"q_tested_at": "25:00", "q_gate": "91 0"}, {"q_tested_at": "bad_time", "q_gate": "bad_position"}),
        (GOOD | {"filled_on": "2026-03-14", "q_tested_on": "2026-03-15"}, {"q_tested_on": "constraint"}),
        (GOOD | {"r_tank": [{"id": "t1", "q_volume": "a lot"}]}, {"q_volume": "not_a_number"}),
    ],
)
def test_the_forms_rules_are_checked(answers, wanted):
    assert problems(**answers) == wanted


def test_neither_a_missing_answer_nor_a_conflict_changes_the_result(api):
    first = api.send(answered(FORM)).json
    api.send(answered(FORM, q_code="AA-1", filled_on="2026-03-15"), first["head"])
    view = api.send(answered(FORM, q_code="AA-2", q_hours=3, filled_on="2026-03-16"), first["head"]).json
    assert [each["values"] for each in view["conflicts"]] == [["AA-1", "AA-2"]]
    assert view["survey"]["forms"][0]["q_hours"] == 3
    assert view["result"]["outcome"] == server.assess(load_case("three-storey-masonry"))["outcome"]


@seed(0)
@given(st.data())
def test_a_definition_that_was_tampered_with_is_refused_or_harmless(data):
    survey = answered(deepcopy(FORM), **GOOD)
    holder, key = survey["forms"][0], "definition"
    while isinstance(holder[key], dict | list) and holder[key] and data.draw(st.integers(0, 6)):
        holder = holder[key]
        key = data.draw(st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder))))
    holder[key] = data.draw(st.sampled_from([None, -1, "", "tank", "repeat", [], {}, ["ref", "reserve"], [[]]]))
    survey["forms"][0]["id"] = str(uuid4())
    assert shape_problems(survey) or not [each for each in server.validate(survey) if each["severity"] == "error"]


def test_answers_are_shown_corrected_and_in_the_history_and_the_report(api, browser):
    survey = answered(FORM, **GOOD, q_code="<i>x")
    head, page = api.send(survey).json["head"], f"/review/surveys/{survey['id']}"
    shown = browser.get(page)
    assert "<i>x" not in shown.text
    assert all(text in words(shown) for text in ("Estanque 3", "Diésel", "Ninguna"))
    place = f"{page}/data?at=forms/{survey['forms'][0]['id']}"
    assert browser.post(f"{place}/q_hours", data={"revision": head, "value.q_hours": "72"}).status_code == 302
    assert "Servicios básicos › Horas de autonomía 48 72" in words(browser.get(f"{page}/history"))
    head = api.get(f"/surveys/{survey['id']}").json["head"]
    browser.post(f"{place}/r_tank/t4", data={"revision": head, "value.q_volume": "10"})
    assert "Agregar un registro" in browser.get(place).text
    report = " ".join(each.extract_text() for each in PdfReader(BytesIO(browser.get(f"{page}/report.pdf").data)).pages)
    assert re.search(r"Reserva\s+15\s", report) and re.search(r"\sPlan\s+<i>x", report)


def test_a_question_after_a_group_or_a_repeat_is_not_shown_as_part_of_it(api, browser):
    survey = answered(FORM, **GOOD)
    api.send(survey)
    shown = words(browser.get(f"/review/surveys/{survey['id']}"))
    assert "Diésel Otras preguntas Fallas" in shown
    assert re.search(r"Estanque 3 .* Otras preguntas Reserva", shown)
    assert shown.count("Otras preguntas") == 2


def test_exports_have_every_versions_questions_and_carry_the_forms(api, store, empty_store):
    later = definition([row("integer", "beds", "=Camas"), row("integer", "hours", "Horas")], version="2")
    api.send(answered(FORM, **GOOD))
    api.send(answered(later, q_beds=30, q_hours=6) | {"id": str(uuid4()), "block": "Z"})
    import_file(empty_store, exported(store, "json"), COMMAND_LINE)
    with empty_store.read() as session:
        assert len(all_versions(session)) == 2

    rows = list(csv.DictReader(StringIO(exported(empty_store, "csv").read().decode("utf-8-sig"))))
    names = ("services:version", "services.hours", "services.beds", "services.reserve", "services.tank")
    assert sorted([each[name] for name in names] for each in rows) == [
        ["1", "48", "", "5", "3"],
        ["2", "6", "30", "", ""],
    ]
    book = load_workbook(exported(store, "xlsx"))
    tanks = list(book["F2 Estanque"].values)
    assert [each[3:5] for each in tanks] == [("Row", "Volumen (m³) [volume]"), (1, 2.04), (2, None), (3, 3)]
    assert {cell.data_type for cell in book["F1 Servicios básicos"][1]} == {"s"}


def test_a_supervisor_sees_the_list_before_publishing_and_a_new_version_replaces_the_old(api, browser):
    def upload(content, **more):
        page = browser.post("/review/forms", data={"form": (BytesIO(content), "form.xlsx")})
        ticket = re.search(r'name="ticket" value="(\w+)"', page.text)[1]
        browser.post("/review/forms", data={"ticket": ticket, "filename": "form.xlsx", **more})
        return words(page)

    assert "survey 22 type tag" in upload(xlsform([*SERVICES, row("barcode", "tag")]))
    assert "forms" not in api.get("/changes").json
    upload(xlsform([*SERVICES, row("barcode", "tag")]), without="yes")
    upload(xlsform(version="2"))
    feed = api.get("/changes").json
    assert [form["definition"]["version"] for form in feed["forms"]] == ["2"]
    assert "forms" not in api.get(f"/changes?forms_digest={feed['forms_digest']}").json
    browser.post(f"/review/forms/{feed['forms'][0]['id']}", data={"published": "no"})
    assert api.get(f"/changes?forms_digest={feed['forms_digest']}").json["forms"] == []


def test_the_deepest_expression_travels_everywhere(api, store, empty_store):
    chain = " or ".join(f". = {number}" for number in range(200))
    form = definition([row("integer", "n", constraint=chain, required="not(" * 15 + "." + ")" * 15)])
    assert api.send(answered(form, q_n=3)).status_code == 200
    assert import_file(empty_store, exported(store, "json"), COMMAND_LINE).new == 1


def test_a_workbook_that_comes_back_leaves_the_answers_alone(api, browser, store):
    survey = answered(FORM, **GOOD)
    api.send(survey)
    upload = {"files": (exported(store, "xlsx"), "export.xlsx")}
    assert "Sin cambios: 1" in words(browser.post("/review/import", data=upload, follow_redirects=True))


def test_a_paper_survey_begins_with_the_published_forms(store, surveyor):
    survey = load_case("three-storey-masonry")
    with store.write() as session:
        publish(session, FORM, COMMAND_LINE)
        paper.begin(session, survey, surveyor, COMMAND_LINE)
        assert head_of(session, get_survey(session, survey["id"])).document["forms"][0]["q_liquid"] == "yes"
