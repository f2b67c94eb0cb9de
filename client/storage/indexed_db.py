"""The browser's database: one IndexedDB store of texts and ArrayBuffers."""

from __future__ import annotations

from browser import aio, window

from client.platform.errors import SyncError
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from client.platform.host import Guard, Json

STORE = "entries"
# Step N takes a database from version N to N + 1. Append; never change a step that has been released.
MIGRATIONS: list[Callable[[Any, Any], None]] = [lambda database, _transaction: database.createObjectStore(STORE)]
# Safari has been known to leave a request unanswered for good.
PATIENCE_MS = 30_000


class IndexedDb:
    def __init__(self, name: str) -> None:
        self._name = name
        self._connection: Any = None

    async def read(self, prefixes: Sequence[str]) -> list[Json]:
        def ask(store: Any) -> Any:
            spans = [window.IDBKeyRange.bound(prefix, prefix + "\uffff") for prefix in prefixes]
            return [(store.getAllKeys(span), store.getAll(span)) for span in spans]

        found = []
        for prefix, (keys, values) in zip(prefixes, await self._transact("readonly", ask), strict=True):
            start = len(prefix)
            found.append(dict(zip([key[start:] for key in keys.result], values.result, strict=True)))
        return found

    async def write(self, changes: Json, guard: Guard | None) -> bool:
        def ask(store: Any) -> list[bool]:
            written: list[bool] = []

            def apply() -> None:
                try:
                    for key, value in changes.items():
                        if value is None:
                            store.delete(key)
                        else:
                            store.put(value, key)
                except Exception:
                    store.transaction.abort()
                    return
                written.append(True)
                # Without this the commit waits for the page, which the system may be about to kill.
                store.transaction.commit()

            if guard is None:
                apply()
            else:
                check = store.get(guard[0])
                check.onsuccess = lambda _event: apply() if (check.result or None) == guard[1] else None
            return written

        return bool(await self._transact("readwrite", ask))

    async def _transact(self, mode: str, ask: Callable[[Any], Any]) -> Any:
        # iOS closes connections without notice, so a failure is retried once on a new connection.
        for _attempt in range(2):
            try:
                connection = self._connection or await self._open()
                transaction = connection.transaction(STORE, mode, {"durability": "strict"})
                answer = ask(transaction.objectStore(STORE))
                failure = await _outcome(transaction, "complete", "abort")
            except Exception as error:
                failure = "QuotaExceededError" if "quota" in str(error).lower() else str(error)
            if failure is None:
                return answer
            if failure == "QuotaExceededError":
                raise SyncError("storage_full", _("This tablet is full: your latest changes are NOT saved on it."))
            self._close()
        if failure == "VersionError":
            raise SyncError("storage_newer", _("A newer version of the app has been installed. Reload this page."))
        raise SyncError("storage_failed", _("This tablet's storage is not answering: nothing can be saved on it."))

    async def _open(self) -> Any:
        request = window.indexedDB.open(self._name, len(MIGRATIONS))

        def upgrade(event: Any) -> None:
            for migrate in MIGRATIONS[event.oldVersion :]:
                migrate(request.result, request.transaction)

        request.onupgradeneeded = upgrade
        failure = await _outcome(request, "success", "error")
        if failure is not None:
            raise OSError(failure)
        self._connection = request.result
        # An open connection would block a newer version of the app in another tab.
        self._connection.onversionchange = lambda _event: self._close()
        return self._connection

    def _close(self) -> None:
        if self._connection is not None:
            self._connection.close()
            self._connection = None


async def _outcome(operation: Any, success: str, failure: str) -> str | None:
    """None once a request or transaction has succeeded, else the name of its error."""
    outcome = aio.Future()
    timer = window.setTimeout(lambda: outcome.set_result("TimeoutError"), PATIENCE_MS)
    setattr(operation, "on" + success, lambda _event: outcome.set_result(None))
    setattr(operation, "on" + failure, lambda _event: outcome.set_result(getattr(operation.error, "name", "Error")))
    name: str | None = await outcome
    window.clearTimeout(timer)
    return name
