"""Appending a revision. It is stored as its difference from the survey's last whole one, where that is small.

Differences never build on each other, so reading any revision takes two rows at most.
"""

import json

from sqlmodel import Session, col, select

from server.store.deltas import apply_delta, fingerprint, make_delta
from server.store.installation import next_sequence
from server.store.tables import Revision
from survey_forms.domain.outcomes import urgent_reasons
from survey_forms.types.survey import SurveyDocument

# Once the differences have grown to this share of the survey, it is stored whole again.
LARGEST_SHARE = 1 / 8


def add_revision(session: Session, revision: Revision, document: SurveyDocument) -> Revision:
    revision.sequence, revision.stored = next_sequence(session), dict(document)
    summarise(revision, document)
    of_survey = select(Revision).where(Revision.survey_id == revision.survey_id)
    if last := session.exec(of_survey.order_by(col(Revision.number).desc()).limit(1)).first():
        base, whole = last.base or last, json.dumps(document, sort_keys=True)
        delta = make_delta(base.stored, document)
        is_small = len(json.dumps(delta)) <= LARGEST_SHARE * len(whole)
        if is_small and json.dumps(apply_delta(base.stored, delta), sort_keys=True) == whole:
            revision.base, revision.stored = base, delta
    session.add(revision)
    session.flush()
    return revision


def summarise(revision: Revision, document: SurveyDocument) -> None:
    """The two hashes that let a standing be derived without opening any document."""
    revision.content = fingerprint(_without_blanks({**document, "format": None}))[:32]
    urgent = [{**reason, "level": None} for reason in urgent_reasons(document)]
    revision.damage = fingerprint(sorted(urgent, key=fingerprint))[:32] if urgent else ""


def _without_blanks(value: object) -> object:
    """Null, and a list that was emptied, say the same as absence."""
    if isinstance(value, list):
        return [_without_blanks(each) for each in value]
    if not isinstance(value, dict):
        return value
    parts = ((key, _without_blanks(part)) for key, part in value.items())
    # An empty `findings` says that somebody looked and found none.
    return {key: part for key, part in parts if part not in (None, []) or (key, part) == ("findings", [])}
