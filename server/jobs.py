"""Work that outlasts a request. One job runs at a time, and each has a folder that holds its file when it is whole."""

import json
import logging
import shutil
from collections.abc import Callable
from concurrent import futures
from contextlib import suppress
from contextvars import copy_context
from dataclasses import asdict, dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO
from uuid import uuid4

from server.atomic_files import whole_file
from server.exchange.errors import FileError
from server.languages import use_language
from server.memory import give_memory_back
from server.progress import Progress
from server.store.errors import DiskFull, StoreError, WrongState, naming_disk_faults
from server.store.tables import now
from survey_forms.i18n import _, language

KEPT_FOR = timedelta(days=2)
MAX_WAITING = 10
_RECORD, _RESULT = "job.json", "result"
# Writes the file, given a folder for scratch. It may return something that its user must be told.
Work = Callable[[IO[bytes], Progress, Path], str | None]

log = logging.getLogger(__name__)


class _Cancelled(Exception):
    pass


class _Interrupted(Exception):
    pass


@dataclass
class Job:
    """`state` goes from waiting through running to done, failed, cancelled or interrupted."""

    kind: str
    file_name: str
    by: str
    # What its maker was allowed to see.
    sight: str = ""
    id: str = field(default_factory=lambda: uuid4().hex)
    started_at: str = field(default_factory=lambda: now().isoformat())
    state: str = "waiting"
    done: int = 0
    total: int = 0
    size_bytes: int = 0
    message: str = ""

    @property
    def is_over(self) -> bool:
        return self.state not in ("waiting", "running")


class Jobs:
    def __init__(self, data_folder: Path) -> None:
        self._folder = data_folder / "jobs"
        self._jobs: dict[str, Job] = {}
        self._futures: dict[str, futures.Future[None]] = {}
        # The folders of those that found the data disk full. They last until a restart.
        self._elsewhere: dict[str, TemporaryDirectory[str]] = {}
        self._cancelling: set[str] = set()
        self._is_stopping = False
        self._executor = futures.ThreadPoolExecutor(1, thread_name_prefix="jobs")
        # Only folders named as a job is: whatever else is there is not ours to delete.
        for folder in self._folder.glob("[0-9a-f]" * 32):
            self._recover(folder)

    def start(self, kind: str, file_name: str, by: str, work: Work, sight: str = "") -> Job:
        if sum(not job.is_over for job in self.all()) >= MAX_WAITING:
            raise WrongState(_("Too many files are being made. Wait for one, or cancel it."))
        job = Job(kind, file_name, by, sight)
        with suppress(DiskFull), naming_disk_faults():
            (self._folder / job.id).mkdir(mode=0o700, parents=True)
            self._save(job)
        self._jobs[job.id] = job
        self._futures[job.id] = self._executor.submit(copy_context().run, self._run, job, work, language())
        return job

    def all(self) -> list[Job]:
        """The latest first."""
        for job in list(self._jobs.values()):
            if job.is_over and now() - datetime.fromisoformat(job.started_at) > KEPT_FOR:
                self.remove(job)
        return sorted(self._jobs.values(), key=lambda job: job.started_at, reverse=True)

    def wait(self, job: Job, seconds: float) -> None:
        future = self._futures.get(job.id)
        if future and not future.done():
            futures.wait([future], seconds)

    def file_of(self, job: Job) -> Path:
        if job.state != "done":
            raise WrongState(_("That file is not ready."))
        return self._folder_of(job) / _RESULT

    def _folder_of(self, job: Job) -> Path:
        return Path(self._elsewhere[job.id].name) if job.id in self._elsewhere else self._folder / job.id

    def cancel(self, job: Job) -> None:
        """A running job ends when it next reports progress."""
        self._cancelling.add(job.id)
        if job.state == "waiting" and (future := self._futures.get(job.id)) and future.cancel():
            self._finish(job, "cancelled")

    def stop(self, seconds: float) -> bool:
        """Drops the waiting jobs and interrupts the running one. Returns whether it ended in that time."""
        self._is_stopping = True
        self._executor.shutdown(wait=False, cancel_futures=True)
        running = [future for future in list(self._futures.values()) if not future.done()]
        return not futures.wait(running, seconds).not_done

    def remove(self, job: Job) -> None:
        self._jobs.pop(job.id, None)
        self._futures.pop(job.id, None)
        shutil.rmtree(self._folder / job.id, ignore_errors=True)
        if elsewhere := self._elsewhere.pop(job.id, None):
            elsewhere.cleanup()

    def _run(self, job: Job, work: Work, chosen_language: str) -> None:
        def progress(done: int, total: int) -> None:
            job.done, job.total = done, total
            if job.id in self._cancelling:
                raise _Cancelled
            if self._is_stopping:
                raise _Interrupted

        state = "failed"
        with use_language(chosen_language):
            try:
                try:
                    self._make(job, work, progress)
                except DiskFull:
                    self._elsewhere[job.id] = TemporaryDirectory(prefix="grieta-", ignore_cleanup_errors=True)
                    self._make(job, work, progress)
                state = "done"
            except _Cancelled:
                state = "cancelled"
            except _Interrupted:
                state = "interrupted"
            except (StoreError, FileError) as refusal:
                job.message = refusal.message
            except Exception:
                log.exception("Could not make %s", job.file_name)
                job.message = _("Try again. If it goes on, the server's log has the cause.")
        self._finish(job, state)
        give_memory_back()

    def _finish(self, job: Job, state: str) -> None:
        job.state = state
        # On a full disk the record stays as it was, and after a restart the job counts as interrupted.
        with suppress(OSError):
            if job.id not in self._elsewhere:
                self._save(job)
        self._cancelling.discard(job.id)

    def _make(self, job: Job, work: Work, progress: Progress) -> None:
        folder, job.state = self._folder_of(job), "running"
        with naming_disk_faults():
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with whole_file(folder / _RESULT, 0o600) as output:
                job.message = work(output, progress, folder) or ""
                progress(job.done, job.total)
        job.size_bytes = (folder / _RESULT).stat().st_size

    def _save(self, job: Job) -> None:
        with whole_file(self._folder / job.id / _RECORD) as file:
            file.write(json.dumps(asdict(job)).encode())

    def _recover(self, folder: Path) -> None:
        """A job that the last run of the server left unfinished loses its partial file, and is marked interrupted."""
        try:
            job = Job(**json.loads((folder / _RECORD).read_bytes()))
        except (OSError, ValueError, TypeError):
            shutil.rmtree(folder, ignore_errors=True)
            return
        if not job.is_over:
            job.state = "interrupted"
            shutil.rmtree(folder, ignore_errors=True)
            with suppress(OSError):
                folder.mkdir(mode=0o700)
                self._save(job)
        self._jobs[job.id] = job
