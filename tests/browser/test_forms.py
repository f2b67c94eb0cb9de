"""Filling in a survey on the tablet."""

import pytest
from playwright.sync_api import expect

from server.store.actors import COMMAND_LINE
from server.store.installation import set_country
from server.workflow.upgrading import open_folder
from tests.support.cases import load_case
from tests.support.tablet import Tablet, on_server, open_case


@pytest.fixture
def tablet(live_server, new_device):
    position = {"latitude": -36.6066123, "longitude": -72.1034456, "accuracy": 7.6}
    device = new_device(precompiled=True, service_workers="block", geolocation=position, permissions=["geolocation"])
    return Tablet(device, live_server.url).open().sign_in()


def test_numbers_are_read_as_people_type_them(tablet, live_server):
    open_case(tablet, live_server, "three-storey-masonry")
    for text in ("0,3", "0.3", ",3"):
        tablet.add_crack()
        tablet.entry("width_mm").press_sequentially(text)
        expect(tablet.entry("width_mm")).to_have_value(text)
    tablet.section("storey", "s1")
    tablet.type("weight_tf", "1.234,5")
    tablet.section("storey", "s2")
    tablet.type("weight_tf", "1,234")
    expect(tablet.field("weight_tf")).to_contain_text("¿Quiso decir 1,234 (cerca de 1,2) o 1234?")
    assert on_server(tablet, live_server)["storeys"][1]["weight_tf"] == "1,234"
    tablet.tap("Usar 1234")
    tablet.type("height_m", "285")
    expect(tablet.field("height_m")).to_contain_text("Si está en cm")
    tablet.tap("Usar 2,85 m")

    expect(tablet.page.locator("input[type=number]")).to_have_count(0)
    survey = on_server(tablet, live_server)
    assert [crack["width_mm"] for crack in survey["cracks"][1:]] == [0.3] * 3
    assert [storey.get("weight_tf") for storey in survey["storeys"]] == [1234.5, 1234, None]
    assert survey["storeys"][1]["height_m"] == 2.85


def test_a_killed_page_returns_to_the_same_field_with_its_value(tablet):
    tablet.start_survey("Posta de ejemplo")
    crack = tablet.add_crack()
    page = tablet.page
    tablet.entry("width_mm").press_sequentially("1,5")
    with page.expect_file_chooser():
        page.get_by_text("Tomar una foto").click()
    successor = Tablet(tablet.device, tablet.url, tablet.device.new_tab())
    page.close(run_before_unload=False)

    assert successor.open().item_id == crack
    expect(successor.entry("width_mm")).to_have_value("1,5")


def test_grades_actions_and_priorities_show_at_once(tablet):
    tablet.start_survey()
    tablet.add_crack({"member": "column", "material": "concrete"})
    for width, grade in (("0,3", "ligero"), ("1", "fuerte"), ("1,5", "grave")):
        tablet.tap(width)
        expect(tablet.page.locator("#crack-grade")).to_have_text(f"Daño estructural {grade}")
    tablet.section("condition")
    tablet.choose("damage_category", 3)
    expect(tablet.page.locator("#category-action")).to_contain_text("Apuntalar y desalojar")
    tablet.section("items")
    tablet.follow("Agregar un componente")
    tablet.enter(["non_structural"], {"name": "Cielo falso", "vulnerability": "low", "consequence": "medium"})
    expect(tablet.page.locator("#item-priority")).to_contain_text("Prioridad 6")


def test_storeys_and_elements_are_copied_and_counted(tablet, live_server):
    open_case(tablet, live_server, "three-storey-masonry")
    areas = tablet.page.locator(".totals dd")
    tablet.section("storey", "s1")
    expect(areas).to_have_text(["6,90 m²", "4,50 m²", "0,00 m²"])
    tablet.tap_row("4,6 m")
    tablet.page.get_by_label("Uno más").click()
    expect(areas.first).to_have_text("7,59 m²")
    tablet.follow("Copiar")
    expect(areas.first).to_have_text("15,18 m²")
    tablet.follow("Listo")
    tablet.page.once("dialog", lambda question: question.accept())
    tablet.follow("Copiar este piso hacia arriba")
    tablet.expect_title("Piso 2")

    ground, copy, *_ = storeys = on_server(tablet, live_server)["storeys"]
    assert [element["count"] for element in copy["elements"]] == [11, 8, 6, 11]
    assert copy["height_m"] == ground["height_m"]
    assert len({element["id"] for storey in storeys for element in storey["elements"]}) == 14


def test_removals_are_undone_in_turn_and_never_take_a_crack_along(tablet, live_server):
    survey = open_case(tablet, live_server, "three-storey-masonry")
    tablet.section("element", "s2", "s2e2")
    tablet.choose("kind", "column")
    tablet.page.locator("header").get_by_text("Deshacer").click()
    expect(tablet.entry("length_m")).to_have_value("3")
    tablet.follow("Quitar")
    tablet.section("storey", "s1")
    tablet.follow("Quitar")
    reduced = on_server(tablet, live_server)
    assert [len(storey["elements"]) for storey in reduced["storeys"]] == [2, 3]
    assert reduced["cracks"][0]["width_mm"] == 12 and "storey" not in reduced["cracks"][0]

    for _ in range(2):
        tablet.page.locator("header").get_by_text("Deshacer").click()
    expect(tablet.entry("length_m")).to_have_value("3")
    assert on_server(tablet, live_server) == survey


def test_undo_never_reaches_back_past_later_work(tablet, live_server):
    open_case(tablet, live_server, "three-storey-masonry")
    tablet.section("storeys")
    tablet.follow("Copiar el último piso")
    tablet.follow("Agregar un muro")
    tablet.type("length_m", "7")
    for elements in (4, 3):
        tablet.page.locator(".bar .undo").click()
        top = on_server(tablet, live_server)["storeys"][3]["elements"]
        assert (len(top), [each for each in top if each.get("length_m") == 7]) == (elements, [])


def test_a_double_tap_acts_once(tablet, live_server):
    open_case(tablet, live_server, "three-storey-masonry")
    tablet.section("submit")
    tablet.page.get_by_text("Entregar el levantamiento").dblclick(delay=60)
    expect(tablet.page.locator("#result")).to_be_visible()


def test_a_reference_to_what_is_gone_can_be_cleared(tablet, live_server):
    survey = load_case("three-storey-masonry")
    survey["cracks"][0]["measured_photo"] = "gone"
    open_case(tablet, live_server, survey)
    tablet.section("submit")
    tablet.tap("Quitar la referencia")
    expect(tablet.page.get_by_text("Entregar el levantamiento")).to_be_visible()


def test_what_is_missing_leads_to_its_field(tablet, live_server):
    survey = load_case("mixed-ward")
    del survey["storeys"][2]["elements"][1]["thickness_cm"], survey["location"]["longitude"]
    open_case(tablet, live_server, survey)
    expect(tablet.page.locator("a.row", has_text="Pisos")).to_contain_text("Por completar: 1")
    expect(tablet.page.locator("a.row", has_text="Planta")).to_contain_text("Completo")
    tablet.section("submit")
    expect(tablet.page.locator("a.row")).to_contain_text(["Longitud", "Piso 3 › Muro de hormigón 2 › Espesor"])
    expect(tablet.page.get_by_text("Entregar el levantamiento")).to_have_count(0)

    tablet.tap_row("Espesor")
    expect(tablet.entry("thickness_cm")).to_be_focused()
    tablet.page.keyboard.type("20")
    tablet.follow("Listo")
    tablet.expect_title("Antes de irse")
    tablet.tap_row("Longitud")
    tablet.tap("Usar mi ubicación GPS")
    expect(tablet.entry("longitude")).to_have_value("-72,103446")
    tablet.page.locator("a.back").click()
    tablet.expect_title("Antes de irse")
    tablet.submit()
    expect(tablet.page.locator("#result")).to_contain_text("0,081")
    expect(tablet.page.locator("a.row", has_text="Antes de irse")).not_to_contain_text("entregar")


def test_markup_stays_text_and_a_discarded_draft_comes_back(tablet):
    name = '<img src=x onerror="alert(1)"> Ñuble'
    tablet.start_survey(name)
    tablet.section()
    tablet.expect_title(name)
    tablet.follow("Descartar este borrador")
    expect(tablet.page.locator("a.row")).to_have_count(0)
    tablet.go("/device")
    tablet.follow("Recuperar")
    tablet.go("/")
    expect(tablet.page.locator("a.row strong")).to_have_text(name)
    expect(tablet.page.locator("img")).to_have_count(0)


def test_the_language_can_be_changed(tablet):
    tablet.go("/device")
    tablet.tap("English")
    tablet.expect_title("This tablet")
    expect(tablet.page.locator("html")).to_have_attribute("lang", "en")


def test_in_peru_the_help_has_decimal_points_too(tablet, live_server):
    with open_folder(live_server.data) as store, store.write() as session:
        set_country(session, "PE", COMMAND_LINE)
    open_case(tablet, live_server, "mixed-ward")
    tablet.page.wait_for_function("() => localStorage['grieta.decimal_mark'] === '.'")
    for _launch in range(2):
        tablet.section("structure")
        expect(tablet.field("concrete_strength_kgf_cm2")).to_contain_text("1 MPa son 10.2 kgf/cm²")
        tablet.page.reload()


def test_units_and_sums_are_worked_out_and_shown(tablet, live_server):
    open_case(tablet, live_server, "mixed-ward")
    tablet.section("structure")
    tablet.type("concrete_strength_kgf_cm2", "21 MPa")
    expect(tablet.field("concrete_strength_kgf_cm2")).to_contain_text("= 214,14 kgf/cm²")
    tablet.section("storey", "s1")
    tablet.type("area_m2", "18x27")
    tablet.type("height_m", "5,1-1,8")
    survey = on_server(tablet, live_server)
    assert survey["structure"]["concrete_strength_kgf_cm2"] == 214.14
    assert (survey["storeys"][0]["area_m2"], survey["storeys"][0]["height_m"]) == (486, 3.3)


def test_enter_stops_at_a_choice_that_is_needed(tablet):
    tablet.start_survey()
    tablet.entry("block").press("Enter")
    expect(tablet.entry("surveyed_on")).to_be_focused()
    tablet.section("plan")
    tablet.entry("length_y_m").press("Enter")
    expect(tablet.entry("symmetric")).to_be_focused()
    tablet.page.keyboard.press("Space")
    tablet.page.keyboard.press("Enter")
    expect(tablet.entry("projection_area_percent")).to_be_focused()


def test_the_better_fix_is_kept_and_typing_clears_its_accuracy(tablet, live_server):
    tablet.start_survey("Posta de ejemplo")
    tablet.tap("Usar mi ubicación GPS")
    expect(tablet.page.locator(".notice.good")).to_contain_text("8 m")
    tablet.page.context.set_geolocation({"latitude": -36.5, "longitude": -72, "accuracy": 3500})
    tablet.tap("Usar mi ubicación GPS")
    expect(tablet.page.locator(".notice.warn")).to_contain_text("se conserva la posición anterior")
    assert on_server(tablet, live_server)["location"]["accuracy_m"] == 8
    tablet.type("latitude", "-36,6")
    assert on_server(tablet, live_server)["location"] == {"latitude": -36.6, "longitude": -72.103446}


def test_a_diameter_takes_the_place_of_the_sides(tablet, live_server):
    open_case(tablet, live_server, "frame-pavilion")
    tablet.section("element", "s1", "s1e1")
    tablet.type("diameter_cm", "50")
    expect(tablet.entry("size_x_cm")).to_have_value("")
    survey = on_server(tablet, live_server)
    assert (survey["format"], "size_y_cm" in survey["storeys"][0]["elements"][0]) == (2, False)


def test_the_checklist_and_what_to_see_before_leaving(tablet, live_server):
    open_case(tablet, live_server, "three-storey-masonry")
    tablet.add_crack({"storey": "s1", "member": "wall", "material": "masonry", "pattern": "diagonal", "width_mm": 15})
    tablet.section("submit")
    tablet.tap_row("Una grieta grave, sin foto")
    expect(tablet.field("photos")).to_be_focused()
    tablet.section("submit")
    tablet.tap_row("Sin responder: 8 de 8")
    for name, answer in (("ceilings", "not_present"), ("generator", "not_seen"), ("gas_cylinders", "at_risk")):
        tablet.choose(name, answer)
    tablet.follow("Calificar: Cilindros de gas")
    survey = on_server(tablet, live_server)
    assert survey["checklist"] == {"ceilings": "not_present", "generator": "not_seen", "gas_cylinders": "at_risk"}
    assert survey["non_structural"][-1]["name"] == "Cilindros de gas"
