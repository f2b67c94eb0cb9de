"""Sending revisions and replies, reading a survey, and the feed of changes."""

import re
from contextlib import nullcontext
from typing import Literal

from flask import Blueprint, Response, request
from pydantic import Field
from werkzeug.exceptions import RequestEntityTooLarge

from server.api.answers import answer
from server.api.bodies import Body, bad_field, read_body
from server.api.differences import brief, rebuild
from server.api.older_apps import readable, receipt
from server.api.uploads import named_upload, open_upload
from server.api.views import assignment_view, tablet_view
from server.methods.settings import resolve
from server.store.examples import refuse_example
from server.store.facilities.assignments import assignment_groups, assignments_digest, assignments_for, earlier_visits
from server.store.forms import published, published_digest
from server.store.installation import get_installation, starting_site
from server.store.surveys import changed_since, find_revision, get_survey, no_such_survey
from server.store.tables import Document, SurveyJson, User
from server.web.context import current_account, current_store, db
from server.web.guard import requires
from server.web.limits import accepts_up_to
from server.workflow import teams
from server.workflow.conflicts import TabletConflict, as_conflicts
from server.workflow.decisions import add_comment
from server.workflow.permissions import access_to
from server.workflow.revisions import ID_PATTERN, Incoming, prepare, survey_too_large
from server.workflow.teams import Handover
from server.workflow.visits import start_of_next_visit
from survey_forms.limits import MAX_SURVEY_BYTES
from survey_forms.types.survey import SurveyDocument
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
    survey: SurveyJson | None = None
    delta: Document | None = None
    sha256: str | None = Field(default=None, max_length=64)
    brief: bool | None = None
    resolves: list[str] | None = None
    clashes: list[TabletConflict] | None = None
    handover: Handover | None = None
    by: str | None = Field(default=None, max_length=100)


class InvitationBody(Body):
    username: str = Field(max_length=100)


class CommentBody(Body):
    text: str
    reply_to: str | None = None


@routes.get("/surveys/<survey_id>")
@requires("sync")
def show_survey(survey_id: str) -> Response:
    user = current_account()
    # Another surveyor's survey is refused exactly as one that does not exist.
    if access_to(db(), survey_id, user) != "active":
        raise no_such_survey()
    view = readable(tablet_view(db(), get_survey(db(), survey_id), user))
    base = find_revision(db(), survey_id, request.args["base"]) if "base" in request.args else None
    return answer(brief(view, base.document) if base else view)


@routes.get("/surveys/<survey_id>/next-visit")
@requires("sync")
def show_next_visit(survey_id: str) -> Response:
    return answer({"start": start_of_next_visit(db(), survey_id, current_account())})


@routes.put("/surveys/<survey_id>/revisions/<revision_id>")
@requires("sync")
@accepts_up_to(MAX_REVISION_BYTES)
def put_revision(survey_id: str, revision_id: str) -> Response:
    user = current_account()
    if not ID_PATTERN.fullmatch(revision_id):
        raise bad_field("revision_id")
    upload = named_upload()
    try:
        # The upload is left to expire, so that this request can be repeated if its answer is lost.
        with open_upload(upload) if upload else nullcontext() as file:
            body = read_body(RevisionBody, MAX_REVISION_BYTES, file)
    except RequestEntityTooLarge:
        raise survey_too_large() from None
    survey = _survey_in(body, survey_id, user)
    incoming = Incoming(revision_id, body.parent, body.status, survey, body.resolves or (), as_conflicts(body.clashes))
    refuse_example(current_store().folder, survey)
    incoming = prepare(current_store(), survey_id, incoming)
    with current_store().write() as session:
        teams.hand_in(session, survey_id, incoming, user, body.handover, body.by)
    view = receipt(tablet_view(db(), get_survey(db(), survey_id), user, survey), revision_id, body.status, survey)
    return answer({"revision": revision_id, **(brief(view, survey) if body.brief else view)})


def _survey_in(body: RevisionBody, survey_id: str, user: User) -> SurveyDocument:
    if body.survey is not None:
        return body.survey
    if body.delta is None or body.sha256 is None or body.parent is None:
        raise bad_field("survey")
    with current_store().read() as session:
        return rebuild(session, survey_id, body.parent, body.delta, body.sha256, user)


@routes.put("/surveys/<survey_id>/comments/<comment_id>")
@requires("sync")
def put_comment(survey_id: str, comment_id: str) -> Response:
    user = current_account()
    if not ID_PATTERN.fullmatch(comment_id):
        raise bad_field("comment_id")
    body = read_body(CommentBody)
    with current_store().write() as session:
        if not access_to(session, survey_id, user):
            raise no_such_survey()
        add_comment(session, survey_id, body.text, user, reply_to=body.reply_to, comment_id=comment_id)
    return answer({"comment": comment_id, **readable(tablet_view(db(), get_survey(db(), survey_id), user))})


@routes.put("/surveys/<survey_id>/team")
@requires("sync")
def invite(survey_id: str) -> Response:
    user, body = current_account(), read_body(InvitationBody)
    with current_store().write() as session:
        teams.invite(session, survey_id, body.username, user)
    return answer({"invited": body.username, **readable(tablet_view(db(), get_survey(db(), survey_id), user))})


@routes.get("/changes")
@requires("sync")
def changes() -> Response:
    user = current_account()
    since = request.args.get("since") or "0"
    if not re.fullmatch(r"[0-9]{1,18}", since):
        raise bad_field("since")
    installation = get_installation(db())
    # A cursor from the future belongs to a database that was replaced by an older copy.
    cursor = int(since) if int(since) <= installation.sequence else 0
    waiting = changed_since(db(), user, cursor, PAGE_SURVEYS + 1)
    page: list[SurveyView] = []
    elements = 0
    for survey, sequence in waiting[:PAGE_SURVEYS]:
        page.append(readable(tablet_view(db(), survey, user)))
        cursor = sequence
        elements += sum(len(storey.get("elements") or ()) for storey in page[-1]["survey"].get("storeys") or ())
        if elements > PAGE_ELEMENTS:
            break
    # Hundreds of facilities need not travel again at every poll.
    digest, assignments = assignments_digest(assignment_groups(db(), user)), None
    if request.args.get("assignments_digest") != digest and request.args.get("assignments") != "false":
        earlier = earlier_visits(db(), user)
        assignments = [assignment_view(each, earlier[each.id]) for each in assignments_for(db(), user)]
    forms: dict[str, object] = {}
    if request.args.get("forms_digest", "") != (forms_digest := published_digest(db())):
        listed = [{"id": form.id, "definition": form.definition} for form in published(db())]
        forms = {"forms": listed, "forms_digest": forms_digest}
    return answer(
        {
            **forms,
            "surveys": [brief(view) for view in page] if request.args.get("brief") == "true" else page,
            "cursor": cursor,
            "more": len(waiting) > len(page),
            "assignments": assignments,
            "assignments_digest": digest,
            "defaults": {
                "site": starting_site(installation),
                "crack_growth_mm": resolve(installation.method_settings)["crack_growth_mm"],
            },
        }
    )
