"""A data folder, an application and signed-in clients, all new for each test."""

import gc
import shutil
from functools import partial

import pytest
from hypothesis import HealthCheck, settings

from server.languages import set_number_country, use_language
from server.store import accounts
from server.store.accounts import find_user
from server.store.devices import sign_in_device
from server.workflow.upgrading import open_folder
from tests.support.accounts import PASSWORD, TabletApi, add_accounts
from tests.support.caches import share_compiled_code
from tests.support.examples import tries

share_compiled_code()
# With the default threshold, an eighth of the time goes on looking for garbage.
gc.set_threshold(50_000)
# Hashing is slow on purpose. Servers that run as processes keep the real cost.
accounts.generate_password_hash = partial(accounts.generate_password_hash, method="scrypt:1024:1:1")
# A busy machine must not fail a test.
settings.register_profile(
    "untimed", max_examples=tries(100), deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("untimed")


@pytest.fixture(scope="module", autouse=True)
def lasting_objects_frozen():
    """As in `grieta serve`. Each preview and report collects garbage, and would go through every module and cache."""
    gc.collect()
    gc.freeze()


@pytest.fixture(autouse=True)
def english():
    """A request sets the language of the thread that it runs in, which here is the test's own."""
    set_number_country(None)
    with use_language("en"):
        yield


@pytest.fixture(scope="session")
def empty_folder(tmp_path_factory):
    """Made once and copied, since the migrations are slow."""
    with open_folder(tmp_path_factory.mktemp("empty")) as store:
        return store.folder


@pytest.fixture(scope="session")
def folder_with_accounts(tmp_path_factory):
    """Made once and copied, since hashing passwords is slow on purpose."""
    folder = tmp_path_factory.mktemp("accounts")
    with open_folder(folder) as store:
        add_accounts(store)
    return folder


@pytest.fixture
def empty_store(tmp_path, empty_folder):
    with open_folder(shutil.copytree(empty_folder, tmp_path / "empty")) as store:
        yield store


@pytest.fixture
def store(tmp_path, folder_with_accounts):
    with open_folder(shutil.copytree(folder_with_accounts, tmp_path / "store")) as store:
        yield store


def account(store, username):
    with store.read() as session:
        return find_user(session, username)


@pytest.fixture
def supervisor(store):
    return account(store, "supervisor")


@pytest.fixture
def surveyor(store):
    return account(store, "surveyor")


@pytest.fixture
def surveyor2(store):
    return account(store, "surveyor2")


@pytest.fixture
def app(store):
    from server.app import create_app

    return create_app(store, TESTING=True, WTF_CSRF_ENABLED=False)


@pytest.fixture
def client(app):
    return app.test_client()


@pytest.fixture
def browser(app):
    """A browser in which the supervisor is signed in."""
    browser = app.test_client()
    answer = browser.post("/review/sign-in", data={"username": "supervisor", "password": PASSWORD})
    assert answer.status_code in (302, 303)
    return browser


@pytest.fixture
def tablet_of(app, store):
    def sign_in(user):
        with store.write() as session:
            return TabletApi(app, sign_in_device(session, user))

    return sign_in


@pytest.fixture
def api(tablet_of, surveyor):
    return tablet_of(surveyor)


@pytest.fixture
def api2(tablet_of, surveyor2):
    return tablet_of(surveyor2)
