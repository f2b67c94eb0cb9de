import json
import os
import shutil
import sqlite3
import subprocess
import sys
import threading
import zipfile
from contextlib import closing
from io import BytesIO

import pytest

from server.lan.authority import Authority
from server.lan.hosting import AUTHORITY_FILE
from server.store.database import DATABASE_NAME
from server.store.installation import get_installation
from server.store.photos.saving import save_photo
from server.store.scratch import scratch_folder
from server.store.surveys import get_survey
from server.workflow.photos import missing_photos
from server.workflow.transfer.backup import last_backup
from server.workflow.transfer.check import check_store
from server.workflow.upgrading import open_folder
from tests.server.exchange.examples import PHOTO, counts, fill_with_history, grieta, with_photo
from tests.support.images import jpeg, sha256
from tests.support.live_server import CHECKOUT


@pytest.fixture
def approved(store, surveyor, supervisor):
    return fill_with_history(store, surveyor, supervisor)[0]


@pytest.fixture
def backup(store, approved, tmp_path):
    Authority(store.folder / AUTHORITY_FILE)
    assert grieta("backup", tmp_path / "backup.zip", "--data", store.folder).exit_code == 0
    return tmp_path / "backup.zip"


def epoch(store):
    with store.read() as session:
        return get_installation(session).epoch


def repack(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (members | change(members)).items():
            archive.writestr(name, content)


def test_a_backup_that_was_unpacked_or_zipped_again_in_its_folder_is_restored(store, backup, tmp_path):
    shutil.unpack_archive(backup, tmp_path / "downloads" / "copy", "zip")
    again = shutil.make_archive(tmp_path / "again", "zip", tmp_path / "downloads")
    for number, source in enumerate((tmp_path / "downloads" / "copy", again)):
        assert grieta("restore", source, "--data", tmp_path / f"new{number}").exit_code == 0
        with open_folder(tmp_path / f"new{number}") as restored:
            assert counts(restored) == counts(store) and restored.photos.has(sha256(PHOTO))


def test_a_restore_brings_everything_back_under_a_new_epoch(store, approved, backup, tmp_path):
    assert grieta("restore", backup, "--data", tmp_path / "new").exit_code == 0
    with open_folder(tmp_path / "new") as restored:
        assert counts(restored) == counts(store)
        assert epoch(restored) != epoch(store)
        assert restored.photos.path(sha256(PHOTO)).read_bytes() == PHOTO
        with restored.read() as session:
            assert get_survey(session, approved).status == "approved"
    assert grieta("check", "--data", tmp_path / "new").stdout == "No damage found. Surveys: 3. Photos: 1.\n"


def test_the_certificate_authoritys_key_is_left_out(store, backup, tmp_path):
    assert b"PRIVATE KEY" in (store.folder / AUTHORITY_FILE).read_bytes()
    with zipfile.ZipFile(backup) as archive:
        assert [name for name in archive.namelist() if b"PRIVATE KEY" in archive.read(name)] == []
    assert "trust the new certificate" in grieta("restore", backup, "--data", tmp_path / "new").stdout


def test_an_older_backup_brings_its_certificate_authority_back(store, backup, tmp_path):
    authority = (store.folder / AUTHORITY_FILE).read_bytes()
    repack(backup, lambda members: {"lan/authority.pem": authority})
    assert "certificate" not in grieta("restore", backup, "--data", tmp_path / "new").stdout
    assert (tmp_path / "new" / AUTHORITY_FILE).read_bytes() == authority


def test_a_laptops_backup_page_says_what_tablets_must_do(app, browser):
    assert "certificado" not in browser.get("/review/backup").text
    app.config["LAN_ADDRESSES"] = lambda: ["https://laptop.local:8000"]
    assert "cada tableta debe confiar en el nuevo" in browser.get("/review/backup").text


def test_neither_command_overwrites(store, backup):
    before = epoch(store), backup.read_bytes()
    restore, again = (grieta(command, backup, "--data", store.folder) for command in ("restore", "backup"))
    assert (restore.exit_code, again.exit_code) == (1, 1)
    assert "never overwrites" in restore.stderr
    assert (epoch(store), backup.read_bytes()) == before
    assert grieta("backup", backup, "--replace", "--data", store.folder).exit_code == 0


def test_a_backup_taken_during_uploads_is_consistent(store, surveyor, tmp_path):
    started, stop = threading.Event(), threading.Event()

    def upload():
        seed = 0
        while not stop.is_set():
            seed += 1
            photo = jpeg(seed=seed)
            save_photo(store, sha256(photo), BytesIO(photo), surveyor)
            started.set()

    uploads = threading.Thread(target=upload)
    uploads.start()
    try:
        assert started.wait(60)
        assert grieta("backup", tmp_path / "backup.zip", "--data", store.folder).exit_code == 0
    finally:
        stop.set()
        uploads.join()
    grieta("restore", tmp_path / "backup.zip", "--data", tmp_path / "new")
    with open_folder(tmp_path / "new") as restored:
        report = check_store(restored)
    assert report.photos > 0 and report.problems == []


def damage_photo(path):
    repack(path, lambda members: {name: b"rot" for name in members if name.startswith("photos/")})


def newer_format(members):
    return {"backup.json": json.dumps(json.loads(members["backup.json"]) | {"format": 2})}


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:-100]), "damaged or incomplete"),
        (lambda path: path.write_bytes(path.read_bytes()[:500] + path.read_bytes()[600:]), "damaged or incomplete"),
        (lambda path: repack(path, lambda members: {"backup.json": "[]"}), "not a Grieta backup"),
        (lambda path: repack(path, newer_format), "newer version"),
        (lambda path: repack(path, lambda members: {DATABASE_NAME: members[DATABASE_NAME][:9000]}), "database"),
        (damage_photo, "damaged photos: 1"),
    ],
)
def test_a_damaged_backup_restores_nothing(backup, tmp_path, damage, reason):
    damage(backup)
    run = grieta("restore", backup, "--data", tmp_path / "new")
    assert run.exit_code == 1 and reason in run.stderr
    assert not (tmp_path / "new").exists()


def test_a_photo_lost_from_a_backup_is_asked_of_the_tablets_again(approved, backup, tmp_path):
    damage_photo(backup)
    assert grieta("restore", backup, "--skip-damaged-photos", "--data", tmp_path / "new").exit_code == 0
    with open_folder(tmp_path / "new") as restored, restored.read() as session:
        assert missing_photos(session, approved, with_photo()) == [sha256(PHOTO)]
        assert check_store(restored).problems == []


def test_only_a_data_folder_s_own_files_are_unpacked(backup, tmp_path):
    repack(backup, lambda members: {"../../stray.txt": b"x", "lan/../../../stray.pem": b"x"})
    assert grieta("restore", backup, "--data", tmp_path / "new").exit_code == 0
    assert not list(tmp_path.rglob("stray.*"))


@pytest.mark.parametrize("fault", ["damaged", "missing"])
def test_a_bad_photo_is_found_by_check_and_does_not_stop_a_backup(store, approved, tmp_path, fault):
    path = store.photos.path(sha256(PHOTO))
    path.unlink()
    if fault == "damaged":
        path.write_bytes(PHOTO[:-1])
    check = grieta("check", "--data", store.folder)
    assert check.exit_code == 1 and f"{sha256(PHOTO)} is {fault}. Surveys: {approved}" in check.stdout
    assert grieta("backup", tmp_path / "backup.zip", "--data", store.folder).exit_code == 1
    assert "lacks: 1" in grieta("restore", tmp_path / "backup.zip", "--data", tmp_path / "new").stdout


def photos_in(path):
    with zipfile.ZipFile(path) as archive:
        return {name.rpartition("/")[2] for name in archive.namelist() if name.startswith("photos/")}


def test_a_backup_that_lacks_a_photo_replaces_none_that_may_hold_it(store, surveyor, backup, tmp_path):
    def add(seed):
        save_photo(store, sha256(jpeg(seed=seed)), BytesIO(jpeg(seed=seed)), surveyor)
        return sha256(jpeg(seed=seed))

    def replace():
        return grieta("backup", backup, "--replace", "--data", store.folder)

    whole, first, second = backup.read_bytes(), *(tmp_path / f"backup-incomplete-{n}.zip" for n in (1, 2))
    store.photos.path(sha256(PHOTO)).unlink()
    today = add(11)
    run = replace()
    assert run.exit_code == 1 and f"Backed up to {first}." in run.stdout and f"{backup} was kept" in run.stderr
    assert (backup.read_bytes(), photos_in(first)) == (whole, {today})
    assert grieta("restore", first, "--data", tmp_path / "new").exit_code == 0

    tomorrow = add(12)
    replace()
    assert photos_in(first) == {today, tomorrow} and not second.exists()

    store.photos.path(today).unlink()
    replace()
    assert (backup.read_bytes(), photos_in(first), photos_in(second)) == (whole, {today, tomorrow}, {tomorrow})
    assert {path.name for path in tmp_path.iterdir()} == {"store", "new", backup.name, first.name, second.name}


def test_a_whole_backup_replaces_the_older_one_and_is_private(store, surveyor, backup):
    save_photo(store, sha256(jpeg(seed=11)), BytesIO(jpeg(seed=11)), surveyor)
    assert grieta("backup", backup, "--replace", "--data", store.folder).exit_code == 0
    assert photos_in(backup) == {sha256(PHOTO), sha256(jpeg(seed=11))}
    assert os.name == "nt" or backup.stat().st_mode & 0o077 == 0


def test_check_finds_a_damaged_revision_and_a_damaged_file(store, approved):
    store.close()
    with closing(sqlite3.connect(store.database_path)) as database, database:
        database.execute("UPDATE revision SET document = '{' WHERE survey_id = ?", [approved])
    assert f"Survey {approved}: a revision cannot be read" in grieta("check", "--data", store.folder).stdout
    content = store.database_path.read_bytes()
    store.database_path.write_bytes(content[:-20_000] + bytes(20_000))
    run = grieta("check", "--data", store.folder)
    assert run.exit_code == 1 and "database" in run.output


def test_a_mistyped_folder_is_not_taken_for_an_empty_one(tmp_path):
    assert grieta("backup", tmp_path / "backup.zip", "--data", tmp_path / "typo").exit_code == 1
    assert not list(tmp_path.iterdir())


def kill_in(function, *arguments):
    code = f"import os, pathlib; from server import cli; from server.workflow.transfer import backup; {function}"
    assert subprocess.run([sys.executable, "-c", f"{code}; cli.main()", *arguments], cwd=CHECKOUT).returncode == 9


@pytest.mark.parametrize(
    "moment",
    [
        "backup._adopt = lambda *_: os._exit(9)",
        "pathlib.Path.rename = lambda old, new: os._exit(9) if new.suffix else os.rename(old, new)",
    ],
    ids=["unpacked", "photos moved"],
)
def test_a_killed_restore_is_not_taken_for_a_new_installation_and_can_be_repeated(backup, tmp_path, moment):
    new = tmp_path / "new"
    kill_in(moment, "restore", backup, "--data", new)
    for command in ("serve", "check", "serve"):
        assert "has not finished. Run grieta restore again" in grieta(command, "--data", new).stderr
    assert not list(new.rglob(DATABASE_NAME))
    assert grieta("restore", backup, "--data", new).exit_code == 0
    assert grieta("check", "--data", new).stdout == "No damage found. Surveys: 3. Photos: 1.\n"
    assert not list(new.glob(".*"))


def test_the_next_backup_removes_what_a_killed_one_left(store, approved, tmp_path):
    (disk := tmp_path / "disk").mkdir()
    kill_in("backup.is_intact = lambda *_: os._exit(9)", "backup", disk / "monday.zip", "--data", store.folder)
    assert list(disk.rglob(DATABASE_NAME))
    with scratch_folder(disk, ".grieta-backup-") as running:
        assert grieta("backup", disk / "tuesday.zip", "--data", store.folder).exit_code == 0
        assert set(disk.iterdir()) == {disk / "tuesday.zip", running}


def test_a_restored_server_knows_when_its_backup_was_made(backup, tmp_path):
    made = {"made_at": "2020-03-04T05:06:07+00:00"}
    repack(backup, lambda members: {"backup.json": json.dumps(json.loads(members["backup.json"]) | made)})
    grieta("restore", backup, "--data", tmp_path / "new")
    with open_folder(tmp_path / "new") as restored, restored.read() as session:
        assert last_backup(session).isoformat() == made["made_at"]
