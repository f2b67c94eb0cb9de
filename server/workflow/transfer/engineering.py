"""A survey's alternatives and determinations, as they travel in an export."""

import base64
from collections.abc import Sequence
from typing import Literal

from pydantic import AwareDatetime, Base64Bytes, BaseModel, Field, FiniteFloat
from sqlmodel import Session, col, select

from server.store.errors import Invalid
from server.store.surveys import find_revision, get_survey
from server.store.tables import Alternative, Determination, DeterminationFile, Document
from server.workflow import alternatives, determinations
from server.workflow.caches import refresh
from survey_forms.i18n import _


class ExportedAlternative(BaseModel):
    id: str = Field(max_length=64)
    name: str = Field(max_length=alternatives.MAX_NAME_LENGTH)
    revision_id: str
    parts: Document
    new_concrete_kgf_cm2: float | None = Field(default=None, gt=0, lt=1e9)
    version: int = Field(default=1, ge=1, lt=2**31)
    removed: bool = False
    by: str = ""
    created_at: AwareDatetime


class ExportedDetermination(BaseModel):
    id: str = Field(max_length=64)
    outcome: Literal["urgent", "study", "inconclusive", "passes"]
    answers: list[str]
    findings: dict[str, FiniteFloat]
    why: str = Field(max_length=determinations.MAX_TEXT_LENGTH)
    actions: str = Field(max_length=determinations.MAX_TEXT_LENGTH)
    engineer: str = Field(max_length=determinations.MAX_NAME_LENGTH)
    registration: str = Field(max_length=determinations.MAX_NAME_LENGTH)
    document_name: str = Field(default="", max_length=determinations.MAX_NAME_LENGTH)
    document: Base64Bytes | None = None
    by: str = ""
    created_at: AwareDatetime
    withdrawn_by: str = ""
    withdrawn_at: AwareDatetime | None = None


def exported_alternatives(session: Session, survey_id: str) -> list[ExportedAlternative]:
    return [ExportedAlternative(**row.model_dump()) for row in alternatives.alternatives_of(session, survey_id)]


def exported_determinations(session: Session, survey_id: str) -> list[ExportedDetermination]:
    own = select(Determination).where(Determination.survey_id == survey_id).order_by(col(Determination.created_at))
    return [
        ExportedDetermination(**row.model_dump(), document=base64.b64encode(file.content) if file else None)
        for row in session.exec(own).all()
        for file in [session.get(DeterminationFile, row.id)]
    ]


def take_in(
    session: Session, survey_id: str, proposed: Sequence[ExportedAlternative], said: Sequence[ExportedDetermination]
) -> bool:
    """Adds those that are not on record, and carries over a withdrawal. Returns whether there was any."""
    new = [each for each in proposed if session.get(Alternative, each.id) is None]
    for alternative in {each.id: each for each in new}.values():
        base = find_revision(session, survey_id, alternative.revision_id)
        if base is None:
            raise Invalid(_("The survey's history contradicts itself."))
        alternatives.check_parts(base.document, alternative.parts)
        alternative.parts = {name: alternative.parts.get(name) for name in alternatives.PARTS}
        session.add(Alternative(**alternative.model_dump(), survey_id=survey_id))
    has_news = False
    for each in said:
        known = session.get(Determination, each.id)
        if known is None:
            session.add(Determination(**each.model_dump(exclude={"document"}), survey_id=survey_id))
            session.flush()
            session.add_all(
                [DeterminationFile(determination_id=each.id, content=each.document)] if each.document else []
            )
        elif each.withdrawn_at and not known.withdrawn_at:
            known.withdrawn_at, known.withdrawn_by = each.withdrawn_at, each.withdrawn_by
        else:
            continue
        has_news = True
    if has_news:
        refresh(session, [get_survey(session, survey_id).facility_id], None)
    return bool(new) or has_news
