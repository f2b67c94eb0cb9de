import gzip
import re
from io import BytesIO

from PIL import Image

from server.tablet.routes import current_release

GZIP = {"Accept-Encoding": "gzip"}


def test_the_page_is_checked_each_time_and_its_scripts_never(client):
    page = client.get("/app/")
    assert "no-cache" in page.headers["Cache-Control"]
    assert client.get("/app/", headers={"If-None-Match": page.headers["ETag"]}).status_code == 304
    scripts = re.findall(r'<script defer src="(.+?)"', page.text)
    lasting = {name.split(".")[0]: client.get(f"/app/{name}").cache_control.immutable for name in scripts}
    assert lasting == {
        "brython": True,
        "bundle": True,
        "compiled": False,
        "trimming": True,
        "runtime": True,
        "boot": True,
    }


def test_files_are_compressed_only_for_those_who_ask(client):
    assert gzip.decompress(client.get("/app/", headers=GZIP).data) == client.get("/app/").data
    assert client.get("/app/", headers={"Accept-Encoding": "gzip;q=0"}).content_encoding is None


def test_the_whole_app_is_at_most_550_kB(client):
    """As every browser asks on a secure address, which is the only kind where the app installs."""
    answers = [client.get(f"/app/{name}", headers={"Accept-Encoding": "gzip, br"}) for name in current_release()]
    assert sum(len(answer.data) for answer in answers) <= 550_000


def test_a_file_of_another_version_is_not_found(client):
    assert client.get("/app/bundle.000000000000.js").status_code == 404


def test_the_manifest_has_icons_of_the_sizes_it_names(client):
    icons = client.get("/app/manifest.webmanifest").json["icons"]
    assert {icon["sizes"] for icon in icons} == {"192x192", "512x512"}
    for icon in icons:
        assert "{}x{}".format(*Image.open(BytesIO(client.get(f"/app/{icon['src']}").data)).size) == icon["sizes"]
