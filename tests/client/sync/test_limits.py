"""Surveys that reach or pass a limit: by a merge, by their size, or by their copies in rescue files."""

import json
from io import BytesIO

import pytest

from client.rescue import manifest
from server.exchange.exports.exporting import export
from server.exchange.importing import import_file
from server.store.actors import COMMAND_LINE
from server.store.portfolio import PortfolioFilter
from server.store.surveys import get_survey, head_of
from server.workflow.revisions import revise
from survey_forms.limits import MAX_PHOTOS, MAX_SURVEY_BYTES
from tests.client.sync.test_engine import LENGTH, create, sync
from tests.support.editing import fresh_survey
from tests.support.images import sha256
from tests.support.simulation import signed_in_disk

HALF = MAX_PHOTOS // 2 + 10


def photos(prefix, count):
    return [{"id": f"{prefix}{number}", "sha256": sha256(prefix.encode())} for number in range(count)]


def cracks(count):
    """Each takes 40 kB."""
    return [{"id": f"k{number}", "note": "ñ" * 20_000} for number in range(count)]


def rescue_files(tab):
    whole, _photos = tab.world.finish(tab, manifest.gather(tab.user_store, ""))
    return [text.encode() for _part, text in manifest.split(tab, whole)]


@pytest.mark.parametrize("merged_by", ["the tablet", "the server"])
def test_two_who_together_pass_the_limit_of_photos_can_go_on_and_the_export_imports(
    world, tab, new_tab, api, api2, store, empty_store, supervisor, browser, merged_by
):
    mine, other = create(tab, photos=[]), new_tab(signed_in_disk(world.app, api2.token, "surveyor2"))
    world.finish(tab, mine.invite("surveyor2"))
    sync(other)
    theirs = world.finish(other, other.workspace.open(mine.id))
    mine.set(["photos"], photos("a", HALF))
    theirs.set(["photos"], photos("b", HALF))
    if merged_by == "the server":
        world.finish(other, manifest.gather(other.user_store, ""))
    for each in (tab, other, tab):
        sync(each)
    mine.set(LENGTH, 5)
    sync(tab)
    theirs.set(["notes"], "Listo")
    world.finish(other, theirs.submit())
    view = api.get(f"/surveys/{mine.id}").json
    assert (mine.refusal, theirs.refusal, view["status"]) == (None, None, "submitted")
    assert (len(view["survey"]["photos"]), view["survey"]["notes"]) == (2 * HALF, "Listo")
    assert view["result"]["hirosawa"]
    assert "como máximo 1000" not in browser.get(f"/review/surveys/{mine.id}").text
    with store.write() as session:
        revise(session, mine.id, view["head"], view["survey"] | {"block": "Norte"}, supervisor)

    file = BytesIO()
    export(store, "json", file, PortfolioFilter(), COMMAND_LINE)
    assert import_file(empty_store, file, COMMAND_LINE).new == 1
    with empty_store.read() as session:
        assert len(head_of(session, get_survey(session, mine.id)).document["photos"]) == 2 * HALF


def test_no_survey_begins_past_a_limit_and_no_merge_has_endless_room(api):
    survey = fresh_survey()
    assert api.send(survey | {"photos": photos("a", MAX_PHOTOS + 1)}).json["problems"][0]["code"] == "too_many"
    head = api.send(survey).json["head"]
    assert api.send(survey | {"photos": photos("a", 20 * MAX_PHOTOS + 1)}, head).status_code == 422


def test_the_tablet_knows_a_survey_to_be_too_large_exactly_when_the_server_would(tab):
    draft = create(tab, cracks=cracks(124), notes="")
    size = len(json.dumps(draft.survey, ensure_ascii=False, separators=(",", ":")).encode())
    draft.set(["notes"], "x" * (MAX_SURVEY_BYTES - size))
    assert not draft.is_too_large
    draft.set(["notes"], draft.survey["notes"] + "x")
    assert draft.is_too_large
    assert (sync(tab)["unsent_surveys"], draft.refusal["code"]) == (1, "too_large")


def test_a_large_survey_can_be_saved_any_number_of_times_and_each_file_follows_the_last(tab, store, api, monkeypatch):
    monkeypatch.setattr(manifest, "MAX_SURVEY_BYTES", 30_000)
    draft, sizes = create(tab, cracks=cracks(1)), set()
    for number in range(10, 44):
        draft.set(["notes"], str(number))
        [file] = rescue_files(tab)
        sizes.add(len(file))
        if number > 40:
            assert import_file(store, BytesIO(file), COMMAND_LINE).notes == []
    assert len(sizes) == 3
    sync(tab)
    view = api.get(f"/surveys/{draft.id}").json
    assert (view["survey"]["notes"], view["conflicts"], draft.unsent) == ("43", [], False)


@pytest.mark.parametrize(("limit", "most"), [("MAX_RESCUE_MANIFEST_BYTES", 100_000), ("MAX_JSON_CONTAINERS", 100)])
def test_more_than_one_rescue_file_can_hold_goes_into_several(tab, store, monkeypatch, limit, most):
    monkeypatch.setattr(manifest, limit, most)
    ids = [create(tab, cracks=cracks(1)).id for _ in range(5)]
    files = rescue_files(tab)
    assert len(files) > 1
    taken = [name for file in files for name in import_file(store, BytesIO(file), COMMAND_LINE).survey_ids]
    assert taken == sorted(ids)
