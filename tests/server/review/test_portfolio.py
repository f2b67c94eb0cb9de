import gzip
import json

import pytest

from server.review.pages import PAGE_SIZE
from server.review.portfolio import ratio_text
from tests.support.facilities import visit
from tests.support.forms import download
from tests.support.portfolio import EVACUATE, add, example, linked_surveys, logged, sound, words

HERE = {"latitude": -33.4, "longitude": -70.6}


def listed(answer):
    return linked_surveys(answer.text.partition("<table")[2])


def test_the_list_ranks_and_counts(browser, store):
    safe, weak = add(store, sound("Posta Sur", ratio=1.25), example("Hospital Norte", ratio=0.31))

    page = browser.get("/review/")

    assert listed(page) == [weak, safe]
    for text in (
        "0,31",
        "1,25",
        "1 Requiere estudio detallado",
        "1 Cumple la evaluación preliminar",
        "2 Entregado",
        "0 Borrador",
        "1 a 2 de 2",
    ):
        assert text in words(page)
    assert listed(browser.get("/review/?verdict=safe")) == listed(browser.get("/review/?outcome=passes")) == [safe]


def test_the_outcome_ranks_before_the_index(browser, store):
    worst_first = [
        sound("Urgent", ratio=3, condition=EVACUATE),
        sound("Weak", ratio=0.3),
        sound("Burnt", ratio=4, condition={"findings": ["fire_unrepaired"]}),
        sound("Adobe", structure={"system": "earthen"}),
        sound("Close", ratio=1.1),
        sound("Steel", structure={"system": "steel"}),
        sound("Sound", ratio=1.5),
        sound("Sounder", ratio=2),
    ]
    ids = add(store, *reversed(worst_first))[::-1]
    draft = add(store, sound("Draft"), status="draft")

    assert listed(browser.get("/review/")) == ids + draft
    assert listed(browser.get("/review/?outcome=inconclusive")) == ids[4:6]
    assert listed(browser.get("/review/?outcome=none")) == draft


def test_a_facility_follows_its_worst_outcome_and_not_its_lowest_index(browser, store):
    blocks = visit("Norte", "A", 3, condition=EVACUATE), visit("Norte", "B", 1.5), sound("Sur", ratio=0.2)
    ids = add(store, *blocks)
    assert listed(browser.get("/review/")) == ids
    assert "(su peor cuerpo: Urgente)" in words(browser.get("/review/?outcome=passes"))


def test_a_failing_block_keeps_its_place_while_it_is_edited(browser, api):
    weak, middling, safe = (sound(f"Posta {ratio}", ratio=ratio) for ratio in (0.3, 1.5, 1.3))
    heads = {survey["id"]: api.send(survey).json["head"] for survey in (weak, middling, safe)}
    for survey in (weak, safe):
        api.send(survey | {"notes": "Editing"}, heads[survey["id"]], "draft")

    page = browser.get("/review/")

    assert listed(page) == [weak["id"], middling["id"], safe["id"]]
    assert "0,30 antes de sus últimos cambios" in words(page)
    assert "1,30" not in words(page)


def test_a_block_that_falls_short_never_shows_as_one():
    assert [ratio_text(ratio) for ratio in (0.996, 1, 0.125)] == ["0.996", "1.00", "0.13"]


def test_an_urgent_draft_leads_the_page_as_soon_as_it_arrives(browser, api):
    api.send(example("Hospital Norte", ratio=0.1))
    draft = {"format": 1, "id": example("")["id"], "condition": EVACUATE}
    api.send(draft, status="draft")

    page = browser.get("/review/")

    assert linked_surveys(page.text)[0] == draft["id"]
    assert "Daño de categoría 4: evacuar" in words(page)
    assert listed(browser.get("/review/?urgent=1")) == [draft["id"]]


def test_pages_keep_the_filter_and_miss_nothing(browser, store):
    surveys = add(store, *(example("Posta", str(number)) for number in range(PAGE_SIZE + 3)), status="draft")
    add(store, example("Hospital"))

    first = browser.get("/review/?q=posta")
    assert 'href="/review/?q=posta&amp;page=2"' in first.text
    second = browser.get("/review/?q=posta&page=2")

    assert sorted(listed(first) + listed(second)) == sorted(surveys)
    assert "page=3" not in second.text
    assert browser.get(f"/review/?q=posta&page={10**30}").location == "/review/?q=posta&page=1"


def test_earlier_visits_are_said_to_be_left_out(browser, store):
    earlier, later = add(
        store, example("Norte", ratio=2, locality="Arica", surveyed_on="2020-01-01"), example("Norte", locality="Arica")
    )

    assert "otras las reemplazaron: 1" in words(browser.get("/review/"))
    assert listed(browser.get("/review/")) == [later]
    assert listed(browser.get("/review/?show=visits")) == [later, earlier]


@pytest.mark.parametrize("path", ["/review/", "/review/map/blocks?box=-80,-40,-60,-20"])
def test_names_stay_text(browser, store, path):
    add(store, example("<i>Norte</i>", "<i>A</i>", locality="<i>B</i>", location=HERE, condition=EVACUATE))

    page = browser.get(path)

    assert "<i>" not in page.text
    assert "<i>Norte</i>" in words(page)


@pytest.mark.parametrize("path", ["/review/", "/review/map"])
def test_an_empty_list_says_what_to_do(browser, store, path):
    assert "Agregar un evaluador" in words(browser.get(path))
    add(store, example("Norte"))
    assert "Ningún levantamiento coincide" in words(browser.get(path + "?q=sur"))
    assert browser.get(path + "?verdict=fine").status_code == 422


def test_an_export_holds_the_filtered_list_and_is_logged_once(browser, store):
    _safe, weak = add(store, example("Sur", ratio=1.25), example("Ñuble"))
    assert 'action="/review/downloads/surveys?verdict=uncertain"' in browser.get("/review/?verdict=uncertain").text

    answer = download(browser, "surveys:geojson", "verdict=uncertain")

    assert [feature["id"] for feature in answer.json["features"]] == [weak]
    [entry] = logged(store, "exported")
    assert (entry.username, entry.detail["filter"]) == ("supervisor", {"verdict": "uncertain"})


@pytest.mark.parametrize("name", ["xlsx", "csv", "geojson", "json"])
def test_every_export_downloads_whole(browser, store, name):
    add(store, example("Norte"))

    answer = download(browser, f"surveys:{name}")

    assert answer.headers["Content-Disposition"].startswith("attachment")
    assert answer.content_length == len(answer.data) > 100
    assert browser.post("/review/downloads/surveys", data={"make": f"surveys:{name}x"}).status_code == 400


def test_the_map_gets_the_filtered_positions_and_says_how_many_have_none(browser, store):
    add(store, sound("Norte", location=HERE), example("Sur", location=HERE), example("Sin ubicación"))

    answer = browser.get("/review/map/points?verdict=safe", headers={"Accept-Encoding": "gzip"})

    assert json.loads(gzip.decompress(answer.data)) == {"points": [[-33.4, -70.6, 4, 0, 1]], "names": ["Norte", ""]}
    assert "no aparecen en el mapa: 1" in words(browser.get("/review/map"))


@pytest.mark.parametrize("box", ["", "1,2,3", "a,b,c,d", "nan,0,1,1"])
def test_a_bad_box_is_refused(browser, box):
    assert browser.get(f"/review/map/blocks?box={box}").status_code == 422


def test_a_block_to_be_evacuated_is_never_listed_as_safe(browser, store):
    add(store, example("Posta Sur", ratio=3) | {"condition": EVACUATE})
    table = browser.get("/review/").text.partition("<table")[2]
    assert "Urgente" in table
    assert "Seguro" not in table and "good" not in table


def test_printing_takes_all_that_the_filter_selects(browser, store):
    weak = add(store, *(sound(f"Posta {number}", ratio=0.5) for number in range(PAGE_SIZE + 3)))
    add(store, sound("Sound"))

    assert "page=all" in browser.get("/review/?outcome=study").text
    assert sorted(listed(browser.get("/review/?outcome=study&page=all"))) == sorted(weak)
