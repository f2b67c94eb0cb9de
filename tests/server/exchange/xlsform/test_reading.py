import pytest
from click.testing import CliRunner

from server.cli import main
from server.exchange.errors import FileError
from server.exchange.xlsform.reading import read_xlsform
from server.store.forms import published
from tests.support.xlsforms import CHOICES, SERVICES, choice, row, xlsform


def read(rows, choices=CHOICES):
    return read_xlsform(xlsform(rows, choices), "form.xlsx")


def places(problems):
    return [(each.sheet, each.row, each.column) for each in problems]


def test_every_supported_kind_is_read_with_nothing_to_report():
    reading = read(SERVICES)
    assert (reading.left_out, reading.remarks) == ([], [])
    assert reading.definition["questions"][1]["label"] == {"es": "¿Hay generador?", "en": "Is there a generator?"}


def test_what_cannot_be_used_is_named_with_all_that_hangs_on_it():
    reading = read(
        [
            row("text", "kept", parameters="rows=3"),
            {},
            row("barcode", "tag"),
            row("text", "after", relevant="${tag} != ''"),
            row("integer", "odd", constraint="pow(., 2) < 9"),
            row("text", "fired", calculation="1", trigger="${kept}"),
            row("select_one_from_file towns.csv", "town"),
            row("begin_repeat", "outer"),
            row("integer", "each"),
            row("begin_repeat", "inner"),
            row("text", "deep"),
            row("end_repeat"),
            row("end_repeat"),
            row("calculate", "which", calculation="${each} + 1"),
        ]
    )
    wanted = {
        4: "type",
        5: "relevant",
        6: "constraint",
        7: "trigger",
        8: "type",
        11: "type",
        12: "name",
        15: "calculation",
    }
    assert places(reading.left_out) == [("survey", *place) for place in wanted.items()]
    assert {each.row for each in reading.remarks} == {2}
    assert [each["name"] for each in reading.definition["questions"]] == ["kept", "outer", "each"]


@pytest.mark.parametrize(
    ("rows", "choices", "reason"),
    [
        ([row("calculate", "a", calculation="${b}"), row("calculate", "b", calculation="${a}")], [], "Row 2.*itself"),
        ([row("text", f"n{number}") for number in range(501)], [], "at most 500"),
        ([row("select_one x", "a")], [choice("x", f"c{number}", "C") for number in range(3001)], "3000 choices"),
        ([row("begin_group", "a")], [], "pyxform says"),
        ([row("audio", "a")], [], "no question"),
    ],
)
def test_a_form_past_a_limit_or_with_a_mistake_is_refused(rows, choices, reason):
    with pytest.raises(FileError) as refusal:
        read(rows, choices or CHOICES)
    refusal.match(reason)


@pytest.mark.parametrize("data", [b"", b"PK\x03\x04", b"name,code\na,b", xlsform()[:900], b"x" * 2_000_001], ids=len)
def test_other_files_are_refused(data):
    with pytest.raises(FileError):
        read_xlsform(data, "form.xlsx")


def test_the_command_publishes_without_a_question_only_when_told_to(store, tmp_path):
    file = tmp_path / "form.xlsx"
    file.write_bytes(xlsform([*SERVICES, row("barcode", "tag")]))
    add = ["add", str(file), "--data", str(store.folder)]
    for words, status, count in ((["check", str(file)], 1, 0), (add, 1, 0), ([*add, "--without-unsupported"], 0, 1)):
        result = CliRunner().invoke(main, ["form", *words])
        assert result.exit_code == status and "survey: Row 22, column type" in result.output
        with store.read() as session:
            assert len(published(session)) == count
