"""Request bodies on a real connection."""

import json
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection

import pytest

from server.serving import make_server
from tests.support.images import jpeg, sha256
from tests.support.waiting import PATIENCE_S

PHOTO = jpeg()
PATH = f"/api/v1/photos/{sha256(PHOTO)}"


@pytest.fixture
def connection(app):
    server = make_server(app, "127.0.0.1", 0)
    thread = threading.Thread(target=server.serve)
    thread.start()
    with closing(HTTPConnection(*server.bind_addr, timeout=PATIENCE_S)) as connection:
        yield connection
    server.stop()
    thread.join()


@pytest.fixture
def put(connection, api):
    def put(body, path=PATH, hang_up=False, **headers):
        connection.request("PUT", path, body, {"Authorization": f"Bearer {api.token}", **headers})
        if hang_up:
            connection.sock.shutdown(socket.SHUT_WR)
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


def test_a_negative_length_is_an_empty_body(put):
    assert put(PHOTO, **{"Content-Length": "-1"}) == (422, "hash_mismatch")


def test_an_upload_that_is_cut_short_stores_nothing(put, store):
    assert put(PHOTO[:100], hang_up=True, **{"Content-Length": str(len(PHOTO))}) == (422, "hash_mismatch")
    assert not store.photos.has(sha256(PHOTO))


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
