import pytest

from survey_forms.engine.merging import merge
from survey_forms.engine.versions import format_needed, in_its_format
from tests.server.methods.buildings import survey
from tests.support.cases import CASE_NAMES, load_case
from tests.support.editing import edited


def test_the_first_surveys_stay_in_format_1():
    assert {in_its_format(load_case(name))["format"] for name in CASE_NAMES} == {1}


@pytest.mark.parametrize(
    ("address", "value", "number"),
    [
        ("site/soil", "D", 1),
        ("structure/isolated", None, 1),
        ("structure/misspelt", True, 1),
        ("storeys/s1/elements/s1e1/diameter_cm", 40, 2),
        ("checklist/tanks", "secured", 2),
        ("site/soil", "unknown", 3),
        ("site/hazards", [], 3),
        ("structure/isolated", True, 3),
        ("storeys/s1/roof", "light", 3),
        ("storeys/s1/elements", [{"id": "e", "kind": "masonry_wall"}], 3),
        ("studies", {"pushover": {"curves": [{"id": "c", "state": "proposed"}]}}, 3),
    ],
)
def test_a_field_or_option_asks_for_the_format_that_it_declares(address, value, number):
    assert format_needed(value, address.split("/")) == number
    assert in_its_format(edited(survey(), address, value))["format"] == number
    assert in_its_format(edited(survey(format=3), address, value))["format"] == 3


def test_colleagues_merge_to_the_higher_format_and_keep_both_hazards():
    base = survey()
    one, other = (
        edited(base | {"format": number}, "site/hazards", [name]) for number, name in ((2, "tsunami"), (3, "landslide"))
    )
    merged, conflicts = merge(base, one, other)
    assert (merged["format"], merged["site"]["hazards"], conflicts) == (3, ["tsunami", "landslide"], [])
