"""`grieta serve`, as a process of its own."""

import re
import socket
import subprocess
import sys

from click.testing import CliRunner
from filelock import FileLock

from server.cli import main
from server.cli.serve import LOCK_NAME
from survey_forms.checks.validation import validate
from tests.support.forked_server import ON_ONE_WORKER, ForkedServer
from tests.support.live_server import CHECKOUT, GRIETA
from tests.support.waiting import PATIENCE_S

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


def test_a_second_server_refuses_before_it_touches_the_folder(store):
    def contents():
        return {path: path.read_bytes() for path in store.folder.rglob("*") if path.is_file() and path.stat().st_size}

    store.close()
    with ForkedServer(store.folder) as server, server.api() as api:
        assert api.get("/api/v1/server").ok
        unfinished = store.folder / "jobs" / ("0" * 32)
        unfinished.mkdir()
        (unfinished / "result.partial").write_bytes(b"half")
        before = contents()
        for port in (server.port, 0):
            command = [*GRIETA, "serve", "--port", str(port), "--data", store.folder]
            second = subprocess.run(command, cwd=CHECKOUT, capture_output=True, text=True, timeout=PATIENCE_S)
            assert second.returncode == 1 and "Another grieta serve is using" in second.stderr
        assert contents() == before
        server.cli("check")


def test_a_locked_folder_is_not_migrated(tmp_path):
    with FileLock(tmp_path / LOCK_NAME), socket.create_server(("127.0.0.1", 0)) as taken:
        result = CliRunner().invoke(main, ["serve", "--port", str(taken.getsockname()[1]), "--data", str(tmp_path)])
        assert "Another grieta serve is using" in result.output
        assert [path.name for path in tmp_path.iterdir()] == [LOCK_NAME]


def test_a_killed_server_leaves_no_lock(store):
    with ForkedServer(store.folder) as server:
        server.kill()
        server.start()
        assert server.api().get("/api/v1/server").ok


def test_the_command_line_starts_without_the_web_or_the_database():
    check = "import sys, server.cli; sys.exit(' '.join({'flask', 'sqlalchemy'} & set(sys.modules)) or 0)"
    assert subprocess.run([sys.executable, "-c", check], capture_output=True, text=True).stderr == ""
