"""Storing what a spreadsheet changes, so that it can be undone, and remembering how its columns were read."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from uuid import uuid4

from sqlalchemy.orm import defer
from sqlmodel import Session, col, select

from server.store import audit
from server.store.accounts import user_for_import
from server.store.errors import NotFound, WrongState
from server.store.facilities.register import Entry, Plan, apply_plan, plan_register
from server.store.facilities.unloading import state_before, unload
from server.store.reviews import set_archived
from server.store.revisions import Incoming, receive, revise
from server.store.surveys import get_revision, get_survey
from server.store.tables import Document, TableImport, TableMapping, User
from survey_forms.checks.validation import errors
from survey_forms.i18n import _
from survey_forms.types.survey import SurveyDocument


@dataclass(frozen=True)
class SurveyChange:
    """`document` is an edit of the revision `parent_id`. With no parent it is a new survey, of that `surveyor`."""

    document: SurveyDocument
    parent_id: str | None
    surveyor: str = ""


def take_changes(session: Session, changes: Iterable[SurveyChange], file_name: str, by: User | None) -> TableImport:
    """A new survey is submitted if it is complete. An edit is merged with whatever has arrived since its parent."""
    heads: dict[str, list[str | None]] = {}
    for change in changes:
        survey_id = change.document["id"]
        if change.parent_id is None:
            owner = user_for_import(session, change.surveyor) if change.surveyor else None
            incoming = Incoming(
                str(uuid4()), None, "draft" if errors(change.document) else "submitted", change.document
            )
            receive(session, survey_id, incoming, by, "typed", owner)
            heads[survey_id] = [None, incoming.id]
        else:
            before = get_survey(session, survey_id).head_id
            heads[survey_id] = [before, revise(session, survey_id, change.parent_id, change.document, by).id]
    return _record(session, file_name, by, {"surveys": heads})


def take_register(
    session: Session, entries: Sequence[Entry], file_name: str, by: User | None
) -> tuple[Plan, TableImport]:
    plan = plan_register(session, entries)
    before = state_before(session, plan)
    apply_plan(session, plan, by)
    return plan, _record(session, file_name, by, {"register": before})


def _record(session: Session, file_name: str, by: User | None, before: Document) -> TableImport:
    taken = TableImport(file_name=file_name[:200], by=by.username if by else "", before=before)
    session.add(taken)
    session.flush()
    audit.record(session, "table_taken", by, file=taken.file_name)
    return taken


def latest_imports(session: Session, most: int) -> Sequence[TableImport]:
    latest = select(TableImport).options(defer(TableImport.before)).order_by(col(TableImport.id).desc())  # type: ignore[arg-type]
    return session.exec(latest.limit(most)).all()


def undo_import(session: Session, import_id: int, by: User | None) -> None:
    """Later changes stay. A survey that the table made is archived, since none is ever erased."""
    taken = session.get(TableImport, import_id) if 0 < import_id < 2**63 else None
    if taken is None:
        raise NotFound(_("There is no such import."))
    if taken.undone:
        raise WrongState(_("That import was undone already."))
    taken.undone = True
    for survey_id, (before, after) in taken.before.get("surveys", {}).items():
        if before is None:
            set_archived(session, survey_id, True, by)
        else:
            revise(session, survey_id, after, get_revision(session, survey_id, before).document, by)
    if "register" in taken.before:
        unload(session, taken.before["register"])
    audit.record(session, "table_undone", by, file=taken.file_name)


def remembered_choices(session: Session, headings_key: str) -> dict[str, str]:
    mapping = session.get(TableMapping, headings_key)
    return mapping.choices if mapping else {}


def remember_choices(session: Session, headings_key: str, choices: dict[str, str]) -> None:
    session.merge(TableMapping(headings_key=headings_key, choices=choices))
