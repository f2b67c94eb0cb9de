import re
from datetime import timedelta

import pytest
from sqlmodel import select

from server.app import create_app
from server.store import accounts
from server.store.tables import OneTimeCode, now
from tests.support.accounts import PASSWORD
from tests.support.portfolio import logged, words

NEW_PASSWORD = {"new_password": "otra clave más", "repeated_password": "otra clave más"}


def sign_in(client, username="supervisor", password=PASSWORD, query=""):
    return client.post(f"/review/sign-in{query}", data={"username": username, "password": password})


def test_signing_in_leads_on_to_the_page_that_was_asked_for(client, store):
    door = client.get("/review/?q=ñuble&state=draft").location

    answer = client.post(door, data={"username": "SUPERVISOR", "password": PASSWORD}, follow_redirects=True)

    assert answer.request.args.to_dict() == {"q": "ñuble", "state": "draft"}
    assert [entry.username for entry in logged(store, "signed_in")] == ["supervisor"]


@pytest.mark.parametrize("target", ["https://example.org/", "//example.org", "/\\example.org", "/\t/example.org"])
def test_nobody_is_sent_on_to_another_site(browser, target):
    assert browser.get("/review/sign-in", query_string={"next": target}).location == "/review/"
    assert browser.get("/language/en", query_string={"next": target}).location == "/"


def test_failures_are_logged_without_what_may_be_a_misplaced_password(client, store):
    answers = [sign_in(client, password="wrong"), sign_in(client, username="my secret words")]

    assert [answer.status_code for answer in answers] == [401, 401]
    assert all("no son correctos" in words(answer) for answer in answers)
    assert [entry.detail["account"] for entry in logged(store, "sign_in_failed")] == ["supervisor", ""]
    assert client.get("/review/").status_code == 302


def test_guessing_is_limited_on_both_forms_that_take_a_password(client):
    for _attempt in range(10):
        assert sign_in(client, password="wrong").status_code == 401

    assert sign_in(client).status_code == 429
    refused = client.post("/review/password", data={"username": "supervisor", "password": PASSWORD, **NEW_PASSWORD})
    assert refused.status_code == 429
    assert "Demasiados intentos" in words(refused)


def test_a_surveyor_is_pointed_to_the_survey_app(client):
    answer = sign_in(client, "surveyor")

    assert answer.status_code == 403
    assert "cuenta de evaluador" in words(answer)
    assert client.get("/review/").status_code == 302


def test_signing_out(browser, store):
    browser.post("/review/sign-out")

    assert browser.get("/review/").status_code == 302
    assert len(logged(store, "signed_out")) == 1


def test_the_setup_link_makes_one_supervisor_and_is_then_spent(empty_store):
    client = create_app(empty_store, WTF_CSRF_ENABLED=False).test_client()
    with empty_store.write() as session:
        link = f"/review/setup/{accounts.issue_setup_code(session)}"
    assert "aún no tiene supervisor" in words(client.get("/"))
    assert client.get("/review/setup/another").status_code == 404

    for mistake, complaint in (
        ({"repeated_password": "different"}, "no coinciden"),
        ({"new_password": "short", "repeated_password": "short"}, "8"),
    ):
        answer = client.post(link, data={"username": "supervisor", **NEW_PASSWORD, **mistake})
        assert (answer.status_code, complaint in words(answer)) == (422, True)

    answer = client.post(link, data={"username": "supervisor", **NEW_PASSWORD}, follow_redirects=True)
    assert "Aún no llega ningún levantamiento" in words(answer)
    assert client.post(link, data={"username": "second", **NEW_PASSWORD}).status_code == 404


def test_changing_my_password_keeps_this_session_and_ends_the_others(browser, client):
    sign_in(client)

    browser.post("/review/password", data={"username": "supervisor", "password": PASSWORD, **NEW_PASSWORD})

    assert browser.get("/review/").status_code == 200
    assert client.get("/review/").status_code == 302
    assert sign_in(client).status_code == 401
    assert sign_in(client, password=NEW_PASSWORD["new_password"]).status_code == 302


def test_a_surveyor_changes_their_password_without_getting_in(client, api):
    assert client.post("/review/password", data={"username": "surveyor", **NEW_PASSWORD}).status_code == 401

    client.post("/review/password", data={"username": "surveyor", "password": PASSWORD, **NEW_PASSWORD})

    credentials = {"username": "surveyor", "password": NEW_PASSWORD["new_password"]}
    assert "token" in client.post("/api/v1/sessions", json=credentials).json
    assert client.get("/review/").status_code == 302
    assert api.get("/changes?since=0").status_code == 401


def test_a_form_needs_its_token(store):
    client = create_app(store).test_client()
    token = re.search(r'name="csrf_token" value="([^"]+)"', client.get("/review/sign-in").text)[1]

    refused = sign_in(client)
    assert (refused.status_code, "caducado" in words(refused)) == (400, True)
    form = {"username": "supervisor", "password": PASSWORD, "csrf_token": token}
    assert client.post("/review/sign-in", data=form).status_code == 302


def test_the_language_switch_returns_to_the_same_page(browser):
    link = re.search(r'href="(/language/en[^"]*)"', browser.get("/review/audit?action=exported").text)[1]

    answer = browser.get(link, follow_redirects=True)

    assert "No entry matches these filters" in words(answer)
    assert '<html lang="en">' in answer.text
    assert browser.get("/language/xx").status_code == 404


def test_errors_are_explained_in_the_readers_language(store):
    app = create_app(store)
    app.add_url_rule("/broken", view_func=lambda: 1 / 0)
    client = app.test_client()

    for path, status, text in (
        ("/nowhere", 404, "Esta página no existe"),
        ("/review/sign-out", 405, "No se pudo completar"),
        ("/broken", 500, "Algo falló en el servidor"),
    ):
        answer = client.get(path)
        assert (answer.status_code, text in words(answer)) == (status, True)


def test_a_copied_cookie_ends_with_the_sign_out(app, browser):
    thief = app.test_client()
    name = app.config["SESSION_COOKIE_NAME"]
    thief.set_cookie(name, browser.get_cookie(name).value)
    assert thief.get("/review/").status_code == 200
    browser.post("/review/sign-out")
    assert thief.get("/review/").status_code == 302


def test_reading_keeps_a_supervisor_signed_in(browser, store):
    with store.write() as session:
        session.exec(select(OneTimeCode)).one().expires_at = now() + timedelta(hours=1)
    assert "Set-Cookie" in browser.get("/review/").headers
    with store.read() as session:
        assert session.exec(select(OneTimeCode)).one().expires_at > now() + timedelta(days=6)
