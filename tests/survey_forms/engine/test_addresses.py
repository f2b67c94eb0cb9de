import pytest

from server.languages import use_language
from survey_forms.engine.addresses import field_at, get, put, to_address, to_path
from survey_forms.engine.describing import describe, display
from tests.support.cases import load_case

LENGTH = ["storeys", "s2", "elements", "s2e3", "length_m"]


@pytest.fixture
def survey():
    return load_case("mixed-ward")


def test_an_address_outlasts_the_positions_in_a_path(survey):
    assert to_address(survey, "storeys[1].elements[2].length_m") == LENGTH
    put(survey, ["storeys", "s1"], None)
    assert to_path(survey, LENGTH) == "storeys[0].elements[2].length_m"
    assert get(survey, LENGTH) == 4
    assert to_address(survey, "storeys[3].height_m") is None


def test_putting_makes_the_groups_and_lists_on_the_way():
    survey = {}
    put(survey, ["plan", "length_x_m"], 20)
    put(survey, ["cracks", "k"], {"id": "k"})
    put(survey, ["site", "zone"], None)
    assert survey == {"plan": {"length_x_m": 20}, "cracks": [{"id": "k"}]}


@pytest.mark.parametrize("address", [["storeys", "gone", "height_m"], ["photos", "gone", "caption"]])
def test_putting_inside_an_item_that_is_gone_changes_nothing(survey, address):
    with pytest.raises(KeyError):
        put(survey, address, 3)
    assert survey == load_case("mixed-ward")


def test_places_and_values_are_told_in_words(survey):
    with use_language("es"):
        assert describe(survey, LENGTH) == "Piso 2 › Muro de hormigón 3 › Largo"
        assert display(field_at(LENGTH), 4.5) == "4,5 m"
        assert display(field_at(LENGTH), "4,5x") == "4,5x"
        assert display(field_at(["cracks", "k2", "storey"]), "s4", survey) == "Piso 4"
        assert display(field_at(["condition", "findings"]), []) == "No se encontró nada"
