"""Storing a revision as its difference from the survey's last whole one. To all other code it is always whole.

Differences never build on each other, so reading any revision takes two rows at most.
"""

import json
from typing import Any

from sqlalchemy import Connection, event
from sqlalchemy.orm.attributes import set_committed_value

from server.store.deltas import apply_delta, make_delta
from server.store.packed_json import Derived, compact, unpack
from server.store.tables import Revision

# Once the differences have grown to this share of the survey, it is stored whole again.
LARGEST_SHARE = 1 / 8
_LAST_WHOLE = """
    SELECT number, document FROM revision WHERE number = (
        SELECT coalesce(base_number, number) FROM revision WHERE number = (
            SELECT max(number) FROM revision WHERE survey_id = ?))
"""


def _pack(_mapper: Any, connection: Connection, revision: Revision) -> None:
    revision.document = dict(revision.document)  # type: ignore[assignment]
    found = connection.exec_driver_sql(_LAST_WHOLE, (revision.survey_id,)).first()
    if found is None:
        return
    base, whole = unpack(found.document), json.dumps(revision.document, sort_keys=True)
    delta = make_delta(base, revision.document)
    is_small = len(compact(delta)) <= LARGEST_SHARE * len(whole)
    if is_small and json.dumps(apply_delta(base, delta), sort_keys=True) == whole:
        derived = Derived(revision.document)
        derived.delta = delta
        revision.base_number, revision.document = found.number, derived  # type: ignore[assignment]


def _unpack(revision: Revision, context: Any, names: Any = None) -> None:
    if (names is None or "document" in names) and revision.base_number is not None:
        rows = context.session.connection().exec_driver_sql
        base = rows("SELECT document FROM revision WHERE number = ?", (revision.base_number,)).scalar_one()
        set_committed_value(revision, "document", apply_delta(unpack(base), revision.document))


def install() -> None:
    for name, listener in (("before_insert", _pack), ("load", _unpack), ("refresh", _unpack)):
        event.listen(Revision, name, listener)
