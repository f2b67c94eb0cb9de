"""Several surveyors on one survey: who is on it, and how they come and go."""

from collections.abc import Sequence
from typing import Annotated
from uuid import uuid4

from pydantic import Field
from sqlmodel import Session, col, select

from server.store import audit
from server.store.accounts import check_can_survey, find_user, get_user
from server.store.actors import Actor
from server.store.errors import Forbidden, Invalid, NotFound, WrongState
from server.store.facilities.records import get_block, get_facility
from server.store.forms import with_published
from server.store.installation import get_installation, starting_site
from server.store.surveys import announce, get_survey, members, no_such_survey
from server.store.tables import Assignment, Member, Survey, User
from server.workflow.facilities.assigning import assign_block, list_block
from server.workflow.permissions import access_to, may
from server.workflow.revisions import Incoming, join, receive
from server.workflow.visits import start_for_a_team
from survey_forms.domain.sites import starting_values
from survey_forms.i18n import _
from survey_forms.limits import MAX_MEMBERS
from survey_forms.types.survey import FacilityName, SurveyDocument

# The key in a rescue file, with which the colleague who is handed it joins the team.
Handover = Annotated[str, Field(min_length=16, max_length=64)]


def add_member(session: Session, survey_id: str, user: User, by: Actor, action: str = "team_joined") -> None:
    """Only a supervisor brings back somebody who was taken off."""
    present = session.get(Member, (survey_id, user.id))
    if present and present.state == "active":
        return
    if present and not may(by, "organise"):
        raise Forbidden(_("A supervisor took {username} off this survey.", username=user.username))
    if not present and len(members(session, survey_id)) >= MAX_MEMBERS:
        raise Invalid(_("A survey has at most {most} surveyors.", most=MAX_MEMBERS))
    _activate(session, survey_id, user)
    audit.record(session, action, by, survey_id, account=user.username)


def hand_over(session: Session, survey_id: str, user_id: int, by: Actor) -> None:
    """Change the owner. Earlier owners stay on the team, so that their unsent work can still arrive."""
    survey, user = get_survey(session, survey_id), get_user(session, user_id)
    survey.owner_id = user.id
    _activate(session, survey_id, user)
    audit.record(session, "given", by, survey_id, account=user.username)


def unfinished_surveys(session: Session, user_id: int) -> Sequence[Survey]:
    """Those that wait for their owner."""
    waiting = col(Survey.status).in_(("draft", "returned")) & ~col(Survey.archived)
    return session.exec(select(Survey).where(Survey.owner_id == user_id, waiting)).all()


def _activate(session: Session, survey_id: str, user: User) -> None:
    check_can_survey(user)
    join(session, survey_id, user.id)
    member = session.get_one(Member, (survey_id, user.id))
    member.state, member.last_revision_id = "active", None
    announce(session, survey_id)


def invite(session: Session, survey_id: str, username: str, by: Actor) -> None:
    if access_to(session, survey_id, by) != "active":
        raise no_such_survey()
    user = find_user(session, username)
    if user is None:
        raise NotFound(_("There is no such account."))
    add_member(session, get_survey(session, survey_id).id, user, by)


def remove_member(session: Session, survey_id: str, user_id: int, by: Actor) -> None:
    """They see nothing newer. What their tablet still hands in waits for a supervisor."""
    survey = get_survey(session, survey_id)
    active = {user.id: (row, user) for row, user in members(session, survey_id) if row.state == "active"}
    if user_id not in active:
        raise NotFound(_("There is no such account."))
    row, user = active.pop(user_id)
    if not active:
        raise WrongState(_("Nobody else has this survey. Add somebody first."))
    if survey.owner_id == user_id:
        survey.owner_id = next(iter(active))
    announce(session, survey_id)
    row.state, row.last_revision_id = "removed", survey.head_id
    audit.record(session, "team_left", by, survey_id, account=user.username)


def hand_in(
    session: Session, survey_id: str, incoming: Incoming, sender: User, handover: str | None, author_name: str | None
) -> None:
    """A tablet's revision. One that came in a colleague's rescue file has that file's `handover` key and its author."""
    is_new = session.get(Survey, survey_id) is None
    if not (is_new or access_to(session, survey_id, sender)) and _lets_in(session, survey_id, handover):
        add_member(session, survey_id, sender, sender, "team_joined_by_file")
    author = find_user(session, author_name) if author_name and handover else None
    if author and is_new:
        # No key can be checked yet, so the name is the sender's word. It must not lend a supervisor's authority.
        is_credited = not author.is_supervisor
    else:
        on_team = author is not None and session.get(Member, (survey_id, author.id)) is not None
        is_credited = on_team and access_to(session, survey_id, sender) == "active"
    author = author if author and is_credited else sender
    if receive(session, survey_id, incoming, sender, author=author) and author.id != sender.id:
        audit.record(session, "carried", sender, survey_id, account=author.username, revision=incoming.id)
    keep_handover(session, survey_id, sender, handover)


def keep_handover(session: Session, survey_id: str, holder: Actor, handover: str | None) -> None:
    member = session.get(Member, (survey_id, holder.id)) if holder.id and handover else None
    if member and member.state == "active":
        member.handover = handover


def _lets_in(session: Session, survey_id: str, handover: str | None) -> bool:
    """The files of somebody who was taken off let nobody in."""
    return {row.state for row, _user in members(session, survey_id) if handover and row.handover == handover} == {
        "active"
    }


def start_together(session: Session, facility_id: str, block_id: str, user_ids: Sequence[int], by: Actor) -> str:
    """One draft of the block for all of them, so that their work has a common start. Returns its id."""
    users = [get_user(session, user_id) for user_id in dict.fromkeys(user_ids)]
    if len(users) < 2:
        raise Invalid(_("Choose at least two surveyors."))
    record = get_facility(session, facility_id)
    block = get_block(session, record, block_id)
    of_block = select(Survey).where(Survey.facility_id == record.id, Survey.block_id == block.id)
    last = session.exec(of_block.where(~col(Survey.archived)).order_by(col(Survey.created_at).desc())).first()
    if last and last.status in ("draft", "returned"):
        survey_id = last.id
    else:
        survey_id = str(uuid4())
        every_days = list_block(session, record, block.name).every_days
        assignment = assign_block(session, record.id, block.id, users[0].id, by, every_days)
        document = _beginning(session, survey_id, assignment, last, users[0].username)
        receive(session, survey_id, Incoming(str(uuid4()), None, "draft", document), by, owner=users[0])
    for user in users:
        add_member(session, survey_id, user, by)
    return survey_id


def _beginning(
    session: Session, survey_id: str, assignment: Assignment, last: Survey | None, username: str
) -> SurveyDocument:
    """With no date, which is for those who go there to give."""
    facility: FacilityName = {"id": assignment.facility_id, "name": assignment.facility_name}
    for name, value in (("code", assignment.facility_code), ("locality", assignment.locality)):
        if value:
            facility[name] = value
    document: SurveyDocument = {"format": 1, "id": survey_id, "facility": facility, "block": assignment.block}
    document |= starting_values(assignment.site, starting_site(get_installation(session)))
    if assignment.latitude is not None and assignment.longitude is not None:
        document["location"] = {"latitude": assignment.latitude, "longitude": assignment.longitude}
    if last:
        document = start_for_a_team(session, last, survey_id)
        del document["surveyed_on"]
    return with_published(session, document | {"block_id": assignment.block_id}, username)
