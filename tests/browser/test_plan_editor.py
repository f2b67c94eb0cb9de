import re

import pytest
from playwright.sync_api import expect

from survey_forms.checks.validation import errors
from tests.support.accessibility import assert_accessible
from tests.support.cases import load_case, load_expected
from tests.support.editing import fresh_survey
from tests.support.plans import COUNT_EFFORT, crossing, drag, drawn, empty_plan, pavilion, tap, tap_between, type_in
from tests.support.tools import PHONE, go_offline, open_survey, slide, synced, undo


@pytest.fixture
def phone(new_device):
    return new_device(precompiled=True, **PHONE)


def without(record, *names):
    return {name: value for name, value in record.items() if name not in names}


def test_the_launch_does_not_load_the_tools(phone, live_server):
    tablet, page = open_survey(phone, live_server, pavilion())
    tablet.open("/").expect_title("Mis levantamientos")
    assert not [name for name in page.evaluate("Object.keys(__BRYTHON__.imported)") if name.startswith("client.tools")]


def test_the_pavilion_takes_at_most_40_taps_and_entries(phone, live_server):
    tablet, page = open_survey(
        phone, live_server, without(fresh_survey("frame-pavilion"), "structure", "plan", "storeys")
    )
    go_offline(tablet, live_server)
    page.evaluate(COUNT_EFFORT)

    page.locator('main a[href$="/structure"]').tap()
    tablet.choose("system", "frames")
    type_in(tablet, concrete_strength_kgf_cm2="214")
    page.locator('main a[href$="/plan"]').tap()
    type_in(tablet, length_x_m="34,5", length_y_m="13,5")
    tablet.choose("symmetric", "true")
    page.locator('main a[href$="/storeys"]').tap()
    tablet.tap("Agregar un piso")
    type_in(tablet, height_m="3", area_m2="465,75", weight_tf="590")
    page.locator('main a[href*="/drawing/"]').tap()
    type_in(tablet, x="6x5,75", y="4,85 2,45 6,2", size_x_cm="60", size_y_cm="60", clear_height_m="2,4")
    tablet.tap("Colocar las columnas")
    for level in range(2, 6):
        tablet.tap("Copiar hacia arriba")
        tablet.expect_title(f"Piso {level}: planta")
    type_in(tablet, weight_tf="429")

    effort = page.evaluate("effort")
    assert min(effort.values()) > 0
    assert effort["taps"] + effort["entries"] <= 40

    live_server.start()
    tablet.submit()
    view = synced(tablet, live_server)
    for ours, theirs in zip(view["survey"]["storeys"], load_case("frame-pavilion")["storeys"], strict=True):
        assert without(ours, "id", "elements") == without(theirs, "id", "elements")
        assert [without(e, "id", "label") for e in ours["elements"]] == [
            without(e, "id", "count") for e in theirs["elements"]
        ]
    expected = load_expected("frame-pavilion")["hirosawa"]
    assert view["result"]["hirosawa"]["verdict"] == expected["verdict"]
    assert [row["is"] for row in view["result"]["hirosawa"]["storeys"]] == pytest.approx(
        [row["is"] for row in expected["storeys"]], abs=1e-6
    )


def test_columns_that_were_typed_and_are_then_drawn_are_pointed_out_and_removed(phone, live_server):
    survey = fresh_survey("frame-pavilion")
    survey["storeys"][0]["elements"] = [{"id": "c", "kind": "column", "size_x_cm": 40, "size_y_cm": 40, "count": 6}]
    tablet, page = open_survey(phone, live_server, survey, "drawing", "s1")
    type_in(tablet, x="2x5", y="5", size_x_cm="40", size_y_cm="40")
    tablet.tap("Colocar las columnas")
    expect(page.locator(".plan-warnings")).to_contain_text("dibujados en la planta (6). Si son los mismos")
    tablet.tap("Mostrar")
    tablet.tap("Quitar")
    expect(page.locator(".plan-warnings")).to_be_empty()
    assert [each.get("count") for each in synced(tablet, live_server)["survey"]["storeys"][0]["elements"]] == [None] * 6


def test_the_plan_fills_the_screen_folds_its_panel_and_gives_the_frame_back(new_device, live_server):
    device = new_device(precompiled=True, viewport={"width": 1100, "height": 700}, has_touch=True)
    _tablet, page = open_survey(device, live_server, pavilion(), "drawing", "s1")
    expect(page.locator("header .redo")).to_be_visible()
    assert page.locator("main").bounding_box()["width"] == 1100
    assert page.locator(".viewport").bounding_box()["width"] < 800
    page.locator(".fold").tap()
    assert page.locator(".viewport").bounding_box()["width"] > 1000
    prompt = page.locator(".tool-stage .tool-prompt").bounding_box()
    assert prompt["x"] + prompt["width"] <= page.locator(".plan-bar").bounding_box()["x"]

    page.locator("a.back").tap()
    expect(page.locator("header .redo")).to_be_hidden()
    assert page.locator("main").bounding_box()["width"] < 900


def test_a_wall_is_kept_when_the_screen_is_left_before_it_is_drawn(phone, live_server):
    tablet, page = open_survey(phone, live_server, pavilion(), "drawing", "s1")
    plan = page.url.partition("#")[2]
    tablet.tap("Muro")
    tablet.choose("kind", "infill_wall")
    tablet.type("thickness_cm", "15")
    tap(page, "A1")
    page.evaluate("addEventListener('pointerup', () => document.querySelector('a.back').click(), {once: true})")
    tap(page, "A2")
    expect(page.locator(".plan-screen")).to_have_count(0)
    tablet.wait_until_saved()
    expect(drawn(tablet.open(plan).page, "infill_wall")).to_have_count(1)


def test_walls_between_grid_points(phone, live_server):
    survey = pavilion()
    survey["cracks"] = [{"id": "c1", "storey": "s1", "element": "s1e28"}]
    tablet, page = open_survey(phone, live_server, survey, "drawing", "s1")
    prompt = page.locator(".tool-stage .tool-prompt")
    tablet.tap("Muro")
    tap(page, "A1", "A3")
    expect(prompt).to_contain_text("Indique tipo y espesor")
    tablet.choose("kind", "infill_wall")
    tablet.type("thickness_cm", "15")
    tap(page, "A3")
    expect(drawn(page, "infill_wall")).to_have_count(2)
    tap(page, "A1", "A2")
    expect(prompt).to_contain_text("Ya hay un muro")

    tablet.choose("kind", "concrete_wall")
    tablet.choose("with_columns", "true")
    tap(page, "A7", "B7")
    expect(drawn(page, "column")).to_have_count(26)
    undo(page)
    expect(drawn(page, "column")).to_have_count(28)
    tap(page, "C7", "D7")
    expect(drawn(page, "wall_m2")).to_have_count(1)
    assert_accessible(page)

    saved = synced(tablet, live_server)["survey"]
    walls = [element for element in saved["storeys"][0]["elements"] if element["kind"] != "column"]
    assert [(wall["label"], wall["length_m"], wall.get("end_columns")) for wall in walls] == [
        ("A1-A2", 5.15, None),
        ("A2-A3", 5.15, None),
        ("C7-D7", 6.8, 2),
    ]
    assert saved["cracks"] == survey["cracks"]
    assert not [problem for problem in errors(saved) if problem["address"][0] == "storeys"]


def test_editing_one_element_or_many(phone, live_server):
    tablet, page = open_survey(phone, live_server, pavilion(), "drawing", "s1")
    tap(page, "D2")
    tablet.type("clear_height_y_m", "1")
    expect(drawn(page, "short_column")).to_have_count(1)
    expect(page.locator(".plan-legend")).to_contain_text("Columna corta")
    assert_accessible(page)
    page.mouse.click(*crossing(page, "D7"))
    tablet.tap("Quitar")

    tablet.tap("Varios")
    (left, y), (right, _) = crossing(page, "A1"), crossing(page, "A7")
    slide(page, ((left - 15, y - 15), (right + 15, y + 15)))
    tap(page, "A4")
    tablet.type("clear_height_x_m", "1,1")
    assert_accessible(page)
    tablet.tap("Aplicar a 6")
    expect(drawn(page, "short_column")).to_have_count(7)
    (left, y), (right, _) = crossing(page, "D3"), crossing(page, "D5")
    slide(page, ((left - 15, y - 15), (right + 15, y + 15)))
    expect(page.get_by_role("button", name="Aplicar a 3")).to_be_visible()
    tablet.tap("Todas las columnas")
    tablet.type("size_y_cm", "55")
    tablet.tap("Aplicar a 27")
    expect(tablet.entry("size_y_cm")).to_have_value("55")
    tablet.tap("Quitar 27")
    expect(page.locator(".content g[class*=column]")).to_have_count(0)
    undo(page)
    expect(drawn(page, "short_column")).to_have_count(7)
    tablet.tap("Editar")
    tap(page, "B1")
    tablet.type("label", "Junto a la puerta")
    undo(page)
    expect(tablet.entry("label")).to_have_value("")
    undo(page)
    tablet.type("label", "Junto a la puerta")

    elements = synced(tablet, live_server)["survey"]["storeys"][0]["elements"]
    assert [element["id"] for element in elements] == [f"s1e{number}" for number in range(1, 28)]
    assert {(element["size_x_cm"], element["size_y_cm"]) for element in elements} == {(60, 60)}
    assert elements[7]["label"] == "Junto a la puerta"
    assert [e["id"] for e in elements if e.get("clear_height_x_m") == 1.1] == [f"s1e{n}" for n in (1, 2, 3, 5, 6, 7)]
    assert [e["id"] for e in elements if e.get("clear_height_y_m") == 1] == ["s1e23"]


def test_pinching_in_to_pin_a_crack(phone, live_server):
    tablet, page = open_survey(phone, live_server, pavilion(), "drawing", "s1")
    bay = crossing(page, "B4")[0] - crossing(page, "B3")[0]
    x, y = crossing(page, "B3")
    slide(page, ((x - 20, y), (x - 60, y)), ((x + 20, y), (x + 60, y)))
    assert crossing(page, "B4")[0] - crossing(page, "B3")[0] == pytest.approx(3 * bay, rel=0.03)
    assert crossing(page, "B3") == pytest.approx((x, y), abs=3)
    slide(page, ((x, y), (x + 40, y - 30)))
    assert crossing(page, "B3") == pytest.approx((x + 40, y - 30), abs=3)

    tap(page, "B3")
    tablet.tap("Agregar una grieta")
    tablet.expect_title("Grieta 1")
    page.go_back()
    tablet.tap("Grieta")
    (left, top), (right, bottom) = crossing(page, "D5"), crossing(page, "C6")
    page.touchscreen.tap((left + right) / 2, (top + bottom) / 2)
    tablet.expect_title("Grieta 2")
    page.go_back()
    x, y = crossing(page, "B3")
    page.touchscreen.tap(x, y - 20)
    tablet.expect_title("Grieta 1")

    on_column, in_bay = synced(tablet, live_server)["survey"]["cracks"]
    assert without(on_column, "id", "follows") == {
        "storey": "s1",
        "element": "s1e10",
        "member": "column",
        "material": "concrete",
    }
    assert "element" not in in_bay
    assert (in_bay["x_m"], in_bay["y_m"]) == pytest.approx((25.9, 10.4), abs=0.3)


def test_a_bad_grid_lays_nothing_and_an_empty_storey_above_is_filled(phone, live_server):
    survey = fresh_survey("frame-pavilion", storeys=[{"id": "s1", "height_m": 3}, {"id": "s2", "height_m": 4}])
    tablet, page = open_survey(phone, live_server, survey, "drawing", "s1")
    tablet.type("x", "6x575")
    tablet.type("y", "4")
    tablet.type("size_x_cm", "40")
    tablet.tap("Colocar las columnas")
    expect(page.locator(".tool-panel .wrong")).to_contain_text("«6x575»: la distancia va en metros")
    assert_accessible(page)
    tablet.type("x", "2x5,75")
    expect(page.locator(".tool-panel")).to_contain_text("3 × 2 ejes, en 11,5 × 4 m.")
    tablet.tap("Colocar las columnas")
    expect(tablet.entry("size_y_cm")).to_be_focused()
    tablet.type("size_y_cm", "40")
    tablet.tap("Colocar las columnas")
    tablet.tap("Copiar hacia arriba")
    tablet.expect_title("Piso 2: planta")

    storeys = synced(tablet, live_server)["survey"]["storeys"]
    assert [(storey["height_m"], len(storey["elements"])) for storey in storeys] == [(3, 6), (4, 6)]
    assert len({element["id"] for storey in storeys for element in storey["elements"]}) == 12


def test_correcting_a_spacing_moves_what_stands_on_the_axes(phone, live_server):
    tablet, page = open_survey(phone, live_server, empty_plan(), "drawing", "s1")
    type_in(tablet, x="5,5 6 6", y="2x4", size_x_cm="40", size_y_cm="40", height_m="3")
    tablet.tap("Colocar las columnas")
    tablet.tap("Toda la retícula")
    tablet.tap("Muro")
    tablet.choose("kind", "infill_wall")
    tablet.type("thickness_cm", "15")
    drag(page, "A1-A2")
    tablet.tap("Copiar hacia arriba")
    tablet.expect_title("Piso 2: planta")
    tablet.tap("Ejes")
    tablet.type("x", "6,5 6 6")
    tablet.tap("Colocar las columnas")
    tap(page, "A2")
    tablet.type("size_x_cm", "60")
    tablet.tap("Columna")
    expect(drawn(page, "slender_column")).to_have_count(11)

    storeys = synced(tablet, live_server)["survey"]["storeys"]
    for storey, length in zip(storeys, (6.1, 6), strict=True):
        *columns, wall = storey["elements"]
        assert [column["x_m"] for column in columns] == [0, 6.5, 12.5, 18.5] * 3
        assert wall["length_m"] == length
        assert storey["outline_m"] == [0, 0, 18.5, 0, 18.5, 8, 0, 8]


def test_undo_shows_what_it_changes_and_can_be_redone(phone, live_server):
    tablet, page = open_survey(phone, live_server, pavilion(), "drawing", "s1")
    redo = page.get_by_role("button", name="Rehacer")
    expect(redo).to_be_disabled()
    tap(page, "D7")
    tablet.tap("Quitar")
    tablet.section("structure")
    undo(page)
    tablet.expect_title("Piso 1: planta")
    expect(drawn(page, "column")).to_have_count(28)
    expect(page.locator(".halo path").first).to_have_attribute("d", re.compile("^M[^M]+$"))
    redo.click()
    expect(drawn(page, "column")).to_have_count(27)

    tablet.tap("Copiar hacia arriba")
    tablet.expect_title("Piso 2: planta")
    undo(page)
    tablet.expect_title("Piso 1: planta")
    redo.click()
    tablet.expect_title("Piso 2: planta")
    assert [len(each["elements"]) for each in synced(tablet, live_server)["survey"]["storeys"]] == [27, 27]


def test_an_overlap_is_warned_of_and_leads_to_its_element(phone, live_server):
    survey = pavilion()
    overlapping = survey["storeys"][0]["elements"][0] | {"id": "overlapping", "label": "Gemela", "x_m": 0.1}
    survey["storeys"][0]["elements"].append(overlapping)
    tablet, page = open_survey(phone, live_server, survey, "drawing", "s1")
    expect(page.locator(".plan-warnings")).to_contain_text("Se superpone")
    tablet.tap("Mostrar")
    expect(tablet.entry("label")).to_have_value("Gemela")
    tablet.tap("Quitar")
    expect(page.locator(".plan-warnings")).to_be_hidden()


def test_free_heights_are_taken_from_the_plan_as_it_is_and_not_from_an_older_warning(phone, live_server):
    tablet, page = open_survey(phone, live_server, pavilion(), "drawing", "s1")
    tablet.tap("Muro")
    tablet.choose("kind", "infill_wall")
    tablet.type("thickness_cm", "15")
    drag(page, "A1-A2", "A4-A5")
    tablet.tap("Abertura")
    tablet.type("sill_m", "1,8")
    tap_between(page, "A1-A2")
    expect(page.locator(".plan-warnings")).to_contain_text("ventana: 2.")
    # The button is pressed as the second window is made, before the check in the background can run.
    page.evaluate("""() => {
        const offered = document.querySelector(".plan-warnings button");
        addEventListener("pointerup", () => offered.click(), {once: true});
    }""")
    tap_between(page, "A4-A5")
    expect(drawn(page, "short_column")).to_have_count(4)

    elements = synced(tablet, live_server)["survey"]["storeys"][0]["elements"]
    assert [each["id"] for each in elements if "clear_height_x_m" in each] == ["s1e1", "s1e2", "s1e4", "s1e5"]


def test_an_opening_is_kept_when_its_bay_is_drawn_again_and_can_be_edited(phone, live_server):
    tablet, page = open_survey(phone, live_server, pavilion(), "drawing", "s1")
    tablet.tap("Muro")
    tablet.choose("kind", "confined_wall")
    tablet.type("thickness_cm", "15")
    drag(page, "A1-A2")
    tablet.tap("Abertura")
    tablet.choose("kind", "door")
    tablet.type("width_m", "90 cm")
    tap_between(page, "A1-A2")
    expect(page.locator(".toast")).to_contain_text("Quedan tramos de 2,1")
    tablet.tap("Muro")
    drag(page, "A1-A3")
    expect(drawn(page, "confined_wall")).to_have_count(2)
    tablet.tap("Editar")
    tap_between(page, "A1-A2")
    tablet.type("start_m", "1")
    assert_accessible(page)

    walls = synced(tablet, live_server)["survey"]["storeys"][0]["elements"][28:]
    assert [[without(each, "id") for each in wall.get("openings", [])] for wall in walls] == [
        [{"kind": "door", "start_m": 1, "width_m": 0.9}],
        [],
    ]
