"""Headers, cookies, CSRF and proxies."""

import re

import pytest

from server.app import create_app
from server.store import accounts, installation
from server.store.actors import COMMAND_LINE
from tests.support.accounts import PASSWORD

CREDENTIALS = {"username": "supervisor", "password": PASSWORD}
FORWARDED = {"X-Forwarded-Proto": "https", "X-Forwarded-Host": "grieta.example"}


def policy(answer):
    return answer.headers["Content-Security-Policy"]


def test_only_the_tablet_app_may_evaluate_code(browser):
    for path in ("/", "/review/", "/review/map", "/api/v1/changes", "/nowhere", "/app/"):
        answer = browser.get(path)
        assert re.findall(r"'unsafe-\w+'", policy(answer)) == (["'unsafe-eval'"] if path == "/app/" else []), path
        assert "frame-ancestors 'none'" in policy(answer)
        assert answer.headers["X-Content-Type-Options"] == "nosniff"
    assert browser.get("/review/").headers["Cache-Control"] == "no-store"


@pytest.mark.parametrize(
    ("url", "outside"), [("https://{s}.tiles.example/{z}/{x}/{y}.png", ["https://*.tiles.example"]), ("", [])]
)
def test_pages_may_fetch_nothing_from_outside_but_tiles(browser, store, supervisor, url, outside):
    with store.write() as session:
        installation.set_tiles(session, url, "", supervisor)
    assert re.findall(r"http[^ ;]+", policy(browser.get("/review/map"))) == outside


def test_a_form_needs_its_token_and_the_api_does_not(store):
    browser = create_app(store).test_client()
    assert browser.post("/review/sign-in", data=CREDENTIALS).status_code == 400
    token = re.search(r'name="csrf_token" value="([^"]+)"', browser.get("/review/sign-in").text)[1]
    assert browser.post("/review/sign-in", data={**CREDENTIALS, "csrf_token": token}).status_code in (302, 303)
    assert browser.post("/api/v1/sessions", json=CREDENTIALS).status_code == 200


@pytest.mark.parametrize("behind_proxy", [True, False])
def test_forwarded_headers_count_only_behind_a_proxy(store, behind_proxy):
    client = create_app(store, behind_proxy, WTF_CSRF_ENABLED=False).test_client()
    cookie = client.post("/review/sign-in", data=CREDENTIALS, headers=FORWARDED).headers["Set-Cookie"]
    assert "HttpOnly" in cookie and "SameSite=Lax" in cookie
    assert ("; Secure" in cookie) is behind_proxy

    def guess(address):
        return client.post("/api/v1/sessions", json={"code": "x"}, headers={"X-Forwarded-For": address}).status_code

    assert [guess("192.0.2.1") for _ in range(61)][-1] == 429
    assert guess("192.0.2.2") == (401 if behind_proxy else 429)


@pytest.mark.parametrize(("change", "status"), [("password", 302), ("disable", 302), ("role", 403)])
def test_a_change_to_the_account_ends_its_page_session(browser, store, supervisor, surveyor, change, status):
    assert browser.get("/review/").status_code == 200
    with store.write() as session:
        accounts.set_role(session, surveyor.id, "supervisor", COMMAND_LINE)
        if change == "password":
            accounts.set_password(session, supervisor.id, "another password", surveyor)
        elif change == "disable":
            accounts.set_disabled(session, supervisor.id, True, surveyor)
        else:
            accounts.set_role(session, supervisor.id, "surveyor", surveyor)
    assert browser.get("/review/").status_code == status
