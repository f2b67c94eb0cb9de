from playwright.sync_api import expect

from server.store.actors import COMMAND_LINE
from server.store.installation import set_default_site
from server.workflow.facilities.assigning import assign_block
from server.workflow.upgrading import open_folder
from tests.support.accessibility import assert_accessible
from tests.support.editing import fresh_survey
from tests.support.facilities import blocks, facilities, load, row_of
from tests.support.tablet import Tablet
from tests.support.tools import PHONE, go_offline, open_survey, synced, undo

REGISTER = "Nombre;Código;Comuna;Cuerpo;Encuestador\nHospital O’Higgins;7;Ñuñoa;Torre;surveyor\n" + "".join(
    f"Posta {number};P-{number};Talca;;surveyor\n" for number in range(300)
)


def test_assigned_facilities_are_searched_and_started_offline_and_a_block_can_be_asked_for_again(
    new_device, live_server
):
    earlier = fresh_survey(facility={"name": "Hospital Viejo", "code": "1"})
    tablet, page = open_survey(new_device(precompiled=True, **PHONE), live_server, earlier)
    tablet.submit()
    synced(tablet, live_server)
    with open_folder(live_server.data) as store:
        load(store, REGISTER)
        row = row_of(store, earlier)
        with store.write() as session:
            assign_block(session, row.facility_id, row.block_id, row.owner_id, COMMAND_LINE)
    tablet.go("/")
    tablet.tap("Sincronizar")
    expect(page.locator(".row", has_text="Nueva visita")).to_contain_text("Hospital Viejo")
    go_offline(tablet, live_server)
    offers = page.locator(".row", has=page.get_by_role("button", name="Comenzar"))

    for words, found in (("o'higgins nunoa", "Torre"), ("viejo", "Nueva visita")):
        tablet.go("/")
        page.get_by_role("searchbox").fill(words)
        expect(offers).to_contain_text([found])
        expect(offers).to_have_count(1)
        assert_accessible(page)
        tablet.follow("Comenzar")
        tablet.wait_until_saved()
    live_server.start()
    repeat = synced(tablet, live_server)["survey"]
    assert (repeat["previous_survey"], repeat["storeys"]) == (earlier["id"], earlier["storeys"])

    tablet.go("/")
    page.get_by_role("searchbox").fill("hospital")
    expect(page.locator("a.row")).to_have_count(3)
    expect(offers).to_have_count(0)
    with open_folder(live_server.data) as store:
        visits = {
            each.code: [len(block.visits) for block in blocks(store, each).values()]
            for each in facilities(store, q="hospital")
        }
    assert visits == {"7": [1], "1": [2]}


def test_a_block_takes_its_own_soil_from_the_register_and_is_only_offered_its_neighbours_strength(
    new_device, live_server
):
    with open_folder(live_server.data) as store:
        rows = "Hospital;7;Torre;3;B;surveyor\nHospital;7;Anexo;3;E;surveyor\n"
        load(store, "Nombre;Código;Cuerpo;Zona;Suelo;Encuestador\n" + rows)
    tablet = Tablet(new_device(precompiled=True, **PHONE), live_server.url).open().sign_in()
    page = tablet.page
    page.locator(".row", has_text="Torre").get_by_role("button", name="Comenzar").click()
    tablet.expect_title("Establecimiento y ubicación")
    tablet.section("structure")
    tablet.type("concrete_strength_kgf_cm2", "210")
    expect(tablet.field("concrete_strength_source").locator(":checked")).to_have_count(0)
    tablet.section("submit")
    expect(page.locator(".blocks .row")).to_contain_text(["Anexo"])
    tablet.follow("Comenzar")
    second = synced(tablet, live_server)["survey"]
    assert (second["block"], second["site"]["soil"], set(second["structure"].values())) == ("Anexo", "E", {"unknown"})

    tablet.section("structure")
    expect(page.get_by_text("Del registro")).to_contain_text("Zona 3; Tipo de suelo: E")
    expect(page.locator(".notice", has_text="Torre")).to_contain_text("210 kgf/cm²")
    tablet.follow("Usar aquí también")
    tablet.choose("soil", "B")
    expect(tablet.field("soil")).to_contain_text("El registro indica «E».")
    assert_accessible(page)
    tablet.tap("Confirmar que es correcto")
    expect(tablet.field("soil")).not_to_contain_text("El registro indica")
    second = synced(tablet, live_server)["survey"]
    assert (second["structure"]["concrete_strength_source"], second["confirmations"][0]["seen"]) == ("assumed", "B E")


def test_the_programmes_zone_and_soil_take_a_tap(new_device, live_server):
    default = {"demand": "nch433", "zone": 2, "soil": "C"}
    with open_folder(live_server.data) as store, store.write() as session:
        set_default_site(session, default, COMMAND_LINE)
    with open_folder(live_server.data) as store:
        load(store, "Nombre;Código;Evaluador\nHospital;7;surveyor\n")
    tablet = Tablet(new_device(precompiled=True, **PHONE), live_server.url).open().sign_in()
    tablet.wait_until_sent()
    expect(tablet.page.locator(".row", has_text="Hospital")).to_be_visible()
    tablet.follow("Comenzar")
    assert synced(tablet, live_server)["survey"]["site"] == {"demand": "nch433"}
    tablet.section("structure")
    tablet.follow("Usar aquí también")
    undo(tablet.page)
    tablet.follow("Usar aquí también")
    assert synced(tablet, live_server)["survey"]["site"] == default
