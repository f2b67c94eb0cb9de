"""The HTTP server. Tornado does all the waiting on the network, so a slow client holds no thread."""

import asyncio
import logging
import socket
import sys
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

from flask import Flask
from tornado.httpserver import HTTPServer
from tornado.iostream import IOStream

from server.serving.gateway import SILENCE_SECONDS, Gateway

# On Windows, Python's select() fails with more than 512 sockets.
MAX_CONNECTIONS = 500 if sys.platform == "win32" else 2000
_STOPPING_SECONDS = 2


class Server:
    """Listens from the start. `serve()` answers requests until `stop()`."""

    def __init__(self, app: Flask, host: str, port: int) -> None:
        # For `--lan`: takes a new connection, and gives the stream to speak HTTP on.
        self.negotiate: Callable[[IOStream], Awaitable[IOStream]] | None = None
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        self._socket = socket.create_server(
            address, family=family, backlog=socket.SOMAXCONN, dualstack_ipv6=host == "::"
        )
        self.address: tuple[str, int] = self._socket.getsockname()[:2]
        self.gateway = Gateway(app, self.address)
        self._is_stopped = False

    def serve(self) -> None:
        # It would warn of each tablet that walks out of range, or does not trust the certificate yet.
        logging.getLogger("tornado.general").setLevel(logging.ERROR)
        _allow_open_files(3 * MAX_CONNECTIONS)
        with self._socket, self.gateway.threads, self.gateway.piece_threads:
            asyncio.run(self._serve())

    def stop(self) -> None:
        """Safe in any thread, and in a signal's handler."""
        self._is_stopped = True

    async def _serve(self) -> None:
        self._socket.setblocking(False)
        listener = _Listener(self)
        listener.add_socket(self._socket)
        while not self._is_stopped:
            await asyncio.sleep(0.1)
        listener.stop()
        if self.gateway.answering:
            await asyncio.wait(self.gateway.answering, timeout=_STOPPING_SECONDS)
        await listener.close_all_connections()


class _Listener(HTTPServer):
    def initialize(self, server: Server) -> None:  # type: ignore[override]
        # Each request has its own limit of size, which the gateway holds it to.
        super().initialize(server.gateway, idle_connection_timeout=SILENCE_SECONDS, max_body_size=sys.maxsize)
        self.server = server
        self.open_connections = 0

    async def handle_stream(self, stream: IOStream, address: Any) -> None:  # type: ignore[override]
        self.open_connections += 1
        ready = None
        try:
            if self.open_connections <= MAX_CONNECTIONS:
                with suppress(OSError):
                    async with asyncio.timeout(SILENCE_SECONDS):
                        ready = await self.server.negotiate(stream) if self.server.negotiate else stream
        finally:
            if ready is None:
                self.open_connections -= 1
                stream.close()
        if ready:
            super().handle_stream(ready, address)

    def on_close(self, server_conn: object) -> None:
        self.open_connections -= 1
        super().on_close(server_conn)


def _allow_open_files(count: int) -> None:
    """macOS starts with a limit of 256, and Linux with 1,024."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= soft < count:
            resource.setrlimit(resource.RLIMIT_NOFILE, (count if hard < 0 else min(count, hard), hard))
