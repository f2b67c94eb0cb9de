from contextlib import suppress
from itertools import permutations

import pytest

from survey_forms.checks.layout import layout_problems
from survey_forms.domain.elements import areas_by_class, pier_spans
from survey_forms.drawing.grids import GridError
from survey_forms.drawing.snapping import snapped, with_opening
from survey_forms.drawing.tracing import first_placement, picture_corners, placed_by, traced_photo
from survey_forms.engine.places import place_at
from tests.support.drawing import FRAMED, Sheet, in_format_2, window


def lengths(sheet):
    return {wall.get("label"): wall["length_m"] for wall in sheet.walls}


def test_a_wall_stops_at_the_faces_of_columns_whichever_came_first():
    first, second = Sheet().columns().wall((11, 0), (0, 0)), Sheet().wall((0, 0), (11, 0)).columns()
    assert lengths(first) == lengths(second) == {"A1-A2": 4.6, "A2-A3": 5.6}


def test_a_skewed_wall_stops_at_a_round_columns_edge():
    [wall] = Sheet((0, 3)).columns(diameter_cm=50).wall((0, 0), (3, 4)).walls
    assert (wall["length_m"], wall["angle_deg"], "direction" in wall) == (4.5, 53.1301, False)


def test_a_stair_cores_twin_walls_are_alike_in_any_order():
    for order in permutations([((0, 0), (0, 4)), ((0, 4), (5, 4)), ((5, 0), (5, 4))]):
        sheet = Sheet().columns()
        for ends in order:
            sheet.wall(*ends, FRAMED)
        assert lengths(sheet) == {"A1-B1": 4.4, "A2-B2": 4.4, "B1-B2": 5.4}
        areas = areas_by_class({"height_m": 3, "elements": sheet.elements}, "y")
        assert areas == pytest.approx({"wall_m2": 2 * 440 * 20, "slender_column": 2 * 1600})


def test_no_stretch_of_an_axis_is_counted_twice_or_left_out():
    for stretches in permutations([(0, 5), (5, 11), (0, 11), (2, 8)], 2):
        sheet = Sheet().columns()
        for low, high in stretches:
            with suppress(GridError):
                sheet.wall((low, 0), (high, 0), FRAMED)
        low, high = min(min(stretches)), max(high for _, high in stretches)
        beyond = 0.2 * sum(end in (0, 5, 11) for end in (low, high))
        assert sum(wall["length_m"] for wall in sheet.walls) == pytest.approx(high - low + beyond), stretches
        storey = {"storeys": [{"id": "s", "height_m": 3, "elements": sheet.elements}]}
        assert layout_problems(place_at(storey, ["storeys", "s"]), minor=True) == []


def test_a_removed_wall_gives_its_columns_back():
    sheet = Sheet().columns().wall((0, 0), (5, 0), FRAMED)
    assert sheet["A1"]["part_of_wall"]
    assert in_format_2(sheet.remove("A1-A2").elements) == Sheet().columns().elements


def test_a_typed_length_stays_and_its_bay_is_not_filled_again():
    sheet = Sheet().columns().wall((0, 0), (5, 0)).change("A1-A2", length_m=3)
    assert lengths(sheet.change("A1", size_x_cm=80).wall((0, 0), (11, 0))) == {"A1-A2": 3, "A2-A3": 5.6}
    with pytest.raises(GridError):
        sheet.wall((0, 0), (5, 0))


def test_a_window_keeps_its_distance_from_the_column_when_that_grows():
    sheet = Sheet().columns().wall((0, 0), (5, 0)).change("A1-A2", openings=[window(1, 2)])
    assert pier_spans(sheet.change("A1", size_x_cm=80)["A1-A2"]) == [(0, 1), (3, 4.4)]


def test_elements_follow_their_axes_there_and_back():
    sheet = Sheet().columns().wall((0, 0), (11, 0)).wall((5, 0), (11, 4)).wall((0, 4), (5, 4), FRAMED)
    wider = Sheet((0, 6, 12)).columns().wall((0, 0), (12, 0)).wall((6, 0), (12, 4)).wall((0, 4), (6, 4), FRAMED)
    axes, elements = sheet.axes, sheet.elements
    assert sheet.move_axes(*wider.axes).elements == wider.elements
    assert sheet.move_axes(*axes).elements == elements


def test_an_axis_put_between_two_moves_nothing():
    sheet = Sheet().columns().wall((0, 0), (5, 0))
    before, moved = sheet.elements, sheet.move_axes([0, 2, 5, 11], [0, 4]).elements
    assert [each["x_m"] for each in moved] == [each["x_m"] for each in before]
    assert moved[1]["label"] == "A3"


@pytest.mark.parametrize(
    ("tapped", "meant"),
    [
        ((4.8, 0.2), (5, 0)),
        ((8.1, 2.2), (8, 2)),
        ((2.52, 3.9), (2.5, 4)),
        ((1.6, 2.02), (1.5, 2)),
        ((3, 1.52), (3, 1.5)),
    ],
)
def test_a_finger_means_a_crossing_a_known_point_a_line_or_a_round_place(tapped, meant):
    assert snapped(tapped, 0.01, Sheet().axes, [(8, 2)], (1.5, 9)) == meant


@pytest.mark.parametrize(
    ("x", "width", "start"), [(2.4, 2, 1.3), (0.3, 2, 0), (4.8, 2, 2.6), (1.9, 2, 0.7), (1, None, 0)]
)
def test_an_opening_goes_to_the_middle_an_end_or_where_it_is_tapped(x, width, start):
    wall = Sheet().columns().wall((0, 0), (5, 0))["A1-A2"]
    [placed] = with_opening(wall, {"kind": "door", "width_m": width}, (x, 0), 0.01)
    assert (placed["start_m"], placed["width_m"]) == (start, width or 4.6)


@pytest.mark.parametrize(
    ("x", "door"), [(2, {"width_m": 1}), (0.5, {"width_m": 2}), (4, {"width_m": 1, "start_m": 0.5})]
)
def test_an_opening_never_runs_into_another(x, door):
    wall = Sheet().columns().wall((0, 0), (5, 0))["A1-A2"] | {"openings": [window(1, 2)]}
    with pytest.raises(GridError):
        with_opening(wall, {"kind": "door", **door}, (x, 0), 0.01)


def test_two_points_scale_and_turn_a_picture_which_shows_under_the_storeys_above():
    photo = {"id": "p", "subject": "s2", "width_px": 400, "height_px": 200}
    placement = placed_by(first_placement(photo, (0, 0, 20, 10)), [(0, 0), (10, 0)], [(0, 0), (0, 30)])
    photo["placement_m"] = placement
    assert picture_corners(photo) == [(-30, 0), (-30, 60), (0, 60), (0, 0)]
    survey = {"storeys": [{"id": f"s{level}"} for level in (1, 2, 3)], "photos": [photo]}
    assert [traced_photo(survey, f"s{level}") for level in (1, 2, 3)] == [None, photo, photo]
