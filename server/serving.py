"""The HTTP server: cheroot, which is threaded and runs on Windows."""

import socket
from typing import Any
from wsgiref.types import WSGIApplication

from cheroot import wsgi

from server.web.limits import MAX_REQUEST_BYTES

# A thread is busy for the whole of an upload, however slow the link.
THREADS = 32
SILENCE_SECONDS = 30
_DISCARD_CHUNK_BYTES = 256 * 1024
_MAX_DISCARDED_BYTES = 64_000_000


class _Gateway(wsgi.Gateway_10):
    """Bounds what a request's body can cost, even one that is refused unread."""

    def respond(self) -> None:
        body = self.req.rfile
        if self.req.chunked_read:
            # A chunk is read whole, and what a refusal leaves unread must not pass for the next request.
            body.maxlen = MAX_REQUEST_BYTES
            self.req.close_connection = True
        elif body.remaining < 0:
            # Cheroot would take a negative Content-Length as leave to read without end.
            body.remaining = 0
            self.req.close_connection = True
        super().respond()

    def start_response(self, *arguments: Any) -> Any:
        if not self.req.chunked_read and not self._discard_unread_body():
            self.req.close_connection = True
        return super().start_response(*arguments)

    def _discard_unread_body(self) -> bool:
        """A browser reads no answer until it has sent everything, and cheroot would take the rest in one piece."""
        body = self.req.rfile
        try:
            while 0 < body.remaining <= _MAX_DISCARDED_BYTES and body.read(_DISCARD_CHUNK_BYTES):
                pass
        except OSError:
            return False
        return bool(body.remaining == 0)


def make_server(app: WSGIApplication, host: str, port: int) -> Any:
    """A server that is listening already. `serve()` answers requests until `stop()`."""
    server = wsgi.Server(
        (host, port),
        app,
        numthreads=THREADS,
        server_name="Grieta",
        request_queue_size=socket.SOMAXCONN,
        timeout=SILENCE_SECONDS,
        shutdown_timeout=2,
    )
    server.gateway = _Gateway
    server.max_request_header_size = 64 * 1024
    server.keep_alive_conn_limit = 200
    server.prepare()
    return server
