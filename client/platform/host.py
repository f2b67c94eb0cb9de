"""What the data layer needs from its surroundings: a browser on the tablet, a simulation in the tests.

Only the type checker reads this module.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine, Sequence
    from typing import Any, Protocol

    Json = dict[str, Any]
    Guard = tuple[str, str | None]

    class Database(Protocol):
        """Texts and byte buffers under text keys. Each call is one transaction, and may raise SyncError."""

        async def read(self, prefixes: Sequence[str]) -> list[Json]:
            """For each prefix, the values whose keys start with it, by the rest of the key."""

        async def write(self, changes: Json, guard: Guard | None) -> bool:
            """Store durably; None deletes. False, with nothing stored, unless the guard's key has the guard's value."""

    class Host(Protocol):
        database: Database

        def loads(self, text: str) -> Any: ...

        def dumps(self, value: Any) -> str: ...

        def load_answer(self, text: str) -> Any:
            """Like `loads`, or None if this is not JSON.

            Each view's `survey` and `result` stay JSON text, and the survey's `photos` are copied beside them.
            """

        def make_delta(self, old: str, new: str) -> str:
            """All three are JSON text."""

        def apply_delta(self, old: str, delta: str) -> str:
            """Empty if it does not fit."""

        async def fingerprint(self, text: str) -> str:
            """Of JSON text, as the server makes it. Empty where the browser cannot hash."""

        def size(self, content: Any) -> int:
            """In bytes, of a buffer or of a text in UTF-8."""

        def slice(self, buffer: Any, start: int, end: int) -> Any: ...

        async def pack(self, text: str) -> Any:
            """Its bytes, in gzip where the browser can compress."""

        async def digest(self, buffer: Any) -> str:
            """SHA-256. Empty where the browser cannot hash."""

        def uuid(self) -> str: ...

        def name(self) -> str:
            """What the supervisor's list of tablets calls this one."""

        def origin(self) -> str:
            """The address that the app was installed from."""

        def version(self) -> str: ...

        def now(self) -> float:
            """Milliseconds since 1970 by the tablet's clock, which decides nothing."""

        def spawn(self, coroutine: Coroutine[Any, Any, Any]) -> None: ...

        def future(self) -> Any:
            """Something to await, with `set_result`."""

        def later(self, seconds: float, action: Callable[[], None]) -> Callable[[], None]:
            """Start a timer, and return what cancels it."""

        def announce(self, news: str) -> None:
            """Pass a text to `Workspace.hear` in the other tabs."""

        async def fetch(
            self, method: str, path: str, token: str | None, body: Any, seconds: float, headers: Json | None = None
        ) -> Json | None:
            """`{status, date, text, image, offset, seconds}`, or None for a redirect, a broken link or silence.

            `path` may begin with an address. `offset` is the answer's Upload-Offset, and `seconds` how long it took.
            """
