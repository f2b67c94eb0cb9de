"""`grieta serve --lan`, bound to loopback."""

import http.client
import socket
import ssl
from contextlib import ExitStack, closing

import pytest

from server.lan.addresses import local_name
from server.lan.authority import Authority
from server.lan.hosting import AUTHORITY_FILE
from tests.support.forked_server import ON_ONE_WORKER, ForkedServer
from tests.support.waiting import wait_until

FROM_A_TABLET = {"Host": "laptop.local"}

pytestmark = ON_ONE_WORKER


@pytest.fixture(scope="module")
def laptop(tmp_path_factory):
    with ForkedServer(tmp_path_factory.mktemp("laptop") / "data", "--lan") as server:
        wait_until(lambda: "SHA-256" in server.output)
        yield server
    assert "Traceback" not in server.output


def connect_trusting(laptop, timeout=60):
    """Trusts what the guide hands out, as a tablet would."""
    certificate = laptop.api().get("/grieta.crt", headers=FROM_A_TABLET).content
    context = ssl.create_default_context(cadata=certificate)
    return closing(http.client.HTTPSConnection("127.0.0.1", laptop.port, context=context, timeout=timeout))


def get(connection, path):
    connection.request("GET", path)
    response = connection.getresponse()
    return response.status, response.read()


def test_it_prints_a_code_the_addresses_and_the_fingerprint(laptop):
    assert "█" in laptop.output
    assert f"http://{local_name()}:{laptop.port}/" in laptop.output
    assert Authority(laptop.data / AUTHORITY_FILE).fingerprint in laptop.output


def test_the_downloaded_certificate_opens_the_app_over_https(laptop):
    with connect_trusting(laptop) as connection:
        assert b'<div id="app">' in get(connection, "/app/")[1]
        assert get(connection, "/api/v1/changes")[0] == 401


def test_over_plain_http_a_tablet_gets_only_the_guide(laptop):
    api = laptop.api()
    for method, path in [("GET", "/app/"), ("GET", "/review/"), ("POST", "/api/v1/sessions")]:
        answer = api.request(method, path, headers=FROM_A_TABLET, allow_redirects=False)
        assert (answer.status_code, answer.headers["Location"]) == (302, "/")
    assert 'href="https://laptop.local/app/"' in api.get("/", headers=FROM_A_TABLET).text


def test_the_laptops_own_browser_needs_no_certificate(laptop):
    assert '<div id="app">' in laptop.api().get("/app/").text


@pytest.mark.parametrize(
    ("headers", "query", "expected"),
    [
        ({"User-Agent": "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7)"}, "", "Use Safari. Cuando"),
        ({"User-Agent": "Mozilla/5.0 (Linux; Android 14)", "Accept-Language": "en-GB"}, "", "Use Chrome. If"),
        ({"Accept-Language": "es-CL"}, "?language=en&device=ipad", "Use Safari. When"),
        ({"Accept-Language": "fr"}, "?language=xx&device=xx", "Use Chrome. Si"),
    ],
)
def test_the_guide_suits_the_tablet_and_its_language(laptop, headers, query, expected):
    assert expected in laptop.api().get(f"/{query}", headers=FROM_A_TABLET | headers).text


def test_silent_half_way_and_untrusting_clients_hold_nobody_up(laptop):
    address = ("127.0.0.1", laptop.port)
    with ExitStack() as others:
        for opening in [b"", b"\x16\x03\x01"] * 50:  # More of each than the server has threads.
            others.enter_context(socket.create_connection(address)).sendall(opening)
        with socket.create_connection(address) as raw, pytest.raises(ssl.SSLCertVerificationError):
            ssl.create_default_context().wrap_socket(raw, server_hostname="localhost")
        # Sooner than the server would give up on any of them.
        with connect_trusting(laptop, timeout=9) as connection:
            assert get(connection, "/api/v1/changes")[0] == 401
