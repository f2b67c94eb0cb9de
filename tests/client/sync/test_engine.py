"""One behaviour of sync at a time, with the real server behind a simulated browser."""

import json
from uuid import uuid4

import pytest

from client.platform.errors import SyncError
from client.sync.driver import IDLE_SECONDS
from client.sync.engine import LONGEST_JOURNAL
from server.store.actors import COMMAND_LINE
from server.store.facilities.records import Facility
from server.store.installation import new_epoch, set_default_site
from server.store.surveys import get_survey
from server.workflow.decisions import add_comment, approve, return_survey
from server.workflow.facilities.editing import add_facility
from tests.support.cases import load_case
from tests.support.images import jpeg, sha256

LENGTH = ["storeys", "s1", "elements", "s1e1", "length_m"]


def create(tab, **changes):
    survey = {**load_case("three-storey-masonry"), "id": str(uuid4()), **changes}
    return tab.world.finish(tab, tab.workspace.create(survey))


def sync(tab, network=None):
    tab.workspace.sync_now()
    tab.world.settle(network)
    return tab.workspace.status


def add_photo(tab, draft, picture):
    tab.world.finish(tab, tab.workspace.store_photo(sha256(picture), picture, b"thumbnail"))
    draft.insert(["photos"], {"id": sha256(picture)[:8], "sha256": sha256(picture)})
    return sha256(picture)


def assigned(tab):
    return [each["facility"]["name"] for each in tab.workspace.assignments]


def no_network(_request):
    return None


def test_a_keystroke_stores_one_small_entry(world, tab):
    draft = create(tab)
    before = dict(tab.disk.entries)
    draft.set(LENGTH, 5)
    assert tab.workspace.status["saving"] == "saving"
    world.work()
    [written] = [value for key, value in tab.disk.entries.items() if before.get(key) != value]
    assert json.loads(written) == {"address": LENGTH, "old": 4.6, "new": 5}
    assert tab.workspace.status["saving"] == "saved"


def test_the_list_shows_the_newest_first_with_its_latest_name(world, tab, new_tab):
    first, second = create(tab), create(tab)
    first.set(["facility", "name"], "Posta Ñuble")
    world.work()
    restarted = new_tab(tab.disk)
    rows = world.finish(restarted, restarted.workspace.summaries())
    assert [(row["id"], row["facility"], row["unsent"]) for row in rows] == [
        (second.id, "Consultorio de ejemplo", True),
        (first.id, "Posta Ñuble", True),
    ]


def test_a_submission_brings_its_result_before_the_photos_leave_and_an_edit_takes_it_away(world, tab):
    draft = create(tab)
    photo = add_photo(tab, draft, jpeg())
    world.finish(tab, draft.submit())
    sent = [path for method, path, _status in world.served if method == "PUT"]
    assert ["revisions" in sent[0], sent[1:]] == [True, [f"/api/v1/photos/{photo}"]]
    assert (draft.state, draft.unsent, "hirosawa" in draft.result) == ("submitted", False, True)
    draft.set(LENGTH, 5)
    assert (draft.state, draft.unsent, draft.result) == ("draft", True, None)


def test_an_invalid_submission_is_kept_as_a_draft_and_says_why(world, tab, api):
    draft = create(tab, block=None)
    world.finish(tab, draft.submit())
    assert [problem["path"] for problem in draft.refusal["problems"]] == ["block"]
    assert (draft.state, api.get(f"/surveys/{draft.id}").json["status"]) == ("draft", "draft")
    draft.set(["block"], "A")
    world.finish(tab, draft.submit())
    assert (draft.state, draft.refusal) == ("submitted", None)


def test_a_refused_survey_is_not_sent_again_unasked(world, tab, api2):
    draft = create(tab)
    api2.send(draft.survey)
    assert sync(tab)["unsent_surveys"] == 1
    assert "another surveyor" in draft.refusal["message"]
    world.served.clear()
    tab.fire_timers()  # The first of these is the launch's, which insists.
    world.settle()
    world.served.clear()
    tab.fire_timers()
    world.settle()
    assert [path for _method, path, _status in world.served] == ["/api/v1/server", "/api/v1/changes"]


def test_surveys_that_always_break_the_connection_do_not_hold_up_the_rest(world, tab):
    *cursed, sound = sorted((create(tab) for _ in range(4)), key=lambda draft: draft.id)

    def network(request):
        return None if any(draft.id in request.path for draft in cursed) else world.serve(request)

    for _round in range(2):
        status = sync(tab, network)
    assert (sound.unsent, status["unsent_surveys"]) == (False, 3)


def test_a_damaged_record_does_not_hold_up_the_rest(tab):
    damaged, sound = sorted((create(tab) for _ in range(2)), key=lambda draft: draft.id)
    damaged.close()
    tab.disk.entries[tab.workspace.user_store.key("record", damaged.id)] = "{"
    with pytest.raises(json.JSONDecodeError):
        sync(tab)
    assert (sound.unsent, "unexpectedly" in tab.workspace.status["error"]) == (False, True)


def test_waits_grow_with_each_failure_and_shrink_after_a_success(world, tab):
    tab.timers.clear()
    waits = []
    for network in [no_network] * 6 + [None, no_network]:
        sync(tab, network)
        waits.append(tab.timers[-1][0])
    assert waits == [2, 4, 8, 15, 30, 30, 30, 2]


@pytest.mark.parametrize("named", ["revision", "id"])
def test_an_answer_that_names_something_else_confirms_nothing(world, tab, named):
    draft = create(tab)

    def network(request):
        answer = world.serve(request)
        return {**answer, "text": json.dumps({**json.loads(answer["text"]), named: str(uuid4())})}

    assert sync(tab, network)["error"]
    assert draft.unsent


def test_an_edit_from_elsewhere_changes_only_its_own_place(world, tab, new_tab):
    draft, other = create(tab), new_tab()
    sync(tab)
    sync(other)
    world.finish(other, other.workspace.open(draft.id)).set(LENGTH, 7)
    sync(other)
    heard, wall = [], draft.survey["storeys"][0]["elements"][0]
    draft.on_change(heard.extend)
    draft.set(["notes"], "half a sen")
    sync(tab)
    assert (heard, wall["length_m"], draft.survey["notes"]) == ([LENGTH], 7, "half a sen")


def test_an_open_survey_hears_of_sync_only_when_there_is_something_to_show(tab):
    draft, heard = create(tab), []
    draft.on_change(lambda _addresses: heard.append(draft.unsent))
    for number in range(LONGEST_JOURNAL + 1):
        draft.set(["notes"], str(number))
    assert sync(tab, lambda *_request: None)["offline"]
    assert heard == []
    sync(tab)
    assert heard == [False]
    for notes in ("a slip", draft.survey["notes"]):
        draft.set(["notes"], notes)
    sync(tab)
    assert heard[1:][-1] is False


def test_a_conflict_between_two_tabs_is_shown_in_both(world, tab, new_tab):
    draft, other_tab = create(tab), new_tab(tab.disk)
    other = world.finish(other_tab, other_tab.workspace.open(draft.id))
    draft.set(LENGTH, 5)
    other.set(LENGTH, 6)
    sync(tab)
    assert draft.conflicts == other.conflicts
    [conflict] = draft.conflicts
    world.finish(tab, draft.settle(conflict["id"], conflict["values"].index(6)))
    assert (other.survey["storeys"][0]["elements"][0]["length_m"], other.conflicts) == (6, [])


def test_a_returned_survey_arrives_whole_and_replies_go_back(world, tab, new_tab, store, supervisor, api):
    draft = create(tab)
    photo = add_photo(tab, draft, jpeg())
    world.finish(tab, draft.submit())
    with store.write() as session:
        add_comment(session, draft.id, "Measure again", supervisor, address=LENGTH)
        return_survey(session, draft.id, get_survey(session, draft.id).head_id, supervisor)
    other = new_tab()
    sync(other)

    returned = world.finish(other, other.workspace.open(draft.id), no_network)
    assert world.finish(other, other.workspace.photo(photo, "thumb"), no_network).startswith(b"\xff\xd8")
    returned.set(LENGTH, 5)
    world.finish(other, returned.reply(returned.comments[0]["id"], "Done"), no_network)
    assert (returned.state, [comment.get("unsent") for comment in returned.comments]) == ("returned", [None, True])
    assert sync(other)["unsent_surveys"] == 0
    assert [comment["text"] for comment in api.get(f"/surveys/{draft.id}").json["comments"]] == [
        "Measure again",
        "Done",
    ]
    assert returned.comments == api.get(f"/surveys/{draft.id}").json["comments"]


def test_assignments_and_defaults_are_kept_for_offline_use(tab, new_tab, store, surveyor):
    site = {"demand": "nch433", "zone": 3, "soil": "II"}
    with store.write() as session:
        add_facility(session, Facility("Posta Norte"), surveyor.id, COMMAND_LINE)
        set_default_site(session, site, COMMAND_LINE)
    sync(tab)
    restarted = new_tab(tab.disk)
    assert (assigned(restarted), restarted.workspace.defaults) == (
        ["Posta Norte"],
        {"site": site, "crack_growth_mm": 0.2},
    )


def test_a_new_epoch_sends_nothing_that_survived_and_undoes_no_approval(world, tab, store, supervisor):
    draft = create(tab)
    add_photo(tab, draft, jpeg())
    world.finish(tab, draft.submit())
    with store.write() as session:
        approve(session, draft.id, get_survey(session, draft.id).head_id, supervisor)
        new_epoch(session)
    world.served.clear()
    status = sync(tab)
    assert {path for method, path, _status in world.served if method != "GET"} == {"/api/v1/tablet"}
    assert (draft.state, status["unsent_surveys"], status["unsent_photos"]) == ("approved", 0, 0)


def test_a_photo_removed_before_it_left_is_never_sent_unless_that_is_undone(world, tab, api):
    draft = create(tab)
    photo = add_photo(tab, draft, jpeg())
    item = draft.survey["photos"][0]
    draft.remove(["photos", item["id"]])
    assert sync(tab)["unsent_photos"] == 0
    assert not [path for _method, path, _status in world.served if photo in path]
    assert world.finish(tab, tab.workspace.clear_confirmed()) == 0
    draft.insert(["photos"], item)
    sync(tab)
    assert api.get(f"/photos/{photo}").data == jpeg()


def test_a_refused_photo_stays_and_says_why_while_the_others_go(tab):
    draft = create(tab)
    add_photo(tab, draft, b"not a picture")
    add_photo(tab, draft, jpeg())
    status = sync(tab)
    assert (status["unsent_photos"], bool(status["error"])) == (1, True)


def test_a_discarded_draft_is_hidden_and_unsent_until_that_is_undone(world, tab, api):
    draft = create(tab)
    world.finish(tab, tab.workspace.discard(draft.id))
    assert (sync(tab)["unsent_surveys"], world.finish(tab, tab.workspace.summaries())) == (0, [])
    assert api.get(f"/surveys/{draft.id}").status_code == 404
    assert [row["id"] for row in world.finish(tab, tab.workspace.discarded())] == [draft.id]
    world.finish(tab, tab.workspace.undiscard(draft.id))
    sync(tab)
    assert api.get(f"/surveys/{draft.id}").status_code == 200


def test_a_wrong_password_is_an_error_with_the_servers_words(world, tab):
    with pytest.raises(SyncError, match="password is wrong"):
        world.finish(tab, tab.workspace.sign_in("surveyor", "wrong"))


def test_an_edit_made_while_an_answer_was_lost_follows_after_a_pause_and_not_at_the_next_poll(world, tab, monkeypatch):
    draft, planned, later = create(tab), [], tab.later
    sync(tab, lambda request: world.serve(request) if request.method == "GET" else None)
    draft.set(["notes"], "typed meanwhile")
    monkeypatch.setattr(tab, "later", lambda seconds, action: planned.append(seconds) or later(seconds, action))
    tab.workspace.sync_now()
    world.settle()
    assert draft.unsent and planned[-1] == IDLE_SECONDS


@pytest.mark.parametrize("spoilt", ["", "base", "answer"])
def test_an_edit_travels_as_a_difference_and_whole_if_that_is_in_doubt(world, tab, api, spoilt):
    draft, bodies = create(tab), []
    sync(tab)
    sync(tab)
    view = api.get(f"/surveys/{draft.id}").json
    api.send(view["survey"] | {"notes": "theirs"}, view["head"], "draft")
    if spoilt == "base":
        change = tab.user_store.copy(draft.id).change(
            lambda copy: copy.record.update(base=copy.record["base"][:-1] + ',"x":1}')
        )
        world.finish(tab, change)

    def network(request):
        answer = world.serve(request)
        bodies.extend([request.body or "", answer["text"]])
        if spoilt == "answer" and '"delta"' in answer["text"]:
            answer["text"] = answer["text"].replace("theirs", "spoilt")
        return answer

    draft.set(LENGTH, 5)
    assert sync(tab, network)["unsent_surveys"] == 0
    assert api.get(f"/surveys/{draft.id}").json["survey"] == draft.survey
    assert (draft.survey["notes"], draft.survey["storeys"][0]["elements"][0]["length_m"]) == ("theirs", 5)
    assert any("thickness_cm" in body for body in bodies) == bool(spoilt)
