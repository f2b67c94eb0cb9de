"""A tablet that has just updated from the first release, which stored no server id."""

import json

import pytest

from server.app import create_app
from server.store.installation import new_epoch
from server.workflow.upgrading import open_folder
from tests.client.sync.test_engine import create, no_network, sync
from tests.released.old_tablet import OldTab
from tests.support.accounts import PASSWORD
from tests.support.simulation import HOME, Disk


@pytest.fixture
def other_app(tmp_path):
    with open_folder(tmp_path / "other") as store:
        yield create_app(store)


@pytest.fixture
def update(world, api, new_tab):
    def update(synced):
        """Returns the updated tab, and the id of its unsent survey."""
        old = OldTab(world, Disk({"account": json.dumps({"token": api.token, "user": {"username": "surveyor"}})}))
        sync(old, None if synced else no_network)
        survey_id = create(old).id
        old.kill()
        return new_tab(old.disk), survey_id

    return update


@pytest.mark.parametrize("synced", [True, False])
def test_another_server_never_sees_its_token(world, update, other_app, synced):
    (tab, _survey_id), seen = update(synced), set()
    world.servers[HOME] = other_app

    def network(request):
        seen.add((request.path, request.token))
        return world.serve(request)

    world.finish(tab, tab.workspace.photo("0" * 64), network)
    status = sync(tab, network)
    world.finish(tab, tab.workspace.sign_out(), network)
    assert (seen, status["other_server"], status["unsent_surveys"]) == ({("/api/v1/server", None)}, True, 1)


def test_its_work_goes_when_its_own_server_is_back(world, update, other_app, app, api):
    tab, survey_id = update(synced=True)
    world.servers[HOME] = other_app
    sync(tab)
    world.servers[HOME] = app
    assert sync(tab)["unsent_surveys"] == 0
    assert api.get(f"/surveys/{survey_id}").status_code == 200
    assert tab.workspace.account["server"] == api.get("/server").json["server"]


@pytest.mark.parametrize("restored", [True, False], ids=["restored", "never synced"])
def test_one_that_cannot_tell_its_own_server_sends_after_signing_in(world, update, store, api, restored):
    tab, survey_id = update(synced=restored)
    with store.write() as session:
        new_epoch(session)
    assert "sign in again" in sync(tab)["error"]
    question = world.finish(tab, tab.workspace.sign_in("surveyor", PASSWORD))
    if restored:
        assert question.may_be_restored
        world.finish(tab, question.finish(replaces=True))
    assert api.get(f"/surveys/{survey_id}").status_code == 200
