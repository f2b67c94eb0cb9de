"""The supervisor's pages and the feed while many tablets upload slowly, or while thousands of surveys are imported.

The loads: `uploads` in pieces, `whole` photos as an older app sends them, and an import by the `page` or the `command`.
"""

import argparse
import asyncio
import itertools
import random
import re
import shutil
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import requests
from sqlmodel import func, select

from benchmarks.filling import SURVEYORS, fill
from benchmarks.portfolio import FACILITY_PAGES, PAGES, Site
from benchmarks.reporting import percentile, row
from client.sync.uploads import piece_seconds
from server.store.accounts import create_user
from server.store.actors import COMMAND_LINE
from server.store.devices import sign_in_device
from server.store.tables import Survey
from server.workflow.upgrading import open_folder
from tests.support.accounts import PASSWORD, TUS, add_accounts, piece_headers
from tests.support.editing import fresh_survey
from tests.support.images import bulky_jpeg, sha256
from tests.support.live_server import CHECKOUT, GRIETA, LiveServer

MAX_RATIO = 3
WATCHED = {name: PAGES[name] for name in ("Portfolio", "Survey page", "Changes feed, nothing new")}
WATCHED["Programme"] = FACILITY_PAGES["Programme"]
PAUSE_SECONDS = 0.05
SURVEYS_BEFORE = 100
BYTES_PER_SECOND, PACKET_BYTES, PHOTO_BYTES = 40_000 // 8, 1400, 400_000
IMPORT_PATIENCE_SECONDS = 3600

Times = dict[str, list[float]]


def watch(site: Site, is_over: Callable[[], bool]) -> tuple[Times, int]:
    """Asks for each page in turn. Returns their times in milliseconds, and how many failed."""
    times: Times = defaultdict(list)
    errors = 0
    for turn in itertools.count():
        for name, path in WATCHED.items():
            started = time.perf_counter()
            try:
                site.milliseconds(path(site, turn))
            except (AssertionError, requests.RequestException) as error:
                print(error, file=sys.stderr)
                errors += 1
            times[name].append((time.perf_counter() - started) * 1000)
            time.sleep(PAUSE_SECONDS)
        if is_over():
            return times, errors
    raise AssertionError


def watch_for(site: Site, seconds: float) -> Times:
    end = time.monotonic() + seconds
    times, errors = watch(site, lambda: time.monotonic() > end)
    assert not errors
    return times


def compare(site: Site, what: str, seconds: float, start_load: Callable[[], Future[int]]) -> None:
    """The load runs in another process, and gives its own count of errors."""
    watch_for(site, seconds / 10)
    before = watch_for(site, seconds / 2)
    started, load = time.monotonic(), start_load()
    busy, errors = watch(site, load.done)
    lasted, errors = time.monotonic() - started, errors + load.result()
    # Half of the idle times come afterwards, since an import makes the pages longer.
    after = watch_for(site, seconds / 2)
    for name in WATCHED:
        idle, loaded = percentile(before[name] + after[name], 95), percentile(busy[name], 95)
        measured = f"{loaded:.0f} ms, {loaded / idle:.1f} times the idle {idle:.0f} ms"
        measured += f"; the slowest of {len(busy[name])}, {max(busy[name]):.0f} ms"
        row(f"{what}: {name.lower()}, 95th percentile", measured, f"{MAX_RATIO} times", loaded <= MAX_RATIO * idle)
    row(f"{what}: errors in {lasted:.0f} s", str(errors), "none", errors == 0)


class SlowTablet:
    """One connection, which sends at 40 kbit/s."""

    def __init__(self, token: str, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._token, self._reader, self._writer = token, reader, writer
        self.steady_since = time.monotonic()

    async def ask(self, method: str, path: str, body: bytes = b"", headers: dict[str, str] | None = None) -> None:
        lines = [f"{method} /api/v1/{path} HTTP/1.1", "Host: localhost", f"Authorization: Bearer {self._token}"]
        lines += [f"{name}: {value}" for name, value in {"Content-Length": len(body), **(headers or {})}.items()]
        self._writer.write("\r\n".join([*lines, "", ""]).encode())
        for at in range(0, len(body), PACKET_BYTES):
            await asyncio.sleep(PACKET_BYTES / BYTES_PER_SECOND)
            self._writer.write(body[at : at + PACKET_BYTES])
        head = await self._reader.readuntil(b"\r\n\r\n")
        assert head.startswith(b"HTTP/1.1 20"), head
        if method != "HEAD" and (length := re.search(rb"content-length: (\d+)", head, re.IGNORECASE)):
            await self._reader.readexactly(int(length[1]))

    async def send_whole(self, photo: bytes) -> None:
        await self.ask("PUT", f"photos/{sha256(photo)}", photo)

    async def send_in_pieces(self, photo: bytes) -> None:
        name, offset = sha256(photo), 0
        await self.ask("HEAD", f"uploads/{name}", headers=TUS)
        while offset < len(photo):
            size = int(BYTES_PER_SECOND * piece_seconds(time.monotonic() - self.steady_since))
            await self.ask("PATCH", f"uploads/{name}", photo[offset : offset + size], piece_headers(offset))
            offset += size
        await self.ask("PUT", f"photos/{name}?upload={name}")


def upload_slowly(port: int, tokens: list[str], seconds: float, in_pieces: bool, steady: float) -> int:
    """Returns how many tablets met an error."""

    async def send(number: int, token: str) -> None:
        await asyncio.sleep(random.Random(number).uniform(0, 3))
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        tablet = SlowTablet(token, reader, writer)
        # The crowd is met in the middle of its work: each tablet has sent for some time, and part of a photo.
        tablet.steady_since -= steady * number / len(tokens)
        first = 20_000 + (PHOTO_BYTES - 20_000) * number // len(tokens)
        try:
            for count, size in enumerate(itertools.chain([first], itertools.repeat(PHOTO_BYTES))):
                photo = bulky_jpeg(size, number * 1000 + count)
                await (tablet.send_in_pieces(photo) if in_pieces else tablet.send_whole(photo))
        finally:
            writer.close()

    async def crowd() -> int:
        tablets = [asyncio.create_task(send(number, token)) for number, token in enumerate(tokens)]
        failed, _sending = await asyncio.wait(tablets, timeout=seconds)
        for each in failed:
            print(repr(each.exception()), file=sys.stderr)
        return len(failed)

    return asyncio.run(crowd())


def import_on_the_page(url: str, cookie: str, file: Path) -> int:
    with requests.Session() as browser, file.open("rb") as content:
        browser.trust_env = False
        browser.cookies["grieta"] = cookie
        token = re.search(r'name="csrf_token" value="([^"]+)"', browser.get(f"{url}/review/import").text)
        assert token
        form = {"data": {"csrf_token": token[1]}, "files": {"files": content}}
        return not browser.post(f"{url}/review/import", timeout=IMPORT_PATIENCE_SECONDS, **form).ok


def import_by_command(data: Path, file: Path) -> int:
    return bool(subprocess.call([*GRIETA, "import", file, "--data", data], cwd=CHECKOUT, stdout=subprocess.DEVNULL))


def tablet_tokens(data: Path, count: int) -> list[str]:
    with open_folder(data) as store, store.write() as session:
        users = [
            create_user(session, f"crowd{number}", "surveyor", PASSWORD, COMMAND_LINE) for number in range(SURVEYORS)
        ]
        return [sign_in_device(session, user) for user in itertools.islice(itertools.cycle(users), count)]


def count_surveys(data: Path) -> int:
    with open_folder(data) as store, store.read() as session:
        return session.exec(select(func.count()).select_from(Survey)).one()


def prepare(data: Path) -> None:
    """With ids of their own, which the import does not have."""
    with open_folder(data) as store:
        add_accounts(store)
    with LiveServer(data) as server:
        api = server.api("surveyor")
        for number in range(SURVEYS_BEFORE):
            facility = {"name": f"Posta anterior {number}", "code": f"A-{number}"}
            api.put_survey(fresh_survey("mixed-ward", facility=facility), "submitted")


def make_export(folder: Path, surveys: int) -> Path:
    fill(folder, surveys)
    file = folder.with_suffix(".json")
    LiveServer(folder).cli("export", "--format", "json", "--output", file)
    return file


def main() -> None:
    loads = ("uploads", "whole", "page", "command")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--load", action="append", choices=loads, help="by default, each in turn")
    parser.add_argument("--tablets", type=int, default=200)
    parser.add_argument("--surveys", type=int, default=5000, help="to import")
    parser.add_argument("--seconds", type=float, default=60, help="of uploads, and of idle times")
    parser.add_argument("--steady", type=float, default=240, help="the most seconds since a tablet's link last dropped")
    options = parser.parse_args()
    chosen, seconds = options.load or loads, options.seconds
    with TemporaryDirectory() as scratch, ProcessPoolExecutor(1, get_context("spawn")) as other:
        other.submit(count_surveys, Path(scratch, "warm-up")).result()
        prepare(Path(scratch, "before"))
        file = make_export(Path(scratch, "source"), options.surveys) if {"page", "command"} & set(chosen) else Path()

        def measure(load: str, server: LiveServer) -> None:
            site = Site(server)
            if load in ("uploads", "whole"):
                crowd = (server.port, tablet_tokens(server.data, options.tablets), seconds, load == "uploads")
                what = f"While {options.tablets} tablets upload at 40 kbit/s" + (", whole" if load == "whole" else "")
                compare(site, what, seconds, lambda: other.submit(upload_slowly, *crowd, options.steady))
                return
            what = f"While {options.surveys:,} surveys are imported by the {load}"
            page = (import_on_the_page, server.url, site.client.cookies["grieta"], file)
            task = page if load == "page" else (import_by_command, server.data, file)
            compare(site, what, seconds, lambda: other.submit(*task))
            assert count_surveys(server.data) == SURVEYS_BEFORE + options.surveys, "the import is not whole"

        for load in chosen:
            with LiveServer(shutil.copytree(Path(scratch, "before"), Path(scratch, load))) as server:
                measure(load, server)


if __name__ == "__main__":
    main()
