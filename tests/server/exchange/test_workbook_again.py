"""What a workbook holds is read or asked about, and one that comes again does what its preview says."""

import io
import random

import openpyxl
import pytest

from server.exchange.errors import FileError
from server.exchange.tables.choices import Choices
from server.exchange.workbook.reading import read_workbook
from server.store.actors import COMMAND_LINE
from server.store.forms import publish
from server.store.portfolio import survey_ids
from server.workflow.revisions import correct
from tests.server.exchange.examples import send
from tests.server.exchange.test_workbook import MASONRY, edited, exported, filled_template, head, read, upload
from tests.support.forms import accept, choose, undo
from tests.support.portfolio import EVERYTHING, words
from tests.support.xlsforms import answered, definition, xlsform

CRACK = {"Survey": "A", "Level": "PB", "Cracked member": "Slab", "Material": "Concrete", "Pattern": "Other"}


def changed(data, change):
    book, output = openpyxl.load_workbook(io.BytesIO(data)), io.BytesIO()
    change(book)
    book.save(output)
    return output.getvalue()


def one_building(*edits):
    return edited(changed(filled_template(), lambda book: book["Surveys"].delete_rows(3)), *edits)


def taken(store, browser, data):
    [change] = read(store, data).changes
    page = accept(browser, upload(browser, data))
    return (*head(store, change.document["id"]), page)


def test_a_tilt_that_is_shown_as_a_percentage_is_that_percentage(store, browser):
    def as_percent(book):
        [cell] = [cell for cell in book["Surveys"][2] if cell.value == 0.025]
        cell.number_format = "0.0%_);[Red](0.0%)"

    row, survey, _page = taken(store, browser, changed(one_building(("Surveys", 2, {"Tilt (%)": 0.025})), as_percent))
    assert (survey["condition"]["tilt_percent"], row.outcome) == (2.5, "urgent")


def test_a_hidden_sheet_is_read_and_a_renamed_one_is_asked_about(store, browser):
    hidden = changed(one_building(), lambda book: setattr(book["Cracks"], "sheet_state", "veryHidden"))
    assert len(read(store, hidden).changes[0].document["cracks"]) == 1
    renamed = changed(hidden, lambda book: setattr(book["Cracks"], "title", "Fisuras"))
    with pytest.raises(FileError, match="Fisuras: "):
        read(store, renamed)
    assert "cracks" not in read(store, renamed, **{"unread_sheet.Fisuras": "ignore"}).changes[0].document

    accept(browser, choose(browser, upload(browser, renamed), **{"unread_sheet.Fisuras": "cracks"}))

    assert len(head(store, _only_id(store))[1]["cracks"]) == 1


def _only_id(store):
    with store.read() as session:
        [survey_id] = survey_ids(session, EVERYTHING)
    return survey_id


@pytest.mark.parametrize(("column", "said"), [(140, "Daño: This column was not read"), (151, "limit of 150 columns")])
def test_a_column_that_is_not_read_stops_it(store, column, said):
    def add(book):
        book["Surveys"].cell(1, column).value, book["Surveys"].cell(2, column).value = "Daño", "grave"

    with pytest.raises(FileError, match=said):
        read(store, changed(one_building(), add))


def test_the_import_page_names_the_limit_of_columns(browser):
    wide = changed(one_building(), lambda book: book["Surveys"].cell(2, 151, 4))
    assert "limit of 150 columns" in words(upload(browser, wide))


def test_sorted_sheets_are_no_change(store):
    send(
        store, answered(definition(), q_generator="no") | {"format": 3, "observations": [{"id": "o1", "note": "Óxido"}]}
    )

    def shuffle(book):
        for sheet in book:
            rows = list(sheet.iter_rows(min_row=2, values_only=True))
            sheet.delete_rows(2, len(rows))
            for row in random.Random(1).sample(rows, len(rows)):
                sheet.append(row)

    assert read(store, changed(exported(store), shuffle)).changes == []


def test_rows_without_a_number_are_never_matched_by_their_order(store, browser):
    cracks = [("Cracks", row, CRACK | {"Crack width (mm)": row / 10}) for row in (2, 3, 4)]
    survey_id = taken(store, browser, one_building(*cracks))[1]["id"]
    shorter = changed(one_building(*cracks), lambda book: book["Cracks"].delete_rows(2))
    reading = read(store, shorter)
    assert reading.changes == [] and "which have no row: Crack 1" in reading.notes[0]

    mended, choices = edited(shorter, ("Cracks", 2, {"Crack width (mm)": 0.35})), Choices()
    with pytest.raises(FileError, match="may be new"), store.read() as session:
        read_workbook(session, mended, choices)
    [question] = choices.open_questions
    second = head(store, survey_id)[1]["cracks"][1]["id"]
    [change] = read(store, mended, **{question.key: second}).changes
    assert [each["width_mm"] for each in change.document["cracks"]] == [0.2, 0.35, 0.4]


def test_a_draft_that_the_workbook_completes_is_assessed_as_previewed_and_that_can_be_undone(store, browser):
    row, survey, _page = taken(store, browser, changed(one_building(), lambda book: book["Elements"].delete_rows(2)))
    assert row.status == "draft"
    preview = upload(browser, one_building())
    assert "State Draft Submitted" in words(preview) and head(store, survey["id"])[0].status == "draft"

    page = accept(browser, preview)

    row = head(store, survey["id"])[0]
    assert row.status == "submitted" and row.outcome and read(store, one_building()).changes == []
    undo(browser, page)
    assert (head(store, survey["id"])[0].status, head(store, survey["id"])[1]) == ("draft", survey)


def test_a_workbook_that_was_undone_brings_its_surveys_back(store, browser):
    for year in (1970, 1980, 1980):
        row, survey, page = taken(store, browser, one_building(("Surveys", 2, {"Year built": year})))
        assert (row.archived, survey["structure"]["year_built"], row.open_conflicts) == (False, year, 0)
        undo(browser, page)
        assert head(store, row.id)[0].archived


def test_the_same_workbook_again_reverts_no_later_correction(store, browser):
    data = one_building(("Surveys", 2, {"Observed damage category": 1}))
    row, survey, _page = taken(store, browser, data)
    with store.write() as session:
        correct(
            session, row.id, row.head_id, survey | {"condition": {"findings": [], "damage_category": 4}}, COMMAND_LINE
        )

    again = read(store, data)
    assert (
        again.changes == [] and "a conflict: Condition › Observed damage category was corrected to 4" in again.notes[0]
    )
    preview = upload(browser, edited(data, ("Surveys", 2, {"Observed damage category": 2})))
    assert "conflict to settle: 4" in words(preview)
    accept(browser, preview)
    assert (head(store, row.id)[0].open_conflicts, head(store, row.id)[0].outcome) == (1, "urgent")


def test_the_preview_says_whose_survey_it_will_be(store, browser):
    assert "Surveyor — supervisor" in words(upload(browser, one_building(("Surveys", 2, {"Surveyor": None}))))
    with pytest.raises(FileError, match=r"Row 2, column B .*A username has"):
        read(store, one_building(("Surveys", 2, {"Surveyor": "Soto, Pedro"})))
    taken(store, browser, one_building())
    assert "its surveyor is not changed" in read(store, one_building(("Surveys", 2, {"Surveyor": "otro"}))).notes[0]


def test_a_strength_typed_over_an_unknown_one_is_asked_about(store):
    send(
        store,
        MASONRY
        | {
            "format": 2,
            "structure": MASONRY["structure"]
            | {"concrete_strength_kgf_cm2": None, "concrete_strength_source": "unknown"},
        },
    )
    data = edited(exported(store), ("Surveys", 2, {"Concrete strength f'c (kgf/cm²)": 150}))
    with pytest.raises(FileError, match="nobody knows it"):
        read(store, data)
    structure = read(store, data, **{"surveys.concrete_strength_source.2": "tested"}).changes[0].document["structure"]
    assert (structure["concrete_strength_kgf_cm2"], structure["concrete_strength_source"]) == (150, "tested")


def test_a_survey_made_by_a_workbook_has_the_programmes_form(store, browser):
    with store.write() as session:
        publish(session, definition(), COMMAND_LINE)
    assert len(taken(store, browser, one_building())[1]["forms"]) == 1
    assert read(store, one_building()).changes == []


def test_an_xlsform_is_sent_to_its_own_page(browser):
    assert "This is an XLSForm" in words(upload(browser, xlsform()))
