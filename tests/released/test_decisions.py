"""format-2/decisions.zip is a data folder, with its JSON export, whose standing was kept in flags and the audit log."""

from pathlib import Path
from zipfile import ZipFile

import pytest
from sqlmodel import select

from server.app import create_app
from server.exchange.importing import import_file
from server.store.actors import COMMAND_LINE
from server.store.installation import get_installation
from server.store.tables import Act, Assignment, Decision, Member
from server.workflow.transfer.check import check_store
from server.workflow.undo import undo
from server.workflow.upgrading import open_folder
from tests.server.exchange.examples import grieta
from tests.support.accounts import PASSWORD
from tests.support.facilities import blocks, facilities
from tests.support.portfolio import words

STANDING = {
    "despejado": "passes",
    "aprobado": "passes",
    "editado": "passes",
    "corregido": "passes",
    "pendiente": "urgent",
    "equipo": "passes",
    "conflicto": "inconclusive",
    "tabla": "passes",
    "Norte": "study",
    # The flags had these two passing.
    "devuelto": "study",
    "oculto": "urgent",
}


@pytest.fixture
def folder(tmp_path):
    with ZipFile(Path(__file__).parent / "format-2" / "decisions.zip") as archive:
        archive.extractall(tmp_path)
    return tmp_path


@pytest.fixture
def upgraded(folder):
    with open_folder(folder) as store:
        yield store


def standing(store):
    found = {each.name.removeprefix("Ejemplo "): blocks(store, each) for each in facilities(store)}
    return {name: each["A"].outcome for name, each in found.items() if each}


def decided(store):
    with store.read() as session:
        return sorted((each.decision, each.note, each.by_id is not None) for each in session.exec(select(Decision)))


def test_the_upgrade_shows_its_progress_and_leaves_a_sound_folder(folder):
    result = grieta("check", "--data", folder)
    assert (result.exit_code, "Upgrading the data: 100 %" in result.output) == (0, True)
    assert "Upgrading" not in grieta("check", "--data", folder).output


def test_every_decision_is_kept_and_the_standing_follows_from_them(upgraded):
    assert standing(upgraded) == STANDING
    assert decided(upgraded) == [
        *[("approved", "", True)] * 4,
        ("archived", "", True),
        ("cleared", "Error de digitación", True),
        ("cleared", "Ya fue reparado", True),
        ("returned", "Otro cuerpo", True),
    ]
    with upgraded.read() as session:
        assert [each.state for each in session.exec(select(Member).where(Member.state != "active"))] == ["removed"]
        assert get_installation(session).tile_url == ""
    assert facilities(upgraded, q="en obras")


def test_the_supervisor_is_shown_the_blocks_that_stand_otherwise(upgraded):
    browser = create_app(upgraded, TESTING=True, WTF_CSRF_ENABLED=False).test_client()
    browser.post("/review/sign-in", data={"username": "supervisor", "password": PASSWORD})
    assert "/review/upgrade" in browser.get("/review/programme").text

    page = words(browser.get("/review/upgrade"))

    assert [name for name in STANDING if f"Ejemplo {name} ·" in page] == ["devuelto", "oculto"]
    browser.post("/review/upgrade")
    assert "/review/upgrade" not in browser.get("/review/").text


def test_its_merges_splits_and_imports_can_still_be_undone(upgraded):
    with upgraded.write() as session:
        acts = session.exec(select(Act).order_by(Act.id.desc())).all()
        counts = {act.subject: undo(session, act.id, COMMAND_LINE).counts for act in acts}
        assigned = {(each.facility_name, each.user_id) for each in session.exec(select(Assignment))}
    assert {each.name: sorted(blocks(upgraded, each)) for each in facilities(upgraded, q="7")} == {
        "Ejemplo Norte": ["A"],
        "Ejemplo N.": ["A", "B"],
    }
    assert (len(assigned), counts["libro.xlsx"]["reverted"], counts["registro.csv"]["unlisted"]) == (2, 1, 2)
    assert check_store(upgraded).problems == []


def test_its_export_lacks_the_reasons_so_those_blocks_come_back_urgent(folder, empty_store):
    with (folder / "export.json").open("rb") as file:
        summary = import_file(empty_store, file, COMMAND_LINE)
    assert standing(empty_store).items() >= (STANDING | {"despejado": "urgent", "editado": "urgent"}).items()
    assert any(note.endswith("took them off the list: 3.") for note in summary.notes)
    assert [each[0] for each in decided(empty_store)] == [*["approved"] * 4, "archived", "returned"]
