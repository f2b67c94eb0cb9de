"""Installs the browsers that the tests drive: `python -m tests.support.system_packages chromium|webkit`."""

import os
import shutil
import subprocess
import sys
from contextlib import suppress

from playwright.sync_api import Error, sync_playwright

from tests.support.devices import chromium_on_path


def install_from_system(*packages):
    if not shutil.which("apt-get"):
        sys.exit(f"Install {', '.join(packages)} with your system's package manager, and try again.")
    apt = [*([] if os.geteuid() == 0 else ["sudo"]), "env", "DEBIAN_FRONTEND=noninteractive", "apt-get"]
    subprocess.run([*apt, "update"], check=True)
    subprocess.run([*apt, "install", "--yes", *packages], check=True)


def playwrights_chromium_starts():
    with sync_playwright() as playwright:
        try:
            playwright.chromium.launch(channel="chromium").close()
        except Error:
            return False
    return True


def install_chromium():
    """One on PATH, else Playwright's, else the system's package, with the lighter shell where the system has it."""
    if chromium_on_path() or playwrights_chromium_starts():
        return
    subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=False)
    if not playwrights_chromium_starts():
        install_from_system("chromium")
        with suppress(subprocess.CalledProcessError):
            install_from_system("chromium-headless-shell")


def install_webkit():
    has_programs = all(map(shutil.which, ("WebKitWebDriver", "xvfb-run", "xauth")))
    if not (has_programs and os.path.exists("/usr/share/i18n/locales/es_CL")):
        install_from_system("webkit2gtk-driver", "xvfb", "xauth", "locales")


if __name__ == "__main__":
    {"chromium": install_chromium, "webkit": install_webkit}[sys.argv[1]]()
