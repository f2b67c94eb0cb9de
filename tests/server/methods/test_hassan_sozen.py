from tests.server.methods.buildings import assessed, column, mismatches, storey, survey, wall


def test_the_ground_storeys_sections_are_set_against_every_floor():
    walls = wall(count=2), wall("infill_wall", 5, "y"), wall("confined_wall", 2, "y"), wall("unreinforced_wall", 3, "x")
    ground = storey(column(count=9), column(clear_height_m=0.8), *walls)
    found = assessed(survey(ground, storey(column(80, count=30), area_m2=60)))["hassan_sozen"]
    expected = {
        "column_index_percent": 0.5,
        "wall_index_percent": {"x": 1.0375, "y": 0.0875},
        "priority_index_percent": 0.5875,
    }
    assert mismatches(found, expected) == []
