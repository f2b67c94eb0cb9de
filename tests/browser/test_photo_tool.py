import math
from io import BytesIO

import pytest
from PIL import ExifTags, Image, ImageDraw
from playwright.sync_api import expect

from tests.support.accessibility import assert_accessible
from tests.support.editing import fresh_survey
from tests.support.images import encode, jpeg, sha256
from tests.support.tools import PHONE, go_offline, middle, open_survey, slide, synced, undo, viewport

SIZE = (4000, 3000)
# A 50 mm ruler over 2,000 pixels, and a crack that leans 30° from the vertical.
RULER = ((600, 2400), (2600, 2400))
PIXEL_MM = 50 / 2000
AS_STORED = {6: Image.Transpose.ROTATE_90, 7: Image.Transpose.TRANSVERSE}
CRACK_MIDDLE = (2800, 1000)
ACROSS = (math.cos(math.radians(30)), math.sin(math.radians(30)))


@pytest.fixture
def phone(new_device):
    return new_device(precompiled=True, **PHONE)


def on_crack(across, along=0):
    return tuple(CRACK_MIDDLE[i] + across * ACROSS[i] + along * (-ACROSS[1], ACROSS[0])[i] for i in (0, 1))


def cracked_wall(width_mm, orientation):
    wall = Image.new("RGB", SIZE, "#d8d4cc")
    pen, half = ImageDraw.Draw(wall), width_mm / PIXEL_MM / 2
    pen.polygon([on_crack(-half, -900), on_crack(half, -900), on_crack(half, 900), on_crack(-half, 900)], "#101010")
    pen.rectangle((RULER[0][0], 2300, RULER[1][0] - 1, 2500), "#101010")
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    return encode(wall.transpose(AS_STORED[orientation]) if orientation in AS_STORED else wall, "JPEG", exif=exif)


def open_crack(phone, live_server):
    crack = {"id": "c1", "storey": "s1", "member": "column", "material": "concrete", "pattern": "diagonal"}
    tablet, page = open_survey(phone, live_server, fresh_survey(cracks=[crack]), "crack", "c1")
    go_offline(tablet, live_server)
    return tablet, page


def on_screen(page, point, size=SIZE):
    viewport(page)
    box = page.locator(".viewport img").bounding_box()
    return box["x"] + point[0] * box["width"] / size[0], box["y"] + point[1] * box["height"] / size[1]


def dark_beside_cross(page):
    """Whether the screen is dark just left of the cross's middle, and just right of it."""
    x, y = middle(viewport(page))
    shot = Image.open(BytesIO(page.screenshot(clip={"x": x - 12, "y": y - 12, "width": 24, "height": 24}))).convert("L")
    return [shot.getpixel((12 + side, 12 - 7)) < 100 for side in (-11, 11)]


def mark(tablet, point, dark_side):
    """Taps close in on the point, to a whole pixel of the screen. What shows there must be that edge."""
    page = tablet.page
    for _tap in range(3):
        page.touchscreen.tap(*map(round, on_screen(page, point)))
    expect(page.get_by_role("button", name="Marcar aquí")).to_be_visible()
    assert dark_beside_cross(page) == [dark_side == "left", dark_side == "right"]
    tablet.tap("Marcar aquí")


@pytest.mark.parametrize(("width_mm", "orientation", "in_doubt"), [(0.3, 1, False), (0.98, 6, True), (0.75, 7, False)])
def test_measuring_a_crack_of_known_width(phone, live_server, width_mm, orientation, in_doubt):
    tablet, page = open_crack(phone, live_server)
    original, half = cracked_wall(width_mm, orientation), width_mm / PIXEL_MM / 2
    tablet.pick_photos(original, through="measure")
    expect(page.get_by_role("button", name="Acercar aquí")).to_be_visible()
    assert_accessible(page)
    mark(tablet, RULER[0], "right")
    mark(tablet, RULER[1], "left")
    tablet.tap("50")
    tablet.tap("Siguiente")
    mark(tablet, on_crack(-half), "right")
    mark(tablet, on_crack(half), "left")
    shown = page.locator(".measured-width").inner_text()
    expect(page.locator(".tool-panel .notice.warn")).to_have_count(int(in_doubt))
    assert_accessible(page)

    tablet.tap("Anterior")
    for _pixel in range(4):
        page.get_by_label("Un píxel a la derecha").click()
    tablet.tap("Marcar aquí")
    expect(page.locator(".measured-width")).not_to_have_text(shown)
    tablet.tap("Anterior")
    for _pixel in range(4):
        page.locator(".viewport").press("ArrowLeft")
    tablet.tap("Marcar aquí")
    expect(page.locator(".measured-width")).to_have_text(shown)
    tablet.tap("Aceptar este ancho")
    expect(page.locator("#crack-grade")).to_contain_text("±")

    live_server.start()
    saved = synced(tablet, live_server)["survey"]
    [crack], [photo] = saved["cracks"], saved["photos"]
    assert crack["width_mm"] == pytest.approx(width_mm, abs=0.011)
    assert 4 * PIXEL_MM <= crack["uncertainty_mm"] <= 4 * PIXEL_MM + 0.011
    assert (crack["measured_with"], crack["measured_photo"]) == ("photo", photo["id"])
    assert (photo["sha256"], photo["width_px"], photo["height_px"]) == (sha256(original), *SIZE)
    assert [each["kind"] for each in photo["marks"]] == ["scale", "width"]


def test_marks_are_kept_as_data_beside_an_untouched_picture(phone, live_server):
    tablet, page = open_crack(phone, live_server)
    original = jpeg(800, 600, orientation=6)
    tablet.add_photos(original)
    page.locator(".thumbs a").click()
    page.locator('main a[href*="/marks/"]').first.click()

    def at(x, y):
        return on_screen(page, (x, y), (1, 1))

    slide(page, (at(0.1, 0.2), at(0.5, 0.6)))
    tablet.tap("Línea")
    for point in ((0.6, 0.1), (0.9, 0.1)):
        page.touchscreen.tap(*at(*point))
    slide(page, (at(0.2, 0.8), at(0.8, 0.8)))
    undo(page)
    tablet.tap("Texto")
    tablet.type("text", "<b>Fierro</b> a la vista")
    page.touchscreen.tap(*at(0.5, 0.75))
    expect(page.locator(".overlay text")).to_have_text("<b>Fierro</b> a la vista")
    expect(page.locator(".mark-list li")).to_have_count(3)
    assert_accessible(page)
    page.locator(".mark-list li", has_text="Línea").get_by_role("button").click()
    undo(page)
    page.go_back()
    expect(page.locator(".marks text")).to_have_text("<b>Fierro</b> a la vista")

    live_server.start()
    [photo] = synced(tablet, live_server)["survey"]["photos"]
    arrow, line, text = photo["marks"]
    assert [each["kind"] for each in photo["marks"]] == ["arrow", "line", "text"]
    assert [arrow[name] for name in ("x1", "y1", "x2", "y2")] == pytest.approx([0.1, 0.2, 0.5, 0.6], abs=0.01)
    assert (line["x1"], line["x2"], text["x1"], text["y1"]) == pytest.approx((0.6, 0.9, 0.5, 0.75), abs=0.01)
    assert live_server.api("surveyor").get(f"/api/v1/photos/{photo['sha256']}").content == original
