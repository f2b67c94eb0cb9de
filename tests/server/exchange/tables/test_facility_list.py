import pytest

from server.exchange.errors import FileError
from server.exchange.tables.choices import Choices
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
    assert (facilities.problems, facilities.ignored_columns, facilities.rows[0].details["beds"]) == ([], [], 400)


def test_bad_rows_are_set_apart_from_good_ones():
    text = "name,block,lat,lon,zone\nA,1\n,2\nB,,-133,10\nC,,-33\nD,,,,4\na,1\nA,2\n"
    facilities = read_facility_list(text.encode())
    assert [row.row for row in facilities.rows] == [2, 5, 8]
    places = [(problem.row, problem.column) for problem in facilities.problems]
    assert places == [(3, "A (name)"), (4, "C (lat)"), (6, "E (zone)"), (7, None)]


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
    assert places == [(2, "B (lat)"), (2, "D (zone)"), (2, "E (soil)")]
    assert [(warning.row, warning.column) for warning in facilities.warnings] == [(3, "B (lat)"), (4, "B (lat)")]
    assert [row.row for row in facilities.rows] == [3, 4]


def test_rows_are_the_same_facility_and_block_only_where_the_store_would_say_so():
    listed = read_facility_list(b"name,code,block\nA,1-12,A\nB,11-2,A\nA,1-12,A'\nA,1-12, a\nC,1-12,A\n")
    assert [row.row for row in listed.bad_rows] == [5]
    assert [(each.row, "another name" in each.message) for each in listed.warnings] == [(6, True)]


def only_row(text, **options):
    [row] = read_facility_list(text.encode(), **options).rows
    return row


@pytest.mark.parametrize(
    "headings",
    [
        "EstablecimientoCodigo;EstablecimientoGlosa;ComunaGlosa;Latitud;Longitud",
        "Código Único;Nombre del establecimiento;Distrito;Latitud (grados decimales);Longitud (grados decimales)",
        "CLUES;NOMBRE DE LA UNIDAD;MUNICIPIO;LATITUD;LONGITUD",
    ],
)
def test_the_headings_of_national_registers_need_no_mapping(headings):
    assert only_row(f"{headings}\n900001;Posta Norte;Villa Alta;-33.4;-70.6").assignment == {
        "facility": {"code": "900001", "name": "Posta Norte", "locality": "Villa Alta"},
        "location": {"latitude": -33.4, "longitude": -70.6},
    }


def test_of_two_columns_for_one_field_the_other_is_kept_as_text_and_can_be_chosen():
    text = "Nombre;Municipio;Localidad\nPosta Norte;Villa Alta;El Bajo"
    for chosen, locality, further in (
        ({}, "El Bajo", {"Municipio": "Villa Alta"}),
        ({"locality": "Municipio"}, "Villa Alta", {"Localidad": "El Bajo"}),
        ({"locality": ""}, None, {"Municipio": "Villa Alta", "Localidad": "El Bajo"}),
    ):
        row = only_row(text, choices=Choices({f"column.{name}": title for name, title in chosen.items()}))
        assert (row.assignment["facility"].get("locality"), row.details["further"]) == (locality, further)


def test_a_chosen_column_that_is_not_there_is_named():
    with pytest.raises(FileError, match="no column “Norte”"):
        read_facility_list(b"Nombre;Sur\nPosta;1", choices=Choices({"column.latitude": "Norte"}))


def test_a_rural_zone_and_a_federal_state_are_only_text():
    row = only_row("Nombre;Zona;Estado\nPosta;Rural;Jalisco")
    assert (row.assignment, row.details) == (
        {"facility": {"name": "Posta"}},
        {"further": {"Zona": "Rural", "Estado": "Jalisco"}},
    )


@pytest.mark.parametrize(
    ("heading", "word", "closed"),
    [
        ("EstadoFuncionamiento", "Vigente en Operación Habitual", False),
        ("EstadoFuncionamiento", "Cerrado", True),
        ("Estado", "No vigente", True),
        ("Estatus de operación", "FUERA DE OPERACION", True),
        ("Cerrado", "Sí", True),
        ("Cerrado", "No", False),
    ],
)
def test_closed_facilities_are_told_apart(heading, word, closed):
    assert only_row(f"Nombre;{heading}\nPosta;{word}").details["closed"] is closed


@pytest.mark.parametrize("position", ["33°27′00″S;70°39′00″W", "33.45 S;70.65 O", "-33,45;-70,65"])
def test_positions_are_read_as_people_write_them(position):
    location = only_row(f"Nombre;Latitud;Longitud\nPosta;{position}").assignment["location"]
    assert location == pytest.approx({"latitude": -33.45, "longitude": -70.65})


@pytest.mark.parametrize("position", ["s/i;s/i", "0;0"])
def test_no_position_loses_no_facility(position):
    assert only_row(f"Nombre;Latitud;Longitud\nPosta;{position}").assignment == {"facility": {"name": "Posta"}}


def test_swapped_or_unsigned_positions_are_pointed_out():
    text = b"Nombre;Latitud;Longitud\nA;-70,66;-33,45\nB;-33,45;70,66\nC;-33,45;-70,66"
    assert [each.row for each in read_facility_list(text, country="CL").warnings] == [2, 3]


def test_a_total_and_a_footnote_are_no_facilities():
    text, choices = (
        b"Nombre;Camas\nPosta Norte;3\nTotal Dental;muchas\nTOTAL;7\nFuente: registro regional\n---;---",
        Choices(),
    )
    listed = read_facility_list(text, choices=choices)
    assert [(row.row, row.details.get("beds")) for row in listed.rows] == [(2, 3), (3, None)]
    assert [each.row for each in (*listed.warnings, *choices.tables[""].left_out)] == [3, 4, 5]


def test_a_region_that_is_spelt_in_two_ways_is_one():
    listed = read_facility_list("Nombre;Región\nA;LOS RIOS\nB;Los Ríos\nC;Los Ríos\nD;Los Lagos".encode())
    assert [row.details["region"] for row in listed.rows] == ["Los Ríos"] * 3 + ["Los Lagos"]


def test_a_merged_code_is_that_of_every_block_beside_it():
    rows = [["Código", "Nombre", "Cuerpo"], ["10", "Hospital", "A"], [None, "Hospital", "B"]]
    listed = read_facility_list(as_xlsx(rows, change=lambda book: book.active.merge_cells("A2:A3")))
    assert [row.assignment["facility"]["code"] for row in listed.rows] == ["10", "10"]
