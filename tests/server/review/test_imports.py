import io
import json
import zipfile

from tests.support.forms import download
from tests.support.portfolio import add, example, linked_surveys, words


def upload(browser, **files):
    return browser.post("/review/import", data={"files": [(io.BytesIO(data), name) for name, data in files.items()]})


def rescue_file(survey):
    revision = {"id": "r1", "parent": None, "status": "submitted", "survey": survey}
    listing = {"kind": "grieta-rescue", "format": 1, "username": "surveyor", "made_at": "2026-01-01T00:00:00Z"}
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(
            "rescue.json", json.dumps(listing | {"surveys": [{"id": survey["id"], "revisions": [revision]}]})
        )
    return file.getvalue()


def test_a_rescue_file_goes_to_its_surveyor_once_however_often_it_is_imported(browser, api):
    survey = example("Norte")

    for _time in range(2):
        assert linked_surveys(upload(browser, rescue=rescue_file(survey)).text) == [survey["id"]]

    assert linked_surveys(browser.get("/review/").text) == [survey["id"]]
    assert api.get(f"/surveys/{survey['id']}").json["head"] == "r1"


def test_a_damaged_file_is_refused_by_name_and_holds_back_no_other(browser):
    good = example("Sur")

    answer = upload(browser, cut=rescue_file(example("Norte"))[:-40], whole=json.dumps(good).encode())

    assert "No importado: cut" in words(answer)
    assert "Importado: whole" in words(answer)
    assert linked_surveys(browser.get("/review/").text) == [good["id"]]


def test_an_export_is_taken_back_without_duplicates(browser, store):
    surveys = add(store, example("Norte"))

    assert upload(browser, export=download(browser, "surveys:json").data).status_code == 200
    assert linked_surveys(browser.get("/review/").text) == surveys


def test_no_file(browser):
    answer = upload(browser)

    assert (answer.status_code, "Elija un archivo" in words(answer)) == (422, True)
