"""Signing tablets in and out."""

from datetime import timedelta

import pytest
from sqlmodel import select

from server.store import accounts, devices
from server.store.tables import AuditEntry, Device, OneTimeCode, now
from tests.support.accounts import PASSWORD, TabletApi
from tests.support.images import jpeg


def sign_in(client, **body):
    return client.post("/api/v1/sessions", json=body)


def test_a_password_gives_a_token_that_is_stored_only_as_a_hash(app, client, store):
    answer = sign_in(client, username=" Surveyor ", password=PASSWORD).json
    assert answer["user"]["username"] == "surveyor"
    assert TabletApi(app, answer["token"]).get("/changes").status_code == 200
    on_disk = b"".join(path.read_bytes() for path in store.folder.glob("grieta.sqlite3*"))
    assert answer["token"].encode() not in on_disk
    assert PASSWORD.encode() not in on_disk


def test_a_wrong_name_and_a_wrong_password_look_alike_and_are_logged(client, store):
    answers = [sign_in(client, username=name, password="wrong") for name in ("surveyor", "typed my secret")]
    assert answers[0].json == answers[1].json
    assert (answers[0].status_code, answers[0].json["error"]) == (401, "bad_credentials")
    with store.read() as session:
        failures = session.exec(select(AuditEntry).where(AuditEntry.action == "sign_in_failed"))
        assert [entry.detail["account"] for entry in failures] == ["surveyor", ""]


def test_guessing_is_limited_over_tablets_and_pages_together_without_locking_out_others(client):
    for _ in range(5):
        assert sign_in(client, username="supervisor", password="guess").status_code == 401
        assert client.post("/review/sign-in", data={"username": "SUPERVISOR", "password": "x"}).status_code == 401
    blocked = sign_in(client, username="supervisor", password=PASSWORD)
    assert (blocked.status_code, blocked.json["error"]) == (429, "rate_limited")
    assert "Retry-After" in blocked.headers
    assert sign_in(client, username="surveyor", password=PASSWORD).status_code == 200


def pairing_code(store, user):
    with store.write() as session:
        return devices.issue_pairing_code(session, user.id, user)


@pytest.fixture
def quick_failures(monkeypatch):
    """Hashing sixty wrong passwords would take seconds."""
    check = accounts.check_password
    monkeypatch.setattr(accounts, "check_password", lambda *given: check(*given) if given[-1] == PASSWORD else None)


def on_the_page(client, username, password):
    return client.post("/review/sign-in", data={"username": username, "password": password}).status_code


@pytest.mark.usefixtures("quick_failures")
def test_one_address_cannot_go_through_many_names_and_a_code_and_the_supervisor_still_get_in(client, store, surveyor):
    statuses = [sign_in(client, username=f"name{number % 20}", password="x").status_code for number in range(61)]
    assert statuses == [401] * 60 + [429]
    assert sign_in(client, code=pairing_code(store, surveyor)).status_code == 200
    assert sign_in(client, username="supervisor", password=PASSWORD).status_code == 429
    assert on_the_page(client, "supervisor", PASSWORD) == 302

    assert [on_the_page(client, f"other{number}", "x") for number in range(61)] == [401] * 60 + [429]
    assert on_the_page(client, "supervisor", PASSWORD) == 302
    assert sign_in(client, username="supervisor", password=PASSWORD).status_code == 200
    assert [on_the_page(client, "supervisor", "x") for _ in range(11)] == [401] * 10 + [429]


def test_spent_codes_are_limited_and_stop_neither_a_fresh_code_nor_a_password(client, store, surveyor):
    spent = pairing_code(store, surveyor)
    assert [sign_in(client, code=spent).status_code for _ in range(62)] == [200] + [401] * 60 + [429]
    assert sign_in(client, code=pairing_code(store, surveyor)).status_code == 200
    assert sign_in(client, username="surveyor", password=PASSWORD).status_code == 200


def test_a_pairing_code_works_once_and_not_late(client, store, supervisor, surveyor):
    with store.write() as session:
        late = devices.issue_pairing_code(session, surveyor.id, supervisor)
        code = devices.issue_pairing_code(session, surveyor.id, supervisor)
        min(session.exec(select(OneTimeCode)), key=lambda each: each.expires_at).expires_at = now()
    assert sign_in(client, code=code).json["user"]["username"] == "surveyor"
    assert [sign_in(client, code=each).json["error"] for each in (code, late)] == ["bad_code"] * 2


def test_a_setup_code_signs_no_tablet_in(client, store):
    with store.write() as session:
        code = accounts.issue_setup_code(session)
    assert sign_in(client, code=code).status_code == 401


def test_signing_in_again_replaces_the_tablets_token(app, client, store):
    body = {"username": "surveyor", "password": PASSWORD, "device": {"id": "one", "name": "iPad"}}
    tokens = [sign_in(client, **body).json["token"] for _ in range(2)]
    assert [TabletApi(app, token).get("/changes").status_code for token in tokens] == [401, 200]
    with store.read() as session:
        assert [device.name for device, _ in devices.list_devices(session)] == ["iPad"]


@pytest.mark.parametrize("ending", ["sign out", "revoke", "expire", "reset", "change", "disable and enable"])
def test_a_token_stops_working(api, api2, client, store, supervisor, surveyor, ending):
    if ending == "sign out":
        assert api.request("DELETE", "/sessions/current").status_code == 200
    elif ending == "change":
        chosen = dict.fromkeys(("new_password", "repeated_password"), "another password")
        client.post("/review/password", data={"username": "surveyor", "password": PASSWORD, **chosen})
    with store.write() as session:
        device = session.exec(select(Device).where(Device.user_id == surveyor.id)).one()
        if ending == "revoke":
            devices.revoke(session, device.id, supervisor)
        elif ending == "expire":
            device.expires_at = now()
        elif ending == "reset":
            accounts.set_password(session, surveyor.id, "another password", supervisor)
        elif ending == "disable and enable":
            accounts.set_disabled(session, surveyor.id, True, supervisor)
            accounts.set_disabled(session, surveyor.id, False, supervisor)
    for answer in (api.get("/changes"), api.request("POST", "/held", json={})):
        assert (answer.status_code, answer.json["error"]) == (401, "unauthorized")
    assert api2.get("/changes").status_code == 200


def test_a_disabled_accounts_token_is_told_so(api, store, supervisor, surveyor):
    with store.write() as session:
        accounts.set_disabled(session, surveyor.id, True, supervisor)
    for answer in (api.get("/changes"), api.upload(jpeg())):
        assert (answer.status_code, answer.json["error"]) == (401, "account_disabled")


def test_enabling_revives_no_token_that_an_earlier_version_left_live(api, store, supervisor, surveyor):
    with store.write() as session:
        accounts.get_user(session, surveyor.id).disabled = True
    with store.write() as session:
        accounts.set_disabled(session, surveyor.id, False, supervisor)
    assert api.get("/changes").json["error"] == "unauthorized"


@pytest.mark.parametrize("ending", ["reset", "disable and enable"])
def test_a_pairing_code_ends_with_the_tokens(client, store, supervisor, surveyor, ending):
    with store.write() as session:
        code = devices.issue_pairing_code(session, surveyor.id, supervisor)
    with store.write() as session:
        if ending == "reset":
            accounts.set_password(session, surveyor.id, "another password", supervisor)
        else:
            accounts.set_disabled(session, surveyor.id, True, supervisor)
            accounts.set_disabled(session, surveyor.id, False, supervisor)
    assert sign_in(client, code=code).json["error"] == "bad_code"


def test_a_password_that_is_reset_while_it_is_checked_gives_no_token(client, store, supervisor, surveyor, monkeypatch):
    check = accounts.check_password

    def check_then_reset(*arguments):
        user = check(*arguments)
        with store.write() as session:
            accounts.set_password(session, surveyor.id, "another password", supervisor)
        return user

    monkeypatch.setattr(accounts, "check_password", check_then_reset)
    assert sign_in(client, username="surveyor", password=PASSWORD).json["error"] == "bad_credentials"


def test_contact_is_noted_and_prolongs_the_token(api, store):
    with store.write() as session:
        device = session.exec(select(Device)).one()
        device.last_contact_at, device.expires_at = now() - timedelta(days=89), now() + timedelta(days=1)
    started = now()
    api.get("/changes")
    with store.read() as session:
        device = session.exec(select(Device)).one()
    assert device.last_contact_at >= started
    assert device.expires_at >= started + devices.TOKEN_LIFETIME


@pytest.mark.parametrize(("asked", "word"), [(None, "sesión"), ("en-GB,en;q=0.9", "sign-in"), ("es-CL", "sesión")])
def test_messages_follow_accept_language(client, asked, word):
    assert word in client.get("/api/v1/changes", headers={"Accept-Language": asked} if asked else {}).json["message"]
