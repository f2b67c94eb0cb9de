"""Real browsers and a real server. An uncaught error in any page fails the test."""

import shutil
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from server.workflow.upgrading import open_folder
from tests.support.accounts import add_accounts
from tests.support.brython_runner import BrythonRunner
from tests.support.devices import Device, headless_shell
from tests.support.forked_server import ForkedServer
from tests.support.precompiled import ASKING, FOLDER_VARIABLE, precompile
from tests.support.waiting import PATIENCE_S

expect.set_options(timeout=PATIENCE_S * 1000)


# Not for the whole session: while Playwright runs, its event loop keeps other tests from starting theirs.
@pytest.fixture(scope="package")
def playwright():
    with sync_playwright() as running:
        yield running


@pytest.fixture(scope="session")
def folder_for_browsers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("accounts")
    with open_folder(folder) as store:
        add_accounts(store, ["supervisor", "surveyor"])
    return folder


@pytest.fixture(scope="session", autouse=True)
def precompiled_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("precompiled")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(FOLDER_VARIABLE, str(folder))
        yield folder


@pytest.fixture
def live_server(tmp_path, folder_for_browsers):
    with ForkedServer(shutil.copytree(folder_for_browsers, tmp_path / "data")) as server:
        yield server
    print(server.output)  # Shown if the test failed.


@pytest.fixture
def new_device(playwright, tmp_path, precompiled_folder):
    """`precompiled` is for tests that are not about how the app is installed or starts."""
    devices = []

    def compile_once():
        if not any(precompiled_folder.iterdir()):
            with (
                ForkedServer(tmp_path / "compiling") as server,
                Device(playwright, tmp_path / "compiler", **headless_shell()) as device,
            ):
                precompile(device, server.url, precompiled_folder)

    with ExitStack() as running:

        def launch(precompiled=False, whole_browser=False, **options):
            if precompiled:
                compile_once()
                options["extra_http_headers"] = ASKING
            if not whole_browser:
                options |= headless_shell()
            profile = tmp_path / f"profile-{len(devices)}"
            devices.append(running.enter_context(Device(playwright, profile, **options)))
            return devices[-1]

        yield launch
    errors = [error for device in devices for error in device.errors]
    assert not errors, "\n".join(errors)


@pytest.fixture
def device(new_device):
    return new_device()


@pytest.fixture
def page(device):
    return device.page


@pytest.fixture(scope="package")
def brython(playwright, tmp_path_factory):
    with Device(playwright, tmp_path_factory.mktemp("brython"), service_workers="block", **headless_shell()) as device:
        yield BrythonRunner(device)
