"""An import that is written in steps is still all or nothing."""

import io
import json
import subprocess
import sys

import pytest

from server.exchange.errors import FileError
from server.exchange.exports.exporting import export
from server.exchange.importing import import_file
from server.store.actors import COMMAND_LINE
from server.store.errors import DiskFull
from server.store.portfolio import PortfolioFilter
from server.workflow.transfer import importing, whole_survey
from server.workflow.transfer.check import check_store
from server.workflow.transfer.unfinished import Unfinished, kept_files
from server.workflow.upgrading import open_folder
from tests.server.exchange.examples import PHOTO, counts, fill_with_history, grieta, rescue_manifest, rescue_zip, send
from tests.support.editing import edited, fresh_survey, with_photos
from tests.support.live_server import CHECKOUT
from tests.support.waiting import wait_until

KILLED_AT_THE_THIRD_SURVEY = """
import os
from server import cli
from server.workflow.transfer import importing

def add_survey(job, *arguments, add=importing._Import.add_survey):
    add(job, *arguments)
    if len(job.report.surveys) == 3:
        os._exit(9)

importing.MOST_AT_ONCE, importing._Import.add_survey = 2, add_survey
cli.main()
"""


@pytest.fixture(autouse=True)
def in_steps(monkeypatch):
    monkeypatch.setattr(importing, "MOST_AT_ONCE", 2)


@pytest.fixture
def surveys():
    return [with_photos(fresh_survey(), PHOTO) for _ in range(4)]


@pytest.fixture
def survey():
    return fresh_survey()


def take(store, *surveys):
    return import_file(store, io.BytesIO(rescue_zip(rescue_manifest(*surveys))), COMMAND_LINE)


def before_step(monkeypatch, store, number, act):
    """`act` runs between two transactions, once that many surveys are stored."""
    write, acts = store.write, [act]

    def writing():
        if acts and counts(store)[0] == number:
            acts.pop()()
        return write()

    monkeypatch.setattr(store, "write", writing)


def exported(store):
    file = io.BytesIO()
    export(store, "json", file, PortfolioFilter.from_query({"show": "all"}), COMMAND_LINE, with_photos=True)
    return file


def test_a_tablet_writes_between_its_steps(store, api, surveys, monkeypatch):
    before_step(monkeypatch, store, 2, lambda: api.send(fresh_survey()))
    assert (take(store, *surveys).new, counts(store)[:4]) == (4, (5, 5, 1, 1))
    assert (kept_files(store), check_store(store).problems) == ([], [])
    assert take(store, *surveys).unchanged == 4


@pytest.mark.parametrize("fault", ["invalid", "twice"])
def test_a_fault_in_its_last_survey_stores_nothing(empty_store, surveys, fault):
    last = fresh_survey(storeys=1) if fault == "invalid" else edited(surveys[0], "block", "Otro")
    with pytest.raises(FileError, match=last["id"]):
        take(empty_store, *surveys, last)
    assert (counts(empty_store), kept_files(empty_store)) == ((0, 0, 0, 0, 0), [])


def test_a_survey_that_is_contradicted_meanwhile_is_named(store, surveys, monkeypatch):
    before_step(monkeypatch, store, 1, lambda: send(store, edited(surveys[2], "block", "Otro")))
    summary = take(store, *surveys)
    assert summary.new == 3
    assert f"Survey {surveys[2]['id']}: That revision is already on record with other content." in summary.notes


@pytest.fixture
def killed(store, surveys, tmp_path):
    (tmp_path / "rescue.zip").write_bytes(rescue_zip(rescue_manifest(*surveys)))
    command = [sys.executable, "-c", KILLED_AT_THE_THIRD_SURVEY, "import", tmp_path / "rescue.zip"]
    assert subprocess.run([*command, "--data", store.folder], cwd=CHECKOUT).returncode == 9
    (tmp_path / "rescue.zip").unlink()
    assert counts(store)[0] == 2


def test_after_a_kill_the_next_command_finishes_it(store, killed):
    assert grieta("check", "--data", store.folder).stdout == "No damage found. Surveys: 4. Photos: 1.\n"
    assert kept_files(store) == []


def test_after_a_kill_a_running_server_finishes_it(store, api, killed):
    api.get("/changes")
    wait_until(lambda: not kept_files(store), "the import to be finished")
    assert len(api.get("/changes").json["surveys"]) == 4


def test_a_disk_that_fills_midway_delays_it(store, surveys, monkeypatch):
    def fill():
        raise DiskFull

    before_step(monkeypatch, store, 2, fill)
    with pytest.raises(Unfinished):
        take(store, *surveys)
    assert "Surveys: 4." in grieta("check", "--data", store.folder).stdout


def test_a_backup_made_midway_restores_all_of_it(store, surveys, monkeypatch, tmp_path):
    before_step(monkeypatch, store, 2, lambda: grieta("backup", tmp_path / "backup.zip", "--data", store.folder))
    take(store, *surveys)
    assert grieta("restore", tmp_path / "backup.zip", "--data", tmp_path / "new").exit_code == 0
    with open_folder(tmp_path / "new") as restored:
        assert counts(restored) == counts(store)


def test_the_page_takes_it_or_names_its_fault_in_the_supervisors_language(store, browser, surveys):
    def upload(*surveys):
        file = (io.BytesIO(rescue_zip(rescue_manifest(*surveys))), "rescue.zip")
        return browser.post("/review/import", data={"files": file}, headers={"Accept-Language": "es"})

    refused = upload(*surveys, fresh_survey(storeys=1))
    assert (refused.status_code, "storeys: Debe ser una lista" in refused.text, counts(store)[0]) == (422, True, 0)
    assert (upload(*surveys).status_code, counts(store)[0]) == (200, 4)


def test_a_long_history_is_exported_as_differences_and_comes_back_whole(
    store, empty_store, surveyor, supervisor, survey, monkeypatch
):
    fill_with_history(store, surveyor, supervisor)
    for number in range(30):
        send(store, edited(survey, "notes", f"Nota {number}"), surveyor, f"r{number}", f"r{number - 1}" * bool(number))
    whole = exported(store).getvalue()
    assert b'"difference"' not in whole
    with monkeypatch.context() as patch:
        patch.setattr(whole_survey, "WHOLE_HISTORY_BYTES", 1)
        brief = exported(store)
    assert len(brief.getvalue()) < len(whole) * 0.8

    assert import_file(empty_store, brief, COMMAND_LINE).new == 4
    assert import_file(empty_store, brief, COMMAND_LINE).unchanged == 4
    there, here = (json.loads(each)["surveys"] for each in (whole, exported(empty_store).getvalue()))
    for part in ("revisions", "reviews", "status", "outcome"):
        assert {each["id"]: each[part] for each in here} == {each["id"]: each[part] for each in there}


def test_a_difference_that_does_not_fit_is_refused(store, empty_store, survey):
    send(store, survey)
    send(store, edited(survey, "notes", "Nota"), revision="r2", parent="r1")
    file = json.loads(exported(store).getvalue())
    file["surveys"][0]["revisions"][0]["difference"] = {"items": [[0, 9]]}
    with pytest.raises(FileError, match="contradicts itself"):
        import_file(empty_store, io.BytesIO(json.dumps(file).encode()), COMMAND_LINE)


def test_41_corners_cannot_be_submitted_but_an_export_that_has_them_opens(store, empty_store, api, survey):
    drawn = edited(survey, "storeys/s1/outline_m", [at for x in range(41) for at in (x, x * x / 40)]) | {"format": 2}
    refused = api.send(drawn)
    assert (refused.status_code, "40 corners" in refused.text) == (422, True)
    assert api.send(drawn, status="draft").status_code == 200
    file = exported(store).getvalue().replace(b'"status":"draft"', b'"status":"submitted"')
    assert import_file(empty_store, io.BytesIO(file), COMMAND_LINE).new == 1
    assert json.loads(exported(empty_store).getvalue())["surveys"][0]["result"]
