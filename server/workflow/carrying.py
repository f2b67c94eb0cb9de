"""Keeping each visit's result in step with what the block's earlier visits found.

A result never changes, so one that no longer fits is followed by another. An approval holds if the figures do.
"""

import logging
from typing import Any

from sqlmodel import Session

from server.methods.carrying import for_the_result, left_unsaid, start_after
from server.store.deltas import fingerprint
from server.store.surveys import get_revision
from server.store.tables import Result, Revision
from server.workflow.facts import ResultFact
from server.workflow.history import History
from server.workflow.results import new_result
from server.workflow.standing import Block
from survey_forms.types.survey import SurveyDocument

log = logging.getLogger(__name__)


class Ledger:
    """What a block's submitted visits have left, one after another. The order of their arrival plays no part."""

    def __init__(self, session: Session, block: Block) -> None:
        self._session, self._block = session, block
        submitted = ((visit, visit.last_result) for visit in block.visits)
        self._sources = sorted(
            ((visit, result) for visit, result in submitted if result),
            key=lambda source: (block.order.key(source[0].id), source[0].id),
        )
        self._terms = [self._terms_of(index) for index in range(len(self._sources))]
        self._starts: list[SurveyDocument] = [{}]

    def _terms_of(self, index: int) -> dict[str, bool]:
        """A visit that is quick, was returned, or is no later than the one before it, takes nothing away."""
        visit = self._sources[index][0]
        is_later = index == 0 or self._block.order.follows(visit.id, self._sources[index - 1][0].id)
        is_cleared = visit.latest("cleared") is not None and self._block.is_cleared(visit)
        return {"is_trusted": is_later and not (visit.was_returned or visit.is_quick), "is_cleared": is_cleared}

    def _count_before(self, visit: History) -> int:
        follows = self._block.order.follows
        return max((at for at, (each, _) in enumerate(self._sources, 1) if follows(visit.id, each.id)), default=0)

    def basis(self, visit: History) -> str:
        """It changes whenever what the visit carries could. No document is read for it."""
        earlier = zip(self._sources[: self._count_before(visit)], self._terms, strict=False)
        facts = [[each.revisions[result.revision_id].content, terms] for (each, result), terms in earlier]
        return fingerprint(facts)[:16] if facts else ""

    def _has_source(self, survey: SurveyDocument, count: int) -> bool:
        return any(visit.id == survey.get("previous_survey") for visit, _ in self._sources[:count])

    def carried_into(self, visit: History, survey: SurveyDocument) -> SurveyDocument:
        count = self._count_before(visit)
        for index in range(len(self._starts) - 1, count):
            source, result = self._sources[index]
            document = get_revision(self._session, source.id, result.revision_id).document
            has_source = self._has_source(document, index)
            self._starts.append(start_after(self._starts[-1], document, has_source, **self._terms[index]))
        return left_unsaid(self._starts[count], survey, self._has_source(survey, count)) if count else {}


def carry_forward(session: Session, block: Block) -> bool:
    """Returns whether any visit has a new result."""
    ledger, has_changed = Ledger(session, block), False
    for visit in block.histories.values():
        if (last := visit.last_result) and (basis := ledger.basis(visit)) != last.carried_from:
            try:
                has_changed |= _bring_in_step(session, ledger, visit, last, basis)
            except Exception:
                # It must not cost the field work, and is tried again with the block's next change.
                log.exception("Could not carry earlier visits into survey %s", visit.id)
    return has_changed


def _bring_in_step(session: Session, ledger: Ledger, visit: History, last: ResultFact, basis: str) -> bool:
    old = session.get_one(Result, last.id)
    revision = session.get_one(Revision, old.revision_number)
    document, settings = revision.document, dict[str, Any](old.settings)
    carried = for_the_result(document, ledger.carried_into(visit, document))
    is_in_step = carried == old.document.get("carried", {})
    if result := old if is_in_step else new_result(session, revision, settings, carried=carried):
        result.carried_from = basis
    return not is_in_step
