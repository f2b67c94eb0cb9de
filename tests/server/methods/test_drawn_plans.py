"""Round columns, skewed walls and piers; and that no index depends on how a plan was drawn."""

import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from survey_forms.domain.elements import pier_spans
from survey_forms.drawing.grids import GridError
from tests.server.methods.buildings import assessed, column, storey, survey, wall
from tests.support.drawing import CONCRETE, FRAMED, INFILL, Sheet, window
from tests.support.examples import tries


def areas(*elements):
    return [row["areas_cm2"] for row in assessed(survey(storey(*elements)))["hirosawa"]["storeys"]]


def test_a_round_column_has_its_diameter_as_its_depth():
    along_x, along_y = areas({"kind": "column", "diameter_cm": 50, "clear_height_x_m": 1})
    assert along_x == pytest.approx({"short_column": math.pi * 625})
    assert along_y == pytest.approx({"slender_column": math.pi * 625})


def test_a_skewed_wall_is_shared_by_the_squares_in_every_method_and_keeps_its_class():
    skewed = [wall(kind, 2, None, angle_deg=30) for kind in ("concrete_wall", "confined_wall")]
    result = assessed(survey(storey(*skewed)))
    for direction, row, share in zip("xy", result["hirosawa"]["storeys"], (0.75, 0.25), strict=True):
        assert row["areas_cm2"] == pytest.approx({"wall_m3": 4000 * share, "confined_wall": 4000 * share})
        assert result["hassan_sozen"]["wall_index_percent"][direction] == pytest.approx(0.44 * share)
    for method, index in (("meli", "density_percent"), ("shiga", "wall_index_percent")):
        along_x, along_y = (row[index] for row in result[method]["storeys"])
        assert along_x == pytest.approx(3 * along_y)
        assert along_y > 0


def test_a_wall_with_a_window_counts_as_its_piers():
    with_window = assessed(survey(storey(column(), wall("confined_wall", 6, openings=[window(1, 2)]))))
    piers = assessed(survey(storey(column(), wall("confined_wall", 1), wall("confined_wall", 3))))
    assert [with_window[name] for name in ("hirosawa", "meli", "shiga")] == [
        piers[name] for name in ("hirosawa", "meli", "shiga")
    ]


def test_a_narrow_concrete_pier_beside_a_low_window_is_a_short_column():
    along_x, _ = areas(wall(openings=[window(0.5, 1, height_m=0.8)], end_columns=2))
    assert along_x == pytest.approx({"short_column": 1000, "wall_m3": 5000})


AXES = ([0, 5, 11, 15], [0, 4, 9])
CROSSINGS = [(x, y) for x in AXES[0] for y in AXES[1]]
# Neighbouring crossings, straight or diagonal, so that no two walls ask for the same stretch.
BAYS = [
    ((AXES[0][i], AXES[1][j]), (AXES[0][i + right], AXES[1][j + up]))
    for i in range(4)
    for j in range(3)
    for right, up in ((1, 0), (0, 1), (1, 1))
    if i + right < 4 and j + up < 3
]
KINDS = [INFILL, CONCRETE, FRAMED, {"kind": "confined_wall", "thickness_cm": 15, "with_columns": True}]
MOVES = {
    "as it is": (lambda x, y: (x, y), False),
    "mirrored": (lambda x, y: (15 - x, y), False),
    "turned": (lambda x, y: (9 - y, x), True),
}


def indices(columns, walls, move="as it is", columns_first=True):
    place, turned = MOVES[move]
    sheet = Sheet(*(sorted({place(*at)[way] for at in CROSSINGS}) for way in (0, 1)))

    def stand_columns():
        for at, sides in columns.items():
            sizes = ("size_y_cm", "size_x_cm") if turned else ("size_x_cm", "size_y_cm")
            section = dict(zip(sizes, sides, strict=True)) if sides[1:] else {"diameter_cm": sides[0]}
            sheet.add({"kind": "column", **section, **dict(zip(("x_m", "y_m"), place(*at), strict=True))})

    if columns_first:
        stand_columns()
    for (start, end), (kind, _) in walls:
        with suppress(GridError):
            sheet.wall(place(*start), place(*end), kind | {"label": None})
    if not columns_first:
        stand_columns()
    for each, ((start, end), (_, has_window)) in zip(sheet.walls, walls, strict=True):
        if has_window:
            # A metre from the same end of the building's wall, whichever end it now starts at.
            is_reversed = place(*start) > place(*end)
            each["openings"] = [window(round(each["length_m"] - 2.2, 4) if is_reversed else 1, 1.2)]
            assert len(pier_spans(each)) == 2
    sides = {"length_x_m": 9, "length_y_m": 15} if turned else {"length_x_m": 15, "length_y_m": 9}
    result = assessed(survey(storey(*sheet.elements), storey(*sheet.elements), plan=sides))
    found = {"priority": result["hassan_sozen"]["priority_index_percent"], "sd": result["hirosawa"]["sd"]}
    for method, index in (("hirosawa", "is"), ("meli", "density_percent"), ("shiga", "wall_index_percent")):
        for row in result[method]["storeys"]:
            found[method, row["level"], (row["direction"] == "x") != turned] = row[index]
    return found


@settings(derandomize=True, max_examples=tries(50), deadline=None)
@given(
    st.dictionaries(st.sampled_from(CROSSINGS), st.sampled_from([(40, 40), (30, 60), (45,)]), min_size=4),
    st.dictionaries(st.sampled_from(BAYS), st.tuples(st.sampled_from(KINDS), st.booleans()), min_size=2, max_size=8),
    st.randoms(),
)
def test_a_plan_mirrored_turned_or_drawn_in_another_order_gives_the_same_indices(columns, walls, chance):
    walls = list(walls.items())
    expected = pytest.approx(indices(columns, walls), rel=1e-4, abs=1e-9)
    assert indices(columns, walls, "mirrored") == expected
    assert indices(columns, walls, "turned") == expected
    assert indices(columns, chance.sample(walls, len(walls)), columns_first=False) == expected
