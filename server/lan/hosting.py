"""Turns a plain server into what `grieta serve --lan` runs."""

import ssl
import sys
import threading
from collections.abc import Iterable
from functools import partial
from io import StringIO
from ipaddress import ip_address
from pathlib import Path
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import segno
from cryptography import x509
from flask import Flask

from server.lan.addresses import local_addresses, local_name
from server.lan.authority import PERMITTED_NETWORKS, Authority
from server.lan.connections import negotiate
from server.lan.guide import create_guide

AUTHORITY_FILE = Path("lan", "authority.pem")


class _Certificates:
    """One for each address at which the laptop is reached, made at first use: it may join a network after starting."""

    def __init__(self, authority: Authority, folder: Path) -> None:
        self._authority = authority
        self._file = folder / "server.pem"
        self._contexts: dict[str, ssl.SSLContext] = {}
        self._lock = threading.Lock()

    def context_for(self, address: str) -> ssl.SSLContext:
        with self._lock:
            if address not in self._contexts:
                names: list[x509.GeneralName] = [x509.DNSName(local_name()), x509.DNSName("localhost")]
                if any(ip_address(address) in network for network in PERMITTED_NETWORKS):
                    names.append(x509.IPAddress(ip_address(address)))
                self._authority.issue(names, self._file)
                context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
                context.load_cert_chain(self._file)
                self._contexts[address] = context
            return self._contexts[address]


def host_on_lan(server: Any, app: Flask, data: Path) -> str:
    """Add HTTPS and the guide to a server that is not serving yet. Returns what to tell whoever started it."""
    authority = Authority(data / AUTHORITY_FILE)
    certificates = _Certificates(authority, (data / AUTHORITY_FILE).parent)
    server.negotiate = partial(negotiate, certificates.context_for)
    app.wsgi_app = partial(_dispatch, app.wsgi_app, create_guide(authority))  # type: ignore[method-assign]

    host, port = server.address

    def places() -> list[str]:
        addresses = local_addresses() if ip_address(host).is_unspecified else [host]
        return [f"{address}:{port}" for address in (*addresses, local_name())]

    app.config["LAN_ADDRESSES"] = lambda: [f"https://{place}" for place in places()]
    return _announcement(places(), authority, connected=len(places()) > 1)


def _dispatch(
    app: WSGIApplication, guide: WSGIApplication, environ: WSGIEnvironment, start_response: StartResponse
) -> Iterable[bytes]:
    """Passwords never cross the network in the clear: over plain HTTP, only the laptop itself reaches the app."""
    host = environ.get("HTTP_HOST", "").partition(":")[0]
    on_laptop = environ["REMOTE_ADDR"] == ("127.0.0.1" if host == "localhost" else host)
    return (app if on_laptop or environ["wsgi.url_scheme"] == "https" else guide)(environ, start_response)


def _announcement(places: list[str], authority: Authority, *, connected: bool) -> str:
    code = StringIO()
    # The compact code is drawn with block characters, which a redirected output on Windows cannot encode.
    segno.make_qr(f"http://{places[0]}/").terminal(code, compact=sys.stdout.encoding.lower().startswith("utf"))
    lines = [
        "Tabletas: conéctese a esta misma red y escanee el código.",
        "Tablets: join this same network and scan the code.",
        code.getvalue(),
        *(f"  http://{place}/" for place in places),
        "",
        f"Certificado / Certificate: {authority.name}, SHA-256",
        f"  {authority.fingerprint}",
    ]
    if not connected:
        lines += [
            "",
            "Este computador no está en ninguna red local. Conéctelo y vuelva a iniciar.",
            "This computer is on no local network. Connect it and start again.",
        ]
    return "\n".join(lines) + "\n"
