"""The stored facts that a standing is derived from, without the documents."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple


class RevisionFact(NamedTuple):
    """As the columns of the same names."""

    id: str
    sequence: int
    parent_id: str | None
    merged_with: str | None
    kind: str
    status: str
    was_head: bool
    content: str
    damage: str
    created_at: datetime


class ResultFact(NamedTuple):
    id: int
    revision_id: str
    reasons: list[str] | None
    pass_withdrawn: bool
    verdict: str | None
    is_min: float | None
    iso: float | None
    best_ratio: float | None
    isolated: bool
    carried_from: str
    # Names the version of the methods and the settings.
    basis: str


class DecisionFact(NamedTuple):
    id: int
    sequence: int
    decision: str
    revision_id: str
    outcome: str | None
    verdict: str | None
    is_min: float | None
    iso: float | None
    replaces: dict[str, str]
    rests_on: str | None


class DeterminationFact(NamedTuple):
    id: str
    created_at: datetime
    outcome: str
    findings: dict[str, float]
    withdrawn_at: datetime | None


@dataclass
class VisitFacts:
    """Each list runs from the oldest. `conflicts` are the addresses of those that are open."""

    id: str
    block_id: str
    previous_survey: str | None
    surveyed_on: str
    revisions: list[RevisionFact] = field(default_factory=list)
    results: list[ResultFact] = field(default_factory=list)
    decisions: list[DecisionFact] = field(default_factory=list)
    conflicts: list[list[str]] = field(default_factory=list)
    # Its head's site contradicts the register, and nobody has confirmed it.
    site_in_doubt: bool = False
    determinations: list[DeterminationFact] = field(default_factory=list)
    # By result, each reason with its place, and how bad it is. Read only for a block that has a determination.
    findings: dict[int, dict[str, float]] = field(default_factory=dict)


@dataclass
class FacilityFacts:
    """`confirmed_blocks` are those that it had when a supervisor said that it has no others."""

    listed_blocks: set[str]
    confirmed_blocks: set[str]
    visits: list[VisitFacts]
