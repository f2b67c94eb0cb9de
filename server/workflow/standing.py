"""Where each visit, each block and their facility stand. A pure function of the facts: no session and no clock."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from server.store.visit_order import VisitOrder
from server.workflow.facts import DeterminationFact, FacilityFacts, VisitFacts
from server.workflow.history import History
from survey_forms.states import NO_SEVERITY, NOT_SURVEYED, SEVERITIES, UNRANKED


@dataclass(frozen=True)
class VisitStanding:
    status: str
    archived: bool
    # The approval that stands. It is `approved_as_safe` if it saw only Hirosawa's "safe", and the survey does not pass.
    approval_id: int | None
    approved_as_safe: bool
    first_submitted: int | None
    open_conflicts: int
    # It has urgent damage of its own, or carries some. Its own is `held` if the head no longer shows it.
    urgent: bool
    urgent_held: bool
    # A later visit has taken its place.
    superseded: bool
    # The head's result, and the one whose figures are shown, which outlasts editing if it did not pass.
    result_id: int | None
    figures_id: int | None
    # Of the head's result; "" if a submitted head could not be assessed; None for a draft.
    result_basis: str | None
    verdict: str | None
    ratio: float | None
    # Those that its result does not hold.
    reasons: list[str]
    # `outcome` is what every view shows: the block's, on a visit that counts and has one of its own.
    own_outcome: str | None
    outcome: str | None
    block_outcome: str | None
    # The block's latest determination, unless it was withdrawn, and its conclusion unless it has lapsed.
    determination_id: str | None
    determination: str | None
    severity: int
    rank: float


@dataclass(frozen=True)
class FacilityStanding:
    outcome: str
    severity: int
    rank: float
    worst_rank: float
    blocks: int
    blocks_assessed: int
    blocks_complete: bool


def facility_standing(facts: FacilityFacts) -> tuple[FacilityStanding, dict[str, "Block"]]:
    """With each block that has a visit."""
    by_block = defaultdict(list)
    for visit in facts.visits:
        by_block[visit.block_id].append(visit)
    visited = {name: Block(visits) for name, visits in by_block.items()}
    known = facts.listed_blocks | {name for name, block in visited.items() if block.visits}
    assessed = sum(any(visit.result for visit in block.current) for block in visited.values())
    complete = bool(known) and known <= facts.confirmed_blocks
    severity, worst_rank = min(
        ((each.severity, each.rank) for each in visited.values()), default=(NO_SEVERITY, UNRANKED)
    )
    outcome = SEVERITIES[severity]
    if outcome == "passes" and not (complete and assessed == len(known)):
        outcome = "inconclusive"
    lowest = min((block.rank for block in visited.values()), default=UNRANKED)
    facility = FacilityStanding(
        outcome or NOT_SURVEYED, SEVERITIES.index(outcome), lowest, worst_rank, len(known), assessed, complete
    )
    return facility, visited


class Block:
    """A block stands at the worst of its `current` visits: those that are neither archived nor superseded."""

    def __init__(self, visits: list[VisitFacts]) -> None:
        self.histories = {visit.id: History(visit) for visit in visits}
        self.order = VisitOrder(list(self.histories.values()))
        self.visits = [each for each in self.histories.values() if not each.archived]
        standing = [each for each in self.visits if not self._is_replaced(each)]
        # Beside a full survey, a quick one counts only for what it found.
        self.has_full = any(each.outcome and each.figures and not each.is_quick for each in standing)
        standing = [each for each in standing if each.found or not self.is_aside(each)]
        self.current = [each for each in standing if not self._is_outdone(each, standing)]
        self.severity = min(map(_severity, self.current), default=NO_SEVERITY)
        self.rank = min(map(self.rank_of, self.current), default=UNRANKED)

    def is_aside(self, visit: History) -> bool:
        return self.has_full and visit.is_quick

    def rank_of(self, visit: History) -> float:
        """Beside a full survey, a quick one's Is/Iso counts only if it fails whatever its unknown values are."""
        return self.best_rank_of(visit) if self.is_aside(visit) else _rank(visit)

    def best_rank_of(self, visit: History) -> float:
        """At the favourable end of what is unknown."""
        if not visit.figures or (self.is_aside(visit) and "hirosawa_fails" not in visit.found):
            return UNRANKED
        return max(_rank(visit), visit.figures.best_ratio or 0)

    @property
    def rests_on_quick(self) -> bool:
        return not self.has_full and any(each.is_quick for each in self.current)

    @cached_property
    def findings(self) -> dict[str, float]:
        """All that stands against it, each under its reason's code and its place. A higher number is worse."""
        found: dict[str, float] = {}
        for visit in self.current:
            own = visit.facts.findings.get(visit.figures.id, {}) if visit.figures else {}
            if self.is_aside(visit):
                # Its Is is that of unknown values at their worst.
                own = {key: size * ("_fails" not in key) for key, size in own.items() if key.split()[0] in visit.found}
            codes = {key.partition(" ")[0] for key in own}
            doubts = [*visit.doubts, *(["severe_damage"] if visit.head.damage and not visit.result else [])]
            for key, size in [*own.items(), *((code, 0.0) for code in doubts if code not in codes)]:
                found[key] = max(size, found.get(key, size))
        return found

    @cached_property
    def determination(self) -> DeterminationFact | None:
        made = (each for visit in self.visits for each in visit.facts.determinations)
        latest = max(made, key=lambda each: (each.created_at, each.id), default=None)
        return latest if latest and not latest.withdrawn_at else None

    @cached_property
    def determined(self) -> str | None:
        """One that is graver than the outcome never lapses, since that would make the block look better."""
        if self.determination is None:
            return None
        outcome, seen = self.determination.outcome, self.determination.findings
        is_overtaken = any(key not in seen or size > seen[key] + 1e-9 for key, size in self.findings.items())
        is_graver, clears_damage = (
            SEVERITIES.index(outcome) < self.severity,
            SEVERITIES[self.severity] == "urgent" != outcome,
        )
        return outcome if is_graver or not (is_overtaken or clears_damage) else None

    def _later(self, visit: History) -> list[History]:
        """Those that could take its place or vouch for it, which a quick one never does."""
        return [each for each in self.visits if self.order.follows(each.id, visit.id) and not each.is_quick]

    def _is_replaced(self, visit: History) -> bool:
        """By a supervisor's decision that still stands, and that saw all that the visit holds."""
        for later in self._later(visit):
            seen = visit.revisions.get(later.approval.replaces.get(visit.id, "")) if later.approval else None
            if seen and not visit.has_damage_after(seen.sequence) and max([0, *visit.submissions]) <= seen.sequence:
                return True
        return self.is_cleared(visit)

    def is_cleared(self, visit: History) -> bool:
        """A supervisor has said that its urgent damage is past, on the word of a later visit."""
        witnesses = {each.id for each in self.witnesses(visit)}
        clearings = (each for each in visit.facts.decisions if each.rests_on in witnesses)
        return any(not visit.has_damage_after(each.sequence) for each in clearings)

    def _is_outdone(self, visit: History, others: list[History]) -> bool:
        """A later visit that is no better takes its place with no approval, unless its damage is urgent."""
        return not visit.urgent and any(
            later.outcome
            and self.order.follows(later.id, visit.id)
            and (not later.is_quick or (visit.is_quick and later.found >= visit.found))
            and _severity(later) <= _severity(visit)
            and (_rank(later) <= _rank(visit) or (visit.outcome == "passes" and later.outcome != "passes"))
            for later in others
        )

    def witnesses(self, visit: History) -> list[History]:
        """The later visits on whose word a supervisor may take this one off the urgent list, oldest first."""
        later = (each for each in self._later(visit) if each.result and each.status != "returned")
        return sorted(later, key=lambda each: self.order.key(each.id))

    def replaced_by_approving(self, visit: History) -> list[History]:
        """A date may be mistyped, so the visit must also have been started from them, or have arrived after them."""

        def arrived_after(earlier: History) -> bool:
            if earlier.urgent:
                return not earlier.has_damage_after(visit.heads[0].sequence)
            return bool(earlier.approval) or min(earlier.submissions, default=0) <= max(visit.submissions, default=0)

        earlier = (each for each in self.visits if self.order.follows(visit.id, each.id) and not visit.is_quick)
        return [each for each in earlier if self.order.descends(visit.id, each.id) or arrived_after(each)]

    def standings(self) -> dict[str, VisitStanding]:
        return {name: self._standing(visit) for name, visit in self.histories.items()}

    def _standing(self, visit: History) -> VisitStanding:
        result, figures, approval = visit.result, visit.figures, visit.approval
        block_outcome, counts = SEVERITIES[self.severity], visit in self.current
        outcome = block_outcome if counts and visit.outcome else visit.outcome
        saw_only_safe = approval is not None and (approval.outcome, approval.verdict) == (None, "safe")
        return VisitStanding(
            status=visit.status,
            archived=visit.archived,
            approval_id=approval.id if approval else None,
            approved_as_safe=saw_only_safe and visit.outcome != "passes",
            first_submitted=next((each.sequence for each in visit.heads if each.status == "submitted"), None),
            open_conflicts=len(visit.facts.conflicts),
            urgent=visit.urgent,
            urgent_held=visit.damage_removed,
            superseded=not (counts or visit.archived),
            result_id=result.id if result else None,
            figures_id=figures.id if figures else None,
            result_basis=result.basis if result else "" if visit.head.status == "submitted" else None,
            verdict=figures.verdict if figures else None,
            ratio=_rank(visit) if _rank(visit) < UNRANKED else None,
            reasons=visit.doubts + ([f"other_visit_{outcome}"] if outcome != visit.outcome else []),
            own_outcome=visit.outcome,
            outcome=outcome,
            block_outcome=block_outcome,
            determination_id=self.determination.id if self.determination and counts else None,
            determination=self.determined if counts else None,
            severity=SEVERITIES.index(outcome),
            rank=self.rank_of(visit),
        )


def _severity(visit: History) -> int:
    return SEVERITIES.index(visit.outcome)


def _rank(visit: History) -> float:
    """Its Is/Iso."""
    figures = visit.figures
    return figures.is_min / figures.iso if figures and figures.is_min is not None and figures.iso else UNRANKED
