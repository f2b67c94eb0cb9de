"""A data folder as one ZIP file, and back."""

import json
import re
import shutil
import sqlite3
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import datetime
from importlib.metadata import version
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from sqlmodel import Session, col, delete, func, select, update

from server.atomic_files import flush_to_disk, whole_file
from server.progress import Progress, counted, unwatched
from server.store import audit
from server.store.accounts import end_sign_ins, list_users
from server.store.database import BUSY_SECONDS, DATABASE_NAME, Store
from server.store.errors import DiskFull, Invalid, WrongState
from server.store.installation import new_epoch
from server.store.photos.folder import PHOTOS_NAME
from server.store.privacy import PRIVATE_FILE, PRIVATE_FOLDER
from server.store.tables import AuditEntry, OneTimeCode, Photo, PhotoHolder, Survey, SurveyPhoto, now
from server.store.transfer.archives import ZIP_FAULTS, open_archive
from server.store.transfer.check import database_problems, is_intact
from survey_forms.i18n import _

BACKUP_KIND = "grieta-backup"
BACKUP_FORMAT = 1
MANIFEST = "backup.json"

# Older backups hold the LAN's certificates. New ones do not: tablets trust their key for any local address.
_CERTIFICATES = "lan"
# Nothing else is unpacked, so no name in an archive can lead out of the folder.
_PHOTO_MEMBER = re.compile(rf"{PHOTOS_NAME}/[0-9a-f]{{2}}/[0-9a-f]{{64}}")
_OTHER_MEMBER = re.compile(rf"{re.escape(DATABASE_NAME)}|{_CERTIFICATES}/[a-z-]+\.pem")
_LONGEST_MANIFEST = 20_000_000
_STAGING_PREFIX = ".restoring-"
# What an interrupted restore leaves, and what a new disk comes with.
_NOT_DATA = (_STAGING_PREFIX, "lost+found")


@dataclass(frozen=True)
class BackupReport:
    """`lost_photos` were missing or damaged, and are left out."""

    surveys: int
    photos: int
    lost_photos: list[str]


def write_backup(store: Store, output: IO[bytes], scratch: Path, progress: Progress = unwatched) -> BackupReport:
    """Safe beside a running server. The copy of the database is made under `scratch`.

    A photo's file is on disk before its row and is never removed, so the snapshot's photos are all there to be read.
    """
    with TemporaryDirectory(dir=scratch) as folder, ZipFile(output, "w", strict_timestamps=False) as archive:
        snapshot = Path(folder, DATABASE_NAME)
        _copy_database(store.database_path, snapshot)
        with Store(Path(folder)) as copy:
            _require_sound(copy)
            with copy.read() as session:
                surveys, hashes = _contents(session)
        archive.write(snapshot, DATABASE_NAME, ZIP_DEFLATED, compresslevel=3)
        lost = []
        for sha256 in counted(hashes, progress):
            path = store.photos.path(sha256)
            if is_intact(path):
                archive.write(path, path.relative_to(store.folder).as_posix())
            else:
                lost.append(sha256)
        report = BackupReport(surveys, len(hashes) - len(lost), lost)
        made = {"made_at": now().isoformat(timespec="seconds"), "made_by": version("grieta")}
        archive.writestr(MANIFEST, json.dumps({"kind": BACKUP_KIND, "format": BACKUP_FORMAT, **made, **vars(report)}))
    return report


def save_backup(store: Store, file: Path, progress: Progress = unwatched) -> tuple[Path, BackupReport]:
    """Returns where it was saved: beside `file`, if that is there already and a photo has been lost since."""
    if not file.is_file():
        with whole_file(file, PRIVATE_FILE) as output:
            return file, write_backup(store, output, file.parent, progress)
    with TemporaryDirectory(dir=file.parent) as aside:
        draft, report = save_backup(store, Path(aside, file.name), progress)
        beside = (file.with_stem(f"{file.stem}-incomplete-{number}") for number in count(1))
        place = file
        while not _may_replace(place, report):
            place = next(beside)
        return draft.replace(place), report


def _may_replace(older: Path, report: BackupReport) -> bool:
    """Only if it lacks every photo that the new backup lacks. Otherwise it may hold the last copy of one."""
    if not report.lost_photos or not older.exists():
        return True
    try:
        with open_archive(older) as archive:
            return _read_manifest(archive).issuperset(report.lost_photos)
    except (Invalid, OSError, *ZIP_FAULTS):
        return False


def last_backup(session: Session) -> datetime | None:
    """When the newest backup that left the server was made."""
    made = select(AuditEntry).where(AuditEntry.action == "backed_up").order_by(col(AuditEntry.id).desc()).limit(20)
    times = (datetime.fromisoformat(each.detail.get("made_at") or each.at.isoformat()) for each in session.exec(made))
    return max(times, default=None)


def restore_backup(backup: Path, folder: Path, skip_damaged_photos: bool = False) -> BackupReport:
    """Into a folder that is new or empty. Everything is unpacked and verified aside before any of it counts."""
    if folder.exists() and any(not path.name.startswith(_NOT_DATA) for path in folder.iterdir()):
        raise WrongState(_("{folder} is not empty, and a restore never overwrites. Name a new folder.", folder=folder))
    is_new = not folder.exists()
    folder.mkdir(mode=PRIVATE_FOLDER, parents=True, exist_ok=True)
    try:
        with TemporaryDirectory(prefix=_STAGING_PREFIX, dir=folder) as aside:
            staging = Path(aside)
            lost_before = _unpack(backup, staging)
            report = _adopt(staging, None if skip_damaged_photos else lost_before)
            # The database goes last: without it, the folder is not yet a data folder.
            for path in sorted(staging.iterdir(), key=lambda path: path.name == DATABASE_NAME):
                path.rename(folder / path.name)
    except BaseException:
        if is_new:
            with suppress(OSError):
                folder.rmdir()
        raise
    return report


def _copy_database(source: Path, target: Path) -> None:
    # In one step, so that it is one moment's state. Writers go on meanwhile, in the write-ahead log.
    with closing(sqlite3.connect(source, timeout=BUSY_SECONDS)) as live, closing(sqlite3.connect(target)) as copy:
        live.backup(copy)


def _contents(session: Session) -> tuple[int, list[str]]:
    return session.exec(select(func.count()).select_from(Survey)).one(), list(session.exec(select(Photo.sha256)))


def _require_sound(store: Store) -> None:
    if problems := database_problems(store):
        raise Invalid("\n".join(problems[:10]))


def _unpack(backup: Path, staging: Path) -> set[str]:
    """Returns the photos that had been lost before the backup was made."""
    try:
        with open_archive(backup) as archive:
            lost_before = _read_manifest(archive)
            if sum(member.file_size for member in archive.infolist()) > shutil.disk_usage(staging).free:
                raise DiskFull
            for member in archive.infolist():
                target = staging / member.filename
                if _OTHER_MEMBER.fullmatch(member.filename):
                    _extract(archive, member, target)
                elif _PHOTO_MEMBER.fullmatch(member.filename):
                    # Its hash is checked afterwards, which finds this fault too.
                    with suppress(*ZIP_FAULTS):
                        _extract(archive, member, target)
    except ZIP_FAULTS as error:
        raise Invalid(_("The backup is damaged or incomplete: {reason}.", reason=error)) from error
    return lost_before


def _read_manifest(archive: ZipFile) -> set[str]:
    try:
        with archive.open(MANIFEST) as file:
            manifest = json.loads(file.read(_LONGEST_MANIFEST))
        if manifest["kind"] == BACKUP_KIND and manifest["format"] > BACKUP_FORMAT:
            raise Invalid(_("This file was made by a newer version of Grieta. Update the program."))
        if manifest["kind"] == BACKUP_KIND and archive.getinfo(DATABASE_NAME).file_size:
            return set(manifest["lost_photos"])
    except (KeyError, TypeError, ValueError):
        pass
    raise Invalid(_("This is not a Grieta backup. For a rescue file or an export, use grieta import."))


def _extract(archive: ZipFile, member: ZipInfo, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    target.touch(mode=PRIVATE_FILE)
    with archive.open(member) as packed, target.open("wb") as file:
        shutil.copyfileobj(packed, file)
        file.flush()
        flush_to_disk(file.fileno())


def _adopt(staging: Path, may_lack: set[str] | None) -> BackupReport:
    """Verify the unpacked folder, give it a new epoch and end its sign-ins. `may_lack` None allows any lost photo."""
    with Store(staging) as store:
        _require_sound(store)
        with store.write() as session:
            surveys, hashes = _contents(session)
            lost = [sha256 for sha256 in hashes if not is_intact(store.photos.path(sha256))]
            if may_lack is not None and (damaged := set(lost) - may_lack):
                message = _(
                    "The backup has damaged photos: {count}. To restore all the rest, add --skip-damaged-photos.",
                    count=len(damaged),
                )
                raise Invalid(message)
            for sha256 in lost:
                store.photos.path(sha256).unlink(missing_ok=True)
                _forget_photo(session, sha256)
            new_epoch(session)
            _end_every_sign_in(session)
            audit.record(session, "restored", None, surveys=surveys, photos=len(hashes) - len(lost))
    return BackupReport(surveys, len(hashes) - len(lost), lost)


def _end_every_sign_in(session: Session) -> None:
    """The backup cannot know which of them were revoked after it was made."""
    for user in list_users(session):
        end_sign_ins(session, user)
    # The link that creates the first supervisor belongs to no user.
    session.exec(delete(OneTimeCode))


def _forget_photo(session: Session, sha256: str) -> None:
    """It then counts as not yet sent, so a tablet that has it sends it again."""
    session.exec(update(SurveyPhoto).where(col(SurveyPhoto.sha256) == sha256).values(held=False))
    session.exec(delete(PhotoHolder).where(col(PhotoHolder.sha256) == sha256))
    session.exec(delete(Photo).where(col(Photo.sha256) == sha256))
