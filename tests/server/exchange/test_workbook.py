"""A workbook of many buildings: the template filled in, and an export that comes back edited."""

import io

import openpyxl
import pytest

from server.demo.examples import examples
from server.exchange.errors import FileError
from server.exchange.exports import exporting
from server.exchange.tables.choices import Choices
from server.exchange.tables.element_table import apply_element_table
from server.exchange.workbook.reading import read_workbook
from server.exchange.workbook.template import workbook_template
from server.languages import use_language
from server.store.accounts import usernames
from server.store.actors import COMMAND_LINE
from server.store.portfolio import PortfolioFilter
from server.store.surveys import get_survey, head_of
from survey_forms.engine.merging import differences
from tests.server.exchange.examples import fill_with_history, grieta, send
from tests.support.cases import CASE_NAMES, load_case, load_expected
from tests.support.corrections import Plan
from tests.support.forms import accept, undo
from tests.support.portfolio import add, words

MASONRY = load_case("three-storey-masonry")


def exported(store, language="en"):
    output = io.BytesIO()
    with use_language(language):
        exporting.export(store, "xlsx", output, PortfolioFilter.from_query({"show": "all"}), COMMAND_LINE)
    return output.getvalue()


def edited(data, *edits):
    """Each edit is a sheet's name, a row's number, and values by heading."""
    book = openpyxl.load_workbook(io.BytesIO(data))
    for name, row, values in edits:
        headings = [cell.value for cell in book[name][1]]
        for heading, value in values.items():
            book[name].cell(row, headings.index(heading) + 1).value = value
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def read(store, data, **chosen):
    with store.read() as session:
        return read_workbook(session, data, Choices(chosen))


def head(store, survey_id):
    with store.read() as session:
        row = get_survey(session, survey_id)
        return row, head_of(session, row).document


def upload(browser, data):
    browser.set_cookie("language", "en")
    return browser.post("/review/import", data={"files": (io.BytesIO(data), "book.xlsx")}, follow_redirects=True)


@pytest.mark.parametrize("language", ["en", "es"])
def test_an_export_that_nobody_edited_changes_nothing(store, surveyor, supervisor, language):
    fill_with_history(store, surveyor, supervisor)
    odd = examples()[0].survey | {
        "block": " - ",
        "notes": "=1+1\r\n  dos\xa0líneas\x07",
        "facility": {"name": "007", "code": "N/A"},
    }
    peru = examples()[1].survey | {"site": {"demand": "e030_2018", "zone": 3, "soil": "S1", "u": 1.5}}
    ids = add(store, odd, peru) + add(store, *(each.survey for each in examples()[2:]), status="draft")

    reading = read(store, exported(store, language))

    assert (reading.changes, reading.unchanged) == ([], len(ids) + 3)


def test_a_drawn_plan_follows_an_edited_cell_and_a_crack_is_known_by_its_number_for_life(store, browser):
    plan = Plan.blank().columns().outline().wall("A1-A3").window("A1-A2").take_heights()
    plan = plan.crack("a", "B1", width_mm=0.1).crack("b", "B2", width_mm=0.2).set(["cracks", "a"], None)
    send(store, plan.survey)
    assert read(store, exported(store)).changes == []

    edits = ("Elements", 2, {"Side along X (cm)": 60}), ("Cracks", 2, {"Crack width (mm)": 0.3})
    accept(browser, upload(browser, edited(exported(store), *edits)))

    expected = plan.change("A1", size_x_cm=60).set(["cracks", "b", "width_mm"], 0.3)
    assert head(store, plan.survey["id"])[1] == expected.survey | {"format": 3}


def test_each_edited_cell_is_one_correction(store):
    item = {"id": "n1", "name": "Cielo", "category": "architecture", "vulnerability": "low", "consequence": "low"}
    survey = MASONRY | {"non_structural": [item], "notes": "Old"}
    send(store, survey)
    data = edited(
        exported(store),
        (
            "Surveys",
            2,
            {"Year built": 1975, "Notes": None, "Masonry shear strength τ0 (kgf/cm²)": "0,5 MPa", "Lowest Is": 9},
        ),
        ("Storey results", 3, {"Floor area (m²)": 500}),
        ("Elements", 2, {"Length (m)": 9}),
        ("Cracks", 2, {"Crack width (mm)": 3, "Storey": 2}),
        ("Non-structural items", 2, {"What it is": "Cielo falso"}),
    )

    [change] = read(store, data).changes

    assert {"/".join(each["address"]): each["new"] for each in differences(survey, change.document)} == {
        "structure/year_built": 1975,
        "structure/masonry_shear_strength_kgf_cm2": pytest.approx(5.0986, abs=1e-4),
        "notes": None,
        "storeys/s1/area_m2": 500,
        "storeys/s1/elements/s1e1/length_m": 9,
        "cracks/k1/width_mm": 3,
        "cracks/k1/storey": "s2",
        "non_structural/n1/name": "Cielo falso",
    }


def test_an_old_export_does_not_undo_what_the_surveyor_has_done_since(store, browser):
    send(store, MASONRY)
    data = edited(exported(store), ("Elements", 2, {"Length (m)": 9}))
    send(store, MASONRY | {"notes": "Later"}, revision="r2", parent="r1")

    accept(browser, upload(browser, data))

    survey = head(store, MASONRY["id"])[1]
    assert (survey["notes"], survey["storeys"][0]["elements"][0]["length_m"]) == ("Later", 9)
    assert read(store, data).changes == []


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (("Elements", 2, {"Length (m)": "largo"}), "Elements: Row 2, column G.*not a number"),
        (("Surveys", 2, {"Structural system": None}), "Surveys: Row 2: Structure › Structural system"),
        (("Surveys", 3, {"Identifier": MASONRY["id"]}), "The same survey as in row 2"),
        (("Surveys", 3, {"Identifier": "new"}), "Surveys: Row 3, column A.*needed"),
        (("Cracks", 2, {"Survey": "9"}), "Cracks: Row 2.*has no survey “9”"),
        (("Cracks", 2, {"Storey": 7}), "has no level 7"),
    ],
)
def test_a_problem_is_named_by_sheet_row_and_column(store, edit, said):
    send(store, MASONRY)
    with pytest.raises(FileError, match=said):
        read(store, edited(exported(store), edit))


def test_an_export_as_an_element_table_gives_this_surveys_rows_alone(store):
    for name in CASE_NAMES:
        send(store, load_case(name))
    change = apply_element_table(MASONRY, exported(store))
    assert change.survey == MASONRY and "Rows of other buildings" in change.notes[0]


def test_an_export_makes_the_same_indices_on_another_server(store, empty_store, tmp_path):
    for name in CASE_NAMES:
        send(store, load_case(name))
    (tmp_path / "book.xlsx").write_bytes(exported(store))
    assert grieta("import", tmp_path / "book.xlsx", "--data", empty_store.folder).exit_code == 0
    for name in CASE_NAMES:
        assert head(empty_store, load_case(name)["id"])[0].ratio == pytest.approx(
            load_expected(name)["hirosawa"]["is_min"] / load_expected(name)["hirosawa"]["iso"]
        )


def test_the_command_corrects_only_when_told_to(store, tmp_path):
    send(store, MASONRY)
    (tmp_path / "book.xlsx").write_bytes(edited(exported(store), ("Surveys", 2, {"Year built": 1975})))
    refused = grieta("import", tmp_path / "book.xlsx", "--data", store.folder)
    assert (refused.exit_code, "→ 1975" in refused.output, "--yes" in refused.output) == (1, True, True)
    assert head(store, MASONRY["id"])[1] == MASONRY
    grieta("import", tmp_path / "book.xlsx", "--yes", "--data", store.folder)
    assert head(store, MASONRY["id"])[1]["structure"]["year_built"] == 1975


@use_language("en")
def filled_template():
    building = {
        "Survey": "A",
        "Surveyor": "Equipo 2019",
        "Facility name": "Posta",
        "Block": "Único",
        "Date of the visit": "25/03/2019",
    }
    building |= {
        "Structural system": "Frames",
        "Concrete strength f'c (kgf/cm²)": 200,
        "Weight per floor area (tf/m²)": 1,
    }
    building |= {"Seismic demand": "NCh433 (Chile)", "Seismic zone": 3, "Soil type": "II", "Findings": "None found"}
    building |= {"Length along X (m)": 15, "Length along Y (m)": 10, "Symmetric plan": "Yes"}
    crack = {"Cracked member": "Slab", "Material": "Concrete", "Pattern": "Other", "Crack width (mm)": 0.1}
    return edited(
        workbook_template("nch433"),
        ("Surveys", 2, building),
        ("Surveys", 3, {"Survey": "B", "Facility name": "Posta a medias"}),
        ("Storeys", 2, {"Survey": "A", "Level": "PB", "Storey height (m)": 2.8, "Floor area (m²)": 150}),
        ("Elements", 2, {"Survey": "a", "Level": "PB", "Kind": "Column", "Side along X (cm)": "40x40", "Count": 12}),
        ("Cracks", 2, {"Survey": "A", "Level": "PB", **crack}),
    )


def test_a_filled_template_makes_surveys_once_and_can_be_undone(store, browser):
    data = filled_template()
    whole, half = (change.document["id"] for change in read(store, data).changes)
    page = upload(browser, data)
    for said in ("New surveys: 2", "Lowest Is — 0.896", "cannot be submitted until", "Equipo 2019 gets an account"):
        assert said in words(page)

    page = accept(browser, page)

    row = head(store, whole)[0]
    with store.read() as session:
        assert (row.status, row.surveyed_on, usernames(session)[row.owner_id]) == (
            "submitted",
            "2019-03-25",
            "Equipo 2019",
        )
    assert (head(store, half)[0].status, read(store, data).changes) == ("draft", [])
    undo(browser, page)
    assert head(store, whole)[0].archived and head(store, half)[0].archived


def test_a_date_with_two_readings_is_asked_about(store):
    data = edited(filled_template(), ("Surveys", 2, {"Date of the visit": "04/03/2019"}))
    with pytest.raises(FileError, match="could be two"):
        read(store, data)
    assert read(store, data, **{"surveys.dates": "day"}).changes[0].document["surveyed_on"] == "2019-03-04"


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_templates_choices_are_validated_and_its_headings_all_known(store, language):
    with use_language(language):
        data = workbook_template("e030_2018")
    book = openpyxl.load_workbook(io.BytesIO(data))
    rules = [rule for rule in book.worksheets[0].data_validations.dataValidation if rule.type == "list"]
    assert len(rules) >= 9 and any("S1" in rule.formula1 or "lists!" in rule.formula1 for rule in rules)
    choices = Choices()
    with pytest.raises(FileError, match="no rows"), store.read() as session:
        read_workbook(session, data, choices)
    for table in choices.tables.values():
        assert len(table.headings) == len(table.titles) and "result" not in table.headings
