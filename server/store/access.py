"""Who may reach a survey or a photo.

A photo's hash is no secret, so naming it in a survey proves nothing. A survey holds a photo only once
somebody who has the bytes, or who could already read them, has put it there.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from sqlalchemy import BindParameter, bindparam, union
from sqlmodel import Session, col, select

from server.store import audit
from server.store.accounts import get_user
from server.store.errors import WrongState
from server.store.installation import get_installation
from server.store.statements import insert_rows, rows_where
from server.store.surveys import get_survey, no_such_survey
from server.store.tables import Access, Photo, PhotoHolder, Revision, Survey, SurveyPhoto, User
from survey_forms.engine.addresses import items_in
from survey_forms.i18n import _
from survey_forms.types.survey import SurveyDocument

_IS_ON = col(Access.last_revision_id).is_(None)
_SECTIONS = ("facility", "location", "structure", "site", "plan", "condition", "checklist", "notes")
# Built once, since that takes longer than running it.
_HASHES: BindParameter[str] = bindparam("hashes", expanding=True)
_USER: BindParameter[int] = bindparam("user")
_SENT_OR_SHARED = union(
    select(PhotoHolder.sha256).where(PhotoHolder.user_id == _USER, col(PhotoHolder.sha256).in_(_HASHES)),
    select(SurveyPhoto.sha256).where(
        col(SurveyPhoto.sha256).in_(_HASHES),
        col(SurveyPhoto.held),
        select(Access).where(Access.survey_id == SurveyPhoto.survey_id, Access.user_id == _USER, _IS_ON).exists(),
    ),
)


def may_reach(session: Session, survey_id: str, user: User | None) -> bool:
    return user is None or user.is_supervisor or session.get(Access, (survey_id, user.id)) is not None


def last_seen_by(session: Session, survey_id: str, user: User) -> str | None:
    """For somebody who was taken off the survey, the last revision that is theirs to see."""
    access = None if user.is_supervisor else session.get(Access, (survey_id, user.id))
    return access.last_revision_id if access else None


def reachable_survey(session: Session, survey_id: str, user: User) -> Survey:
    """Another surveyor's survey is refused exactly as one that does not exist."""
    if not may_reach(session, survey_id, user) or last_seen_by(session, survey_id, user):
        raise no_such_survey()
    return get_survey(session, survey_id)


def grant(session: Session, survey_id: str, user_id: int) -> None:
    if admit(session, survey_id, user_id):
        announce(session, survey_id)


def admit(session: Session, survey_id: str, user_id: int) -> bool:
    """As grant(), for a caller that announces the survey itself. False if they had it already."""
    is_new = session.get(Access, (survey_id, user_id)) is None
    if is_new:
        session.add(Access(survey_id=survey_id, user_id=user_id))
    return is_new


def restore(session: Session, survey_id: str, user_id: int) -> None:
    """As grant(), also for somebody who was taken off."""
    admit(session, survey_id, user_id)
    session.get_one(Access, (survey_id, user_id)).last_revision_id = None
    announce(session, survey_id)


def note_work(session: Session, base: Revision | None, revision: Revision) -> None:
    """Which parts of the survey the revision's author has changed."""
    access = session.get(Access, (revision.survey_id, revision.author_id)) if revision.author_id else None
    if access is None:
        return
    before, after = _parts(base.document if base else {}), _parts(revision.document)
    changed = {name for name in after if before.get(name) != after[name]}
    access.parts = sorted(changed | (set(access.parts or ()) & set(after)))
    if access.last_revision_id:
        access.last_revision_id = revision.id


def _parts(document: Mapping[str, Any]) -> dict[str, object]:
    lists = ("storeys", "cracks", "non_structural", "photos", "forms")
    sections = {name: document[name] for name in _SECTIONS if document.get(name)}
    return sections | {f"{name}/{item['id']}": item for name in lists for item in items_in(document, name)}


def announce(session: Session, survey_id: str) -> None:
    """Move the survey to the end of the feed of everybody who has it."""
    installation = get_installation(session)
    installation.sequence += 1
    for access in rows_where(session, Access, survey_id=survey_id, last_revision_id=None):
        access.sequence = installation.sequence


def changed_since(session: Session, user: User, sequence: int, most: int) -> Sequence[tuple[Survey, int]]:
    """The user's surveys that changed after a position in the feed, each with its own. A supervisor's too: not all."""
    changed = select(Survey, Access.sequence).join(Access).where(Access.user_id == user.id, Access.sequence > sequence)
    return session.exec(changed.order_by(col(Access.sequence)).limit(most)).all()


def give(session: Session, survey_id: str, user_id: int, by: User | None) -> None:
    """Change the owner. Earlier owners keep their access, so that their unsent work can still arrive."""
    survey, user = get_survey(session, survey_id), get_user(session, user_id)
    if user.disabled:
        raise WrongState(_("The account {username} is disabled.", username=user.username))
    survey.owner_id = user.id
    restore(session, survey_id, user.id)
    audit.record(session, "given", by, survey_id, account=user.username)


def readable_photos(session: Session, hashes: Collection[str], user: User | None) -> set[str]:
    """Those of the hashes whose photo is stored and open to this user."""
    if user is None or user.is_supervisor:
        return set(session.exec(select(Photo.sha256).where(col(Photo.sha256).in_(hashes))))
    return set(session.scalars(_SENT_OR_SHARED, {"hashes": list(hashes), "user": user.id}))


def link_photos(session: Session, survey_id: str, document: SurveyDocument, sender: User | None) -> None:
    """Note the photos that a revision names. A file has no sender, and vouches only for the bytes that it holds."""
    named = {*_hashes(document, "photos", "sha256"), *_hashes(document, "cracks", "previous_photo")}
    if not named:
        return
    known = select(SurveyPhoto.sha256, SurveyPhoto.held).where(SurveyPhoto.survey_id == survey_id)
    is_held = dict(session.exec(known).all())
    if sender is None or sender.is_supervisor:
        # A correction carries along whatever the surveyor named, and must not vouch for that.
        waiting = named - is_held.keys()
    else:
        waiting = {sha256 for sha256 in named if not is_held.get(sha256)}
    if waiting:
        readable = readable_photos(session, waiting, sender) if sender else set()
        links = [{"survey_id": survey_id, "sha256": sha256, "held": sha256 in readable} for sha256 in waiting]
        insert_rows(session, SurveyPhoto, links, "REPLACE")


def missing_photos(session: Session, survey_id: str, *documents: SurveyDocument) -> list[str]:
    """The photos of these revisions that the survey does not hold yet."""
    named = dict.fromkeys(sha256 for document in documents for sha256 in _hashes(document, "photos", "sha256"))
    if not named:
        return []
    held = set(
        session.exec(select(SurveyPhoto.sha256).where(SurveyPhoto.survey_id == survey_id, col(SurveyPhoto.held)))
    )
    return [sha256 for sha256 in named if sha256 not in held]


def _hashes(document: SurveyDocument, items: str, key: str) -> list[str]:
    values = (item.get(key) for item in items_in(document, items))
    return [value for value in values if isinstance(value, str) and len(value) == 64]
