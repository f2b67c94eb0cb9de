"""Twenty tablets uploading at once, against a bare route on the same HTTP server that only stores the same bytes."""

import argparse
import hashlib
import json
import multiprocessing
import os
import statistics
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from multiprocessing.synchronize import Event
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import uuid4

import psutil
from flask import Flask, request

from benchmarks.reporting import row
from server.serving import make_server
from tests.support.editing import fresh_survey
from tests.support.images import bulky_jpeg
from tests.support.live_server import LiveServer, free_port

PHOTOS_A_SURVEY = 20
# About what a camera's picture takes once the tablet has reduced it to 2560 px.
PHOTO_BYTES = 1_000_000

# A path, and a body in pieces so that all the photos can share their bulk.
Upload = tuple[str, tuple[bytes, ...]]


@dataclass(frozen=True)
class Target:
    pid: int
    port: int
    authorizations: list[str]


@dataclass(frozen=True)
class Run:
    seconds: float
    errors: int
    peak_bytes: int


def days_work(surveys: int, picture: bytes) -> list[Upload]:
    uploads: list[Upload] = []
    shared = hashlib.sha256(picture)
    for _ in range(surveys):
        tails = {}
        for tail in (uuid4().bytes for _ in range(PHOTOS_A_SURVEY)):
            digest = shared.copy()
            digest.update(tail)
            tails[digest.hexdigest()] = tail
        survey = fresh_survey("mixed-ward", photos=[{"id": name[:12], "sha256": name} for name in tails])
        survey["facility"]["code"] = survey["id"][:8]
        body = json.dumps({"parent": None, "status": "submitted", "survey": survey}).encode()
        uploads.append((f"/api/v1/surveys/{survey['id']}/revisions/r1", (body,)))
        uploads += [(f"/api/v1/photos/{name}", (picture, tail)) for name, tail in tails.items()]
    return uploads


def serve_bare(folder: Path, port: int, listening: Event) -> None:
    app = Flask(__name__)

    @app.put("/<path:anything>")
    def store(anything: str) -> dict[str, str]:
        digest = hashlib.sha256()
        with (folder / uuid4().hex).open("wb") as file:
            while chunk := request.stream.read(256 * 1024):
                digest.update(chunk)
                file.write(chunk)
            file.flush()
            os.fsync(file.fileno())
        return {"sha256": digest.hexdigest()}

    server = make_server(app, "127.0.0.1", port)
    listening.set()
    server.serve()


@contextmanager
def bare_route(folder: Path, tablets: int) -> Iterator[Target]:
    spawning, port = multiprocessing.get_context("spawn"), free_port()
    listening = spawning.Event()
    process = spawning.Process(target=serve_bare, args=(folder, port, listening))
    process.start()
    try:
        assert listening.wait(60) and process.pid
        yield Target(process.pid, port, [""] * tablets)
    finally:
        process.kill()
        process.join()


@contextmanager
def grieta(folder: Path, tablets: int) -> Iterator[Target]:
    with LiveServer(folder / "data") as server:
        server.add_user("surveyor")
        yield Target(server.pid, server.port, [server.api("surveyor").headers["Authorization"] for _ in range(tablets)])


def send(port: int, authorization: str, uploads: list[Upload]) -> int:
    """Returns how many were refused."""
    errors = 0
    with closing(HTTPConnection("127.0.0.1", port, timeout=120)) as connection:
        for path, pieces in uploads:
            headers = {"Authorization": authorization, "Content-Length": str(sum(map(len, pieces)))}
            connection.request("PUT", path, pieces, headers)
            answer = connection.getresponse()
            answer.read()
            errors += answer.status != 200
    return errors


def run(target: Target, work: list[list[Upload]]) -> Run:
    process, peak = psutil.Process(target.pid), 0
    with ThreadPoolExecutor(len(work)) as pool:
        started = time.perf_counter()
        sending = [pool.submit(send, target.port, *each) for each in zip(target.authorizations, work, strict=True)]
        while wait(sending, timeout=0.05).not_done:
            peak = max(peak, process.memory_info().rss)
        return Run(time.perf_counter() - started, sum(each.result() for each in sending), peak)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tablets", type=int, default=20)
    parser.add_argument("--surveys", type=int, default=5)
    parser.add_argument("--rounds", type=int, default=9)
    options = parser.parse_args()
    picture = bulky_jpeg(PHOTO_BYTES, seed=1)
    work = [days_work(options.surveys, picture) for _ in range(options.tablets)]
    bare: list[Run] = []
    ours: list[Run] = []
    for _ in range(options.rounds):
        for runs, start in ((bare, bare_route), (ours, grieta)):
            with TemporaryDirectory() as folder, start(Path(folder), options.tablets) as target:
                runs.append(run(target, work))

    megabytes = sum(len(piece) for uploads in work for _, pieces in uploads for piece in pieces) / 1e6
    bare_rate, rate = (megabytes / statistics.median(each.seconds for each in runs) for runs in (bare, ours))
    errors, peak = sum(each.errors for each in bare + ours), max(each.peak_bytes for each in ours) / 1e6
    what = f"{options.tablets} tablets, {options.surveys} surveys each, {PHOTOS_A_SURVEY} photos of 1 MB a survey"
    row(f"{what}: errors", str(errors), "none", errors == 0)
    measured = f"{rate:.0f} MB/s, {rate / bare_rate:.2f} of a bare route's {bare_rate:.0f} MB/s"
    row(f"The same: throughput, median of {options.rounds}", measured)
    row("The same: the server's peak memory", f"{peak:.0f} MB", "under 300 MB", peak < 300)


if __name__ == "__main__":
    main()
