from itertools import product

import pytest

from server.store import portfolio
from server.store.actors import COMMAND_LINE
from server.store.errors import Invalid
from server.store.portfolio import Box, PortfolioFilter
from server.workflow.decisions import set_archived
from tests.support.facilities import approve
from tests.support.portfolio import EVACUATE, EVERYTHING, add, example


def ids(store, **choices):
    with store.read() as session:
        return list(portfolio.survey_ids(session, PortfolioFilter(**choices)))


def test_facilities_follow_their_weakest_block_and_keep_their_blocks_together(store):
    strong, weakest, middling = add(
        store, example("Norte", "A", 1.4, "Talca"), example("Norte", "B", 0.2, "Talca"), example("Sur")
    )
    [draft] = add(store, example("Este"), status="draft")

    assert ids(store) == [weakest, strong, middling, draft]


@pytest.mark.parametrize("search", ["ñuble", "NUBLE", "chillan", "  Chillán   hospital ", "PABELLON 2", "n\u0303uble"])
def test_search_ignores_accents_case_and_the_order_of_words(store, search):
    found, _other = add(
        store,
        example("Hospital de Ñuble", "Pabellón 2", locality="Chillán"),
        example("Posta", "Pabellón 1", id="22222222-2222-4222-8222-222222222222"),
    )

    assert ids(store, search=search) == [found]


@pytest.mark.parametrize("search", ["%", "_", "' OR 1=1 --", "\\", "z\x00"])
def test_what_is_typed_in_a_search_is_only_text(store, search):
    add(store, example("Hospital"))

    assert ids(store, search=search) == []


def test_a_survey_is_found_by_its_id(store):
    wanted, _other = add(store, example("Norte"), example("Sur"))

    assert ids(store, search=wanted.upper()) == ids(store, search=wanted[:13]) == [wanted]


def test_a_block_counts_by_its_latest_approved_visit(store, supervisor):
    [first] = add(store, example("Norte", ratio=0.3, surveyed_on="2025-01-10"))
    [second] = add(store, example("Norte", ratio=1.2, surveyed_on="2026-01-10", previous_survey=first))
    [unfinished] = add(store, example("Norte", surveyed_on="2026-06-10", previous_survey=second), status="draft")

    assert ids(store) == [first, second, unfinished]
    approve(store, {"id": second}, supervisor)
    assert ids(store) == [second, unfinished]
    assert ids(store, earlier_visits=True) == [first, second, unfinished]

    with store.write() as session:
        set_archived(session, second, True, COMMAND_LINE)
    assert ids(store) == [first, unfinished]
    assert ids(store, archived=True) == [second]
    assert len(ids(store, archived=None)) == 3


def test_every_count_is_the_length_of_its_list(store, surveyor):
    add(
        store,
        example("Norte", "A", 1.4, "Arica", surveyed_on="2020-01-01"),
        example("Norte", "A", 0.4, "Arica"),
        by=surveyor,
    )
    add(store, example("Sur", condition=EVACUATE), example("Sur", "B"))
    add(store, example("Este", condition=EVACUATE), example("Norte", "C"), by=surveyor, status="draft")
    lengths = set()

    for search, owner, verdict, state, urgent, visits in product(
        ("", "norte"), (None, surveyor.id), (None, *portfolio.VERDICTS), (None, "draft"), (False, True), (False, True)
    ):
        chosen = PortfolioFilter(search, verdict, state, urgent, owner, earlier_visits=visits)
        with store.read() as session:
            length = len(list(portfolio.survey_ids(session, chosen)))
            assert portfolio.tally(session, chosen).count(chosen) == length, chosen
        assert PortfolioFilter.from_query(chosen.to_query()) == chosen
        lengths.add(length)

    assert lengths == set(range(7))


def test_everything_has_an_address():
    assert PortfolioFilter.from_query({"show": "all"}) == EVERYTHING


@pytest.mark.parametrize("query", [{"verdict": "good"}, {"state": "x"}, {"surveyor": "9" * 30}, {"show": "some"}])
def test_an_unknown_filter_is_refused_by_name(query):
    with pytest.raises(Invalid, match=next(iter(query))):
        PortfolioFilter.from_query(query)


def test_a_part_of_the_map_lists_urgent_blocks_then_the_weakest(store):
    here, far = {"latitude": -33.4, "longitude": -70.6}, {"latitude": 13.7, "longitude": -89.2}
    strong, weak, *_elsewhere = add(
        store,
        example("Norte", ratio=2, location=here),
        example("Sur", location=here),
        example("Lejos", location=far),
        example("Sin ubicación"),
    )
    [urgent] = add(store, example("Este", location=here, condition=EVACUATE), status="draft")

    with store.read() as session:
        found = portfolio.within(session, PortfolioFilter(), Box(-71, -34, -70, -33), 10)
        assert [survey.id for survey in found] == [urgent, weak, strong]
        assert portfolio.count_positioned(session, PortfolioFilter()) == 4
