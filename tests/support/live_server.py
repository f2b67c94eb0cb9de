"""The real `grieta serve` in a process of its own, which can be stopped, killed and started again."""

import itertools
import os
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

import requests
from click.testing import CliRunner

from server.cli import main
from tests.support.accounts import PASSWORD
from tests.support.waiting import PATIENCE_S, wait_until

GRIETA = (sys.executable, "-c", "from server.cli import main; main()")
CHECKOUT = Path(__file__).parents[2]
# A stopped server must find its port still free. So each process has its own, below those that the system hands out.
_PORTS_EACH = 100
_FIRST_PORT = 12_000 + os.getpid() % 200 * _PORTS_EACH
_PORTS = itertools.cycle(range(_FIRST_PORT, _FIRST_PORT + _PORTS_EACH))


def free_port():
    for port in itertools.islice(_PORTS, _PORTS_EACH):
        with socket.socket() as probe, suppress(OSError):
            probe.bind(("127.0.0.1", port))
            return port
    raise AssertionError("no port is free")


class Api(requests.Session):
    """A session whose paths are relative to one server."""

    def __init__(self, url):
        super().__init__()
        self.url = url
        self.trust_env = False

    def request(self, method, path, **options):
        return super().request(method, self.url + path, **{"timeout": PATIENCE_S, **options})

    def put_survey(self, survey, status="draft", parent=None):
        """Store a survey, which the user's tablets then receive."""
        body = {"parent": parent, "status": status, "survey": survey}
        answer = self.put(f"/api/v1/surveys/{survey['id']}/revisions/{uuid4()}", json=body)
        assert answer.ok, answer.text


class LiveServer:
    """`command` is the grieta to run, and `folder` where: the default command runs the code that it finds there."""

    def __init__(self, data, *arguments, command=GRIETA, folder=CHECKOUT):
        self.data = Path(data)
        self.port = free_port()
        self.host = "127.0.0.1"
        self.folder = folder
        self._command = command
        self._arguments = ["--data", str(self.data), *arguments]
        self._log = self.data.with_name(self.data.name + ".log")
        self._process = None

    @classmethod
    def with_accounts(cls, data, *arguments, **options):
        """With the accounts `supervisor` and `surveyor`, and not started yet."""
        server = cls(data, *arguments, **options)
        server.add_user("supervisor", "supervisor")
        server.add_user("surveyor")
        return server

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()

    @property
    def url(self):
        return f"http://{self.host}:{self.port}"

    @property
    def pid(self):
        return self._process.pid

    @property
    def output(self):
        return self._log.read_text(encoding="utf-8")

    def start(self):
        self._log.parent.mkdir(parents=True, exist_ok=True)
        self._process = self._launch(["serve", "--host", self.host, *self._arguments, "--port", str(self.port)])
        try:
            wait_until(self._listens, "the server to listen")
        except BaseException:
            self.kill()
            raise
        return self

    def stop(self):
        self._process.terminate()
        self._process.wait(PATIENCE_S)

    def kill(self):
        self._process.kill()
        self._process.wait(PATIENCE_S)

    def restart(self):
        self.stop()
        self.start()

    def cli(self, *arguments, stdin=None):
        """Run another command on this server's data, in this process to save the imports."""
        words = [*map(str, arguments), "--data", str(self.data)]
        result = CliRunner().invoke(main, words, input=stdin, catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.output

    def add_user(self, name, role="surveyor"):
        self.cli("user", "add", name, "--role", role, "--password-stdin", stdin=PASSWORD + "\n")

    def api(self, username=None):
        """A client, signed in if a user is named."""
        api = Api(self.url)
        if username:
            answer = api.post("/api/v1/sessions", json={"username": username, "password": PASSWORD})
            assert answer.ok, answer.text
            api.headers["Authorization"] = "Bearer " + answer.json()["token"]
        return api

    def _launch(self, arguments):
        with self._log.open("ab") as log:
            return subprocess.Popen(
                [*self._command, *arguments],
                cwd=self.folder,
                env={**os.environ, "PYTHONUNBUFFERED": "1", "PYTHONUTF8": "1"},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
            )

    def _listens(self):
        assert self._process.poll() is None, f"the server ended:\n{self.output}"
        with socket.socket() as probe:
            return probe.connect_ex((self.host, self.port)) == 0
