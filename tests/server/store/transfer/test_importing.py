"""Taking in several surveys and photos as one act."""

from io import BytesIO

import pytest
from sqlmodel import select

from server.store import accounts
from server.store.actors import COMMAND_LINE
from server.store.errors import Invalid
from server.store.tables import Photo, Survey, User
from server.workflow.revisions import Incoming
from server.workflow.transfer.importing import ImportedSurvey, import_surveys, plain_survey
from tests.support.accounts import PASSWORD
from tests.support.editing import edited, fresh_survey, with_photos
from tests.support.images import jpeg, sha256

PHOTO = jpeg()


def photos():
    return [(sha256(PHOTO), BytesIO(PHOTO))]


def rescued(survey, username, parent=None):
    chain = [Incoming("a", parent, "draft", edited(survey, "notes", "first")), Incoming("b", "a", "submitted", survey)]
    return ImportedSurvey(survey["id"], chain, [{"id": "c1", "text": "Done", "reply_to": None}], username)


def test_work_imported_before_its_account_exists_is_that_users_later(store, tablet_of):
    survey = with_photos(fresh_survey(), PHOTO)
    reports = [
        import_surveys(store, [rescued(survey, "newcomer", parent="lost")], photos(), COMMAND_LINE) for _ in range(2)
    ]
    assert [(each.new_surveys, each.updated_surveys, each.new_photos) for each in reports] == [(1, 0, 1), (0, 0, 0)]
    with store.write() as session:
        assert accounts.check_password(session, "newcomer", "") is None
        user = accounts.create_user(session, "Newcomer", "surveyor", PASSWORD, COMMAND_LINE)
    tablet = tablet_of(user)
    replay = tablet.send(survey, "a", revision="b").json
    assert (replay["head"], replay["conflicts"], replay["missing_photos"]) == ("b", [], [])
    assert len(replay["comments"]) == 1
    assert tablet.get(f"/photos/{sha256(PHOTO)}").data == PHOTO


@pytest.mark.parametrize("fault", ["survey", "photo"])
def test_one_fault_imports_nothing(empty_store, fault):
    surveys, files = [rescued(with_photos(fresh_survey(), PHOTO), "newcomer")], photos()
    if fault == "survey":
        surveys.append(rescued(fresh_survey(block=None), "newcomer"))
    else:
        files.append(("0" * 64, BytesIO(PHOTO)))
    with pytest.raises(Invalid):
        import_surveys(empty_store, surveys, files, COMMAND_LINE)
    with empty_store.read() as session:
        assert [session.exec(select(table)).all() for table in (Survey, Photo, User)] == [[], [], []]
    assert not [path for path in empty_store.folder.glob("*/**/*") if path.is_file()]


def test_an_old_copy_changes_nothing_and_a_different_one_overwrites_nothing(api, store, supervisor):
    survey = fresh_survey()
    api.send(survey, revision="r1")
    api.send(edited(survey, "block", "Norte"), "r1", revision="r2")
    assert import_surveys(store, [plain_survey(survey)], [], supervisor).updated_surveys == 0
    assert import_surveys(store, [plain_survey(edited(survey, "block", "Sur"))], [], supervisor).updated_surveys == 1
    assert [each["values"] for each in api.get(f"/surveys/{survey['id']}").json["conflicts"]] == [["Norte", "Sur"]]


@pytest.mark.parametrize(("parent", "status"), [("r1", 200), (None, 404)])
def test_a_file_opens_anothers_survey_only_to_somebody_who_had_it(api, api2, store, supervisor, parent, status):
    survey = fresh_survey()
    api.send(survey, revision="r1")
    import_surveys(store, [rescued(survey, "surveyor2", parent)], [], supervisor)
    assert api2.get(f"/surveys/{survey['id']}").status_code == status
