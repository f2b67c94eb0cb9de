"""The survey row that lists are made from, and the visits of a block."""

import pytest

from server.store import surveys
from server.workflow import decisions
from survey_forms.states import UNRANKED
from tests.support.editing import edited, fresh_survey

HOSPITAL = {"name": "Hospital de Ñuble", "code": "H-1"}


@pytest.fixture
def row(store):
    def row(survey):
        with store.read() as session:
            return surveys.get_survey(session, survey["id"])

    return row


def visits(store, row):
    with store.read() as session:
        return [visit.id for visit in surveys.visits(session, row)]


def test_a_draft_is_searchable_and_urgent_at_once(api, row):
    survey = edited(
        fresh_survey(facility=HOSPITAL, location={"latitude": "-3", "longitude": 5}), "condition/damage_category", 4
    )
    api.send(survey, status="draft")
    found = row(survey)
    assert "hospital de nuble h-1 unico" in found.search_text
    assert (found.urgent, found.damage_category, found.rank, found.longitude) == (True, 4, UNRANKED, None)


def test_a_facility_ranks_by_its_worst_current_block(api, store, supervisor, row):
    weak = fresh_survey(facility=HOSPITAL, block="A")
    strong = edited(fresh_survey(facility=HOSPITAL, block="B"), "structure/unit_weight_tf_m2", 0.4)
    for survey in (weak, strong):
        api.send(survey)
    assert row(weak).ratio == pytest.approx(0.1546875 / 0.5292)
    assert row(strong).facility_rank == row(weak).ratio
    with store.write() as session:
        decisions.set_archived(session, weak["id"], True, supervisor)
    assert row(strong).facility_rank == row(strong).ratio == pytest.approx(2 * row(weak).ratio)


def test_a_visit_is_superseded_only_while_a_later_one_has_a_result(api, store, row):
    first = fresh_survey(facility=HOSPITAL)
    second = fresh_survey(facility=HOSPITAL, block=" UNICO", surveyed_on="2027-01-01")
    api.send(second, status="draft", revision="r1")
    api.send(first)
    assert not row(first).superseded
    api.send(second, "r1", revision="r2")
    assert (row(first).superseded, row(second).superseded) == (True, False)
    assert visits(store, row(second)) == [first["id"], second["id"]]
    api.send(edited(second, "facility/code", "H-2"), "r2")
    assert not row(first).superseded


def test_a_bare_name_does_not_make_two_surveys_one_block(api, store, row):
    first, namesake = fresh_survey(), fresh_survey(surveyed_on="2027-01-01")
    api.send(first)
    api.send(namesake)
    assert (row(first).superseded, visits(store, row(first))) == (False, [first["id"]])
    api.send(fresh_survey(surveyed_on="2027-01-01", previous_survey=first["id"]))
    assert row(first).superseded


def test_visits_follow_links_through_renamings_and_loops(api, store, row):
    chain = [fresh_survey(block=f"Name {year}", surveyed_on=f"{year}-01-01") for year in (2024, 2025, 2026)]
    for index, survey in enumerate(chain):
        api.send({**survey, "previous_survey": chain[index - 1]["id"]})
    assert visits(store, row(chain[1])) == [survey["id"] for survey in chain]


def test_a_repeat_on_the_same_day_supersedes_only_through_its_link(api, row):
    first, unlinked = fresh_survey(facility=HOSPITAL), fresh_survey(facility=HOSPITAL)
    second = fresh_survey(facility=HOSPITAL, previous_survey=first["id"])
    for survey in (second, unlinked):
        api.send(survey)
    api.send(first, revision="r1")
    assert [row(survey).superseded for survey in (first, second, unlinked)] == [True, False, False]
    api.send(first | {"previous_survey": second["id"]}, "r1")
    assert not row(first).superseded and not row(second).superseded
