"""What the tablet app is compared with: a bare Brython page, and ODK Web Forms. Both mark `grieta-ready`."""

import logging
import shutil
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.dom import minidom

from flask import Flask
from pyxform.xls2xform import convert
from werkzeug.serving import make_server

from server.tablet.release import brython_script

ODK_PACKAGES = ("@getodk/web-forms@0.22.0", "vue@3")
# A survey has about as many fields outside its elements.
ODK_FIELDS = {"text": 12, "decimal": 16, "select_one options": 12}
ODK_ELEMENT_FIELDS = ("text", "select_one options", "decimal", "decimal", "decimal")

BARE_PAGE = """<!doctype html>
<meta charset="utf-8">
<script src="brython.js"></script>
<script type="text/python">
from browser import window
window.performance.mark("grieta-ready")
</script>
<body>
"""

ODK_PAGE = """<!doctype html>
<meta charset="utf-8">
<script type="importmap">{"imports": {"vue": "/node_modules/vue/dist/vue.runtime.esm-browser.prod.js"}}</script>
<script type="module">
import {createApp} from "vue";
import * as odk from "/node_modules/@getodk/web-forms/dist/index.js";

const watcher = new MutationObserver(() => {
  if (!document.querySelector("input")) return;
  performance.mark("grieta-ready");
  watcher.disconnect();
});
watcher.observe(document.body, {childList: true, subtree: true});
const form = await fetch(`/odk-${location.search.slice(1)}.xml`);
const properties = {formXml: await form.text(), fetchFormAttachment: fetch};
createApp(odk.OdkWebForm, properties).use(odk.webFormsPlugin).mount("main");
</script>
<main></main>
"""


@contextmanager
def serve_peers(folder: Path) -> Iterator[str]:
    """Serves `folder`, with /bare.html in it, cached for good: a later launch then needs no network either."""
    folder.mkdir()
    (folder / "brython.js").write_bytes(brython_script())
    (folder / "bare.html").write_text(BARE_PAGE, encoding="utf-8")
    app = Flask(__name__, static_folder=folder, static_url_path="")
    app.config["SEND_FILE_MAX_AGE_DEFAULT"] = 365 * 24 * 3600
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = make_server("127.0.0.1", 0, app, threaded=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.server_port}"
    finally:
        server.shutdown()


def add_odk_form(folder: Path, elements: int) -> str:
    """Returns the path of a page that opens a form with that many elements."""
    if not (folder / "node_modules").exists():
        npm = shutil.which("npm")
        if npm is None:
            raise SystemExit("The comparison with ODK Web Forms needs npm.")
        subprocess.run([npm, "install", "--silent", "--ignore-scripts", "--prefix", folder, *ODK_PACKAGES], check=True)
        (folder / "odk.html").write_text(ODK_PAGE, encoding="utf-8")
    (folder / f"odk-{elements}.xml").write_text(_xform(elements), encoding="utf-8")
    return f"/odk.html?{elements}"


def _xform(elements: int) -> str:
    def questions(kinds: list[str], prefix: str) -> list[dict[str, str]]:
        return [
            {"type": kind, "name": f"{prefix}{number}", "label": f"Question {number}"}
            | ({"constraint": ". >= 0"} if kind == "decimal" else {})
            for number, kind in enumerate(kinds)
        ]

    survey = [
        *questions([kind for kind, count in ODK_FIELDS.items() for _ in range(count)], "building"),
        {"type": "begin_repeat", "name": "element", "label": "Element"},
        *questions(list(ODK_ELEMENT_FIELDS), "size"),
        {"type": "end_repeat"},
    ]
    choices = [{"list_name": "options", "name": name, "label": name.upper()} for name in "abcd"]
    form = minidom.parseString(convert({"survey": survey, "choices": choices}).xform)
    # The first is the repeat's template, and the second its one blank instance.
    blank = form.getElementsByTagName("element")[1]
    for _ in range(elements - 1):
        blank.parentNode.insertBefore(blank.cloneNode(deep=True), blank)
    return form.toxml()
