"""Storing what a spreadsheet changes, so that it can be undone, and remembering how its columns were read."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from uuid import uuid4

from sqlmodel import Session, col, select

from server.store import audit
from server.store.accounts import user_for_import
from server.store.actors import Actor
from server.store.forms import with_published
from server.store.surveys import get_survey
from server.store.tables import Act, TableMapping
from server.workflow import paper
from server.workflow.decisions import set_archived
from server.workflow.journal import recorded
from server.workflow.revisions import Incoming, correct, receive
from survey_forms.checks.validation import errors
from survey_forms.types.survey import SurveyDocument


@dataclass(frozen=True)
class SurveyChange:
    """`document` is an edit of the revision `parent_id`. With no parent it is a new survey, of that `surveyor`."""

    document: SurveyDocument
    parent_id: str | None
    surveyor: str = ""
    # The survey is this workbook's own, and no export's.
    is_own: bool = False
    # Undoing the import that made it put it in the archive.
    revives: bool = False


@dataclass
class Imported:
    """By survey id: the revision that its own workbook last wrote, and whether the import that made it was undone."""

    revisions: dict[str, str] = field(default_factory=dict)
    undone: dict[str, bool] = field(default_factory=dict)


def take_changes(session: Session, changes: Iterable[SurveyChange], file_name: str, by: Actor) -> Act:
    """A workbook's own survey is submitted once it is complete. An edit is merged with whatever has arrived since."""
    with recorded(session, Act(action="table_taken", subject=file_name[:200]), (), by) as act:
        heads, written = act.changes["surveys"], act.changes.setdefault("written", {})
        for change in changes:
            survey_id = change.document["id"]
            before = get_survey(session, survey_id).head_id if change.parent_id else None
            if own := _take(session, change, before, by):
                written[survey_id] = own
            heads[survey_id] = [None if change.revives else before, get_survey(session, survey_id).head_id]
    audit.record(session, "table_taken", by, file=act.subject)
    return act


def _take(session: Session, change: SurveyChange, head_before: str | None, by: Actor) -> str | None:
    """Returns the revision that holds what its own workbook says, if that is a new one."""
    survey_id = change.document["id"]
    if change.parent_id is None:
        owner = user_for_import(session, change.surveyor) if change.surveyor else None
        document = with_published(session, change.document, (owner or by).username)
        incoming = Incoming(str(uuid4()), None, "draft" if errors(document) else "submitted", document)
        receive(session, survey_id, incoming, by, "typed", owner)
        return incoming.id
    if change.revives:
        set_archived(session, survey_id, False, by)
    head = correct(session, survey_id, change.parent_id, change.document, by)
    if not change.is_own or head.id == head_before:
        return None
    if get_survey(session, survey_id).status == "draft" and not errors(head.document):
        paper.submit(session, survey_id, head.id, by)
    return head.parent_id if head.kind == "merge" else head.id


def earlier_imports(session: Session) -> Imported:
    found = Imported()
    for act_id in session.exec(select(Act.id).where(Act.action == "table_taken").order_by(col(Act.id))).all():
        # One at a time, since a register's may be large.
        is_undone, changes = session.exec(select(Act.undone, Act.changes).where(Act.id == act_id)).one()
        for survey_id, (before, after) in changes["surveys"].items():
            written = changes.get("written", {}).get(survey_id)
            if before is None:
                found.undone[survey_id] = is_undone
                found.revisions[survey_id] = written or found.revisions.get(survey_id, after)
            elif written and not is_undone:
                found.revisions[survey_id] = written
    return found


def remembered_choices(session: Session, headings_key: str) -> dict[str, str]:
    mapping = session.get(TableMapping, headings_key)
    return mapping.choices if mapping else {}


def remember_choices(session: Session, headings_key: str, choices: dict[str, str]) -> None:
    session.merge(TableMapping(headings_key=headings_key, choices=choices))
