from io import BytesIO

import pytest

from survey_forms.engine.merging import same
from tests.support.portfolio import words

HEADER = "level;kind;direction;length_m;thickness_cm;count\n"


def upload(pages, content):
    return pages.post("/elements", revision=pages.view["head"], table=(BytesIO(content), "table"))


def test_a_table_replaces_the_elements_of_the_levels_that_it_lists(masonry):
    before = masonry.view
    page = upload(masonry, f"{HEADER}2;confined_wall;x;4,5;20;12\n2;confined_wall;y;5;20;9\n".encode("cp1252"))
    storeys = masonry.view["survey"]["storeys"]
    assert [(wall["length_m"], wall["count"]) for wall in storeys[1]["elements"]] == [(4.5, 12), (5, 9)]
    assert storeys[::2] == before["survey"]["storeys"][::2]
    assert masonry.view["result"] != before["result"]
    assert "Rows read: 2. Storeys replaced: 2." in words(page)


@pytest.mark.parametrize("extension", ["xlsx", "csv"])
def test_the_template_holds_the_surveys_elements_and_goes_back_in_unchanged(masonry, extension):
    before = masonry.view
    page = upload(masonry, masonry.get(f"/elements.{extension}").data)
    assert "Nothing was changed." in words(page) and "Storeys replaced" not in words(page)
    assert same(masonry.view["survey"], before["survey"])


def test_errors_come_by_row_and_column_and_nothing_changes(masonry):
    before = masonry.view
    page = upload(masonry, f"{HEADER}1;confined_wall;x;long;20;1\n1;confined_wall;z;3;20;1\n".encode())
    assert page.status_code == 422
    assert "Row 2, column D" in words(page)
    assert "Row 3, column C" in words(page)
    assert masonry.view == before


def test_a_table_that_needs_a_strength_which_the_survey_lacks_says_so(masonry):
    before = masonry.view
    page = upload(masonry, f"{HEADER}1;concrete_wall;x;4;20;1\n".encode())
    assert page.status_code == 422
    assert "Concrete strength" in words(page)
    assert masonry.view == before


def test_a_missing_file_is_asked_for(masonry):
    assert "Choose a CSV or XLSX file." in words(masonry.post("/elements", revision=masonry.view["head"]))
