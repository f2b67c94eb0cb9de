"""What differs on Windows and macOS, played here as their documents describe it."""

import mimetypes
import runpy
import sys
from pathlib import Path

import pytest

from server import atomic_files
from server.cli import options


@pytest.fixture
def windows_home(tmp_path, monkeypatch):
    monkeypatch.setattr(options.sys, "platform", "win32")
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setattr(options, "user_data_path", lambda name, appauthor: tmp_path / "AppData/Local" / name)
    return tmp_path


def test_a_new_installation_on_windows_stays_out_of_appdata(windows_home):
    assert options.default_folder("grieta") == windows_home / "grieta-data"


@pytest.mark.parametrize("place", ["", "Packages/PythonSoftwareFoundation.Python.3.12_x/LocalCache/Local"])
def test_a_folder_in_appdata_is_still_found(windows_home, place):
    folder = windows_home / "AppData/Local" / place / "grieta"
    folder.mkdir(parents=True)
    (folder / "grieta.sqlite3").touch()
    assert options.default_folder("grieta") == folder


def test_a_script_is_a_script_whatever_the_registry_says(client):
    mimetypes.add_type("text/plain", ".js")
    runpy.run_module("server.app")
    assert client.get("/review/static/review.js").mimetype == "text/javascript"


def test_macos_is_asked_to_empty_the_drives_cache(monkeypatch):
    asked = []
    fcntl = type("fcntl", (), {"F_FULLFSYNC": 51, "fcntl": lambda *arguments: asked.append(arguments)})
    monkeypatch.setitem(sys.modules, "fcntl", fcntl)
    monkeypatch.setattr(atomic_files.sys, "platform", "darwin")
    atomic_files.flush_to_disk(7)
    assert asked == [(7, 51)]
