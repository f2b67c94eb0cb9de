"""A proxy on loopback that stands between a browser and the test's own server, and misbehaves on request.

A fault is a function of the exchange: it answers, or forwards, or does neither, which cuts the connection.
"""

import json
import re
import threading
from contextlib import closing, suppress
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

from tests.support.waiting import PATIENCE_S

_HTML = {"Content-Type": "text/html"}
_HOP_BY_HOP = {"connection", "content-length", "transfer-encoding", "keep-alive"}


def captive_portal(exchange):
    exchange.answer(200, _HTML, b"<!doctype html><title>Hospital Wi-Fi</title><h1>Accept the terms</h1>")


def redirect(exchange):
    exchange.answer(307, {"Location": "/portal"}, b"")


def bad_gateway(exchange):
    exchange.answer(502, _HTML, b"<h1>502 Bad Gateway</h1>")


def silence(exchange):
    """Say nothing until the browser gives up."""
    with suppress(OSError):
        exchange.rfile.read(1)


def cut(_exchange):
    """The request never arrives."""


def drop_answer(exchange):
    """The server commits, but its answer is lost. The headers get through, or Chromium would itself ask again."""
    status, headers, body = exchange.forward(exchange.body)
    exchange.answer(status, headers, b"", length=len(body))


def empty_body(exchange):
    exchange.answer(*exchange.forward(b""))


def half_body(exchange):
    exchange.answer(*exchange.forward(exchange.body[: len(exchange.body) // 2]))


def json_answer(status, body):
    return lambda exchange: exchange.answer(status, {"Content-Type": "application/json"}, json.dumps(body).encode())


def pass_on(exchange):
    exchange.answer(*exchange.forward(exchange.body))


@dataclass
class Rule:
    fault: object
    method: str | None
    path: str
    times: int | None
    after: int
    hits: int = 0


class _Exchange(BaseHTTPRequestHandler):
    timeout = PATIENCE_S

    def handle_any(self):
        length = int(self.headers.get("Content-Length") or 0)
        self.body = self.rfile.read(length)
        if len(self.body) < length:
            return  # As nginx does, it passes on nothing of a request that is cut short.
        # The browser may have gone, or the server been stopped: either way the connection just ends.
        with suppress(OSError, HTTPException):
            self.server.proxy.fault_for(self.command, self.path)(self)

    do_GET = do_HEAD = do_PUT = do_PATCH = do_POST = do_DELETE = handle_any

    def forward(self, body):
        proxy = self.server.proxy
        with closing(HTTPConnection(proxy.target, timeout=PATIENCE_S)) as server:
            server.request(self.command, self.path, body or None, _end_to_end(self.headers.items()))
            answer = server.getresponse()
            content = answer.read()
        proxy.log.append((self.command, self.path, answer.status))
        return answer.status, _end_to_end(answer.getheaders()), content

    def answer(self, status, headers, body, length=None):
        self.send_response_only(status)
        for name, value in {**headers, "Content-Length": length or len(body)}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        """Kept out of the test's output."""


def _end_to_end(headers):
    return {name: value for name, value in headers if name.lower() not in _HOP_BY_HOP}


class FaultProxy:
    """`log` lists what reached the server, as (method, path, status)."""

    def __init__(self, server_url):
        self.target = urlsplit(server_url).netloc
        self.log = []
        self._rules = []
        self._lock = threading.RLock()
        self._listener = ThreadingHTTPServer(("127.0.0.1", 0), _Exchange)
        self._listener.proxy = self
        self.url = f"http://127.0.0.1:{self._listener.server_port}"

    def __enter__(self):
        threading.Thread(target=self._listener.serve_forever, args=(0.05,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._listener.shutdown()
        self._listener.server_close()

    def inject(self, fault, method=None, path="^/api/", times=None, after=0):
        """Let `after` matching requests through, then spoil `times` of them, or all. The rule counts its `hits`."""
        rule = Rule(fault, method, path, times, after)
        with self._lock:
            self._rules.append(rule)
        return rule

    def replace_with(self, *rule, **options):
        """Change faults with no healthy moment between."""
        with self._lock:
            self.heal()
            return self.inject(*rule, **options)

    def heal(self):
        with self._lock:
            self._rules.clear()

    def fault_for(self, method, path):
        with self._lock:
            for rule in self._rules:
                if rule.method in (None, method) and re.search(rule.path, path) and rule.hits != rule.times:
                    if rule.after:
                        rule.after -= 1
                        continue
                    rule.hits += 1
                    return rule.fault
        return pass_on

    def accepted(self, path):
        """The paths of the PUTs that the server took."""
        return [where for method, where, status in self.log if (method, status) == ("PUT", 200) and path in where]
