"""When to sync: at start, after a pause in typing, on a timer, and with back-off after trouble."""

from __future__ import annotations

from client.platform.errors import SyncError
from client.sync.engine import Engine
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from client.platform.host import Json
    from client.storage.user_store import Shelf
    from client.sync.api_client import Doorway

IDLE_SECONDS = 3
POLL_SECONDS = 30
BACK_OFF_SECONDS = (2, 4, 8, 15, 30)


class Driver:
    def __init__(self, shelf: Shelf, doorway: Doorway, report: Callable[[Json], None]) -> None:
        self._host = shelf.host
        self._doorway = doorway
        self._tell = report
        self._engine = Engine(shelf, doorway, self._report)
        self._cancel_timer: Callable[[], None] = lambda: None
        self._running = False
        self._insist = False
        self._failures = 0
        self._next_in: float = POLL_SECONDS

    def run_now(self, insist: bool = False) -> None:
        self._insist = self._insist or insist
        self._cancel_timer()
        if self._running:
            self._next_in = 0
        elif not self._engine.stopped:
            self._running = True
            self._host.spawn(self._run())

    def run_when_idle(self) -> None:
        if self._running:
            self._next_in = min(self._next_in, IDLE_SECONDS)
        elif not self._failures:
            self._plan(IDLE_SECONDS)

    def stop(self) -> None:
        self._engine.stopped = True
        self._cancel_timer()

    def _plan(self, seconds: float) -> None:
        self._cancel_timer()
        self._cancel_timer = self._host.later(seconds, self.run_now)

    def _report(self, progress: Json) -> None:
        if not self._engine.stopped:
            self._tell(progress)

    async def _run(self) -> None:
        insist, self._insist, self._next_in = self._insist, False, POLL_SECONDS
        self._report({"syncing": True, "done": 0, "total": 0})
        # Stands if a defect ends the round: the exception reaches the console, and sync goes on.
        trouble: SyncError | None = SyncError("defect", _("Sync failed unexpectedly. Your work is still here."))
        try:
            await self._engine.run(insist)
            trouble = None
        except SyncError as error:
            trouble = error
        finally:
            self._finish(trouble)

    def _finish(self, trouble: SyncError | None) -> None:
        self._running = False
        self._failures = self._failures + 1 if trouble else 0
        signed_out = trouble is not None and trouble.status == 401
        if trouble and self._next_in:
            self._next_in = BACK_OFF_SECONDS[min(self._failures, len(BACK_OFF_SECONDS)) - 1]
        if not signed_out:
            self._plan(self._next_in)
        progress = {
            "syncing": False,
            "needs_sign_in": signed_out,
            "offline": trouble is not None and trouble.code == "offline",
            "error": trouble.message if trouble else self._engine.photo_refusal,
            "clock_error_ms": self._doorway.clock_error_ms,
        }
        self._report(progress if trouble else {**progress, "last_sync": self._doorway.server_time})
