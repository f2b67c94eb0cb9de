"""The order of worth: urgent findings, other edits, photos, and only then old history."""

from uuid import uuid4

import pytest

from client.sync.driver import IDLE_SECONDS
from client.sync.engine import RETRY_SECONDS
from server.store.installation import new_epoch
from tests.client.sync.test_engine import add_photo, assigned, create, no_network, sync
from tests.support.facilities import load
from tests.support.images import bulky_jpeg, jpeg

CATEGORY = ["condition", "damage_category"]
HISTORY = 8


@pytest.fixture
def history(api, monkeypatch):
    """Four pages of it."""
    monkeypatch.setattr("server.api.surveys.PAGE_SURVEYS", 2)
    for _ in range(HISTORY):
        api.send({"format": 1, "id": str(uuid4())}, status="draft")


def story(world, **names):
    """The pages read and the things sent, by the names given to their ids."""
    told = []
    for method, path, _status in world.served:
        told += [name for name, text in names.items() if text in path and method != "GET"]
        told += ["page"] if path.endswith("/changes") else []
    return told


def wait(tab, seconds):
    while timer := next((timer for timer in tab.timers if timer[0] == seconds), None):
        tab.timers.remove(timer)
        timer[1]()


def meanwhile(tab, part, action, after=0):
    """A network on which the action happens, and a pause follows, during a request with this in its path."""
    actions = [action] + [None] * after

    def network(request):
        if part in request.path and actions and (act := actions.pop()):
            act()
            tab.world.work()
            wait(tab, IDLE_SECONDS)
        return tab.world.serve(request)

    return network


def drafts(tab, count):
    """In the order in which they would be sent if all were worth the same."""
    return sorted((create(tab) for _ in range(count)), key=lambda draft: draft.id)


@pytest.mark.usefixtures("history")
def test_a_new_tablet_sends_in_order_of_worth_also_after_a_restart(world, tab, new_tab):
    plain, urgent = drafts(tab, 2)
    photos = {"photo": add_photo(tab, plain, jpeg()), "evidence": add_photo(tab, urgent, jpeg(seed=1))}
    urgent.set(CATEGORY, 4)
    world.work()
    tab.kill()
    restarted = new_tab(tab.disk)
    assert sync(restarted)["error"] is None
    told = story(world, plain=plain.id, urgent=urgent.id, **photos)
    assert list(dict.fromkeys(told[:-4])) == ["urgent", "plain", "page", "evidence", "photo"]
    assert (told[-4:], told.count("page")) == (["page"] * 4, 5)
    assert len(world.finish(restarted, restarted.workspace.summaries())) == HISTORY + 2
    assert not [path for method, path, _status in world.served if method == "GET" and "/surveys/" in path]


@pytest.mark.usefixtures("history")
@pytest.mark.parametrize("category", [1, 4])
def test_an_edit_in_the_middle_of_the_first_download_goes_next(world, tab, category):
    draft = create(tab)
    sync(tab, meanwhile(tab, "/changes", lambda: draft.set(CATEGORY, category), after=1))
    assert story(world, edit=draft.id)[:5] == ["edit", "page", "page", "edit", "page"]
    assert len(world.finish(tab, tab.workspace.summaries())) == HISTORY + 1


def test_an_urgent_finding_goes_next_in_a_queue_of_photos_though_the_typing_goes_on(world, tab, api):
    draft = create(tab)
    first, *others = [add_photo(tab, draft, jpeg(seed=seed)) for seed in range(3)]
    sync(tab, lambda request: no_network(request) if "/photos/" in request.path else world.serve(request))
    world.served.clear()

    def record():
        draft.set(CATEGORY, 4)
        timers = list(tab.timers)
        draft.set(["notes"], "still typ")
        tab.timers[:] = [timer for timer in tab.timers if timer in timers]

    assert sync(tab, meanwhile(tab, "/photos/", record))["unsent_photos"] == 0
    told = story(world, urgent=draft.id, **{name: name for name in (first, *others)})
    assert list(dict.fromkeys(told)).index("urgent") == 2, "after the news and one photo"


def test_an_urgent_finding_goes_between_two_pieces_of_a_photo(world, tab, api):
    draft, picture = create(tab), bulky_jpeg(60_000, 0)
    photo = add_photo(tab, draft, picture)
    sync(tab, meanwhile(tab, "/uploads/", lambda: draft.set(CATEGORY, 4), after=1))
    told = story(world, survey=draft.id, piece=f"uploads/{photo}")
    assert told[:7] == ["survey", "page", "piece", "piece", "survey", "page", "piece"]
    assert api.get(f"/photos/{photo}").data == picture


def test_nothing_is_begun_in_the_pause_after_an_urgent_finding_and_a_slip_undone_in_it_is_never_sent(world, tab, api):
    draft = create(tab)
    first, _second = (add_photo(tab, draft, jpeg(seed=seed)) for seed in range(2))

    def network(request):
        if first in request.path:
            tab.workspace.sync_now()
            draft.set(CATEGORY, 4)
        return world.serve(request)

    assert sync(tab, network)["unsent_photos"] == 1
    wait(tab, 0)
    world.settle()
    draft.set(CATEGORY, 1)
    wait(tab, IDLE_SECONDS)
    world.settle()
    view = api.get(f"/surveys/{draft.id}").json
    assert (view["survey"]["condition"]["damage_category"], view["standing"], view["missing_photos"]) == (1, None, [])


@pytest.mark.parametrize(("category", "order"), [(1, "abc"), (4, "acb")])
def test_only_an_urgent_finding_jumps_a_queue_of_edits(world, tab, category, order):
    a, b, c = drafts(tab, 3)
    sync(tab, meanwhile(tab, a.id, lambda: c.set(CATEGORY, category)))
    assert "".join(story(world, a=a.id, b=b.id, c=c.id)[:3]) == order


@pytest.mark.usefixtures("history")
def test_a_finding_that_was_dropped_once_does_not_wait_for_the_end_of_the_history(world, tab):
    draft, dropped = create(tab), []
    draft.set(CATEGORY, 4)

    def network(request):
        if draft.id in request.path and not dropped:
            return dropped.append(request)
        if "/changes" in request.path and story(world) == ["page"]:
            wait(tab, RETRY_SECONDS)
        return world.serve(request)

    sync(tab, network)
    assert story(world, urgent=draft.id)[:4] == ["page", "page", "urgent", "page"]


def test_a_restore_is_noticed_by_a_tablet_that_has_sent_work_and_read_nothing_yet(world, tab, new_tab, store):
    create(tab)
    sync(tab, lambda request: None if "/changes" in request.path else world.serve(request))
    tab.kill()
    with store.write() as session:
        new_epoch(session)
    restarted = new_tab(tab.disk)

    def network(request):
        return None if "/changes" in request.path and len(restarted.user_store.due) else world.serve(request)

    assert sync(restarted, network)["unsent_surveys"] == 1
    assert sync(restarted)["unsent_surveys"] == 0


def test_only_changed_assignments_come_down_and_an_older_list_stays_until_the_new_one_is_whole(
    world, tab, store, monkeypatch
):
    monkeypatch.setattr("server.api.assignments.PAGE_ASSIGNMENTS", 2)
    load(store, "Nombre;Código;Encuestador\n" + "".join(f"Posta {name};{name};surveyor\n" for name in "DCBA"))
    world.finish(tab, tab.user_store.keep_note("assignments", [{"facility": {"name": "Older"}}]))
    answers = []

    def network(request):
        answer = world.serve(request)
        answers.append(answer["text"])
        return answer

    sync(tab, lambda request: None if "Posta" in "".join(answers) else network(request))
    assert assigned(tab) == ["Older"]
    sync(tab)
    assert assigned(tab) == ["Posta A", "Posta B", "Posta C", "Posta D"]
    load(store, "Nombre;Código;Encuestador\nPosta Z;A;surveyor\nPosta B;B;surveyor2")
    answers.clear()
    sync(tab, network)
    assert assigned(tab) == ["Posta C", "Posta D", "Posta Z"]
    assert "".join(answers).count("Posta") == 1
