"""Keeping both sides of what a merge could not decide, until a person chooses."""

from collections.abc import Iterable, Sequence
from copy import deepcopy
from typing import Any
from uuid import NAMESPACE_URL, uuid4, uuid5

from pydantic import BaseModel, Field
from sqlmodel import Session, col, select

from server.store.surveys import open_conflicts
from server.store.tables import Conflict, Revision, User
from survey_forms.checks.drafts import shape_problems
from survey_forms.engine.addresses import get, put
from survey_forms.engine.merging import same
from survey_forms.engine.settling import holds_the_other, same_conflict
from survey_forms.types.sync import ConflictView, MergeConflict, Side

# Past this many, tracing each value to its author costs more than it tells.
_MAX_TRACED = 200
MAX_FROM_A_TABLET = 500


class _Side(BaseModel):
    by: str = Field(default="", max_length=100)


class TabletConflict(BaseModel):
    """One that a tablet met by itself. On the wire and in rescue files these are `clashes`."""

    id: str = Field(pattern=r"^[A-Za-z0-9_-]{1,64}$")
    address: list[str] = Field(min_length=1, max_length=12)
    values: list[Any] = Field(min_length=2, max_length=2)
    sides: list[_Side] = Field(min_length=2, max_length=2)


def as_conflicts(conflicts: list[TabletConflict] | None) -> list[ConflictView]:
    return [
        {
            "id": each.id,
            "address": each.address,
            "values": each.values,
            "sides": [{"by": side.by, "at": None} for side in each.sides],
        }
        for each in (conflicts or [])[:MAX_FROM_A_TABLET]
    ]


def close_conflicts(session: Session, revision: Revision, conflict_ids: Iterable[str]) -> list[MergeConflict]:
    """Returns those that somebody else has settled meanwhile. Unknown ids, as after a restore, are passed over."""
    wanted, settled_twice = set(conflict_ids), list[MergeConflict]()
    for conflict in session.exec(select(Conflict).where(Conflict.survey_id == revision.survey_id)) if wanted else ():
        if conflict.id in wanted and conflict.resolved_in:
            settled_twice.append({"address": conflict.address, "values": conflict.values})
        elif conflict.id in wanted:
            conflict.resolved_in = revision.id
    return settled_twice


def keep_conflicts(session: Session, found: list[MergeConflict], head: Revision, incoming: Revision) -> bool:
    """Store those that are not open already, and say whether there were any."""
    if not found:
        return False
    known: dict[tuple[str, ...], list[Conflict]] = {}
    for conflict in open_conflicts(session, head.survey_id):
        known.setdefault(tuple(conflict.address), []).append(conflict)
    fresh = [
        each
        for each in found
        if not any(same(old.values, each["values"]) for old in known.get(tuple(each["address"]), ()))
    ]
    origins = _origins(session, head, fresh) if len(fresh) <= _MAX_TRACED else [head] * len(fresh)
    for index, (each, origin) in enumerate(zip(fresh, origins, strict=True)):
        sides = [_side(session, origin), _side(session, incoming)]
        # The same on any server that merges these revisions, so a choice survives a restore.
        name = str(uuid5(NAMESPACE_URL, f"{incoming.id}/{index}/{each['address']}"))
        session.add(
            Conflict(
                survey_id=head.survey_id,
                # A tablet may have brought back one of that name since.
                id=str(uuid4()) if session.get(Conflict, (head.survey_id, name)) else name,
                address=each["address"],
                values=each["values"],
                sides=sides[::-1] if holds_the_other(each, head.document) else sides,
            )
        )
    return bool(fresh)


def keep_tablet_conflicts(session: Session, revision: Revision, conflicts: Sequence[ConflictView]) -> None:
    """Conflicts that a tablet met by itself. They keep their ids, so that the tablet can settle them."""
    if not conflicts:
        return
    still_open = open_conflicts(session, revision.survey_id)
    known: list[MergeConflict] = [{"address": each.address, "values": each.values} for each in still_open]
    own = _side(session, revision)
    for conflict in conflicts:
        is_known = session.get(Conflict, (revision.survey_id, conflict["id"])) or any(
            same_conflict(conflict, each) for each in known
        )
        if not is_known and _fits(revision, conflict):
            sides: list[Side] = [{"by": side["by"] or own["by"], "at": own["at"]} for side in conflict["sides"]]
            address, values = conflict["address"], conflict["values"]
            session.add(
                Conflict(survey_id=revision.survey_id, id=conflict["id"], address=address, values=values, sides=sides)
            )


def _fits(revision: Revision, conflict: MergeConflict) -> bool:
    """Whether choosing either value would leave a survey that can be stored."""
    for value in conflict["values"]:
        document = deepcopy(revision.document)
        try:
            put(document, conflict["address"], value)
        except KeyError:
            continue
        except (TypeError, AttributeError):
            return False
        if any(problem["code"] != "duplicate_id" for problem in shape_problems(document, merged=True)):
            return False
    return True


def _origins(session: Session, head: Revision, conflicts: list[MergeConflict]) -> list[Revision]:
    """For each conflict, the revision that brought in the head's value: the head's author may never have touched it."""
    origins = [head] * len(conflicts)
    unchanged = {index: get(head.document, each["address"]) for index, each in enumerate(conflicts)}
    earlier_heads = select(Revision.number).where(
        Revision.survey_id == head.survey_id, col(Revision.was_head), Revision.number < head.number
    )
    for number in session.exec(earlier_heads.order_by(col(Revision.number).desc())).all():
        if not unchanged:
            break
        earlier = session.get_one(Revision, number)
        for index, value in list(unchanged.items()):
            if same(get(earlier.document, conflicts[index]["address"]), value):
                origins[index] = earlier
            else:
                del unchanged[index]
    return origins


def _side(session: Session, revision: Revision) -> Side:
    author = session.get(User, revision.author_id) if revision.author_id else None
    return {"by": author.username if author else "", "at": revision.created_at.isoformat(timespec="seconds")}
