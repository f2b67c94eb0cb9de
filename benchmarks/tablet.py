"""The tablet app in a Chromium whose CPU is slowed four times, beside a bare Brython page and ODK Web Forms."""

import argparse
import random
import statistics
import tempfile
from collections.abc import Iterator
from io import BytesIO
from itertools import chain, islice
from pathlib import Path

import psutil
from PIL import Image
from playwright.sync_api import Page, sync_playwright

from benchmarks.reporting import percentile, row
from benchmarks.tablet_bench import Bench, survey_with, with_a_plan
from benchmarks.tablet_input import Hand, work_a_long_form, work_a_round, work_the_tools
from benchmarks.tablet_peers import add_odk_form, serve_peers
from tests.support.devices import Device
from tests.support.fault_proxy import FaultProxy
from tests.support.images import jpeg
from tests.support.tablet import Tablet
from tests.support.waiting import wait_until
from tests.support.xlsforms import answered, long_form

PHOTOS = 100
USUAL_SURVEYS = 10
# Two medians of the same launch differ by up to this much.
NOISE = 1.1


def launch(bench: Bench) -> None:
    app = bench.offline_tablet([survey_with(30) for _ in range(USUAL_SURVEYS)])
    full = bench.offline_tablet([survey_with(30) for _ in range(200)])
    bare, usual, many = bench.later_launches_ms(f"{bench.peers_url}/bare.html", f"{app}/app/#/", f"{full}/app/#/")
    shown = statistics.median(bench.list_shown_ms[f"{app}/app/#/"][-bench.launches :])
    for until, time in (("the list shows and takes a tap", shown), ("Python runs", usual)):
        measured = f"{time:.0f} ms, {time / bare:.2f} times a bare Brython page ({bare:.0f} ms)"
        row(f"Later launch, {USUAL_SURVEYS} surveys, until {until}", measured, "at most 1.5 times", time <= 1.5 * bare)
    measured = f"{many:.0f} ms, {many / usual:.2f} times that with {USUAL_SURVEYS}"
    row("Later launch with 200 surveys", measured, f"no slower (within {NOISE})", many <= NOISE * usual)


def survey(bench: Bench) -> None:
    targets = {30: 8, 300: 45}
    surveys = {elements: survey_with(elements) for elements in targets}
    app = bench.offline_tablet(list(surveys.values()))
    for elements, target in targets.items():
        url = f"{app}/app/#/s/{surveys[elements]['id']}/storey/s1"
        peer_url = bench.peers_url + add_odk_form(bench.folder / "peers", elements)
        # The large form takes most of a minute to open, and finds its scripts warm from the small one.
        effort = {"launches": min(bench.launches, 3), "warm_ups": 0} if elements > 30 else {}
        ours, peer = bench.later_launches_ms(url, peer_url, **effort)
        measured = f"{ours:.0f} ms, {peer / ours:.1f} times faster than ODK Web Forms ({peer:.0f} ms)"
        row(f"Launch into a survey of {elements} elements", measured, f"at least {target} times", peer >= target * ours)


def first_visit(bench: Bench) -> None:
    sizes = []

    def weigh(exchange) -> None:
        status, headers, body = exchange.forward(exchange.body)
        sizes.append(len(body) + sum(len(f"{name}: {value}\r\n") for name, value in headers.items()))
        exchange.answer(status, headers, body)

    with bench.new_server() as server, FaultProxy(server.url) as proxy:
        proxy.inject(weigh, path="")
        first = bench.launch_ms(f"{proxy.url}/app/")
        bench.device.open_app(proxy.url)
        bench.device.wait_until_offline_ready()
        bench.device.page.goto("about:blank")
    measured = f"{sum(sizes) / 1000:.0f} kB with headers; usable after {first:.0f} ms"
    row("Everything fetched on a first visit", measured, "at most 550 kB", sum(sizes) <= 550_000)


def input_delay(bench: Bench) -> None:
    surveys = {elements: with_a_plan(survey_with(elements)) for elements in (300, 3000)}
    app = bench.offline_tablet(list(surveys.values()))
    delays = {}
    for elements, document in surveys.items():
        with bench.tab(slowdown=1) as page:
            _add_photos(bench, page, app, document, (jpeg(640, 480, seed=seed) for seed in range(1, PHOTOS)))
            tablet = Tablet(bench.device, app, page)
            tablet.section("crack", "k1")
            tablet.add_photos(jpeg(640, 480))
        with bench.tab() as page:
            hand = Hand(bench.device.open_app(app, f"/s/{document['id']}", page))
            page.wait_for_timeout(2000)
            for number in range(min(bench.launches, 3)):
                work_a_round(hand, number)
                work_the_tools(hand, number)
        delays[elements] = delay = percentile(chain(*hand.times.values()), 95)
        kinds = ", ".join(f"{len(times)} {kind} {percentile(times, 95):.0f}" for kind, times in hand.times.items())
        limit, target = (100, "under 100 ms") if elements == 300 else (2 * delays[300], "at most twice that")
        what = f"Tap or key to paint, 95th percentile, {elements:,} elements and {PHOTOS} photos"
        row(what, f"{delay:.0f} ms ({kinds})", target, delay < limit)
        whole = percentile(hand.whole_times, 95)
        row("The same, until all below the first fields is drawn too", f"{whole:.0f} ms", "120 ms", whole <= 120)


def own_form(bench: Bench) -> None:
    document = answered(long_form(200))
    app = bench.offline_tablet([document], f"/s/{document['id']}")
    with bench.tab() as page:
        hand = Hand(bench.device.open_app(app, f"/s/{document['id']}", page))
        page.wait_for_timeout(2000)
        work_a_long_form(hand)
    delay = percentile(chain(*hand.times.values()), 95)
    kinds = ", ".join(f"{len(times)} {kind} {percentile(times, 95):.0f}" for kind, times in hand.times.items())
    row("The same in a programme's form of 200 questions", f"{delay:.0f} ms ({kinds})", "under 100 ms", delay < 100)


def photos(bench: Bench) -> None:
    document = survey_with(30)
    empty, app = bench.offline_tablet([document]), bench.offline_tablet([document])
    camera, memory = _camera(), []
    with bench.tab(slowdown=1) as page:
        for number in (PHOTOS // 5, PHOTOS - PHOTOS // 5):
            _add_photos(bench, page, app, document, islice(camera, number))
            memory.append(_memory_mb(bench, page))
        stored = page.evaluate("navigator.storage.estimate().then((space) => space.usage)") / 1e6
    measured = f"{memory[0]:.0f} MB after {PHOTOS // 5}, {memory[1]:.0f} MB after {PHOTOS}; {stored:.0f} MB stored"
    what = f"Memory while adding {PHOTOS} twelve-megapixel photos"
    row(what, measured, f"does not grow (within {NOISE})", memory[1] <= NOISE * memory[0])
    without, loaded = bench.later_launches_ms(f"{empty}/app/#/", f"{app}/app/#/")
    measured = f"{loaded:.0f} ms, {loaded / without:.2f} times that without them"
    row("Later launch with those photos", measured, f"no slower (within {NOISE})", loaded <= NOISE * without)


def _camera() -> Iterator[bytes]:
    """Different pictures, grainy enough to weigh what a camera's do."""
    generator = random.Random(0)
    picture = Image.frombytes("RGB", (500, 375), generator.randbytes(500 * 375 * 3)).resize((4000, 3000))
    while True:
        picture.paste(tuple(generator.randbytes(3)), (0, 0, 400, 400))
        file = BytesIO()
        picture.save(file, "JPEG", quality=85)
        yield file.getvalue()


def _add_photos(bench: Bench, page: Page, app: str, document: dict, pictures: Iterator[bytes]) -> None:
    """From files on disk, as a camera hands them over, so that their bytes are not the page's to hold."""
    folder = Path(tempfile.mkdtemp(dir=bench.folder))
    for number, picture in enumerate(pictures):
        (folder / f"{number}.jpg").write_bytes(picture)
    tablet = Tablet(bench.device, app, page)
    if page.url == "about:blank":
        tablet.open(f"/s/{document['id']}/photos")
    page.wait_for_timeout(1000)
    paths = list(folder.iterdir())
    newest = page.locator(".thumbs .caption").first
    total = len(paths) + (int(newest.inner_text().split()[-1]) if newest.count() else 0)
    page.locator('input[name="gallery"]').set_input_files(paths)
    wait_until(lambda: newest.count() and newest.inner_text().endswith(f" {total}"), "the photos", timeout=900)
    tablet.wait_until_saved()


def _memory_mb(bench: Bench, page: Page) -> float:
    """What the browser's processes hold for themselves, after a garbage collection."""
    page.request_gc()
    page.wait_for_timeout(3000)
    processes = bench.device.context.browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]
    return sum(psutil.Process(process["id"]).memory_full_info().uss for process in processes) / 1e6


ROWS = {
    "launch": launch,
    "survey": survey,
    "first-visit": first_visit,
    "input": input_delay,
    "form": own_form,
    "photos": photos,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.tablet", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=ROWS, default=list(ROWS), help="the rows to measure")
    parser.add_argument("--launches", type=int, default=7, help="how many launches each median is of")
    options = parser.parse_args()
    for name in options.only:
        with (
            tempfile.TemporaryDirectory() as folder,
            serve_peers(Path(folder, "peers")) as peers_url,
            sync_playwright() as playwright,
            Device(playwright, Path(folder, "profile")) as device,
        ):
            ROWS[name](Bench(device, Path(folder), peers_url, options.launches))
            if device.errors:
                raise SystemExit("\n".join(device.errors))


if __name__ == "__main__":
    main()
