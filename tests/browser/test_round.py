"""A repeat visit on a phone that has never seen the block, offline."""

from uuid import uuid4

import pytest
from playwright.sync_api import expect

from server.store.accounts import find_user
from server.store.actors import COMMAND_LINE
from server.workflow.facilities.assigning import assign_block
from server.workflow.upgrading import open_folder
from survey_forms.domain.outcomes import reason_codes
from tests.support.accessibility import assert_accessible
from tests.support.facilities import row_of
from tests.support.images import jpeg, sha256
from tests.support.monitoring import again, crack, first_visit
from tests.support.plans import COUNT_EFFORT, crossing, pavilion
from tests.support.tablet import Tablet
from tests.support.tools import PHONE, go_offline, open_survey, synced, undo
from tests.support.waiting import wait_until


@pytest.fixture
def phone(new_device):
    return new_device(precompiled=True, **PHONE)


def surveyed_by_a_colleague(server, count, **more):
    """Each crack has a pin, a note and a photo."""
    server.add_user("surveyor2")
    survey, api = pavilion() | {"surveyed_on": "2026-01-01", **more}, server.api("surveyor2")
    storey, pictures = survey["storeys"][0]["id"], [jpeg(1600, 1200, seed=number) for number in range(count)]
    survey["cracks"] = [
        crack(f"k{number}", storey=storey, x_m=5.75 * number, y_m=4.85, width_mm=0.2, note=f"Tras la puerta {number}")
        for number in range(count)
    ]
    survey["photos"] = [{"id": f"p{n}", "sha256": sha256(each), "subject": f"k{n}"} for n, each in enumerate(pictures)]
    for picture in pictures:
        api.put(f"/api/v1/photos/{sha256(picture)}", data=picture).raise_for_status()
    api.put_survey(survey, "submitted")
    with open_folder(server.data) as store:
        row = row_of(store, survey)
        with store.write() as session:
            assign_block(session, row.facility_id, row.block_id, find_user(session, "surveyor").id, COMMAND_LINE)
    return survey


def ready_offline(phone, server, photos):
    tablet, fetched = Tablet(phone, server.url), set()
    phone.page.on("requestfinished", lambda each: "size=view" in each.url and fetched.add(each.url))
    tablet.open().sign_in()
    wait_until(lambda: phone.page.wait_for_timeout(50) or len(fetched) == photos, "the last photos")
    tablet.wait_until_sent()
    go_offline(tablet, server)
    return tablet.open(), tablet.page


def press(page, text):
    page.get_by_role("main").locator("button, a").get_by_text(text, exact=True).last.tap()


def test_reading_six_cracks_again_with_a_photo_of_each_takes_at_most_25_taps_and_entries(phone, live_server):
    surveyed_by_a_colleague(live_server, 6, condition={"findings": ["leaks"], "damage_category": 1})
    tablet, page = ready_offline(phone, live_server, 6)
    page.evaluate(COUNT_EFFORT)

    press(page, "Comenzar")
    press(page, "Medir las grietas")
    for number, width in enumerate(("0,2", "0,3", "0,8", "0,2", "0,1", "0,3")):
        tablet.expect_title(f"Grieta {number + 1} ({number + 1} de 6)")
        expect(page.get_by_text(f"Tras la puerta {number}")).to_be_visible()
        expect(page.locator(".to-find img")).to_have_js_property("naturalWidth", 1600)
        expect(page.locator(".to-find svg")).to_be_visible()
        press(page, width)
        if width == "0,8":
            expect(page.locator("#crack-grade")).to_contain_text(
                "Crece: 0,6 mm más que al principio (0,2 mm el 2026-01-01)."
            )
            assert_accessible(page)
        with page.expect_file_chooser() as camera:
            page.get_by_text("Tomar una foto").tap()
        camera.value.set_files({"name": "image.jpg", "mimeType": "image/jpeg", "buffer": jpeg(seed=10 + number)})
    page.locator("#earlier").get_by_label("Sigue ahí").tap()
    expect(page.get_by_text("La vez anterior: 1 ·")).to_be_visible()
    tablet.field("damage_category").get_by_text("2 ·").tap()
    expect(page.locator("#category-action")).to_contain_text("Eso no basta")
    assert_accessible(page)
    press(page, "Siguiente: Antes de irse")
    press(page, "Entregar el levantamiento")
    expect(page.locator(".standing")).to_contain_text("Entregado")

    effort = page.evaluate("effort")
    print(f"Taps and entries: {effort}")
    # The camera's own shutter is counted too.
    assert 18 <= effort["taps"] + effort["entries"] + 6 <= 25
    live_server.start()
    view = synced(tablet, live_server)
    assert [each["width_mm"] for each in view["survey"]["cracks"]] == [0.2, 0.3, 0.8, 0.2, 0.1, 0.3]
    assert (len(view["survey"]["photos"]), view["missing_photos"], "carried" in view["result"]) == (6, [], False)
    assert "growing_crack" in reason_codes(view["result"]["outcome"])


def test_a_crack_is_repaired_or_not_seen_and_a_finding_is_answered_and_all_can_be_undone(phone, live_server):
    place = {"id": "o1", "finding": "leaks_with_corrosion", "note": "Bajo el estanque"}
    condition = {"findings": ["leaks_with_corrosion"], "tilt_percent": 0.5}
    surveyed_by_a_colleague(live_server, 3, condition=condition, observations=[place], checklist={"tanks": "at_risk"})
    tablet, page = ready_offline(phone, live_server, 3)
    tablet.follow("Comenzar")
    tablet.follow("Medir las grietas")
    photo = page.locator(".enlarging", has=page.locator("img"))
    photo.tap()
    assert photo.bounding_box() == {"x": 0, "y": 0, **PHONE["viewport"]}
    photo.tap()

    press(page, "0,3")
    tablet.choose("state", "repaired")
    expect(tablet.field("width_mm")).to_have_count(0)
    undo(page)
    expect(tablet.entry("width_mm")).to_have_value("0,3")
    tablet.choose("state", "repaired")
    tablet.type("note", "Inyectada")
    tablet.follow("Siguiente")
    tablet.choose("state", "not_accessible")
    expect(page.locator("#crack-grade")).to_contain_text("Se mantiene su último ancho.")
    tablet.follow("Siguiente")
    tablet.type("width_mm", "0,2")
    tablet.follow("Siguiente")
    expect(tablet.entry("note")).to_have_value("Bajo el estanque")
    tablet.follow("Siguiente")
    known = page.locator("#earlier fieldset")
    expect(known.locator(":checked")).to_have_count(3)
    known.filter(has_text="Filtraciones").get_by_label("Se reparó").tap()
    known.filter(has_text="agua y combustible").get_by_label("Sigue ahí").tap()
    tablet.choose("findings", "none")
    tablet.section("submit")
    expect(page.locator(".problems a", has_text="No se vio, y sigue contando.")).to_contain_text(["0,5 %", "Grieta 2"])
    tablet.submit()

    live_server.start()
    view = synced(tablet, live_server)
    survey = view["survey"]
    assert [each.get("state") for each in survey["cracks"]] == ["repaired", "not_accessible", None]
    assert (survey["observations"][0]["state"], survey["checklist"]) == ("repaired", {"tanks": "at_risk"})
    assert (survey["earlier"]["repaired"], view["result"]["hirosawa"]["t"]) == (["leaks_with_corrosion"], 1)


def test_a_finding_gets_a_place_and_pinning_stays_on_from_one_crack_to_the_next(phone, live_server):
    tablet, page = open_survey(phone, live_server, pavilion() | {"cracks": []}, "condition")
    tablet.choose("findings", "leaks")
    page.get_by_role("button", name="Indicar dónde: Filtraciones, sin").tap()
    tablet.type("note", "Cielo del baño")
    tablet.add_photos(jpeg())
    tablet.follow("Marcar en la planta")
    page.touchscreen.tap(*crossing(page, "B2"))
    tablet.expect_title("Observación 1")
    assert_accessible(page)

    tablet.section("drawing", pavilion()["storeys"][0]["id"])
    tablet.tap("Grieta")
    for number, (at, way_back) in enumerate((("A1", "Listo"), ("D5", "Agregar más"), ("A7", "Listo")), 1):
        page.touchscreen.tap(*crossing(page, at))
        tablet.expect_title(f"Grieta {number}")
        tablet.follow(way_back)
    survey = synced(tablet, live_server)["survey"]
    [place], [photo] = survey["observations"], survey["photos"]
    assert (place["finding"], place["x_m"], photo["subject"]) == ("leaks", pytest.approx(5.75, abs=0.3), place["id"])


def test_a_reading_shows_when_it_is_due_and_a_blank_visit_can_take_in_what_it_left_out(phone, live_server):
    api, old = live_server.api("surveyor"), first_visit(crack(width_mm=0.6), day="2026-01-01")
    recent = again(old, "2026-02-01") | {"cracks": [], "previous_survey": None, "id": str(uuid4())}
    for survey in (old, recent):
        api.put_survey(survey, "submitted")

    def read_every(days):
        with open_folder(live_server.data) as store:
            row = row_of(store, old)
            with store.write() as session:
                assign_block(session, row.facility_id, row.block_id, row.owner_id, COMMAND_LINE, days)

    read_every(3650)
    tablet = Tablet(phone, live_server.url).open().sign_in()
    page = tablet.page
    tablet.tap_row("2026-02-01")
    tablet.agree_to_reopen()
    tablet.follow("Agregarlo a esta visita")
    assert [each["state"] for each in synced(tablet, live_server)["survey"]["cracks"]] == ["not_accessible"]
    tablet.go("/")
    expect(page.get_by_role("button", name="Comenzar")).to_have_count(0)
    read_every(7)
    tablet.tap("Sincronizar")
    expect(page.locator(".row", has_text="Toca medir desde el 2026-02-08")).to_be_visible()
