"""Every route, asked by nobody and by each role, against the table of permissions."""

import sqlite3
from contextlib import closing

import pytest

from server.app import create_app
from server.store.accounts import ROLES, create_user, find_user
from server.store.actors import COMMAND_LINE
from server.store.codes import issue_code
from server.store.devices import sign_in_device
from server.web.guard import permission_of
from server.web.sign_in import IDLE_LIFETIME
from server.workflow import assessing
from server.workflow.permissions import PERMISSIONS
from tests.support.accounts import PASSWORD, TUS, piece_headers
from tests.support.editing import fresh_survey, with_photos
from tests.support.images import jpeg, sha256

# A route that joins either list must be a deliberate choice.
EVERYBODY = """
    front.welcome front.choose_language tablet.index tablet.asset api.tablets.openapi api.sessions.create_session
    review.static review.access.sign_in review.access.sign_out review.access.setup review.access.password
    api.tablets.identify
"""
ANY_TABLET = """
    api.sessions.end_session api.surveys.changes api.photos.put_photo api.tablets.take_report api.tablets.confirm_held
    api.assignments.changed_assignments
    api.uploads.get_offset api.uploads.add_piece
"""

PHOTO = jpeg()
FACILITY = {"name": "Confidential", "id": "0a0a0a0a-0000-4000-8000-000000000001"}
SURVEY = with_photos(fresh_survey(facility=FACILITY, location={"latitude": 1, "longitude": 1}), PHOTO)
VALUES = {
    "survey_id": SURVEY["id"],
    "facility_id": FACILITY["id"],
    **dict.fromkeys(("job_id", "form_id", "alternative_id", "determination_id", "block_id"), "none"),
    "action": "study",
    "format": "pdf",
    "sha256": sha256(PHOTO),
    "revision_id": "r2",
    "comment_id": "c1",
    **dict.fromkeys(("user_id", "device_id", "run_id", "act_id"), 1),
    **dict.fromkeys(("name", "extension"), "csv"),
    "change": "disable",
    "code": "es",
    "filename": "none.css",
}
BODIES = {
    "api.assignments.changed_assignments": {"json": {}},
    "api.tablets.confirm_held": {"json": {}},
    "api.surveys.put_revision": {"json": {"parent": "r1", "status": "draft", "survey": {**SURVEY, "notes": "new"}}},
    "api.surveys.put_comment": {"json": {"text": "A reply"}},
    "api.surveys.invite": {"json": {"username": "supervisor"}},
    "api.tablets.take_report": {"json": {"version": "1", "origin": "", "unsent_surveys": 0, "unsent_photos": 0}},
    "api.photos.put_photo": {"data": PHOTO},
    "api.uploads.get_offset": {"headers": TUS},
    "api.uploads.add_piece": {"headers": piece_headers(0)},
}


@pytest.fixture(autouse=True)
def owned_survey(api, store):
    api.send(SURVEY, revision="r1")
    api.upload(PHOTO)
    assessing.reassess(store, COMMAND_LINE)
    with store.write() as session:
        create_user(session, "viewer", "viewer", PASSWORD, COMMAND_LINE)


def requests_to(app, endpoints):
    urls = app.url_map.bind("localhost")
    for rule in app.url_map.iter_rules():
        if rule.endpoint in endpoints.split():
            for method in sorted(rule.methods - {"OPTIONS", "HEAD" if "GET" in rule.methods else ""}):
                path = urls.build(rule.endpoint, {name: VALUES[name] for name in rule.arguments}, method)
                yield {"path": path, "method": method, **BODIES.get(rule.endpoint, {})}


@pytest.fixture
def walk(app, store):
    """Ask as a user who holds both a token and a sign-in cookie, or only one of them, or as nobody."""

    def walk(username, endpoints, token=True, cookie=True, app=app):
        answers = {}
        for request in requests_to(app, endpoints):
            client, headers = app.test_client(), {}
            if username:
                with store.write() as session:
                    user = find_user(session, username)
                    headers = {"Authorization": f"Bearer {sign_in_device(session, user)}"} if token else {}
                    secret = issue_code(session, "page_session", IDLE_LIFETIME, user.id)
                with client.session_transaction() as cookies:
                    cookies.update({"_user_id": f"{user.id}:{user.session_key}:{secret}"} if cookie else {})
            with closing(sqlite3.connect(store.database_path)) as watcher:
                version = watcher.execute("PRAGMA data_version").fetchone()
                answer = client.open(**request | {"headers": headers | request.get("headers", {})}, buffered=True)
                answer.wrote = watcher.execute("PRAGMA data_version").fetchone() != version
            answers[f"{request['method']} {request['path']}"] = answer
        assert answers
        return answers

    return walk


def assert_refused(answers, *statuses):
    for name, answer in answers.items():
        assert answer.status_code in statuses, name
        assert answer.status_code != 302 or answer.location.startswith("/review/sign-in"), name
        assert b"Confidential" not in answer.data and not answer.wrote, name


def assert_admitted(answers):
    for name, answer in answers.items():
        assert answer.status_code < 500 and answer.status_code not in (401, 403), name
        assert not (answer.location or "").startswith("/review/sign-in"), name


def routes(app, role, admitted, prefix=""):
    """The endpoints that the table opens to the role, or closes to it."""
    chosen = (name for name in app.view_functions if name.startswith(prefix))
    return " ".join(name for name in chosen if (role in PERMISSIONS[permission_of(app, name)]) == admitted)


def test_every_route_names_a_permission(app):
    assert [name for name in app.view_functions if permission_of(app, name) not in PERMISSIONS] == []


def test_a_route_that_names_none_is_closed_to_all(store, walk):
    app = create_app(store, TESTING=True)
    app.add_url_rule("/review/new", "page", lambda: "Confidential")
    app.add_url_rule("/api/v1/new", "route", lambda: "Confidential")
    assert_refused(walk("supervisor", "page route", app=app), 403)


def test_nobody(app, walk):
    assert set(routes(app, "nobody", True).split()) == set(EVERYBODY.split())
    assert_refused(walk(None, routes(app, "nobody", False, "api.")), 401)
    assert_refused(walk(None, routes(app, "nobody", False, "review.")), 302)
    for name, answer in walk(None, EVERYBODY).items():
        assert answer.status_code < 500 and b"Confidential" not in answer.data, name


@pytest.mark.parametrize("role", ROLES)
def test_each_role_is_refused_where_the_table_says_and_no_empty_form_breaks_a_page(app, walk, role):
    """The account named "surveyor" owns the survey."""
    closed = routes(app, role, False)
    assert bool(closed) == (role != "supervisor")
    if closed:
        assert_refused(walk(role, closed), 403)
    signed_in_only = set(routes(app, role, True).split()) - set(EVERYBODY.split())
    assert_admitted(walk(role, " ".join(signed_in_only)))


def test_a_surveyor_has_no_page_and_only_their_own_surveys(app, walk):
    theirs = set(routes(app, "surveyor", True).split()) - set(EVERYBODY.split())
    assert all(name.startswith("api.") for name in theirs)
    assert {answer.status_code for answer in walk("surveyor", " ".join(theirs)).values()} == {200, 204}
    assert_refused(walk("surveyor2", " ".join(theirs - set(ANY_TABLET.split()))), 403, 404)
    for name, answer in walk("surveyor2", ANY_TABLET).items():
        assert answer.status_code in (200, 204) and b"Confidential" not in answer.data, name


def test_a_viewer_changes_nothing_and_no_route_shows_them_another_region(app, walk, store):
    theirs = set(routes(app, "viewer", True).split()) - set(EVERYBODY.split())
    assert not any(name.startswith("api.") for name in theirs)
    answers = walk("viewer", " ".join(theirs))
    assert {name for name in answers if name.startswith("POST")} == {
        f"POST /review/downloads/{name}" for name in ("surveys", "facilities", "none/cancel")
    }
    assert sum(b"Confidential" in answer.data for answer in answers.values()) > 5
    with store.write() as session:
        find_user(session, "viewer").regions = ["Elsewhere"]
    for name, answer in walk("viewer", " ".join(theirs)).items():
        assert answer.status_code < 500 and b"Confidential" not in answer.data, name
        assert answer.status_code == 404 or not (SURVEY["id"] in name or FACILITY["id"] in name), name


def test_a_token_opens_no_page_and_a_cookie_no_api_route(app, walk):
    assert_refused(walk("supervisor", routes(app, "nobody", False, "review."), cookie=False), 302)
    assert_refused(walk("supervisor", routes(app, "nobody", False, "api."), token=False), 401)


def test_no_form_is_taken_without_its_csrf_token(app, walk, store):
    answers = walk("supervisor", routes(app, "supervisor", True, "review."), app=create_app(store))
    assert_refused({name: answer for name, answer in answers.items() if name.startswith("POST /review/")}, 400)
