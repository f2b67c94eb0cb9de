"""A programme's own forms: which versions there have been, and which ones new surveys get."""

import hashlib
import json
from collections.abc import Sequence
from datetime import date

from sqlmodel import Session, col, select

from server.store import audit
from server.store.actors import Actor
from server.store.errors import Invalid, NotFound
from server.store.tables import Form, FormFile, now
from survey_forms.i18n import N_, _
from survey_forms.limits import MAX_FORM_BYTES, MAX_FORMS
from survey_forms.schema.questions.answers import new_section
from survey_forms.schema.questions.questionnaire import Questionnaire
from survey_forms.types.forms import FormDefinition, Question
from survey_forms.types.survey import SurveyDocument

# Half of what a survey holds, since two colleagues may each bring their own version.
MAX_PUBLISHED = MAX_FORMS // 2


def version_id(definition: FormDefinition) -> str:
    return "f" + hashlib.sha256(json.dumps(definition, sort_keys=True).encode()).hexdigest()[:15]


def all_versions(session: Session) -> Sequence[Form]:
    """Newest first."""
    return session.exec(select(Form).order_by(col(Form.created_at).desc())).all()


def published(session: Session) -> Sequence[Form]:
    return session.exec(select(Form).where(col(Form.published)).order_by(Form.name)).all()


def published_digest(session: Session) -> str:
    return "".join(session.exec(select(Form.id).where(col(Form.published)).order_by(Form.name)))


def get_form(session: Session, form_id: str) -> Form:
    form = session.get(Form, form_id)
    if form is None:
        raise NotFound(_("There is no such form."))
    return form


def publish(session: Session, definition: FormDefinition, by: Actor, file: tuple[str, bytes] | None = None) -> Form:
    """It takes the place of any other version of the same name. `file` is its XLSForm's name and content."""
    present = published(session)
    if sum(form.name != definition["name"] for form in present) >= MAX_PUBLISHED:
        raise Invalid(_("At most {most} forms can be published at once. Withdraw one first.", most=MAX_PUBLISHED))
    together = [definition, *(form.definition for form in present if form.name != definition["name"])]
    if len(json.dumps(together, ensure_ascii=False, separators=(",", ":")).encode()) > MAX_FORM_BYTES + 2:
        raise Invalid(_("The published forms may take at most {limit} kB together.", limit=MAX_FORM_BYTES // 1000))
    for form in present:
        form.published = form.name != definition["name"]
    form = _keep(session, definition)
    form.published, form.by, form.created_at = True, by.username, now()
    if file:
        session.merge(FormFile(form_id=form.id, name=file[0][:200], content=file[1]))
    audit.record(session, "form_published", by, form=definition["title"])
    return form


def withdraw(session: Session, form_id: str, by: Actor) -> None:
    """Surveys that have it keep it."""
    form = get_form(session, form_id)
    form.published = False
    audit.record(session, "form_withdrawn", by, form=form.definition["title"])


def note_forms(session: Session, document: SurveyDocument) -> None:
    """A survey from elsewhere, or from before a restore, may bring a version that exports must know of."""
    for section in document.get("forms") or ():
        if not session.exec(select(Form.id).where(Form.id == section["id"])).first():
            _keep(session, section["definition"])


def with_published(session: Session, document: SurveyDocument, username: str) -> SurveyDocument:
    """For a survey that is filled in on the server. It keeps the versions that it has."""
    today, held = document.get("surveyed_on") or date.today().isoformat(), document.get("forms") or []
    names = [section["definition"]["name"] for section in held]
    sections = [
        new_section(each.id, each.definition, today, username) for each in published(session) if each.name not in names
    ]
    return {**document, "forms": [*held, *sections]} if sections else document


def kind_of(question: Question) -> str:
    """Answers of one kind can share a column."""
    return "number" if question["type"] in ("integer", "decimal") else question["type"]


def changes_of_meaning(session: Session, definition: FormDefinition) -> list[str]:
    """In words: the questions that keep their name and change their type or label, since the last version."""
    last = next((form for form in all_versions(session) if form.name == definition["name"]), None)
    old, new, lines = Questionnaire(last.definition if last else definition), Questionnaire(definition), []
    for name in (
        name for name, each in new.by_name.items() if name in old.by_name and each["type"] not in ("group", "note")
    ):
        was, now = old.by_name[name], new.by_name[name]
        if kind_of(was) != kind_of(now):
            text = N_("{name} changes from {old} to {new}, so its new answers get a column of their own.")
            lines.append(_(text, name=name, old=was["type"], new=now["type"]))
        elif old.label(was) != new.label(now):
            text = N_(
                "{name} changes from “{old}” to “{new}”. If it means something else, rename it: it has one column."
            )
            lines.append(_(text, name=name, old=old.label(was)[:200], new=new.label(now)[:200]))
    return lines


def _keep(session: Session, definition: FormDefinition) -> Form:
    name = version_id(definition)
    form = session.get(Form, name) or Form(id=name, name=definition["name"], definition=definition)
    session.add(form)
    session.flush()
    return form
