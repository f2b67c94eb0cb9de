"""A network that lies, loses and refuses."""

import base64
import gzip
import json
import random
import re
import time
from uuid import uuid4
from zipfile import ZipFile

from playwright.sync_api import expect

from tests.browser.faults import steps
from tests.support import fault_proxy as faults
from tests.support.accounts import TUS
from tests.support.cases import load_case
from tests.support.images import bulky_jpeg, jpeg, sha256
from tests.support.waiting import wait_until


def test_a_photo_that_arrives_empty_or_cut_short_is_refused_and_sent_again(tablet, proxy, api):
    proxy.inject(faults.empty_body, "PUT", "/photos/", times=1)
    proxy.inject(faults.half_body, "PUT", "/photos/", times=1)
    survey_id = steps.start_with_photos(tablet, "Posta", jpeg())
    steps.sync_fully(tablet)
    assert [status for method, path, status in proxy.log if method == "PUT" and "/photos/" in path] == [422, 422, 200]
    steps.expect_photos_on_server(api, survey_id, 1)


def test_a_large_photo_carries_on_after_a_drop_and_a_restart_of_both_sides(tablet, proxy, api, live_server):
    picture = bulky_jpeg(400_000, seed=1)
    cut = proxy.inject(faults.cut, "PATCH", after=2)
    survey_id = steps.start_with_photos(tablet, "Posta", picture)
    steps.meet(tablet, cut)
    arrived = int(api.head(f"/api/v1/uploads/{sha256(picture)}", headers=TUS).headers["Upload-Offset"])
    live_server.restart()
    tablet.page.reload()
    sizes = []
    proxy.replace_with(lambda exchange: (sizes.append(len(exchange.body)), faults.pass_on(exchange)), "PATCH")
    tablet.wait_until_sent()
    assert arrived > 0 and sum(sizes) == len(picture) - arrived
    assert api.get(f"/api/v1/photos/{sha256(picture)}").content == picture
    steps.expect_photos_on_server(api, survey_id, 1)


def test_a_large_revision_goes_in_pieces(tablet, proxy, api):
    notes = base64.b64encode(random.Random(0).randbytes(14_000)).decode()
    survey_id = tablet.start_survey("Posta")
    tablet.entry("notes").fill(notes)
    steps.sync_fully(tablet)
    assert steps.view_of(api, survey_id)["survey"]["notes"] == notes
    assert any(re.search(r"/revisions/.*\?upload=", path) for path in proxy.accepted("/revisions/"))


def test_an_answer_may_take_any_time_so_long_as_it_keeps_coming(new_tablet, proxy, api):
    def quicken(device):
        """The app's long waits run out twenty times sooner."""
        script = "const wait = setTimeout; window.setTimeout = (act, ms) => wait(act, ms >= 30000 ? ms / 20 : ms)"
        device.context.add_init_script(f"{{ {script} }}")

    def trickle(exchange):
        status, headers, body = exchange.forward(exchange.body)
        headers.pop("Content-Encoding", None)
        body = gzip.decompress(body)
        exchange.answer(status, headers, b"", length=len(body))
        for part in range(50):
            time.sleep(0.2)
            exchange.wfile.write(body[part * len(body) // 50 : (part + 1) * len(body) // 50])

    api.put_survey(survey := load_case("three-storey-masonry"))
    slow = proxy.inject(trickle, "GET", r"/changes\?since=0")
    steps.expect_text(new_tablet(prepare=quicken), survey["facility"]["name"])
    assert slow.hits == 1


def test_dropped_answers_leave_one_survey_with_every_edit_and_no_conflict(tablet, proxy, api, live_server):
    dropped = proxy.inject(faults.drop_answer, "PUT")
    survey_id = tablet.start_survey("Posta")
    steps.meet(tablet, dropped)
    wait_until(lambda: steps.surveys_of(api), "the server to commit")
    steps.meet(tablet, dropped)
    steps.edit_on_server(live_server.api("supervisor"), survey_id, notes="Revisado")
    steps.meet(tablet, dropped)
    tablet.type("name", "Posta Norte")
    steps.meet(tablet, dropped)
    steps.expect_unsent(tablet, 1)
    assert len(set(proxy.accepted("/revisions/"))) == 1

    proxy.heal()
    steps.reconnect(tablet)  # One round repeats the unanswered revision, and the next takes the later edit.
    steps.sync_fully(tablet)
    [view] = steps.surveys_of(api)
    assert (view["survey"]["facility"]["name"], view["survey"]["notes"]) == ("Posta Norte", "Revisado")
    assert view["conflicts"] == []


def test_what_is_not_the_servers_answer_marks_nothing_sent_and_is_not_kept_as_the_app(new_tablet, proxy, api):
    tablet = new_tablet(service_workers="allow")
    tablet.device.wait_until_offline_ready()
    proxy.inject(faults.cut)
    tablet.start_survey("Posta")
    tablet.go("/")
    for fault in (faults.captive_portal, faults.redirect, faults.bad_gateway, faults.json_answer(200, {"ok": True})):
        # First the upload alone is spoiled, then everything, the app's own files included.
        for method, path in (("PUT", "^/api/"), (None, "")):
            rule = proxy.replace_with(fault, method, path)
            steps.meet(tablet, rule)
            steps.expect_unsent(tablet, 1)
        tablet.open("/")
        steps.expect_text(tablet, "Posta")
        steps.expect_unsent(tablet, 1)
    assert (steps.surveys_of(api), [path for _method, path, _status in proxy.log if path == "/portal"]) == ([], [])

    proxy.heal()
    tablet.wait_until_sent()
    assert steps.names_on_server(api) == ["Posta"]


def test_silence_times_out_and_is_tried_again_with_no_tap(tablet, proxy, api):
    silence = proxy.inject(faults.silence, "PUT", times=1)
    tablet.start_survey("Posta")
    wait_until(lambda: silence.hits, "the silence")
    expect(tablet.page.locator("#status-sent")).not_to_have_text("✓ Todo enviado")
    tablet.wait_until_sent()
    assert steps.names_on_server(api) == ["Posta"]


def test_a_refused_survey_shows_why_and_can_be_mended_while_the_others_go(tablet, proxy, api):
    proxy.inject(faults.cut)
    names = {tablet.start_survey(name): name for name in ("Posta A", "Posta B", "Posta C")}
    first = min(names)
    problem = {"path": "block", "address": ["block"], "message": "Falta el cuerpo"}
    refusal = {"error": "invalid", "message": "Tiene problemas", "problems": [problem]}
    epoch = api.get("/api/v1/changes").json()["epoch"]
    proxy.replace_with(faults.json_answer(422, {**refusal, "epoch": epoch}), "PUT", first)
    tablet.go("/")
    tablet.tap("Sincronizar")
    steps.expect_unsent(tablet, 1)
    assert steps.names_on_server(api) == sorted(name for survey_id, name in names.items() if survey_id != first)

    tablet.tap_row("Rechazado")
    steps.expect_text(tablet, "Tiene problemas")
    tablet.follow("Falta el cuerpo")
    proxy.heal()
    tablet.type("block", "A")
    tablet.wait_until_sent()
    assert steps.view_of(api, first)["survey"]["block"] == "A"
    tablet.section()
    expect(tablet.page.locator("main")).not_to_contain_text("Tiene problemas")


def write_backlog(path, count):
    """A rescue file is the quick way to queue weeks of work."""
    surveys = []
    with ZipFile(path, "w") as archive:
        for number in range(count):
            picture = jpeg(seed=number)
            archive.writestr(f"photos/{sha256(picture)}", picture)
            photos = [{"id": "p1", "sha256": sha256(picture)}]
            survey = {**load_case("three-storey-masonry"), "id": str(uuid4()), "photos": photos}
            revision = {"id": str(uuid4()), "parent": None, "status": "draft", "survey": survey}
            surveys.append({"id": survey["id"], "revisions": [revision]})
        archive.writestr("rescue.json", json.dumps({"kind": "grieta-rescue", "format": 1, "surveys": surveys}))
    return path


def test_a_hundred_surveys_resume_after_cuts_without_sending_anything_twice(tablet, proxy, api, tmp_path):
    proxy.inject(faults.cut)
    steps.take_rescue_file(tablet, write_backlog(tmp_path / "backlog.zip", 100), surveys=100, photos=100)
    steps.expect_unsent(tablet, 200)

    proxy.replace_with(faults.cut, "PUT", after=50)
    steps.reconnect(tablet)
    expect(tablet.page.locator("#status-sent")).to_contain_text("/200")
    steps.expect_unsent(tablet, 150)

    proxy.replace_with(faults.cut, "PUT", after=100)
    tablet.open("/")
    steps.expect_unsent(tablet, 50)
    proxy.heal()
    steps.sync_fully(tablet)
    sent = proxy.accepted("/api/v1/")
    assert len(sent) == len(set(sent)) == 200
    assert [view["missing_photos"] for view in steps.surveys_of(api)] == [[]] * 100


def test_a_restored_server_gets_again_what_it_lost(tablet, live_server, tmp_path):
    older = tablet.start_survey("Posta")
    steps.sync_fully(tablet)
    live_server.cli("backup", tmp_path / "backup.zip")
    tablet.type("name", "Posta Norte")
    steps.sync_fully(tablet)
    newer = steps.start_with_photos(tablet, "Hospital", jpeg())
    steps.sync_fully(tablet)

    live_server.stop()
    live_server.data.rename(tmp_path / "lost")
    live_server.cli("restore", tmp_path / "backup.zip")
    live_server.start()
    steps.reconnect(tablet)
    tablet.go("/")
    tablet.follow("Ingresar de nuevo")
    tablet.sign_in()
    api = live_server.api("surveyor")
    wait_until(lambda: steps.names_on_server(api) == ["Hospital", "Posta Norte"], "both surveys to return")
    tablet.wait_until_sent()
    steps.expect_photos_on_server(api, newer, 1)
    assert steps.view_of(api, older)["conflicts"] == []
