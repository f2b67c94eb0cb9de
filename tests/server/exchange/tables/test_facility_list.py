import pytest

from server.exchange.tables.facility_list import facility_template, read_facility_list
from server.languages import use_language
from tests.server.exchange.saving import as_csv, as_xlsx

ROWS = [
    ["Establecimientos de ejemplo"],
    ["Código", "Nombre oficial", "Comuna", "Latitud", "Longitud", "Zona", "Suelo", "Encuestador", "Camas"],
    [117101, "Hospital de ejemplo, Ñuble", "Chillán", -36.608, -72.089, 3, "iii", "surveyor", 400],
    ["007", "Posta de ejemplo"],
]


@pytest.mark.parametrize(
    "data", [as_xlsx(ROWS), as_csv(ROWS), as_csv(ROWS, ";", "cp1252", ",")], ids=["xlsx", "csv", "es"]
)
def test_a_register_becomes_assignments(data):
    facilities = read_facility_list(data)
    assert [(row.row, row.surveyor) for row in facilities.rows] == [(3, "surveyor"), (4, None)]
    assert [row.assignment for row in facilities.rows] == [
        {
            "facility": {"code": "117101", "name": "Hospital de ejemplo, Ñuble", "locality": "Chillán"},
            "location": {"latitude": -36.608, "longitude": -72.089},
            "site": {"demand": "nch433", "zone": 3, "soil": "III"},
        },
        {"facility": {"code": "007", "name": "Posta de ejemplo"}},
    ]
    assert (facilities.problems, facilities.ignored_columns) == ([], ["Camas"])


def test_bad_rows_are_set_apart_from_good_ones():
    text = "name,block,lat,lon,zone\nA,1\n,2\nB,,-133,10\nC,,-33\nD,,,,4\na,1\nA,2\n"
    facilities = read_facility_list(text.encode())
    assert [row.row for row in facilities.rows] == [2, 8]
    places = [(problem.row, problem.column) for problem in facilities.problems]
    assert places == [(3, "A (name)"), (4, "C (lat)"), (5, "D (lon)"), (6, "E (zone)"), (7, None)]


def test_a_list_of_names_alone_keeps_their_commas():
    [row] = read_facility_list(b"Establecimiento\nHospital de ejemplo, ala sur\n").rows
    assert row.assignment == {"facility": {"name": "Hospital de ejemplo, ala sur"}}


def test_the_template_is_read_once_filled_in():
    with use_language("es"):
        facilities = read_facility_list(facility_template("csv") + b"Posta;12;Quirihue;A;-36,28;-72,54;3;D;Urgente;ana")
    assert (len(facilities.rows), facilities.problems, facilities.ignored_columns) == (1, [], [])
    assert facilities.rows[0].assignment["note"] == "Urgente"


def test_every_error_of_a_row_is_reported_once_and_a_warning_keeps_its_row():
    facilities = read_facility_list(b"name,lat,lon,zone,soil\nA,-136,-72,5,Z\nB,36,-72,3,II\nC,south,-72\n")
    places = sorted((problem.row, problem.column) for problem in facilities.problems)
    assert places == [(2, "B (lat)"), (2, "D (zone)"), (2, "E (soil)"), (4, "B (lat)")]
    assert [(warning.row, warning.column) for warning in facilities.warnings] == [(3, "B (lat)")]
    assert [row.row for row in facilities.rows] == [3]


def test_rows_are_the_same_facility_and_block_only_where_the_store_would_say_so():
    listed = read_facility_list(b"name,code,block\nA,1-12,A\nB,11-2,A\nA,1-12,A'\nC,1-12, a\n")
    assert [row.row for row in listed.bad_rows] == [5]
