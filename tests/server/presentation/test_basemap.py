import pytest

from server.presentation.basemap import LAND, MapPoint, draw_map
from server.presentation.basemap.cells import WORLD, cell_names, read_cell
from survey_forms.drawing.primitives import to_svg


@pytest.mark.parametrize(
    ("position", "town"), [((-33.4, -70.6), "Santiago"), ((-12.1, -77.0), "Lima"), ((-0.2, -78.5), "Quito")]
)
def test_a_map_has_land_and_the_nearest_large_town(position, town):
    picture = to_svg(draw_map([MapPoint(*position, "study")], "Map"))
    assert f">{town}<" in picture and LAND in picture


@pytest.mark.parametrize("positions", [[(90, 180)], [(-40, -130)], [(-27.1, -109.4), (-54.9, -67.6)]])
def test_any_position_can_be_drawn(positions):
    drawing = draw_map([MapPoint(*each, "urgent") for each in positions], "Map", legend=True)
    assert to_svg(drawing).count("<circle") >= len(positions)


def test_a_wide_view_takes_the_coarse_world_and_open_sea_is_empty():
    assert (cell_names(-75, -56, -66, -17), cell_names(-72, -34, -69, -33)) == ([WORLD], ["-8_-4", "-7_-4"])
    assert all(read_cell(WORLD)[kind] for kind in ("land", "coasts", "borders", "towns"))
    assert not any(read_cell("../x").values())
