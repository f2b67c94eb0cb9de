import pytest

from server.presentation.methods.meli import meli_section
from server.presentation.methods.shiga import shiga_section
from tests.server.methods.buildings import assessed, storey, survey, wall


@pytest.mark.parametrize("kind", ["concrete_wall", "confined_wall"])
@pytest.mark.parametrize(("directions", "tone"), [("xy", "good"), ("x", "warn")])
def test_an_index_is_good_only_if_it_covers_the_whole_building(kind, directions, tone):
    document = survey(storey(*(wall(kind, 60, direction) for direction in directions)))
    result = assessed(document)
    summary = (shiga_section(document, result) if kind == "concrete_wall" else meli_section(result)).blocks[0]
    assert summary.tone == tone
    assert ("covers only 1 of 2" in summary.text) == (tone == "warn")
