"""A survey with the keys of format 2, through the routes, pages, tables and reports."""

from uuid import uuid4

import pytest

from server.exchange.errors import FileError
from server.exchange.tables.element_table import apply_element_table
from server.workflow.upgrading import open_folder
from tests.support.accounts import add_accounts
from tests.support.cases import load_case
from tests.support.drawing import l_shaped_block
from tests.support.editing import edited
from tests.support.forked_server import ForkedServer

HEADER = "piso;tipo;sección;dirección;ángulo;largo;espesor;aberturas\n"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    with open_folder(folder) as store:
        add_accounts(store, ["supervisor", "surveyor"])
    with ForkedServer(folder) as running:
        yield running


def test_new_keys_are_read_under_either_number_and_kept_as_format_2(server):
    api, views = server.api("surveyor"), []
    for number in (1, 2):
        block = l_shaped_block() | {"format": number}
        api.put_survey(block, "submitted")
        views.append(api.get(f"/api/v1/surveys/{block['id']}").json())
    assert [view["survey"]["format"] for view in views] == [2, 2]
    assert views[0]["result"]["hirosawa"] == views[1]["result"]["hirosawa"]


def test_a_tablet_that_has_not_updated_edits_beside_one_that_has(server):
    api, first = server.api("surveyor"), load_case("three-storey-masonry")
    route, base = f"/api/v1/surveys/{first['id']}", str(uuid4())
    new, old = first | {"format": 2, "checklist": {"tanks": "secured"}}, edited(first, "storeys/s1/height_m", 2.9)
    for name, parent, document in ((base, None, first), (uuid4(), base, new), (uuid4(), base, old)):
        api.put(
            f"{route}/revisions/{name}", json={"parent": parent, "status": "draft", "survey": document}
        ).raise_for_status()
    view = api.get(route).json()
    assert (view["survey"], view["conflicts"]) == (edited(new, "storeys/s1/height_m", 2.9), [])


@pytest.mark.parametrize("ending", ["pdf", "docx"])
def test_its_report_is_made(server, tmp_path, ending):
    block = l_shaped_block()
    server.api("surveyor").put_survey(block, "submitted")
    server.cli("report", block["id"], "--output", tmp_path / f"report.{ending}")
    assert (tmp_path / f"report.{ending}").stat().st_size > 10_000


def test_a_table_gives_round_columns_skewed_walls_and_openings():
    rows = '1;Columna;Ø40;;;;;\n1;Muro de relleno;;;30;5;15;"Ventana 1/1,5/0,9; Puerta 3/0,9"\n'
    document = apply_element_table(load_case("mixed-ward"), (HEADER + rows).encode()).survey
    column, wall = document["storeys"][0]["elements"]
    assert (document["format"], column["diameter_cm"], wall["angle_deg"]) == (2, 40, 30)
    assert [list(each.values())[1:] for each in wall["openings"]] == [["window", 1, 1.5, 0.9], ["door", 3, 0.9]]


@pytest.mark.parametrize("cell", ["Ventana", "Hueco 1/2", "Puerta 1/2/3/4", "Puerta 4/2"])
def test_an_opening_that_cannot_be_is_refused(cell):
    with pytest.raises(FileError):
        apply_element_table(load_case("mixed-ward"), f"{HEADER}1;Muro de relleno;;X;;5;15;{cell}\n".encode())
