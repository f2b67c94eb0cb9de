"""HTTPS and plain HTTP on one port."""

import asyncio
import socket
import ssl
from collections.abc import Callable

from tornado.ioloop import IOLoop
from tornado.iostream import IOStream, SSLIOStream

_TLS_HANDSHAKE = b"\x16"


async def negotiate(context_for: Callable[[str], ssl.SSLContext], stream: IOStream) -> IOStream:
    """Speaks whichever protocol the client opens with. `context_for` takes the address that the client reached."""
    plain, readable, loop = stream.socket, asyncio.Event(), IOLoop.current()
    loop.add_handler(plain.fileno(), lambda _socket, _events: readable.set(), IOLoop.READ)
    try:
        await readable.wait()
    finally:
        loop.remove_handler(plain.fileno())
    if plain.recv(1, socket.MSG_PEEK) != _TLS_HANDSHAKE:
        return stream
    context = context_for(plain.getsockname()[0])
    return SSLIOStream(context.wrap_socket(plain, server_side=True, do_handshake_on_connect=False))
