"""Recording what an act changes, field by field, so that one undo serves every kind of act.

An act's `changes` hold:

    rows     [facility id, key, before, after], with the fields that differ. A row that is absent is null
    digests  by facility id, a hash of its rows afterwards, to tell whether anybody has worked on it since
    surveys  by survey id, its head before (null if the act made it) and after
    written  by survey id, the revision that holds what its own workbook says
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import select
from sqlmodel import Session

from server.store.actors import Actor
from server.store.deltas import fingerprint
from server.store.facilities.records import further_values_of
from server.store.installation import next_sequence
from server.store.tables import Act, Assignment, BlockRecord, Document, FacilityRecord, Survey
from server.workflow.caches import refresh

# By key: "facility", "cells", "block/ID", "survey/ID" and "assignment/BLOCK_ID".
Rows = dict[str, Document]

_PLACE = "latitude longitude site note"
_FACILITY = f"name code locality region type level beds closed registered merged_into confirmed_blocks {_PLACE}"
# Each kind of row: its table, the column of its facility's id, that which tells it from others, and its facts.
_KINDS: dict[str, tuple[Any, str, str, str]] = {
    "facility": (FacilityRecord, "id", "id", _FACILITY),
    "block": (BlockRecord, "facility_id", "id", "facility_id merged_into listed entered_use use_entered_at"),
    "survey": (Survey, "facility_id", "id", "block_id facility_claim block_claim"),
    "assignment": (Assignment, "facility_id", "block_id", f"user_id sequence every_days {_PLACE}"),
}
_AT_A_TIME = 500


@contextmanager
def recorded(session: Session, act: Act, facility_ids: Collection[str], by: Actor) -> Iterator[Act]:
    """Store the act with what the block changes at these facilities, and refresh them."""
    before = _by_key(rows_of(session, facility_ids))
    changes: Document = {"rows": [], "digests": {}, "surveys": {}}
    act.changes = changes
    yield act
    refresh(session, facility_ids, by)
    after: dict[tuple[str, str], tuple[str, Document]] = {}
    for batch in _batches(facility_ids):
        present = rows_of(session, batch)
        changes["digests"] |= {name: digest_of(rows) for name, rows in present.items()}
        # A new facility's cells are not recorded, and a register may have millions.
        after |= {key: row for key, row in _by_key(present).items() if key[1] != "cells" or key in before}
    for key in sorted(before.keys() | after.keys()):
        (facility_id, old), (holder, new) = before.get(key, ("", None)), after.get(key, ("", None))
        facility_id = holder or facility_id
        if old is None and key[1] == "facility":
            # A facility is never erased: undoing takes it off the list, along with its register's cells.
            old, new = {"registered": False}, {"registered": True}
        elif old is not None and new is not None:
            names = [name for name in old | new if old.get(name) != new.get(name)]
            # A survey that was renamed since is no longer the act's to move.
            names += ["facility_claim", "block_claim"] if names and "block_claim" in old else []
            old, new = ({name: side.get(name) for name in names} for side in (old, new))
        if old != new:
            changes["rows"].append([facility_id, key[1], old, new])
    act.by, act.sequence = by.username, next_sequence(session)
    session.add(act)
    session.flush()


def rows_of(session: Session, facility_ids: Collection[str]) -> dict[str, Rows]:
    found: dict[str, Rows] = defaultdict(dict)
    for batch in _batches(facility_ids):
        for kind, (table, holder, key, facts) in _KINDS.items():
            columns = [getattr(table, name) for name in (holder, key, *facts.split())]
            for facility_id, name, *values in session.execute(select(*columns).where(columns[0].in_(batch))):
                row = dict(zip(facts.split(), values, strict=True))
                if kind == "assignment" and row["every_days"] is None:
                    # As in the digests of acts from before there were intervals.
                    del row["every_days"]
                if kind == "block" and row["use_entered_at"] is None:
                    del row["entered_use"], row["use_entered_at"]
                if kind == "facility":
                    found[facility_id]["facility"] = row
                elif kind == "assignment" and not name:
                    # The rest of a whole facility's assignment is cached.
                    found[facility_id]["assignment/"] = {"user_id": row["user_id"], "sequence": row["sequence"]}
                else:
                    found[facility_id][f"{kind}/{name}"] = row
        for facility_id, cells in further_values_of(session, [name for name in batch if name in found]).items():
            found[facility_id]["cells"] = cells
    return found


def _batches(facility_ids: Collection[str]) -> list[list[str]]:
    """Sorted, so that each one's rows lie together in the database."""
    in_order = sorted(facility_ids)
    return [in_order[first : first + _AT_A_TIME] for first in range(0, len(in_order), _AT_A_TIME)]


def digest_of(rows: Rows) -> str:
    """A block that is not listed counts only through its surveys."""
    return fingerprint({key: row for key, row in rows.items() if not key.startswith("block/") or row["listed"]})[:16]


def _by_key(facilities: dict[str, Rows]) -> dict[tuple[str, str], tuple[str, Document]]:
    """Blocks and surveys keep their keys as they move between facilities."""
    return {
        ("" if key.startswith(("block/", "survey/")) else facility_id, key): (facility_id, row)
        for facility_id, rows in facilities.items()
        for key, row in rows.items()
    }
