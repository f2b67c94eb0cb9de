"""`grieta serve` in a process forked from one that has done the imports, which saves seconds at every start."""

import multiprocessing
import os
import sys

import pytest

from server.cli import main
from tests.support.live_server import CHECKOUT, LiveServer

CAN_FORK = "forkserver" in multiprocessing.get_all_start_methods()
# For the few quick tests that fork, so that only one worker pays for the imports.
ON_ONE_WORKER = pytest.mark.xdist_group("forked")


class ForkedServer(LiveServer):
    """Starts as any LiveServer does on Windows, and for code outside the checkout."""

    def _launch(self, arguments):
        if not CAN_FORK or self.folder != CHECKOUT:
            return super()._launch(arguments)
        self._log.touch()
        return _Fork(arguments, self._log, dict(os.environ))


class _Fork:
    """As much of `subprocess.Popen` as a LiveServer uses."""

    def __init__(self, *arguments):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload([__name__, "tests.support.warm_up"])
        self._process = context.Process(target=_run, args=arguments, daemon=True)
        self._process.start()
        self.pid, self.terminate, self.kill = self._process.pid, self._process.terminate, self._process.kill

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout):
        self._process.join(timeout)
        assert self.poll() is not None, "the server did not end"


def _run(arguments, log, environment):
    os.environ.update(environment)
    with log.open("ab") as file:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(file.fileno(), stream.fileno())
            stream.reconfigure(encoding="utf-8", line_buffering=True)
    main(arguments, prog_name="grieta")
