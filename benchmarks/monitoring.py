"""A block whose 200 cracks were read, each with a photo, on 24 visits: its pages, and its report's memory."""

import argparse
import io
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.memory import PATIENCE_S, REPORT_MB, measure, photos, signed_in
from benchmarks.portfolio import LIMIT_MS, WARM_UP, Site
from benchmarks.reporting import percentile, row
from server.store.accounts import find_user
from server.store.photos.saving import save_photo
from server.workflow.upgrading import open_folder
from tests.support.facilities import row_of
from tests.support.images import sha256
from tests.support.live_server import LiveServer
from tests.support.monitoring import again, crack, first_visit
from tests.support.portfolio import add


def fill(server: LiveServer, cracks: int, visits: int) -> tuple[str, str]:
    """Returns the ids of the last visit and of the facility. Only the photos that a report shows are stored."""
    pictures = photos(2 * cracks)
    survey = first_visit(*(crack(f"k{number}", width_mm=0.1) for number in range(cracks)), day="2024-01-01")
    with open_folder(server.data) as store:
        with store.read() as session:
            surveyor = find_user(session, "surveyor")
        assert surveyor
        for picture in pictures:
            save_photo(store, sha256(picture), io.BytesIO(picture), surveyor)
        for visit in range(visits):
            if visit:
                widths = {f"k{number}": round(0.1 + visit * (number % 3) / 100, 2) for number in range(cracks)}
                survey = again(survey, f"{2024 + visit // 12}-{visit % 12 + 1:02}-01", **widths)
            shown = {0: pictures[:cracks], visits - 1: pictures[cracks:]}.get(visit)
            hashes = map(sha256, shown or (f"{visit} {number}".encode() for number in range(cracks)))
            survey["photos"] = [{"id": f"p{n}", "sha256": each, "subject": f"k{n}"} for n, each in enumerate(hashes)]
            add(store, survey, by=surveyor)
        return survey["id"], row_of(store, survey).facility_id


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cracks", type=int, default=200)
    parser.add_argument("--visits", type=int, default=24)
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        for cracks in (options.cracks // 2, options.cracks):
            server = LiveServer.with_accounts(Path(scratch, str(cracks)))
            survey_id, facility_id = fill(server, cracks, options.visits)
            what, page = f"{cracks} cracks and {options.visits} visits", f"/review/surveys/{survey_id}"
            pages = {"the survey's page": page, "a crack's sheet": f"{page}/data?at=cracks/k2"}
            pages["the facility's page"] = f"/review/facilities/{facility_id}"
            with server:
                site = Site(server)
                for name, path in pages.items() if cracks == options.cracks else ():
                    slow = percentile([site.milliseconds(path) for _ in range(WARM_UP + 60)][WARM_UP:], 95)
                    row(f"{what}: {name}, 95th percentile", f"{slow:.0f} ms", f"under {LIMIT_MS} ms", slow < LIMIT_MS)
                ask = partial(signed_in(server).get, f"{page}/report.pdf", timeout=PATIENCE_S)
                _answer, idle, peak, words = measure(server, ask)
            row(
                f"{what}: its report, with {2 * cracks} photos",
                words,
                f"{REPORT_MB} MB above idle",
                peak - idle <= REPORT_MB,
            )


if __name__ == "__main__":
    main()
