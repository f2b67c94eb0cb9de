"""Rescue files under share sheets that act as iPadOS's and Android's are documented to."""

from playwright.sync_api import expect

from tests.browser.faults.steps import names_on_server, save_rescue_file, start_with_photos, take_rescue_file
from tests.support.images import jpeg

_SHARING = """
navigator.canShare = () => true;
navigator.share = async ({files: [file]}) => {
    if (window.refusal) throw new DOMException("Permission denied", window.refusal);
    window.shared = {name: file.name, type: file.type, bytes: [...new Uint8Array(await file.arrayBuffer())]};
};
"""
_IPAD = "navigator.standalone = true; delete Navigator.prototype.userAgentData;"


def with_unsent_work(new_tablet, script):
    tablet = new_tablet(prepare=lambda device: device.context.add_init_script(script))
    tablet.page.route("**/api/**", lambda route: route.abort())
    start_with_photos(tablet, "Posta de ejemplo", jpeg())
    tablet.go("/device")
    return tablet


def test_an_ipad_confirms_only_what_was_shared(new_tablet):
    tablet = with_unsent_work(new_tablet, _SHARING + _IPAD)
    outcome = tablet.page.locator("#rescue-outcome")
    tablet.tap("Guardar un archivo de rescate")
    for refusal, said in (("AbortError", "No se compartió."), ("NotAllowedError", "denied"), ("", "Entregado")):
        expect(outcome).not_to_contain_text("Entregado")
        tablet.page.evaluate("name => { window.refusal = name; }", refusal)
        tablet.tap("Compartirlo")
        expect(outcome).to_contain_text(said)
    assert tablet.page.evaluate("shared.type") == "application/zip"


def test_android_shares_a_kind_that_it_allows_and_the_server_takes_it(new_tablet, live_server, api, tmp_path):
    tablet = with_unsent_work(new_tablet, _SHARING)
    tablet.tap("Guardar un archivo de rescate")
    tablet.tap("Compartirlo")
    expect(tablet.page.locator("#rescue-outcome")).to_contain_text("Entregado")
    shared = tablet.page.evaluate("shared")
    assert shared["type"] == "text/plain" and shared["name"].endswith(".txt")
    (tmp_path / shared["name"]).write_bytes(bytes(shared["bytes"]))
    live_server.cli("import", tmp_path / shared["name"])
    assert names_on_server(api) == ["Posta de ejemplo"]


def test_a_browser_with_no_compression_makes_and_opens_one(new_tablet, tmp_path):
    early_safari = "delete window.CompressionStream; delete window.DecompressionStream;"
    file = save_rescue_file(with_unsent_work(new_tablet, early_safari), tmp_path / "rescue.zip")
    take_rescue_file(new_tablet(prepare=lambda device: device.context.add_init_script(early_safari)), file, 1, 1)
