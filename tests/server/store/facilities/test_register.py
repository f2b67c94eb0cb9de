from server.store.actors import COMMAND_LINE
from server.store.facilities import duplicates, listing
from server.store.facilities.listing import FacilityFilter
from server.store.facilities.records import further_values, index_facility
from server.store.tables import FacilityRecord
from server.workflow.facilities import regrouping
from tests.support.facilities import facilities, facility_of, load, proposed, visit
from tests.support.portfolio import add, logged

FULL = """Nombre;Código;Comuna;Latitud;Longitud;Zona;Suelo;Notas;Dependencia
Posta Norte;00777;Villa Alta;-33,4;-70,6;3;III;llave en portería;Municipal"""


def test_a_shorter_list_erases_nothing(store):
    load(store, FULL)
    [before] = facilities(store)

    for shorter in ("Nombre;Código\nPosta Norte;00777", "Nombre;Código;Comuna;Dependencia\nPosta Norte;777;;"):
        assert load(store, shorter).unchanged == 1

    assert [each.model_dump() for each in facilities(store)] == [before.model_dump()]
    with store.read() as session:
        assert further_values(session, before.id) == {"Dependencia": "Municipal"}


def test_a_facility_that_a_newer_register_lacks_stays(store):
    load(store, FULL)
    plan = load(store, "Nombre;Código\nPosta Sur;778")
    assert ([each.name for each in plan.absent], len(facilities(store))) == (["Posta Norte"], 2)


def test_a_new_name_under_a_code_is_a_change_and_keeps_the_surveys(store):
    load(store, FULL)
    survey = visit("Posta Norte", code="777")
    add(store, survey)

    [changed] = load(store, "Nombre;Código;Comuna\nCESFAM Los Aromos;00777;Villa Alta").changed

    assert [change[:3] for change in changed.changes] == [("name", "Posta Norte", "CESFAM Los Aromos")]
    assert facility_of(store, survey).name == "CESFAM Los Aromos"
    assert logged(store, "facility_changed")[0].detail["old"] == {"name": "Posta Norte"}


def test_a_code_that_turns_up_elsewhere_under_another_name_is_asked_about(store):
    load(store, FULL)
    load(store, "Nombre;Código;Comuna\nHospital Austral;777;Porvenir")
    assert proposed(store) == [("code", "Hospital Austral", "Posta Norte")]


def test_rows_with_a_placeholder_code_are_facilities_of_their_own(store):
    for _again in range(2):
        load(store, "Nombre;Código;Comuna\nPosta;S/C;Villa Alta\nPosta;S/C;Los Olmos\nPosta Sur;S/C;Los Olmos")
    assert len(facilities(store)) == 3


def test_loading_the_register_again_does_not_undo_a_merge(store):
    text = "Nombre;Código\nHospital;1\nHospital, anexo;2"
    load(store, text)
    with store.write() as session:
        regrouping.merge_facilities(session, *(each.id for each in facilities(store)), COMMAND_LINE)
    load(store, text)
    assert [each.name for each in facilities(store)] == ["Hospital"]


def test_any_other_column_filters_and_groups(store):
    load(store, "Nombre;Código;Dependencia\nA;1;Municipal\nB;2;Municipal\nC;3;Privado\nD;4;")

    for value, names in (("Municipal", "AB"), (listing.BLANK, "D"), ("' OR 1 --", "")):
        assert [each.name for each in facilities(store, cells=(("Dependencia", value),))] == list(names)
    with store.read() as session:
        groups = listing.totals_by(session, FacilityFilter(), "Dependencia")
    assert [(each.value, each.facilities) for each in groups] == [("Municipal", 2), ("Privado", 1), (listing.BLANK, 1)]


def test_the_comparisons_grow_no_faster_than_the_register(store, monkeypatch):
    monkeypatch.setattr(duplicates, "_COMPARISONS", 0)
    compared, reason = [], duplicates.duplicate_reason
    with store.write() as session:
        for number, name in enumerate([*(f"Posta Rural {number}" for number in range(100)), "Posta Quillagua"]):
            typed = FacilityRecord(id=str(number), name=name, locality="Arica")
            index_facility(typed)
            session.add(typed)
    monkeypatch.setattr(duplicates, "duplicate_reason", lambda *pair: compared.append(pair) or reason(*pair))
    rows = [*(f"Consultorio;{number + 1};Arica" for number in range(100)), "Posta de Quillagua;900;Arica"]
    assert len(load(store, "\n".join(["Nombre;Código;Comuna", *rows])).new) == 101
    assert len(compared) < 12 * 101
    with store.read() as session:
        pairs = [{one.name, other.name} for _row, one, other in duplicates.open_duplicates(session)]
    assert pairs == [{"Posta Quillagua", "Posta de Quillagua"}]
