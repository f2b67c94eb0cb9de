import re

from server.store.devices import list_devices
from tests.support.accounts import PASSWORD
from tests.support.portfolio import words


def shown(page, element_id):
    return re.search(f'id="{element_id}">([^<]+)<', page.text)[1]


def tablet_sign_in(client, **credentials):
    return client.post("/api/v1/sessions", json=credentials)


def test_a_new_account_gets_a_password_that_is_shown_once(browser, client):
    page = browser.post("/review/accounts", data={"username": "encuestador ñ", "role": "surveyor"})
    password = shown(page, "password")

    assert tablet_sign_in(client, username="encuestador ñ", password=password).json["user"]["role"] == "surveyor"
    assert page.headers["Cache-Control"] == "no-store"
    assert password not in browser.get("/review/accounts").text + browser.get("/review/audit").text


def test_a_bad_account_is_refused_and_the_form_is_kept(browser):
    for username, role, status in (("SURVEYOR", "surveyor", 409), ("a/b", "surveyor", 422), ("new", "king", 422)):
        answer = browser.post("/review/accounts", data={"username": username, "role": role})
        assert answer.status_code == status
        assert f'value="{username}"' in answer.text
    assert browser.get(f"/review/accounts/{10**30}").status_code == 404


def test_a_reset_replaces_the_password(browser, client, surveyor, supervisor):
    password = shown(browser.post(f"/review/accounts/{surveyor.id}/password"), "password")

    assert tablet_sign_in(client, username="surveyor", password=PASSWORD).status_code == 401
    assert "token" in tablet_sign_in(client, username="surveyor", password=password).json
    assert browser.post(f"/review/accounts/{supervisor.id}/password").location == "/review/password"


def test_a_disabled_account_stops_syncing_until_it_is_enabled_and_signs_in_again(browser, api, tablet_of, surveyor):
    browser.post(f"/review/accounts/{surveyor.id}/disable")
    assert api.get("/changes?since=0").status_code == 401
    assert "Activar la cuenta" in words(browser.get(f"/review/accounts/{surveyor.id}"))

    browser.post(f"/review/accounts/{surveyor.id}/enable")
    assert api.get("/changes?since=0").status_code == 401
    assert tablet_of(surveyor).get("/changes?since=0").status_code == 200


def test_the_last_supervisor_stays(browser, supervisor, surveyor):
    for change in ("disable", "role"):
        page = browser.post(
            f"/review/accounts/{supervisor.id}/{change}", data={"role": "surveyor"}, follow_redirects=True
        )
        assert (page.status_code, 'role="alert"' in page.text) == (200, True)

    browser.post(f"/review/accounts/{surveyor.id}/role", data={"role": "supervisor"})
    browser.post(f"/review/accounts/{supervisor.id}/role", data={"role": "surveyor"})
    assert browser.get("/review/accounts").status_code == 403


def test_a_code_signs_one_tablet_in_which_can_then_be_revoked(browser, client, store, surveyor):
    page = browser.post("/review/tablets/code", data={"user": surveyor.id})
    address, _, code = shown(page, "pairing-link").rpartition("/")
    assert address == "http://localhost/app/#/pair"
    assert "--lan" in words(page)

    token = tablet_sign_in(client, code=code, device={"id": "t1", "name": "iPad 3"}).json["token"]
    assert tablet_sign_in(client, code=code).status_code == 401
    assert re.search(r"surveyor iPad 3 .* \d{4}-.* Sin aviso .* Revocar", words(browser.get("/review/tablets")))

    with store.read() as session:
        [(device, _user)] = list_devices(session)
    assert "Revocada" in words(browser.post(f"/review/tablets/{device.id}/revoke", follow_redirects=True))
    assert client.get("/api/v1/changes?since=0", headers={"Authorization": f"Bearer {token}"}).status_code == 401


def test_a_code_carries_the_address_that_tablets_can_reach(app, browser, surveyor):
    app.config["TABLET_URL"] = "https://laptop.test:8443"

    page = browser.post("/review/tablets/code", data={"user": surveyor.id})

    assert shown(page, "pairing-link").startswith("https://laptop.test:8443/app/#/pair/")
    assert "--lan" not in words(page)


def test_the_log_says_who_did_what_and_can_be_filtered(browser, surveyor):
    browser.post(f"/review/accounts/{surveyor.id}/role", data={"role": "supervisor"})

    assert re.search(
        r"supervisor \d{4}-.* Cuenta: surveyor Rol: Supervisor$",
        words(browser.get("/review/audit?action=role_changed")),
    )
    assert "Ningún registro" in words(browser.get("/review/audit?user=surveyor2"))
