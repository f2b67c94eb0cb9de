"""Reading as somebody who may see only some regions.

SQLite looks for a name among temporary objects first. So a temporary view with a table's name limits every query
on that connection, however it is written. What hangs from a survey is only ever reached through the survey.
"""

import sqlite3
from collections.abc import Collection

from sqlmodel import Session, select

from server.store.tables import FacilityRecord
from server.store.text import fold

_IN_SIGHT = "region IN temp.visible_region AND merged_into IS NULL"
_OF_A_FACILITY = f"facility_id IN (SELECT id FROM main.facility WHERE {_IN_SIGHT})"
_VIEWS = {
    "facility": _IN_SIGHT,
    **dict.fromkeys(("block", "survey", "assignment", "facilityvalue"), _OF_A_FACILITY),
    "upgradechange": "survey_id IN (SELECT id FROM temp.survey)",
    # These name facilities of any region.
    **dict.fromkeys(("duplicate", "act"), "false"),
}


def as_registered(session: Session, regions: Collection[str]) -> tuple[str, ...]:
    """The register's spellings of these regions."""
    wanted = set(map(fold, regions)) - {""}
    return tuple(
        sorted(each for each in session.exec(select(FacilityRecord.region).distinct()) if fold(each) in wanted)
    )


def limit_to(connection: sqlite3.Connection, regions: Collection[str]) -> None:
    # In memory, so that a full disk stops nobody from reading.
    connection.execute("PRAGMA temp_store=MEMORY")
    connection.execute("CREATE TEMP TABLE visible_region (name TEXT PRIMARY KEY)")
    connection.executemany("INSERT INTO visible_region VALUES (?)", [(each,) for each in regions])
    for table, condition in _VIEWS.items():
        connection.execute(f"CREATE TEMP VIEW {table} AS SELECT * FROM main.{table} WHERE {condition}")
