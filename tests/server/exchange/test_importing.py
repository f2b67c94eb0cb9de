import io
import json
import random

import pytest

from server.exchange.errors import FileError
from server.exchange.importing import import_file
from server.store.actors import COMMAND_LINE
from server.store.surveys import comments_of, get_survey, head_of, result_of
from tests.server.exchange.examples import PHOTO, counts, grieta, rescue_manifest, rescue_zip, send, with_photo
from tests.support.cases import CASES, load_case, load_expected
from tests.support.examples import tries
from tests.support.images import sha256

NOTHING = (0, 0, 0, 0, 0)


def take(store, data):
    return import_file(store, io.BytesIO(data), COMMAND_LINE)


@pytest.mark.parametrize("folder", ["", "packed again/", "by PowerShell\\"])
def test_a_rescue_file_is_taken_once_on_a_folder_with_no_accounts(empty_store, folder):
    survey = with_photo()
    manifest = rescue_manifest(survey)
    manifest["surveys"][0]["replies"] = [{"id": "c1", "text": "Corregido", "reply_to": "gone"}]
    first, second = (take(empty_store, rescue_zip(manifest, folder=folder)) for _ in range(2))
    assert (first.new, first.photos, first.notes) == (1, 1, [])
    assert (second.new, second.updated, second.unchanged, second.photos) == (0, 0, 1, 0)
    assert counts(empty_store) == (1, 1, 1, 1, 1)
    with empty_store.read() as session:
        expected = load_expected("three-storey-masonry")["hirosawa"]["is_min"]
        assert result_of(session, get_survey(session, survey["id"])).is_min == pytest.approx(expected)
        assert [comment.text for comment in comments_of(session, survey["id"])] == ["Corregido"]


def test_the_tablet_s_own_sync_after_a_rescue_is_a_replay(store, api):
    survey = with_photo()
    take(store, rescue_zip(rescue_manifest(survey)))
    answer = api.send(survey, revision="r1")
    assert (answer.status_code, answer.json["missing_photos"], answer.json["conflicts"]) == (200, [], [])
    assert counts(store)[:2] == (1, 1)


def test_an_old_rescue_file_undoes_no_later_edit(store, surveyor):
    survey = with_photo()
    send(store, survey, surveyor)
    send(store, survey | {"block": "Norte"}, surveyor, "r2", "r1")
    assert take(store, rescue_zip(rescue_manifest(survey))).unchanged == 1
    with store.read() as session:
        assert head_of(session, get_survey(session, survey["id"])).document["block"] == "Norte"


def test_after_a_restore_a_rescued_edit_merges_from_an_older_ancestor(store, surveyor):
    survey = with_photo()
    send(store, survey, surveyor)
    manifest = rescue_manifest(survey | {"block": "Norte"})
    manifest["surveys"][0]["revisions"][0] |= {"id": "r3", "parent": "r2"}
    manifest["surveys"][0]["lineage"] = ["r1", "r2"]
    summary = take(store, rescue_zip(manifest))
    assert (summary.updated, summary.notes) == (1, [])
    with store.read() as session:
        assert get_survey(session, survey["id"]).block == "Norte"


def test_a_picture_that_cannot_be_read_does_not_strand_the_surveys(empty_store):
    photos = {sha256(b"raw"): b"raw", sha256(PHOTO): PHOTO}
    summary = take(empty_store, rescue_zip(rescue_manifest(with_photo()), photos))
    assert (summary.new, summary.photos) == (1, 1)
    assert sha256(b"raw") in summary.notes[0]


def oversize(survey):
    return survey | {"cracks": [{"id": f"k{number}", "note": "ñ" * 20_000} for number in range(126)]}


def test_a_survey_that_is_too_large_is_named_and_does_not_strand_the_others(empty_store):
    urgent = {"condition": {"findings": [], "damage_category": 4}}
    large, sound = oversize(load_case("mixed-ward") | urgent | {"block": "Torre"}), with_photo() | urgent
    with pytest.raises(FileError, match=r"Torre” was left out.* 5 MB"):
        take(empty_store, rescue_zip(rescue_manifest(large)))
    summary = take(empty_store, rescue_zip(rescue_manifest(large, sound)))
    [note] = summary.notes
    assert "Torre” was left out" in note and "urgent damage" in note
    assert (summary.survey_ids, summary.photos) == ([sound["id"]], 1)


def test_a_survey_that_was_too_large_and_has_been_shortened_is_taken(store, surveyor):
    survey = with_photo()
    send(store, survey, surveyor, "r0")
    manifest = rescue_manifest(oversize(survey))
    [large] = revisions = manifest["surveys"][0]["revisions"]
    large["parent"] = "r0"
    revisions.append({**large, "id": "r2", "parent": "r1", "survey": survey | {"block": "Norte"}})
    assert take(store, rescue_zip(manifest)).notes == []
    with store.read() as session:
        assert get_survey(session, survey["id"]).block == "Norte"


GOOD = rescue_manifest(with_photo())
REFUSED = {
    "damaged or incomplete": lambda: rescue_zip(GOOD)[:-30],
    f"photos/{sha256(PHOTO)}: .*hash is wrong": lambda: rescue_zip(GOOD, {sha256(PHOTO): PHOTO[:-5]}),
    "at most 40 MB": lambda: rescue_zip(GOOD, {"a" * 64: bytes(40_000_001)}),
    "unpacks to more than the limit of 50 MB": lambda: rescue_zip(GOOD | {"pad": " " * 50_000_000}),
    "newer version": lambda: rescue_zip(GOOD | {"format": 2}),
    "not a rescue file": lambda: rescue_zip({"kind": "other"}),
    "surveys.0.revisions is missing": lambda: rescue_zip(GOOD | {"surveys": [{"id": "x"}]}),
    "storeys: Must be a list": lambda: rescue_zip(
        rescue_manifest(with_photo(), load_case("mixed-ward") | {"storeys": 1})
    ),
    "id must be a UUID": lambda: b'{"format": 1}',
    "kind of file cannot be imported": lambda: b"level,kind",
    "A table may take at most 10 MB": lambda: b"name,code\n" * 1_000_001,
    "not valid JSON": lambda: b"{nonsense}",
}


@pytest.mark.parametrize("reason", REFUSED)
def test_a_bad_file_is_refused_with_the_reason_and_leaves_nothing(empty_store, reason):
    with pytest.raises(FileError, match=reason):
        take(empty_store, REFUSED[reason]())
    assert counts(empty_store) == NOTHING
    assert not list((empty_store.folder / "incoming").iterdir())


def test_damage_anywhere_in_an_archive_is_refused_by_name_or_harmless(empty_store):
    whole, chance = rescue_zip(GOOD), random.Random(1)
    refused = 0
    for _ in range(tries(300)):
        at = chance.choice([chance.randrange(len(whole)), len(whole) - 1 - chance.randrange(200)])
        before = counts(empty_store)
        try:
            take(empty_store, whole[:at] + chance.randbytes(chance.randrange(2)) + whole[at + 1 :])
        except FileError:
            refused += 1
            assert counts(empty_store) == before
    assert refused > tries(300) / 2
    assert counts(empty_store)[:2] == (1, 1)


def test_a_survey_file_that_is_not_complete_becomes_a_draft_and_says_why(empty_store):
    survey = with_photo() | {"block": None}
    summary = take(empty_store, json.dumps(survey).encode("utf-16"))
    assert "block: This is needed." in summary.notes
    assert summary.notes[-1] == "Photos that are neither in the file nor on the server: 1."
    with empty_store.read() as session:
        assert get_survey(session, survey["id"]).status == "draft"


def test_the_command_goes_on_after_a_bad_file_and_fails(tmp_path):
    case = CASES / "mixed-ward.json"
    run = grieta("import", tmp_path / "absent.zip", case, case, "--data", tmp_path / "data")
    assert run.exit_code == 1
    assert "absent.zip was not imported" in run.stderr
    assert "New surveys: 1." in run.stdout and "Already here: 1." in run.stdout
