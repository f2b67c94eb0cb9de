"""A tablet that reaches a laptop by name. The name is mapped to loopback inside the browser."""

import base64
import hashlib

import pytest
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from playwright.sync_api import expect

from server.lan.addresses import local_name
from server.lan.authority import Authority
from server.lan.hosting import AUTHORITY_FILE
from tests.support.accessibility import assert_accessible
from tests.support.devices import wait_for_app
from tests.support.forked_server import ForkedServer

MAPPED = f"--host-resolver-rules=MAP {local_name()} 127.0.0.1"


@pytest.fixture
def laptop(tmp_path):
    Authority(tmp_path / "data" / AUTHORITY_FILE)
    with ForkedServer(tmp_path / "data", "--lan") as server:
        yield server


def trusting(laptop):
    """Stands in for installing the certificate: Chromium accepts chains that hold this one key."""
    key = Authority(laptop.data / AUTHORITY_FILE).certificate.public_key()
    digest = hashlib.sha256(key.public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)).digest()
    return f"--ignore-certificate-errors-spki-list={base64.b64encode(digest).decode()}"


def test_the_guide_hands_out_the_certificate_and_says_that_it_is_not_trusted_yet(laptop, new_device):
    page = new_device(arguments=[MAPPED], viewport={"width": 360, "height": 740}).page
    page.goto(f"http://{local_name()}:{laptop.port}/app/")
    expect(page.get_by_text("aún no confía")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="Descargar el certificado").click()
    assert download.value.path().read_bytes() == Authority(laptop.data / AUTHORITY_FILE).der
    assert_accessible(page)
    page.get_by_role("link", name="iPad").click()
    page.get_by_role("link", name="English").click()
    expect(page.get_by_text("Certificate Trust Settings")).to_be_visible()
    assert_accessible(page)


def test_a_tablet_that_trusts_the_laptop_starts_without_it(laptop, new_device):
    device = new_device(arguments=[MAPPED, trusting(laptop)])
    device.page.goto(f"http://{local_name()}:{laptop.port}/")
    expect(device.page.get_by_text("ya confía")).to_be_visible()
    device.page.get_by_role("link", name="Abrir Grieta").click()
    wait_for_app(device.page)
    device.wait_until_offline_ready()

    laptop.stop()
    device.clear_http_cache()
    device.restart()
    page = device.open_app(f"https://{local_name()}:{laptop.port}")
    expect(page.get_by_label("Contraseña")).to_be_visible()
