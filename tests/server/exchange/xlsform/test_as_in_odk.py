"""What real forms use, and how their answers come out."""

import io
import re

import pytest

from server.exchange.exports.forms import answer_tables, sheet_name
from server.exchange.report.style import printable
from server.exchange.tables.writer import CsvSheet
from server.exchange.xlsform.reading import read_xlsform
from server.presentation.form_sections import form_sections
from server.store.tables import Form
from survey_forms.checks.validation import validate
from survey_forms.schema.questions.answers import answers_in, new_section
from tests.server.exchange.saving import as_xlsx
from tests.support.forms import FilledForm
from tests.support.portfolio import words
from tests.support.xlsforms import answered, choice, definition, row, xlsform


def value(calculation, *rows, **given):
    survey = answered(definition([*rows, row("calculate", "result", calculation=calculation)]), **given)
    return answers_in(survey, survey["forms"][0]).value("result")


def faults(survey):
    return [each["address"][-1] for each in validate(survey) if each["address"][:1] == ["forms"]]


@pytest.mark.parametrize(
    ("calculation", "expected"),
    [
        ("round(123456, -5)", 100000),
        (r"regex('Ñuñoa', '^\w+$')", True),
        ("'1,5' + 0", 1.5),
        ("concat(0.1 * 3 * 10)", "3"),
    ],
)
def test_an_expression_gives_what_collect_gives(calculation, expected):
    assert value(calculation) == expected


def test_or_other_works_in_the_forms_language():
    form = definition([row("select_one fuel or_other", "fuel")])
    assert (form["choices"]["fuel"][-1]["label"]["es"], form["questions"][1]["label"]["es"]) == ("Otro", "Especifique.")
    for answer, applies in (("other", True), ("gas", False)):
        survey = answered(form, q_fuel=answer)
        assert answers_in(survey, survey["forms"][0]).is_relevant(form["questions"][1]) is applies


def test_a_row_knows_its_position_and_its_siblings_and_a_groups_default_costs_nothing():
    rows = [
        row("begin_repeat", "r", default="1"),
        row("integer", "n"),
        row("calculate", "c", calculation="position(..) * ../n"),
        row("end_repeat"),
    ]
    assert value("sum(${c})", *rows, r_r=[{"id": "a", "q_n": 5}, {"id": "b", "q_n": 7}]) == 19


def test_today_stays_and_the_user_is_who_began():
    form = definition([row("today", "day"), row("username", "username"), row("note", "n", "${username}")])
    section = new_section("f", form, "2026-03-14", "ana") | {"filled_on": "2026-03-17"}
    answers = answers_in({"surveyed_on": "2026-03-14"}, section)
    assert (answers.value("day"), answers.value("username")) == ("2026-03-14", "ana")


def test_the_further_types_are_asked_and_checked():
    rows = [
        row("acknowledge", "ok", required="yes"),
        row("dateTime", "at"),
        row("range", "r", parameters="start=0 end=10 step=2"),
        row("start-geopoint", "here"),
    ]
    form = definition(rows)
    assert faults(answered(form, q_ok="OK", q_at="2026-03-14T10:30", q_r=4, q_here="-33.4 -70.6")) == []
    assert faults(answered(form, q_at="10:30", q_r=5)) == ["q_ok", "q_at", "q_r"]


def test_no_gap_hides_a_row_or_a_column_and_a_carriage_return_is_a_line_break():
    gap = [None] * 30
    data = as_xlsx(
        [["type", "name", "label", *gap, "required"], *[[]] * 70, ["text", "a", "Una_x000D_\ndos", *gap, "yes", "x"]]
    )
    reading = read_xlsform(data, "form.xlsx")
    [question] = reading.definition["questions"]
    assert (question["label"], question["required"]) == ({"default": "Una\ndos"}, ["true"])
    assert [(each.row, each.column) for each in reading.remarks] == [(72, "AI")]


def test_the_report_names_the_choice_that_was_offered_and_marks_what_is_broken_or_unused():
    choices = [choice("room", "1", "Quirófano", wing="n"), choice("room", "1", "Bodega", wing="s")]
    rows = [
        row("text", "wing"),
        row("select_one room", "room", choice_filter="wing = ${wing}"),
        row("integer", "n", constraint=". < 5"),
        row("image", "plate", relevant="${n} < 5"),
    ]
    form = definition(rows, choices, allow_choice_duplicates="yes")
    survey = answered(form, q_wing="n", q_room="1", q_n=9)
    survey["photos"] = [{"id": "p", "sha256": "0" * 64, "subject": survey["forms"][0]["id"], "question": "plate"}]
    text = repr(list(form_sections(survey)))
    assert all(each in text for each in ("Quirófano", "9 (not valid: ", "plate (not used)")) and "Bodega" not in text
    [table] = answer_tables([Form(name="services", definition=form)])
    assert table.single_row(survey)[-1] == "n"


def test_a_changed_type_gets_its_own_column_and_is_warned_of_and_the_file_comes_back(browser):
    browser.set_cookie("language", "en")
    versions = [[row("integer", "h", "Horas")], [row("select_one yes_no", "h", "¿Más de 72?")]]
    for data in map(xlsform, versions):
        page = browser.post("/review/forms", data={"form": (io.BytesIO(data), "form.xlsx")})
        listed = FilledForm(page, "/forms").send(browser)
    assert "h changes from integer to select_one" in words(page)
    address = re.search(r'href="([^"]+/file)"', listed.text)[1]
    assert browser.get(address).data == data

    first, second = map(definition, versions)
    [table] = answer_tables([Form(name="services", definition=each) for each in (second, first)])
    assert list(table.labels.values()) == ["Horas [h]", "¿Más de 72? [h:select_one]"]
    assert table.single_row(answered(first, q_h=48))[1:3] == [48, None]


def test_numbers_and_positions_stay_so_in_a_csv_and_engineering_signs_print():
    output = io.BytesIO()
    CsvSheet(output, ["-99", "-33.45 -70.66 0 5", "-1+A1", "-cmd"])
    assert output.getvalue().decode("utf-8-sig").strip() == "-99,-33.45 -70.66 0 5,'-1+A1,'-cmd"
    assert "☐" not in printable("⌀ ∅ ± ≈ ≃ ⩽ ∆ ‰ µ Ω ✔ ✗ ⇒ ′ ″")


def test_the_bars_of_a_pattern_do_not_make_a_csv_something_else():
    form = "survey,,,,\n,type,name,label,constraint\n,text,a,A,\"regex(., 'a|b|c|d|e|f|g')\"\n"
    assert len(read_xlsform(form.encode(), "form.csv").definition["questions"]) == 1


def test_a_title_with_emoji_gives_a_sheet_name_that_excel_takes():
    assert sheet_name(1, "🏥🔥💧🚑🧯 Lista de verificación del hospital") == "F1 Lista de verificac"
