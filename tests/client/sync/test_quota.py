"""A morning's work with the quota failing at each of its writes in turn, and then a restart."""

import itertools
import json
from uuid import uuid4

import pytest

from client.platform.errors import SyncError
from client.rescue import manifest
from client.workspace.picked_photos import finish_photo
from server.store.installation import get_installation
from tests.client.sync.test_engine import add_photo, create, no_network, sync
from tests.support.images import jpeg, sha256
from tests.support.simulation import Disk, Tab

ORIGINAL = b"as the camera made it: "
# Given how many writes have passed since the one that fails first, and the changes, whether a write fails.
FAULTS = {
    "that write": lambda since, _changes: since == 0,
    "every write from there": lambda since, _changes: since >= 0,
    "every picture from there": lambda since, changes: since >= 0 and bytes in map(type, changes.values()),
    "every text from there": lambda since, changes: since >= 0 and bytes not in map(type, changes.values()),
}


class Quota:
    def __init__(self, fault, first):
        self.fault, self.since = fault, -first
        self.ever_stored = set()


class CrampedTab(Tab):
    def __init__(self, world, disk, quota):
        self.quota = quota
        super().__init__(world, disk)

    async def write(self, changes, guard):
        quota = self.quota
        if any(value is not None for value in changes.values()):
            quota.since += 1
            if quota.fault(quota.since - 1, changes):
                await self._pause()
                raise SyncError("storage_full", "full")
        is_written = await super().write(changes, guard)
        quota.ever_stored |= {value for value in self.disk.entries.values() if isinstance(value, bytes)}
        return is_written


async def reduce(original, _details):
    copy = original.removeprefix(ORIGINAL)
    return {"sha256": sha256(copy)}, copy, b"thumbnail"


def pick(tab, survey_id, picture):
    details = {"survey": survey_id, "subject": None, "name": sha256(picture), "to_a_draft": True}
    tab.world.finish(tab, tab.user_store.keep_original(sha256(picture)[:8], details, ORIGINAL + picture))


def finish_photos(tab):
    """As each launch does."""
    for photo_id, text in list(tab.user_store.picked.items()):
        tab.world.finish(tab, finish_photo(tab.user_store, photo_id, json.loads(text), reduce), no_network)


def morning(tab, survey_id, pictures):
    """Yields after each step the values typed so far."""
    world, typed = tab.world, {}
    draft = world.finish(tab, tab.workspace.create({"format": 1, "id": survey_id}))
    for name, picture in zip(("block", "notes"), pictures, strict=True):
        draft.set([name], name)
        typed[name] = name
        world.work()
        yield typed
        pick(tab, survey_id, picture)
        yield typed
        finish_photos(tab)
        yield typed
        if name == "block":
            world.finish(tab, manifest.gather(tab.user_store, ""))
            sync(tab)
            world.finish(tab, tab.workspace.clear_confirmed())
            yield typed


@pytest.mark.parametrize(("fault", "goes_on"), [("that write", False), *((fault, True) for fault in FAULTS)])
def test_what_was_stored_arrives_and_any_other_photo_is_named_as_lost(world, tab, api, store, fault, goes_on):
    sync(tab)
    tab.kill()
    place = tab.user_store.key("note", "sync")
    for first in itertools.count():
        # Each morning starts past the surveys of the others.
        with store.read() as session:
            position = {"epoch": store.epoch, "cursor": get_installation(session).sequence}
        tab.disk.entries[place] = json.dumps(position)
        disk, quota, survey_id = Disk(tab.disk.entries), Quota(FAULTS[fault], first), str(uuid4())
        pictures, saved = [jpeg(8, 8, seed=2 * first + number) for number in range(2)], {}
        cramped = CrampedTab(world, disk, quota)
        for typed in morning(cramped, survey_id, pictures):
            if cramped.workspace.status["saving"] == "saved":
                saved = dict(typed)
            if quota.since > 0 and not goes_on:
                break
        cramped.kill()
        has_failed = quota.since > 0

        still_full = CrampedTab(world, disk, quota)
        finish_photos(still_full)
        still_full.kill()
        roomy = Tab(world, disk)
        for _retry in range(2):
            finish_photos(roomy)
            status = sync(roomy)
        roomy.kill()

        view = api.get(f"/surveys/{survey_id}").json
        survey, missing = view.get("survey", {}), view.get("missing_photos", [])
        assert saved.items() <= survey.items(), first
        arrived = {photo["sha256"] for photo in survey.get("photos", [])} - set(missing)
        stored = {sha256(each) for each in pictures if {each, ORIGINAL + each} & quota.ever_stored}
        assert stored <= arrived, first
        assert set(missing) <= {photo["name"] for photo in status["lost_photos"]}, first
        assert (status["saving"], status["unsent_surveys"], status["unsent_photos"]) == ("saved", 0, 0), first
        assert not [key for key in disk.entries if "/original/" in key], first
        if not has_failed:
            break
    assert first > 15 and len(arrived) == 2


def test_a_discarded_draft_is_erased_on_a_full_tablet_but_for_the_photos_that_another_uses(world, tab, new_tab):
    kept, discarded, own = create(tab), create(tab), jpeg(seed=1)
    shared = add_photo(tab, kept, jpeg())
    add_photo(tab, discarded, jpeg())
    add_photo(tab, discarded, own)
    pick(tab, discarded.id, jpeg(seed=2))
    discarded.close()
    world.finish(tab, tab.workspace.erase(discarded.id))
    assert own in tab.disk.entries.values(), "it has not been discarded"

    tab.disk.full = True
    world.finish(tab, tab.workspace.discard(discarded.id))
    for _twice in range(2):
        world.finish(tab, tab.workspace.erase(discarded.id))
    assert {each for each in tab.disk.entries.values() if isinstance(each, bytes)} == {jpeg(), b"thumbnail"}
    tab.disk.full = False
    world.finish(tab, tab.workspace.flush())
    assert not [key for key in tab.disk.entries if discarded.id in key]
    restarted = new_tab(tab.disk)
    assert (list(restarted.user_store.due), list(restarted.user_store.unsent_photos)) == ([kept.id], [shared])
