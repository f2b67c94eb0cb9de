"""A Chromium with a profile on disk, standing in for a tablet or a supervisor's computer."""

import os
import shutil
import signal
from contextlib import suppress

from tests.support.waiting import PATIENCE_S, wait_until

READY_MARK = "performance.getEntriesByName('grieta-ready')[0]?.startTime"
_STARTED = f"() => {READY_MARK} || document.querySelector('#boot [role=alert]:not([hidden])')"
_KEPT_OFFLINE = """async () => (await navigator.serviceWorker.getRegistration())?.active?.state === "activated"
    && Boolean(await caches.match("index.html", {ignoreVary: true}))"""


def chromium_on_path():
    """None leaves Playwright to use its own."""
    names = ("chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def headless_shell():
    """Options for Chromium without its own windows and services, which starts in a fraction of the time."""
    path = shutil.which("chromium-headless-shell") or chromium_on_path()
    return {"executable_path": path, "channel": None}


class Device:
    def __init__(self, playwright, profile, arguments=(), **options):
        self.errors = []
        self._chromium = playwright.chromium
        self._profile = profile
        self._options = {
            "executable_path": chromium_on_path(),
            "channel": "chromium",
            "args": ["--no-proxy-server", "--disable-gpu", *arguments],
            "locale": "es-CL",
            "viewport": {"width": 800, "height": 1100},
            **options,
        }
        self._launch()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def close(self):
        self.context.close()

    def restart(self):
        self.close()
        self._launch()

    def kill_and_restart(self):
        """As when the system ends the browser, with no time to tidy up."""
        processes = self.context.browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]
        for process in processes:
            with suppress(ProcessLookupError):
                os.kill(process["id"], signal.SIGKILL)
        self.restart()

    def new_tab(self):
        return self.context.new_page()

    def clear_http_cache(self):
        self.context.new_cdp_session(self.page).send("Network.clearBrowserCache")

    def open_app(self, url, route="", page=None):
        page = page or self.page
        page.goto(f"{url}/app/" + (f"#{route}" if route else ""))
        wait_for_app(page)
        return page

    def wait_until_offline_ready(self):
        wait_until(lambda: self.page.evaluate(_KEPT_OFFLINE), "the app to be kept for offline use")

    def _launch(self):
        self.context = self._chromium.launch_persistent_context(self._profile, **self._options)
        self.context.set_default_timeout(PATIENCE_S * 1000)
        self.context.on("weberror", lambda event: self.errors.append(event.error.stack or event.error.message))
        self.context.on("console", self._read_console)
        self.page = self.context.pages[0]

    def _read_console(self, message):
        # Brython prints what a coroutine raises instead of throwing it.
        printed_by_python = message.type == "error" and "/brython." in message.location["url"]
        if printed_by_python or "Content Security Policy" in message.text:
            self.errors.append(message.text)


def wait_for_app(page):
    page.wait_for_function(_STARTED, polling=50)
    assert page.evaluate(READY_MARK), page.inner_text("#app")
