"""A slowed Chromium, tablets prepared in it, and the stopwatch for their launches."""

import statistics
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count, cycle, islice
from pathlib import Path
from uuid import uuid4

from playwright.sync_api import Page

from survey_forms.drawing.grids import grid_columns
from tests.support.cases import load_case
from tests.support.devices import READY_MARK, Device, wait_for_app
from tests.support.live_server import LiveServer
from tests.support.tablet import Tablet
from tests.support.waiting import wait_until

SLOWDOWN = 4
_LIST_PAINTED = """performance.getEntriesByName("grieta-list").length
    ? performance.getEntriesByName("first-contentful-paint")[0].startTime : Infinity"""


def survey_with(elements: int) -> dict:
    """Three storeys that share that many walls."""
    survey = load_case("three-storey-masonry") | {"id": str(uuid4())}
    for storey in survey["storeys"]:
        walls = islice(cycle(storey["elements"]), elements // len(survey["storeys"]))
        storey["elements"] = [wall | {"id": f"{storey['id']}e{n}", "count": 1} for n, wall in enumerate(walls, 1)]
    return survey


def with_a_plan(survey: dict) -> dict:
    """The second storey's elements become as many columns on a grid, up to 400."""
    storey = survey["storeys"][1]
    axes = [4.0 * bay for bay in range(min(20, round(len(storey["elements"]) ** 0.5)))]
    columns = grid_columns(axes, axes, {"size_x_cm": 40, "size_y_cm": 40}, [])
    storey["elements"][: len(columns)] = [each | {"id": f"s2e{n}"} for n, each in enumerate(columns, 1)]
    survey["plan"].update(axes_x_m=axes, axes_y_m=axes, length_x_m=axes[-1], length_y_m=axes[-1])
    return survey


class Bench:
    def __init__(self, device: Device, folder: Path, peers_url: str, launches: int) -> None:
        self.device = device
        self.folder = folder
        self.peers_url = peers_url
        self.launches = launches
        self.list_shown_ms: dict[str, list[float]] = defaultdict(list)
        self._numbers = count()

    def new_server(self) -> LiveServer:
        """Each has a port of its own, so the browser keeps a separate app and store for each."""
        return LiveServer.with_accounts(self.folder / f"data-{next(self._numbers)}")

    def offline_tablet(self, surveys: list[dict], visit: str = "/device") -> str:
        """The address of an app that holds these surveys, and whose server has stopped."""
        with self.new_server() as server:
            api = server.api("surveyor")
            for survey in surveys:
                api.put_survey(survey)
            tablet = Tablet(self.device, server.url).open().sign_in()
            self.device.wait_until_offline_ready()
            tablet.go("/device")
            wait_until(lambda: "—" not in tablet.page.inner_text("#sending"), "the first sync", timeout=600)
            tablet.go(visit)
            tablet.page.goto("about:blank")
        return server.url

    @contextmanager
    def tab(self, slowdown: int = SLOWDOWN) -> Iterator[Page]:
        page = self.device.new_tab()
        session = self.device.context.new_cdp_session(page)
        # After a night in a bag, no service worker is running.
        session.send("ServiceWorker.enable")
        session.send("ServiceWorker.stopAllWorkers")
        session.send("Emulation.setCPUThrottlingRate", {"rate": slowdown})
        page.set_default_timeout(600_000)
        yield page
        page.close()

    def launch_ms(self, url: str) -> float:
        """Until Python runs. `list_shown_ms` gets the moment at which the last list was on the screen, if it was."""
        with self.tab() as page:
            page.goto(url, wait_until="commit")
            wait_for_app(page)
            if url.endswith("#/"):
                page.wait_for_timeout(1500)
                self.list_shown_ms[url].append(page.evaluate(_LIST_PAINTED))
            return page.evaluate(READY_MARK)

    def later_launches_ms(self, *urls: str, launches: int | None = None, warm_ups: int = 2) -> list[float]:
        """The median for each address. They take turns, so that a busy moment slows all alike."""
        turns = [[self.launch_ms(url) for url in urls] for _ in range(warm_ups + (launches or self.launches))]
        return [statistics.median(times) for times in zip(*turns[warm_ups:], strict=True)]
