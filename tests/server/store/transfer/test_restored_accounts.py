"""A restore signs everybody out, and shows the accounts that it may have brought back."""

import re
from datetime import timedelta

import pytest
from sqlmodel import select

from server.app import create_app
from server.store import accounts, codes, devices
from server.store.database import Store
from server.store.tables import AuditEntry
from tests.server.exchange.examples import grieta
from tests.support.accounts import PASSWORD, TabletApi

POINTER = "Revise las cuentas"


@pytest.fixture
def restore(store, tmp_path):
    def back_up_and_restore():
        assert grieta("backup", tmp_path / "backup.zip", "--data", store.folder).exit_code == 0
        return grieta("restore", tmp_path / "backup.zip", "--data", tmp_path / "new").stdout

    return back_up_and_restore


def signed_in(store):
    browser = create_app(store, TESTING=True, WTF_CSRF_ENABLED=False).test_client()
    browser.post("/review/sign-in", data={"username": "supervisor", "password": PASSWORD})
    return browser


def marked(browser):
    rows = re.findall(r"<tr>.*?</tr>", browser.get("/review/accounts").text, re.DOTALL)
    return [re.search(r">(\w+)</a>", row)[1] for row in rows if "Por revisar" in row]


def test_no_token_page_session_or_code_survives(store, api, browser, supervisor, surveyor, restore, tmp_path):
    with store.write() as session:
        pairing = devices.issue_pairing_code(session, surveyor.id, supervisor)
        setup = accounts.issue_setup_code(session)
    restore()
    with Store(tmp_path / "new") as restored:
        app = create_app(restored, TESTING=True)
        client = app.test_client()
        client.set_cookie("grieta", browser.get_cookie("grieta").value)
        assert client.get("/review/").status_code == 302
        assert TabletApi(app, api.token).get("/changes").json["error"] == "unauthorized"
        assert client.post("/api/v1/sessions", json={"code": pairing}).json["error"] == "bad_code"
        with restored.read() as session:
            assert codes.find_code(session, "setup", setup) is None
    assert (api.get("/changes").status_code, browser.get("/review/").status_code) == (200, 200)


def test_the_command_names_the_accounts_that_can_sign_in(store, supervisor, surveyor2, restore):
    with store.write() as session:
        accounts.set_disabled(session, surveyor2.id, True, supervisor)
        accounts.user_for_import(session, "imported")
    assert re.findall(r"^  (.+)$", restore(), re.MULTILINE) == ["supervisor (supervisor)", "surveyor (surveyor)"]


def test_an_account_is_marked_until_a_supervisor_deals_with_it(browser, surveyor, surveyor2, restore, tmp_path):
    restore()
    assert marked(browser) == [] and POINTER not in browser.get("/review/").text
    with Store(tmp_path / "new") as restored:
        browser = signed_in(restored)
        assert POINTER in browser.get("/review/").text
        with restored.write() as session:
            accounts.set_password(session, surveyor.id, "chosen by its user", surveyor)
        browser.post("/review/accounts", data={"username": "newcomer", "role": "surveyor"})
        assert marked(browser) == ["supervisor", "surveyor", "surveyor2"]
        browser.post(f"/review/accounts/{surveyor.id}/password")
        browser.post(f"/review/accounts/{surveyor2.id}/disable")
        assert marked(browser) == ["supervisor"]


def test_the_reminder_ends_two_weeks_after_a_supervisor_first_comes(restore, tmp_path):
    def let_pass(days):
        with restored.write() as session:
            for entry in session.exec(select(AuditEntry)).all():
                entry.at -= timedelta(days=days)

    restore()
    with Store(tmp_path / "new") as restored:
        let_pass(days=30)
        browser = signed_in(restored)
        let_pass(days=13)
        assert marked(browser) and POINTER in browser.get("/review/").text
        let_pass(days=2)
        assert marked(browser) == [] and POINTER not in browser.get("/review/").text
