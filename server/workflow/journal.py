"""Recording what an act changes, field by field, so that one undo serves every kind of act.

An act's `changes` hold:

    rows     [facility id, key, before, after], with the fields that differ. A row that is absent is null
    digests  by facility id, a hash of its rows afterwards, to tell whether anybody has worked on it since
    surveys  by survey id, its head before (null if the act made it) and after
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from sqlalchemy import select
from sqlmodel import Session, col

from server.store.actors import Actor
from server.store.deltas import fingerprint
from server.store.installation import get_installation, next_sequence
from server.store.tables import Act, Assignment, BlockRecord, Document, FacilityRecord, FacilityValue, Survey
from server.workflow.caches import refresh

# By key: "facility", "cells", "block/ID", "survey/ID" and "assignment/BLOCK_ID".
Rows = dict[str, Document]

_PLACE = "latitude longitude site note"
_FACILITY = f"name code locality region type level beds closed registered merged_into confirmed_blocks {_PLACE}"
# Each kind of row: its table, the column of its facility's id, that which tells it from others, and its facts.
_KINDS: dict[str, tuple[Any, str, str, str]] = {
    "facility": (FacilityRecord, "id", "id", _FACILITY),
    "block": (BlockRecord, "facility_id", "id", "facility_id merged_into listed"),
    "survey": (Survey, "facility_id", "id", "block_id facility_claim block_claim"),
    "assignment": (Assignment, "facility_id", "block_id", f"user_id sequence {_PLACE}"),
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
    present = rows_of(session, facility_ids)
    after = _by_key(present)
    for key in sorted(before.keys() | after.keys()):
        (facility_id, old), (holder, new) = before.get(key, ("", None)), after.get(key, ("", None))
        facility_id = holder or facility_id
        if old is None and key[1] in ("facility", "cells"):
            # A facility is never erased: undoing takes it off the list, along with its register's cells.
            old, new = ({"registered": False}, {"registered": True}) if key[1] == "facility" else (None, None)
        elif old is not None and new is not None:
            names = [name for name in old | new if old.get(name) != new.get(name)]
            # A survey that was renamed since is no longer the act's to move.
            names += ["facility_claim", "block_claim"] if names and "block_claim" in old else []
            old, new = ({name: side.get(name) for name in names} for side in (old, new))
        if old != new:
            changes["rows"].append([facility_id, key[1], old, new])
    changes["digests"] = {name: digest_of(rows) for name, rows in present.items()}
    act.by, act.sequence = by.username, next_sequence(session)
    session.add(act)
    session.flush()


def rows_of(session: Session, facility_ids: Collection[str]) -> dict[str, Rows]:
    found: dict[str, Rows] = defaultdict(dict)
    waiting, headings = iter(facility_ids), get_installation(session).register_columns
    while batch := list(islice(waiting, _AT_A_TIME)):
        for kind, (table, holder, key, facts) in _KINDS.items():
            columns = [getattr(table, name) for name in (holder, key, *facts.split())]
            for facility_id, name, *values in session.execute(select(*columns).where(columns[0].in_(batch))):
                row = dict(zip(facts.split(), values, strict=True))
                if kind == "facility":
                    found[facility_id] |= {"facility": row, "cells": {}}
                elif kind == "assignment" and not name:
                    # The rest of a whole facility's assignment is cached.
                    found[facility_id]["assignment/"] = {"user_id": row["user_id"], "sequence": row["sequence"]}
                else:
                    found[facility_id][f"{kind}/{name}"] = row
        cells = select(col(FacilityValue.facility_id), col(FacilityValue.heading), col(FacilityValue.value))
        of_batch = col(FacilityValue.heading).in_(headings) & col(FacilityValue.facility_id).in_(batch)
        for facility_id, heading, value in session.execute(cells.where(of_batch)):
            found[facility_id]["cells"][heading] = value
    return found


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
