"""Two rows of a register are one facility only when nothing tells them apart."""

import pytest
from sqlmodel import select

from server.exchange.errors import FileError
from server.exchange.register import read_register
from server.exchange.tables.choices import Choices
from server.exchange.tables.facility_list import read_facility_list
from server.store.actors import COMMAND_LINE
from server.store.facilities.duplicates import count_open_duplicates
from server.store.facilities.keys import index_again
from server.store.tables import FacilityRecord
from server.store.text import code_key, fold
from server.workflow.facilities.register import load_register
from tests.server.exchange.examples import send
from tests.support.cases import load_case

PLACED = "Nombre,Departamento,Municipio,Latitud,Longitud\n"
CODED = "Código,Nombre\n770010012301,Alfa\n770010045601,Beta\n"


def load(store, *texts):
    for text in texts:
        with store.write() as session:
            reading = read_register(session, text.encode())
            assert reading.problems == []
            load_register(session, reading.entries, "list.csv", COMMAND_LINE)
    with store.read() as session:
        return session.exec(select(FacilityRecord).order_by(FacilityRecord.name, FacilityRecord.latitude)).all()


@pytest.mark.parametrize("code", ["107101.0", "107 101", "0107101", "107.101", "\u200d107\xad101\u202c", "107101,00"])
def test_one_code_however_it_is_written(code):
    assert code_key(code) == "107101"


def test_what_cannot_be_seen_makes_no_second_facility(store):
    load(store, "Código,Nombre\n550123,Hospital Las Lomas\n")
    send(
        store,
        load_case("three-storey-masonry")
        | {"facility": {"name": "Hospital Las\u200b Lo\xadmas", "code": "\u2060550123"}},
    )
    assert [(each.blocks, each.registered) for each in load(store)] == [(1, True)]
    assert fold("A\u200d\ufe0f\x07b") == "ab"


@pytest.mark.parametrize(
    "rows",
    [
        ["Centro,Nariño,La Unión,1.6,-77.1", "Centro,Antioquia,La Unión,5.9,-75.3"],
        ["Centro,Nariño,La Unión,,", "Centro,Antioquia,La Unión,,"],
        ["Centro,,La Unión,1.6,-77.1", "Centro,,La Unión,5.9,-75.3"],
    ],
)
@pytest.mark.parametrize("together", [True, False])
def test_region_or_position_tells_namesakes_apart(store, rows, together):
    both = PLACED + "\n".join(rows)
    files = [both] if together else [PLACED + row for row in rows]
    first = load(store, *files)
    with store.read() as session:
        assert (len(first), count_open_duplicates(session)) == (2, 0)
    assert {each.id for each in load(store, PLACED + "\n".join(rows[::-1]))} == {each.id for each in first}


@pytest.mark.parametrize(
    "later",
    ["Centro,Nariño,La Unión,1.7,-77.2", "Centro,Sur,La Unión,1.6,-77.1", "Centro,Depto. de Nariño,La Unión,-1.6,77.1"],
)
def test_a_corrected_position_or_a_renamed_region_is_the_same_facility(store, later):
    assert len(load(store, PLACED + "Centro,Nariño,La Unión,1.6,-77.1", PLACED + later)) == 1


@pytest.mark.parametrize("later", ["7.7001E+11,Alfa\n7.7001E+11,Beta", "770010012301.0,Alfa\n770 010 045 601,Beta"])
def test_codes_that_a_spreadsheet_damaged_make_no_facility_and_are_not_kept(store, later):
    assert [each.code for each in load(store, CODED, f"Código,Nombre\n{later}")] == ["770010012301", "770010045601"]


def positions(text, country="", **chosen):
    rows = read_facility_list(text.encode(), choices=Choices(chosen), country=country).rows
    return [tuple(row.assignment.get("location", {}).values()) for row in rows]


@pytest.mark.parametrize(
    "text",
    [
        'Nombre,Coordenadas\nA,"-33.45, -70.66"',
        "Nombre;Ubicación\nA;-33,45 -70,66",
        "Nombre,WKT\nA,POINT (-70.66 -33.45)",
        "Nombre,x,y\nA,-70.66,-33.45",
        "Nombre,NORTE,ESTE\nA,-70.66,-33.45",
    ],
)
def test_a_position_is_read_where_its_values_settle_which_is_which(text):
    assert positions(text) == [(-33.45, -70.66)]


def test_a_position_that_fits_both_ways_is_asked_about_and_half_of_one_is_none():
    text = "Nombre,x,y\nA,35.7,-6.2"
    with pytest.raises(FileError, match="either number could be the latitude"):
        positions(text)
    assert (positions(text, position="1"), positions(text, position="ignore")) == ([(-6.2, 35.7)], [()])
    assert positions("Nombre,lat,lon\nA,,-70\nB,n/a,-70\nC,#N/A,pendiente") == [(), (), ()]
    assert positions("Nombre,NORTE,ESTE\nA,6297000,345000") == [()]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Código,Nombre,Camas\n501,Suma,3\n,Suma,3", [("Suma", None)]),
        ("id,Facility,type\n2,Facility,Office", [("Facility", None)]),
        ("MFL Code,Health Facility,Operation status\n1,A,Operational\n2,B,Closed", [("A", False), ("B", True)]),
        ("Name,Current situation\nA,Operating\nB,Not operational", [("A", False), ("B", True)]),
    ],
)
def test_no_facility_is_taken_for_a_total_or_a_heading_nor_a_closed_one_for_open(text, expected):
    rows = read_facility_list(text.encode()).rows
    assert [(row.assignment["facility"]["name"], row.details.get("closed")) for row in rows] == expected


def test_a_value_is_not_taken_for_the_header():
    choices = Choices()
    with pytest.raises(FileError, match="No header row"):
        read_facility_list(b"Ref,Kituo,Hali\n1,A,Open\n2,B,Closed", choices=choices)
    assert choices.tables[""].header_row == 1


def test_an_upgrade_proposes_the_facilities_that_now_look_alike(store):
    load(store, "Código,Nombre\n107101,Alfa\n2,Alfa")
    with store.write() as session:
        record = session.exec(select(FacilityRecord).where(FacilityRecord.code == "2")).one()
        record.code = record.code_key = "107101.0"
        index_again(session)
        assert (record.code_key, count_open_duplicates(session)) == ("107101", 1)
