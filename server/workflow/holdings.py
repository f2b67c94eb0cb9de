"""Which of a tablet's copies the server holds too, so that the tablet may clear them.

Only what is the user's own is confirmed, whatever their role: a disabled account may ask as well.
"""

from collections.abc import Mapping, Sequence

from sqlmodel import Session, col, select

from server.store.photos.folder import PhotoFolder
from server.store.tables import Member, Photo, PhotoHolder, Revision, SurveyPhoto, User
from server.workflow.photos import erased_among
from server.workflow.transfer.check import is_intact


def held_surveys(session: Session, user: User, revisions: Mapping[str, str]) -> list[str]:
    """The surveys whose named revision is on record, among those that the user is or was on."""
    on_record = (
        select(Revision.survey_id, Revision.id)
        .join(Member, col(Member.survey_id) == Revision.survey_id)
        .where(Member.user_id == user.id)
        .where(col(Revision.survey_id).in_(list(revisions)), col(Revision.id).in_(list(revisions.values())))
    )
    found = set(session.exec(on_record))
    return [survey_id for survey_id, revision_id in revisions.items() if (survey_id, revision_id) in found]


def held_photos(session: Session, folder: PhotoFolder, user: User, hashes: Sequence[str]) -> list[str]:
    """The photos that the user sent, or that their surveys hold.

    Each file is hashed, because the tablet may have the last good copy.
    """
    sent = select(PhotoHolder).where(PhotoHolder.sha256 == Photo.sha256, PhotoHolder.user_id == user.id)
    shared = (
        select(SurveyPhoto)
        .join(Member, col(Member.survey_id) == SurveyPhoto.survey_id)
        .where(SurveyPhoto.sha256 == Photo.sha256, col(SurveyPhoto.held))
        .where(Member.user_id == user.id, Member.state == "active")
    )
    own = select(Photo.sha256).where(col(Photo.sha256).in_(hashes), sent.exists() | shared.exists())
    # The server wants no copy of an erased photo to remain.
    erased = sorted(erased_among(session, hashes))
    return [*erased, *(sha256 for sha256 in session.exec(own).all() if is_intact(folder.path(sha256)))]
