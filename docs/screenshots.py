"""Retakes the manual's pictures from the demo, in Spanish: make screenshots"""

from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import Page, sync_playwright

from tests.support.accounts import PASSWORD
from tests.support.cases import load_case
from tests.support.devices import Device
from tests.support.live_server import LiveServer
from tests.support.tablet import Tablet, open_case

IMAGES = Path(__file__).parent / "images"
PHONE, TABLET, LAPTOP = (390, 640), (1024, 720), (1200, 860)


def take(page: Page, name: str, size: tuple[int, int]) -> None:
    page.set_viewport_size({"width": size[0], "height": size[1]})
    page.wait_for_timeout(1500)
    # Small, since the field guide's go to every tablet.
    Image.open(BytesIO(page.screenshot())).save(IMAGES / f"{name}.webp", quality=50 if size == PHONE else 75, method=6)


def example(case: str, name: str) -> dict:
    return load_case(case) | {"facility": {"name": name}}


def main() -> None:
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = LiveServer(Path(folder, "data"), "--demo")
        with server, Device(playwright, Path(folder, "profile")) as device:
            for name in ("surveyor", "supervisor"):
                server.cli("user", "password", name, "--password-stdin", stdin=PASSWORD + "\n")
            page = device.page
            page.goto(f"{server.url}/review/")
            page.get_by_label("Usuario").fill("supervisor")
            page.get_by_label("Contraseña").fill(PASSWORD)
            page.keyboard.press("Enter")
            page.locator("table a.row-link[href*=surveys]").nth(1).click()
            take(page, "survey", LAPTOP)
            page.goto(f"{server.url}/review/programme")
            take(page, "programme", LAPTOP)

            tablet = Tablet(device, server.url).open().sign_in()
            device.wait_until_offline_ready()
            open_case(tablet, server, example("three-storey-masonry", "Policlínico de ejemplo"))
            take(page, "sections", PHONE)
            tablet.add_crack({"member": "column", "material": "concrete"})
            tablet.tap("1")
            page.locator("[data-field=width_mm]").evaluate("field => field.scrollIntoView()")
            take(page, "crack", PHONE)
            page.set_viewport_size({"width": TABLET[0], "height": TABLET[1]})
            pavilion = example("frame-pavilion", "Pabellón quirúrgico de ejemplo")
            for axis in "xy":
                places = {each[f"{axis}_m"] for each in pavilion["storeys"][0]["elements"]}
                pavilion["plan"][f"axes_{axis}_m"] = sorted(places)
            open_case(tablet, server, pavilion)
            tablet.section("drawing", "s1")
            take(page, "plan", TABLET)


if __name__ == "__main__":
    main()
