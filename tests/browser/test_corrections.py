"""A drawing that is corrected, undone and merged, on a phone."""

from io import BytesIO
from zipfile import ZipFile

import pytest
from playwright.sync_api import expect

from server.store.accounts import find_user
from server.store.actors import COMMAND_LINE
from server.workflow.decisions import add_comment
from server.workflow.facilities.assigning import assign_block
from server.workflow.upgrading import open_folder
from survey_forms.engine.addresses import get
from tests.support.accessibility import assert_accessible
from tests.support.corrections import ELEMENTS, NO_SECTION, STOREY, Plan
from tests.support.facilities import row_of
from tests.support.images import jpeg, sha256
from tests.support.plans import tap, tap_between, type_in
from tests.support.tablet import Tablet
from tests.support.tools import PHONE, go_offline, open_survey, synced, undo, viewport


@pytest.fixture
def phone(new_device):
    return new_device(precompiled=True, **PHONE)


@pytest.fixture
def plan():
    return Plan.blank().columns().outline().wall("A1-A2").window("A1-A2").crack("k", "A1-A2", width_mm=2)


def test_corrections_carry_their_consequences_and_are_undone_in_order_across_screens(phone, live_server, plan):
    tablet, page = open_survey(phone, live_server, plan.survey, "drawing", "s")
    go_offline(tablet, live_server)
    tap_between(page, "A1-A2")
    tablet.choose("kind", "concrete_wall")
    tablet.tap("Copiar hacia arriba")
    tablet.expect_title("Piso 2: planta")
    expect(page.get_by_label("Planta del piso 2")).to_be_in_viewport(ratio=1)
    tablet.tap("Ejes")
    type_in(tablet, x="2,5 2,5 5 5,3")
    tablet.tap("Mover los ejes")
    expect(page.locator(".tool-prompt").first).to_have_text("¿Adónde va cada eje?")
    assert_accessible(page)
    page.locator(".axis-match select").nth(1).select_option("3")
    tablet.tap("Mover los ejes")
    expect(page.locator("main")).to_contain_text("deben conservar su orden")
    page.locator(".axis-match select").nth(1).select_option("1")
    tablet.tap("Mover los ejes")
    tablet.section("element", "s", "A1-A2.0")
    expect(tablet.entry("length_m")).to_have_value("2,1")
    expect(tablet.entry("width_m")).to_have_value("2,1")
    tablet.type("length_m", "2")
    expect(tablet.field("length_m")).to_contain_text("Escrito a mano. El dibujo da 2,1 m.")
    expect(tablet.entry("width_m")).to_have_value("2")
    tablet.section()
    expect(page.locator("#result")).to_contain_text("Urgente")
    live_server.start()
    storeys = synced(tablet, live_server)["survey"]["storeys"]
    assert [each["area_m2"] for each in storeys] == [122.4, 122.4]

    undo(page)
    expect(tablet.entry("length_m")).to_have_value("2,1")
    undo(page)
    tablet.expect_title("Piso 2: planta")
    undo(page)
    undo(page)
    tablet.expect_title("Piso 1: planta")
    expect(page.locator("header").get_by_role("button", name="Deshacer")).to_be_disabled()
    assert synced(tablet, live_server)["survey"] | {"format": 1} == plan.survey


def test_a_half_drawn_outline_waits_and_a_copy_never_slips_under_a_storey_unasked(phone, live_server):
    plan = Plan.blank().columns().set(["storeys", "top"], {"id": "top", "elements": [{"id": "t", "kind": "column"}]})
    tablet, page = open_survey(phone, live_server, plan.survey, "drawing", "s")
    tablet.tap("Contorno")
    tap(page, "A1", "A4", "C4")
    tablet.tap("Editar")
    tablet.tap("Contorno")
    tap(page, "C1", "A1")
    asked = []
    page.once("dialog", lambda dialog: (asked.append(dialog.message), dialog.dismiss()))
    tablet.tap("Copiar hacia arriba")
    storeys = synced(tablet, live_server)["survey"]["storeys"]
    assert (storeys[0]["outline_m"], len(storeys)) == ([0, 0, 15, 0, 15, 8, 0, 8], 2)
    assert asked == ["Ya hay un piso 2. ¿Poner uno nuevo debajo de él?"]


def test_conflicts_offer_whole_columns_both_notes_and_one_storey_of_two(phone, live_server, plan):
    api = live_server.api("surveyor")
    tablet, page = open_survey(phone, live_server, plan.survey)
    head = api.get(f"/api/v1/surveys/{tablet.survey_id}").json()["head"]
    for name, section, elements in (
        ("a", NO_SECTION | {"diameter_cm": 60}, "cB2"),
        ("b", {"size_x_cm": 50}, "A1-A2.0"),
    ):
        storey = {"id": name, "height_m": 3, "elements": [get(plan.survey, [*ELEMENTS, elements]) | {"id": name + "1"}]}
        api.put_survey(plan.change("A1", **section).set(["notes"], name, ["storeys", name], storey).survey, parent=head)
    tablet.sync()
    tablet.follow("Elegir")
    expect(page.locator(".sides")).to_have_count(3)
    for choice in ("Conservar ambos textos", "Lado en X: 50", "Es el mismo piso"):
        page.locator(".sides button", has_text=choice).click()
    view = synced(tablet, live_server)
    settled = Plan(view["survey"])
    assert (view["conflicts"], view["survey"]["notes"], len(view["survey"]["storeys"][1]["elements"])) == (
        [],
        "a\nb",
        2,
    )
    assert (settled["A1"].get("diameter_cm"), settled["A1"]["size_y_cm"], settled["A1-A2"]["length_m"]) == (
        None,
        40,
        4.55,
    )


def test_a_colleagues_photo_is_linked_again_and_measured_and_an_odd_length_is_asked_about(phone, live_server, plan):
    picture = jpeg(2400, 1800)
    photo = {"id": "p", "sha256": sha256(picture), "width_px": 2400, "height_px": 1800}
    live_server.api("surveyor").put(f"/api/v1/photos/{sha256(picture)}", data=picture)
    tablet, page = open_survey(phone, live_server, plan.set(["photos", "p"], photo).survey, "photo", "p")
    page.get_by_label("Es foto de").select_option("k")
    tablet.follow("Medir la grieta")
    for step in ("1 de 6", "2 de 6"):
        viewport(page)
        while step in page.locator(".tool-prompt").inner_text():
            page.locator(".tool-panel .primary").click()
        expect(page.locator(".tool-prompt")).to_be_in_viewport(ratio=1)
    tablet.type("length_mm", "5")
    for _press in range(2):
        page.keyboard.press("Enter")
    expect(tablet.field("length_mm")).to_contain_text("Si está en cm")
    expect(page.locator(".tool-prompt")).to_contain_text("3 de 6")
    tablet.tap("Confirmar que es correcto")
    tablet.tap("Siguiente")
    expect(page.locator(".tool-prompt")).to_contain_text("4 de 6")


def test_a_typed_reply_outlasts_a_restart_and_a_synced_tablet_saves_everything(phone, live_server, plan):
    tablet, page = open_survey(phone, live_server, plan.survey, "crack", "k")
    tablet.add_photos(jpeg(640, 480))
    with open_folder(live_server.data) as store, store.write() as session:
        add_comment(session, tablet.survey_id, "¿Y el piso?", COMMAND_LINE, STOREY)
    synced(tablet, live_server)
    tablet.go("/device")
    with page.expect_download() as download:
        tablet.tap("Guardar todo")
    assert len(ZipFile(BytesIO(download.value.path().read_bytes())).namelist()) == 2
    tablet.go(f"/s/{plan.survey['id']}/comments")
    page.get_by_label("Su respuesta").fill("Ya lo medí")
    tablet.wait_until_saved()
    phone.restart()
    tablet.open(f"/s/{plan.survey['id']}/comments")
    expect(tablet.page.get_by_label("Su respuesta")).to_have_value("Ya lo medí")


def test_another_surveyor_starts_offline_from_the_last_visit_and_is_told_the_growth(phone, live_server, plan):
    live_server.add_user("surveyor2")
    live_server.api("surveyor2").put_survey(plan.take_heights().survey, status="submitted")
    with open_folder(live_server.data) as store:
        row = row_of(store, plan.survey)
        with store.write() as session:
            assign_block(session, row.facility_id, row.block_id, find_user(session, "surveyor").id, COMMAND_LINE)
    tablet = Tablet(phone, live_server.url).open()
    with tablet.page.expect_response("**/next-visit*"):
        tablet.sign_in()
    go_offline(tablet, live_server)
    tablet.tap("Comenzar")
    tablet.tap_row("Grietas")
    tablet.tap_row("Grieta 1")
    tablet.type("width_mm", "2,5")
    expect(tablet.page.locator("#crack-grade")).to_contain_text("0,5 mm más que al principio")
