"""Grieta installed outside the checkout, with only what it declares. These tests need the package index."""

import os
import subprocess
import sys
import venv

import pytest

from tests.browser.test_main_job import run_main_job
from tests.support.live_server import CHECKOUT, LiveServer


def run(*command, folder):
    finished = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", errors="replace")
    assert finished.returncode == 0, finished.stdout + finished.stderr
    return finished.stdout


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    """Of a new environment. The two tests share its dependencies, to save the time."""
    folder = tmp_path_factory.mktemp("environment")
    venv.create(folder)
    return folder / ("Scripts" if os.name == "nt" else "bin")


def wheel(folder):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", CHECKOUT, folder=folder)
    return next(folder.glob("grieta-*.whl"))


def git_url(_folder):
    return f"git+{CHECKOUT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_does_the_main_job(source, programs, tmp_path, new_device, monkeypatch):
    # What the first start compiles serves the later ones.
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    pip = (sys.executable, "-m", "pip", "--python", programs.parent)
    run(*pip, "uninstall", "--yes", "grieta", folder=tmp_path)
    run(*pip, "install", "--no-compile", "-c", CHECKOUT / "constraints.txt", source(tmp_path), folder=tmp_path)
    grieta = programs / "grieta"
    with LiveServer.with_accounts(tmp_path / "data", command=[grieta], folder=tmp_path) as server:
        run_main_job(server, new_device(), new_device())
        survey_id = server.api("surveyor").get("/api/v1/changes?since=0").json()["surveys"][0]["id"]

    run(grieta, "report", survey_id, "--output", "report.pdf", "--data", server.data, folder=tmp_path)
    run(grieta, "export", "--format", "xlsx", "--output", "all.xlsx", "--data", server.data, folder=tmp_path)
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
    assert (tmp_path / "all.xlsx").read_bytes().startswith(b"PK")
