"""What the server confirms before a tablet clears its copies."""

from uuid import uuid4

import pytest

from server.store import accounts, teams
from tests.support.editing import fresh_survey, with_photos
from tests.support.images import jpeg, sha256

PHOTO, LATER = jpeg(), jpeg(seed=1)


def held(api, revisions, *photos):
    answer = api.request("POST", "/held", json={"revisions": revisions, "photos": [sha256(each) for each in photos]})
    assert answer.status_code == 200
    return answer.json["surveys"], answer.json["photos"]


@pytest.fixture
def sent(api, survey):
    api.send(with_photos(survey, PHOTO, LATER), revision="r1")
    api.upload(PHOTO)
    return survey["id"]


def test_only_the_named_revision_and_the_photos_that_arrived_are_confirmed(api, sent):
    other = api.send(fresh_survey(), revision="r2").json["id"]
    assert held(api, {sent: "r1", other: "r1", str(uuid4()): "r2"}, PHOTO, LATER) == ([sent], [sha256(PHOTO)])


def test_a_photo_whose_file_is_lost_or_damaged_is_not_confirmed(api, sent, store):
    api.upload(LATER)
    store.photos.path(sha256(PHOTO)).unlink()
    store.photos.path(sha256(LATER)).write_bytes(LATER[:-1])
    assert held(api, {}, PHOTO, LATER) == ([], [])


def test_nothing_is_said_of_what_was_never_the_users(api2, tablet_of, supervisor, sent):
    api2.send(with_photos(fresh_survey(), PHOTO))
    for stranger in (api2, tablet_of(supervisor)):
        assert held(stranger, {sent: "r1"}, PHOTO) == ([], [])


def test_a_colleague_is_answered_but_not_about_photos_added_after_leaving(
    api, api2, sent, store, supervisor, surveyor2
):
    api.put(f"/surveys/{sent}/team", json={"username": "surveyor2"})
    assert held(api2, {sent: "r1"}, PHOTO) == ([sent], [sha256(PHOTO)])
    with store.write() as session:
        teams.remove_member(session, sent, surveyor2.id, supervisor)
    api.upload(LATER)
    assert held(api2, {sent: "r1"}, LATER) == ([sent], [])


def test_a_disabled_account_may_still_ask(api, sent, store, supervisor, surveyor):
    with store.write() as session:
        accounts.set_disabled(session, surveyor.id, True, supervisor)
    assert held(api, {sent: "r1"}, PHOTO) == ([sent], [sha256(PHOTO)])


@pytest.mark.parametrize(("surveys", "photos", "status"), [(500, 500, 200), (501, 0, 422), (0, 501, 422)])
def test_a_question_has_at_most_500_of_each(api, surveys, photos, status):
    body = {"revisions": {str(uuid4()): "r" * 64 for _ in range(surveys)}, "photos": ["0" * 64] * photos}
    assert api.request("POST", "/held", json=body).status_code == status
