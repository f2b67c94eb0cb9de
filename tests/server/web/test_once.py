"""A form that is sent twice, by a double click or a reload, acts once."""

import re
from concurrent.futures import ThreadPoolExecutor

from server.web import once
from tests.support.facilities import visit
from tests.support.forms import FilledForm
from tests.support.portfolio import logged, words


def password_in(page):
    return re.search(r"[a-z2-9]{4}-[a-z2-9]{4}-[a-z2-9]{4}", words(page))[0]


def test_a_double_click_makes_one_account_and_shows_its_password(app, browser, store):
    token = re.search(r'name="once" value="(.+?)"', browser.get("/review/accounts").text)[1]
    clicks = [app.test_client() for _each in range(2)]
    for each in clicks:
        each.set_cookie("grieta", browser.get_cookie("grieta").value)

    def click(client):
        return client.post("/review/accounts", data={"once": token, "username": "nueva", "role": "surveyor"})

    with ThreadPoolExecutor() as pool:
        [password] = {password_in(page) for page in pool.map(click, clicks)}

    signed_in = app.test_client().post("/api/v1/sessions", json={"username": "nueva", "password": password})
    assert signed_in.status_code == 200


def test_a_reload_resets_a_password_once_even_when_its_page_is_forgotten(browser, store, surveyor, monkeypatch):
    form = FilledForm(browser.get(f"/review/accounts/{surveyor.id}"), "/password")
    assert password_in(form.send(browser)) == password_in(form.send(browser))
    monkeypatch.setattr(once, "ANSWER_SECONDS", -1)
    assert "ya se envió" in words(form.send(browser))
    assert len(logged(store, "password_reset")) == 1


def test_a_comment_is_added_once_and_another_from_the_same_page_is_too(browser, api):
    survey = visit("Norte")
    api.send(survey)
    form = FilledForm(browser.get(f"/review/surveys/{survey['id']}"), "/comment")
    for text in ("Uno", "Uno", "Dos"):
        assert "notice no-print good" in form.send(browser, {"text": text}).text
    assert [each["text"] for each in api.get(f"/surveys/{survey['id']}").json["comments"]] == ["Uno", "Dos"]
