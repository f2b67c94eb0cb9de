"""What one survey's own revisions and decisions add up to. Pure: no session and no clock."""

from datetime import timedelta
from functools import cached_property
from itertools import pairwise
from math import isclose

from server.workflow.facts import DecisionFact, ResultFact, RevisionFact, VisitFacts
from survey_forms.domain.outcomes import NOT_FINDINGS, REASONS, outcome_from

_DAMAGE = REASONS["urgent"]


def outcome_for(reasons: list[str]) -> str:
    return outcome_from([{"code": code} for code in reasons])["code"]


class History:
    def __init__(self, facts: VisitFacts) -> None:
        self.facts, self.id, self.previous_survey = facts, facts.id, facts.previous_survey
        self.revisions = {revision.id: revision for revision in facts.revisions}
        self.heads = [revision for revision in facts.revisions if revision.was_head]
        self.head = self.heads[-1]

    def _origin(self, revision: RevisionFact) -> RevisionFact:
        """A merge is the work of whoever sent the revision that it folds in."""
        return self.revisions.get(revision.parent_id or "", revision) if revision.kind == "merge" else revision

    def _is_correction(self, revision: RevisionFact) -> bool:
        return self._origin(revision).kind == "correction"

    def latest(self, *kinds: str) -> DecisionFact | None:
        return next((each for each in reversed(self.facts.decisions) if each.decision in kinds), None)

    @cached_property
    def surveyed_on(self) -> str:
        """A date beyond the day on which the work arrived is mistyped. One day is allowed for time zones."""
        arrived = next((each for each in reversed(self.heads) if not self._is_correction(each)), self.head)
        day = arrived.created_at.date()
        is_believable = self.facts.surveyed_on <= (day + timedelta(days=1)).isoformat()
        return self.facts.surveyed_on if is_believable else day.isoformat()

    @cached_property
    def submissions(self) -> list[int]:
        """The sequences at which its surveyors submitted it."""
        submitted = (each for each in self.heads if self._origin(each).status == "submitted")
        return [each.sequence for each in submitted if not self._is_correction(each)]

    @cached_property
    def archived(self) -> bool:
        """New field work must not arrive unseen, so it brings the survey back."""
        decision = self.latest("archived", "unarchived")
        if decision is None or decision.decision == "unarchived":
            return False
        changes = [new for old, new in pairwise(self.heads) if new.content != old.content]
        work = (each for each in (*changes, *self.damage_records) if not self._is_correction(each))
        return all(each.sequence < decision.sequence for each in work)

    @cached_property
    def result(self) -> ResultFact | None:
        """A draft has none, unless it is the approved content again, or a supervisor has then returned that."""
        review = self._review
        is_reviewed = review and (review.decision == "approved" or review.revision_id == self.head.id)
        if self.head.status != "submitted" and not is_reviewed:
            return None
        same_content = (each for each in self.facts.results if self._has_heads_content(each.revision_id))
        return max(same_content, key=lambda each: each.id, default=None)

    @property
    def last_result(self) -> ResultFact | None:
        """That of what it last submitted."""
        return self.result or next(reversed(self.facts.results), None)

    @cached_property
    def figures(self) -> ResultFact | None:
        """A survey that did not pass keeps its last result while it is edited, or one tap would hide it."""
        last = self.last_result
        return self.result or (last if last and set(last.reasons or ()).difference(_DAMAGE) else None)

    @cached_property
    def is_quick(self) -> bool:
        last = self.last_result
        return last is not None and "quick_survey" in (last.reasons or ())

    @cached_property
    def reasons(self) -> list[str]:
        own = self.result.reasons or [] if self.result else ["severe_damage"] if self.head.damage else []
        return [*own, *self.doubts]

    @property
    def found(self) -> set[str]:
        """Its reasons that say something of the building."""
        return set(self.reasons).difference(NOT_FINDINGS)

    def _has_heads_content(self, revision_id: str) -> bool:
        return self.revisions[revision_id].content == self.head.content

    @cached_property
    def _review(self) -> DecisionFact | None:
        """The latest approval or return of what the survey says now."""
        reviews = (each for each in reversed(self.facts.decisions) if each.decision in ("approved", "returned"))
        return next((each for each in reviews if self._has_heads_content(each.revision_id)), None)

    @cached_property
    def approval(self) -> DecisionFact | None:
        """An approval belongs to content and its result: a change reopens it, and undoing that brings it back."""
        review, result = self._review, self.result
        if not (review and result) or review.decision != "approved" or self.facts.conflicts:
            return None
        same_outcome = review.outcome in (None, outcome_for(result.reasons or []))
        same_figures = isclose(review.is_min or 0, result.is_min or 0) and isclose(review.iso or 0, result.iso or 0)
        return review if same_outcome and same_figures and review.verdict == result.verdict else None

    @cached_property
    def status(self) -> str:
        if self.approval:
            return "approved"
        return "returned" if self.was_returned else "submitted" if self.result else self.head.status

    @property
    def was_returned(self) -> bool:
        last = self.latest("approved", "returned")
        return bool(last and last.decision == "returned" and all(each < last.sequence for each in self.submissions))

    @cached_property
    def damage_records(self) -> list[RevisionFact]:
        """The revisions in which somebody recorded urgent damage, even one that lost a conflict or still waits."""

        def is_inherited(revision: RevisionFact) -> bool:
            parents = (self.revisions.get(name or "") for name in (revision.parent_id, revision.merged_with))
            return any(parent and parent.damage == revision.damage for parent in parents)

        # A merge may bring back damage that had been removed.
        appeared = {new.id for old, new in pairwise(self.heads) if not old.damage}
        return [
            each for each in self.facts.revisions if each.damage and (each.id in appeared or not is_inherited(each))
        ]

    def has_damage_after(self, sequence: int) -> bool:
        """A supervisor records nothing new by putting back damage that was known by then, or by a slip since undone."""
        known = {each.damage for each in self.damage_records if each.sequence <= sequence}
        later = (each for each in self.damage_records if each.sequence > sequence)
        return any(
            not (self._is_correction(each) and (each.damage in known or self._is_undone(each))) for each in later
        )

    def _is_undone(self, revision: RevisionFact) -> bool:
        """Whether the next change to its damage was a supervisor's."""
        later = [each for each in self.heads if each.sequence >= revision.sequence]
        change = next((new for old, new in pairwise(later) if old.damage == revision.damage != new.damage), None)
        return change is not None and self._is_correction(change)

    @cached_property
    def damage_removed(self) -> bool:
        """Urgent damage is on record, the head no longer shows it, and no supervisor has accepted that."""
        if self.head.damage:
            return False
        clearings = [each for each in self.facts.decisions if each.decision == "cleared" and not each.rests_on]
        accepted = max((each.sequence for each in (*clearings, self.approval) if each), default=0)
        corrected, showing = set[str](), set[str]()
        for head in self.heads:
            if head.damage:
                showing |= {head.id, self._origin(head).id}
                continue
            if self._origin(head).kind in ("correction", "typed"):
                corrected |= showing
            showing = set()
        return any(each.sequence > accepted and each.id not in corrected for each in self.damage_records)

    @property
    def urgent(self) -> bool:
        """Its result may hold urgent damage that only an earlier visit saw."""
        is_carried = self.result and set(self.result.reasons or ()).intersection(_DAMAGE)
        return bool(self.head.damage or is_carried) or self.damage_removed

    @cached_property
    def doubts(self) -> list[str]:
        """The reasons that its history adds to those of its result and of the damage that it shows."""
        reasons = ["damage_removed"] if self.damage_removed else []
        if self.result:
            # A programme's own answers take no part in the outcome.
            reasons += ["open_conflict"] if any(each[:1] != ["forms"] for each in self.facts.conflicts) else []
            reasons += ["doubtful_input"] if self.facts.site_in_doubt else []
            reasons += ["pass_withdrawn"] if self.result.pass_withdrawn else []
            reasons += ["returned"] if self.status == "returned" and self.result.reasons == [] else []
        elif self.figures:
            reasons += [*(code for code in self.figures.reasons or () if code not in _DAMAGE), "edited"]
        return reasons

    @cached_property
    def outcome(self) -> str | None:
        if self.urgent:
            return "urgent"
        if self.result and self.result.reasons is not None:
            return outcome_for(self.result.reasons + self.doubts)
        return outcome_for(self.doubts) if self.doubts else None
