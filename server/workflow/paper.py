"""Surveys that a supervisor types from paper, in a surveyor's name."""

from uuid import uuid4

from sqlmodel import Session, col, select

from server.store import audit
from server.store.actors import Actor
from server.store.errors import WrongState
from server.store.forms import with_published
from server.store.surveys import get_revision, get_survey
from server.store.tables import FacilityRecord, Revision, Survey, User
from server.workflow.revisions import Incoming, receive, status_of
from survey_forms.checks.validation import errors
from survey_forms.editing.consequences import with_consequences
from survey_forms.engine.merging import same
from survey_forms.i18n import _
from survey_forms.types.survey import SurveyDocument


def begin(session: Session, document: SurveyDocument, surveyor: User, by: Actor) -> None:
    document = with_published(session, document, surveyor.username)
    receive(session, document["id"], Incoming("typed", None, "draft", document), by, "typed", surveyor)
    audit.record(session, "typed", by, document["id"], account=surveyor.username)


def twin_of(session: Session, survey_id: str) -> str | None:
    """Another visit of the same day, to a block and a facility of the same names."""
    own = get_survey(session, survey_id)
    facility = session.get_one(FacilityRecord, own.facility_id)
    alike = (
        select(Survey.id)
        .join(FacilityRecord, col(FacilityRecord.id) == Survey.facility_id)
        .where(
            FacilityRecord.name_key == facility.name_key,
            FacilityRecord.locality_key == facility.locality_key,
            Survey.block_key == own.block_key,
            Survey.surveyed_on == own.surveyed_on,
            Survey.id != survey_id,
            ~col(Survey.archived),
        )
    )
    return session.exec(alike).first()


def is_from_paper(session: Session, survey_id: str) -> bool:
    """Begun at the desk or in a workbook. What a tablet recorded is for its surveyor to add to or remove."""
    first = select(Revision.kind).where(Revision.survey_id == survey_id).order_by("number").limit(1)
    return session.exec(first).first() == "typed"


def type_in(session: Session, survey_id: str, parent_id: str, document: SurveyDocument, by: Actor) -> None:
    """A submitted survey that the edit leaves incomplete is a draft again."""
    parent = get_revision(session, survey_id, parent_id)
    if not same(parent.document, document):
        document = with_consequences(parent.document, document)
        status = "draft" if errors(document) else status_of(get_survey(session, survey_id), parent)
        receive(session, survey_id, Incoming(str(uuid4()), parent_id, status, document), by, "typed")


def submit(session: Session, survey_id: str, revision_id: str, by: Actor) -> None:
    if get_survey(session, survey_id).head_id != revision_id:
        raise WrongState(_("The survey changed while you were reading it. Look at it again first."), "head_moved")
    document = get_revision(session, survey_id, revision_id).document
    receive(session, survey_id, Incoming(str(uuid4()), revision_id, "submitted", document), by, "typed")
