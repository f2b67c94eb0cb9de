"""Every view of one survey shows the same outcome."""

import csv
import io
import json

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook
from pypdf import PdfReader

from server.cli import main
from server.review.map_view import KINDS
from survey_forms.states import OUTCOME_LABELS
from survey_forms.wording.conclusion import conclusion
from tests.support.cases import load_misleading
from tests.support.editing import confirmed, edited
from tests.support.forms import download
from tests.support.portfolio import EVACUATE, sound, words

HERE = {"latitude": -33.4, "longitude": -70.6}
ADOBE = {"structure": {"system": "earthen"}, "storeys": [{"id": "s1", "height_m": 3, "area_m2": 80}]}
UNKNOWN = {"system": "frames", "concrete_strength_source": "unknown"}
EXAMPLES = [
    (load_misleading("category-4"), "urgent", "evacuation_category; severe_damage"),
    (load_misleading("soft-storey"), "study", "soft_storey; weak_storey"),
    (sound("Adobe", **ADOBE), "study", "earthen"),
    (load_misleading("columns-in-mm"), "inconclusive", "doubtful_input"),
    (sound("Unknown", ratio=1.3, structure=UNKNOWN), "inconclusive", "unknown_value"),
    (confirmed(load_misleading("period-slip")), "passes", ""),
]


@pytest.fixture(autouse=True)
def in_english(browser):
    browser.set_cookie("language", "en")


def named_in(text):
    return [code for code, label in OUTCOME_LABELS.items() if label in text]


def exported(browser, name, query=""):
    return download(browser, f"surveys:{name}", query).data


def csv_rows(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


@pytest.mark.parametrize(("survey", "code", "reasons"), EXAMPLES)
def test_every_view_agrees(browser, api, tmp_path, survey, code, reasons):
    survey = survey | {"location": HERE}
    result = api.send(survey).json["result"]
    page = f"/review/surveys/{survey['id']}"
    (tmp_path / "survey.json").write_text(json.dumps(survey))
    report = PdfReader(io.BytesIO(browser.get(f"{page}/report.pdf?language=en", buffered=True).data))
    headings, cells = load_workbook(io.BytesIO(exported(browser, "xlsx"))).worksheets[0].values
    texts = {
        "tablet": conclusion(result, survey)["headline"],
        "command": CliRunner().invoke(main, ["assess", str(tmp_path / "survey.json"), "--full"]).stdout,
        "page": words(browser.get(page)),
        "history": words(browser.get(f"{page}/history")),
        "advice": words(browser.get(f"{page}/advice")),
        "list": browser.get("/review/").text.partition("<table")[2],
        "map": words(browser.get("/review/map/blocks?box=-80,-40,-60,-20")),
        "page 1": report.pages[0].extract_text(),
        "workbook": cells[headings.index("Outcome")],
    }
    assert {view: named_in(text) for view, text in texts.items()} == {view: [code] for view in texts}

    [row], [feature] = csv_rows(exported(browser, "csv")), json.loads(exported(browser, "geojson"))["features"]
    assert (row["outcome"], row["outcome_reasons"]) == (code, reasons)
    assert (feature["properties"]["outcome"], feature["properties"]["outcome_reasons"] or "") == (code, reasons)
    [whole] = json.loads(exported(browser, "json"))["surveys"]
    assert (whole["outcome"], "; ".join(whole["outcome_reasons"])) == (code, reasons)
    assert KINDS[browser.get("/review/map/points").json["points"][0][2]] == code
    assert f"1 {OUTCOME_LABELS[code]}" in words(browser.get("/review/"))


def test_only_an_urgent_draft_is_exported_with_an_outcome_and_the_command_filters_by_it(api, store, tmp_path):
    api.send(sound("Urgent", condition=EVACUATE), status="draft")
    api.send(sound("Draft"), status="draft")
    api.send(sound("Sound"))
    for choice, expected in (
        ("urgent", ("Urgent", "urgent")),
        ("none", ("Draft", "")),
        ("passes", ("Sound", "passes")),
    ):
        options = ["--format", "csv", "--outcome", choice, "--output", tmp_path / "out.csv", "--data", store.folder]
        assert CliRunner().invoke(main, ["export", *map(str, options)]).exit_code == 0
        rows = csv_rows((tmp_path / "out.csv").read_bytes())
        assert [(row["facility_name"], row["outcome"]) for row in rows] == [expected]


def test_new_columns_come_after_those_that_programs_count_on(browser, api):
    api.send(sound("Sound"))
    names = list(csv_rows(exported(browser, "csv"))[0])
    assert [names.index(name) for name in ("verdict", "method_version", "zone", "notes", "outcome")] == [
        10,
        33,
        44,
        74,
        77,
    ]


def test_an_open_conflict_keeps_a_block_from_passing_until_it_is_settled(browser, api):
    survey = sound("Sound")
    api.send(survey, revision="r1")
    api.send(edited(survey, "storeys/s1/weight_tf", 101), "r1")
    view = api.send(edited(survey, "storeys/s1/weight_tf", 190), "r1").json
    reason = {"code": "open_conflict", "address": ["storeys", "s1", "weight_tf"]}
    assert view["result"]["outcome"] == {"code": "inconclusive", "reasons": [reason]}
    assert named_in(browser.get("/review/").text.partition("<table")[2]) == ["inconclusive"]

    browser.post(f"/review/surveys/{survey['id']}/settle", data={"conflict": view["conflicts"][0]["id"], "side": 0})

    assert api.get(f"/surveys/{survey['id']}").json["result"]["outcome"] == {"code": "passes", "reasons": []}
    assert named_in(browser.get("/review/").text.partition("<table")[2]) == ["passes"]
