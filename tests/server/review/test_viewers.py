"""A viewer reads their own regions, and nothing of another reaches them."""

import html
import re
from io import BytesIO
from zipfile import ZipFile, is_zipfile

import pytest
from click.testing import CliRunner

from server.cli import main
from tests.support.accounts import PASSWORD
from tests.support.editing import with_photos
from tests.support.facilities import load, visit
from tests.support.forms import download
from tests.support.images import jpeg, sha256
from tests.support.portfolio import EVACUATE, words
from tests.support.retrofits import pdf_pages

PHOTOS = {"Ours": jpeg(seed=1), "Secret": jpeg(seed=2)}


@pytest.fixture
def surveys(store, api):
    load(store, "name,code,region,Owner,lat,lon\nOurs,1,Ñuble,State,-36,-72\nSecret,2,Secretland,Secrecy,-35,-71\n")
    made = {
        name: with_photos(visit(name, name, 0.5, code, condition=EVACUATE), PHOTOS[name])
        for code, name in (("1", "Ours"), ("2", "Secret"))
    }
    for name, survey in made.items():
        api.send(survey)
        api.upload(PHOTOS[name])
    return made


@pytest.fixture
def viewer(app, store, surveys):
    command = [
        "user",
        "add",
        "viewer",
        "--role",
        "viewer",
        "--region",
        "nuble",
        "--password-stdin",
        "--data",
        store.folder,
    ]
    assert CliRunner().invoke(main, command, input=PASSWORD).exit_code == 0
    client = app.test_client()
    client.set_cookie("language", "en")
    client.post("/review/sign-in", data={"username": "viewer", "password": PASSWORD})
    return client


def text_of(content):
    if is_zipfile(BytesIO(content)):
        archive = ZipFile(BytesIO(content))
        return " ".join(name + text_of(archive.read(name)) for name in archive.namelist())
    return " ".join(pdf_pages(content)) if content.startswith(b"%PDF") else content.decode(errors="replace")


def test_every_link_that_they_are_shown_opens_and_names_only_their_region(viewer):
    waiting = ["/review/", "/review/map/points", "/review/map/blocks?box=-180,-90,180,90", "/review/?q=secre"]
    waiting += ["/review/facilities?column=Owner", "/review/programme?group=Owner", "/review/programme/secure"]
    seen, texts = {path.partition("?")[0] for path in waiting}, ""
    while waiting:
        answer = viewer.get(path := waiting.pop(), buffered=True)
        assert answer.status_code == 200, path
        texts += (text := text_of(answer.data))
        assert set(re.findall(r'method="post" action="/review/([a-z-]+)', text)) <= {"sign-out", "downloads"}, path
        for link in map(html.unescape, re.findall(r'(?:href|src)="(/review/[^"#]*)', text)):
            if link.partition("?")[0] not in seen:
                seen.add(link.partition("?")[0])
                waiting.append(link)
    assert len(seen) > 20 and "Ours" in texts and "Secre" not in texts
    assert "Facilities: 1." in words(viewer.get("/review/programme")) and "Urgent cases: 1" in words(
        viewer.get("/review/")
    )


def test_their_downloads_hold_only_their_region(viewer):
    of_surveys = ("surveys:csv", "surveys:xlsx", "surveys:json", "surveys:geojson", "photos:photos", "reports:pdf")
    of_facilities = ("blocks:xlsx", "facilities:csv", "programme:pdf", "programme:docx", "reports:pdf")
    for of, kinds in (("surveys", of_surveys), ("facilities", of_facilities)):
        for make in kinds:
            text = text_of(download(viewer, make, of=of).data)
            assert "Ours" in text and "Secre" not in text, make


def test_they_reach_no_other_photo_nor_anothers_file_nor_the_api(viewer, browser, surveys):
    for name, survey in surveys.items():
        assert viewer.get(f"/review/surveys/{survey['id']}/photos/{sha256(PHOTOS['Secret'])}").status_code == 404, name
    download(browser, "surveys:csv")
    [path] = re.findall(r'href="(/review/downloads/\w+)"', browser.get("/review/downloads").text)
    assert path not in viewer.get("/review/downloads").text
    assert (viewer.get(path).status_code, viewer.post(path + "/cancel").status_code) == (404, 404)
    assert viewer.post("/api/v1/sessions", json={"username": "viewer", "password": PASSWORD}).status_code == 403
