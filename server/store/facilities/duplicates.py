"""Facilities that may be one and the same. They are only ever proposed: a supervisor decides."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import Any

from sqlalchemy.orm import aliased
from sqlmodel import Session, col, delete, func, insert, select

from server.store import audit
from server.store.actors import Actor
from server.store.errors import NotFound
from server.store.tables import Duplicate, FacilityRecord
from server.store.text import similar_names
from survey_forms.i18n import N_, _

REASONS = {
    "code": N_("One code with two names"),
    "name": N_("The same name"),
    "similar": N_("Similar names in one locality"),
}
# A name as common as "Posta" would otherwise be paired with hundreds.
MAX_DUPLICATES = 5
_one, _other = aliased(FacilityRecord), aliased(FacilityRecord)
_COMPARED = select(FacilityRecord).with_only_columns(
    *(
        getattr(FacilityRecord, name)
        for name in ("id", "name_key", "code_key", "locality_key", "registered", "merged_into")
    )
)


def duplicate_reason(one: FacilityRecord, other: FacilityRecord) -> str | None:
    if one.id == other.id or other.merged_into or not (one.name_key and other.name_key):
        return None
    if one.code_key and one.code_key == other.code_key:
        return "name" if one.name_key == other.name_key else "code"
    both_listed = one.registered and other.registered
    elsewhere = one.locality_key and other.locality_key and one.locality_key != other.locality_key
    if elsewhere or (both_listed and one.code_key and other.code_key):
        return None
    if one.name_key == other.name_key:
        return "name"
    alike = not both_listed and one.locality_key and other.locality_key and similar_names(one.name_key, other.name_key)
    return "similar" if alike and not (one.code_key and other.code_key) else None


def propose_duplicates(session: Session, facility: FacilityRecord) -> None:
    """After a facility was made or renamed."""
    if facility not in session.new:
        forget_duplicates(session, facility.id)
    sharing = (col(FacilityRecord.name_key) == facility.name_key) & (col(FacilityRecord.name_key) != "")
    if facility.code_key:
        sharing |= col(FacilityRecord.code_key) == facility.code_key
    if facility.locality_key:
        neighbours = col(FacilityRecord.locality_key) == facility.locality_key
        sharing |= (neighbours & (col(FacilityRecord.code_key) == "")) if facility.code_key else neighbours
    # Rows and not records, which would take most of an upload's time where a name is common.
    namesakes: Any = session.execute(_COMPARED.where(sharing)).all()
    propose_among(session, [facility], namesakes)


def propose_among(session: Session, changed: Iterable[FacilityRecord], others: Iterable[FacilityRecord]) -> None:
    groups: dict[tuple[str, str], list[FacilityRecord]] = defaultdict(list)
    for other in others:
        kind = "listed" if other.registered else "unlisted"
        for key in (("code", other.code_key), ("name", other.name_key), (kind, other.locality_key)):
            if key[1]:
                groups[key].append(other)
    duplicates = []
    for one in changed:
        keys = [("code", one.code_key), ("name", one.name_key), ("unlisted", one.locality_key)]
        keys += [] if one.registered else [("listed", one.locality_key)]
        pairs = ((other, duplicate_reason(one, other)) for other in chain(*(groups[key] for key in keys)))
        for other, reason in islice((pair for pair in pairs if pair[1]), MAX_DUPLICATES):
            first, second = sorted((one.id, other.id))
            duplicates.append({"one_id": first, "other_id": second, "reason": reason, "dismissed": False})
    if duplicates:
        session.flush()
        session.execute(insert(Duplicate).prefix_with("OR IGNORE"), duplicates)


def forget_duplicates(session: Session, facility_id: str) -> None:
    """A supervisor's word that two are different stays."""
    involved = (col(Duplicate.one_id) == facility_id) | (col(Duplicate.other_id) == facility_id)
    session.exec(delete(Duplicate).where(involved, ~col(Duplicate.dismissed)))


def keep_apart(session: Session, one_id: str, other_id: str) -> None:
    first, second = sorted((one_id, other_id))
    session.merge(Duplicate(one_id=first, other_id=second, reason="name", dismissed=True))


def dismiss(session: Session, one_id: str, other_id: str, by: Actor) -> None:
    records = [session.get(FacilityRecord, name) for name in (one_id, other_id)]
    if None in records or one_id == other_id:
        raise NotFound(_("There is no such facility."))
    keep_apart(session, one_id, other_id)
    audit.record(session, "twins_dismissed", by, facility=" · ".join(each.name for each in records if each))


def open_duplicates(
    session: Session, facility_id: str | None = None, offset: int = 0, limit: int | None = None
) -> Sequence[tuple[Duplicate, FacilityRecord, FacilityRecord]]:
    """Those of the most pressing facilities first."""
    query = select(Duplicate, _one, _other).where(*_OPEN)
    if facility_id:
        query = query.where((col(Duplicate.one_id) == facility_id) | (col(Duplicate.other_id) == facility_id))
    order = (
        func.min(_one.severity, _other.severity),
        col(_one.name_key),
        col(Duplicate.one_id),
        col(Duplicate.other_id),
    )
    return session.exec(query.order_by(*order).offset(offset).limit(limit)).all()


def count_open_duplicates(session: Session) -> int:
    return session.exec(select(func.count()).select_from(Duplicate).where(*_OPEN)).one()


_OPEN = (
    ~col(Duplicate.dismissed),
    *(col(_one.id) == Duplicate.one_id, col(_one.active)),
    *(col(_other.id) == Duplicate.other_id, col(_other.active)),
)
