"""Sending revisions and replies, reading a survey, and the feed of changes."""

import re
from typing import Literal

from flask import Blueprint, Response, request
from werkzeug.exceptions import RequestEntityTooLarge

from server.api.answers import answer
from server.api.bodies import Body, bad_field, read_body
from server.api.sessions import tablet_user
from server.api.views import assignment_view, survey_view
from server.store import access
from server.store.assignments import assignments_digest, assignments_for, earlier_visits
from server.store.comments import add_comment
from server.store.installation import get_installation, starting_site
from server.store.revisions import ID_PATTERN, Incoming, receive, survey_too_large
from server.store.surveys import get_survey
from server.store.tables import SurveyJson
from server.web.context import current_store, db
from survey_forms.limits import MAX_SURVEY_BYTES
from survey_forms.types.sync import SurveyView

PAGE_SURVEYS = 20
# A page of large surveys ends early, so that it still arrives over a weak link.
PAGE_ELEMENTS = 5_000
# Room for the envelope, and for the spaces and escapes that some writers add.
MAX_REVISION_BYTES = MAX_SURVEY_BYTES + 500_000

routes = Blueprint("surveys", __name__)


class RevisionBody(Body):
    parent: str | None = None
    status: Literal["draft", "submitted"]
    survey: SurveyJson
    resolves: list[str] | None = None


class CommentBody(Body):
    text: str
    reply_to: str | None = None


@routes.get("/surveys/<survey_id>")
def show_survey(survey_id: str) -> Response:
    user = tablet_user()
    return answer(survey_view(db(), access.reachable_survey(db(), survey_id, user)))


@routes.put("/surveys/<survey_id>/revisions/<revision_id>")
def put_revision(survey_id: str, revision_id: str) -> Response:
    user = tablet_user()
    if not ID_PATTERN.fullmatch(revision_id):
        raise bad_field("revision_id")
    try:
        body = read_body(RevisionBody, MAX_REVISION_BYTES)
    except RequestEntityTooLarge:
        raise survey_too_large() from None
    incoming = Incoming(revision_id, body.parent, body.status, body.survey, body.resolves or ())
    with current_store().write() as session:
        receive(session, survey_id, incoming, user)
    return answer({"revision": revision_id, **survey_view(db(), get_survey(db(), survey_id), body.survey)})


@routes.put("/surveys/<survey_id>/comments/<comment_id>")
def put_comment(survey_id: str, comment_id: str) -> Response:
    user = tablet_user()
    if not ID_PATTERN.fullmatch(comment_id):
        raise bad_field("comment_id")
    body = read_body(CommentBody)
    with current_store().write() as session:
        access.reachable_survey(session, survey_id, user)
        add_comment(session, survey_id, body.text, user, reply_to=body.reply_to, comment_id=comment_id)
    return answer({"comment": comment_id, **survey_view(db(), get_survey(db(), survey_id))})


@routes.get("/changes")
def changes() -> Response:
    user = tablet_user()
    since = request.args.get("since") or "0"
    if not re.fullmatch(r"[0-9]{1,18}", since):
        raise bad_field("since")
    installation = get_installation(db())
    # A cursor from the future belongs to a database that was replaced by an older copy.
    cursor = int(since) if int(since) <= installation.sequence else 0
    waiting = access.changed_since(db(), user, cursor, PAGE_SURVEYS + 1)
    page: list[SurveyView] = []
    elements = 0
    for survey, sequence in waiting[:PAGE_SURVEYS]:
        page.append(survey_view(db(), survey))
        cursor = sequence
        elements += sum(len(storey.get("elements") or ()) for storey in page[-1]["survey"].get("storeys") or ())
        if elements > PAGE_ELEMENTS:
            break
    # Hundreds of facilities need not travel again at every poll.
    digest, assignments = assignments_digest(db(), user), None
    if request.args.get("assignments_digest") != digest:
        earlier = earlier_visits(db(), user)
        assignments = [assignment_view(each, earlier[each.id]) for each in assignments_for(db(), user)]
    return answer(
        {
            "surveys": page,
            "cursor": cursor,
            "more": len(waiting) > len(page),
            "assignments": assignments,
            "assignments_digest": digest,
            "defaults": {"site": starting_site(installation)},
        }
    )
