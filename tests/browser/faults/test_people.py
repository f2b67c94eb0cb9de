"""Several tabs, tablets and users, and sign-ins that end."""

import json
from zipfile import ZipFile

import pytest
from playwright.sync_api import expect

from server.store.accounts import find_user, set_disabled
from server.store.actors import COMMAND_LINE
from server.store.devices import list_devices, revoke
from server.workflow.decisions import add_comment, return_survey
from server.workflow.upgrading import open_folder
from tests.browser.faults import steps
from tests.support import fault_proxy as faults
from tests.support.cases import load_case
from tests.support.images import jpeg, sha256
from tests.support.tablet import Tablet, open_case
from tests.support.waiting import wait_until

STORED = """async () => {
    const done = request => new Promise(resolve => request.onsuccess = () => resolve(request.result));
    const database = await done(indexedDB.open("grieta"));
    const store = database.transaction("entries").objectStore("entries");
    const entries = await Promise.all([done(store.getAllKeys()), done(store.getAll())]);
    database.close();
    return JSON.stringify([entries, {...localStorage}]);
}"""


def revoke_tablets(live_server):
    with open_folder(live_server.data) as store, store.write() as session:
        for device, _user in list_devices(session):
            revoke(session, device.id, COMMAND_LINE)


def route_of(tablet):
    return tablet.page.url.partition("#")[2]


def test_two_tabs_see_and_keep_each_others_edits(tablet, proxy, api):
    proxy.inject(faults.cut)
    survey_id = tablet.start_survey("Posta")
    other = Tablet(tablet.device, tablet.url, tablet.device.new_tab()).open(route_of(tablet))
    other.type("block", "Urgencias")
    tablet.type("locality", "Chillán")
    expect(tablet.entry("block")).to_have_value("Urgencias")
    expect(other.entry("locality")).to_have_value("Chillán")

    proxy.heal()
    steps.reconnect(other)
    steps.sync_fully(tablet)
    other.wait_until_sent()
    view = steps.view_of(api, survey_id)
    assert (view["survey"]["block"], view["survey"]["facility"]["locality"]) == ("Urgencias", "Chillán")
    assert view["conflicts"] == []


def test_a_tab_that_missed_the_news_cannot_overwrite_silently(tablet, proxy):
    proxy.inject(faults.cut)
    tablet.start_survey("Posta")
    asleep = tablet.device.new_tab()
    asleep.add_init_script("Object.defineProperty(BroadcastChannel.prototype, 'onmessage', {set() {}})")
    other = Tablet(tablet.device, tablet.url, asleep).open(route_of(tablet))
    tablet.type("block", "Urgencias")
    tablet.wait_until_saved()
    other.type("block", "Maternidad")
    tablet.section("conflicts")
    expect(tablet.page.locator(".sides strong")).to_have_text(["Maternidad", "Urgencias"])


def test_two_tablets_merge_and_a_conflict_is_settled_in_one_tap(tablet, new_tablet, proxy, api, live_server):
    survey_id = tablet.start_survey("Posta")
    steps.sync_fully(tablet)
    steps.wait_until_known(proxy)
    other = new_tablet(live_server.url)
    steps.dismiss_other_address(other)
    other.tap_row("Posta")
    other.go(route_of(tablet))
    proxy.inject(faults.cut)
    tablet.type("block", "Urgencias")
    other.type("block", "Maternidad")
    other.type("locality", "Chillán")
    steps.sync_fully(other)
    proxy.heal()
    steps.sync_fully(tablet)
    expect(tablet.entry("locality")).to_have_value("Chillán")

    tablet.section()
    tablet.follow("Elegir")
    sides = tablet.page.locator(".sides button")
    expect(sides.locator("strong")).to_have_text(["Maternidad", "Urgencias"])
    expect(sides.locator(".hint")).to_contain_text(["surveyor · ", "surveyor · "])
    sides.last.click()
    steps.expect_text(tablet, "No quedan conflictos.")
    tablet.wait_until_sent()
    view = steps.view_of(api, survey_id)
    assert (view["survey"]["block"], view["conflicts"]) == ("Urgencias", [])
    steps.reconnect(other)
    expect(other.entry("block")).to_have_value("Urgencias")


def test_an_edit_from_elsewhere_does_not_disturb_typing(tablet, api):
    survey_id = tablet.start_survey("Posta")
    steps.sync_fully(tablet)
    steps.edit_on_server(api, survey_id, block="Urgencias")
    keyboard = tablet.page.keyboard
    tablet.entry("locality").click()
    keyboard.type("Chián")
    keyboard.press("ArrowLeft")
    keyboard.press("ArrowLeft")
    steps.reconnect(tablet)
    expect(tablet.entry("block")).to_have_value("Urgencias")
    keyboard.type("ll")
    steps.sync_fully(tablet)
    assert steps.view_of(api, survey_id)["survey"]["facility"]["locality"] == "Chillán"


def test_a_returned_survey_opens_offline_with_its_comments_and_thumbnails(tablet, proxy, api, live_server):
    picture = jpeg()
    survey = {**load_case("three-storey-masonry"), "photos": [{"id": "p1", "sha256": sha256(picture)}]}
    api.put(f"/api/v1/photos/{sha256(picture)}", data=picture).raise_for_status()
    open_case(tablet, live_server, survey, "submitted")
    tablet.go("/")
    with open_folder(live_server.data) as store, store.write() as session:
        supervisor = find_user(session, "supervisor")
        add_comment(session, survey["id"], "Falta el ala", supervisor, address=["block"])
        return_survey(session, survey["id"], steps.view_of(api, survey["id"])["head"], supervisor)
    with tablet.page.expect_response("**/photos/*size=thumb"):
        steps.reconnect(tablet)
    tablet.wait_until_sent()

    proxy.inject(faults.cut)
    tablet.open(f"/s/{survey['id']}/photos")
    steps.expect_pictures(tablet, ".thumbs img", 1)
    tablet.section("comments")
    steps.expect_text(tablet, "Falta el ala")
    tablet.page.get_by_label("Su respuesta").fill("Agregada")
    tablet.tap("Responder")
    steps.expect_unsent(tablet, 1)
    proxy.heal()
    steps.sync_fully(tablet)
    assert [comment["text"] for comment in steps.view_of(api, survey["id"])["comments"]] == ["Falta el ala", "Agregada"]


def test_editing_and_rescue_go_on_after_a_sign_in_is_revoked(tablet, live_server, tmp_path):
    revoke_tablets(live_server)
    tablet.start_survey("Posta")
    editing = route_of(tablet)
    tablet.sync()
    tablet.go("/")
    steps.expect_text(tablet, "Ingresar de nuevo")
    assert steps.save_rescue_file(tablet, tmp_path / "rescue.zip").stat().st_size
    tablet.go(editing)
    tablet.type("name", "Posta Norte")
    tablet.wait_until_saved()
    steps.expect_unsent(tablet, 1)

    tablet.go("/")
    tablet.follow("Ingresar de nuevo")
    tablet.sign_in().wait_until_sent()
    assert steps.names_on_server(live_server.api("surveyor")) == ["Posta Norte"]


def test_one_users_unsent_work_is_kept_from_the_next(tablet, proxy, api, live_server):
    live_server.add_user("surveyor2")
    proxy.inject(faults.cut)
    survey_id = steps.start_with_photos(tablet, "Posta", jpeg())
    tablet.go("/device")
    tablet.tap("Cerrar sesión")
    tablet.follow("Salir de todos modos")
    proxy.heal()
    tablet.sign_in("surveyor2")
    tablet.start_survey("Hospital")
    steps.sync_fully(tablet)
    tablet.open(f"/s/{survey_id}")
    expect(tablet.page.locator("a.row strong")).to_have_text(["Hospital"])
    assert steps.names_on_server(live_server.api("surveyor2")) == ["Hospital"]
    assert (steps.names_on_server(api), proxy.accepted("/photos/")) == ([], [])

    tablet.go("/device")
    tablet.tap("Cerrar sesión")
    tablet.follow("Salir de todos modos")
    tablet.sign_in()
    expect(tablet.page.locator("a.row strong")).to_have_text(["Posta"])
    tablet.wait_until_sent()
    steps.expect_photos_on_server(api, survey_id, 1)


@pytest.mark.parametrize("leaves", ["signs out", "is disabled"])
def test_synced_work_leaves_the_tablet_and_unsent_work_can_be_rescued(tablet, proxy, live_server, leaves):
    def disable(disabled):
        with open_folder(live_server.data) as store, store.write() as session:
            set_disabled(session, find_user(session, "surveyor").id, disabled, COMMAND_LINE)

    def stored():
        return tablet.page.evaluate(STORED)

    sent = steps.start_with_photos(tablet, "Posta Ñuble", jpeg())
    steps.sync_fully(tablet)
    proxy.inject(faults.cut)
    unsent = steps.start_with_photos(tablet, "Hospital", jpeg(seed=1))
    tablet.go("/")
    wait_until(lambda: "Posta Ñuble" in tablet.page.evaluate("JSON.stringify({...localStorage})"), "the list's copy")
    if leaves == "is disabled":
        disable(True)
        proxy.heal()
        steps.reconnect(tablet)
        steps.expect_text(tablet, "La cuenta surveyor")
    else:
        proxy.replace_with(faults.cut, "PUT")
        tablet.go("/device")
        tablet.tap("Cerrar sesión")
        tablet.follow("Salir de todos modos")
    wait_until(lambda: not any(text in stored() for text in (sent, "Posta Ñuble", sha256(jpeg()))), "the clearing")

    tablet.open(f"/s/{unsent}")
    steps.expect_text(tablet, "surveyor tiene trabajo sin enviar")
    expect(tablet.page.locator("#app")).not_to_contain_text("Hospital")
    with tablet.page.expect_download() as download:
        tablet.tap("Guardar un archivo de rescate")
    with ZipFile(download.value.path()) as archive:
        assert [entry["id"] for entry in json.loads(archive.read("rescue.json"))["surveys"]] == [unsent]
        assert archive.read("photos/" + sha256(jpeg(seed=1))) == jpeg(seed=1)

    disable(False)
    proxy.heal()
    tablet.sign_in().wait_until_sent()
    expect(tablet.page.locator("a.row strong")).to_have_text(["Posta Ñuble", "Hospital"])
    steps.expect_photos_on_server(live_server.api("surveyor"), unsent, 1)
