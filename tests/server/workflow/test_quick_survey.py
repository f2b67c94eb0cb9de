"""A quick survey: the ground storey alone, which can make a block worse and never better."""

import random
from io import BytesIO
from itertools import count
from uuid import uuid4

import pytest
from openpyxl import load_workbook

from server.exchange.errors import FileError
from server.exchange.workbook.reading import read_workbook
from server.store.surveys import result_of
from survey_forms.checks.validation import errors
from survey_forms.engine.quick import completed
from tests.server.methods.buildings import assessed, codes, column, mismatches, storey, survey, wall
from tests.server.workflow.test_priority import lists
from tests.support.editing import edited
from tests.support.examples import tries
from tests.support.facilities import approve, row_of, visit
from tests.support.forms import FilledForm, download
from tests.support.monitoring import crack, first_visit
from tests.support.portfolio import EVACUATE, add, words
from tests.support.retrofits import pdf_pages

UNKNOWN = dict.fromkeys(("concrete_strength_source", "masonry_strength_source", "weight_source"), "unknown")


def quick(*elements, storeys=1, signs=None, **more):
    """Of the block that visit("Norte") surveys in full, with only what a quick survey asks."""
    [ground] = survey(storey(*elements or [column(count=10)]))["storeys"]
    ground = {name: ground[name] for name in ("id", "height_m", "elements")}
    own = {"format": 3, "scope": "quick", "storey_count": storeys, "storeys": [ground], "surveyed_on": "2026-06-01"}
    return visit("Norte") | own | {"structure": {"system": "frames", "signs": signs}, **more}


@pytest.mark.parametrize("seed", range(tries(60)))
def test_its_indices_are_those_of_level_1_of_its_full_twin(seed):
    chance = random.Random(seed)
    kinds = ("concrete_wall", "confined_wall", "infill_wall", "masonry_wall", "unreinforced_wall")
    elements = [column(chance.choice([25, 40, 60]), count=chance.randint(4, 20))]
    elements += [wall(chance.choice(kinds), chance.randint(2, 6), way, count=chance.randint(1, 6)) for way in "xy"]
    storeys, roof = chance.randint(1, 10), chance.choice([{}, {"roof": "light", "ring_beam": "yes"}, {"roof": "slab"}])
    site, system = {"demand": "nch433", "zone": chance.randint(1, 3)}, chance.choice(["frames", "walls", "mixed"])
    own = quick(*elements, storeys=storeys, site=site, structure={"system": system})
    own["storeys"][0] |= roof
    levels = [storey(*elements, weight_tf=None, **(roof if at == storeys - 1 else {})) for at in range(storeys)]
    twin = survey(*levels, site=site | {"soil": "unknown"}) | {"format": 3, "structure": {"system": system, **UNKNOWN}}
    mine, whole = assessed(own), assessed(twin)
    for ends in ((mine, whole), [each["unknown_values"]["favourable"] for each in (mine, whole)]):
        for method in ("hirosawa", "meli", "shiga"):
            assert mismatches(ends[0][method]["storeys"], ends[1][method]["storeys"][:2]) == []
    assert mismatches(mine["hassan_sozen"], whole["hassan_sozen"]) == []
    assert mine["hirosawa"]["iso"] == whole["hirosawa"]["iso"] and mine["outcome"]["code"] != "passes"


def test_signs_mean_a_study_and_with_no_elements_it_has_no_index():
    assert codes(quick(column(60, count=12))) == ("inconclusive", ["quick_survey"])
    closed = edited(quick(signs=["open_ground_storey", "captive_columns"]), "storeys/s1/elements", None)
    assert codes(closed) == ("study", ["soft_storey", "captive_columns", "quick_survey"])
    assert assessed(closed)["hirosawa"] is None


def test_completing_keeps_every_answer_and_no_storey_can_be_left_out():
    own, numbers = edited(quick(storeys=3), "storeys/s1/roof", "tile"), count(2)
    full = completed(own, lambda: f"s{next(numbers)}")
    assert full["storeys"] == [quick()["storeys"][0], {"id": "s2"}, {"id": "s3", "roof": "tile"}]
    assert {name for name in own if own[name] != full.get(name)} == {"scope", "storeys", "structure"}
    assert "other_count" in [each["code"] for each in errors(full | {"storeys": full["storeys"][:1]})]
    assert "only_ground" in [each["code"] for each in errors(full | {"scope": "quick"})]
    assert [each["path"] for each in errors(own | {"storey_count": None})] == ["storey_count"]


@pytest.mark.parametrize(
    ("ratio", "later", "outcome"),
    [
        (2, {}, "passes"),
        (2, {"signs": ["captive_columns"]}, "study"),
        (2, {"condition": EVACUATE}, "urgent"),
        (0.5, {}, "study"),
    ],
)
def test_beside_a_full_survey_only_what_it_found_counts_even_approved(desk, store, supervisor, ratio, later, outcome):
    full, own = visit("Norte", ratio=ratio), quick(**later)
    add(store, full, own)
    approve(store, own, supervisor)
    block = lists(store)["A"].block
    assert (block.outcome, block.ratio, block.is_quick) == (outcome, pytest.approx(ratio), False)
    assert not row_of(store, full).superseded and row_of(store, own).outcome != "passes"


@pytest.mark.parametrize("seed", range(tries(15)))
def test_no_quick_visit_improves_a_block(desk, store, supervisor, seed):
    chance = random.Random(seed)
    condition = chance.choice([{"findings": []}, EVACUATE])
    add(
        store,
        chance.choice(
            [
                visit("Norte", ratio=chance.uniform(0.3, 2), condition=condition),
                quick(condition=condition, surveyed_on="2026-01-01"),
            ]
        ),
    )
    order = ["urgent", "study", "inconclusive", "passes"]
    for month in range(2, 6):
        before, signs = lists(store)["A"], chance.choice([None, None, ["open_ground_storey"]])
        own = quick(column(chance.choice([20, 30, 60]), count=10), signs=signs, surveyed_on=f"2026-0{month}-01")
        add(store, own)
        approve(store, own, supervisor)
        after = lists(store)["A"]
        assert order.index(after.block.outcome) <= order.index(before.block.outcome)
        assert after.shortfall >= before.shortfall - 1e-9


@pytest.mark.parametrize("got_in", [True, False])
def test_every_page_report_and_export_takes_it_and_says_that_it_is_quick(desk, store, got_in):
    own = quick(column(count=10), wall("infill_wall"), storeys=3, signs=["open_ground_storey"])
    own["storeys"][0] |= {"roof": "light"} if got_in else {"elements": None}
    add(store, own)
    address = f"/review/surveys/{own['id']}"
    for path in (
        address,
        address + "/history",
        address + "/advice",
        address + "/alternatives",
        "/review/programme",
        "/review/",
        desk.facility(own),
    ):
        assert "Quick survey" in words(desk.browser.get(path)), path
    assert "From a quick survey: 1." in words(desk.browser.get("/review/"))
    annexes = "&".join(f"annex={name}" for name in ("advice", "methods", "data", "arithmetic"))
    pages = pdf_pages(desk.browser.get(f"{address}/report.pdf?language=en&{annexes}", buffered=True).data)
    assert "the ground storey is open" in pages[0] and "rests on a quick survey" in pages[0]
    assert [desk.csv()[own["id"]][name] for name in ("scope", "storeys")] == ["quick", "3"]
    exported = download(desk.browser, "surveys:xlsx").data
    with store.read() as session:
        assert read_workbook(session, exported).changes == []


def test_an_app_that_does_not_know_it_is_not_sent_one(api):
    own = quick() | {"format": 1}
    api.send(own)
    assert api.get(f"/surveys/{own['id']}").json["survey"]["format"] == 3


def test_it_is_typed_at_the_desk(desk, store, surveyor):
    name = str(uuid4())
    visit_of = {"visit.name": "Norte", "visit.block": "A", "visit.surveyed_on": "2026-06-01"}
    page = desk.post("/review/paper", id=name, surveyor=surveyor.id, quick="1", **visit_of)
    assert "Warning signs" in words(page) and "Concrete strength" not in words(page)
    said = {"visit.storey_count": "2", "structure.system": "frames", "plan.length_x_m": "20", "plan.length_y_m": "10"}
    said |= {"plan.symmetric": "true", "condition.findings": "none", "site.demand": "nch433", "site.zone": "3"}
    FilledForm(page, "/desk").send(desk.browser, said)
    FilledForm(desk.browser.get(f"/review/surveys/{name}/desk?step=storeys"), "/desk").send(
        desk.browser, {"row-s1.height_m": "3"}
    )
    FilledForm(desk.browser.get(f"/review/surveys/{name}/desk?step=submit"), "/submit").send(desk.browser, {})
    assert (lists(store)["A"].block.action, lists(store)["A"].block.is_quick) == ("resolve", True)


def test_its_workbook_has_a_row_a_block(desk, store):
    book = load_workbook(BytesIO(desk.browser.get("/review/import/workbook.xlsx?quick=1", buffered=True).data))
    sheet = book.worksheets[0]
    said = {
        "Facility name": "Norte",
        "Block": "A",
        "Date": "2026-06-01",
        "Number of storeys": 3,
        "Structural": "Frames",
    }
    said |= {"Columns: count": 12, "Columns: side along X": 30, "Columns: side along Y": 40, "Storey height": 3}
    said |= {
        "Masonry walls X: count": 0,
        "Masonry walls Y: count": 4,
        "Masonry walls Y: length": 3.5,
        "Masonry walls Y: thick": 15,
    }

    def read(**more):
        for heading, value in (said | more).items():
            sheet.cell(2, next(cell.column for cell in sheet[1] if cell.value.startswith(heading)), value)
        book.save(file := BytesIO())
        with store.read() as session:
            return read_workbook(session, file.getvalue()).changes[0].document

    with pytest.raises(FileError, match="Kind of masonry"):
        read()
    own = read(Kind="Infill wall")
    assert (own["scope"], own["storey_count"]) == ("quick", 3)
    assert own["storeys"][0]["elements"] == [
        {"id": "columns", "kind": "column", "count": 12, "size_x_cm": 30, "size_y_cm": 40},
        {"id": "masonry_y", "kind": "infill_wall", "direction": "y", "count": 4, "length_m": 3.5, "thickness_cm": 15},
    ]


@pytest.mark.parametrize("is_linked", [False, True])
def test_between_two_full_visits_it_loses_nothing_that_the_first_found(desk, store, supervisor, is_linked):
    stiff = [storey(column(60, count=12), stiffness_x_tf_m=9e4, stiffness_y_tf_m=9e4) for _level in range(3)]
    first = first_visit(crack(storey="s3", width_mm=0.7), findings=["leaks"], storeys=survey(*stiff)["storeys"])
    own = quick(column(60, count=12), storeys=3, **({"previous_survey": first["id"]} if is_linked else {}))
    last = first | {"id": str(uuid4()), "surveyed_on": "2026-09-01", "cracks": [], "condition": {"findings": []}}
    for each in (first, own, last):
        add(store, each)
        approve(store, each, supervisor)
        assert "Strong structural damage" in desk.first_page(each, "annex=methods&annex=arithmetic&annex=data")
        assert "strong_damage" in lists(store)["A"].block.reasons
    with store.read() as session:
        [ours, _across] = result_of(session, row_of(store, own)).document["hirosawa"]["storeys"]
    assert ours["e0"] == pytest.approx(assessed(own)["hirosawa"]["storeys"][0]["e0"])
