"""Data folders, backups, tablet stores and rescue files of every released format open whole."""

import re

import pytest
from playwright.sync_api import expect

from tests.released.versions import LOAD_TABLET, VERSIONS, holdings, read_json, unpack_data
from tests.support.forked_server import ForkedServer
from tests.support.tablet import Tablet


@pytest.fixture(params=VERSIONS, ids=lambda version: version.name)
def version(request):
    return request.param


@pytest.fixture
def server(version, tmp_path):
    return ForkedServer(unpack_data(version, tmp_path / "data"))


def assert_holds(server, version, stage):
    expected = read_json(version / "expected.json")[stage]
    assert holdings(server, expected) == expected
    server.cli("check")


def test_there_is_a_release_to_open():
    assert VERSIONS


def test_the_data_folder_opens_with_its_pages_and_reports(version, server, tmp_path):
    with server:
        assert_holds(server, version, "stored")
    for survey_id in read_json(version / "expected.json")["stored"]:
        server.cli("report", survey_id, "--output", tmp_path / f"{survey_id}.pdf")
        assert (tmp_path / f"{survey_id}.pdf").read_bytes().startswith(b"%PDF")


def test_the_backup_restores(version, tmp_path):
    server = ForkedServer(tmp_path / "restored")
    server.cli("restore", version / "backup.zip")
    with server:
        assert_holds(server, version, "stored")


def test_the_server_imports_the_rescue_file(version, server):
    server.cli("import", version / "rescue.zip")
    with server:
        assert_holds(server, version, "once_sent")


def test_another_tablet_takes_the_rescue_file(version, server, new_device):
    with server:
        tablet = Tablet(new_device(precompiled=True, service_workers="block"), server.url).open().sign_in()
        tablet.go("/device")
        tablet.page.locator("input[name=rescue]").set_input_files(version / "rescue.zip")
        expect(tablet.page.locator("#rescue-outcome")).to_contain_text("Incorporado")
        # Either shows only with nothing unsent. The second points to the recorded tablet, while its sign-in lasts.
        expect(tablet.page.locator("#status-sent")).to_have_text(re.compile("Todo enviado|Revisar la dirección"))
        assert_holds(server, version, "once_sent")


def test_the_tablets_store_opens_and_sends_what_it_held(version, server, new_device):
    with server:
        tablet = Tablet(new_device(precompiled=True, service_workers="block"), server.url)
        tablet.page.goto(f"{server.url}/app/manifest.webmanifest")
        tablet.page.evaluate(LOAD_TABLET, read_json(version / "tablet.json"))
        expect(tablet.open().entry("width_mm")).to_have_value("1,234")
        expect(tablet.page.locator(".thumbs img")).to_have_count(1)
        # The recorded sign-in expires with time.
        tablet.go("/sign-in")
        tablet.sign_in().wait_until_sent()
        assert_holds(server, version, "once_sent")
