"""Settling, visiting again and saving everything, where more than one tablet has the survey."""

import json
from io import BytesIO

import pytest

from client.rescue import manifest
from server.exchange.importing import import_file
from server.store.actors import COMMAND_LINE
from server.store.surveys import get_survey, head_of
from server.workflow.decisions import approve
from server.workflow.facilities.assigning import assign_block
from survey_forms.engine.addresses import get
from tests.client.sync.test_engine import add_photo, create, no_network, sync
from tests.support.facilities import row_of, visit
from tests.support.images import jpeg

WIDTH = ["cracks", "k", "width_mm"]
CRACK = {"id": "k", "storey": "s1", "member": "column", "material": "concrete", "pattern": "diagonal", "width_mm": 0.2}


@pytest.mark.parametrize(("first", "second", "held"), [(2, 0.4, 2), (0.4, 2, 2), (0.4, 0.4, 0.4)])
def test_a_conflict_that_two_settle_differently_opens_again(world, tab, new_tab, api, first, second, held):
    mine, other = create(tab, cracks=[dict(CRACK)]), new_tab()
    sync(tab)
    sync(other)
    theirs = world.finish(other, other.workspace.open(mine.id))
    mine.set(WIDTH, 0.4)
    theirs.set(WIDTH, 2)
    for each in (tab, other, tab):
        sync(each)
    assert [
        (side["by"], value)
        for each in mine.conflicts
        for side, value in zip(each["sides"], each["values"], strict=True)
    ] == [("surveyor", 2), ("surveyor", 0.4)]
    for each, draft, choice in ((tab, mine, first), (other, theirs, second)):
        each.spawn(draft.settle(draft.conflicts[0]["id"], draft.conflicts[0]["values"].index(choice)))
        world.settle(no_network)
    for each in (tab, other, tab):
        sync(each)
    assert [(get(each.survey, WIDTH), len(each.conflicts)) for each in (mine, theirs)] == [
        (held, int(first != second))
    ] * 2


def test_a_repeat_visit_starts_offline_from_a_colleagues_visit(world, tab, store, api2, surveyor):
    theirs = visit("Norte", surveyed_on="2026-01-01")
    theirs["cracks"] = [CRACK | {"storey": theirs["storeys"][0]["id"]}]
    api2.send(theirs)
    row = row_of(store, theirs)
    with store.write() as session:
        assign_block(session, row.facility_id, row.block_id, surveyor.id, COMMAND_LINE)
    sync(tab)
    sync(tab, no_network)
    start = world.finish(tab, tab.workspace.start_of_next_visit(theirs["id"]))
    assert (start["previous_survey"], start["site"], start["storeys"]) == (
        theirs["id"],
        theirs["site"],
        theirs["storeys"],
    )
    assert (start["cracks"][0]["previous_width_mm"], "condition" in start) == (0.2, False)

    with store.write() as session:
        assign_block(session, row.facility_id, row.block_id, None, COMMAND_LINE)
    sync(tab)
    assert not [key for key in tab.disk.entries if "/start/" in key]


def test_an_older_visit_leads_to_the_latest_but_a_blocks_name_opens_nobodys_earlier_work(api, api2):
    old, new, forged = (visit("Norte", surveyed_on=day) for day in ("2026-01-01", "2026-06-01", "2025-01-01"))
    api.send(old)
    assert api2.get(f"/surveys/{old['id']}/next-visit").status_code == 404
    api2.send(forged)
    assert api2.get(f"/surveys/{forged['id']}/next-visit").json["start"]["previous_survey"] == forged["id"]
    api2.send(new)
    start = api.get(f"/surveys/{old['id']}/next-visit").json["start"]
    assert (start["previous_survey"], start["surveyed_on"]) == (new["id"], "2026-06-01")


def test_everything_saved_from_a_synced_tablet_fills_a_new_server_and_changes_nothing_on_the_old(
    world, tab, store, empty_store, supervisor
):
    draft = create(tab)
    photo = add_photo(tab, draft, jpeg())
    world.finish(tab, draft.submit())
    sync(tab)
    with store.write() as session:
        approve(session, draft.id, get_survey(session, draft.id).head_id, supervisor)
    sync(tab)
    whole, photos = world.finish(tab, manifest.gather(tab.user_store, "", everything=True))
    manifest.check(whole)
    assert (photos, draft.unsent) == ([photo], False)
    for each, status in ((store, "approved"), (empty_store, "submitted")) * 2:
        import_file(each, BytesIO(json.dumps(whole).encode()), COMMAND_LINE)
        with each.read() as session:
            survey = get_survey(session, draft.id)
            assert (survey.status, head_of(session, survey).document) == (status, draft.survey)
