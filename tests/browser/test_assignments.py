from playwright.sync_api import expect

from server.store.actors import COMMAND_LINE
from server.store.installation import set_default_site
from server.workflow.facilities.assigning import assign_block
from server.workflow.upgrading import open_folder
from tests.support.accessibility import assert_accessible
from tests.support.cases import load_case
from tests.support.editing import fresh_survey
from tests.support.facilities import blocks, facilities, load, row_of
from tests.support.tablet import Tablet
from tests.support.tools import PHONE, go_offline, open_survey, synced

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


def test_a_block_not_yet_visited_is_listed_and_starts_from_the_first(new_device, live_server):
    with open_folder(live_server.data) as store:
        load(store, "Nombre;Código;Cuerpo;Encuestador\nHospital;7;Torre;surveyor\nHospital;7;Anexo;surveyor\n")
    tablet = Tablet(new_device(precompiled=True, **PHONE), live_server.url).open().sign_in()
    page = tablet.page
    page.locator(".row", has_text="Torre").get_by_role("button").click()
    tablet.type("latitude", "-33,4")
    tablet.type("longitude", "-70,6")
    tablet.section("structure")
    tablet.type("concrete_strength_kgf_cm2", "210")
    tablet.section("submit")
    expect(page.locator(".blocks .row")).to_contain_text(["Anexo"])
    tablet.follow("Comenzar")
    expect(page.locator(".toast")).to_contain_text("vienen del otro cuerpo")
    second = synced(tablet, live_server)["survey"]
    assert (second["block"], second["location"]["latitude"]) == ("Anexo", -33.4)
    assert second["structure"] == {"concrete_strength_kgf_cm2": 210, "concrete_strength_source": "assumed"}


def test_a_survey_that_starts_with_the_programmes_zone_and_soil_says_so(new_device, live_server):
    with open_folder(live_server.data) as store, store.write() as session:
        set_default_site(session, load_case("frame-pavilion")["site"], COMMAND_LINE)
    with open_folder(live_server.data) as store:
        load(store, "Nombre;Código;Evaluador\nHospital;7;surveyor\n")
    tablet = Tablet(new_device(precompiled=True, **PHONE), live_server.url).open().sign_in()
    tablet.wait_until_sent()
    expect(tablet.page.locator(".row", has_text="Hospital")).to_be_visible()
    tablet.tap("Comenzar")
    expect(tablet.page.locator(".toast")).to_contain_text("son los predeterminados del programa")
