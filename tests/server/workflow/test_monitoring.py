"""What one visit found, as later visits, reports, exports and tablets have it."""

import csv
import io
import random
from copy import deepcopy
from datetime import date, timedelta
from uuid import uuid4

import pytest
from pypdf import PdfReader

from server.exchange.exports.readings import export_readings
from server.store.actors import COMMAND_LINE
from server.store.portfolio import PortfolioFilter
from server.store.surveys import get_survey, result_of
from server.workflow import decisions
from server.workflow.revisions import Incoming, receive
from server.workflow.upgrading import open_folder
from survey_forms.domain.outcomes import reason_codes
from survey_forms.states import SEVERITIES
from tests.support.cases import load_misleading
from tests.support.editing import edited
from tests.support.examples import tries
from tests.support.facilities import approve, facility_of, row_of, urgent_list
from tests.support.forms import FilledForm
from tests.support.images import jpeg, sha256
from tests.support.monitoring import NOT_SEEN, REPAIRED, again, as_an_older_app_makes_it, crack, first_visit
from tests.support.portfolio import add, words


def result(store, survey):
    with store.read() as session:
        return result_of(session, get_survey(session, survey["id"])).document


def reasons(store, survey):
    return reason_codes(result(store, survey)["outcome"])


def readings(store):
    output = io.BytesIO()
    export_readings(store, "csv", output, PortfolioFilter(), COMMAND_LINE)
    return list(csv.DictReader(io.StringIO(output.getvalue().decode("utf-8-sig"))))


def blank(day="2026-02-01", **more):
    return first_visit(day=day, **more)


def test_forgotten_corrosion_still_lowers_is(store, api, supervisor):
    first, second = first_visit(findings=["leaks_with_corrosion"]), blank()
    api.send(first)
    view = api.send(second).json
    approve(store, second, supervisor)
    assert (view["result"]["hirosawa"]["t"], row_of(store, second).ratio) == (0.8, row_of(store, first).ratio)
    assert view["survey"] == second | {"facility": view["survey"]["facility"]}

    gone = blank("2026-03-01", earlier={"repaired": ["leaks_with_corrosion"]})
    assert api.send(gone).json["result"]["hirosawa"]["t"] == 1
    assert api.send(blank("2026-04-01")).json["result"]["hirosawa"]["t"] == 1


def test_a_failing_pushover_outlasts_an_unchanged_repeat_visit_until_it_no_longer_applies(store, supervisor):
    first = first_visit(studies=load_misleading("retrofitted-collapses")["studies"])
    for curve in first["studies"]["pushover"]["curves"]:
        curve["state"] = "as_built"
    second, third = again(first, "2026-02-01"), blank("2026-03-01")
    fourth = blank("2026-04-01", earlier={"repaired": ["pushover"]})
    add(store, first, second, third, fourth)
    assert ["pushover_fails" in reasons(store, each) for each in (first, second, third, fourth)] == [True] * 3 + [False]


def test_a_severe_crack_keeps_the_block_urgent_until_its_repair_is_approved(store, supervisor):
    first, silent = first_visit(crack(width_mm=2)), blank()
    add(store, first, silent)
    approve(store, silent, supervisor)
    assert urgent_list(store) == [silent["id"]]

    repaired = again(first, "2026-03-01", k1=REPAIRED)
    add(store, repaired)
    assert facility_of(store, first).outcome == "urgent"
    approve(store, repaired, supervisor)
    assert (urgent_list(store), row_of(store, repaired).block_outcome) == ([], "passes")


def test_a_supervisor_who_clears_urgent_damage_has_said_that_it_is_gone(store, supervisor):
    first, later = first_visit(crack(width_mm=2), crack("k2", width_mm=0.6), findings=["ties_broken"]), blank()
    add(store, first, later)
    with store.write() as session:
        decisions.clear_urgency(session, first["id"], "Rebuilt", supervisor)
    assert (urgent_list(store), reasons(store, later)) == ([], ["strong_damage"])


def test_a_returned_visit_adds_what_it_found_and_takes_nothing_away(store, supervisor):
    first = first_visit(crack(width_mm=0.6), findings=["fire_unrepaired"])
    second = edited(again(first, "2026-02-01", ["leaks"], k1=REPAIRED), "earlier/repaired", ["fire_unrepaired"])
    third = blank("2026-03-01")
    add(store, first, second, third)
    assert reasons(store, third) == []
    with store.write() as session:
        decisions.return_survey(session, second["id"], row_of(store, second).head_id, supervisor, "Wrong block?")
    assert reasons(store, third) == ["strong_damage", "serious_deterioration"]
    assert "leaks" in result(store, third)["carried"]["earlier"]["findings"]


def test_correcting_or_archiving_an_earlier_visit_reaches_the_later_one(store, api, supervisor):
    first = first_visit(crack(width_mm=0.1))
    second = again(first, "2026-02-01", k1=0.4)
    head = api.send(first).json["head"]
    api.send(second)
    approve(store, second, supervisor)
    assert reasons(store, second) == ["growing_crack"]

    api.send(edited(first, "cracks/k1/width_mm", 0.3), head)
    assert (reasons(store, second), row_of(store, second).status) == ([], "submitted")
    with store.write() as session:
        decisions.set_archived(session, first["id"], True, supervisor)
    assert (reasons(store, second), row_of(store, second).status) == (["growing_crack"], "approved")


def test_a_file_that_gives_an_old_id_to_another_crack_hides_nothing(store):
    first = first_visit(crack(width_mm=0.6))
    other = blank(cracks=[crack(member="non_structural", width_mm=0.1)])
    add(store, first, other)
    [kept] = result(store, other)["carried"]["cracks"]
    assert (reasons(store, other), kept["number"]) == (["strong_damage"], "1b")


def test_slow_growth_adds_up_over_the_visits_of_an_older_app(store):
    visits = [first_visit(crack(width_mm=0.1))]
    for month, width in ((2, 0.2), (3, 0.3), (4, 0.4)):
        visits.append(as_an_older_app_makes_it(again(visits[-1], f"2026-0{month}-01", k1=width)))
    add(store, *visits[1:])
    assert reasons(store, visits[-1]) == ["growing_crack"]
    rows = [(row["surveyed_on"][5:7], row["width_mm"], row["growing"]) for row in readings(store)]
    assert rows == [("01", "0.1", ""), ("02", "0.2", "false"), ("03", "0.3", "false"), ("04", "0.4", "true")]


def test_a_result_does_not_pass_on_a_colleagues_notes_or_photos(store, api, api2):
    photos = [{"id": "p", "sha256": "a" * 64, "subject": "k1"}]
    api.send(first_visit(crack(width_mm=0.6, note="Behind the till"), photos=photos))
    answer = api2.send(blank())
    assert answer.json["result"]["outcome"]["code"] == "study"
    assert "Behind" not in answer.text and "a" * 64 not in answer.text


def test_the_desk_brings_in_what_was_left_out_and_answers_it(store, desk):
    first, second = first_visit(crack(width_mm=0.6), findings=["leaks"]), blank()
    add(store, first, second)
    page = desk.page(second)
    assert "Not seen on this visit, and counted as before: Leaks, without corrosion; Crack 1." in words(page)
    assert "at=cracks/k1" not in page.text
    for _twice in range(2):
        FilledForm(page, "/bring-in").send(desk.browser)
    assert ("carried" in result(store, second), reasons(store, second)) == (False, ["strong_damage"])

    for at, values in (
        ("cracks/k1", {"value.state": "repaired", "value.note": "Sealed"}),
        ("earlier/repaired", {"value.repaired": "leaks"}),
    ):
        form = FilledForm(desk.browser.get(f"/review/surveys/{second['id']}/data?at={at}"), "/data")
        form.send(desk.browser, values)
    assert (reasons(store, second), result(store, second)["hirosawa"]["t"]) == ([], 1)


def test_growth_is_on_page_1_the_facilitys_page_and_its_report_and_each_crack_has_a_sheet(store, api, desk):
    survey, pictures = first_visit(crack(width_mm=0.3), crack("k2", width_mm=0.2)), [jpeg(seed=n) for n in range(3)]
    later = [("2026-02-01", {"k1": 0.45, "k2": 0.2}), ("2026-03-01", {"k1": 0.7, "k2": REPAIRED}), None]
    for picture, following in zip(pictures, later, strict=True):
        survey["photos"] = [{"id": "p", "sha256": sha256(picture), "subject": "k1"}]
        survey["condition"]["damage_category"] = 2
        api.upload(picture)
        api.send(survey)
        survey = again(survey, following[0], **following[1]) if following else survey
    report = desk.browser.get(f"{desk.facility(survey)}/report.pdf?language=en", buffered=True).data
    printed = " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(report)).pages).split())
    for text in (desk.first_page(survey), words(desk.browser.get(desk.facility(survey))), printed):
        assert "crack 1, storey 1 (+0.4 mm, 0.21 mm a month)" in text
    assert "to preserve the building. That is not enough while cracks are growing" in words(desk.page(survey))
    for path in ("", "/data?at=cracks/k1"):
        page = desk.browser.get(f"/review/surveys/{survey['id']}{path}")
        assert "2026-01-01 0.3 2026-02-01 0.45 2026-03-01 0.7" in words(page) and "Severe over 1 mm" in page.text
        assert [sha256(picture) in page.text for picture in pictures] == [True, False, True]
    assert "2026-01-01 0.2 2026-02-01 0.2 2026-03-01 Repaired" in words(desk.page(survey))


def test_a_block_comes_back_to_its_surveyor_when_due_and_is_listed_when_late(store, api, api2, desk):
    def days_ago(days):
        return (date.today() - timedelta(days=days)).isoformat()

    def offered():
        return [(each["due_on"], each["earlier_visits"]) for each in api.get("/changes?since=0").json["assignments"]]

    first, picture = first_visit(crack(width_mm=0.3), day=days_ago(40)), jpeg()
    first["photos"] = [{"id": "p", "sha256": sha256(picture), "subject": "k1"}]
    api.upload(picture)
    api.send(first)
    interval = {
        "path": desk.facility(first) + "/assign",
        "block": row_of(store, first).block_id,
        "to": row_of(store, first).owner_id,
    }
    desk.post(**interval, days="30")
    assert offered() == [(days_ago(10), [first["id"]])]
    assert f"Readings that are late (1) Facility Block Due on Surveyor Norte A {days_ago(10)} surveyor" in words(
        desk.browser.get("/review/programme")
    )
    assert api2.get(f"/photos/{sha256(picture)}").status_code == 404

    second = again(first, days_ago(1), k1=0.3)
    api.send(second)
    assert offered() == [(days_ago(-29), [first["id"], second["id"]])]
    assert "are late" not in words(desk.browser.get("/review/programme"))
    assert "from 1 to 3650 days" in words(desk.post(**interval, days="0"))
    desk.post(**interval | {"to": ""}, days="30")
    assert offered() == []


FINDINGS = ("leaks", "leaks_with_corrosion", "fire_unrepaired", "ties_broken")
WIDTHS = (0.1, 0.3, 0.45, 0.6, 0.9, 1.5)


def made_up_visits(chance, count):
    """Each is a repeat visit by today's app or an older one, or is begun blank."""
    visits = []
    for month in range(1, count + 1):
        day, findings = f"2026-{month:02}-01", [each for each in FINDINGS if chance.random() < 0.12]
        how = chance.choice(["today", "today", "older", "blank"]) if visits else "blank"
        if how == "blank":
            survey = blank(day, findings=findings)
        else:
            source = chance.choice(visits[-2:])
            options = [*WIDTHS, *([NOT_SEEN, REPAIRED] * 2 if how == "today" else [])]
            survey = again(source, day, findings, **{each["id"]: chance.choice(options) for each in source["cracks"]})
            survey = as_an_older_app_makes_it(survey) if how == "older" else survey
        if chance.random() < 0.6:
            survey["cracks"].append(crack(f"k{month}", width_mm=chance.choice(WIDTHS)))
        if chance.random() < 0.2:
            survey["condition"]["tilt_percent"] = chance.choice([0.5, 2])
        visits.append(survey)
    return visits


@pytest.mark.parametrize("seed", range(tries(40)))
def test_leaving_anything_unanswered_never_improves_the_block(store, seed):
    chance = random.Random(seed)
    visits = made_up_visits(chance, chance.randint(1, 4))
    add(store, *visits)
    for month in (10, 11):
        before = row_of(store, visits[-1])
        silent = again(chance.choice(visits), f"2026-{month}-01")
        silent["cracks"] = [each | NOT_SEEN for each in silent["cracks"] if chance.random() < 0.6]
        silent = chance.choice([silent, edited(silent, "earlier", None), blank(f"2026-{month}-01")])
        add(store, silent)
        approve(store, silent, COMMAND_LINE)
        after = row_of(store, silent)
        assert SEVERITIES.index(after.block_outcome) <= SEVERITIES.index(before.own_outcome)
        assert after.ratio <= before.ratio + 1e-9
        visits.append(silent)


@pytest.mark.parametrize("seed", range(tries(25)))
def test_a_cracks_history_is_the_same_whichever_order_its_visits_arrive_in(store, tmp_path, seed):
    chance = random.Random(seed)
    visits = made_up_visits(chance, 5)
    for survey in visits:
        survey["surveyed_on"] = chance.choice([survey["surveyed_on"]] * 3 + ["2026-03-01"])

    def record(folder, order):
        with folder.write() as session:
            for survey in order:
                receive(
                    session, survey["id"], Incoming(str(uuid4()), None, "submitted", deepcopy(survey)), COMMAND_LINE
                )
        rows = [row | {"block_id": ""} for row in readings(folder)]
        return rows, [(result(folder, each), row_of(folder, each).block_outcome) for each in visits]

    with open_folder(tmp_path / "other") as other:
        assert record(other, chance.sample(visits, len(visits))) == record(store, visits)
