"""Record a new format version with the running product: python -m tests.released.make NUMBER"""

import json
import shutil
import sys
import tempfile
from pathlib import Path
from uuid import uuid4

from playwright.sync_api import expect, sync_playwright

from server.store.accounts import find_user
from server.store.surveys import get_survey
from server.workflow import alternatives, decisions, determinations
from server.workflow.decisions import add_comment
from server.workflow.facilities import follow_up
from server.workflow.upgrading import open_folder
from tests.released.versions import DUMP_TABLET, holdings
from tests.support.cases import load_case
from tests.support.devices import Device
from tests.support.drawing import l_shaped_block
from tests.support.editing import with_photos
from tests.support.images import jpeg
from tests.support.live_server import LiveServer
from tests.support.monitoring import again, crack, first_visit
from tests.support.retrofits import failing_frame, with_columns_of
from tests.support.tablet import Tablet, on_server, open_case
from tests.support.waiting import PATIENCE_S


def write_json(path, value):
    path.write_text(json.dumps(value, ensure_ascii=False) + "\n", encoding="utf-8")


def work_online(tablet, server):
    """Leaves an approved survey with a photo, a returned one, one with a conflict, and one of each later kind."""
    api = server.api("surveyor")
    returned = open_case(tablet, server, "three-storey-masonry", "submitted")["id"]
    approved = open_case(tablet, server, "mixed-ward")["id"]
    tablet.section("crack", "k1")
    tablet.add_photos(jpeg(seed=1))
    tablet.submit()
    on_server(tablet, server)
    disputed = load_case("masonry-health-unit")
    for notes in ("Ejemplo: una nota", "Ejemplo: otra nota"):
        body = {"parent": None, "status": "draft", "survey": {**disputed, "notes": notes}}
        api.put(f"/api/v1/surveys/{disputed['id']}/revisions/{uuid4()}", json=body).raise_for_status()
    drawn = with_photos(l_shaped_block(), jpeg(seed=3))
    drawn["photos"][0].update(subject="s1", width_px=64, height_px=48, placement_m=[0, 18.75, 25, 18.75])
    api.put_survey(drawn, "submitted")
    api.put(f"/api/v1/photos/{drawn['photos'][0]['sha256']}", data=jpeg(seed=3)).raise_for_status()
    followed = first_visit(crack(width_mm=0.3))
    later = again(followed, "2026-06-01", k1={"state": "not_accessible"})
    quick = failing_frame(1) | {"scope": "quick", "storey_count": 3, "use": {"services": ["inpatient"], "beds": 30}}
    frame = failing_frame() | {"block": "Torre de ejemplo"}
    for survey in (followed, later, quick, frame):
        api.put_survey(survey, "submitted")
    heads = {survey_id: api.get(f"/api/v1/surveys/{survey_id}").json()["head"] for survey_id in (approved, returned)}
    with open_folder(server.data) as store, store.write() as session:
        supervisor = find_user(session, "supervisor")
        decisions.approve(session, approved, heads[approved], supervisor)
        add_comment(session, returned, "Ejemplo: ¿es 3 m?", supervisor, ["storeys", "s1", "height_m"])
        decisions.return_survey(session, returned, heads[returned], supervisor)
        alternatives.create(
            session, frame["id"], "Ejemplo", supervisor, frame | {"storeys": with_columns_of(frame, 60)}
        )
        reasons = determinations.reasons_of_block(session, frame["id"])
        said = determinations.Said("passes", reasons, "Ejemplo", "Ejemplo", "Ejemplo", "1", ("ejemplo.txt", b"Ejemplo"))
        determinations.determine(session, frame["id"], said, reasons, supervisor)
        block_id = get_survey(session, quick["id"]).block_id
        follow_up.set_uses(session, {block_id: {"occupants": 80}}, supervisor)
        follow_up.set_stage(session, block_id, "study_ordered", "2026-12-01", "Ejemplo", supervisor)
    tablet.go("/")
    tablet.tap("Sincronizar")
    for text in ("Datos aprobados", "Devuelto", "Conflictos: 1"):
        expect(tablet.page.locator("main")).to_contain_text(text)
    return [returned, approved, disputed["id"], drawn["id"], *(each["id"] for each in (followed, later, quick, frame))]


def work_offline(tablet, returned):
    """Leaves a frozen submission with a reply, and a draft whose last edit is half typed and only in the journal."""
    tablet.go(f"/s/{returned}/comments")
    tablet.page.get_by_label("Su respuesta").fill("Ejemplo: son 2,9 m")
    tablet.follow("Ir al dato")
    tablet.type("height_m", "2,9")
    tablet.submit()
    draft = tablet.start_survey("Posta de ejemplo Ñuble")
    tablet.add_crack({"width_mm": "1,234"})
    tablet.add_photos(jpeg(seed=2))
    return draft


def record(target, scratch, playwright):
    server = LiveServer.with_accounts(scratch / "data")
    with server, Device(playwright, scratch / "profile", service_workers="block") as device:
        tablet = Tablet(device, server.url).open().sign_in()
        synced = work_online(tablet, server)
        stored = holdings(server, synced)
        server.cli("backup", target / "backup.zip")
        server.stop()
        shutil.make_archive(target / "data-folder", "zip", server.data)

        draft = work_offline(tablet, synced[0])
        write_json(target / "tablet.json", tablet.page.evaluate(DUMP_TABLET))
        tablet.go("/device")
        with tablet.page.expect_download() as download:
            tablet.tap("Guardar un archivo de rescate")
        download.value.save_as(target / "rescue.zip")

        server.start()
        tablet.tap("Sincronizar")
        tablet.wait_until_sent()
        write_json(target / "expected.json", {"stored": stored, "once_sent": holdings(server, [*synced, draft])})


if __name__ == "__main__":
    expect.set_options(timeout=PATIENCE_S * 1000)
    folder = Path(__file__).parent / f"format-{int(sys.argv[1])}"
    folder.mkdir()
    with tempfile.TemporaryDirectory() as temporary, sync_playwright() as running:
        record(folder, Path(temporary), running)
