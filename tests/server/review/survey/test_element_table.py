import html
import re
from io import BytesIO

import pytest

from survey_forms.engine.merging import same
from tests.support.forms import FilledForm, accept, choose, undo
from tests.support.portfolio import words

HEADER = "level;kind;direction;length_m;thickness_cm;count\n"


def upload(pages, content):
    return pages.post("/elements", revision=pages.view["head"], table=(BytesIO(content), "table"))


def test_a_table_replaces_the_elements_of_the_levels_that_it_lists(masonry):
    before = masonry.view
    table = f"{HEADER}2;confined_wall;x;4,5;20;12\n2;confined_wall;y;5;20;9\n"
    page = accept(masonry.browser, upload(masonry, table.encode("cp1252")))
    storeys = masonry.view["survey"]["storeys"]
    assert [(wall["length_m"], wall["count"]) for wall in storeys[1]["elements"]] == [(4.5, 12), (5, 9)]
    assert storeys[::2] == before["survey"]["storeys"][::2]
    assert masonry.view["result"] != before["result"]
    assert "Saved as revision 2." in words(page)


@pytest.mark.parametrize("extension", ["xlsx", "csv"])
def test_the_template_holds_the_surveys_elements_and_goes_back_in_unchanged(masonry, extension):
    before = masonry.view
    page = accept(masonry.browser, upload(masonry, masonry.get(f"/elements.{extension}").data))
    assert "Nothing was changed." in words(page)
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
    assert "Concrete strength" in words(page) and 'name="accept"' not in page.text
    assert masonry.view == before


def test_a_missing_file_is_asked_for(masonry):
    assert "Choose a CSV or XLSX file." in words(masonry.post("/elements", revision=masonry.view["head"]))


WALLS = "Piso;Tipo;Dirección;Largo (cm);Espesor;Cuántos\n"
WALLS += "1;confined_wall;x;450;20;20\n1;confined_wall;y;500;20;20\nTotal;;;;;40"


def preview(pages, text=WALLS):
    return pages.post("/elements", revision=pages.view["head"], table=(BytesIO(text.encode()), "<b>.csv"))


def counts(pages):
    return [wall["count"] for wall in pages.view["survey"]["storeys"][0]["elements"]]


def test_nothing_is_stored_until_the_question_is_answered_and_the_preview_accepted(masonry):
    before, page = masonry.view, preview(masonry)
    assert "What does the column “Cuántos” hold?" in words(page) and 'name="accept"' not in page.text

    page = choose(masonry.browser, page, **{"unread.Cuántos": "count"})

    for said in ("converted from cm to m", "Row 4: Left out", "Lowest Is 0.155 0.", "Preview of <b>.csv"):
        assert said in words(page)
    assert masonry.view == before
    assert "Lowest Is: 0.155 →" in words(accept(masonry.browser, page))
    assert counts(masonry) == [20, 20]


def test_a_choice_that_was_changed_is_shown_before_it_can_be_accepted(masonry):
    before, page = masonry.view, choose(masonry.browser, preview(masonry), **{"unread.Cuántos": "ignore"})
    assert "accept it again" in words(accept(masonry.browser, page, {"choice.skip": "2"}))
    assert masonry.view == before


def test_a_mapping_is_remembered_for_the_same_headings(masonry):
    accept(masonry.browser, choose(masonry.browser, preview(masonry), **{"unread.Cuántos": "count"}))
    page = preview(masonry, WALLS.replace(";20\n", ";7\n"))
    assert "as they were last time" in words(page)
    accept(masonry.browser, page)
    assert counts(masonry) == [7, 7]


def test_undoing_keeps_what_the_surveyor_has_changed_since(masonry):
    before = masonry.view["survey"]
    page = accept(masonry.browser, choose(masonry.browser, preview(masonry), **{"unread.Cuántos": "count"}))
    masonry.edit_on_tablet(["notes"], "Later")

    undo(masonry.browser, page)

    after = masonry.view["survey"]
    # The numbers that the table's elements had are never given again.
    assert [each.pop("last_element") for each in after["storeys"] if "last_element" in each]
    assert same(after, before | {"notes": "Later", "format": 3})
    assert "undone already" in words(FilledForm(page, "/undo").send(masonry.browser))


def test_an_element_table_at_import_files_is_led_to_its_survey(masonry):
    page = masonry.browser.post("/review/import", data={"files": (BytesIO(WALLS.encode()), "muros.csv")})
    link = html.unescape(re.search(r'href="([^"]+/elements\?[^"]+)"', page.text)[1])
    page = choose(masonry.browser, masonry.browser.get(link), **{"unread.Cuántos": "count"})
    accept(masonry.browser, page)
    assert counts(masonry) == [20, 20]
