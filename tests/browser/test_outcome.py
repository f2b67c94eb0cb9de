"""Doubtful and unknown values, other codes and other buildings, on the tablet."""

import pytest
from playwright.sync_api import expect

from tests.support.cases import load_misleading
from tests.support.portfolio import sound
from tests.support.tablet import Tablet, on_server, open_case

CONFIRM = "Confirmar que es correcto"


@pytest.fixture
def tablet(new_device, live_server):
    return Tablet(new_device(precompiled=True, service_workers="block"), live_server.url).open().sign_in()


def expect_outcome(tablet, text, tone):
    expect(tablet.page.locator(f"#result .headline.{tone}")).to_have_text(text)


def test_doubtful_values_are_confirmed_in_the_form_or_before_submitting(tablet, live_server):
    open_case(tablet, live_server, load_misleading("columns-in-mm"), "submitted")
    expect_outcome(tablet, "No concluyente", "warn")
    tablet.follow("Revisar los valores dudosos")
    expect(tablet.page.locator(".doubt")).to_have_count(2)
    tablet.agree_to_reopen()
    tablet.tap(CONFIRM)
    expect(tablet.page.locator(".doubt")).to_have_count(1)
    for level in (1, 2, 3):
        tablet.section("element", f"s{level}", f"s{level}e1")
        tablet.tap(CONFIRM)
        expect(tablet.page.get_by_text(CONFIRM)).to_have_count(0)
    tablet.submit()
    assert {each["by"] for each in on_server(tablet, live_server)["confirmations"]} == {"surveyor"}
    expect_outcome(tablet, "Cumple la evaluación preliminar", "good")
    tablet.section("element", "s1", "s1e1")
    tablet.agree_to_reopen()
    tablet.type("size_x_cm", "301")
    expect(tablet.field("size_x_cm")).to_contain_text(CONFIRM)


def test_adobe_is_offered_first_and_needs_no_walls(tablet, live_server):
    adobe = load_misleading("adobe-as-masonry")
    adobe["storeys"][0]["elements"] = []
    open_case(tablet, live_server, adobe)
    tablet.section("structure")
    offer = tablet.field("masonry_shear_strength_kgf_cm2").get_by_role("button").first
    expect(offer).to_have_text("Usar Adobe o tapial")
    offer.click()
    expect(tablet.field("unit_weight_tf_m2")).to_be_hidden()
    tablet.submit()
    assert on_server(tablet, live_server)["structure"]["system"] == "earthen"
    expect_outcome(tablet, "Requiere estudio detallado", "bad")
    tablet.go("/")
    expect(tablet.page.locator("a.row")).to_contain_text("Requiere estudio detallado")


def test_an_unknown_strength_under_another_code(tablet, live_server):
    open_case(tablet, live_server, sound("Posta", site={"demand": "nch433", "zone": 3, "soil": "C"}))
    tablet.section("structure")
    tablet.choose("concrete_strength_source", "unknown")
    expect(tablet.field("concrete_strength_kgf_cm2")).to_be_hidden()
    tablet.choose("demand", "nec15")
    assert on_server(tablet, live_server)["site"] == {"demand": "nec15"}
    expect(tablet.field("zone").get_by_role("radio")).to_have_count(6)
    tablet.choose("demand", "e030_2018")
    expect(tablet.field("region")).to_be_hidden()
    tablet.choose("zone", 4)
    tablet.choose("soil", "S4")
    expect(tablet.field("soil")).to_contain_text("estudio de sitio")
    tablet.choose("soil", "S1")
    tablet.tap("1,5")
    tablet.submit()
    assert on_server(tablet, live_server)["site"] == {"demand": "e030_2018", "zone": 4, "soil": "S1", "u": 1.5}
    expect_outcome(tablet, "No concluyente", "warn")
    expect(tablet.page.locator("#result")).to_contain_text(
        "se resuelve con: Resistencia del hormigón f'c ≥ 264 kgf/cm²"
    )

    tablet.section("condition")
    tablet.agree_to_reopen()
    tablet.choose("damage_category", 3)
    tablet.section()
    expect_outcome(tablet, "Urgente", "bad")
    tablet.go("/")
    expect(tablet.page.locator("a.row")).to_contain_text("Urgente")
