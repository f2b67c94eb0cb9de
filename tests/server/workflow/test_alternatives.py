"""Proposals beside a survey: they are assessed as if built, and change nothing else."""

import json
import random
from copy import deepcopy
from io import BytesIO

import pytest
from click.testing import CliRunner

from server.cli import main
from server.exchange.importing import import_file
from server.methods import assess
from server.methods.advice import advised_buildings
from server.methods.retrofit import as_if_built
from server.methods.settings import resolve
from server.store.actors import COMMAND_LINE
from server.workflow import alternatives
from survey_forms.editing.upward import repeated_above
from tests.server.methods.buildings import mismatches
from tests.support.cases import CASE_NAMES, load_case
from tests.support.editing import edited
from tests.support.examples import tries
from tests.support.forms import download
from tests.support.portfolio import add, words
from tests.support.retrofits import failing_frame, pdf_pages, propose, with_columns_of

# A demand that depends on the period.
IN_CHILE = {"site": {"demand": "nch433", "zone": 3, "soil": "II"}}


def proposals(store, survey):
    with store.read() as session:
        return [alternatives.propose(session, each) for each in alternatives.alternatives_of(session, survey["id"])]


@pytest.mark.parametrize("name", CASE_NAMES)
def test_elements_at_the_buildings_own_strength_change_nothing(name):
    survey, chance = load_case(name), random.Random(name)
    for share in (0.3, 0.6, 1):
        stated = deepcopy(survey) | {"format": 3}
        for element in (each for storey in stated["storeys"] for each in storey["elements"]):
            is_concrete = element["kind"] in ("column", "concrete_wall")
            key = "concrete_strength_kgf_cm2" if is_concrete else "masonry_shear_strength_kgf_cm2"
            element |= {key: survey["structure"][key]} if chance.random() < share else {}
        assert mismatches(assess(stated), assess(survey)) == []


def test_a_strength_index_is_the_sum_over_its_elements():
    def strength(concrete, *own):
        survey = edited(failing_frame(1), "structure/concrete_strength_kgf_cm2", concrete)
        for element, value in zip(survey["storeys"][0]["elements"], own, strict=False):
            element["concrete_strength_kgf_cm2"] = value
        return assess(survey)["hirosawa"]["is_min"]

    assert strength(150, 300, 300, 300) == pytest.approx(strength(150) * 9 / 12 + strength(300) * 3 / 12)


@pytest.mark.parametrize("seed", range(tries(12)))
def test_an_alternative_gives_the_result_of_the_same_building_surveyed_as_built(desk, store, seed):
    chance, survey = random.Random(seed), failing_frame()
    add(store, survey)
    size = chance.randrange(36, 70)
    storeys = with_columns_of(survey, size)[: chance.randrange(1, 4)]
    length = chance.randrange(2, 9)
    wall = {"id": "new", "kind": "concrete_wall", "direction": chance.choice("xy"), "length_m": length}
    storeys[0]["elements"].append(wall | {"thickness_cm": 20})
    propose(desk.browser, survey, "Proposal", storeys=storeys)

    built = deepcopy(survey) | {"storeys": deepcopy(storeys)}
    density = assess(survey)["settings"]["concrete_density_tf_m3"]
    for storey in built["storeys"]:
        volume = 3 * (12 * (size**2 - 35**2) / 1e4 + (0.2 * length if storey["id"] == "s1" else 0))
        storey["weight_tf"] = 150 + density * volume
    [proposal] = proposals(store, survey)
    figures = [
        [(row["is"], row["mode"]) for row in each["hirosawa"]["storeys"]] for each in (proposal.result, assess(built))
    ]
    assert figures[0] == [(pytest.approx(index, rel=1e-4), mode) for index, mode in figures[1]]
    assert proposal.result["outcome"]["code"] == assess(built)["outcome"]["code"]


def test_nothing_done_to_one_changes_a_standing_list_count_or_export(desk, store, api):
    survey = failing_frame()
    api.send(survey)

    def views():
        pages = [words(desk.browser.get(path)) for path in ("/review/programme", desk.facility(survey))]
        return desk.csv(), desk.outcomes(survey), api.get(f"/surveys/{survey['id']}").json, pages

    before = views()
    address = propose(desk.browser, survey, "Larger", storeys=with_columns_of(survey, 90))
    assert proposals(store, survey)[0].result["hirosawa"]["verdict"] == "safe"
    for form in ({"name": "Other"}, {"removed": "yes"}, {"removed": "no"}):
        assert desk.post(address, **form).status_code == 200
        assert views() == before
    desk.act(survey, "alternatives", advised="bays")
    assert [each.row.name for each in proposals(store, survey)] == ["Other", "Bays filled"] and views() == before


def test_it_follows_the_survey_under_it_and_says_so(desk, store, api):
    survey = failing_frame()
    api.send(survey, revision="r1")
    propose(desk.browser, survey, "Larger", storeys=with_columns_of(survey, 60))
    page = f"/review/surveys/{survey['id']}/alternatives"
    assert "Not built" in words(desk.browser.get(page)) and "has changed" not in words(desk.browser.get(page))
    first = proposals(store, survey)[0].result["hirosawa"]["is_min"]
    api.send(edited(survey, "structure/concrete_strength_kgf_cm2", 140), parent="r1")
    assert proposals(store, survey)[0].result["hirosawa"]["is_min"] == pytest.approx(first * 140 / 210)
    assert "The survey has changed" in words(desk.browser.get(page))


def test_a_colleagues_drawing_is_not_overwritten_and_a_broken_one_is_named(desk, store):
    survey = failing_frame()
    add(store, survey)
    address = propose(desk.browser, survey, "Mine") + "/drawing"
    given = desk.browser.get(address).json
    broken = edited(given["survey"], "storeys/s1/height_m", None)
    answers = [desk.browser.post(f"{address}?seen={given['seen']}", json=broken).status_code for _ in "ab"]
    assert answers == [200, 409]
    assert "Mine is unfinished" in words(desk.browser.get(f"/review/surveys/{survey['id']}/alternatives"))


def test_the_advice_tries_filled_bays_and_opens_as_an_alternative_that_reaches_the_demand(desk, store):
    survey = failing_frame()
    add(store, survey)
    assert "between the columns" in words(desk.browser.get(f"/review/surveys/{survey['id']}/advice"))
    desk.act(survey, "alternatives", advised="bays")
    assert proposals(store, survey)[0].result["hirosawa"]["verdict"] == "safe"
    report = desk.browser.get(f"/review/surveys/{survey['id']}/alternatives.pdf?language=en", buffered=True)
    assert all("not built" in page for page in pdf_pages(report.data))


@pytest.mark.parametrize("advised", ["bays", "walls"])
def test_advised_walls_make_a_frame_mixed_and_still_reach_that_demand(desk, store, advised):
    survey = failing_frame() | IN_CHILE
    add(store, survey)
    for _twice in range(2):
        desk.act(survey, "alternatives", advised=advised)
    first, second = proposals(store, survey)
    assert second.row.name == f"{first.row.name} (2)"
    assert (first.drawn["structure"]["system"], first.survey["structure"]["system"]) == ("frames", "mixed")
    assert first.result["hirosawa"]["verdict"] == "safe"
    assert first.result["hirosawa"]["iso"] >= assess(survey)["hirosawa"]["iso"]
    assert "doubtful_input" not in [each["code"] for each in first.result["outcome"]["reasons"]]
    assert "Structural system Frames Mixed" in words(desk.browser.get(f"/review/surveys/{survey['id']}/alternatives"))


@pytest.mark.parametrize(("entered", "counted"), [(0.45, 0.15), (0.1, 0.1)])
def test_the_period_of_the_bare_frame_does_not_lower_the_demand_once_it_has_walls(entered, counted):
    survey = edited(failing_frame() | IN_CHILE, "structure/period_s", entered)
    walled = advised_buildings(survey, {})["bays"]
    assert as_if_built(survey, walled, resolve(None))["structure"]["period_s"] == pytest.approx(counted)
    assert as_if_built(survey, survey, resolve(None))["structure"] == survey["structure"]


def test_they_travel_in_a_json_export(desk, store, empty_store):
    survey = failing_frame()
    add(store, survey)
    propose(desk.browser, survey, "Larger", storeys=with_columns_of(survey, 60))
    for _ in "ab":
        import_file(empty_store, BytesIO(download(desk.browser, "surveys:json").data), COMMAND_LINE)
    assert [each.result for each in proposals(empty_store, survey)] == [proposals(store, survey)[0].result]


def test_the_command_compares_two_files_as_they_are_written(tmp_path):
    survey = failing_frame()
    other = survey | {"storeys": with_columns_of(survey, 60)}
    for name, document in (("a.json", survey), ("b.json", other)):
        (tmp_path / name).write_text(json.dumps(document))
    printed = (
        CliRunner()
        .invoke(main, ["assess", f"{tmp_path}/a.json", "--alternative", f"{tmp_path}/b.json", "--json"])
        .stdout
    )
    assert json.loads(printed) == {"as_built": assess(survey), "alternatives": [assess(other)]}


def test_a_change_repeated_above_finds_each_element_by_its_label_and_twice_is_once():
    ground, above = failing_frame(2)["storeys"]
    first, _removed, *others = ground["elements"]
    wall = {"id": "w", "kind": "concrete_wall", "clear_height_m": 2.9}
    proposed = ground | {"elements": [first | {"size_x_cm": 60}, *others, wall]}
    above |= {"height_m": 2.5, "elements": above["elements"][::-1]}
    once = repeated_above(ground, proposed, above, 2)
    assert once[:-1] == [*above["elements"][:-2], above["elements"][-1] | {"size_x_cm": 60}]
    assert once[-1] == {"id": "w-s1-2", "kind": "concrete_wall"}
    assert repeated_above(ground, proposed, above | {"elements": once}, 2) == once
