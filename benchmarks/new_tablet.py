"""A new tablet of a surveyor with a long history, at 100 kbit/s: how soon an urgent finding leaves, and its heap."""

import argparse
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import CDPSession, Playwright, sync_playwright

from benchmarks.filling import fill
from benchmarks.reporting import row
from benchmarks.slow_link import BYTES_PER_SECOND, DELAY_MS
from tests.support.devices import Device
from tests.support.live_server import Api, LiveServer
from tests.support.tablet import Tablet
from tests.support.waiting import wait_until

ASSIGNMENTS_A_SURVEY = 2.5
SAMPLE_MS = 3000
STORED = """() => new Promise(done => indexedDB.open("grieta").onsuccess = ({target: {result: database}}) => {
    const stamps = IDBKeyRange.bound('user/"surveyor"/stamp/', 'user/"surveyor"/stamp0');
    database.transaction("entries").objectStore("entries").count(stamps).onsuccess = event => done(event.target.result);
    database.close();
})"""


def heap_mb(session: CDPSession) -> float:
    session.send("HeapProfiler.collectGarbage")
    return session.send("Runtime.getHeapUsage")["usedSize"] / 1e6


def seconds_to_send(tablet: Tablet, api: Api) -> float:
    """From the tap on category 4 until the server calls the survey urgent."""
    survey_id = tablet.start_survey("Posta dañada")
    tablet.section("condition")
    started = time.monotonic()
    tablet.choose("damage_category", 4)

    def is_urgent() -> bool:
        tablet.page.wait_for_timeout(100)
        return (api.get(f"/api/v1/surveys/{survey_id}").json().get("standing") or {}).get("code") == "urgent"

    wait_until(is_urgent, "the finding", timeout=120)
    return time.monotonic() - started


def first_sync(playwright: Playwright, folder: Path, surveys: int) -> tuple[list[float], float, float]:
    """The seconds that two findings took, those of the whole download, and the highest heap on the list meanwhile."""
    fill(folder / "data", surveys, surveyors=1, facilities=int(surveys * ASSIGNMENTS_A_SURVEY))
    with LiveServer(folder / "data") as server, Device(playwright, folder / "profile") as device:
        tablet = Tablet(device, server.url).open()
        device.wait_until_offline_ready()
        page = tablet.open().page
        session = device.context.new_cdp_session(page)
        link = {"offline": False, "latency": DELAY_MS}
        session.send("Network.enable")
        session.send(
            "Network.emulateNetworkConditions",
            link | dict.fromkeys(("downloadThroughput", "uploadThroughput"), BYTES_PER_SECOND),
        )
        api = server.api("surveyor")
        started, heaps = time.monotonic(), []

        def stay_on_the_list(until: float) -> None:
            def sample() -> bool:
                page.wait_for_timeout(SAMPLE_MS)
                heaps.append(heap_mb(session))
                return page.evaluate(STORED) >= until

            tablet.go("/")
            wait_until(sample, "the download", timeout=60 + surveys)

        # One finding at once, and one in the middle of the history.
        tablet.sign_in()
        findings = [seconds_to_send(tablet, api)]
        stay_on_the_list(surveys / 3)
        findings.append(seconds_to_send(tablet, api))
        stay_on_the_list(surveys + len(findings))
        seconds = time.monotonic() - started
        stay_on_the_list(0)
        assert not device.errors, device.errors
    return findings, seconds, max(heaps)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--surveys", type=int, default=2000, help="compared with a tenth as many")
    many = parser.parse_args().surveys
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        few, (findings, seconds, heap) = (
            first_sync(playwright, Path(folder, str(count)), count) for count in (many // 10, many)
        )
    what = f"A new tablet with {many:,} surveys and {int(many * ASSIGNMENTS_A_SURVEY):,} assignments to fetch"
    times = " / ".join(f"{each:.1f}" for each in findings)
    row(f"{what}: an urgent finding, recorded at once / later", f"{times} s", "10 s", max(findings) <= 10)
    what = f"Its highest heap on the list, after collecting garbage, with {many:,} / {many // 10:,} surveys"
    row(what, f"{heap:.0f} / {few[2]:.0f} MB", "Twice", heap <= 2 * few[2])
    row("Its whole download", f"{seconds:.0f} / {few[1]:.0f} s")


if __name__ == "__main__":
    main()
