"""Sending a large body in pieces, by the tus protocol, from wherever the server says that it had got to.

A proxy may drop the whole of a request that is cut short, so each piece is only what the link carries in a few seconds.
"""

from __future__ import annotations

from client.platform.errors import SyncError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable
    from typing import Any

    from client.platform.host import Host, Json

# A smaller piece would be largely headers. The largest passes nginx's default limit.
SMALLEST_PIECE, LARGEST_PIECE = 12_000, 1_000_000
SHORTEST_SECONDS, LONGEST_SECONDS = 3, 10
PATIENCE_SECONDS = 20
MAX_GROWTH = 4
MAX_MISMATCHES = 3
_TUS = {"Tus-Resumable": "1.0.0"}
_PIECE = {**_TUS, "Content-Type": "application/offset+octet-stream"}


def piece_seconds(steady_seconds: float) -> float:
    """A drop wastes at most a tenth of what went before it. Longer pieces spare the link and the server."""
    return max(SHORTEST_SECONDS, min(steady_seconds / 10, LONGEST_SECONDS))


class Uploader:
    """`fetch` and `refuse` are the API client's: the second raises what an answer's error means."""

    def __init__(self, host: Host, fetch: Callable[..., Awaitable[Json]], refuse: Callable[[Json], None]) -> None:
        self._host, self._fetch, self._refuse = host, fetch, refuse
        self._piece_bytes = SMALLEST_PIECE
        # How long pieces have been going through since one last failed.
        self._steady_seconds = 0.0

    async def send(self, sha256: str, content: Any, gives_way: Callable[[], bool] = lambda: False) -> bool:
        """False if it gave way between two pieces. Nothing counts as sent until a request that names it is answered."""
        path, size, mismatches, has_advanced = "uploads/" + sha256, self._host.size(content), 0, False
        try:
            offset = await self._offset(path)
            while offset < size:
                if gives_way():
                    return False
                piece = self._host.slice(content, offset, offset + self._piece_bytes)
                headers = {**_PIECE, "Upload-Offset": str(offset)}
                patience = PATIENCE_SECONDS + 3 * piece_seconds(self._steady_seconds)
                answer = await self._fetch("PATCH", path, piece, patience, headers)
                if answer["status"] == 204 and (answer.get("offset") or 0) > offset:
                    self._keep_pace(self._host.size(piece), answer["seconds"])
                    offset, has_advanced = answer["offset"], True
                elif answer["status"] == 409 and mismatches < MAX_MISMATCHES:
                    # The browser has repeated a piece, another tab is sending too, or the upload has expired.
                    offset, mismatches = await self._offset(path), mismatches + 1
                elif answer["status"] == 410:
                    break  # An erased photo, which the server acknowledges without its bytes.
                else:
                    self._refuse(answer)
        except SyncError as error:
            self._piece_bytes, self._steady_seconds = SMALLEST_PIECE, 0
            error.was_advancing = has_advanced and not error.status
            raise
        return True

    async def _offset(self, path: str) -> int:
        """A refusal of this has no body to give its cause. That of the first piece then will."""
        answer = await self._fetch("HEAD", path, None, PATIENCE_SECONDS, _TUS)
        return int(answer.get("offset") or 0)

    def _keep_pace(self, size: int, seconds: float) -> None:
        self._steady_seconds += seconds
        wanted = piece_seconds(self._steady_seconds)
        # A short last piece measures only the delay.
        if size == self._piece_bytes or seconds > wanted:
            fitting = size * wanted / max(seconds, wanted / MAX_GROWTH)
            self._piece_bytes = max(SMALLEST_PIECE, min(int(fitting), LARGEST_PIECE))
