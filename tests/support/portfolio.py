"""Surveys with a chosen Is/Iso, and reading the pages that list them."""

import html
import re
from uuid import uuid4

from sqlmodel import select

from server.store.actors import COMMAND_LINE
from server.store.portfolio import PortfolioFilter
from server.store.tables import AuditEntry
from server.workflow.revisions import Incoming, receive
from tests.server.methods import buildings
from tests.support.cases import load_case, load_expected

CASE = "three-storey-masonry"
EVERYTHING = PortfolioFilter(archived=None, earlier_visits=True)
EVACUATE = {"findings": [], "damage_category": 4}


def example(name, block="A", ratio=0.5, locality=None, **more):
    """The demand is set so that the block's Is/Iso comes out as `ratio`."""
    return load_case(CASE) | {
        "id": str(uuid4()),
        "facility": {"name": name, "locality": locality},
        "block": block,
        "site": {"demand": "custom", "eso": load_expected(CASE)["hirosawa"]["is_min"] / ratio, "z": 1},
        **more,
    }


def sound(name, block="A", ratio=2, **more):
    """As example(), but nothing besides Hirosawa's index could keep it from passing."""
    frame = buildings.survey(buildings.storey(buildings.column(count=10)))
    site = {"demand": "custom", "eso": 1.12 / ratio, "z": 1}
    return frame | {"id": str(uuid4()), "facility": {"name": name}, "block": block, "site": site, **more}


def add(store, *surveys, by=COMMAND_LINE, status="submitted"):
    with store.write() as session:
        for survey in surveys:
            receive(session, survey["id"], Incoming(str(uuid4()), None, status, survey), by)
    return [survey["id"] for survey in surveys]


def words(answer):
    """What a reader sees of a page."""
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", answer.text)).split())


def linked_surveys(markup):
    return re.findall(r'href="/review/surveys/([0-9a-f-]{36})"', markup)


def logged(store, action):
    with store.read() as session:
        return session.exec(select(AuditEntry).where(AuditEntry.action == action)).all()
