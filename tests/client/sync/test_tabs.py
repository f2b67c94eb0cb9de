"""Two tabs of one tablet."""

import pytest

from client.rescue.manifest import gather, take_surveys
from tests.client.sync.test_engine import create, no_network, sync


@pytest.fixture
def conflicting(world, tab, new_tab):
    """Each tab's open survey, after both wrote the notes at once with no connection."""
    draft = create(tab)
    sync(tab)
    other = new_tab(tab.disk)
    in_other_tab = world.finish(other, other.workspace.open(draft.id))
    draft.set(["notes"], "one")
    in_other_tab.set(["notes"], "two")
    world.settle(no_network)
    assert sorted(draft.conflicts[0]["values"]) == ["one", "two"]
    return draft, in_other_tab


def values_on_server(api, draft):
    return [sorted(conflict["values"]) for conflict in api.get(f"/surveys/{draft.id}").json["conflicts"]]


def test_their_conflict_reaches_the_server(tab, api, conflicting):
    sync(tab)
    assert values_on_server(api, conflicting[0]) == [["one", "two"]]


def test_their_conflict_travels_in_a_rescue_file(world, tab, new_tab, api, conflicting):
    manifest, _photos = world.finish(tab, gather(tab.user_store, ""), no_network)
    taker = new_tab()
    world.finish(taker, take_surveys(taker.user_store, manifest), no_network)
    sync(taker)
    assert values_on_server(api, conflicting[0]) == [["one", "two"]]


def test_settling_two_conflicts_on_one_field_at_once_loses_neither_choice(world, tab, new_tab):
    survey_id = create(tab).id
    tabs = [tab, new_tab(tab.disk), new_tab(tab.disk)]
    drafts = [world.finish(each, each.workspace.open(survey_id), no_network) for each in tabs]
    for draft, text in zip(drafts, "abc", strict=True):
        draft.set(["notes"], text)
    world.settle(no_network)
    first, second = drafts[0].conflicts
    chosen = [next(text for text in each["values"] if text != drafts[0].survey["notes"]) for each in (first, second)]
    for at, conflict in enumerate((first, second)):
        tabs[at].spawn(drafts[at].settle(conflict["id"], conflict["values"].index(chosen[at])))
    world.settle(no_network)
    assert set(chosen) <= {
        drafts[0].survey["notes"],
        *[text for each in drafts[0].conflicts for text in each["values"]],
    }
