"""Facilities that may be one and the same. They are only ever proposed: a supervisor decides."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, product
from typing import Any

from sqlalchemy.orm import aliased
from sqlmodel import Session, col, delete, func, insert, select

from server.store import audit
from server.store.actors import Actor
from server.store.errors import NotFound
from server.store.facilities.namesakes import Spot, may_be_one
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
# Names in one locality are compared in pairs: about so many for a whole register, and at least so many for each row.
_COMPARISONS, _LEAST_COMPARED = 5_000, 10
_one, _other = aliased(FacilityRecord), aliased(FacilityRecord)
_COMPARED = select(FacilityRecord).with_only_columns(
    *(
        getattr(FacilityRecord, name)
        for name in ("id", "name_key", "code_key", "locality_key", "registered", "merged_into", *Spot._fields)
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
        return "name" if may_be_one(one, other) or not both_listed else None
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


class _Candidates:
    """Indexes facilities so that finding those like one of them takes no longer as the register grows."""

    def __init__(self, records: Iterable[FacilityRecord], most_compared: int) -> None:
        self._most_compared = most_compared
        self._groups: dict[tuple[object, ...], list[FacilityRecord]] = defaultdict(list)
        self._by_word: dict[tuple[object, ...], dict[str, list[FacilityRecord]]] = {}
        for each in records:
            if each.name_key and not each.merged_into:
                self._groups["code", each.code_key].append(each)
                for locality in (each.locality_key, None):
                    self._groups["name", each.name_key, locality, each.registered and bool(each.code_key)].append(each)
                self._groups["locality", each.locality_key, each.registered, bool(each.code_key)].append(each)

    def of(self, one: FacilityRecord) -> Iterator[FacilityRecord]:
        def unless_both(is_so: object) -> tuple[bool, ...]:
            return (False,) if is_so else (False, True)

        if one.code_key:
            yield from self._groups["code", one.code_key]
        for locality in (one.locality_key, "") if one.locality_key else (None,):
            for is_listed_with_code in unless_both(one.registered and one.code_key):
                yield from self._groups["name", one.name_key, locality, is_listed_with_code][: self._most_compared]
        for kind in product(unless_both(one.registered), unless_both(one.code_key)) if one.locality_key else ():
            yield from self._neighbours(one, ("locality", one.locality_key, *kind))

    def _neighbours(self, one: FacilityRecord, key: tuple[object, ...]) -> Iterable[FacilityRecord]:
        """Of too many, those that share its rarest words."""
        if len(self._groups[key]) <= self._most_compared:
            return self._groups[key]
        if key not in self._by_word:
            self._by_word[key] = defaultdict(list)
            for each in self._groups[key]:
                for word in _word_starts(each):
                    self._by_word[key][word].append(each)
        sharing = sorted((self._by_word[key][word] for word in _word_starts(one)), key=len)
        return islice(chain(*sharing), self._most_compared)


def _word_starts(record: FacilityRecord) -> list[str]:
    return list(dict.fromkeys(word[:4] for word in re.findall(r"\w+", record.name_key)))


def propose_among(session: Session, changed: Sequence[FacilityRecord], others: Iterable[FacilityRecord]) -> None:
    candidates = _Candidates(others, max(_LEAST_COMPARED, _COMPARISONS // max(1, len(changed))))
    duplicates = []
    for one in (each for each in changed if each.name_key):
        reasons: dict[str, str] = {}
        for other in candidates.of(one):
            if reason := duplicate_reason(one, other):
                reasons[other.id] = reason
            if len(reasons) == MAX_DUPLICATES:
                break
        for other_id, reason in reasons.items():
            first, second = sorted((one.id, other_id))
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
