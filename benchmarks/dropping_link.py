"""Photos from Chromium over 40 kbit/s, with the link dropping every 30 s: directly, and through a buffering proxy."""

import argparse
import socket
import threading
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

from playwright.sync_api import Playwright, sync_playwright

from benchmarks.reporting import row
from tests.support.devices import Device
from tests.support.fault_proxy import FaultProxy
from tests.support.images import bulky_jpeg, sha256
from tests.support.live_server import LiveServer
from tests.support.tablet import Tablet
from tests.support.waiting import wait_until

BYTES_PER_SECOND, PACKET_BYTES, DELAY_SECONDS = 40_000 / 8, 1400, 0.15
DROP_EVERY_SECONDS, DOWN_SECONDS = 30, 3
MAX_RATIO = 1.2


class Link:
    """Relays a loopback port. Once it is `spoilt`, all connections share its speed each way, and it counts bytes."""

    def __init__(self, url: str) -> None:
        self.carried: Counter[str] = Counter()
        self.drops = 0
        self._is_slow = self._is_down = False
        self._ends: list[socket.socket] = []
        self._wires = {"up": threading.Lock(), "down": threading.Lock()}
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, args=(urlsplit(url).port,), daemon=True).start()

    def spoil(self) -> None:
        self._is_slow = True
        threading.Thread(target=self._drop, daemon=True).start()

    def _drop(self) -> None:
        while True:
            time.sleep(DROP_EVERY_SECONDS - DOWN_SECONDS)
            self._is_down, self.drops = True, self.drops + 1
            while self._ends:
                with suppress(OSError):
                    self._ends.pop().shutdown(socket.SHUT_RDWR)
            time.sleep(DOWN_SECONDS)
            self._is_down = False

    def _accept(self, port: int) -> None:
        while True:
            near = self._listener.accept()[0]
            if self._is_down:
                near.close()
                continue
            far = socket.create_connection(("127.0.0.1", port))
            self._ends += [near, far]
            for way in ((near, far, "up"), (far, near, "down")):
                threading.Thread(target=self._relay, args=way, daemon=True).start()

    def _relay(self, source: socket.socket, target: socket.socket, way: str) -> None:
        sent_at = 0.0
        with suppress(OSError):
            while packet := source.recv(PACKET_BYTES):
                if self._is_slow:
                    # Only the first packet of a burst shows the delay.
                    time.sleep(DELAY_SECONDS if time.monotonic() - sent_at > DELAY_SECONDS else 0)
                    with self._wires[way]:
                        time.sleep(len(packet) / BYTES_PER_SECOND)
                        self.carried[way] += len(packet)
                target.sendall(packet)
                sent_at = time.monotonic()
            target.shutdown(socket.SHUT_WR)


def send(playwright: Playwright, profile: Path, server: LiveServer, url: str, photos: list[bytes], how: str) -> None:
    link, api, size = Link(url), server.api("surveyor"), sum(map(len, photos))
    with Device(playwright, profile) as device:
        tablet = Tablet(device, link.url).open().sign_in()
        device.wait_until_offline_ready()
        device.context.set_offline(True)
        tablet.start_survey("Posta")
        tablet.section("photos")
        tablet.add_photos(*photos)
        link.spoil()
        started = time.monotonic()
        device.context.set_offline(False)

        def is_sent() -> bool:
            tablet.page.wait_for_timeout(500)
            return "Todo enviado" in tablet.page.locator("#status-sent").inner_text()

        wait_until(is_sent, "the photos", timeout=60 + 4 * size / BYTES_PER_SECOND)
        seconds, up, down = time.monotonic() - started, link.carried["up"], link.carried["down"]
    whole = sum(api.get(f"/api/v1/photos/{sha256(photo)}").content == photo for photo in photos)
    what = f"{len(photos)} photos of {len(photos[0]) // 1000} kB at 40 kbit/s, the link dropping every 30 s, {how}"
    measured = f"{whole} arrive, in {seconds:.0f} s and {link.drops} drops; {up / size:.2f} times their bytes sent"
    measured += f", and {down / size:.2f} received"
    row(what, measured, f"all, and {MAX_RATIO} times", whole == len(photos) and up <= MAX_RATIO * size)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--photos", type=int, default=3)
    parser.add_argument("--photo-bytes", type=int, default=400_000)
    options = parser.parse_args()
    for how in ("directly", "through a proxy that buffers"):
        with (
            TemporaryDirectory() as folder,
            LiveServer.with_accounts(Path(folder, "data")) as server,
            FaultProxy(server.url) as proxy,
            sync_playwright() as playwright,
        ):
            photos = [bulky_jpeg(options.photo_bytes, seed) for seed in range(options.photos)]
            url = server.url if how == "directly" else proxy.url
            send(playwright, Path(folder, "profile"), server, url, photos, how)


if __name__ == "__main__":
    main()
