"""A token that the server has ended costs a sign-in, and no work."""

import pytest

from server.app import create_app
from server.store.accounts import set_password
from server.store.actors import COMMAND_LINE
from server.workflow.transfer.backup import restore_backup, save_backup
from server.workflow.upgrading import open_folder
from tests.client.sync.test_engine import add_photo, create, sync
from tests.client.sync.test_signing_out import disable, sign_in
from tests.support.accounts import PASSWORD, TabletApi
from tests.support.images import jpeg
from tests.support.simulation import HOME


def assert_sent_after_signing_in(tab, draft, photo):
    status = sync(tab)
    assert (status["needs_sign_in"], status["unsent_surveys"], status["unsent_photos"]) == (True, 1, 1)
    draft.set(["notes"], "typed while the sign-in was due")
    sign_in(tab)
    status, api = tab.workspace.status, TabletApi(tab.world.servers[HOME], tab.workspace.account["token"])
    assert (status["needs_sign_in"], status["unsent_surveys"], status["unsent_photos"]) == (False, 0, 0)
    assert api.get(f"/surveys/{draft.id}").json["survey"] == draft.survey
    assert api.get(f"/photos/{photo}").data == jpeg()


@pytest.mark.parametrize("cause", ["password reset", "disabled and enabled"])
def test_unsent_work_stays_and_is_sent_after_signing_in(tab, store, surveyor, cause):
    draft = create(tab)
    sync(tab)
    photo = add_photo(tab, draft, jpeg())
    if cause == "password reset":
        with store.write() as session:
            set_password(session, surveyor.id, PASSWORD, COMMAND_LINE)
    else:
        disable(store)
        disable(store, False)
    assert_sent_after_signing_in(tab, draft, photo)


def test_after_a_restore_it_asks_for_a_sign_in_and_offers_all_that_it_holds(world, tab, store, tmp_path):
    save_backup(store, tmp_path / "backup.zip")
    draft = create(tab)
    photo = add_photo(tab, draft, jpeg())
    assert sync(tab)["unsent_photos"] == 0
    restore_backup(tmp_path / "backup.zip", tmp_path / "restored")
    with open_folder(tmp_path / "restored") as restored:
        world.servers[HOME] = create_app(restored)
        assert_sent_after_signing_in(tab, draft, photo)
