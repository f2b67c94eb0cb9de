"""What an edit costs on the wire and in the database, and a day's work over 100 kbit/s with 500 ms of delay."""

import socket
import sqlite3
import threading
import time
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from benchmarks.reporting import row
from benchmarks.tablet_bench import survey_with
from tests.support.devices import Device
from tests.support.images import bulky_jpeg
from tests.support.live_server import LiveServer
from tests.support.tablet import Tablet, on_server
from tests.support.waiting import wait_until

BYTES_PER_SECOND, DELAY_MS = 100_000 / 8, 500
BLOCKS, EDITS_A_BLOCK, PHOTOS_A_BLOCK, PHOTO_BYTES = 3, 100, 2, 250_000


class Meter:
    """Relays a loopback port to the server, and counts every byte of HTTP that passes, either way."""

    def __init__(self, port: int) -> None:
        self.passed: list[int] = []
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, args=(port,), daemon=True).start()

    def _accept(self, port: int) -> None:
        while True:
            ends = self._listener.accept()[0], socket.create_connection(("127.0.0.1", port))
            for pair in (ends, ends[::-1]):
                threading.Thread(target=self._relay, args=pair, daemon=True).start()

    def _relay(self, source: socket.socket, target: socket.socket) -> None:
        with suppress(OSError):
            while data := source.recv(65536):
                self.passed.append(len(data))
                target.sendall(data)
            target.shutdown(socket.SHUT_WR)


def database_bytes(server: LiveServer) -> int:
    with closing(sqlite3.connect(server.data / "grieta.sqlite3")) as database:
        return database.execute("SELECT sum(payload) FROM dbstat").fetchone()[0]


def sync(tablet: Tablet) -> None:
    tablet.page.evaluate("dispatchEvent(new Event('online'))")
    tablet.page.wait_for_timeout(1500)
    tablet.wait_until_sent()


def one_value(tablet: Tablet, server: LiveServer, meter: Meter, survey: dict) -> None:
    tablet.go(f"/s/{survey['id']}/element/s1/s1e1")
    sync(tablet)
    before = database_bytes(server)
    with tablet.page.expect_response(lambda response: response.request.method == "PUT"):
        meter.passed.clear()
        tablet.type("length_m", "4,75")
    tablet.wait_until_sent()
    tablet.page.wait_for_timeout(1000)
    sent, grown = sum(meter.passed), database_bytes(server) - before
    assert on_server(tablet, server)["storeys"][0]["elements"][0]["length_m"] == 4.75
    what = "One changed value among 300 elements: its whole round, both ways, with headers"
    row(what, f"{sent / 1000:.1f} kB", "5 kB", sent <= 5000)
    row("The same, in the database, with indexes", f"{grown / 1000:.1f} kB", "4 kB", grown <= 4000)
    sync(tablet)
    meter.passed.clear()
    with tablet.page.expect_response("**/changes?*", timeout=60_000):
        pass
    tablet.page.wait_for_timeout(1000)
    row("A poll with nothing new", f"{sum(meter.passed) / 1000:.1f} kB")
    meter.passed.clear()
    sync(tablet)
    row("Reconnecting with nothing new, with the check for an update", f"{sum(meter.passed) / 1000:.1f} kB")


def days_work(tablet: Tablet, server: LiveServer, meter: Meter, surveys: list[dict]) -> None:
    page, api = tablet.page, server.api("surveyor")
    tablet.device.context.set_offline(True)
    for block, survey in enumerate(surveys):
        for number in range(EDITS_A_BLOCK):
            tablet.go(f"/s/{survey['id']}/element/s2/s2e{number + 1}")
            tablet.type("length_m", 2 + number / 100)
        tablet.section("photos")
        tablet.add_photos(*[bulky_jpeg(PHOTO_BYTES, 100 * block + number) for number in range(PHOTOS_A_BLOCK)])
    tablet.device.context.set_offline(False)
    link = {"offline": False, "latency": DELAY_MS}
    link |= dict.fromkeys(("downloadThroughput", "uploadThroughput"), BYTES_PER_SECOND)
    session = tablet.device.context.new_cdp_session(page)
    session.send("Network.enable")
    session.send("Network.emulateNetworkConditions", link)
    meter.passed.clear()
    started = time.monotonic()
    page.evaluate("dispatchEvent(new Event('online'))")

    def views() -> list[dict]:
        page.wait_for_timeout(250)
        return [api.get(f"/api/v1/surveys/{survey['id']}").json() for survey in surveys]

    wait_until(lambda: all(view["survey"].get("photos") for view in views()), "the data", timeout=600)
    seconds, sent = time.monotonic() - started, sum(meter.passed)
    is_first = all(len(view["missing_photos"]) == PHOTOS_A_BLOCK for view in views())
    what = f"{BLOCKS * EDITS_A_BLOCK} edits in {BLOCKS} surveys, at 100 kbit/s and {DELAY_MS} ms"
    row(what, f"{seconds:.0f} s, {sent / 1000:.0f} kB", "before any photo", is_first)
    wait_until(lambda: not any(view["missing_photos"] for view in views()), "the photos", timeout=3600)
    seconds, sent = time.monotonic() - started, sum(meter.passed)
    what = f"With their {BLOCKS * PHOTOS_A_BLOCK} photos of {PHOTO_BYTES // 1000} kB"
    row(what, f"{seconds:.0f} s, {sent / 1000:.0f} kB; the link alone needs {sent / BYTES_PER_SECOND:.0f} s")


def main() -> None:
    surveys = [survey_with(300) for _ in range(BLOCKS)]
    with (
        TemporaryDirectory() as folder,
        LiveServer.with_accounts(Path(folder, "data")) as server,
        sync_playwright() as playwright,
        Device(playwright, Path(folder, "profile")) as device,
    ):
        for survey in surveys:
            server.api("surveyor").put_survey(survey)
        meter = Meter(server.port)
        tablet = Tablet(device, meter.url).open().sign_in()
        device.wait_until_offline_ready()
        sync(tablet)
        one_value(tablet, server, meter, surveys[0])
        days_work(tablet, server, meter, surveys)


if __name__ == "__main__":
    main()
