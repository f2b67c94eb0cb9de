"""A server's memory while it makes a report of many photos or takes the largest register, and afterwards."""

import argparse
import io
import random
import re
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
import requests
from PIL import Image

from benchmarks.reporting import row
from server.store.accounts import find_user
from server.store.photos.saving import save_photo
from server.workflow.upgrading import open_folder
from tests.support.accounts import PASSWORD
from tests.support.editing import fresh_survey, with_photos
from tests.support.images import sha256
from tests.support.live_server import Api, LiveServer

REPORT_MB, REGISTER_MB = 150, 500
PATIENCE_S = 1800


def photos(count: int) -> list[bytes]:
    """Of a tablet's size, and as hard to compress as rough concrete."""
    grain = Image.frombytes("L", (800, 600), random.Random(0).randbytes(480_000)).resize((1600, 1200))
    file = io.BytesIO()
    grain.point(lambda level: 80 + level // 3).convert("RGB").save(file, "JPEG", quality=80)
    made = []
    for number in range(count):
        picture, file_of_one = Image.open(file), io.BytesIO()
        picture.paste((number % 256, number // 256 * 60, 0), (0, 0, 100 + number, 100))
        picture.save(file_of_one, "JPEG", quality=80)
        made.append(file_of_one.getvalue())
    return made


def wide_register(rows: int) -> bytes:
    chance = random.Random(0)
    lines = [["Nombre", "Código", *(f"Dato {number}" for number in range(148))]]
    lines += [[f"Posta {number}", str(number + 1), *chance.choices("0123456789", k=148)] for number in range(rows)]
    return "\n".join(map(";".join, lines)).encode()


def field(page: requests.Response, name: str) -> str:
    return re.findall(rf'name="{name}"[^>]* value="([^"]*)"', page.text)[0]


def signed_in(server: LiveServer) -> Api:
    browser = server.api()
    token = field(browser.get("/review/sign-in"), "csrf_token")
    browser.post("/review/sign-in", data={"username": "supervisor", "password": PASSWORD, "csrf_token": token})
    browser.headers["X-CSRFToken"] = token
    return browser


def measure(server: LiveServer, ask: Callable[[], requests.Response]) -> tuple[requests.Response, float, float, str]:
    """The answer, the megabytes before it and at the peak, and all that in words."""
    process, started = psutil.Process(server.pid), time.perf_counter()
    idle = peak = process.memory_info().rss / 1e6
    with ThreadPoolExecutor(1) as pool:
        asking = pool.submit(ask)
        while not asking.done():
            peak = max(peak, process.memory_info().rss / 1e6)
            time.sleep(0.005)
    answer, seconds = asking.result(), time.perf_counter() - started
    answer.raise_for_status()
    after = process.memory_info().rss / 1e6
    return answer, idle, peak, f"{idle:.0f} MB idle, {peak:.0f} at the peak, {after:.0f} after; {seconds:.0f} s"


def reports(server: LiveServer, count: int) -> None:
    pictures = photos(count)
    survey = with_photos(fresh_survey(), *pictures)
    with open_folder(server.data) as store, store.read() as session:
        surveyor = find_user(session, "surveyor")
        assert surveyor
        for picture in pictures:
            save_photo(store, sha256(picture), io.BytesIO(picture), surveyor)
    for format in ("pdf", "docx"):
        with server:
            server.api("surveyor").put_survey(survey, "submitted")
            browser, address = signed_in(server), f"/review/surveys/{survey['id']}/report.{format}"
            answer, idle, peak, words = measure(server, partial(browser.get, address, timeout=PATIENCE_S))
        words += f", for a file of {len(answer.content) / 1e6:.0f} MB"
        row(f"A report of {count} photos as {format}", words, f"{REPORT_MB} MB above idle", peak - idle <= REPORT_MB)


def register(server: LiveServer, rows: int) -> None:
    content = wide_register(rows)
    with server:
        send = partial(signed_in(server).post, "/review/facilities/import", timeout=PATIENCE_S)
        for turn in ("", ", again"):
            page, _idle, peak, words = measure(server, partial(send, files={"file": ("register.csv", content)}))
            what = f"a register of {rows:,} rows by 150 columns{turn}"
            row(f"Previewing {what}", words, f"under {REGISTER_MB} MB", peak < REGISTER_MB)
            form = {name: field(page, name) for name in ("ticket", "accept")}
            page, _idle, peak, words = measure(server, partial(send, data=form))
            assert "taken=" in page.url, "the register was not loaded"
            row(f"Loading {what}", words, f"under {REGISTER_MB} MB", peak < REGISTER_MB)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--photos", type=int, default=500, help="0 leaves the reports out")
    parser.add_argument("--rows", type=int, default=24_999, help="0 leaves the register out")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        for part, size in ((reports, options.photos), (register, options.rows)):
            if size:
                part(LiveServer.with_accounts(Path(scratch, part.__name__)), size)


if __name__ == "__main__":
    main()
