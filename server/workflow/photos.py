"""Which photos a survey holds, who may read them, and erasing one.

A photo's hash is no secret, so naming it in a survey proves nothing. A survey holds a photo only once
somebody who has the bytes, or who could already read them, has put it there.
"""

from collections.abc import Collection

from sqlmodel import Session, col, delete, select, update
from sqlmodel.sql.expression import SelectOfScalar

from server.store import audit
from server.store.actors import Actor
from server.store.database import Store
from server.store.installation import get_installation
from server.store.photos.folder import no_such_photo
from server.store.surveys import announce
from server.store.tables import Assignment, ErasedPhoto, Member, Photo, PhotoHolder, Survey, SurveyPhoto
from server.workflow.permissions import may
from survey_forms.engine.addresses import items_in
from survey_forms.types.survey import SurveyDocument


def photos_named(document: SurveyDocument) -> set[str]:
    earlier = (each for name in ("cracks", "observations") for each in _hashes(document, name, "previous_photo"))
    return {*_hashes(document, "photos", "sha256"), *earlier}


def readable_photos(session: Session, hashes: Collection[str], actor: Actor) -> set[str]:
    """Those that are stored and open to this actor: a surveyor's uploads, and what their surveys and blocks show."""
    if may(actor, "read"):
        return set(session.exec(select(Photo.sha256).where(col(Photo.sha256).in_(hashes))))
    sent = select(PhotoHolder.sha256).where(PhotoHolder.user_id == actor.id, col(PhotoHolder.sha256).in_(hashes))
    on_team = select(Member).where(
        Member.survey_id == SurveyPhoto.survey_id, Member.user_id == actor.id, Member.state == "active"
    )
    of_block = (col(Assignment.facility_id) == Survey.facility_id) & (col(Assignment.block_id) == Survey.block_id)
    assigned = select(Survey).join(Assignment, of_block).where(Survey.id == SurveyPhoto.survey_id)
    assigned = assigned.where(Assignment.user_id == actor.id, col(Survey.first_submitted).is_not(None))
    return {*session.exec(sent), *session.exec(_shown(hashes).where(on_team.exists() | assigned.exists()))}


def held_by_block(session: Session, hashes: Collection[str], survey: Survey) -> set[str]:
    of_block = _shown(hashes).join(Survey).where(Survey.facility_id == survey.facility_id)
    return set(session.exec(of_block.where(Survey.block_id == survey.block_id)))


def _shown(hashes: Collection[str]) -> SelectOfScalar[str]:
    named = select(SurveyPhoto.sha256).where(col(SurveyPhoto.sha256).in_(hashes))
    return named.where(col(SurveyPhoto.held), col(SurveyPhoto.removed).is_(None))


def link_photos(session: Session, survey_id: str, document: SurveyDocument, sender: Actor | None) -> None:
    """Note the photos that a revision names. A file has no sender, and vouches only for the bytes that it holds."""
    named = photos_named(document)
    if not named:
        return
    links = _links(session, survey_id)
    member = session.get(Member, (survey_id, sender.id)) if sender and not may(sender, "read") else None
    # A supervisor's correction carries along whatever a surveyor named, and must not vouch for that.
    doubtful = named - links.keys()
    if member:
        # Nor does naming a photo that was removed before one joined bring it back.
        doubtful |= {each for each in named & links.keys() if not links[each].held or _gone_before(links[each], member)}
    readable = readable_photos(session, doubtful, sender) if sender and doubtful else set()
    for sha256 in doubtful:
        link = links.get(sha256) or SurveyPhoto(survey_id=survey_id, sha256=sha256, removed=_now(session))
        link.held = sha256 in readable
        session.add(link)


def show_photos(session: Session, survey_id: str, head: SurveyDocument) -> None:
    """Mark which of the survey's photos its new head has."""
    named = photos_named(head)
    for link in _links(session, survey_id).values():
        link.removed = None if link.sha256 in named else link.removed or _now(session)


def missing_photos(session: Session, survey_id: str, *documents: SurveyDocument) -> list[str]:
    """The photos of these revisions that are still to be sent."""
    named = dict.fromkeys(sha256 for document in documents for sha256 in _hashes(document, "photos", "sha256"))
    if not named:
        return []
    held = set(session.exec(select(SurveyPhoto.sha256).where(SurveyPhoto.survey_id == survey_id, SurveyPhoto.held)))
    erased = erased_among(session, named)
    return [sha256 for sha256 in named if sha256 not in held and sha256 not in erased]


def erased_among(session: Session, hashes: Collection[str]) -> set[str]:
    return set(session.exec(select(ErasedPhoto.sha256).where(col(ErasedPhoto.sha256).in_(hashes))))


def removed_photos(session: Session, survey_id: str) -> list[str]:
    """Those that are still stored, though the head no longer has them."""
    stored = select(SurveyPhoto.sha256).join(Photo, col(Photo.sha256) == SurveyPhoto.sha256)
    return list(session.exec(stored.where(SurveyPhoto.survey_id == survey_id, col(SurveyPhoto.removed).is_not(None))))


def erase_photo(store: Store, survey_id: str, sha256: str, by: Actor) -> None:
    """For good, from every survey: it may show a patient. Revisions keep its hash, so no approval changes."""
    with store.write() as session:
        if session.get(SurveyPhoto, (survey_id, sha256)) is None:
            raise no_such_photo()
        if session.get(ErasedPhoto, sha256) is None:
            session.add(ErasedPhoto(sha256=sha256))
            forget_photo(session, sha256)
            for name in session.exec(select(SurveyPhoto.survey_id).where(SurveyPhoto.sha256 == sha256)).all():
                audit.record(session, "photo_erased", by, name, photo=sha256[:12])
                announce(session, name)
    store.photos.erase(sha256)


def forget_photo(session: Session, sha256: str) -> None:
    """Unless it was erased it then counts as not yet sent, so a tablet that has it sends it again."""
    session.exec(update(SurveyPhoto).where(col(SurveyPhoto.sha256) == sha256).values(held=False))
    session.exec(delete(PhotoHolder).where(col(PhotoHolder.sha256) == sha256))
    session.exec(delete(Photo).where(col(Photo.sha256) == sha256))


def _gone_before(link: SurveyPhoto, member: Member) -> bool:
    return link.removed is not None and link.removed < member.since


def _now(session: Session) -> int:
    return get_installation(session).sequence


def _links(session: Session, survey_id: str) -> dict[str, SurveyPhoto]:
    return {link.sha256: link for link in session.exec(select(SurveyPhoto).where(SurveyPhoto.survey_id == survey_id))}


def _hashes(document: SurveyDocument, items: str, key: str) -> list[str]:
    values = (item.get(key) for item in items_in(document, items))
    return [value for value in values if isinstance(value, str) and len(value) == 64]
