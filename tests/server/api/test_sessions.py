"""Signing tablets in and out."""

from datetime import timedelta

import pytest
from sqlmodel import select

from server.store import accounts, devices
from server.store.tables import AuditEntry, Device, OneTimeCode, now
from tests.support.accounts import PASSWORD, TabletApi


def sign_in(client, **body):
    return client.post("/api/v1/sessions", json=body)


def test_a_password_gives_a_token_that_is_stored_only_as_a_hash(app, client, store):
    answer = sign_in(client, username=" Surveyor ", password=PASSWORD).json
    assert answer["user"]["username"] == "surveyor"
    assert TabletApi(app, answer["token"]).get("/changes").status_code == 200
    on_disk = b"".join(path.read_bytes() for path in store.folder.glob("grieta.sqlite3*"))
    assert answer["token"].encode() not in on_disk
    assert PASSWORD.encode() not in on_disk


def test_a_token_names_its_tablet_and_user_whatever_the_name_holds(client, store):
    with store.write() as session:
        user = accounts.find_user(session, "surveyor")
        user.username = 'Muñoz "[1]" \\'
        token = devices.sign_in_device(session, user)
        device = session.exec(select(Device)).one()
    device_id, found = devices.authenticate(store, token)
    assert (device_id, found.id, found.username) == (device.id, user.id, user.username)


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


def test_one_address_cannot_go_through_many_names(client):
    statuses = [sign_in(client, code="guess", username=f"name{number}").status_code for number in range(61)]
    assert statuses == [401] * 60 + [429]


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


@pytest.mark.parametrize("ending", ["sign out", "revoke", "expire", "disable"])
def test_a_token_stops_working(api, store, supervisor, surveyor, ending):
    if ending == "sign out":
        assert api.request("DELETE", "/sessions/current").status_code == 200
    with store.write() as session:
        device = session.exec(select(Device)).one()
        if ending == "revoke":
            devices.revoke(session, device.id, supervisor)
        elif ending == "expire":
            device.expires_at = now()
        elif ending == "disable":
            accounts.set_disabled(session, surveyor.id, True, supervisor)
    answer = api.get("/changes")
    assert (answer.status_code, answer.json["error"]) == (401, "unauthorized")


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
