"""Storing what a spreadsheet changes, so that it can be undone, and remembering how its columns were read."""

from collections.abc import Iterable
from dataclasses import dataclass
from uuid import uuid4

from sqlmodel import Session

from server.store import audit
from server.store.accounts import user_for_import
from server.store.actors import Actor
from server.store.surveys import get_survey
from server.store.tables import Act, TableMapping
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


def take_changes(session: Session, changes: Iterable[SurveyChange], file_name: str, by: Actor) -> Act:
    """A new survey is submitted if it is complete. An edit is merged with whatever has arrived since its parent."""
    with recorded(session, Act(action="table_taken", subject=file_name[:200]), (), by) as act:
        heads = act.changes["surveys"]
        for change in changes:
            survey_id, document = change.document["id"], change.document
            if change.parent_id is None:
                owner = user_for_import(session, change.surveyor) if change.surveyor else None
                incoming = Incoming(str(uuid4()), None, "draft" if errors(document) else "submitted", document)
                receive(session, survey_id, incoming, by, "typed", owner)
                heads[survey_id] = [None, incoming.id]
            else:
                before = get_survey(session, survey_id).head_id
                heads[survey_id] = [before, correct(session, survey_id, change.parent_id, document, by).id]
    audit.record(session, "table_taken", by, file=act.subject)
    return act


def remembered_choices(session: Session, headings_key: str) -> dict[str, str]:
    mapping = session.get(TableMapping, headings_key)
    return mapping.choices if mapping else {}


def remember_choices(session: Session, headings_key: str, choices: dict[str, str]) -> None:
    session.merge(TableMapping(headings_key=headings_key, choices=choices))
