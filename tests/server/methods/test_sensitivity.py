"""The trials with the weight or a strength a fifth off."""

import pytest
from pytest import approx

from tests.server.methods.buildings import assessed, column, storey, survey, wall


def both_ways(kind):
    return [wall(kind, direction=direction) for direction in "xy"]


@pytest.mark.parametrize(
    ("elements", "strength"),
    [
        ([column()], "concrete_strength"),
        ([column(clear_height_m=0.8)], "concrete_strength"),
        (both_ways("concrete_wall"), "concrete_strength"),
        (both_ways("infill_wall"), "masonry_strength"),
        (both_ways("confined_wall"), "masonry_strength"),
        (both_ways("unreinforced_wall"), "masonry_strength"),
    ],
)
def test_the_weight_and_each_material_in_use_are_tried_both_ways(elements, strength):
    result = assessed(survey(storey(*elements)))
    index = result["hirosawa"]["is_min"]
    assert {(each["input"], each["percent"]): each["is_min"] / index for each in result["sensitivity"]["trials"]} == (
        approx({("weight", -20): 1 / 0.8, ("weight", 20): 1 / 1.2, (strength, -20): 0.8, (strength, 20): 1.2})
    )
