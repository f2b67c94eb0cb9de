"""The bundle as a real service worker compiled it, shared so that each new browser need not compile it again.

A forked server hands it to the pages of browsers that ask with a header. A service worker still gets the real
files and compiles for itself.
"""

import os
from pathlib import Path

from flask import request, send_file

ASKING = {"X-Precompiled": "yes"}
FOLDER_VARIABLE = "GRIETA_TESTS_PRECOMPILED"
_READ = """async (start) => {
    const address = document.querySelector(`script[src^=${start}]`).src;
    return [address.split("/").pop(), await (await caches.match(address, {ignoreVary: true})).text()];
}"""


def precompile(device, url, folder):
    device.open_app(url)
    device.wait_until_offline_ready()
    for start in ("bundle", "compiled"):
        name, script = device.page.evaluate(_READ, start)
        assert "GRIETA.compiled" in script, "the service worker compiled nothing"
        (folder / name).write_text(script, encoding="utf-8")


def serve_precompiled():
    """For `before_request`. The file's name holds the bundle's hash, so other code never matches."""
    if "X-Precompiled" in request.headers and request.headers.get("Sec-Fetch-Dest") == "script":
        script = Path(os.environ[FOLDER_VARIABLE], request.view_args["name"])
        if script.is_file():
            response = send_file(script, "text/javascript")
            response.vary.add("Sec-Fetch-Dest")
            return response
    return None
