"""Request bodies, slow clients and stopping, on real connections."""

import io
import json
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from http.client import HTTPConnection

import pytest

from server.serving import gateway, listening
from tests.support.accounts import PASSWORD, piece_headers
from tests.support.images import bulky_jpeg, jpeg, sha256
from tests.support.live_server import Api
from tests.support.waiting import PATIENCE_S, wait_until

PHOTO = jpeg()
PATH = f"/api/v1/photos/{sha256(PHOTO)}"


@pytest.fixture
def server(app, caplog):
    server = listening.Server(app, "127.0.0.1", 0)
    thread = threading.Thread(target=server.serve)
    thread.start()
    yield server
    server.stop()
    thread.join()
    assert [record.getMessage() for record in caplog.get_records("call") + caplog.records] == []


@pytest.fixture
def connection(server):
    with closing(HTTPConnection(*server.address, timeout=PATIENCE_S)) as connection:
        yield connection


@pytest.fixture
def begin(server, api):
    """Opens a connection, and sends a request's headers and the start of its body."""

    def begin(method, path, length=0, start=b"", token=api.token, more=""):
        own = stack.enter_context(socket.create_connection(server.address, PATIENCE_S))
        head = f"{method} {path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {token}\r\n{more}"
        own.sendall(f"{head}Content-Length: {length}\r\n\r\n".encode() + start)
        return own

    with ExitStack() as stack:
        yield begin


def status_of(own):
    return int(own.recv(12, socket.MSG_WAITALL)[9:])


@pytest.fixture
def put(connection, api):
    def put(body, path=PATH, **headers):
        connection.request("PUT", path, body, {"Authorization": f"Bearer {api.token}", **headers})
        answer = connection.getresponse()
        return answer.status, json.load(answer).get("error")

    return put


def test_a_refusal_reaches_a_client_that_sends_everything_before_it_reads(put):
    assert put(bytes(41_000_000)) == (413, "too_large")
    assert put(bytes(10_000_000), Authorization="Bearer expired") == (401, "unauthorized")
    assert put(PHOTO) == (200, None)


@pytest.mark.parametrize(("token", "status"), [({}, 413), ({"Authorization": ""}, 401)])
def test_a_huge_body_is_not_waited_for(put, token, status):
    assert put(b"", **token, **{"Content-Length": str(10**12)})[0] == status


@pytest.mark.parametrize("more", ["", "Expect: 100-continue\r\n"])
def test_a_refusal_comes_before_the_body(begin, more):
    assert status_of(begin("PUT", PATH, 10_000_000, token="expired", more=more)) == 401
    assert status_of(begin("PUT", PATH, 41_000_000, more=more)) == 413
    assert status_of(begin("POST", "/api/v1/tablet", 200_000, more=more)) == 413
    assert status_of(begin("POST", "/api/v1/sessions", 200_000, more=more)) == 413
    assert status_of(begin("POST", "/review/import", 10**9, more=more)) == 302


def test_a_supervisor_may_send_a_file_past_the_usual_limit(server):
    with Api("http://{}:{}".format(*server.address)) as browser:
        browser.post("/review/sign-in", data={"username": "supervisor", "password": PASSWORD})
        answer = browser.post("/review/import", files={"files": ("large.zip", io.BytesIO(b"PK" + bytes(46_000_000)))})
    assert (answer.status_code, "large.zip" in answer.text) == (422, True)


@pytest.mark.parametrize("length", ["-1", "1e3", "²", "9" * 5000])
def test_a_length_that_is_no_size_is_refused(begin, length):
    assert status_of(begin("PUT", PATH, length)) in (400, 413)


def test_slow_senders_and_slow_readers_hold_no_thread(begin, put, api):
    large = bulky_jpeg(12_000_000, seed=1)
    api.upload(large)
    many = range(gateway.THREADS + 1)
    readers = [begin("GET", f"/api/v1/photos/{sha256(large)}") for _ in many]
    assert {status_of(each) for each in readers} == {200}
    photos = [bulky_jpeg(size, seed) for seed in many for size in (5_000, 200_000)]
    senders = [begin("PUT", f"/api/v1/photos/{sha256(photo)}", len(photo), photo[:-1]) for photo in photos]
    assert put(PHOTO) == (200, None)
    for sender, photo in zip(senders, photos, strict=True):
        sender.sendall(photo[-1:])
        assert status_of(sender) == 200
    with readers[0].makefile("rb") as answer:
        while answer.readline().strip():
            pass
        assert answer.read(len(large)) == large


def test_a_silent_client_is_dropped_and_a_slow_one_is_not(begin, monkeypatch):
    monkeypatch.setattr(gateway, "SILENCE_SECONDS", 1)
    silent, slow = begin("PUT", PATH, len(PHOTO)), begin("PUT", PATH, len(PHOTO), PHOTO[:-15])
    for byte in PHOTO[-15:]:
        time.sleep(0.1)
        slow.sendall(bytes([byte]))
    assert (status_of(slow), silent.recv(1)) == (200, b"")


def test_a_reader_that_stalls_is_dropped(begin, api, server, monkeypatch):
    monkeypatch.setattr(gateway, "STALLED_READER_SECONDS", 0.2)
    large = bulky_jpeg(30_000_000, seed=1)
    api.upload(large)
    assert status_of(begin("GET", f"/api/v1/photos/{sha256(large)}")) == 200
    wait_until(lambda: not server.gateway.answering, "the answer to be given up")


def test_connections_past_the_limit_are_closed_until_others_end(begin, server, monkeypatch):
    monkeypatch.setattr(listening, "MAX_CONNECTIONS", 1)
    first = begin("GET", "/api/v1/server")
    assert status_of(first) == 200
    with socket.create_connection(server.address, PATIENCE_S) as second:
        assert second.recv(1) == b""
    first.shutdown(socket.SHUT_WR)
    while first.recv(4096):
        pass
    assert status_of(begin("GET", "/api/v1/server")) == 200


def test_the_application_sees_the_path_and_no_header_that_could_pass_for_a_proxys(app, connection):
    seen = []
    app.wsgi_app = lambda environ, start: seen.append(environ) or start("204 No Content", []) or []
    connection.request("GET", "/%C3%B1/a%20b?q=%20", headers={"X_Forwarded_For": "10.0.0.1"})
    assert connection.getresponse().getheader("Date")
    [environ] = seen
    assert (environ["PATH_INFO"].encode("latin-1").decode(), environ["QUERY_STRING"]) == ("/ñ/a b", "q=%20")
    assert "HTTP_X_FORWARDED_FOR" not in environ


def test_a_whole_upload_that_is_cut_short_stores_nothing(begin, store):
    own = begin("PUT", PATH, len(PHOTO) + 1, PHOTO)
    own.shutdown(socket.SHUT_WR)
    assert own.recv(1) == b""
    assert not store.photos.has(sha256(PHOTO))


def test_what_arrived_of_a_piece_that_is_cut_short_counts(begin, api):
    path = f"/uploads/{sha256(PHOTO)}"
    more = "".join(f"{name}: {value}\r\n" for name, value in piece_headers(0).items())
    begin("PATCH", f"/api/v1{path}", len(PHOTO), PHOTO[:100], more=more).close()
    wait_until(lambda: api.offset(sha256(PHOTO)) == 100, "the bytes to be kept")


def test_chunked_bodies_are_taken_and_held_to_the_same_limits(put):
    assert put(iter([PHOTO[:100], PHOTO[100:]])) == (200, None)
    assert put(iter([bytes(1_000_000)] * 40 + [b"x"])) == (413, "too_large")
    assert put(iter([bytes(100_001)]), "/api/v1/surveys/any/comments/c1") == (413, "too_large")


def test_photos_of_any_size_arrive_whole_from_several_connections_at_once(connection, api, store):
    def send(photos):
        with closing(HTTPConnection(connection.host, connection.port, timeout=PATIENCE_S)) as own:
            for photo in photos:
                own.request("PUT", f"/api/v1/photos/{sha256(photo)}", photo, {"Authorization": f"Bearer {api.token}"})
                assert json.load(own.getresponse())["sha256"] == sha256(photo)

    sizes = (3_000_000, 2**20, 2**20 + 1, 2**20 - 1, 8192, 2000)
    work = [[(PHOTO + bytes([tablet]) * size)[:size] for size in sizes] for tablet in range(4)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(send, work))
    assert all(store.photos.path(sha256(photo)).read_bytes() == photo for photos in work for photo in photos)


def test_a_body_ends_at_its_length_though_more_came_with_it(connection, api):
    head = f"PUT {PATH} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {api.token}\r\n"
    head += f"Content-Length: {len(PHOTO)}\r\n"
    connection.connect()
    connection.sock.sendall(f"{head}\r\n".encode() + PHOTO + f"{head}Connection: close\r\n\r\n".encode() + PHOTO)
    with connection.sock.makefile("rb") as answers:
        assert answers.read().count(b"HTTP/1.1 200 OK") == 2
