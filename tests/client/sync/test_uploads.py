"""Large photos and revisions over a link that is slow and drops."""

import random

import pytest

from client.sync.driver import BACK_OFF_SECONDS
from client.sync.uploads import LARGEST_PIECE, LONGEST_SECONDS, SHORTEST_SECONDS
from server.store.actors import COMMAND_LINE
from server.workflow.photos import erase_photo
from tests.client.sync.test_engine import add_photo, create, sync
from tests.support.images import bulky_jpeg
from tests.support.schedules import PORTAL

PHOTO = bulky_jpeg(400_000, seed=1)


class Link:
    """Carries so many bytes, as through a proxy that drops the whole of a request that is cut short."""

    def __init__(self, world):
        self.world, self.left, self.pieces = world, 10**9, []

    def __call__(self, request):
        size = len(request.body or "")
        if request.method == "PATCH" and self.left >= 0:
            self.pieces.append(min(size, self.left))
        self.left -= size
        in_time = size / self.world.bytes_per_second < request.seconds
        return self.world.serve(request) if self.left >= 0 and in_time else None

    def for_bytes(self, count):
        self.left = count
        return self


@pytest.fixture
def link(world):
    return Link(world)


def test_a_photo_carries_on_across_drops_and_restarts_with_little_sent_twice(tab, new_tab, link, api):
    photo = add_photo(tab, create(tab), PHOTO)
    for _drop in range(2):
        assert sync(tab, link.for_bytes(150_000))["unsent_photos"] == 1
        tab.kill()
        tab = new_tab(tab.disk)
    assert sync(tab, link.for_bytes(150_000))["unsent_photos"] == 0
    assert api.get(f"/photos/{photo}").data == PHOTO
    assert sum(link.pieces) < 1.1 * len(PHOTO)


def test_photos_end_one_by_one_and_a_drop_that_made_progress_is_retried_soon(tab, link):
    draft = create(tab)
    for seed in range(3):
        add_photo(tab, draft, bulky_jpeg(100_000, seed))
    left = []
    for _drop in range(4):
        left.append(sync(tab, link.for_bytes(70_000))["unsent_photos"])
        assert BACK_OFF_SECONDS[0] in [seconds for seconds, _action in tab.timers]
    assert left == [3, 2, 2, 1]


def test_pieces_follow_the_speed_of_the_link(world, tab, link):
    draft, world.bytes_per_second = create(tab), 10**7
    add_photo(tab, draft, bulky_jpeg(3_000_000, seed=2))
    assert sync(tab, link)["unsent_photos"] == 0
    assert (max(link.pieces), len(link.pieces)) == (LARGEST_PIECE, 6)
    world.bytes_per_second = 5000
    add_photo(tab, draft, PHOTO)
    assert [sync(tab, link)["unsent_photos"] for _ in range(2)] == [1, 0]
    assert link.pieces[8] == 5000 * SHORTEST_SECONDS
    add_photo(tab, draft, bulky_jpeg(400_000, seed=3))
    assert (sync(tab, link)["unsent_photos"], link.pieces[-2]) == (0, 5000 * LONGEST_SECONDS)


def test_signing_out_does_not_wait_for_the_rest_of_a_photo(world, tab, link, store):
    photo = add_photo(tab, create(tab), PHOTO)

    def signing_out(request):
        if request.headers.get("Upload-Offset") == "0":
            tab.spawn(tab.workspace.sign_out())
            world.work()
        return link(request)

    sync(tab, signing_out)
    assert (len(link.pieces), store.photos.has(photo)) == (1, False)
    assert {f'user/"surveyor"/{kind}/{photo}' for kind in ("full", "unsent")} <= set(tab.disk.entries)


def test_a_large_revision_carries_on_too(tab, new_tab, link, api):
    chance = random.Random(0)
    draft = create(tab, cracks=[{"id": f"k{at}", "note": chance.randbytes(200).hex()} for at in range(400)])
    assert sync(tab, link.for_bytes(60_000))["unsent_surveys"] == 1
    tab.kill()
    assert sync(new_tab(tab.disk), link.for_bytes(60_000))["unsent_surveys"] == 0
    assert api.get(f"/surveys/{draft.id}").json["survey"] == draft.survey


def test_a_lost_acknowledgement_sends_no_piece_again(world, tab, link):
    add_photo(tab, create(tab), PHOTO)

    def losing(request):
        answer = link(request)
        return None if "?upload=" in request.path else answer

    assert [sync(tab, network)["unsent_photos"] for network in (losing, link)] == [1, 0]
    assert sum(link.pieces) == len(PHOTO)


@pytest.mark.parametrize(
    "lie", [PORTAL, {**PORTAL, "status": 204}, {**PORTAL, "status": 409}, {**PORTAL, "status": 410}]
)
def test_no_answer_to_a_piece_makes_a_photo_count_as_sent(world, tab, lie):
    add_photo(tab, create(tab), PHOTO)
    status = sync(tab, lambda request: lie if "/uploads/" in request.path else world.serve(request))
    assert status["unsent_photos"] == 1 and status["error"]
    assert sync(tab)["unsent_photos"] == 0


def test_a_piece_that_the_browser_repeats_does_not_end_the_round(world, tab):
    add_photo(tab, create(tab), PHOTO)

    def repeating(request):
        if request.headers.get("Upload-Offset") == "0":
            world.serve(request)
        return world.serve(request)

    assert sync(tab, repeating)["unsent_photos"] == 0


def test_a_photo_that_is_erased_on_the_way_is_not_sent_again(world, tab, link, store):
    draft = create(tab)
    photo = add_photo(tab, draft, PHOTO)

    def erasing(request):
        if len(link.pieces) == 2:
            erase_photo(store, draft.id, photo, COMMAND_LINE)
        return link(request)

    status = sync(tab, erasing)
    assert (status["unsent_photos"], status["error"], len(link.pieces)) == (0, None, 4)
    assert not store.photos.has(photo) and not list(store.folder.glob("uploads/*"))
