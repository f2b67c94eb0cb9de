import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from server.languages import use_language
from survey_forms.drawing.grids import GridError, axis_name, format_axes, grid_columns, parse_axes
from tests.support.cases import load_case
from tests.support.examples import tries

SECTION = {"size_x_cm": 40, "size_y_cm": 60}


def columns():
    return grid_columns([0, 5, 11], [0, 4], SECTION, [])


@pytest.mark.parametrize(
    ("text", "positions"),
    [
        ("3x5,75", [0, 5.75, 11.5, 17.25]),
        ("4,85 3,8 4,85", [0, 4.85, 8.65, 13.5]),
        (" 2 × 6 + 3.5m ", [0, 6, 12, 15.5]),
        ("4,5; 2*3", [0, 4.5, 7.5, 10.5]),
        ("4, 5", [0, 4, 9]),
        ("5,75X2", [0, 5.75, 11.5]),
        ("5,750", [0, 5.75]),
        ("", [0]),
    ],
)
def test_spacings_as_people_type_them(text, positions):
    assert parse_axes(text) == positions


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("5,5,5", "Cannot read “5,5,5”"),
        ("6x", "Cannot read"),
        ("2,5x3,5", "Cannot read"),
        ("2x3x4", "Cannot read"),
        ("cinco", "Cannot read"),
        ("6x575", "in metres"),
        ("-4", "in metres"),
        ("99999x5", "at most 60"),
    ],
)
def test_bad_spacings_name_the_cause(text, cause):
    with use_language("en"), pytest.raises(GridError, match=cause):
        parse_axes(text)


@settings(derandomize=True, max_examples=tries(60))
@given(st.lists(st.sampled_from([300, 1234, 5750, 50_000]), max_size=12), st.sampled_from(["es", "en"]))
def test_written_spacings_read_back(spacings_mm, language):
    positions = [sum(spacings_mm[:bays]) / 1000 for bays in range(len(spacings_mm) + 1)]
    with use_language(language):
        assert parse_axes(format_axes(positions)) == positions


def test_axis_letters_go_on_past_z():
    assert [axis_name("y", index) for index in (0, 25, 26, 52)] == ["A", "Z", "AA", "BA"]


def test_a_grid_gives_the_pavilions_columns():
    laid = grid_columns(parse_axes("6x5,75"), parse_axes("4,85 2,45 6,2"), SECTION, [])
    expected = load_case("frame-pavilion")["storeys"][0]["elements"]
    assert [(c["x_m"], c["y_m"]) for c in laid] == [(c["x_m"], c["y_m"]) for c in expected]
    assert (laid[0]["label"], laid[-1]["label"]) == ("A1", "D7")


def test_laying_a_grid_again_adds_only_what_is_missing():
    assert [column["label"] for column in grid_columns([0, 5, 11], [0, 4], SECTION, columns()[1:])] == ["A1"]
