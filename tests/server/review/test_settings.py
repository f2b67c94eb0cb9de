import re

from server.review import reassessing
from server.store.installation import get_installation
from server.workflow import results
from tests.support.portfolio import add, example, linked_surveys, logged, words

LENIENT_MELI = {
    "limits.meli_light_percent": "0,3",
    "limits.meli_moderate_percent": "0,2",
    "limits.meli_severe_percent": "0,1",
}


def installation(store):
    with store.read() as session:
        return get_installation(session)


def test_the_default_demand_reaches_the_tablets_and_can_be_cleared(browser, api):
    browser.post("/review/settings/demand", data={"site.demand": "custom", "site.eso": "0,8", "site.z": "1"})
    assert api.get("/changes?since=0").json["defaults"]["site"] == {"demand": "custom", "eso": 0.8, "z": 1}
    assert 'value="0,8"' in browser.get("/review/settings").text

    browser.post("/review/settings/demand", data={"action": "clear"})
    assert not api.get("/changes?since=0").json["defaults"].get("site")


def test_a_refused_form_marks_the_field_and_stores_nothing(browser, store):
    before = installation(store)

    for path, form, field in (
        ("demand", {"site.demand": "custom", "site.eso": "0,8", "site.z": "3"}, "site.z"),
        ("limits", {"limits.meli_moderate_percent": "2"}, "limits.meli_moderate_percent"),
        ("limits", {"limits.masonry_modulus_kgf_cm2": "25.000"}, "limits.masonry_modulus_kgf_cm2"),
        ("tiles", {"tile_url": "tiles please"}, "tile_url"),
    ):
        answer = browser.post(f"/review/settings/{path}", data=form)
        assert answer.status_code == 422
        assert re.findall(r'name="([^"]+)"[^>]* value="([^"]+)"[^>]* aria-invalid', answer.text) == [
            (field, form[field])
        ]
    assert installation(store) == before


def test_the_limits_are_marked_unconfirmed_and_can_be_restored(browser, store):
    browser.post("/review/settings/limits", data=LENIENT_MELI)
    page = words(browser.get("/review/settings"))
    assert "Sin confirmar" in page
    assert "Modificado; era 1,15" in page

    browser.post("/review/settings/limits", data=LENIENT_MELI | {"action": "restore"})
    assert installation(store).method_settings == {}


def test_a_result_changes_only_by_reassessing_which_shows_the_change(browser, api):
    survey = example("Norte")
    before = api.send(survey).json["result"]

    page = browser.post("/review/settings/limits", data=LENIENT_MELI, follow_redirects=True)
    assert "por reevaluar: 1" in words(page)
    assert "no está al día" in words(browser.get("/review/"))
    assert api.get(f"/surveys/{survey['id']}").json["result"] == before

    page = browser.post("/review/reassessment", follow_redirects=True)
    assert linked_surveys(page.text) == [survey["id"]]
    assert re.search(r"Meli: .*: Daño \w+ → Daño leve", words(page))
    assert api.get(f"/surveys/{survey['id']}").json["result"]["meli"]["expected_damage"] == "light"
    assert "Todos los resultados están al día" in words(browser.get("/review/reassessment"))


def test_a_change_in_one_storey_alone_is_shown(browser, store):
    add(store, example("Norte"))
    browser.post("/review/settings/limits", data={"limits.meli_light_percent": "2"})

    page = browser.post("/review/reassessment", follow_redirects=True)

    assert re.search(r"Piso \d, dirección [XY] · Meli: .*: Daño leve → Daño moderado", words(page))


def test_a_long_reassessment_goes_in_steps_and_gives_one_list(browser, store, monkeypatch):
    monkeypatch.setattr(reassessing, "STEP_SECONDS", 0)
    surveys = add(store, *(example(f"Posta {number}") for number in range(30)))
    browser.post("/review/settings/limits", data=LENIENT_MELI)

    step = browser.post("/review/reassessment")
    run = re.search(r'name="run" value="(\d+)"', step.text)[1]
    page = browser.post("/review/reassessment", data={"run": run}, follow_redirects=True)

    assert sorted(linked_surveys(page.text)) == sorted(surveys)
    assert len(logged(store, "reassessed")) == 1


def test_a_survey_that_cannot_be_assessed_is_reported_and_not_tried_for_ever(browser, store, monkeypatch):
    add(store, example("Norte"))
    browser.post("/review/settings/limits", data=LENIENT_MELI)
    monkeypatch.setattr(results, "assess", lambda survey, settings: 1 / 0)

    page = browser.post("/review/reassessment", follow_redirects=True)

    assert "no se pudieron evaluar: 1" in words(page)
    assert "data-continue" not in page.text
    assert browser.get("/review/reassessment/99").status_code == 404


def test_pages_may_fetch_tiles_from_the_chosen_source_alone(browser):
    for url, sources in (("http://127.0.0.1:9/{z}/{x}/{y}.png", "blob: http://127.0.0.1:9;"), ("", "blob:;")):
        browser.post("/review/settings/tiles", data={"tile_url": url})
        assert sources in browser.get("/review/map").headers["Content-Security-Policy"]
