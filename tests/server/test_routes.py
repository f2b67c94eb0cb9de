"""Every route, asked by nobody, by another surveyor, by the survey's owner and by a supervisor.

A new route fails here until it is listed under who may use it.
"""

import sqlite3
from contextlib import closing

import pytest

from server.app import create_app
from server.store import assessing
from server.store.accounts import find_user
from server.store.codes import issue_code
from server.store.devices import sign_in_device
from server.web.sign_in import IDLE_LIFETIME
from tests.support.editing import fresh_survey, with_photos
from tests.support.images import jpeg, sha256

EVERYBODY = """
    front.welcome front.choose_language tablet.index tablet.asset api.description.openapi api.sessions.create_session
    review.static review.access.sign_in review.access.sign_out review.access.setup review.access.password
    api.tablets.identify
"""
ANY_TABLET = """
    api.sessions.end_session api.surveys.changes api.photos.put_photo api.tablets.take_report api.tablets.confirm_held
"""
THE_OWNERS_TABLET = """
    api.surveys.show_survey api.surveys.put_revision api.surveys.put_comment api.surveys.invite api.photos.get_photo
"""
SUPERVISORS_PAGES = {
    "accounts": "index create show reset_password change_role switch",
    "audit": "index",
    "backup": "index make",
    "downloads": "index of_surveys of_facilities fetch cancel",
    "facilities": "index act add",
    "facility": "show change report add_blocks remove_block assign assign_team confirm",
    "facility_import": "template preview confirm",
    "forms": "index add preview switch",
    "help": "index image",
    "imports": "index undo",
    "paper": "begin field_sheet",
    "workbook": "template preview",
    "map": "static index points blocks base",
    "portfolio": "index export",
    "programme": "index",
    "reassessing": "index reassess show",
    "regrouping": "index merge keep_apart split merge_blocks split_block undo",
    "settings": "index save_country save_demand save_limits save_tiles save_letterhead logo",
    "survey": """
        static show decide archive give settle confirm comment resolve data remove history restore advice
        elements element_template studies report word_report photo not_urgent desk attach submit team
    """,
    "tablets": "index issue_code rename revoke",
}
SUPERVISORS = " ".join(f"review.{part}.{name}" for part, names in SUPERVISORS_PAGES.items() for name in names.split())

PHOTO = jpeg()
FACILITY = {"name": "Confidential", "id": "0a0a0a0a-0000-4000-8000-000000000001"}
SURVEY = with_photos(fresh_survey(facility=FACILITY, location={"latitude": 1, "longitude": 1}), PHOTO)
VALUES = {
    "survey_id": SURVEY["id"],
    "facility_id": FACILITY["id"],
    "job_id": "none",
    "form_id": "none",
    "format": "pdf",
    "sha256": sha256(PHOTO),
    "revision_id": "r2",
    "comment_id": "c1",
    **dict.fromkeys(("user_id", "device_id", "run_id", "import_id"), 1),
    **dict.fromkeys(("name", "extension"), "csv"),
    "change": "disable",
    "code": "es",
    "filename": "none.css",
}
BODIES = {
    "api.tablets.confirm_held": {"json": {}},
    "api.surveys.put_revision": {"json": {"parent": "r1", "status": "draft", "survey": {**SURVEY, "notes": "new"}}},
    "api.surveys.put_comment": {"json": {"text": "A reply"}},
    "api.surveys.invite": {"json": {"username": "supervisor"}},
    "api.tablets.take_report": {"json": {"version": "1", "origin": "", "unsent_surveys": 0, "unsent_photos": 0}},
    "api.photos.put_photo": {"data": PHOTO},
}


@pytest.fixture(autouse=True)
def owned_survey(api, store):
    api.send(SURVEY, revision="r1")
    api.upload(PHOTO)
    assessing.reassess(store, None)


def requests_to(app, endpoints):
    urls = app.url_map.bind("localhost")
    for rule in app.url_map.iter_rules():
        if rule.endpoint in endpoints.split():
            for method in sorted(rule.methods - {"HEAD", "OPTIONS"}):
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
                answer = client.open(**request, headers=headers, buffered=True)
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


def test_every_route_is_listed(app):
    listed = f"{EVERYBODY} {ANY_TABLET} {THE_OWNERS_TABLET} {SUPERVISORS}".split()
    assert set(app.view_functions) == set(listed)


def test_nobody(walk):
    assert_refused(walk(None, f"{ANY_TABLET} {THE_OWNERS_TABLET}"), 401)
    assert_refused(walk(None, SUPERVISORS), 302)
    for name, answer in walk(None, EVERYBODY).items():
        assert answer.status_code < 500 and b"Confidential" not in answer.data, name


def test_another_surveyor(walk):
    assert_refused(walk("surveyor2", THE_OWNERS_TABLET), 403, 404)
    assert_refused(walk("surveyor2", SUPERVISORS), 403)
    for name, answer in walk("surveyor2", ANY_TABLET).items():
        assert answer.status_code == 200 and b"Confidential" not in answer.data, name


def test_the_owner(walk):
    assert_refused(walk("surveyor", SUPERVISORS), 403)
    assert {answer.status_code for answer in walk("surveyor", f"{ANY_TABLET} {THE_OWNERS_TABLET}").values()} == {200}


def test_a_supervisor_is_admitted_and_no_empty_form_breaks_a_page(walk):
    assert_admitted(walk("supervisor", f"{SUPERVISORS} {ANY_TABLET} {THE_OWNERS_TABLET}"))


def test_a_token_opens_no_page_and_a_cookie_no_api_route(walk):
    assert_refused(walk("supervisor", SUPERVISORS, cookie=False), 302)
    assert_refused(walk("supervisor", f"{ANY_TABLET} {THE_OWNERS_TABLET}", token=False), 401)


def test_no_form_is_taken_without_its_csrf_token(walk, store):
    answers = walk("supervisor", f"{SUPERVISORS} {EVERYBODY}", app=create_app(store))
    assert_refused({name: answer for name, answer in answers.items() if name.startswith("POST /review/")}, 400)
