"""Buildings that are no rectangle on a regular grid."""

import pytest
from playwright.sync_api import expect

from tests.support.accessibility import assert_accessible
from tests.support.images import jpeg
from tests.support.plans import COUNT_EFFORT, crossing, drag, drawn, empty_plan, tap, tap_between, type_in
from tests.support.tools import PHONE, go_offline, middle, open_survey, slide, synced, viewport


@pytest.fixture
def phone(new_device):
    return new_device(precompiled=True, **PHONE)


def test_the_l_shaped_block_takes_at_most_60_taps_and_entries(phone, live_server):
    tablet, page = open_survey(phone, live_server, empty_plan(), "drawing", "s1")
    go_offline(tablet, live_server)
    page.evaluate(COUNT_EFFORT)

    type_in(tablet, x="5x5", y="3x4,5", size_x_cm="40", size_y_cm="40", clear_height_m="2,6", height_m="3")
    tablet.tap("Colocar las columnas")
    tap(page, "A1", "A6", "B6", "B4", "D4", "D1", "A1")
    tablet.tap("Quitarlas")
    tablet.tap("Aceptar todo")
    assert_accessible(page)

    tablet.tap("Varios")
    (left, top), (right, bottom) = crossing(page, "C2"), crossing(page, "B3")
    slide(page, ((left - 12, top - 12), (right + 12, bottom + 12)))
    type_in(tablet, diameter_cm="45")
    tablet.tap("Aplicar a 4")

    tablet.tap("Muro")
    tablet.choose("kind", "infill_wall")
    type_in(tablet, thickness_cm="15")
    walls = ("A1-A2", "A3-A4", "A5-A6", "D1-D2", "D3-D4", "A1-B1", "C1-D1", "A6-B6")
    drag(page, *walls, "B4-A5")

    tablet.tap("Abertura")
    type_in(tablet, sill_m="1,8")
    tap_between(page, *walls[:2])
    type_in(tablet, width_m="2")
    tap_between(page, *walls[2:6])
    tablet.tap("Usar como su altura libre")
    expect(drawn(page, "short_column")).to_have_count(4)
    assert_accessible(page)
    tablet.tap("Copiar hacia arriba")
    tablet.expect_title("Piso 2: planta")

    effort = page.evaluate("effort")
    print(f"Taps and entries: {effort}")
    assert min(effort.values()) > 0
    assert effort["taps"] + effort["entries"] <= 60

    live_server.start()
    tablet.submit()
    view = synced(tablet, live_server)
    survey, plan = view["survey"], view["survey"]["plan"]
    assert (survey["format"], len(survey["storeys"])) == (3, 2)
    assert (plan["length_x_m"], plan["length_y_m"], plan["symmetric"]) == (25, 13.5, False)
    assert (plan["wing_length_m"], plan["wing_width_m"], plan["projection_area_percent"]) == (10, 4.5, 18.2)
    for storey in survey["storeys"]:
        columns = [each for each in storey["elements"] if each["kind"] == "column"]
        *straight, skewed = [each for each in storey["elements"] if each["kind"] != "column"]
        assert (storey["area_m2"], len(columns), len(straight)) == (247.5, 20, 8)
        assert [each["label"] for each in columns if each.get("diameter_cm") == 45] == ["B2", "B3", "C2", "C3"]
        assert [each["label"] for each in columns if each.get("clear_height_x_m") == 0.8] == ["A1", "A2", "A3", "A4"]
        assert sum(len(wall.get("openings", [])) for wall in straight) == 6
        assert (skewed["angle_deg"], skewed["length_m"]) == pytest.approx((-41.99, 6.19), abs=0.01)
    # By hand: the piers of three windowed walls, and cos² of the skewed one.
    along_x = 15 * (3 * 260 + 618.87 * 25 / 45.25)
    assert view["result"]["hirosawa"]["storeys"][0]["areas_cm2"]["infill_wall"] == pytest.approx(along_x, rel=1e-4)
    assert "doubtful_input" not in [reason["code"] for reason in view["result"]["outcome"]["reasons"]]


def test_an_outline_from_typed_sides_with_a_courtyard(phone, live_server):
    tablet, page = open_survey(phone, live_server, empty_plan(), "drawing", "s1")
    tablet.tap("Contorno")
    for length, way in (("30", "Hacia la derecha"), ("12+8", "Hacia arriba"), ("30", "Hacia la izquierda")):
        tablet.type("length_m", length)
        page.get_by_role("button", name=way, exact=True).click()
    tablet.tap("Cerrar la figura")
    expect(page.locator('[data-proposal="area_m2"]')).to_contain_text("600 m²")
    tablet.tap("Aceptar todo")

    tablet.tap("Agregar un patio")
    viewport(page)
    box = page.locator(".ground polygon").bounding_box()
    for across, down in ((0.3, 0.25), (0.7, 0.25), (0.7, 0.75), (0.3, 0.75), (0.3, 0.25)):
        page.touchscreen.tap(box["x"] + across * box["width"], box["y"] + down * box["height"])
    expect(page.locator('[data-proposal="area_m2"]')).not_to_contain_text("600 m²")
    expect(page.locator(".overlay")).to_contain_text("Atrio")

    tablet.section("storey", "s1")
    tablet.type("area_m2", "600")
    expect(tablet.field("area_m2")).to_contain_text("El dibujo da 4")
    tablet.field("area_m2").get_by_role("button", name="Usar").click()
    survey = synced(tablet, live_server)["survey"]
    assert survey["plan"]["atrium_area_m2"] == pytest.approx(120, rel=0.05)
    assert survey["plan"]["atrium_area_m2"] + survey["storeys"][0]["area_m2"] == pytest.approx(600, abs=0.02)


def test_tracing_a_slanted_picture_offline(phone, live_server):
    tablet, page = open_survey(phone, live_server, empty_plan(), "drawing", "s1")
    go_offline(tablet, live_server)
    tablet.type("height_m", "3")
    tablet.tap("Calcar")
    tablet.pick_photos(jpeg(seed=3))
    picture = page.locator(".underlay[href^='blob:']")
    expect(picture).to_be_visible()
    box = picture.bounding_box()
    # From its lower left corner to its upper right one, so that its diagonal comes to lie along X.
    page.touchscreen.tap(box["x"], box["y"] + box["height"])
    page.touchscreen.tap(box["x"] + box["width"], box["y"])
    tablet.type("distance_m", "20")
    page.keyboard.press("Enter")
    page.keyboard.press("Enter")
    expect(page.locator(".toast")).to_contain_text("está a escala")

    tablet.tap("Muro")
    tablet.choose("kind", "unreinforced_wall")
    tablet.type("thickness_cm", "25")
    box = picture.bounding_box()
    slide(page, ((box["x"] + 1, middle(box)[1]), (box["x"] + box["width"] - 1, middle(box)[1] + 6)))
    expect(drawn(page, "unreinforced_wall")).to_have_count(1)
    tablet.wait_until_saved()
    tablet.open()
    expect(picture).to_be_visible()
    expect(page.locator(".traced + .ground")).to_have_count(1)

    live_server.start()
    survey = synced(tablet, live_server)["survey"]
    [photo], [wall] = survey["photos"], survey["storeys"][0]["elements"]
    assert (photo["subject"], photo["placement_m"][2:]) == ("s1", pytest.approx([20, 0], abs=0.15))
    assert (wall["direction"], wall["length_m"]) == ("x", pytest.approx(20, abs=0.4))
