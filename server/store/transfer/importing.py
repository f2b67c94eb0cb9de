"""Taking in surveys and photos from a file: all of them or none, and any number of times."""

import hashlib
import json
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace

from sqlmodel import Session, select

from server.store import access, audit
from server.store.accounts import user_for_import
from server.store.comments import add_comment
from server.store.database import Store
from server.store.photos.folder import Readable
from server.store.photos.rows import record_holders, record_photos
from server.store.revisions import Incoming, receive
from server.store.surveys import find_revision
from server.store.tables import Access, Document, Revision, Survey, SurveyPhoto, User
from survey_forms.checks.validation import errors
from survey_forms.engine.merging import same
from survey_forms.types.survey import SurveyDocument


@dataclass(frozen=True)
class ImportedSurvey:
    id: str
    revisions: Sequence[Incoming]
    replies: Sequence[Document] = ()
    # Whose work it is. Without a name, it is credited to whoever imports it.
    username: str | None = None
    # For a file that holds the survey's whole record: writes it, in place of a replay, if the survey is new.
    put_back: Callable[[Session], None] | None = None
    # A rescue file's key, with which colleagues who were handed the same file join the survey.
    handover: str | None = None


@dataclass
class ImportReport:
    surveys: list[str] = field(default_factory=list)
    new_surveys: int = 0
    updated_surveys: int = 0
    new_revisions: int = 0
    new_photos: int = 0


def plain_survey(document: SurveyDocument, username: str | None = None) -> ImportedSurvey:
    """A survey that comes with no history. Its revision is named after its content, so a second import is a replay."""
    digest = hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()
    revision = Incoming(f"file-{digest[:32]}", None, "draft" if errors(document) else "submitted", document)
    return ImportedSurvey(str(document.get("id")), [revision], username=username)


def import_surveys(
    store: Store, surveys: Iterable[ImportedSurvey], photos: Iterable[tuple[str, Readable]], by: User | None
) -> ImportReport:
    report = ImportReport()
    with ExitStack() as waiting:
        # Photos are read before the transaction begins, so that tablets need not wait for them.
        checked = {sha256: waiting.enter_context(store.photos.checked(sha256, stream)) for sha256, stream in photos}
        with store.write() as session:
            report.new_photos = record_photos(session, checked.values())
            for imported in surveys:
                author = user_for_import(session, imported.username) if imported.username else by
                _import_survey(session, imported, author, report)
                if checked:
                    _hold_photos(session, imported.id, set(checked), author)
            audit.record(session, "imported", by, surveys=len(report.surveys), photos=len(checked))
            session.flush()
            for photo in checked.values():
                store.photos.publish(photo)
    return report


def _import_survey(session: Session, imported: ImportedSurvey, author: User | None, report: ImportReport) -> None:
    is_new = session.get(Survey, imported.id) is None
    if is_new and imported.put_back:
        imported.put_back(session)
        added = len(imported.revisions)
    else:
        added = _replay(session, imported, author, is_new)
    own = session.get(Access, (imported.id, author.id)) if author and imported.handover else None
    if own and not own.last_revision_id:
        own.handover = imported.handover
    report.surveys.append(imported.id)
    report.new_revisions += added
    report.new_surveys += is_new
    report.updated_surveys += added > 0 and not is_new


def _replay(session: Session, imported: ImportedSurvey, author: User | None, is_new: bool) -> int:
    """Returns how many revisions were not on record."""
    if author and not is_new and _shares_history(session, imported):
        # The survey may have reached the server through another surveyor's tablet.
        access.grant(session, imported.id, author.id)
    added = 0
    # What to merge a revision from when its own parent is not on record: the one before it in the file.
    stand_in: str | None = None
    for revision in imported.revisions:
        if revision.parent and not find_revision(session, imported.id, revision.parent):
            revision = replace(revision, parent=stand_in)
        twin = None if revision.parent or is_new else _twin_of(session, imported.id, revision)
        if twin is None:
            added += receive(session, imported.id, revision, author, "import")
        stand_in = twin or revision.id
    for reply in imported.replies:
        add_comment(session, imported.id, reply["text"], author, reply_to=reply.get("reply_to"), comment_id=reply["id"])
    return added


def _shares_history(session: Session, imported: ImportedSurvey) -> bool:
    named = (name for revision in imported.revisions for name in (revision.id, revision.parent) if name)
    return any(find_revision(session, imported.id, name) for name in named)


def _twin_of(session: Session, survey_id: str, revision: Incoming) -> str | None:
    """Another revision with this very content. An old copy of a survey brings nothing new, and so no conflict."""
    if find_revision(session, survey_id, revision.id):
        return None
    for stored in session.exec(select(Revision).where(Revision.survey_id == survey_id)):
        if revision.status in (stored.status, "draft") and same(stored.document, revision.survey):
            return stored.id
    return None


def _hold_photos(session: Session, survey_id: str, in_the_file: set[str], author: User | None) -> None:
    for link in session.exec(select(SurveyPhoto).where(SurveyPhoto.survey_id == survey_id)).all():
        if link.sha256 in in_the_file:
            link.held = True
            if author:
                record_holders(session, [(link.sha256, author.id)])
