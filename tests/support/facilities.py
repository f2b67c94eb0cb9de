"""Visits to facilities that have a code, and what the store makes of them."""

from server.exchange.register import read_register
from server.store import surveys
from server.store.actors import COMMAND_LINE
from server.store.facilities import duplicates, listing
from server.store.facilities.blocks import block_standings
from server.store.facilities.listing import FacilityFilter
from server.store.portfolio import PortfolioFilter, survey_ids
from server.store.tables import FacilityRecord
from server.workflow import decisions
from server.workflow.facilities import editing
from server.workflow.facilities.register import load_register
from tests.support.portfolio import sound


def visit(name, block="A", ratio=2, code=None, locality=None, **more):
    """Its code is its name, unless it is given another."""
    facility = {"name": name, "code": name if code is None else code, "locality": locality}
    return sound(name, block, ratio, facility=facility, **more)


def load(store, text):
    with store.write() as session:
        reading = read_register(session, text.encode())
        assert reading.problems == []
        return load_register(session, reading.entries, "register.csv", COMMAND_LINE)[0]


def row_of(store, survey):
    with store.read() as session:
        return surveys.get_survey(session, survey["id"])


def facility_of(store, survey):
    with store.read() as session:
        return session.get_one(FacilityRecord, surveys.get_survey(session, survey["id"]).facility_id)


def facilities(store, **choices):
    with store.read() as session:
        return listing.ranked(session, FacilityFilter(**choices))


def blocks(store, facility):
    with store.read() as session:
        return {block.name: block for block in block_standings(session, facility.id)}


def layout(store):
    """By facility and block, the ids of the visits."""
    return {
        (each.id, name): sorted(survey.id for survey in block.visits)
        for each in facilities(store)
        for name, block in blocks(store, each).items()
    }


def proposed(store):
    with store.read() as session:
        return sorted(
            (duplicate.reason, *sorted((one.name, other.name)))
            for duplicate, one, other in duplicates.open_duplicates(session)
        )


def urgent_list(store):
    with store.read() as session:
        return list(survey_ids(session, PortfolioFilter(urgent=True)))


def approve(store, survey, by):
    with store.write() as session:
        decisions.approve(session, survey["id"], surveys.get_survey(session, survey["id"]).head_id, by)


def confirm_blocks(store, facility, by=COMMAND_LINE):
    ids = [block.id for block in blocks(store, facility).values()]
    with store.write() as session:
        editing.confirm_blocks(session, facility.id, ids, by)
