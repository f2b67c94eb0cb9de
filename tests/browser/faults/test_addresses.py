"""A laptop that changes address, and other servers at the one that it left."""

import re

from playwright.sync_api import expect

from tests.browser.faults.steps import expect_text, expect_unsent, names_on_server, reconnect
from tests.support.accounts import PASSWORD
from tests.support.forked_server import ForkedServer
from tests.support.tablet import Tablet
from tests.support.waiting import wait_until


def link_in_the_qr_code(server, user_id):
    browser = server.api()

    def post(page, target, **form):
        token = re.search(r'name="csrf_token" value="([^"]+)"', browser.get(page).text)[1]
        return browser.post(target, data={"csrf_token": token, **form})

    post("/review/sign-in", "/review/sign-in", username="supervisor", password=PASSWORD)
    return re.search('id="pairing-link">([^<]+)', post("/review/tablets", "/review/tablets/code", user=user_id).text)[1]


def test_one_scan_sends_the_work_to_the_new_address_and_none_to_a_stranger(new_device, live_server, tmp_path):
    tablet = Tablet(new_device(), live_server.url).open().sign_in()
    tablet.device.wait_until_offline_ready()
    user_id = live_server.api().post("/api/v1/sessions", json={"username": "surveyor", "password": PASSWORD})
    tablet.go("/device")
    wait_until(lambda: tablet.page.input_value("#tablet-name") or tablet.go("/") or tablet.go("/device"), "a report")
    live_server.stop()
    tablet.start_survey("Posta de ejemplo")
    live_server.host = "127.0.0.2"
    live_server.start()
    stranger = ForkedServer.with_accounts(tmp_path / "stranger")
    stranger.port = live_server.port
    with stranger:
        tablet.go("/")
        reconnect(tablet)
        expect_text(tablet, "otro servidor")
        expect_unsent(tablet, 1)

        link = link_in_the_qr_code(live_server, user_id.json()["user"]["id"])
        assert link.startswith(stranger.url)
        tablet.page.goto(link)
        tablet.wait_until_sent()
        assert names_on_server(live_server.api("surveyor")) == ["Posta de ejemplo"]
        assert names_on_server(stranger.api("surveyor")) == []


def test_the_demos_surveys_stay_out_of_a_real_server_on_its_port(new_tablet, live_server, tmp_path):
    with ForkedServer.with_accounts(tmp_path / "demo") as demo:
        (demo.data / "demo-sign-ins.json").write_text("{}")
        tablet = new_tablet(demo.url)
        tablet.start_survey("De la demostración")
        tablet.wait_until_saved()
    live_server.stop()
    live_server.port = demo.port
    live_server.start()
    tablet.go("/sign-in")
    tablet.sign_in()
    expect(tablet.page.locator("main")).not_to_contain_text("De la demostración")
    tablet.start_survey("Real")
    wait_until(lambda: reconnect(tablet) or names_on_server(live_server.api("surveyor")) == ["Real"], "one survey")
