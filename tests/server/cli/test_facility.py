import pytest

from tests.server.exchange.examples import grieta
from tests.support.facilities import facilities


@pytest.fixture
def load(store, tmp_path):
    def load(text, *options):
        (tmp_path / "register.csv").write_text(text, encoding="utf-8")
        return grieta("facility", "import", tmp_path / "register.csv", *options, "--data", store.folder)

    return load


def test_columns_are_named_where_their_headings_are_unknown(store, load):
    text = "IPRESS,NORTE,ESTE\nPosta,-77.0,-12.0"
    refused = load(text)
    assert (refused.exit_code, "--column FIELD=HEADING. The file has: IPRESS, NORTE, ESTE" in refused.output) == (
        1,
        True,
    )

    assert (
        load(text, "--column", "name=IPRESS", "--column", "latitude=ESTE", "--column", "longitude=NORTE").exit_code == 0
    )

    assert [(each.name, each.latitude, each.longitude) for each in facilities(store)] == [("Posta", -12, -77)]


def test_a_dry_run_lists_the_changes_and_stores_nothing(store, load):
    load("Nombre;Código;Camas\nPosta;1;3")
    assert "Row 2, Posta · 1: Beds: 3 → 5" in load("Nombre;Código;Camas\nPosta;1;5", "--dry-run").output
    assert facilities(store)[0].beds == 3


def test_a_bad_row_is_named_and_the_others_are_loaded(store, load):
    result = load("Nombre;Latitud;Longitud\nBuena;-33;-70\nMala;-133;-70")
    assert (result.exit_code, "Left out: Row 3" in result.output) == (1, True)
    assert [each.name for each in facilities(store)] == ["Buena"]


def test_an_unknown_field_is_refused_with_those_that_there_are(load):
    result = load("Nombre\nPosta", "--column", "nombre=Nombre")
    assert (result.exit_code, "name, code, locality" in result.output) == (2, True)
