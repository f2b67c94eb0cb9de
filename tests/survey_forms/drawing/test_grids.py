from contextlib import suppress
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from survey_forms.grids import walls_between

from server.languages import use_language
from survey_forms.drawing.grids import GridError, axis_name, format_axes, grid_columns, parse_axes
from tests.support.cases import load_case
from tests.support.examples import tries

SECTION = {"size_x_cm": 40, "size_y_cm": 60}
INFILL = {"kind": "infill_wall", "thickness_cm": 15}
CONCRETE = {"kind": "concrete_wall", "thickness_cm": 20}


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


def test_a_wall_stops_at_the_faces_of_columns():
    panels, replaced = walls_between((11, 0), (0, 0), INFILL, columns())
    assert [(p["direction"], p["length_m"], p["x_m"], p["y_m"]) for p in panels] == [
        ("x", 4.6, 2.5, 0),
        ("x", 5.6, 8, 0),
    ]
    assert replaced == []
    [panel], _ = walls_between((5, 0), (5, 4), CONCRETE, columns())
    assert panel == {**CONCRETE, "direction": "y", "length_m": 3.4, "x_m": 5, "y_m": 2}


def test_a_wall_takes_the_place_of_its_end_columns():
    [panel], replaced = walls_between((0, 0), (5, 0), CONCRETE, columns(), with_columns=True)
    assert (panel["length_m"], panel["end_columns"]) == (5.4, 2)
    assert [column["label"] for column in replaced] == ["A1", "A2"]

    standing = [column for column in columns() if column not in replaced] + [panel]
    [next_panel], _ = walls_between((5, 0), (11, 0), CONCRETE, standing, with_columns=True)
    assert (next_panel["length_m"], next_panel["end_columns"]) == (6, 1)


@pytest.mark.parametrize(("end", "cause"), [((5, 4), "along X or Y"), ((0, 0), "along X or Y"), ((5, 0), "already")])
def test_impossible_walls_are_refused(end, cause):
    standing = columns() + walls_between((0, 0), (5, 0), INFILL, columns())[0]
    with use_language("en"), pytest.raises(GridError, match=cause):
        walls_between((0, 0), end, INFILL, standing)


def decimetres(element, axis):
    """Each tenth of a metre of the axis that the element stands on."""
    length_m = element.get("length_m") or element[f"size_{axis}_cm"] / 100
    return range(*(round(10 * (element[f"{axis}_m"] + half * length_m)) for half in (-0.5, 0.5)))


@pytest.mark.parametrize("axis", "xy")
def test_no_stretch_of_an_axis_is_counted_twice(axis):
    """Nor is one left out, or refusing every wall would pass."""
    grid = [column for column in columns() if column["y_m" if axis == "x" else "x_m"] == 0]
    stretches = [(0, 4), (5, 0), (2, 8), (11, 5), (0, 11)]
    for walls in product(product(stretches, (False, True)), repeat=2):
        standing, asked = grid, {at for column in grid for at in decimetres(column, axis)}
        for ends, with_columns in walls:
            points = [(at, 0) if axis == "x" else (0, at) for at in ends]
            with suppress(GridError):
                panels, replaced = walls_between(*points, CONCRETE, standing, with_columns)
                standing = [element for element in standing if element not in replaced] + panels
            asked |= set(range(10 * min(ends), 10 * max(ends)))
        assert sorted(at for element in standing for at in decimetres(element, axis)) == sorted(asked), walls
