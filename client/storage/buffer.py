"""The one write path to the database.

What cannot be stored waits here and is tried again. Reads see it meanwhile, so editing, syncing and
the rescue file all go on when the tablet is full. Every key belongs to one lane (a survey, a photo).
A lane is stored in order, and a photo that does not fit holds up no other lane.
"""

from __future__ import annotations

from client.platform.errors import SyncError
from client.storage.lock import Lock

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from client.platform.host import Guard, Host, Json

RETRY_SECONDS = 3


class _Batch:
    def __init__(self, changes: Json, guard: Guard | None, news: str | None) -> None:
        self.changes = changes
        self.guard = guard
        self.news = news
        self.stale = False


class Buffer:
    def __init__(self, host: Host, changed: Callable[[], None]) -> None:
        self._host = host
        self._changed = changed
        self._lock = Lock(host)
        self._lanes: dict[str, list[_Batch]] = {}
        self._failures: dict[str, str] = {}
        self._work_in: set[str] = set()
        self._retry_planned = False

    @property
    def saving(self) -> bool:
        """Whether a user's edit or photo is waiting to be written. Sync's own writes do not count."""
        return bool(self._work_in)

    @property
    def failure(self) -> str | None:
        return list(self._failures.values())[0] if self._failures else None  # noqa: RUF015

    def is_stored(self, lane: str) -> bool:
        """False while any write of this lane is only in memory."""
        return not self._lanes.get(lane)

    async def read(self, *prefixes: str) -> list[Json]:
        return await self._lock.run(self._read, prefixes)

    async def _read(self, prefixes: tuple[str, ...]) -> list[Json]:
        found = await self._host.database.read(prefixes)
        for batches in self._lanes.values():
            for batch in batches:
                for prefix, values in zip(prefixes, found, strict=True):
                    _overlay(values, prefix, batch.changes)
        return found

    async def get(self, key: str) -> str | None:
        value: str | None = (await self.read(key))[0].get("")
        return value

    def save_work(self, lane: str, changes: Json, news: str | None) -> None:
        """Start saving a user's edit or photo. Once it is stored, `news` is broadcast to the other tabs."""
        batches = self._lanes.setdefault(lane, [])
        batches.append(_Batch(changes, None, news))
        self._work_in.add(lane)
        self._host.spawn(self.flush(lane))
        self._changed()

    async def commit(self, lane: str, changes: Json, guard: Guard | None = None, news: str | None = None) -> bool:
        """Write, or keep in memory to retry. False if the guard's key no longer has the guard's value."""
        batches = self._lanes.setdefault(lane, [])
        if guard is not None:
            waiting = [batch.changes[guard[0]] for batch in batches if guard[0] in batch.changes]
            if waiting and waiting[-1] != guard[1]:
                return False
        batch = _Batch(changes, guard, news)
        batches.append(batch)
        await self.flush(lane)
        return not batch.stale

    async def flush(self, lane: str | None = None) -> None:
        for name in list(self._lanes) if lane is None else [lane]:
            await self._lock.run(self._store, name)
            self._changed()

    async def _store(self, lane: str) -> None:
        batches = self._lanes.get(lane)
        while batches:
            first = batches[0]
            while first.guard is None and len(batches) > 1 and batches[1].guard is None:
                following = batches.pop(1)
                first.changes.update(following.changes)
                first.news = following.news or first.news
            try:
                first.stale = not await self._host.database.write(first.changes, first.guard)
            except SyncError as error:
                self._failures[lane] = error.message
                self._plan_retry()
                return
            batches.pop(0)
            if first.news and not first.stale:
                self._host.announce(first.news)
        self._lanes.pop(lane, None)
        self._failures.pop(lane, None)
        self._work_in.discard(lane)

    def _plan_retry(self) -> None:
        def retry() -> None:
            self._retry_planned = False
            self._host.spawn(self.flush())

        if not self._retry_planned:
            self._retry_planned = True
            self._host.later(RETRY_SECONDS, retry)


def _overlay(values: Json, prefix: str, changes: Json) -> None:
    for key, value in changes.items():
        if key.startswith(prefix):
            if value is None:
                values.pop(key[len(prefix) :], None)
            else:
                values[key[len(prefix) :]] = value
