"""The tablet asks before the first edit of a submitted or approved survey, whatever makes the edit."""

import pytest
from playwright.sync_api import expect

from server.store.accounts import find_user
from server.workflow.decisions import approve
from server.workflow.upgrading import open_folder
from tests.browser.faults import steps
from tests.support.cases import load_case
from tests.support.images import jpeg, sha256
from tests.support.tablet import Tablet, on_server, open_case

SURVEY = load_case("three-storey-masonry") | {"photos": [{"id": "p1", "sha256": sha256(jpeg())}]}
QUESTION = "Este levantamiento está {}. ¿Modificarlo? Tendrá que entregarlo de nuevo."


@pytest.fixture
def api(live_server):
    return live_server.api("surveyor")


@pytest.fixture
def tablet(live_server, new_device, api):
    tablet = Tablet(new_device(precompiled=True, service_workers="block"), live_server.url).open().sign_in()
    api.put(f"/api/v1/photos/{sha256(jpeg())}", data=jpeg()).raise_for_status()
    open_case(tablet, live_server, SURVEY, "submitted")
    return tablet


def answer_with(tablet, *answers):
    """Returns the questions, as they are asked."""
    asked = []

    def answer(dialog):
        asked.append(dialog.message)
        dialog.accept() if answers[len(asked) - 1] else dialog.dismiss()

    tablet.page.on("dialog", answer)
    return asked


def test_no_leaves_an_approved_survey_as_it_was(tablet, live_server, api):
    head = steps.view_of(api, SURVEY["id"])["head"]
    with open_folder(live_server.data) as store, store.write() as session:
        approve(session, SURVEY["id"], head, find_user(session, "supervisor"))
    steps.reconnect(tablet)
    expect(tablet.page.locator(".standing")).to_contain_text("Datos aprobados")

    def lay_columns():
        tablet.tap("Ejes")
        for name, text in {"x": "2x5", "y": "4", "size_x_cm": "30", "size_y_cm": "30"}.items():
            tablet.type(name, text)
        tablet.tap("Colocar las columnas")

    edits = {
        ("photo", "p1"): lambda: tablet.tap("Quitar"),
        ("photos",): lambda: tablet.pick_photos(jpeg(seed=1)),
        ("cracks",): lambda: tablet.tap("Agregar una grieta"),
        ("drawing", "s1"): lay_columns,
        ("facility",): lambda: tablet.type("block", "Urgencias"),
    }
    asked = answer_with(tablet, *[False] * len(edits))
    for screen, edit in edits.items():
        tablet.section(*screen)
        route, shown = tablet.page.url, tablet.page.query_selector("main")
        edit()
        shown.wait_for_element_state("hidden")
        expect(tablet.page.locator(".toast p")).to_have_text("El levantamiento queda como estaba.")
        expect(tablet.page).to_have_url(route)
        expect(tablet.page.locator(".bar .undo")).to_be_disabled()

    assert asked == [QUESTION.format("aprobado")] * len(edits)
    expect(tablet.entry("block")).to_have_value(SURVEY["block"])
    assert on_server(tablet, live_server) == SURVEY
    view = steps.view_of(api, SURVEY["id"])
    assert (view["head"], view["status"]) == (head, "approved")


def test_yes_is_asked_once_and_an_undo_after_submitting_asks_too(tablet, live_server, api):
    asked = answer_with(tablet, True, False)
    tablet.section("photos")
    tablet.add_photos(jpeg(seed=1))
    tablet.section("photo", "p1")
    tablet.follow("Quitar")
    assert [photo["sha256"] for photo in on_server(tablet, live_server)["photos"]] == [sha256(jpeg(seed=1))]
    assert (asked, steps.view_of(api, SURVEY["id"])["status"]) == ([QUESTION.format("entregado")], "draft")

    tablet.submit()
    tablet.page.locator(".bar .undo").click()
    expect(tablet.page.locator(".toast p")).to_have_text("El levantamiento queda como estaba.")
    assert len(on_server(tablet, live_server)["photos"]) == 1
    assert (len(asked), steps.view_of(api, SURVEY["id"])["status"]) == (2, "submitted")
