"""Storage that closes, fills or is wiped, and clocks that are wrong."""

import json
import re
import time
from zipfile import ZipFile

import pytest
from playwright.sync_api import expect

from tests.browser.faults import steps
from tests.support import fault_proxy as faults
from tests.support.images import jpeg
from tests.support.tablet import Tablet

WATCH_DATABASE = """
window.connections = new Set();
window.durabilities = new Set();
const begin = IDBDatabase.prototype.transaction;
IDBDatabase.prototype.transaction = function (...parts) {
    connections.add(this);
    const transaction = begin.apply(this, parts);
    if (transaction.mode === "readwrite") durabilities.add(transaction.durability);
    return transaction;
};"""
# Random bytes, which the database cannot compress, in ever smaller pieces until not even a few fit.
FILL_QUOTA = """async () => {
    const opening = indexedDB.open("ballast");
    opening.onupgradeneeded = () => opening.result.createObjectStore("bytes", {autoIncrement: true});
    await new Promise(opened => opening.onsuccess = opened);
    const fits = size => new Promise(answer => {
        const transaction = opening.result.transaction("bytes", "readwrite");
        transaction.objectStore("bytes").add(crypto.getRandomValues(new Uint8Array(size)));
        transaction.oncomplete = () => answer(true);
        transaction.onabort = () => answer(false);
    });
    for (let size = 65536; size >= 16; size /= 8) while (await fits(size));
    opening.result.close();
}"""
SHIFT_CLOCK = """
const trueNow = Date.now;
Date.now = () => trueNow() + %d;
window.Date = new Proxy(Date, {construct: (Real, parts) => new Real(...(parts.length ? parts : [Date.now()]))});"""


def set_quota(session, url, size):
    session.send("Storage.overrideQuotaForOrigin", {"origin": url, "quotaSize": size})


def test_a_connection_closed_under_the_app_is_opened_again(new_tablet, proxy):
    tablet = new_tablet(prepare=lambda device: device.context.add_init_script(WATCH_DATABASE))
    proxy.inject(faults.cut)
    tablet.start_survey("Posta")
    tablet.wait_until_saved()
    tablet.page.evaluate("connections.forEach(connection => connection.close())")
    tablet.type("block", "Urgencias")
    tablet.wait_until_saved()
    assert tablet.page.evaluate("[connections.size, [...durabilities]]") == [2, ["strict"]]
    expect(tablet.open().entry("block")).to_have_value("Urgencias")


def test_a_full_tablet_says_so_still_syncs_and_rescues_and_saves_once_there_is_room(new_tablet, proxy, api, tmp_path):
    sessions = []

    def limit(device):
        sessions.append(device.context.new_cdp_session(device.page))
        set_quota(sessions[0], proxy.url, 1_000_000)

    tablet = new_tablet(prepare=limit)
    proxy.inject(faults.cut)
    survey_id = tablet.start_survey("Posta")
    tablet.wait_until_saved()
    tablet.page.evaluate(FILL_QUOTA)
    set_quota(sessions[0], proxy.url, 1)
    tablet.type("block", "Urgencias")
    expect(tablet.page.locator("#status-saved")).to_have_text("✕ Sin guardar")
    steps.expect_text(tablet, "NO están guardados")
    tablet.section("photos")
    tablet.pick_photos(jpeg())
    steps.expect_pictures(tablet, ".thumbs img", 1)

    with ZipFile(steps.save_rescue_file(tablet, tmp_path / "rescue.zip")) as archive:
        [entry] = json.loads(archive.read("rescue.json"))["surveys"]
        assert (entry["revisions"][-1]["survey"]["block"], len(archive.namelist())) == ("Urgencias", 2)
    proxy.heal()
    steps.reconnect(tablet)
    tablet.wait_until_sent()
    steps.expect_photos_on_server(api, survey_id, 1)
    expect(tablet.page.locator("#status-saved")).to_have_text("✕ Sin guardar")

    proxy.inject(faults.cut)
    set_quota(sessions[0], proxy.url, 100_000_000)
    tablet.wait_until_saved()
    steps.expect_text(tablet.open("/"), "Urgencias")
    tablet.wait_until_sent()


@pytest.mark.parametrize("mishap", ["wiped", "new address"])
def test_signing_in_brings_back_synced_work_and_a_rescue_file_the_rest(
    tablet, proxy, api, live_server, tmp_path, mishap
):
    tablet.start_survey("Posta")
    editing = tablet.page.url.partition("#")[2]
    steps.sync_fully(tablet)
    steps.wait_until_known(proxy)
    proxy.inject(faults.cut)
    tablet.type("name", "Posta Norte")
    unsent = steps.start_with_photos(tablet, "Hospital", jpeg())
    file = steps.save_rescue_file(tablet, tmp_path / "rescue.zip")

    tablet.page.goto("about:blank")
    proxy.heal()
    if mishap == "wiped":
        session = tablet.device.context.new_cdp_session(tablet.page)
        session.send("Storage.clearDataForOrigin", {"origin": proxy.url, "storageTypes": "all"})
    else:
        tablet = Tablet(tablet.device, live_server.url)
    tablet.open().sign_in()
    expect(tablet.page.locator("a.row strong")).to_have_text(["Posta"])
    if mishap != "wiped":
        steps.dismiss_other_address(tablet)
    steps.take_rescue_file(tablet, file, surveys=2, photos=1)
    steps.sync_fully(tablet)
    assert steps.names_on_server(api) == ["Hospital", "Posta Norte"]
    steps.expect_photos_on_server(api, unsent, 1)
    tablet.go(editing)
    expect(tablet.entry("name")).to_have_value("Posta Norte")


def test_work_rescued_to_another_tablet_arrives_once_even_if_the_first_recovers(
    tablet, new_tablet, proxy, api, live_server, tmp_path
):
    steps.sync_fully(tablet)
    steps.wait_until_known(proxy)
    proxy.inject(faults.cut)
    survey_id = steps.start_with_photos(tablet, "Posta", jpeg(), jpeg(seed=1))
    file = steps.save_rescue_file(tablet, tmp_path / "rescue.zip")
    other = new_tablet(live_server.url)
    steps.dismiss_other_address(other)
    steps.take_rescue_file(other, file, surveys=1, photos=2)
    steps.sync_fully(other)
    head = steps.view_of(api, survey_id)["head"]

    steps.take_rescue_file(other, file, surveys=0, photos=0)
    live_server.cli("import", file)
    proxy.heal()
    steps.sync_fully(tablet)
    assert [view["head"] for view in steps.surveys_of(api)] == [head]
    steps.expect_photos_on_server(api, survey_id, 2)
    assert proxy.accepted("/photos/") == []


def test_only_what_the_server_confirmed_is_cleared(tablet, proxy, api):
    survey_id = steps.start_with_photos(tablet, "Posta", jpeg(800, 600))
    steps.sync_fully(tablet)
    proxy.inject(faults.cut)
    tablet.add_photos(jpeg(800, 600, seed=1))
    tablet.go("/device")
    steps.expect_text(tablet, "MB usados.")
    clear = tablet.page.get_by_role("button", name=re.compile("^Liberar"))
    clear.click()
    expect(clear).to_have_count(0)

    tablet.go(f"/s/{survey_id}/photos")
    steps.expect_pictures(tablet, ".thumbs img", 2)
    widths = []
    for link in tablet.page.locator(".thumbs a").evaluate_all("links => links.map(link => link.hash)"):
        tablet.go(link[1:])
        steps.expect_pictures(tablet, "main img", 1)
        widths.append(tablet.page.locator("main img").evaluate("image => image.naturalWidth"))
    assert sorted(widths) == [320, 800], "the cleared photo shows as its thumbnail, the other in full"
    proxy.heal()
    steps.sync_fully(tablet)
    steps.expect_photos_on_server(api, survey_id, 2)


@pytest.mark.parametrize("wrong_by", [lambda now: 86_400 - now, lambda now: 365 * 86_400], ids=["1970", "next year"])
def test_a_wrong_clock_is_pointed_out_and_changes_no_order(tablet, api, wrong_by):
    first = tablet.start_survey("Posta")
    steps.sync_fully(tablet)
    tablet.page.add_init_script(SHIFT_CLOCK % (wrong_by(time.time()) * 1000))
    tablet.open().type("name", "Posta Norte")
    tablet.start_survey("Hospital")
    steps.sync_fully(tablet)
    steps.edit_on_server(api, first, block="Urgencias")
    tablet.go("/")
    tablet.tap("Sincronizar")
    steps.expect_text(tablet, "Urgencias")
    steps.expect_text(tablet, "El reloj de la tableta parece estar mal")
    expect(tablet.page.locator("a.row strong")).to_have_text(["Hospital", "Posta Norte"])
    assert steps.names_on_server(api) == ["Hospital", "Posta Norte"]


@pytest.mark.parametrize("years", [-3, 10])
def test_a_date_from_a_wrong_clock_is_doubted_before_submitting(tablet, proxy, years):
    steps.wait_until_known(proxy)
    proxy.inject(faults.cut)
    tablet.page.add_init_script(SHIFT_CLOCK % (years * 365 * 86_400_000))
    tablet.open().start_survey("Posta")
    date = tablet.entry("surveyed_on").input_value()
    tablet.section("submit")
    steps.expect_text(tablet, f"¿De verdad la visita fue el {date}?")
    tablet.follow("Cambiar la fecha")
    tablet.type("surveyed_on", time.strftime("%Y-%m-%d"))
    tablet.section("submit")
    steps.expect_text(tablet, "Complete")
    expect(tablet.page.get_by_text("¿De verdad")).to_have_count(0)
