"""What a sign-out or a disabled account clears from a tablet, and what it must leave."""

import pytest

from client.rescue import manifest
from server.store.accounts import find_user, set_disabled, set_password
from server.store.actors import COMMAND_LINE
from server.store.installation import new_epoch
from tests.client.sync.test_engine import add_photo, assigned, create, no_network, sync
from tests.support.accounts import PASSWORD
from tests.support.facilities import load
from tests.support.images import jpeg, sha256
from tests.support.schedules import PORTAL

PHOTO = sha256(jpeg())


@pytest.fixture
def sent(tab, store, surveyor):
    load(store, f"name,surveyor\nPosta Norte,{surveyor.username}")
    draft = create(tab)
    add_photo(tab, draft, jpeg())
    assert sync(tab)["unsent_photos"] == 0
    return draft


def traces(tab, *texts):
    """The keys of the entries that mention any of the texts."""
    return {key for key, value in tab.disk.entries.items() for text in texts if text in key or text in str(value)}


def sign_out(tab, network=None):
    tab.world.finish(tab, tab.workspace.sign_out(), network)
    assert tab.workspace.user is None


def sign_in(tab):
    assert tab.world.finish(tab, tab.workspace.sign_in("surveyor", PASSWORD)) is None


def disable(store, disabled=True):
    with store.write() as session:
        set_disabled(session, find_user(session, "surveyor").id, disabled, COMMAND_LINE)


def rescued(tab):
    """The surveys and photos in the rescue file that the sign-in screen offers."""
    [user_store] = tab.world.finish(tab, tab.workspace.stores_with_unsent_work())
    content, photos = tab.world.finish(tab, manifest.gather(user_store, ""))
    return [entry["id"] for entry in content["surveys"]], photos


def test_signing_out_clears_synced_work_and_signing_in_brings_it_back(world, tab, sent, api):
    sign_out(tab)
    assert traces(tab, sent.id, PHOTO, "Posta Norte", "Consultorio", api.token) == set()
    assert world.finish(tab, tab.workspace.stores_with_unsent_work()) == []
    assert api.get("/changes").status_code == 401
    sign_in(tab)
    assert world.finish(tab, tab.workspace.open(sent.id)).survey == sent.survey
    assert world.finish(tab, tab.workspace.photo(PHOTO), no_network).startswith(b"\xff\xd8")
    assert assigned(tab) == ["Posta Norte"]


@pytest.mark.parametrize("trouble", ["offline", "captive portal", "last answer lost", "token ended"])
def test_nothing_is_cleared_without_the_servers_word(world, tab, sent, store, surveyor, trouble):
    before = traces(tab, sent.id, PHOTO, "Posta Norte")
    if trouble == "token ended":
        with store.write() as session:
            set_password(session, surveyor.id, PASSWORD, COMMAND_LINE)
        assert sync(tab)["needs_sign_in"]
    networks = {
        "offline": no_network,
        "captive portal": lambda _request: PORTAL,
        "last answer lost": lambda request: None if sent.id in (request.body or "") else world.serve(request),
    }
    sign_out(tab, networks.get(trouble))
    assert traces(tab, sent.id, PHOTO, "Posta Norte") == before
    assert world.finish(tab, tab.workspace.summaries()) == []


@pytest.mark.parametrize("unsent", ["edit", "discarded edit", "reply", "picked photo", "photo that the server lost"])
def test_a_survey_stays_whole_while_unsent_work_rests_on_it(world, tab, sent, store, unsent):
    other = create(tab)
    sync(tab)
    if "edit" in unsent:
        sent.set(["notes"], "unsent")
    if unsent == "discarded edit":
        world.finish(tab, tab.workspace.discard(sent.id))
    if unsent == "reply":
        world.finish(tab, sent.reply("c1", "Done"), no_network)
    if unsent == "picked photo":
        world.finish(tab, tab.user_store.keep_original("p2", {"survey": sent.id}, jpeg(seed=1)))
    if unsent == "photo that the server lost":
        store.photos.path(PHOTO).unlink()
    key = tab.user_store.key
    sign_out(tab)
    assert {key("record", sent.id), key("full", PHOTO), key("thumb", PHOTO)} <= set(tab.disk.entries)
    assert traces(tab, other.id) == set()
    if unsent == "photo that the server lost":
        assert rescued(tab) == ([sent.id], [PHOTO])


@pytest.mark.parametrize("leaves", ["signs out", "is disabled"])
def test_after_a_restore_everything_stays_and_can_be_rescued(tab, sent, store, leaves):
    with store.write() as session:
        new_epoch(session)
    if leaves == "signs out":
        sign_out(tab)
    else:
        disable(store)
        sync(tab)
    assert (tab.workspace.user, rescued(tab)) == (None, ([sent.id], [PHOTO]))


def test_a_disabled_user_reads_nothing_in_any_tab_and_keeps_unsent_work(world, tab, sent, store, new_tab, api):
    unsent, other_tab = create(tab), new_tab(tab.disk)
    disable(store)
    sync(tab, lambda request: None if "held" in request.path else world.serve(request))
    assert (tab.workspace.user, other_tab.workspace.user) == (None, None)
    assert "disabled" in tab.workspace.sign_out_reason
    assert traces(tab, sent.id)

    restarted = new_tab(tab.disk)
    restarted.fire_timers()
    world.settle()
    assert traces(tab, sent.id, PHOTO, "Posta Norte", api.token) == set()
    assert rescued(restarted) == ([unsent.id], [])

    disable(store, False)
    sign_in(restarted)
    rows = world.finish(restarted, restarted.workspace.summaries())
    assert {row["id"]: row["unsent"] for row in rows} == {sent.id: False, unsent.id: False}


def test_signing_in_before_the_server_has_answered_stops_the_clearing(world, tab, sent):
    tab.spawn(tab.workspace.sign_out())
    while True:
        world.work()
        request = world.requests.pop(0)
        answer = world.serve(request)
        if sent.id in (request.body or ""):
            break
        request.answer.set_result(answer)
    sign_in(tab)
    request.answer.set_result(answer)
    world.settle()
    assert [row["id"] for row in world.finish(tab, tab.workspace.summaries())] == [sent.id]


def test_an_edit_that_lands_after_the_clearing_is_sent_after_signing_in(world, tab, sent, new_tab):
    asleep = new_tab(tab.disk)
    draft = world.finish(asleep, asleep.workspace.open(sent.id))
    asleep.kill()
    sign_out(tab)
    world.tabs.append(asleep)
    draft.set(["notes"], "late")
    world.work()
    asleep.kill()
    sign_in(tab)
    assert sync(tab)["unsent_surveys"] == 0
    assert world.finish(tab, tab.workspace.open(sent.id)).survey == {**sent.survey, "notes": "late"}
