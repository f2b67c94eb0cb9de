"""Which visit to a block comes after which. The link that one was started from the other outranks their dates."""

from collections import defaultdict
from collections.abc import Sequence

from server.store.tables import Survey


def started_from(survey: Survey, visits: Sequence[Survey]) -> list[Survey]:
    """Those of the visits that this one descends from. Surveys that name each other in a ring tell nothing."""
    unseen, chain = {visit.id: visit for visit in visits}, [survey]
    while earlier := unseen.pop(chain[-1].previous_survey or "", None):
        if earlier.id == survey.id:
            return []
        chain.append(earlier)
    return chain[1:]


def places_in_time(visits: Sequence[Survey]) -> dict[str, tuple[str, int]]:
    """For sorting. A visit is no earlier than those that it descends from, whatever its date says."""
    chains = {visit.id: [visit, *started_from(visit, visits)] for visit in visits}
    return {name: (max(each.surveyed_on for each in chain), len(chain)) for name, chain in chains.items()}


def later_visits(surveys: Sequence[Survey]) -> dict[str, list[Survey]]:
    """By survey id, the later visits to its block that have a result and are not archived."""
    by_block = defaultdict(list)
    for survey in surveys:
        by_block[survey.block_id].append(survey)
    later: dict[str, list[Survey]] = {survey.id: [] for survey in surveys}
    for visits in by_block.values():
        places = places_in_time(visits)
        for visit in visits:
            if visit.result_id and not visit.archived:
                ancestors = {each.id for each in started_from(visit, visits)}
                for other in visits:
                    # A draft with no date yet is new work, not an old visit.
                    if other.id in ancestors or (other.surveyed_on and places[other.id][0] < places[visit.id][0]):
                        later[other.id].append(visit)
    return later
