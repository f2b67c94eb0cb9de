"""Quicker forms of two common statements, for the code that runs while every tablet waits."""

import json
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, Literal, TypeVar

from sqlalchemy import bindparam
from sqlmodel import Session, SQLModel, select

Row = TypeVar("Row", bound=SQLModel)


def rows_where(session: Session, table: type[Row], order_by: str | None = None, **values: object) -> Sequence[Row]:
    """The rows whose columns hold these values. None finds NULL."""
    return session.scalars(_selection(table, order_by, *values), values).all()


@cache
def _selection(table: type[SQLModel], order_by: str | None, *names: str) -> Any:
    """Built once, since that takes longer than running it."""
    matching = select(table).where(*(getattr(table, name).is_not_distinct_from(bindparam(name)) for name in names))
    return matching.order_by(getattr(table, order_by)) if order_by else matching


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
