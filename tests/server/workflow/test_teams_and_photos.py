"""The work of somebody taken off a team, and photos that were removed or erased."""

import io
import json

import pytest

from server.app import create_app
from server.exchange.exports.exporting import export
from server.exchange.importing import import_file
from server.store.accounts import find_user
from server.store.actors import COMMAND_LINE
from server.store.devices import sign_in_device
from tests.support.accounts import TabletApi
from tests.support.editing import with_photos
from tests.support.facilities import row_of, urgent_list, visit
from tests.support.forms import FilledForm, confirm
from tests.support.images import jpeg, sha256
from tests.support.portfolio import EVACUATE, EVERYTHING, logged, words

PHOTO = jpeg()


@pytest.fixture
def survey(desk, api, surveyor2):
    """Approved after its second member was taken off."""
    survey = visit("Norte")
    api.send(survey, revision="r1")
    desk.act(survey, "team", surveyor=surveyor2.id)
    desk.act(survey, "team", remove=surveyor2.id)
    desk.decide(survey, "approve")
    return survey


def exported(store, **options):
    export(store, "json", file := io.BytesIO(), EVERYTHING, COMMAND_LINE, **options)
    return file


@pytest.mark.parametrize(("answer", "notes", "status"), [("yes", "Two", "submitted"), ("no", None, "approved")])
def test_their_work_waits_for_a_supervisor(desk, api, api2, store, survey, answer, notes, status):
    api2.send(survey | {"notes": "One", "block": "B"}, "r1", "draft", "b1")
    api2.send(survey | {"notes": "Two", "block": "B"}, "b1", "draft", "b2")
    assert (row_of(store, survey).head_id, row_of(store, survey).status) == ("r1", "approved")
    assert "has handed in work: Norte · A" in words(desk.browser.get("/review/"))

    FilledForm(desk.page(survey), "/waiting").send(desk.browser, {"accept": answer})

    view = api.get(f"/surveys/{survey['id']}").json
    assert (view["survey"].get("notes"), view["survey"]["block"], view["status"]) == (
        notes,
        "B" if notes else "A",
        status,
    )
    assert "/waiting" not in desk.page(survey).text


def test_a_draft_with_no_storeys_empties_nothing_and_urgent_damage_does_not_wait(desk, api2, store, survey):
    api2.send(survey | {"storeys": [], "condition": EVACUATE}, "r1", "draft")
    assert (row_of(store, survey).storeys, urgent_list(store)) == (1, [survey["id"]])


def test_work_that_waited_is_not_lost_when_its_author_is_brought_back(desk, api2, survey, surveyor2):
    api2.send(survey | {"notes": "One"}, "r1", "draft", "b1")
    desk.act(survey, "team", surveyor=surveyor2.id)
    merged = api2.send(survey | {"notes": "One", "block": "B"}, "b1", "draft").json["survey"]
    assert (merged["notes"], merged["block"]) == ("One", "B")


def test_a_team_comes_back_from_an_export(api, store, empty_store, tablet_of):
    survey = visit("Norte")
    api.send(survey, revision="r1")
    api.put(f"/surveys/{survey['id']}/team", json={"username": "surveyor2"})
    import_file(empty_store, exported(store), COMMAND_LINE)
    with empty_store.write() as session:
        token = sign_in_device(session, find_user(session, "surveyor2"))
    assert TabletApi(create_app(empty_store), token).send(survey | {"notes": "Mine"}, "r1").status_code == 200


@pytest.fixture
def photographed(api):
    survey = with_photos(visit("Norte"), PHOTO)
    api.send(survey, revision="r1")
    api.upload(PHOTO)
    return survey


def test_a_removed_photo_reaches_no_new_colleague_and_no_export(api, api2, store, photographed):
    api.send(photographed | {"photos": []}, "r1", revision="r2")
    api.put(f"/surveys/{photographed['id']}/team", json={"username": "surveyor2"})

    assert api2.get(f"/photos/{sha256(PHOTO)}").status_code == 404
    assert json.loads(exported(store, with_photos=True).getvalue())["photos"] == []
    api2.send(photographed, "r2")
    assert api2.get(f"/photos/{sha256(PHOTO)}").status_code == 404


def test_a_colleague_who_was_there_can_undo_its_removal(api, api2, photographed):
    api.put(f"/surveys/{photographed['id']}/team", json={"username": "surveyor2"})
    api2.send(photographed | {"photos": []}, "r1", revision="r2")
    assert api2.send(photographed, "r2").json["missing_photos"] == []
    assert api2.get(f"/photos/{sha256(PHOTO)}").status_code == 200


def test_an_erased_photo_is_gone_for_good(desk, api, store, photographed):
    with_its_bytes = exported(store, with_photos=True)
    api.get(f"/photos/{sha256(PHOTO)}?size=thumb")
    api.send(photographed | {"photos": []}, "r1", revision="r2")

    confirm(desk.browser, FilledForm(desk.page(photographed), "/erase").send(desk.browser))

    assert api.send(photographed, "r2").json["missing_photos"] == []
    assert api.upload(PHOTO).status_code == 200
    import_file(store, with_its_bytes, COMMAND_LINE)
    assert list(store.folder.rglob(f"{sha256(PHOTO)}*")) == []
    assert [entry.username for entry in logged(store, "photo_erased")] == ["supervisor"]
    assert "A supervisor erased this photo." in words(desk.page(photographed))


def test_no_tile_server_is_asked_until_a_supervisor_chooses_one(desk, photographed):
    page = desk.browser.get("/review/map?urgent=1")
    assert "http" not in page.headers["Content-Security-Policy"] and "openstreetmap" not in page.text
