"""The four lists: their order, what a block is for, and what has been done."""

import csv
import io
import random
import re
from datetime import date

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

from server.cli import main
from server.store.facilities.listing import FacilityFilter
from server.store.facilities.priorities import all_ranked
from survey_forms.checks.validation import validate
from tests.server.workflow.test_determinations import determine
from tests.support.editing import edited
from tests.support.examples import tries
from tests.support.facilities import approve, facility_of, load, row_of, visit
from tests.support.forms import FilledForm, confirm, download
from tests.support.portfolio import EVACUATE, add, words
from tests.support.retrofits import pdf_pages

SERVICES = ("storage", "outpatient", "inpatient")


def block(name, ratio=0.5, service="inpatient", people=100, **more):
    use = {"use": {"services": [service], "occupants": people}} if service else {}
    return visit("Hospital", name, ratio, "H1", **{"format": 3, **use, **more})


def lists(store):
    with store.read() as session:
        return {each.block.name: each for each in all_ranked(session, FacilityFilter())}


def set_stage(desk, store, name, stage, **said):
    said = {"stage": stage, "on": date.today().isoformat(), "note": "Order 12"} | said
    return desk.post(f"/review/blocks/{lists(store)[name].block.id}/stage", **said)


def test_the_score_is_shortfall_times_people_times_importance_within_each_list(desk, store):
    add(
        store,
        block("Laundry", 0.1, "support", 10),
        block("Tower", 0.6, use={"services": ["support"], "beds": 320, "occupants": 100}),
        block("Boilers", 0.995, "lifeline", 3),
        block("Unknown", 0.9, None),
        block("Cracked", 2, condition=EVACUATE),
        block("Adobe", structure={"system": "earthen"}),
        block("Steel", structure={"system": "steel"}),
        block(
            "Isolated",
            0.1,
            people=10,
            structure={"system": "frames", "concrete_strength_kgf_cm2": 200, "isolated": True},
        ),
        block("Sound", 2),
    )
    assert [(name, each.block.action, each.rank, each.score) for name, each in lists(store).items()] == [
        ("Cracked", "secure", 1, pytest.approx(5 / 7 * 100 * 3)),
        ("Unknown", "study", 1, None),
        ("Tower", "study", 2, pytest.approx(0.4 * 320 * 3)),
        ("Boilers", "study", 3, pytest.approx(0.05 * 320 * 3)),
        ("Laundry", "study", 4, pytest.approx(0.9 * 10)),
        ("Adobe", "replace", 1, pytest.approx(5 / 7 * 100 * 3)),
        ("Steel", "resolve", 1, pytest.approx(2 / 7 * 100 * 3)),
        ("Isolated", "resolve", 2, pytest.approx(2 / 7 * 10 * 3)),
        ("Sound", None, None, 0),
    ]
    page = words(desk.browser.get("/review/programme"))
    assert "Shortfall 0.400 × 320 people × importance 3 = 384." in page and "320 beds served" in page
    desk.post("/review/settings/order", **{"priority.low_floor": "0.01"})
    assert lists(store)["Boilers"].score == pytest.approx(0.01 * 320 * 3)
    assert desk.post("/review/settings/order", **{"priority.importance_1": "5"}).status_code == 422


def test_severe_damage_gets_one_instruction_whatever_the_category_and_a_draft_is_said_to_be_one(desk, store):
    survey = block("A", condition={"findings": ["bars_buckled"], "damage_category": 2})
    add(store, survey, status="draft")
    page = words(desk.browser.get(f"/review/surveys/{survey['id']}"))
    assert "Evacuate and shore" in page and "People may stay" not in page
    assert "category_too_low" in [each["code"] for each in validate(survey)]
    assert "From a draft." in words(desk.browser.get("/review/programme/secure"))


def test_the_portfolio_gives_both_ends_of_an_is_iso_that_rests_on_unknown_values(desk, store):
    add(store, block("A", 0.5, structure={"system": "frames", "concrete_strength_source": "unknown"}), block("B"))
    page = words(desk.browser.get("/review/"))
    assert "0.30 up to 0.70, by what is unknown" in page and page.count("up to") == 1


def test_unknown_values_take_the_geometric_mean_of_both_ends(store):
    add(store, block("A", 0.3, structure={"system": "frames", "concrete_strength_source": "unknown"}))
    assert lists(store)["A"].shortfall == pytest.approx(1 - 0.3 * (120 * 280) ** 0.5 / 200)


def test_of_two_visits_that_count_the_lists_show_the_is_iso_that_the_facility_does(store):
    unknown = block("A", 0.6, structure={"system": "frames", "concrete_strength_source": "unknown"})
    add(store, unknown, block("A", 0.4))
    record = lists(store)["A"].block
    assert (record.ratio, record.best_ratio) == pytest.approx((0.6 * 120 / 200, 0.4))
    assert facility_of(store, unknown).rank == record.ratio


@pytest.mark.parametrize("seed", range(tries(10)))
def test_more_people_importance_or_shortfall_never_moves_a_block_down(api, store, seed):
    chance = random.Random(seed)
    blocks = [
        block(f"B{at}", chance.uniform(0.2, 0.99), chance.choice([*SERVICES, None]), chance.choice([0, 10, 10, 300]))
        for at in range(7)
    ]
    add(store, *blocks)
    own = block("Own", chance.uniform(0.2, 0.99), chance.choice(SERVICES[:2]), chance.choice([0, 10]))
    head = api.send(own).json["head"]
    for address, raised in chance.sample(
        [
            ("use/occupants", 10 + chance.randrange(400)),
            ("use/services", ["surgery"]),
            ("site/eso", 1.5 * own["site"]["eso"]),
        ],
        3,
    ):
        before, own = lists(store)["Own"].rank, edited(own, address, raised)
        head = api.send(own, parent=head).json["head"]
        assert lists(store)["Own"].rank <= before
    lacking = {each["block"] for each in blocks if "use" not in each}
    assert {name for name, each in lists(store).items() if each.score is None} == lacking
    assert set(list(lists(store))[: len(lacking)]) == lacking


def test_the_page_the_report_and_the_export_give_one_order(desk, store, tmp_path):
    chance = random.Random(1)
    add(store, *(block(f"B{at}x", chance.choice([0.3, 0.6]), chance.choice([*SERVICES, None])) for at in range(14)))
    order, output = list(lists(store)), tmp_path / "blocks.csv"
    CliRunner().invoke(main, ["export", "--by", "block", "--format", "csv", "--output", output, "--data", store.folder])
    rows = list(csv.DictReader(io.StringIO(output.read_text("utf-8-sig"))))
    assert [(row["block"], row["rank"]) for row in rows] == [(name, str(at)) for at, name in enumerate(order, 1)]
    assert re.findall(r"B\d+x", words(desk.browser.get("/review/programme"))) == order[:10]
    assert re.findall(r"B\d+x", words(desk.browser.get("/review/programme/study"))) == order
    pages = pdf_pages(download(desk.browser, "programme:pdf", of="facilities").data)
    assert re.findall(r"B\d+x", " ".join(pages)) == order[:6] + order and "Recommendation" in pages[0]


def test_use_from_the_desk_a_register_or_a_survey_the_later_counts_and_nothing_reopens(desk, store, api, supervisor):
    load(store, "name,code,beds\nHospital,H1,500\n")
    survey = block("A")
    head = api.send(survey).json["head"]
    approve(store, survey, supervisor)
    name = row_of(store, survey).block_id
    mine, theirs = (FilledForm(desk.browser.get("/review/blocks/use"), "/use") for _ in "ab")
    desk.post("/review/blocks/use", **mine.values.to_dict(flat=False) | {f"{name}.occupants": "40"})
    desk.post("/review/blocks/use", **theirs.values.to_dict(flat=False) | {f"{name}.theatres": "2"})
    entered = {"services": ["inpatient"], "occupants": 40, "theatres": 2}
    assert lists(store)["A"].block.use == entered and row_of(store, survey).status == "approved"

    load(store, "name,code,block,beds,services\nHospital,H1,A,60,surgery; maternity\n")
    assert lists(store)["A"].block.use == entered | {"beds": 60, "services": ["surgery", "maternity"]}
    assert facility_of(store, survey).beds == 500
    confirm(desk.browser, desk.browser.post("/review/changes/2/undo"))
    head = api.send(edited(survey, "notes", "Something else"), parent=head).json["head"]
    assert lists(store)["A"].block.use == entered
    api.send(edited(survey, "use/occupants", 70), parent=head)
    assert lists(store)["A"].block.people == 70


def test_a_stage_changes_no_outcome_and_a_closed_block_leaves_the_lists(desk, store):
    first = block("First", 0.2)
    add(store, first, block("Second"))
    assert "a note" in words(set_stage(desk, store, "First", "closed", note=""))
    assert "Study ordered" in words(set_stage(desk, store, "First", "study_ordered"))
    recommendation = pdf_pages(download(desk.browser, "programme:pdf", of="facilities").data)[0].partition(
        "whole list"
    )[0]
    assert lists(store)["First"].rank == 1 and "Second" in recommendation and "First" not in recommendation
    assert "First" not in words(set_stage(desk, store, "First", "closed"))
    assert (lists(store)["First"].rank, row_of(store, first).outcome) == (None, "study")
    set_stage(desk, store, "First", "screened")
    assert lists(store)["First"].rank == 1 and words(desk.browser.get(desk.facility(first))).count("Order 12") == 3


def test_the_lists_follow_a_determination_but_urgent_damage_stays(desk, store, api):
    survey = block("A")
    head = api.send(survey).json["head"]
    determine(desk, survey, "passes")
    assert lists(store)["A"].block.action is None
    api.send(edited(survey, "condition", EVACUATE), parent=head)
    assert lists(store)["A"].block.action == "secure"


def test_filters_combine(desk, store):
    load(store, "name,Owner,Wing\nAlfa,State,Old\nBravo,State,New\nCharlie,Town,Old\nDelta,Church,Old\n")
    query = "column=Owner&value=State&column=Wing&value=Old"
    for more, found in (("", ["Alfa"]), ("&column=Owner&value=Town", ["Alfa", "Charlie"])):
        page = desk.browser.get(f"/review/facilities?{query}{more}")
        assert re.findall("Alfa|Bravo|Charlie|Delta", words(page)) == found
        assert (query + more).count("column") == page.text.count('type="hidden" name="column"')


def test_in_the_workbook_of_surveys_the_outcome_shows_right_after_is_over_iso(desk, store):
    add(store, block("A"))
    sheet = load_workbook(io.BytesIO(download(desk.browser, "surveys:xlsx").data)).worksheets[0]
    folded = {at for each in sheet.column_dimensions.values() if each.hidden for at in range(each.min, each.max + 1)}
    assert [cell.value for cell in sheet[1] if cell.column not in folded][14:16] == ["Ratio Is / Iso", "Outcome"]
