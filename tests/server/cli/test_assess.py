import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from server.cli import main
from tests.server.exchange.examples import grieta
from tests.server.methods.buildings import mismatches
from tests.support.cases import CASE_NAMES, CASES, load_case, load_expected


def run(*arguments):
    return CliRunner().invoke(main, ["assess", *map(str, arguments)], catch_exceptions=False)


def saved(tmp_path, survey):
    path = tmp_path / "survey.json"
    path.write_text(json.dumps(survey), encoding="utf-8")
    return path


@pytest.mark.parametrize("name", CASE_NAMES)
def test_json_is_the_result_document(name):
    outcome = run(CASES / f"{name}.json", "--json")
    assert outcome.exit_code == 0
    assert mismatches(json.loads(outcome.stdout), load_expected(name)) == []


def test_the_table_leads_with_the_outcome_and_gives_the_arithmetic_on_request():
    brief, full = run(CASES / "mixed-ward.json").stdout, run(CASES / "mixed-ward.json", "--full").stdout
    assert brief.index("Urgent") < brief.index("Uncertain") < brief.index("4 Y     Fails   A     0.120  0.081")
    assert "This is a screening" in brief
    assert "The arithmetic" in full and "The arithmetic" not in brief


def test_spanish_has_decimal_commas():
    assert "No cumple  A     0,120  0,081" in run(CASES / "mixed-ward.json", "--lang", "es").stdout


def test_an_invalid_survey_exits_2_and_lists_every_problem(tmp_path):
    survey = load_case("mixed-ward")
    survey["storeys"][1]["elements"][3]["length_m"] = -1
    del survey["site"]["zone"]
    outcome = run(saved(tmp_path, survey), "--json")
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert "storeys[1].elements[3].length_m: Must be more than zero." in outcome.stderr
    assert "site.zone" in outcome.stderr


def test_a_warning_does_not_block_and_stays_out_of_the_result(tmp_path):
    survey = load_case("mixed-ward")
    survey["storeys"][1]["wieght_tf"] = 300
    outcome = run(saved(tmp_path, survey), "--json")
    assert outcome.exit_code == 0 and "hirosawa" in json.loads(outcome.stdout)
    assert "storeys[1].wieght_tf" in outcome.stderr


@pytest.mark.parametrize("content", [None, b"", b"{", b"[]", b'{"format": 1, "storeys": 3}', b"\xff\xd8\xff"])
def test_an_unusable_file_exits_2_and_is_named(tmp_path, content):
    path, table = tmp_path / "survey.json", tmp_path / "table.csv"
    if content is not None:
        path.write_bytes(content)
    table.write_text("level,kind,size_x_cm,size_y_cm\n1,column,30,30\n", encoding="utf-8")
    for outcome in (run(path), run(path, "--elements", table)):
        assert (outcome.exit_code, outcome.stdout) == (2, "")
        assert "survey.json" in outcome.stderr


def test_a_table_replaces_the_elements_of_the_levels_that_it_lists(tmp_path):
    table = tmp_path / "table.csv"
    table.write_text("level;kind;direction;length_m;thickness_cm;count\n3;confined_wall;x;4,6;15;5\n", encoding="utf-8")
    rows = json.loads(run(CASES / "three-storey-masonry.json", "--json", "--elements", table).stdout)["hirosawa"][
        "storeys"
    ]
    expected = [row["is"] for row in load_expected("three-storey-masonry")["hirosawa"]["storeys"]]
    assert [row["is"] for row in rows] == pytest.approx([*expected[:4], expected[4] / 2, 0], abs=1e-6)


def test_a_faulty_table_exits_2_with_its_row(tmp_path):
    table = tmp_path / "table.csv"
    table.write_text("level,kind,size_x_cm,size_y_cm\n1,column,wide,30\n", encoding="utf-8")
    outcome = run(CASES / "mixed-ward.json", "--elements", table)
    assert outcome.exit_code == 2 and "table.csv" in outcome.stderr and "Row 2" in outcome.stderr


def test_a_name_cannot_steer_the_terminal(tmp_path):
    survey = {**load_case("mixed-ward"), "block": "B\x1b]0;title\x07", "odd\x1b]key": 1}
    assert "\x1b" not in run(saved(tmp_path, survey)).output


def test_it_loads_neither_the_web_nor_the_database():
    script = (
        "import sys; from server.cli import main; main(sys.argv[1:], standalone_mode=False);"
        "assert not {'flask', 'sqlalchemy', 'openpyxl'} & set(sys.modules)"
    )
    command = [sys.executable, "-c", script, "assess", str(CASES / "mixed-ward.json")]
    subprocess.run(command, check=True, capture_output=True, timeout=120)


def test_a_table_is_converted_and_a_refusal_names_the_flag_that_settles_it(tmp_path):
    survey, table = tmp_path / "survey.json", tmp_path / "walls.csv"
    survey.write_text(json.dumps(load_case("three-storey-masonry")))
    table.write_text("Piso;Tipo;Dirección;Largo (cm);Espesor;Cuántos\n1;confined_wall;x;450;20;20", encoding="utf-8")

    refused = grieta("assess", survey, "--elements", table)
    assert (refused.exit_code, "--choose 'unread.Cuántos=count'" in refused.stderr) == (2, True)

    for flags in (["--choose", "unread.Cuántos=count"], ["--column", "count=Cuántos"]):
        taken = grieta("assess", survey, "--elements", table, *flags)
        assert (taken.exit_code, "converted from cm to m" in taken.stderr) == (0, True)


@pytest.mark.parametrize("number", ["NaN", "-Infinity", "1e999"])
def test_a_number_that_is_none_is_refused_with_its_path(tmp_path, number):
    survey = load_case("three-storey-masonry")
    survey["storeys"][1]["elements"][0]["length_m"] = "HERE"
    (tmp_path / "survey.json").write_text(json.dumps(survey).replace('"HERE"', number))
    assert f"storeys[1].elements[0].length_m: {number} is not" in grieta("assess", tmp_path / "survey.json").stderr
