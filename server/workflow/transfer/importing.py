"""Taking in surveys and photos from a file: all of them or none, and any number of times."""

import hashlib
import json
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace

from sqlmodel import Session, select

from server.store import audit
from server.store.accounts import user_for_import
from server.store.actors import Actor
from server.store.database import Store
from server.store.photos.folder import Readable
from server.store.photos.saving import record_holders, record_photos
from server.store.surveys import announce, find_revision, get_survey
from server.store.tables import Decision, Document, ErasedPhoto, Revision, Survey, SurveyPhoto
from server.workflow.caches import refresh
from server.workflow.decisions import add_comment
from server.workflow.revisions import Incoming, join, receive
from server.workflow.teams import keep_handover
from server.workflow.upgrading import infer_replacements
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
    # It returns the approvals for which the file does not say what they replace.
    put_back: Callable[[Session], Sequence[Decision]] | None = None
    # Whether the file says that the survey is off the urgent list. An older file does not say why.
    is_off_list: bool = False
    # A rescue file's key, with which colleagues who were handed the same file join the survey.
    handover: str | None = None


@dataclass
class ImportReport:
    surveys: list[str] = field(default_factory=list)
    new_surveys: int = 0
    updated_surveys: int = 0
    new_photos: int = 0
    # Those that are urgent here, though the file has them off the list.
    urgent_again: int = 0


def plain_survey(document: SurveyDocument, username: str | None = None) -> ImportedSurvey:
    """A survey that comes with no history. Its revision is named after its content, so a second import is a replay."""
    digest = hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()
    revision = Incoming(f"file-{digest[:32]}", None, "draft" if errors(document) else "submitted", document)
    return ImportedSurvey(str(document.get("id")), [revision], username=username)


def import_surveys(
    store: Store, surveys: Iterable[ImportedSurvey], photos: Iterable[tuple[str, Readable]], by: Actor
) -> ImportReport:
    report = ImportReport()
    with ExitStack() as waiting:
        # Photos are read before the transaction begins, so that tablets need not wait for them.
        checked = {sha256: waiting.enter_context(store.photos.checked(sha256, stream)) for sha256, stream in photos}
        with store.write() as session:
            checked = {name: photo for name, photo in checked.items() if not session.get(ErasedPhoto, name)}
            approvals: list[Decision] = []
            off_list = set()
            report.new_photos = record_photos(session, checked.values())
            for imported in surveys:
                author = user_for_import(session, imported.username) if imported.username else by
                is_new = session.get(Survey, imported.id) is None
                if is_new and imported.put_back:
                    approvals += imported.put_back(session)
                    off_list |= {imported.id} if imported.is_off_list else set()
                else:
                    report.updated_surveys += _replay(session, imported, author, by, is_new) and not is_new
                keep_handover(session, imported.id, author, imported.handover)
                report.surveys.append(imported.id)
                report.new_surveys += is_new
                if checked:
                    _hold_photos(session, imported.id, set(checked), author)
            infer_replacements(session, approvals, lambda visit: visit.id in off_list)
            refresh(session, {get_survey(session, each.survey_id).facility_id for each in approvals}, None)
            put_back = (get_survey(session, name) for name in off_list)
            report.urgent_again = sum(each.urgent and not (each.superseded or each.archived) for each in put_back)
            audit.record(session, "imported", by, surveys=len(report.surveys), photos=len(checked))
            session.flush()
            for photo in checked.values():
                store.photos.publish(photo)
    return report


def _replay(session: Session, imported: ImportedSurvey, author: Actor, by: Actor, is_new: bool) -> bool:
    """Returns whether any revision was not on record."""
    if not is_new and _shares_history(session, imported):
        # The survey may have reached the server through another surveyor's tablet.
        join(session, imported.id, author.id)
        announce(session, imported.id)
    added = False
    # What to merge a revision from when its own parent is not on record: the one before it in the file.
    stand_in: str | None = None
    for revision in imported.revisions:
        if revision.parent and not find_revision(session, imported.id, revision.parent):
            revision = replace(revision, parent=stand_in)
        identical = None if revision.parent or is_new else _identical_revision(session, imported.id, revision)
        if identical is None:
            added |= receive(session, imported.id, revision, by, "import", author=author)
        stand_in = identical or revision.id
    for reply in imported.replies:
        add_comment(
            session,
            imported.id,
            reply["text"],
            by,
            reply_to=reply.get("reply_to"),
            comment_id=reply["id"],
            author=author,
        )
    return added


def _shares_history(session: Session, imported: ImportedSurvey) -> bool:
    named = (name for revision in imported.revisions for name in (revision.id, revision.parent) if name)
    return any(find_revision(session, imported.id, name) for name in named)


def _identical_revision(session: Session, survey_id: str, revision: Incoming) -> str | None:
    """Another revision with this very content. An old copy of a survey brings nothing new, and so no conflict."""
    if find_revision(session, survey_id, revision.id):
        return None
    for stored in session.exec(select(Revision).where(Revision.survey_id == survey_id)):
        if revision.status in (stored.status, "draft") and same(stored.document, revision.survey):
            return stored.id
    return None


def _hold_photos(session: Session, survey_id: str, in_the_file: set[str], author: Actor) -> None:
    for link in session.exec(select(SurveyPhoto).where(SurveyPhoto.survey_id == survey_id)).all():
        if link.sha256 in in_the_file:
            link.held = True
            if author.id:
                record_holders(session, [(link.sha256, author.id)])
