"""A data folder as one ZIP file, and back."""

import json
import re
import shutil
import sqlite3
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.metadata import version
from itertools import count
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from sqlmodel import Session, col, delete, func, select

from server.atomic_files import flush_to_disk, whole_file
from server.progress import Progress, counted, unwatched
from server.store import audit
from server.store.accounts import end_sign_ins, list_users
from server.store.actors import COMMAND_LINE
from server.store.database import BUSY_SECONDS, DATABASE_NAME, RESTORING, Store
from server.store.errors import DiskFull, Invalid, WrongState
from server.store.installation import new_epoch
from server.store.photos.folder import PHOTOS_NAME
from server.store.privacy import PRIVATE_FILE, PRIVATE_FOLDER
from server.store.scratch import remove, scratch_folder
from server.store.tables import AuditEntry, OneTimeCode, Photo, Survey, now
from server.workflow.photos import forget_photo
from server.workflow.transfer.archives import ZIP_FAULTS, Member, members_beside
from server.workflow.transfer.check import database_problems, is_intact
from server.workflow.transfer.unfinished import IMPORTS_NAME, kept_files
from server.workflow.upgrading import open_folder
from survey_forms.i18n import _

BACKUP_KIND = "grieta-backup"
BACKUP_FORMAT = 1
MANIFEST = "backup.json"

# Older backups hold the LAN's certificates. New ones do not: tablets trust their key for any local address.
_CERTIFICATES = "lan"
# Nothing else is unpacked, so no name in an archive can lead out of the folder.
_PHOTO_MEMBER = re.compile(rf"{PHOTOS_NAME}/[0-9a-f]{{2}}/[0-9a-f]{{64}}")
_OTHER_MEMBER = re.compile(
    rf"{re.escape(DATABASE_NAME)}|{_CERTIFICATES}/[a-z-]+\.pem|{IMPORTS_NAME}/[0-9a-f]{{32}}-[0-9]+"
)
_LONGEST_MANIFEST = 20_000_000
_BACKING_UP = ".grieta-backup-"
# What a restore moves into place before the database.
_MOVED_FIRST = (PHOTOS_NAME, _CERTIFICATES, IMPORTS_NAME)
# What a new disk comes with, and what a server that refused the folder leaves.
_NOT_DATA = (RESTORING, "lost+found", "grieta.lock")


@dataclass(frozen=True)
class BackupReport:
    """`lost_photos` were missing or damaged, and are left out."""

    surveys: int
    photos: int
    lost_photos: list[str]


@dataclass(frozen=True)
class _Manifest:
    lost_photos: set[str]
    made_at: datetime


def write_backup(store: Store, output: IO[bytes], scratch: Path, progress: Progress = unwatched) -> BackupReport:
    """Safe beside a running server. The copy of the database is made under `scratch`.

    A photo's file is on disk before its row and only erasing removes it, so the snapshot's photos are all there.
    """
    with scratch_folder(scratch, _BACKING_UP) as folder, ZipFile(output, "w", strict_timestamps=False) as archive:
        snapshot = folder / DATABASE_NAME
        with ExitStack() as files:
            # The snapshot may hold part of a long import. With its file, a restore finishes it.
            importing = {}
            for path in (path for path in kept_files(store) if not path.suffix):
                with suppress(FileNotFoundError):
                    importing[path.name] = files.enter_context(path.open("rb"))
            _copy_database(store.database_path, snapshot)
            for name, file in importing.items():
                with archive.open(f"{IMPORTS_NAME}/{name}", "w", force_zip64=True) as member:
                    shutil.copyfileobj(file, member)
        with open_folder(folder) as copy:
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
    with scratch_folder(file.parent, _BACKING_UP) as aside:
        # A device or a pipe is written to directly.
        draft = file if file.exists() and not file.is_file() else aside / file.name
        with whole_file(draft, PRIVATE_FILE) as output:
            report = write_backup(store, output, aside, progress)
        if draft == file:
            return file, report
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
        with members_beside(older, MANIFEST) as members:
            return _read_manifest(members).lost_photos.issuperset(report.lost_photos)
    except (Invalid, OSError, *ZIP_FAULTS):
        return False


def last_backup(session: Session) -> datetime | None:
    """When the newest backup that left the server was made. One that was restored is among them."""
    backups = col(AuditEntry.action).in_(("backed_up", "restored"))
    made = select(AuditEntry).where(backups).order_by(col(AuditEntry.id).desc()).limit(20)
    times = (datetime.fromisoformat(each.detail.get("made_at") or each.at.isoformat()) for each in session.exec(made))
    return max(times, default=None)


def restore_backup(backup: Path, folder: Path, skip_damaged_photos: bool = False) -> BackupReport:
    """Into a folder that is new or empty. Everything is unpacked and verified aside before any of it counts."""
    left = [path for path in folder.iterdir() if not path.name.startswith(_NOT_DATA)] if folder.exists() else []
    was_killed = any(folder.glob(f"{RESTORING}*"))
    if any(not (was_killed and path.name in _MOVED_FIRST) for path in left):
        raise WrongState(_("{folder} is not empty, and a restore never overwrites. Name a new folder.", folder=folder))
    is_new = not folder.exists()
    folder.mkdir(mode=PRIVATE_FOLDER, parents=True, exist_ok=True)
    try:
        with scratch_folder(folder, RESTORING) as staging:
            if len(list(folder.glob(f"{RESTORING}*"))) > 1:
                raise WrongState(_("Another restore into {folder} is running.", folder=folder))
            for path in left:
                remove(path)
            report = _adopt(staging, _unpack(backup, staging), skip_damaged_photos)
            # The database goes last: without it, the folder is not yet a data folder.
            for name in (*_MOVED_FIRST, DATABASE_NAME):
                if (staging / name).exists():
                    (staging / name).rename(folder / name)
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


def _unpack(backup: Path, staging: Path) -> _Manifest:
    try:
        with members_beside(backup, MANIFEST) as members:
            manifest = _read_manifest(members)
            if sum(member.size for member in members.values()) > shutil.disk_usage(staging).free:
                raise DiskFull
            for name, member in members.items():
                if _OTHER_MEMBER.fullmatch(name):
                    _extract(member, staging / name)
                elif _PHOTO_MEMBER.fullmatch(name):
                    # Its hash is checked afterwards, which finds this fault too.
                    with suppress(*ZIP_FAULTS):
                        _extract(member, staging / name)
    except ZIP_FAULTS as error:
        raise Invalid(_("The backup is damaged or incomplete: {reason}.", reason=error)) from error
    return manifest


def _read_manifest(members: dict[str, Member]) -> _Manifest:
    try:
        with members[MANIFEST].open() as file:
            manifest = json.loads(file.read(_LONGEST_MANIFEST))
        if manifest["kind"] == BACKUP_KIND and manifest["format"] > BACKUP_FORMAT:
            raise Invalid(_("This file was made by a newer version of Grieta. Update the program."))
        if manifest["kind"] == BACKUP_KIND and members[DATABASE_NAME].size:
            return _Manifest(set(manifest["lost_photos"]), datetime.fromisoformat(manifest["made_at"]).astimezone(UTC))
    except (KeyError, TypeError, ValueError):
        pass
    raise Invalid(_("This is not a Grieta backup. For a rescue file or an export, use grieta import."))


def _extract(member: Member, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    target.touch(mode=PRIVATE_FILE)
    with member.open() as packed, target.open("wb") as file:
        shutil.copyfileobj(packed, file)
        file.flush()
        flush_to_disk(file.fileno())


def _adopt(staging: Path, manifest: _Manifest, skip_damaged_photos: bool) -> BackupReport:
    """Verify the unpacked folder, give it a new epoch and end its sign-ins."""
    with open_folder(staging) as store:
        _require_sound(store)
        with store.write() as session:
            surveys, hashes = _contents(session)
            lost = [sha256 for sha256 in hashes if not is_intact(store.photos.path(sha256))]
            if not skip_damaged_photos and (damaged := set(lost) - manifest.lost_photos):
                message = _(
                    "The backup has damaged photos: {count}. To restore all the rest, add --skip-damaged-photos.",
                    count=len(damaged),
                )
                raise Invalid(message)
            for sha256 in lost:
                store.photos.path(sha256).unlink(missing_ok=True)
                forget_photo(session, sha256)
            new_epoch(session)
            _end_every_sign_in(session)
            photos, made_at = len(hashes) - len(lost), manifest.made_at.isoformat()
            audit.record(session, "restored", COMMAND_LINE, surveys=surveys, photos=photos, made_at=made_at)
    return BackupReport(surveys, photos, lost)


def _end_every_sign_in(session: Session) -> None:
    """The backup cannot know which of them were revoked after it was made."""
    for user in list_users(session):
        end_sign_ins(session, user)
    # The link that creates the first supervisor belongs to no user.
    session.exec(delete(OneTimeCode))
