"""Bringing a tablet's assignments up to date, a few groups at a time."""

from typing import Annotated, Any

from flask import Blueprint, Response
from pydantic import Field

from server.api.answers import answer
from server.api.bodies import Body, read_body
from server.api.views import assignment_view
from server.store.facilities.assignments import (
    GROUPS,
    assignment_groups,
    assignments_digest,
    assignments_for,
    earlier_visits,
)
from server.web.context import current_account, db
from server.web.guard import requires

# A page ends once it has this many, so that a tablet on a weak link is soon free to send.
PAGE_ASSIGNMENTS = 300

routes = Blueprint("assignments", __name__)


class InHand(Body):
    groups: dict[str, Annotated[str, Field(max_length=64)]] = Field(default_factory=dict, max_length=GROUPS)


@routes.post("/assignments")
@requires("sync")
def changed_assignments() -> Response:
    user, in_hand = current_account(), read_body(InHand).groups
    groups = assignment_groups(db(), user)
    changed = [number for number, group in groups.items() if in_hand.get(str(number)) != group.digest]
    page: dict[int, dict[str, Any]] = {}
    for number in changed:
        if sum(groups[each].size for each in page) < PAGE_ASSIGNMENTS:
            page[number] = {"digest": groups[number].digest, "assignments": []}
    earlier = earlier_visits(db(), user)
    for assignment in assignments_for(db(), user, list(page)):
        page[assignment.id % GROUPS]["assignments"].append(assignment_view(assignment, earlier[assignment.id]))
    return answer(
        {
            "groups": {str(number): group for number, group in page.items()},
            "emptied": sorted(set(in_hand) - set(map(str, groups))),
            "more": len(page) < len(changed),
            "assignments_digest": assignments_digest(groups),
        }
    )
