"""When to sync: at start, after a pause in typing, on a timer, and with back-off after trouble."""

from __future__ import annotations

from client.platform.errors import SyncError
from client.sync.engine import Engine
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from client.platform.host import Json
    from client.storage.user_store import UserStore
    from client.sync.api_client import ApiClient
    from client.sync.contact import Contact

IDLE_SECONDS = 3
POLL_SECONDS = 30
BACK_OFF_SECONDS = (2, 4, 8, 15, 30)


class Driver:
    def __init__(self, user_store: UserStore, api: ApiClient, contact: Contact, report: Callable[[Json], None]) -> None:
        self._host = user_store.host
        self._api = api
        self._tell = report
        self._engine = Engine(user_store, api, contact, self._report)
        self._cancel_timer: Callable[[], None] = lambda: None
        self._running = False
        self._on_finish: list[Any] = []
        self._retry_refused = False
        self._failures = 0
        self._next_in: float = POLL_SECONDS

    def run_now(self, retry_refused: bool = False) -> None:
        self._retry_refused = self._retry_refused or retry_refused
        self._engine.is_holding = False
        self._cancel_timer()
        if self._running:
            self._next_in = 0
            self._engine.interrupt()
        elif not self._engine.stopped:
            self._running = True
            self._host.spawn(self._run())

    def run_when_idle(self) -> None:
        if self._running:
            self._next_in = min(self._next_in, IDLE_SECONDS)
            self._cancel_timer()
            self._cancel_timer = self._host.later(IDLE_SECONDS, self._engine.interrupt)
        elif not self._failures:
            self._plan(IDLE_SECONDS)

    def run_for_urgent(self) -> None:
        """After the same pause, in which a slip can be undone. Neither further typing nor a back-off puts it off."""
        self._engine.is_holding = True
        self._host.later(IDLE_SECONDS, self.run_now)

    def stop(self) -> None:
        self._engine.stopped = True
        self._cancel_timer()

    async def wait_for_round(self) -> None:
        if self._running:
            self._on_finish.append(self._host.future())
            await self._on_finish[-1]

    def _plan(self, seconds: float) -> None:
        self._cancel_timer()
        self._cancel_timer = self._host.later(seconds, self.run_now)

    def _report(self, progress: Json) -> None:
        if not self._engine.stopped:
            self._tell(progress)

    async def _run(self) -> None:
        retry_refused, self._retry_refused, self._next_in = self._retry_refused, False, POLL_SECONDS
        self._report({"syncing": True, "done": 0, "total": 0})
        # Reported if a bug ends the round. The exception reaches the console, and the next round is planned.
        failure: SyncError | None = SyncError("defect", _("Sync failed unexpectedly. Your work is still here."))
        try:
            await self._engine.run(retry_refused)
            failure = None
        except SyncError as error:
            failure = error
        finally:
            self._finish(failure)

    def _finish(self, failure: SyncError | None) -> None:
        self._running = False
        while self._on_finish:
            self._on_finish.pop().set_result(None)
        self._failures = 0 if failure is None else 1 if failure.was_advancing else self._failures + 1
        signed_out = failure is not None and failure.status == 401
        if failure and self._next_in:
            self._next_in = BACK_OFF_SECONDS[min(self._failures, len(BACK_OFF_SECONDS)) - 1]
        elif self._engine.left_edits:
            self._next_in = min(self._next_in, IDLE_SECONDS)
        if not (signed_out or self._engine.is_holding):
            self._plan(self._next_in)
        progress = {
            "syncing": False,
            "catching_up": False,
            "needs_sign_in": signed_out,
            "disabled": failure is not None and failure.code == "account_disabled",
            "offline": failure is not None and failure.code == "offline",
            "other_server": failure is not None and failure.code == "other_server",
            "error": failure.message if failure else self._engine.photo_refusal,
            "clock_error_ms": self._api.clock_error_ms,
        }
        self._report(progress if failure else {**progress, "last_sync": self._api.server_time})
