"""Several surveyors on one survey: who is on it, and how they come and go."""

from collections.abc import Sequence
from uuid import uuid4

from sqlmodel import Session, col, select

from server.store import access, audit
from server.store.accounts import find_user, get_user
from server.store.assignments import assign, list_block
from server.store.errors import Forbidden, Invalid, NotFound, WrongState
from server.store.facilities.records import get_block, get_facility
from server.store.forms import with_published
from server.store.installation import get_installation, starting_site
from server.store.revisions import Incoming, receive
from server.store.surveys import get_survey, head_of
from server.store.tables import Access, Assignment, Survey, User
from survey_forms.domain.visits import next_visit
from survey_forms.i18n import _
from survey_forms.types.survey import FacilityName, SurveyDocument

MAX_MEMBERS = 20


def members(session: Session, survey_id: str) -> Sequence[tuple[Access, User]]:
    """Those who were taken off too."""
    rows = select(Access, User).join(User).where(Access.survey_id == survey_id)
    return session.exec(rows.order_by(User.username_key)).all()


def add_member(session: Session, survey_id: str, user: User, by: User | None, action: str = "team_joined") -> None:
    """Only a supervisor brings back somebody who was taken off."""
    present = session.get(Access, (survey_id, user.id))
    if present and not present.last_revision_id:
        return
    if user.disabled:
        raise WrongState(_("The account {username} is disabled.", username=user.username))
    if present and by and not by.is_supervisor:
        raise Forbidden(_("A supervisor took {username} off this survey.", username=user.username))
    if not present and len(members(session, survey_id)) >= MAX_MEMBERS:
        raise Invalid(_("A survey has at most {most} surveyors.", most=MAX_MEMBERS))
    access.restore(session, survey_id, user.id)
    audit.record(session, action, by, survey_id, account=user.username)


def invite(session: Session, survey_id: str, username: str, by: User) -> None:
    access.reachable_survey(session, survey_id, by)
    user = find_user(session, username)
    if user is None:
        raise NotFound(_("There is no such account."))
    add_member(session, survey_id, user, by)


def remove_member(session: Session, survey_id: str, user_id: int, by: User | None) -> None:
    """They see nothing newer, and can still hand in what their tablet holds."""
    survey = get_survey(session, survey_id)
    on_it = {user.id: (row, user) for row, user in members(session, survey_id) if not row.last_revision_id}
    if user_id not in on_it:
        raise NotFound(_("There is no such account."))
    row, user = on_it.pop(user_id)
    if not on_it:
        raise WrongState(_("Nobody else has this survey. Add somebody first."))
    if survey.owner_id == user_id:
        survey.owner_id = next(iter(on_it))
    access.announce(session, survey_id)
    row.last_revision_id = survey.head_id
    audit.record(session, "team_left", by, survey_id, account=user.username)


def hand_in(
    session: Session, survey_id: str, incoming: Incoming, sender: User, handover: str | None, author_name: str | None
) -> None:
    """A tablet's revision. One that came in a colleague's rescue file has that file's `handover` key and its author."""
    is_new = session.get(Survey, survey_id) is None
    if not (is_new or access.may_reach(session, survey_id, sender)) and _opens(session, survey_id, handover):
        add_member(session, survey_id, sender, sender, "team_joined_by_file")
    author = find_user(session, author_name) if author_name and handover else None
    may_carry = is_new or (
        access.may_reach(session, survey_id, sender) and not access.last_seen_by(session, survey_id, sender)
    )
    if not (
        author and may_carry and (not author.is_supervisor if is_new else session.get(Access, (survey_id, author.id)))
    ):
        author = sender
    if receive(session, survey_id, incoming, sender, author=author) and author.id != sender.id:
        access.grant(session, survey_id, sender.id)
        audit.record(session, "carried", sender, survey_id, account=author.username, revision=incoming.id)
    own = session.get(Access, (survey_id, sender.id))
    if own and handover and not own.last_revision_id:
        own.handover = handover


def _opens(session: Session, survey_id: str, handover: str | None) -> bool:
    """The files of somebody who was taken off let nobody in."""
    holders = [row for row, _user in members(session, survey_id) if handover and row.handover == handover]
    return bool(holders) and not any(row.last_revision_id for row in holders)


def start_together(session: Session, facility_id: str, block_id: str, user_ids: Sequence[int], by: User) -> str:
    """One draft of the block for all of them, so that their work has a common start. Returns its id."""
    users = [get_user(session, user_id) for user_id in dict.fromkeys(user_ids)]
    if len(users) < 2:
        raise Invalid(_("Choose at least two surveyors."))
    record = get_facility(session, facility_id)
    assignment = list_block(session, record, get_block(session, record, block_id).name)
    of_block = select(Survey).where(Survey.facility_id == record.id, Survey.block_id == assignment.block_id)
    last = session.exec(of_block.where(~col(Survey.archived)).order_by(col(Survey.created_at).desc())).first()
    if last and last.status in ("draft", "returned"):
        survey_id = last.id
    else:
        survey_id = str(uuid4())
        assign(session, [assignment.id], users[0].id, by)
        document = _beginning(session, survey_id, assignment, last)
        receive(session, survey_id, Incoming(str(uuid4()), None, "draft", document), by, owner=users[0])
    for user in users:
        add_member(session, survey_id, user, by)
    return survey_id


def _beginning(session: Session, survey_id: str, assignment: Assignment, last: Survey | None) -> SurveyDocument:
    """With no date, which is for those who go there to give."""
    facility: FacilityName = {"id": assignment.facility_id, "name": assignment.facility_name}
    for name, value in (("code", assignment.facility_code), ("locality", assignment.locality)):
        if value:
            facility[name] = value
    document: SurveyDocument = {"format": 1, "id": survey_id, "facility": facility, "block": assignment.block}
    default = starting_site(get_installation(session)) or {}
    if site := assignment.site or default:
        document["site"] = default | site if site.get("demand") == default.get("demand") else site
    if assignment.latitude is not None and assignment.longitude is not None:
        document["location"] = {"latitude": assignment.latitude, "longitude": assignment.longitude}
    if last:
        document = next_visit(head_of(session, last).document, survey_id, "")
        del document["surveyed_on"]
    return with_published(session, document | {"block_id": assignment.block_id})
