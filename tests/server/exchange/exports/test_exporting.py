import csv
import io
import json
import random
from datetime import datetime
from uuid import uuid4

import pytest
from openpyxl import load_workbook
from sqlmodel import select

from server.exchange.errors import FileError
from server.exchange.exports.columns import DETAILS, survey_headings
from server.exchange.exports.exporting import FORMATS, export
from server.exchange.importing import import_file
from server.exchange.report import write_report
from server.exchange.tables import writer
from server.languages import use_language
from server.store.actors import COMMAND_LINE
from server.store.installation import set_method_settings
from server.store.portfolio import PortfolioFilter
from server.store.surveys import get_survey, head_of, result_of
from server.store.tables import AuditEntry
from survey_forms.schema.storeys import ELEMENTS
from tests.server.exchange.examples import counts, fill_with_history, grieta, send
from tests.support.cases import load_case, load_expected
from tests.support.examples import tries
from tests.support.portfolio import EVERYTHING

AWKWARD = ['=HYPERLINK("x")\nsegunda línea', "+56 9", "@a", "-1+1", "<r><t>x</t></r>", "00123", "a;b,c"]


@pytest.fixture
def history(store, surveyor, supervisor):
    return fill_with_history(store, surveyor, supervisor)


def exported(store, format, filters=EVERYTHING, **options):
    output = io.BytesIO()
    export(store, format, output, filters, COMMAND_LINE, **options)
    return output.getvalue()


def sheets(data):
    tables = {sheet.title: list(sheet.values) for sheet in load_workbook(io.BytesIO(data))}
    return {title: [dict(zip(header, row, strict=True)) for row in rows] for title, (header, *rows) in tables.items()}


def send_awkward(store):
    for note in AWKWARD:
        changes = {"id": str(uuid4()), "facility": {"name": "Ñuble\x07"}, "notes": note}
        send(store, load_case("masonry-health-unit") | changes)


def test_a_workbook_has_a_sheet_for_each_kind_of_record(store):
    survey = load_case("three-storey-masonry")
    send(store, survey)
    book, expected = sheets(exported(store, "xlsx")), load_expected("three-storey-masonry")["hirosawa"]
    assert list(book) == ["Surveys", "Storey results", "Elements", "Cracks", "Non-structural items", "Observations"]
    [row] = book["Surveys"]
    assert (row["Block"], row["Date of the visit"]) == ("Único", datetime(2026, 11, 17))
    assert row["Lowest Is"] == pytest.approx(expected["is_min"])
    indices = [row["Seismic index Is"] for row in book["Storey results"]]
    assert indices == pytest.approx([row["is"] for row in expected["storeys"]])
    assert [(row["Storey"], row["Length (m)"]) for row in book["Elements"][2:4]] == [(1, 1), (2, 4.6)]
    assert [(row["Storey"], row["Crack width (mm)"]) for row in book["Cracks"]] == [(1, 12)]


@pytest.mark.parametrize("language", ["es", "en"])
def test_columns_follow_the_declarations_and_no_two_share_a_name(language):
    with use_language(language):
        tables = [survey_headings(), *(detail.headings() for detail in DETAILS)]
    for headings in tables:
        assert len({heading.name for heading in headings}) == len(headings)
        labels = [heading.label for heading in headings]
        assert [label for label in labels if labels.count(label) > 1] == []
    assert {field.name for field in ELEMENTS.fields if not field.internal} <= {heading.name for heading in tables[2]}


def test_non_structural_items_are_listed_by_priority_across_surveys(store):
    for name, ratings in (("mixed-ward", ["low", None, "high"]), ("frame-pavilion", ["medium"])):
        items = [{"id": f"n{n}", "vulnerability": "high", "consequence": rating} for n, rating in enumerate(ratings)]
        send(store, load_case(name) | {"non_structural": items}, status="draft")
    assert [row["Priority"] for row in sheets(exported(store, "xlsx"))["Non-structural items"]] == [1, 4, 7, None]


def test_text_stays_text_in_a_workbook(store):
    send_awkward(store)
    data = exported(store, "xlsx")
    rows = sheets(data)["Surveys"]
    assert sorted(row["Notes"] for row in rows) == sorted(AWKWARD)
    assert {row["Facility name"].strip() for row in rows} == {"Ñuble"}
    assert not [cell for row in load_workbook(io.BytesIO(data))["Surveys"] for cell in row if cell.data_type == "f"]


@pytest.mark.parametrize(("language", "delimiter", "mark"), [("es", ";", ","), ("en", ",", ".")])
def test_a_csv_has_the_right_letters_one_row_a_record_and_no_formula(store, language, delimiter, mark):
    send_awkward(store)
    with use_language(language):
        data = exported(store, "csv")
    assert data.startswith(b"\xef\xbb\xbf") and data.count(b"\xef\xbb\xbf") == 1
    rows = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=delimiter))
    assert sorted(row["notes"] for row in rows) == sorted(f"'{note}" if note[0] in "=+-@" else note for note in AWKWARD)
    assert rows[0]["facility_name"].strip() == "Ñuble"
    expected = load_expected("masonry-health-unit")["hirosawa"]["is_min"]
    assert mark in rows[0]["is_min"] and float(rows[0]["is_min"].replace(mark, ".")) == pytest.approx(expected)


def test_a_sheet_goes_on_in_another_when_its_rows_run_out(store, monkeypatch):
    monkeypatch.setattr(writer, "ROWS_IN_A_SHEET", 8)
    send(store, load_case("three-storey-masonry"))
    book = sheets(exported(store, "xlsx"))
    assert (len(book["Elements"]), len(book["Elements 2"])) == (7, 2)


def test_geojson_gives_longitude_first_and_no_geometry_without_a_position(store, history):
    placed = send(store, load_case("masonry-health-unit") | {"location": {"latitude": 13.7, "longitude": -89.2}})
    features = {feature["id"]: feature for feature in json.loads(exported(store, "geojson"))["features"]}
    assert features.pop(placed)["geometry"] == {"type": "Point", "coordinates": [-89.2, 13.7]}
    assert [features[absent_or_half_typed]["geometry"] for absent_or_half_typed in history[::2]] == [None, None]
    assert features[history[0]]["properties"]["status"] == "approved"


@pytest.mark.parametrize("format", FORMATS)
def test_an_export_follows_the_filter_takes_drafts_and_is_audited(store, supervisor, history, format):
    assert export(store, format, io.BytesIO(), PortfolioFilter(search="no such place"), supervisor) == 0
    assert export(store, format, io.BytesIO(), PortfolioFilter(state="draft"), supervisor) == 1
    with store.read() as session:
        entry = session.exec(select(AuditEntry).where(AuditEntry.action == "exported")).all()[-1]
    assert (entry.username, entry.detail) == (
        "supervisor",
        {"format": format, "surveys": 1, "filter": {"state": "draft"}},
    )


@pytest.mark.parametrize("laid_out_anew", [False, True])
def test_json_imports_back_whole(store, empty_store, history, laid_out_anew):
    with empty_store.write() as session:
        set_method_settings(session, {"masonry_modulus_kgf_cm2": 40_000}, COMMAND_LINE)
    data = exported(store, "json", with_photos=True)
    original = json.loads(data)
    if laid_out_anew:
        data = json.dumps(original, indent=1).encode("utf-8-sig")
    first, second = (import_file(empty_store, io.BytesIO(data), COMMAND_LINE) for _ in range(2))
    assert (first.new, first.photos, second.unchanged) == (3, 1, 3)
    again = json.loads(exported(empty_store, "json", with_photos=True))
    assert (again["surveys"], again["photos"]) == (original["surveys"], original["photos"])
    by_id = {record["id"]: record for record in again["surveys"]}
    assert [review["by"] for review in by_id[history[0]]["reviews"]] == ["supervisor"] * 2
    assert by_id[history[1]]["archived"] and by_id[history[1]]["conflicts"][0]["values"] == ["A", "B"]


def test_a_later_export_brings_only_the_new_revisions(store, empty_store, surveyor, history):
    import_file(empty_store, io.BytesIO(exported(store, "json")), COMMAND_LINE)
    with store.read() as session:
        survey = head_of(session, get_survey(session, history[0])).document
    send(store, survey | {"notes": "Nueva"}, surveyor, "r3", "r2")
    summary = import_file(empty_store, io.BytesIO(exported(store, "json")), COMMAND_LINE)
    assert (summary.updated, summary.unchanged, counts(empty_store)[:2]) == (1, 2, counts(store)[:2])
    with empty_store.read() as session:
        assert get_survey(session, history[0]).status == "submitted"


@pytest.mark.parametrize(("approval_saw_it", "status"), [(True, "submitted"), (False, "approved")])
def test_results_in_a_file_are_worked_out_again(store, empty_store, history, approval_saw_it, status):
    document = json.loads(exported(store, "json", PortfolioFilter(state="approved")))
    hirosawa = document["surveys"][0]["result"]["hirosawa"]
    true_index = hirosawa["is_min"]
    hirosawa |= {"is_min": 9, "verdict": "safe" if hirosawa["verdict"] == "uncertain" else "uncertain"}
    if approval_saw_it:
        document["surveys"][0]["reviews"][-1] |= {name: hirosawa[name] for name in ("is_min", "verdict")}
    import_file(empty_store, io.BytesIO(json.dumps(document).encode()), COMMAND_LINE)
    with empty_store.read() as session:
        survey = get_survey(session, history[0])
        assert (result_of(session, survey).is_min, survey.status) == (true_index, status)


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda data: b"\n".join(data.split(b"\n")[:3]), "incomplete: it stops at line 3"),
        (lambda data: data.replace(b'"status":"approved"', b'"status" "approved"'), "Line 2 of the export is damaged"),
        (lambda data: data.replace(b'"status":"draft"', b'"status":"approved"', 1), "contradicts itself"),
    ],
)
def test_a_damaged_export_imports_nothing(store, empty_store, history, damage, reason):
    with pytest.raises(FileError, match=reason):
        import_file(empty_store, io.BytesIO(damage(exported(store, "json"))), COMMAND_LINE)
    assert counts(empty_store) == (0, 0, 0, 0, 0)


def half_typed(node, chance):
    if isinstance(node, list):
        return [half_typed(item, chance) if isinstance(item, dict) else item for item in node]
    if isinstance(node, dict):
        return {key: value if key in ("id", "format") else half_typed(value, chance) for key, value in node.items()}
    return node if chance.random() < 0.7 else chance.choice([None, "", "4,", "=1", True, 0, -3, 1e40, "0001-01-01"])


def test_any_draft_can_be_exported_and_reported(empty_store):
    chance = random.Random(1)
    survey = load_case("mixed-ward") | {"non_structural": [{"id": "n", "storey": "s1", "consequence": "low"}]}
    ids = [
        send(empty_store, half_typed(survey, chance) | {"id": str(uuid4())}, status="draft") for _ in range(tries(40))
    ]
    assert [export(empty_store, format, io.BytesIO(), EVERYTHING, COMMAND_LINE) for format in FORMATS] == [len(ids)] * 4
    for survey_id in ids[: tries(15)]:
        output = io.BytesIO()
        write_report(empty_store, survey_id, output, COMMAND_LINE)
        assert output.getvalue().startswith(b"%PDF")


def test_the_command_exports_the_archive_only_as_json_or_when_asked(store, history, tmp_path):
    def count(*options):
        return grieta("export", "--output", tmp_path / "out", "--data", store.folder, *options).stdout.split()[-1]

    assert [count("--format", "csv"), count("--format", "json")] == ["2.", "3."]
    assert count("--format", "xlsx", "--show", "archived", "--surveyor", "surveyor") == "1."
    assert not list(tmp_path.glob("*.partial"))
