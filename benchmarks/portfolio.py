"""The supervisor's pages, the changes feed and the map, with a portfolio and with one ten times its size."""

import argparse
import re
import statistics
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.filling import fill
from benchmarks.reporting import percentile, row
from server.store.facilities.listing import FacilityFilter, facility_ids
from server.store.installation import get_installation
from server.store.portfolio import survey_ids
from server.workflow.upgrading import open_folder
from tests.support.accounts import PASSWORD
from tests.support.devices import Device
from tests.support.live_server import LiveServer
from tests.support.portfolio import EVERYTHING

LIMIT_MS = 150
MAX_GROWTH = 2
MAP_LIMIT_MS = 2000
WARM_UP = 10
MAP_LOADS = 5
# Common and rare words, with and without accents, and one that finds nothing.
SEARCHES = ("concepcion", "CAÑETE posta", "clinica", "E-00123", "ejemplo 41 cuerpo", "nowhere")
FILTERS = ("", "page=2", "verdict=uncertain", "state=draft", "urgent=1", "show=visits")
FACILITY_FILTERS = (
    *("", "page=2", "type=Hospital", "outcome=study", "progress=pending", "q=concepcion"),
    *("group=Dato 3", "column=Dato 2&value=Valor de ejemplo 1"),
)


class Site:
    """A running server, with a supervisor and a tablet signed in."""

    def __init__(self, server: LiveServer) -> None:
        self.server = server
        self.client = server.api("surveyor")
        token = re.search(r'name="csrf_token" value="([^"]+)"', self.client.get("/review/sign-in").text)
        assert token
        form = {"username": "supervisor", "password": PASSWORD, "csrf_token": token[1]}
        self.client.post("/review/sign-in", data=form).raise_for_status()
        with open_folder(server.data) as store, store.read() as session:
            self.ids = sorted(survey_ids(session, EVERYTHING))
            self.facilities = sorted(facility_ids(session, FacilityFilter()))
            self.cursor = get_installation(session).sequence
        self.digest = "assignments_digest=" + self.client.get("/api/v1/changes?since=0").json()["assignments_digest"]

    def milliseconds(self, path: str) -> float:
        started = time.perf_counter()
        answer = self.client.get(path, allow_redirects=False)
        elapsed = time.perf_counter() - started
        assert answer.status_code == 200, f"{answer.status_code} from {path}"
        return elapsed * 1000


PAGES: dict[str, Callable[[Site, int], str]] = {
    "Portfolio": lambda site, turn: f"/review/?{FILTERS[turn % len(FILTERS)]}",
    "Search": lambda site, turn: f"/review/?q={SEARCHES[turn % len(SEARCHES)]}",
    "Survey page": lambda site, turn: f"/review/surveys/{site.ids[turn % len(site.ids)]}",
    "Changes feed, first page": lambda site, turn: f"/api/v1/changes?since=0&{site.digest}",
    "Changes feed, nothing new": lambda site, turn: f"/api/v1/changes?since={site.cursor}&{site.digest}",
}
# These grow with the facilities, so they are held to the limit alone.
FACILITY_PAGES: dict[str, Callable[[Site, int], str]] = {
    "Changes feed, first page with a twentieth of the facilities": lambda site, turn: "/api/v1/changes?since=0",
    "Programme": lambda site, turn: f"/review/programme?{FACILITY_FILTERS[turn % len(FACILITY_FILTERS)]}",
    "A whole list of blocks": lambda site, turn: f"/review/programme/study?page={1 + turn % 20}",
    "Facilities": lambda site, turn: f"/review/facilities?{FACILITY_FILTERS[turn % len(FACILITY_FILTERS)]}",
    "A facility's page": lambda site, turn: f"/review/facilities/{site.facilities[turn % len(site.facilities)]}",
    "Likely duplicates": lambda site, turn: "/review/facilities/duplicates",
}


def measure_pages(small: Site, large: Site, requests: int) -> None:
    for name, path in (PAGES | FACILITY_PAGES).items():
        # Turn about, so that a busy moment of the machine falls on both.
        turns = [[site.milliseconds(path(site, turn)) for site in (small, large)] for turn in range(WARM_UP + requests)]
        before, after = (percentile(times, 95) for times in zip(*turns[WARM_UP:], strict=True))
        row(
            f"{name}, 95th percentile",
            f"{after:.0f} ms at {len(large.ids):,}, {before:.0f} ms at {len(small.ids):,} ({after / before:.1f}×)",
            f"under {LIMIT_MS} ms" + (f", at most {MAX_GROWTH}×" if name in PAGES else ""),
            after < LIMIT_MS and (after <= MAX_GROWTH * before or name not in PAGES),
        )


def measure_map(site: Site, profile: Path) -> None:
    """From navigation, with an empty cache, until the marks are drawn and the list beside them is filled."""
    times = []
    with (
        sync_playwright() as playwright,
        Device(playwright, profile, viewport={"width": 1280, "height": 900}) as device,
    ):
        device.context.add_cookies([{"name": "grieta", "value": site.client.cookies["grieta"], "url": site.server.url}])
        for _load in range(MAP_LOADS):
            device.page.goto("about:blank")
            device.clear_http_cache()
            device.page.goto(f"{site.server.url}/review/map")
            device.page.wait_for_selector("#in-view li")
            times.append(device.page.evaluate("performance.getEntriesByName('grieta-map-ready')[0].startTime"))
    row(
        f"The map at {len(site.ids):,} surveys, without tiles",
        f"usable in {statistics.median(times):.0f} ms (slowest of {MAP_LOADS}: {max(times):.0f} ms)",
        f"within {MAP_LIMIT_MS} ms",
        max(times) <= MAP_LIMIT_MS,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--surveys", type=int, default=20_000, help="the size of the larger portfolio")
    parser.add_argument("--requests", type=int, default=120, help="for each page and size")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as running:
        sites = []
        for count in (options.surveys // 10, options.surveys):
            folder = Path(scratch) / str(count)
            fill(folder, count)
            sites.append(Site(running.enter_context(LiveServer(folder))))
        small, large = sites
        measure_pages(small, large, options.requests)
        measure_map(large, Path(scratch) / "profile")


if __name__ == "__main__":
    main()
