"""From Tornado to Flask. The application gets a thread once a request's body has arrived.

Tornado's own WSGIContainer would take any body from anybody, and hold it and its answer whole in memory.
"""

import asyncio
import io
import logging
import sys
import time
from collections.abc import Awaitable, Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from tempfile import SpooledTemporaryFile
from typing import Any, TypeVar
from urllib.parse import unquote
from wsgiref.types import WSGIApplication, WSGIEnvironment

from flask import Flask
from tornado.http1connection import HTTP1Connection
from tornado.httputil import (
    HTTPHeaders,
    HTTPMessageDelegate,
    HTTPServerConnectionDelegate,
    ResponseStartLine,
    format_timestamp,
)
from tornado.iostream import StreamClosedError
from werkzeug.exceptions import RequestEntityTooLarge

from server.store.errors import DiskFull, naming_disk_faults
from server.web.limits import SMALL_BODY_BYTES, room_for_body

THREADS = 32
# A crowd sends dozens of pieces a second. In more threads they would take the GIL from the pages, and be no faster.
PIECE_THREADS = 1
SILENCE_SECONDS = 30
# The system's buffers hold megabytes, and tell of a slow reader's progress only when much of that has gone.
STALLED_READER_SECONDS = 900
_BLOCK_BYTES = 128 * 1024
_MAX_DISCARDED_BYTES = 64_000_000

Value = TypeVar("Value")

log = logging.getLogger(__name__)


class Gateway(HTTPServerConnectionDelegate):
    def __init__(self, app: Flask, address: tuple[str, int]) -> None:
        self.app, self.address = app, address
        self.threads = ThreadPoolExecutor(THREADS)
        self.piece_threads = ThreadPoolExecutor(PIECE_THREADS)
        self.answering: set[asyncio.Task[None]] = set()

    def start_request(self, server_conn: object, request_conn: Any) -> HTTPMessageDelegate:
        return _Request(self, request_conn)


class _Request(HTTPMessageDelegate):
    """One request and its answer."""

    def __init__(self, gateway: Gateway, connection: HTTP1Connection) -> None:
        self._gateway, self._connection = gateway, connection
        self._environ: WSGIEnvironment = {}
        self._body: Any = io.BytesIO()
        self._size, self._room = 0, SMALL_BODY_BYTES
        self._is_refused = False
        self._timer: asyncio.TimerHandle | None = None

    @property
    def _is_piece(self) -> bool:
        """Of a resumable upload."""
        return bool(self._environ["REQUEST_METHOD"] == "PATCH")

    async def headers_received(self, start_line: Any, headers: HTTPHeaders) -> None:
        self._environ = _environ(start_line, headers, self._connection.context, self._gateway.address)
        # Not the system's temporary folder, which may be in memory.
        folder = self._gateway.app.extensions["store"].photos.incoming
        self._body = SpooledTemporaryFile(SMALL_BODY_BYTES, dir=folder)  # noqa: SIM115 (`_end` closes it)
        declared = headers.get("Content-Length", "")
        # Tornado refuses any other length, once this has returned.
        length = int(declared[:20]) if declared.isdecimal() else 0
        if length > self._room or "Transfer-Encoding" in headers:
            self._room = await self._in_thread(room_for_body, self._gateway.app, dict(self._environ))
        if length > self._room:
            # A browser reads no answer until it has sent everything, so the body is still read, and thrown away.
            self._is_refused = True
            self._give_up_body(RequestEntityTooLarge())
            await self._answer(length)
            if length > _MAX_DISCARDED_BYTES or "Expect" in headers:
                self._hang_up()
        self._close_after(SILENCE_SECONDS)

    def data_received(self, chunk: bytes) -> None:
        self._close_after(SILENCE_SECONDS)
        self._size += len(chunk)
        if self._size > max(self._room, _MAX_DISCARDED_BYTES):
            self._hang_up()
        elif self._size > self._room:
            self._give_up_body(RequestEntityTooLarge())
        elif not isinstance(self._body, _Unreadable):
            try:
                with naming_disk_faults():
                    self._body.write(chunk)
                    self._body.flush()
            except (DiskFull, OSError) as error:
                self._give_up_body(error)

    def finish(self) -> None:
        self._close_after(None)
        task = asyncio.create_task(self._answer_and_end())
        self._gateway.answering.add(task)
        task.add_done_callback(self._gateway.answering.discard)

    def on_connection_close(self) -> None:
        """The body was cut short. What arrived of a resumable upload still counts."""
        if self._size and self._is_piece:
            self.finish()
        else:
            self._end()

    async def _answer_and_end(self) -> None:
        try:
            if not self._is_refused:
                await self._answer(self._size)
            self._connection.finish()
        except Exception:
            log.exception("Could not answer %s", self._environ["PATH_INFO"])
            self._hang_up()
        finally:
            self._end()

    async def _answer(self, length: int) -> None:
        if not isinstance(self._body, _Unreadable):
            self._body.seek(0)
        environ = {**self._environ, "CONTENT_LENGTH": str(length), "wsgi.input": self._body}
        answer = await self._in_thread(_Answer, self._gateway.app, environ)
        try:
            self._close_after(STALLED_READER_SECONDS)
            await self._connection.write_headers(answer.start_line, answer.headers, answer.block)
            while len(answer.block) >= _BLOCK_BYTES and not self._connection.stream.closed():
                await self._in_thread(answer.read_on)
                self._close_after(STALLED_READER_SECONDS)
                await self._connection.write(answer.block)
        except StreamClosedError:
            pass
        finally:
            answer.close()

    def _in_thread(self, work: Callable[..., Value], *arguments: Any) -> Awaitable[Value]:
        threads = self._gateway.piece_threads if self._is_piece else self._gateway.threads
        return asyncio.get_running_loop().run_in_executor(threads, work, *arguments)

    def _give_up_body(self, reason: Exception) -> None:
        with suppress(OSError):
            self._body.close()
        self._body = _Unreadable(reason)

    def _close_after(self, seconds: float | None) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = asyncio.get_running_loop().call_later(seconds, self._hang_up) if seconds else None

    def _hang_up(self) -> None:
        # Closing the connection instead would leave a write waiting for ever.
        self._connection.stream.close()

    def _end(self) -> None:
        self._close_after(None)
        self._body.close()


class _Unreadable(io.RawIOBase):
    """In place of a body that was not kept. The application words the refusal, unless it has an earlier one."""

    def __init__(self, reason: Exception) -> None:
        self._reason = reason

    def readinto(self, buffer: Any) -> int:
        raise self._reason


class _Answer:
    """The application's answer, a block at a time. A short block is the last."""

    def __init__(self, app: WSGIApplication, environ: WSGIEnvironment) -> None:
        self._content: Iterable[bytes] = app(environ, self._start)  # type: ignore[arg-type]
        self._pieces = iter(self._content)
        self.read_on()

    def _start(self, status: str, headers: list[tuple[str, str]], _error: object = None) -> None:
        self.start_line = ResponseStartLine("HTTP/1.1", int(status[:3]), status[4:])
        self.headers = HTTPHeaders()
        for name, value in headers:
            self.headers.add(name, value)
        self.headers["Date"] = format_timestamp(time.time())

    def read_on(self) -> None:
        block = bytearray()
        while len(block) < _BLOCK_BYTES and (piece := next(self._pieces, None)) is not None:
            block += piece
        self.block = bytes(block)

    def close(self) -> None:
        if hasattr(self._content, "close"):
            self._content.close()


def _environ(start_line: Any, headers: HTTPHeaders, peer: Any, address: tuple[str, int]) -> WSGIEnvironment:
    path, _, query = start_line.path.partition("?")
    # With an underscore, a client's header could pass for a proxy's. Tornado has undone the transfer encoding.
    names = [name for name in headers if "_" not in name and name != "Transfer-Encoding"]
    return {
        **{"HTTP_" + name.upper().replace("-", "_"): headers[name] for name in names},
        "CONTENT_TYPE": headers.get("Content-Type", ""),
        "REQUEST_METHOD": start_line.method,
        "SCRIPT_NAME": "",
        "PATH_INFO": unquote(path, "latin-1"),
        "QUERY_STRING": query,
        "REMOTE_ADDR": peer.remote_ip,
        "SERVER_NAME": address[0],
        "SERVER_PORT": str(address[1]),
        "SERVER_PROTOCOL": start_line.version,
        "wsgi.version": (1, 0),
        "wsgi.url_scheme": peer.protocol,
        "wsgi.errors": sys.stderr,
        "wsgi.multithread": True,
        "wsgi.multiprocess": False,
        "wsgi.run_once": False,
    }
