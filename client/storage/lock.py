"""A mutex for coroutines. Brython has no asyncio, and its `async with` is unreliable."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable
    from typing import Any, TypeVar

    from client.platform.host import Host

    Outcome = TypeVar("Outcome")


class Lock:
    def __init__(self, host: Host) -> None:
        self._host = host
        self._held = False
        self._waiting: list[Any] = []

    async def run(self, job: Callable[..., Awaitable[Outcome]], *arguments: Any) -> Outcome:
        if self._held:
            turn = self._host.future()
            self._waiting.append(turn)
            await turn
        self._held = True
        try:
            return await job(*arguments)
        finally:
            if self._waiting:
                self._waiting.pop(0).set_result(None)
            else:
                self._held = False
