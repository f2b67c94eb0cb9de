import re
import shutil
from pathlib import Path

import pytest

import server
from tests.support.cases import CASES, load_case

MANUAL = (Path(__file__).parents[1] / "docs" / "reference.md").read_text(encoding="utf-8").partition("## Python API")[2]


def test_the_manuals_example_prints_what_it_says(tmp_path, monkeypatch, capsys):
    program, printed = re.findall(r"```\w*\n(.*?)```", MANUAL, re.DOTALL)
    shutil.copytree(CASES, tmp_path / "tests" / "cases")
    monkeypatch.chdir(tmp_path)
    exec(program, {})
    assert capsys.readouterr().out == printed


def test_the_manual_names_the_whole_api():
    assert [name for name in server.__all__ if f"`{name}" not in MANUAL] == []


def test_bad_input_is_refused_by_name(tmp_path):
    with pytest.raises(server.FileError):
        server.load_survey(tmp_path / "absent.json")
    with pytest.raises(server.InvalidSurvey, match="block: This is needed") as refusal:
        server.assess(load_case("mixed-ward") | {"block": None})
    assert [problem["code"] for problem in refusal.value.problems] == ["required"]
    for name, value in (("meli_light", 1), ("meli_light_percent", -1)):
        with pytest.raises(ValueError, match=f"{name}: "):
            server.assess(load_case("mixed-ward"), {name: value})
