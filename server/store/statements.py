"""Inserting many rows in one step."""

import json
from collections.abc import Mapping, Sequence
from typing import Literal

from sqlmodel import Session, SQLModel


def insert_rows(
    session: Session,
    table: type[SQLModel],
    rows: Sequence[Mapping[str, object]],
    if_there: Literal["IGNORE", "REPLACE"],
) -> int:
    """Returns how many were written. The rows hold texts, integers and booleans, and no default is filled in.

    With `executemany`, the driver would let other threads run at each row, while all wait for this transaction.
    """
    if not rows:
        return 0
    cells = ", ".join(f"json_extract(value, '$.{name}')" for name in rows[0])
    sql = f"INSERT OR {if_there} INTO {table.__tablename__} ({', '.join(rows[0])}) SELECT {cells} FROM json_each(?)"
    return session.connection().exec_driver_sql(sql, (json.dumps(rows),)).rowcount
