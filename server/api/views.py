"""Surveys and assignments as the tablets receive them."""

from collections.abc import Sequence

from sqlmodel import Session

from server.store.surveys import comments_of, get_revision, head_of, members, open_conflicts, outcome_shown, result_of
from server.store.tables import Assignment, Comment, Conflict, Revision, Survey, User
from server.workflow.permissions import access_to
from server.workflow.photos import missing_photos
from survey_forms.domain.outcomes import outcome_from
from survey_forms.engine.addresses import to_path
from survey_forms.types.results import Outcome, ResultDocument
from survey_forms.types.survey import FacilityName, SurveyDocument
from survey_forms.types.sync import AssignmentView, CommentView, ConflictView, SurveyView

_OF_ITS_HISTORY = ("damage_removed", "returned")


def survey_view(session: Session, survey: Survey, *also_sent: SurveyDocument) -> SurveyView:
    """`also_sent` is a revision whose photos are wanted even if a conflict has left them out of the head."""
    document = head_of(session, survey).document
    result = result_of(session, survey)
    conflicts = open_conflicts(session, survey.id) if survey.open_conflicts else ()
    standing = outcome_shown(session, survey, document)
    return {
        "id": survey.id,
        "head": survey.head_id,
        "status": survey.status,
        "archived": survey.archived,
        "survey": document,
        "result": _with_doubts(result.document, standing) if result else None,
        "standing": standing,
        "conflicts": [_conflict_view(conflict, document) for conflict in conflicts],
        "comments": [_comment_view(session, comment) for comment in comments_of(session, survey.id)],
        "missing_photos": missing_photos(session, survey.id, document, *also_sent),
    }


def _with_doubts(result: ResultDocument, standing: Outcome | None) -> ResultDocument:
    """With the doubts about this very result that only the store knows. The block's other visits are left out."""
    if "outcome" not in result or standing is None:
        return result
    reasons = (each for each in standing["reasons"] if each["code"] not in _OF_ITS_HISTORY)
    return {**result, "outcome": outcome_from([each for each in reasons if not each["code"].startswith("other_visit")])}


def tablet_view(session: Session, survey: Survey, user: User, *also_sent: SurveyDocument) -> SurveyView:
    """With the team. Somebody who was taken off gets only what they had, as an archived survey."""
    team = members(session, survey.id)
    own = next((row for row, member in team if member.id == user.id), None)
    if own and own.last_revision_id and access_to(session, survey.id, user) == "removed":
        return _last_view(session, survey, get_revision(session, survey.id, own.last_revision_id), user, *also_sent)
    view = survey_view(session, survey, *also_sent)
    view["handover"] = own.handover if own else None
    view["team"] = [
        {"username": member.username, "removed": row.state == "removed", "parts": row.parts or []}
        for row, member in (team if team[1:] else ())
    ]
    return view


def _last_view(session: Session, survey: Survey, last: Revision, user: User, *also_sent: SurveyDocument) -> SurveyView:
    return {
        "id": survey.id,
        "head": last.id,
        "status": last.status,
        "archived": True,
        "survey": last.document,
        "result": None,
        "standing": None,
        "conflicts": [],
        "comments": [
            _comment_view(session, each) for each in comments_of(session, survey.id) if each.author_id == user.id
        ],
        "missing_photos": missing_photos(session, survey.id, last.document, *also_sent),
        "team": [{"username": user.username, "removed": True, "parts": []}],
    }


def assignment_view(assignment: Assignment, earlier_visits: Sequence[str] = ()) -> AssignmentView:
    facility: FacilityName = {"name": assignment.facility_name, "id": assignment.facility_id}
    if assignment.facility_code:
        facility["code"] = assignment.facility_code
    if assignment.locality:
        facility["locality"] = assignment.locality
    latitude, longitude = assignment.latitude, assignment.longitude
    view: AssignmentView = {
        "id": str(assignment.id),
        "facility": facility,
        "block": assignment.block or None,
        "block_id": assignment.block_id or None,
        "earlier_visits": list(earlier_visits),
        "search_text": assignment.search_text,
        "location": None if latitude is None or longitude is None else {"latitude": latitude, "longitude": longitude},
        "site": assignment.site,
        "note": assignment.note or None,
        "surveyed": assignment.surveyed,
    }
    return {**view, "due_on": assignment.due_on} if assignment.due_on else view


def _conflict_view(conflict: Conflict, document: SurveyDocument) -> ConflictView:
    return {
        "id": conflict.id,
        "path": to_path(document, conflict.address),
        "address": conflict.address,
        "values": conflict.values,
        "sides": conflict.sides,
    }


def _comment_view(session: Session, comment: Comment) -> CommentView:
    author = session.get(User, comment.author_id) if comment.author_id else None
    return {
        "id": comment.id,
        "address": comment.address,
        "text": comment.text,
        "by": author.username if author else "",
        "at": comment.created_at.isoformat(timespec="seconds"),
        "reply_to": comment.reply_to,
        "resolved": comment.resolved,
    }
