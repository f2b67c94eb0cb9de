"""Taking in surveys and photos from a file: all of them or none, and any number of times.

A short import is one transaction. A long one first tries each survey and rolls it back, so that a fault stores nothing.
Then it writes a survey at a time, with other writers in between, and is finished later if it is interrupted.
"""

import hashlib
import json
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, nullcontext
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Generic, TypeVar

from sqlmodel import Session, select

from server.store import audit
from server.store.accounts import user_for_import
from server.store.actors import Actor
from server.store.database import Store
from server.store.errors import StoreError, Unavailable
from server.store.photos.folder import CheckedPhoto, Readable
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

T = TypeVar("T")
# So many revisions, or so many photos, take about a second.
MOST_AT_ONCE = 40


@dataclass(frozen=True)
class Repeatable(Generic[T]):
    """Items that can be gone through again without being held in memory."""

    items: Callable[[], Iterator[T]]

    def __iter__(self) -> Iterator[T]:
        return self.items()


@dataclass(frozen=True)
class ImportedSurvey:
    id: str
    revisions: Iterable[Incoming]
    replies: Sequence[Document] = ()
    # Whose work it is. Without a name, it is credited to whoever imports it.
    username: str | None = None
    # For a file that holds the survey's whole record: writes it, in place of a replay, if the survey is new.
    # It returns the approvals for which the file does not say what they replace.
    put_back: Callable[[Session], Sequence[Decision]] | None = None
    # Writes what is kept beside the survey, and returns whether any of it was new.
    add_beside: Callable[[Session], bool] = lambda _session: False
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
    # By survey, the refusal of one that passed its trial and that somebody's write has contradicted since.
    overtaken: dict[str, str] = field(default_factory=dict)


def plain_survey(document: SurveyDocument, username: str | None = None) -> ImportedSurvey:
    """A survey that comes with no history. Its revision is named after its content, so a second import is a replay."""
    digest = hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()
    revision = Incoming(f"file-{digest[:32]}", None, "draft" if errors(document) else "submitted", document)
    return ImportedSurvey(str(document.get("id")), [revision], username=username)


def is_long(surveys: Iterable[ImportedSurvey]) -> bool:
    revisions = (revision for imported in surveys for revision in imported.revisions)
    return any(islice(surveys, 1, None)) and any(islice(revisions, MOST_AT_ONCE, None))


def import_surveys(
    store: Store,
    surveys: Iterable[ImportedSurvey],
    photos: Iterable[tuple[str, Readable]],
    by: Actor,
    keeping_file: Callable[[], AbstractContextManager[None]] = nullcontext,
    was_tried: bool = False,
) -> ImportReport:
    """`surveys` are gone through several times. A long import writes its steps within `keeping_file`."""
    job = _Import(by)
    with ExitStack() as waiting:
        checked = {
            sha256: waiting.enter_context(store.photos.checked(sha256, stream, may_be_pdf=True))
            for sha256, stream in photos
        }
        if was_tried or ((len(checked) > MOST_AT_ONCE or is_long(surveys)) and _try_each(store, surveys, by)):
            with keeping_file():
                job.write_in_steps(store, surveys, checked.values())
        else:
            job.write_at_once(store, surveys, checked.values())
    with store.read() as session:
        put_back = (get_survey(session, name) for name in job.off_list)
        job.report.urgent_again = sum(each.urgent and not (each.superseded or each.archived) for each in put_back)
    return job.report


def _try_each(store: Store, surveys: Iterable[ImportedSurvey], by: Actor) -> bool:
    """Raises what the import would. False if a survey comes twice, since its copies must be tried together."""
    seen = set()
    for imported in surveys:
        if imported.id in seen:
            return False
        seen.add(imported.id)
        with store.write() as session:
            _Import(by).add_survey(session, imported)
            session.rollback()
    return True


@dataclass
class _Import:
    by: Actor
    report: ImportReport = field(default_factory=ImportReport)
    photos: set[str] = field(default_factory=set)
    # The approvals for which the file does not say what they replace, by id.
    approvals: list[int] = field(default_factory=list)
    off_list: set[str] = field(default_factory=set)

    def write_at_once(self, store: Store, surveys: Iterable[ImportedSurvey], photos: Iterable[CheckedPhoto]) -> None:
        with store.write() as session:
            added = [photo for photo in photos if self.add_photo(session, photo)]
            for imported in surveys:
                self.add_survey(session, imported)
            for approval_id in self.approvals:
                self.complete_approval(session, approval_id)
            self.audit(session)
            for photo in added:
                store.photos.publish(photo)

    def write_in_steps(self, store: Store, surveys: Iterable[ImportedSurvey], photos: Iterable[CheckedPhoto]) -> None:
        for photo in photos:
            with store.write() as session:
                if self.add_photo(session, photo):
                    store.photos.publish(photo)
        for imported in surveys:
            try:
                with store.write() as session:
                    self.add_survey(session, imported)
            except Unavailable:
                raise
            except StoreError as refusal:
                self.report.overtaken[imported.id] = refusal.message
        for approval_id in self.approvals:
            with store.write() as session:
                self.complete_approval(session, approval_id)
        with store.write() as session:
            self.audit(session)

    def add_photo(self, session: Session, photo: CheckedPhoto) -> bool:
        if session.get(ErasedPhoto, photo.sha256):
            return False
        self.report.new_photos += record_photos(session, [photo])
        self.photos.add(photo.sha256)
        return True

    def add_survey(self, session: Session, imported: ImportedSurvey) -> None:
        author = user_for_import(session, imported.username) if imported.username else self.by
        is_new = session.get(Survey, imported.id) is None
        if is_new and imported.put_back:
            self.approvals += [approval.id for approval in imported.put_back(session)]
            self.off_list |= {imported.id} if imported.is_off_list else set()
            imported.add_beside(session)
        else:
            has_news = _replay(session, imported, author, self.by, is_new)
            self.report.updated_surveys += (imported.add_beside(session) or has_news) and not is_new
        keep_handover(session, imported.id, author, imported.handover)
        if self.photos:
            _hold_photos(session, imported.id, self.photos, author)
        session.flush()
        self.report.surveys.append(imported.id)
        self.report.new_surveys += is_new

    def complete_approval(self, session: Session, approval_id: int) -> None:
        approval = session.get_one(Decision, approval_id)
        infer_replacements(session, [approval], lambda visit: visit.id in self.off_list)
        refresh(session, [get_survey(session, approval.survey_id).facility_id], None)

    def audit(self, session: Session) -> None:
        audit.record(session, "imported", self.by, surveys=len(self.report.surveys), photos=len(self.photos))
        session.flush()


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


def _hold_photos(session: Session, survey_id: str, in_the_file: Container[str], author: Actor) -> None:
    for link in session.exec(select(SurveyPhoto).where(SurveyPhoto.survey_id == survey_id)).all():
        if link.sha256 in in_the_file:
            link.held = True
            if author.id:
                record_holders(session, [(link.sha256, author.id)])
