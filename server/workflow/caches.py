"""The one place that writes the cached columns, which every list, count, map, report and export reads.

A command appends its facts and then calls `refresh`. `grieta check` derives the same values and compares them.
"""

import hashlib
import json
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, timedelta
from itertools import islice
from typing import Any

from sqlalchemy import select as select_columns
from sqlmodel import Session, col, select

from server.store import audit
from server.store.actors import Actor
from server.store.facilities.sites import registered_sites, site_doubts
from server.store.surveys import announce, block_surveys
from server.store.tables import (
    Assignment,
    BlockRecord,
    Conflict,
    Decision,
    Determination,
    Document,
    FacilityRecord,
    Result,
    Revision,
    StageChange,
    Survey,
)
from server.store.text import fold
from server.workflow.block_priority import UseEntry, priority_of, use_of
from server.workflow.carrying import carry_forward
from server.workflow.facts import DecisionFact, DeterminationFact, FacilityFacts, ResultFact, RevisionFact, VisitFacts
from server.workflow.history import History
from server.workflow.standing import Block, facility_standing
from survey_forms.checks.values import is_date
from survey_forms.domain.sites import site_of_block
from survey_forms.numbers import is_number
from survey_forms.states import NO_SEVERITY, UNRANKED
from survey_forms.types.results import ResultDocument

Cached = FacilityRecord | BlockRecord | Survey | Assignment

_AT_A_TIME = 200
# A tablet hears of a change in these.
_ON_TABLETS = {"status", "archived", "result_id", "outcome", "reasons"}


def refresh(session: Session, facility_ids: Collection[str], by: Actor | None) -> None:
    """What follows from a command is audited in its actor's name. With None, as after an upgrade, nothing is."""
    for row, changes in stale_rows(session, facility_ids, carry=True):
        if isinstance(row, Survey):
            if by:
                _audit_consequences(session, row, changes, by)
            if _ON_TABLETS & changes.keys():
                announce(session, row.id)
        for name, value in changes.items():
            setattr(row, name, value)


def stale_rows(
    session: Session, facility_ids: Collection[str], carry: bool = False
) -> Iterator[tuple[Cached, Document]]:
    """Each row of these facilities whose cached columns differ from what the facts give, with the right values.

    With `carry` it first writes the results that earlier visits call for.
    """
    waiting = iter(facility_ids)
    while batch := list(islice(waiting, _AT_A_TIME)):
        blocks, surveys, assignments = (
            _by_facility(session, each, batch) for each in (BlockRecord, Survey, Assignment)
        )
        every_survey = [survey for name in batch for survey in surveys[name]]
        facts = _visit_facts(session, every_survey)
        if carry and sum(carry_forward(session, block) for block in _revisited(facts)):
            facts = _visit_facts(session, every_survey)
        of_batch = select(StageChange).join(BlockRecord).where(col(BlockRecord.facility_id).in_(batch))
        stages = {each.block_id: each for each in session.exec(of_batch.order_by(col(StageChange.id)))}
        for record in session.exec(select(FacilityRecord).where(col(FacilityRecord.id).in_(batch))).all():
            own = blocks[record.id], surveys[record.id], assignments[record.id]
            for row, values in _derive(record, *own, facts, stages):
                if changes := {name: value for name, value in values.items() if getattr(row, name) != value}:
                    yield row, changes


def _revisited(facts: Mapping[str, VisitFacts]) -> Iterator[Block]:
    """The blocks that have several visits, or whose only one had others before it."""
    by_block = defaultdict(list)
    for visit in facts.values():
        by_block[visit.block_id].append(visit)
    for visits in by_block.values():
        if visits[1:] or any(result.carried_from for result in visits[0].results):
            yield Block(visits)


def block_of(session: Session, survey: Survey, with_findings: bool = False) -> Block:
    return Block(list(_visit_facts(session, block_surveys(session, survey), with_findings).values()))


def basis_of(method_version: str, settings: Mapping[str, Any]) -> str:
    """A short name for a version of the methods with its settings."""
    numbers = {name: None if value is None else float(value) for name, value in settings.items()}
    return hashlib.sha256(json.dumps([method_version, numbers], sort_keys=True).encode()).hexdigest()[:12]


def _by_facility(session: Session, table: Any, facility_ids: list[str]) -> dict[str, list[Any]]:
    found = defaultdict(list)
    for row in session.exec(select(table).where(table.facility_id.in_(facility_ids))):
        found[row.facility_id].append(row)
    return found


def _visit_facts(session: Session, surveys: Sequence[Survey], with_findings: bool = False) -> dict[str, VisitFacts]:
    facts = {each.id: VisitFacts(each.id, each.block_id, each.previous_survey, each.surveyed_on) for each in surveys}

    registered = registered_sites(session, surveys)
    for each in surveys:
        facts[each.id].site_in_doubt = bool(site_doubts(each.entered.get("site_claim", {}), registered[each.id]))

    def rows(query: Any, survey_id: Any, *order: Any) -> Any:
        return (
            session.execute(query.add_columns(survey_id).where(survey_id.in_(facts)).order_by(*order)) if facts else ()
        )

    def columns(table: Any, names: Sequence[str]) -> Any:
        return select_columns(*(getattr(table, name) for name in names))

    for *values, name in rows(columns(Revision, RevisionFact._fields), Revision.survey_id, Revision.sequence):
        facts[name].revisions.append(RevisionFact(*values))
    for *values, name in rows(columns(Decision, DecisionFact._fields), Decision.survey_id, Decision.sequence):
        facts[name].decisions.append(DecisionFact(*values))
    results = columns(Result, ("id", *ResultFact._fields[2:-1], "method_version", "settings")).join(Revision)
    for number, *values, version, settings, revision_id, name in rows(
        results.add_columns(Revision.id), Revision.survey_id, Result.id
    ):
        facts[name].results.append(ResultFact._make([number, revision_id, *values, basis_of(version, settings)]))
    for address, name in rows(select(Conflict.address).where(col(Conflict.resolved_in).is_(None)), Conflict.survey_id):
        facts[name].conflicts.append(address)
    for *values, name in rows(columns(Determination, DeterminationFact._fields), Determination.survey_id):
        facts[name].determinations.append(DeterminationFact(*values))
    determined = {each.block_id for each in facts.values() if each.determinations or with_findings}
    for visit in (each for each in facts.values() if each.block_id in determined):
        if figures := History(visit).figures:
            visit.findings[figures.id] = _findings(session.get_one(Result, figures.id).document)
    return facts


def _findings(result: ResultDocument) -> dict[str, float]:
    """A storey that fails an index is the worse the lower its Is/Iso."""
    hirosawa, found = result["hirosawa"], {}
    shortfalls = (
        {(row["level"], row["direction"]): 1 - row["is"] / hirosawa["iso"] for row in hirosawa["storeys"]}
        if hirosawa
        else {}
    )
    for reason in result["outcome"]["reasons"] if "outcome" in result else ():
        place = (reason.get("level"), reason.get("direction"), reason.get("detail"), *reason.get("address", ()))
        size = (
            reason.get("value") if "direction" not in reason else shortfalls.get((reason["level"], reason["direction"]))
        )
        found[" ".join(str(part) for part in (reason["code"], *place) if part)] = size if is_number(size) else 0.0
    return found


def _derive(
    record: FacilityRecord,
    blocks: list[BlockRecord],
    surveys: list[Survey],
    assignments: list[Assignment],
    facts: Mapping[str, VisitFacts],
    stages: Mapping[str, StageChange],
) -> Iterator[tuple[Cached, Document]]:
    listed = {block.id for block in blocks if block.listed and not block.merged_into}
    given = FacilityFacts(listed, set(record.confirmed_blocks or ()), [facts[survey.id] for survey in surveys])
    facility, visited = facility_standing(given)
    visits = {name: each for block in visited.values() for name, each in block.standings().items()}
    yield from _derive_blocks(blocks, surveys, visited, stages)
    yield record, vars(facility) | {"active": not record.merged_into and (record.registered or facility.blocks > 0)}

    names = {block.id: block.name for block in blocks}
    counting = (each for each in visits.values() if not (each.archived or each.superseded))
    severity, rank = min(((each.severity, each.rank) for each in counting), default=(NO_SEVERITY, UNRANKED))
    for survey in surveys:
        entered = survey.entered
        place = _place(record, names[survey.block_id], entered["latitude"], entered["longitude"])
        # It is also found by what its surveyor typed.
        typed = fold(" ".join(entered[name] for name in ("name", "code", "locality", "block"))).split()
        place["search_text"] = " ".join(dict.fromkeys([*place["search_text"].split(), *typed]))
        yield survey, vars(visits[survey.id]) | place | {"facility_severity": severity, "facility_rank": rank}

    submitted = [(each.block_id, visits[each.id].first_submitted or 0) for each in surveys]
    for assignment in assignments:
        # A block may have a position, site and note of its own. They start as its facility's.
        own = assignment if assignment.block_id else Assignment()
        place = _place(record, names.get(assignment.block_id, ""), own.latitude, own.longitude)
        surveyed = any(assignment.block_id in ("", block) and at > assignment.sequence for block, at in submitted)
        yield (
            assignment,
            place
            | {
                "site": site_of_block(record.site, own.site) or None,
                "note": own.note or record.note,
                "surveyed": surveyed,
                "due_on": _due_on(assignment, [facts[each.id] for each in surveys]),
            },
        )


def _derive_blocks(
    blocks: list[BlockRecord], surveys: list[Survey], visited: Mapping[str, Block], stages: Mapping[str, StageChange]
) -> Iterator[tuple[Cached, Document]]:
    """A merged block's use goes to the one that it became. Its stage does not: that could close a block in use."""
    merged_into, entered = {each.id: each.merged_into for each in blocks}, defaultdict(list)
    for block in (each for each in blocks if each.use_entered_at):
        name = block.id
        while merged_into.get(name):
            name = str(merged_into[name])
        entered[name].append(UseEntry(block.use_entered_at or 0, block.entered_use or {}))
    of_visits = {each.id: UseEntry(each.use_entered_at or 0, each.use) for each in surveys}
    uses = {each.id: use_of(visited.get(each.id), of_visits, entered[each.id]) for each in blocks}
    counting = {each.id for each in blocks if each.listed and not each.merged_into}
    counting |= {name for name, block in visited.items() if block.visits}
    beds = sum(uses[name].get("beds", 0) for name in counting & uses.keys())
    for each in blocks:
        stage = stages[each.id].stage if each.id in stages else "screened"
        yield each, priority_of(visited.get(each.id), uses[each.id], beds, stage) | {"counts": each.id in counting}


def _due_on(assignment: Assignment, visits: list[VisitFacts]) -> str | None:
    if not assignment.every_days:
        return None
    histories = (History(each) for each in visits if each.block_id == assignment.block_id)
    days = [each.surveyed_on for each in histories if each.last_result and not (each.archived or each.is_quick)]
    last = max(filter(is_date, days), default=None)
    return last and (date.fromisoformat(last) + timedelta(days=assignment.every_days)).isoformat()


def _place(record: FacilityRecord, block: str, latitude: float | None, longitude: float | None) -> Document:
    has_position = latitude is not None
    return {
        "facility_name": record.name,
        "facility_code": record.code,
        "locality": record.locality,
        "block": block,
        "block_key": fold(block),
        "latitude": latitude if has_position else record.latitude,
        "longitude": longitude if has_position else record.longitude,
        "search_text": fold(" ".join((record.name, record.code, record.code_key, record.locality, block))),
    }


def _audit_consequences(session: Session, survey: Survey, changes: Document, by: Actor) -> None:
    if survey.status == "approved" and changes.get("status") in ("draft", "submitted"):
        audit.record(session, "reopened", by, survey.id)
    if changes.get("status") == "approved":
        approval = session.get_one(Decision, changes["approval_id"])
        if approval.revision_id != survey.head_id or survey.open_conflicts:
            audit.record(session, "approval_restored", by, survey.id, revision=approval.revision_id)
    if "archived" in changes:
        audit.record(session, "archived" if changes["archived"] else "unarchived", by, survey.id)
    elif survey.urgent and not survey.archived:
        was, now = (
            not survey.superseded,
            changes.get("urgent", True) and not changes.get("superseded", survey.superseded),
        )
        if was != now:
            audit.record(session, "urgent_again" if now else "urgency_cleared", by, survey.id)
