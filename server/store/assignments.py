"""The list of facilities to survey, and who is to survey each."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sqlmodel import Session, col, select

from server.store import audit
from server.store.accounts import get_user
from server.store.errors import Invalid
from server.store.summary import fill_keys
from server.store.tables import Assignment, Survey, User, now
from server.store.text import facility_key, fold
from survey_forms.i18n import _
from survey_forms.types.survey import Site


@dataclass(frozen=True)
class Facility:
    name: str
    code: str = ""
    locality: str = ""
    block: str = ""
    latitude: float | None = None
    longitude: float | None = None
    site: Site | None = None
    note: str = ""


def find_assignment(session: Session, facility: Facility) -> Assignment | None:
    key = facility_key(facility.name, facility.code, facility.locality)
    same = select(Assignment).where(Assignment.facility_key == key, Assignment.block_key == fold(facility.block))
    return session.exec(same).first()


def save_assignment(session: Session, facility: Facility, user_id: int | None = None) -> bool:
    """Add the facility to the list, or update it there; True if it is new. With no user it keeps the one it has."""
    if not facility.name.strip():
        raise Invalid(_("A facility needs a name."))
    known = find_assignment(session, facility)
    assignment = known or Assignment()
    assignment.facility_name, assignment.facility_code = facility.name.strip(), facility.code.strip()
    assignment.locality, assignment.block = facility.locality.strip(), facility.block.strip()
    assignment.latitude, assignment.longitude = facility.latitude, facility.longitude
    assignment.site, assignment.note = facility.site or None, facility.note.strip()
    fill_keys(assignment)
    if user_id is not None and user_id != assignment.user_id:
        assignment.user_id, assignment.surveyed_at = get_user(session, user_id).id, None
    session.add(assignment)
    return known is None


def assign(session: Session, assignment_ids: Iterable[int], user_id: int | None, by: User | None) -> None:
    """Assigning a facility that was already surveyed asks for another visit."""
    user = None if user_id is None else get_user(session, user_id)
    chosen = _chosen(session, assignment_ids)
    for assignment in chosen:
        assignment.user_id = user_id
        if user:
            assignment.surveyed_at = None
    audit.record(session, "assigned", by, account=user.username if user else "", facilities=len(chosen))


def remove_assignments(session: Session, assignment_ids: Iterable[int], by: User | None) -> None:
    chosen = _chosen(session, assignment_ids)
    for assignment in chosen:
        session.delete(assignment)
    audit.record(session, "assignments_removed", by, facilities=len(chosen))


def assignments_for(session: Session, user: User) -> Sequence[Assignment]:
    """What this user's tablet offers. A whole facility stays on it, since it may have more blocks."""
    pending = col(Assignment.surveyed_at).is_(None) | (col(Assignment.block_key) == "")
    mine = select(Assignment).where(Assignment.user_id == user.id, pending)
    return session.exec(mine.order_by(col(Assignment.surveyed_at).is_not(None), Assignment.search_text)).all()


def note_surveyed(session: Session, survey: Survey) -> None:
    matching = select(Assignment).where(
        Assignment.facility_key == survey.facility_key,
        (col(Assignment.block_key) == "") | (col(Assignment.block_key) == survey.block_key),
        col(Assignment.surveyed_at).is_(None),
    )
    for assignment in session.exec(matching):
        assignment.surveyed_at = now()


def _chosen(session: Session, assignment_ids: Iterable[int]) -> list[Assignment]:
    found = (session.get(Assignment, each) for each in set(assignment_ids) if 0 < each < 2**63)
    return [assignment for assignment in found if assignment]
