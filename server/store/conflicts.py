"""Keeping both sides of what a merge could not decide, until a person chooses."""

from collections.abc import Iterable, Sequence
from copy import deepcopy
from uuid import NAMESPACE_URL, uuid4, uuid5

from sqlmodel import Session, col, select

from server.store.surveys import open_conflicts
from server.store.tables import Conflict, Revision, User
from survey_forms.checks.drafts import shape_problems
from survey_forms.engine.addresses import get, put
from survey_forms.engine.merging import same, same_conflict
from survey_forms.types.sync import ConflictView, MergeConflict, Side

# Past this many, tracing each value to its author costs more than it tells.
_MAX_TRACED = 200


def close_conflicts(session: Session, revision: Revision, conflict_ids: Iterable[str]) -> None:
    """Ids that are unknown, as after a restore, or already settled, are passed over."""
    wanted = set(conflict_ids)
    for conflict in open_conflicts(session, revision.survey_id) if wanted else ():
        if conflict.id in wanted:
            conflict.resolved_in = revision.id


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
        head_deleted_it = each["values"][1] is None and get(head.document, each["address"]) is None
        # The same on any server that merges these revisions, so a choice survives a restore.
        name = str(uuid5(NAMESPACE_URL, f"{incoming.id}/{index}/{each['address']}"))
        session.add(
            Conflict(
                survey_id=head.survey_id,
                # A tablet may have brought back one of that name since.
                id=str(uuid4()) if session.get(Conflict, (head.survey_id, name)) else name,
                address=each["address"],
                values=each["values"],
                sides=sides[::-1] if head_deleted_it else sides,
            )
        )
    return bool(fresh)


def keep_clashes(session: Session, revision: Revision, clashes: Sequence[ConflictView]) -> None:
    """Conflicts that a tablet met by itself. They keep their ids, so that the tablet can settle them."""
    if not clashes:
        return
    still_open = open_conflicts(session, revision.survey_id)
    known: list[MergeConflict] = [{"address": each.address, "values": each.values} for each in still_open]
    own = _side(session, revision)
    for clash in clashes:
        is_known = session.get(Conflict, (revision.survey_id, clash["id"])) or any(
            same_conflict(clash, each) for each in known
        )
        if not is_known and _fits(revision, clash):
            sides: list[Side] = [{"by": side["by"] or own["by"], "at": own["at"]} for side in clash["sides"]]
            address, values = clash["address"], clash["values"]
            session.add(
                Conflict(survey_id=revision.survey_id, id=clash["id"], address=address, values=values, sides=sides)
            )


def _fits(revision: Revision, clash: MergeConflict) -> bool:
    """Whether choosing either value would leave a survey that can be stored."""
    for value in clash["values"]:
        document = deepcopy(revision.document)
        try:
            put(document, clash["address"], value)
        except KeyError:
            continue
        except (TypeError, AttributeError):
            return False
        if any(problem["code"] != "duplicate_id" for problem in shape_problems(document)):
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
