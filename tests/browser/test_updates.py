"""Releasing a new version to a tablet that is at work."""

import shutil

import pytest
from playwright.sync_api import expect

from tests.support.fault_proxy import FaultProxy, cut
from tests.support.live_server import CHECKOUT
from tests.support.tablet import Tablet
from tests.support.waiting import wait_until

UPDATE = "Actualizar ahora"
# One module that every launch loads, and one that loads when its screen is first opened.
MARKED = {"client/main.py": "launch", "client/screens/cracks.py": "cracks"}


@pytest.fixture
def release(live_server, tmp_path):
    """Restarts the server on a copy of the code, whose marked modules leave the version's name on the page."""

    def restart_as(version, extra=""):
        live_server.folder = tmp_path / version
        for package in ("client", "server", "survey_forms", "docs"):
            shutil.copytree(CHECKOUT / package, live_server.folder / package)
        for path, name in MARKED.items():
            with (live_server.folder / path).open("a", encoding="utf-8") as module:
                module.write(f"\nfrom browser import window\nwindow.ran_{name} = {version!r}\n")
        main = live_server.folder / "client" / "main.py"
        main.write_text(extra + main.read_text(encoding="utf-8"), encoding="utf-8")
        live_server.restart()

    return restart_as


def versions_running(tablet, survey_id):
    tablet.go(f"/s/{survey_id}/cracks")
    return [tablet.page.evaluate(f"window.ran_{name} ?? 'old'") for name in MARKED.values()]


def look_for_update(page):
    """Reconnect, and wait until the download has ended one way or the other. Returns which."""
    return page.evaluate("""async () => {
        const registration = await navigator.serviceWorker.getRegistration();
        if (registration.waiting) return "installed";
        if (!registration.installing) await new Promise(found => {
            registration.onupdatefound = found;
            dispatchEvent(new Event("online"));
        });
        const worker = registration.installing;
        if (!worker) return "redundant";
        await new Promise(ended => worker.addEventListener("statechange", ended));
        return worker.state;
    }""")


def at_work(device, url):
    tablet = Tablet(device, url).open().sign_in()
    device.wait_until_offline_ready()
    survey_id = tablet.open().start_survey("Hospital de antes")
    tablet.wait_until_saved()
    return tablet, survey_id


def test_an_update_waits_while_a_draft_is_open_and_then_really_runs_offline(live_server, device, release):
    tablet, survey_id = at_work(device, live_server.url)
    release("new")
    assert look_for_update(tablet.page) == "installed"
    live_server.stop()
    device.clear_http_cache()

    tablet.type("name", "Hospital de después")
    expect(tablet.page.get_by_text(UPDATE)).to_have_count(0)
    assert versions_running(tablet, survey_id) == ["old", "old"]
    other_tab = Tablet(device, live_server.url, device.new_tab()).open("/")
    tablet.page.bring_to_front()

    tablet.go("/")
    with tablet.page.expect_event("load"):
        tablet.tap(UPDATE)
    tablet.expect_title("Mis levantamientos")
    assert versions_running(tablet, survey_id) == ["new", "new"]
    tablet.section("facility")
    expect(tablet.entry("name")).to_have_value("Hospital de después")

    assert versions_running(other_tab, survey_id) == ["old", "old"]
    other_tab.go("/")
    expect(other_tab.page.get_by_text(UPDATE)).to_be_visible()
    assert len(tablet.page.evaluate("caches.keys()")) == 1


def test_an_update_cut_short_changes_nothing_and_a_whole_one_runs_at_the_next_start(live_server, device, release):
    with FaultProxy(live_server.url) as proxy:
        tablet, survey_id = at_work(device, proxy.url)
        proxy.inject(cut, path="/bundle")
        release("new")
        assert look_for_update(tablet.page) == "redundant"
        device.clear_http_cache()
        device.restart()
        assert versions_running(tablet.open(), survey_id) == ["old", "old"]

        proxy.heal()
        # A download begun before the healing may still fail.
        wait_until(lambda: look_for_update(tablet.page) == "installed", "the update")
        proxy.inject(cut, path="")
        device.restart()
        assert versions_running(tablet.open(), survey_id) == ["new", "new"]
        tablet.section("facility")
        expect(tablet.entry("name")).to_have_value("Hospital de antes")


def test_a_version_that_cannot_start_is_mended_by_the_next(live_server, device, release):
    release("broken", "raise RuntimeError('a bad release')\n")
    page = device.page
    page.goto(f"{live_server.url}/app/")
    expect(page.locator("#boot-reason")).to_have_text("RuntimeError: a bad release")
    device.wait_until_offline_ready()
    release("mended")
    page.get_by_role("button", name="Reintentar").click()
    expect(page.get_by_label("Usuario")).to_be_visible()
    assert all("a bad release" in error for error in device.errors)
    device.errors.clear()
