from copy import deepcopy

import pytest

from server.exchange.errors import FileError
from server.exchange.tables.cells import in_every_language
from server.exchange.tables.choices import Choices
from server.exchange.tables.element_table import FIELDS, apply_element_table
from server.exchange.tables.element_template import element_template
from server.exchange.tables.headers import heading_key
from server.languages import use_language
from survey_forms.checks.validation import errors
from tests.support.cases import CASE_NAMES, load_case

HEADER = "level,kind,direction,length_m,thickness_cm,count,label\n"


@pytest.fixture
def survey():
    return load_case("three-storey-masonry")


def apply(survey, rows):
    return apply_element_table(survey, (HEADER + rows).encode())


def without_ids(storey):
    return [{key: value for key, value in element.items() if key != "id"} for element in storey["elements"]]


def test_a_table_replaces_only_the_levels_that_it_lists(survey):
    before = deepcopy(survey)
    change = apply(survey, "2,confined_wall,x,5.5,20,3,A\n2,Infill wall,Along Y,4,14,,\n")
    assert without_ids(change.survey["storeys"][1]) == [
        {"kind": "confined_wall", "direction": "x", "length_m": 5.5, "thickness_cm": 20, "count": 3, "label": "A"},
        {"kind": "infill_wall", "direction": "y", "length_m": 4, "thickness_cm": 14},
    ]
    assert change.survey["storeys"][::2] == before["storeys"][::2]
    assert (change.levels, change.elements, change.notes, errors(change.survey)) == ([2], 2, [], [])
    assert survey == before


def test_spanish_headings_and_choices_are_read(survey):
    text = "Muros del cuerpo único\nNIVEL;Tipo;Direccion;Largo (m);Espesor\n1; albanileria confinada ;X;4,6;15\n"
    assert without_ids(apply_element_table(survey, text.encode("cp1252")).survey["storeys"][0]) == [
        {"kind": "confined_wall", "direction": "x", "length_m": 4.6, "thickness_cm": 15}
    ]


def test_no_two_fields_share_a_heading():
    headings = [text for field in FIELDS for text in {heading_key(label) for label in in_every_language(field.label)}]
    assert len(headings) == len(set(headings))


@pytest.mark.parametrize("name", CASE_NAMES)
@pytest.mark.parametrize(("format", "language"), [("csv", "es"), ("csv", "en"), ("xlsx", "es")])
def test_a_filled_template_comes_back_unchanged(name, format, language):
    survey = load_case(name)
    survey["storeys"][0]["elements"][0] |= {"label": "=Ñ;1", "clear_height_m": 2.125}
    with use_language(language):
        template = element_template(format, survey)
    assert apply_element_table(survey, template).survey == survey


def test_an_empty_template_says_that_it_has_no_rows(survey):
    with pytest.raises(FileError, match="no rows"):
        apply_element_table(survey, element_template("xlsx"))


def test_every_bad_row_is_reported_at_once(survey):
    rows = "4,confined_wall,x,4,15\n1,beam,x,4,15\n1,confined_wall,x,-4,15\n1,confined_wall,,4,15\n1,column,,,,2.5\n"
    with pytest.raises(FileError) as refusal:
        apply(survey, rows)
    assert {(problem.row, problem.column) for problem in refusal.value.problems} == {
        (2, "A (level)"),
        (3, "B (kind)"),
        (4, "D (length_m)"),
        (5, "C (direction)"),
        (6, "F (count)"),
        (6, "Side along X"),
        (6, "Side along Y"),
    }


def test_a_likely_unit_slip_is_taken_and_pointed_out(survey):
    [note] = apply(survey, "1,confined_wall,x,4,0.14\n").notes
    assert note.startswith("Row 2, column E (thickness_cm): Unusual") and "14 cm" in note


def test_a_value_that_does_not_apply_to_the_kind_is_left_out_and_pointed_out(survey):
    change = apply_element_table(survey, b"level,kind,direction,length_m,size_x_cm,size_y_cm\n1,column,x,-,30,30")
    assert without_ids(change.survey["storeys"][0]) == [{"kind": "column", "size_x_cm": 30, "size_y_cm": 30}]
    assert change.notes == ["Row 2, column C (direction): Does not apply here, so it is not used."]


def test_cracks_and_photos_follow_their_element_or_outlive_it(survey):
    first, _second, third = survey["storeys"][0]["elements"]
    first["label"] = "M1"
    third |= {"label": "M3", "count": 1, "x_m": 2, "y_m": 5}
    survey["cracks"] = [survey["cracks"][0] | {"id": f"k{n}", "element": f"s1e{n}"} for n in (1, 2, 3)]
    survey["photos"] = [{"id": "p", "sha256": "a" * 64, "subject": "s1e3"}]
    change = apply(survey, "1,confined_wall,y,3,15,8\n1,confined_wall,x,9,15,1,m1\n")
    assert [crack.get("element") for crack in change.survey["cracks"]] == ["s1e1", "s1e2", None]
    assert change.survey["cracks"][2]["x_m"] == 2
    assert change.survey["photos"] == [{"id": "p", "sha256": "a" * 64, "caption": "Confined masonry M3"}]
    assert len(change.notes) == 2 and not errors(change.survey)


def test_the_limit_on_elements_counts_the_other_storeys_too(survey):
    with pytest.raises(FileError, match="at most 10000"):
        apply(survey, "1,confined_wall,x,4,15\n" * 9_999)


def test_a_misshapen_survey_is_refused_by_path(survey):
    with pytest.raises(FileError, match="storeys: Must be a list"):
        apply(survey | {"storeys": 3}, "1,confined_wall,x,4,15\n")


def test_a_refusal_names_the_cause_first(survey):
    with pytest.raises(FileError) as refusal:
        apply_element_table(survey, b"level;kind;size_x_cm;size_y_cm\n1;column;0,4;40\n7;column;40;40\n")
    slip, kind, level = refusal.value.problems
    assert (slip.column, kind.column) == ("C (size_x_cm)", "B (kind)")
    assert "no level 7" in level.message


COLUMNS = "Piso;Tipo;size_x_cm;size_y_cm"


def read(survey, text, **chosen):
    """Each listed level's elements, or else the keys of what is asked."""
    choices = Choices(chosen)
    try:
        change = apply_element_table(survey, text.encode(), choices)
    except FileError:
        assert choices.open_questions
        return [question.key for question in choices.open_questions]
    return {level: without_ids(change.survey["storeys"][level - 1]) for level in change.levels}


def column(x=40, y=40, **more):
    return {"kind": "column", "size_x_cm": x, "size_y_cm": y, **more}


@pytest.mark.parametrize("cells", ["Columna;0,40 m;400 mm", "Columna;40x40;", "Pilar;40;40", "col;0,4 X 0,4 m;40"])
def test_what_has_one_reading_is_converted(survey, cells):
    assert read(survey, f"{COLUMNS}\n1;{cells}") == {1: [column()]}


@pytest.mark.parametrize(
    "name", ["Piso 2", "2°", "2º piso", "NIVEL 2", "Story2", "N2", "2do. Piso", "Segundo piso", "2,0"]
)
def test_a_storey_is_read_by_its_name(survey, name):
    assert list(read(survey, f"{COLUMNS}\n{name};Columna;40;40")) == [2]


@pytest.mark.parametrize("name", ["Sótano", "-1", "P-1", "N+3.20", "1-3", "1,5", "Azotea"])
def test_what_is_no_storey_is_refused(survey, name):
    with pytest.raises(FileError, match="is no storey"):
        apply_element_table(survey, f"{COLUMNS}\n{name};Columna;40;40".encode())


@pytest.mark.parametrize(
    ("text", "key", "answer", "expected"),
    [
        (
            f"{COLUMNS}\nPB;Columna;40;40\nPiso 1;Columna;30;30",
            "storey1",
            "above",
            {1: [column()], 2: [column(30, 30)]},
        ),
        (f"{COLUMNS}\nPB;Columna;40;40\nPiso 1;Columna;30;30", "storey1", "ground", {1: [column(), column(30, 30)]}),
        ("Piso;Tipo;Sección (m)\n1;Columna;0,4x0,6", "sides", "y", {1: [column(60, 40)]}),
        (f"{COLUMNS}\n1;Soporte;40;40", "kind.soporte", "column", {1: [column()]}),
        (f"{COLUMNS};N°\n1;Columna;40;40;12", "unread.N°", "count", {1: [column(count=12)]}),
        (f"{COLUMNS};N°\n1;Columna;40;40;12", "unread.N°", "ignore", {1: [column()]}),
        (f"{COLUMNS};H (cm)\n1;Columna;40;40;70", "unread.H (cm)", "clear_height_m", {1: [column(clear_height_m=0.7)]}),
        (
            f"Edificio;{COLUMNS}\nA;1;Columna;30;30\nB;1;Columna;40;40\n;2;Columna;40;40",
            "building",
            "B",
            {1: [column()], 2: [column()]},
        ),
    ],
)
def test_what_has_two_readings_is_asked(survey, text, key, answer, expected):
    assert read(survey, text) == [key]
    assert read(survey, text, **{key: answer}) == expected


def test_the_usual_short_headings_are_read(survey):
    assert read(survey, f"{COLUMNS};Cant.;Altura (m)\n1;Columna;40;40;12;0,7") == {
        1: [column(count=12, clear_height_m=0.7)]
    }


def test_a_table_creates_the_storeys_that_it_names(survey):
    text = f"{COLUMNS};Altura de piso (cm);Área de piso\n"
    text += "4;Columna;40;40;280;150\n4;Columna;30;30;;\n5;Columna;30;30;280;90"
    storeys = apply_element_table(survey, text.encode()).survey["storeys"]
    assert [(each["height_m"], each["area_m2"], len(each["elements"])) for each in storeys[3:]] == [
        (2.8, 150, 2),
        (2.8, 90, 1),
    ]
    with pytest.raises(FileError, match=r"Row 3.*Row 2 gives this storey another value"):
        apply_element_table(survey, text.replace("30;30;;", "30;30;300;").encode())
