"""`grieta serve`, as a process of its own."""

import re
import socket
import subprocess
import sys

from click.testing import CliRunner

from server.cli import main
from survey_forms.checks.validation import validate
from tests.support.forked_server import ON_ONE_WORKER, ForkedServer

pytestmark = ON_ONE_WORKER


def test_the_first_start_prints_a_link_that_makes_the_first_supervisor(tmp_path):
    with ForkedServer(tmp_path / "data") as server, server.api() as browser:
        assert browser.get("/app/").ok
        [link] = re.findall(rf"{server.url}(/review/setup/\S+)", server.output)
        token = re.search(r'name="csrf_token" value="([^"]+)"', browser.get(link).text)[1]
        passwords = dict.fromkeys(("new_password", "repeated_password"), "a long password")
        assert browser.post(link, data={"username": "supervisor", "csrf_token": token, **passwords}).ok
        server.restart()
        assert browser.get("/review/", allow_redirects=False).status_code == 200
        assert browser.get(link).status_code == 404
        assert server.output.count("/review/setup/") == 1
        assert "Traceback" not in server.output


def test_the_demo_prints_sign_ins_that_reach_its_examples(tmp_path):
    with ForkedServer(tmp_path / "demo", "--demo") as server, server.api() as api:
        server.api().get("/app/")
        password = re.search(r"^  surveyor +(\S+)$", server.output, re.MULTILINE)[1]
        token = api.post("/api/v1/sessions", json={"username": "surveyor", "password": password}).json()["token"]
        page = api.get("/api/v1/changes", headers={"Authorization": f"Bearer {token}"}).json()
    assert {view["status"] for view in page["surveys"]} == {"draft", "submitted", "returned", "approved"}
    assert page["assignments"]
    for view in page["surveys"]:
        assert "ejemplo" in view["survey"]["facility"]["name"]
        assert view["missing_photos"] == []
        assert view["status"] == "draft" or validate(view["survey"]) == []


def test_the_demo_will_not_touch_real_data(store):
    result = CliRunner().invoke(main, ["serve", "--demo", "--data", str(store.folder)])
    assert result.exit_code == 1
    assert "holds real data" in result.output


def test_it_asks_for_loopback_and_explains_a_port_in_use(store):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        result = CliRunner().invoke(main, ["serve", "--port", port, "--data", str(store.folder)])
    assert result.exit_code == 1
    assert f"Cannot listen on 127.0.0.1, port {port}" in result.output


def test_the_command_line_starts_without_the_web_or_the_database():
    check = "import sys, server.cli; sys.exit(' '.join({'flask', 'sqlalchemy'} & set(sys.modules)) or 0)"
    assert subprocess.run([sys.executable, "-c", check], capture_output=True, text=True).stderr == ""
