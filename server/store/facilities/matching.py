"""Which facility on record a row of a list speaks of."""

from collections import defaultdict
from collections.abc import Iterable

from sqlmodel import Session, col, select

from server.store.facilities.records import Facility
from server.store.tables import FacilityRecord
from server.store.text import code_key, fold, similar_names

# A code that more records share than this identifies none of them.
_MOST_WITH_ONE_CODE = 20


class Matcher:
    """`rows` are all those of the list, so that none of them takes over a record that another names exactly."""

    def __init__(self, records: Iterable[FacilityRecord], rows: Iterable[Facility]) -> None:
        self._exact: dict[tuple[str, str, str], list[FacilityRecord]] = defaultdict(list)
        # These two hold only what an earlier list gave and this one does not name exactly.
        self._by_code: dict[str, list[FacilityRecord]] = defaultdict(list)
        self._by_place: dict[tuple[str, str, bool], list[FacilityRecord]] = defaultdict(list)
        self._listed = {(code_key(row.code), fold(row.name)) for row in rows}
        self._renamed: dict[str, tuple[str, str]] = {}
        for record in records:
            self.add(record)

    @classmethod
    def for_one(cls, session: Session, row: Facility) -> "Matcher":
        alike = col(FacilityRecord.name_key) == fold(row.name)
        if code_key(row.code):
            alike |= col(FacilityRecord.code_key) == code_key(row.code)
        return cls(session.exec(select(FacilityRecord).where(alike)), [row])

    def add(self, record: FacilityRecord) -> None:
        self._exact[record.name_key, record.code_key, "" if record.code_key else record.locality_key].append(record)
        if record.registered and not (record.merged_into or self.is_listed(record)):
            self._by_code[record.code_key].append(record)
            self._by_place[record.name_key, record.locality_key, bool(record.code_key)].append(record)

    def is_listed(self, record: FacilityRecord) -> bool:
        return (record.code_key, record.name_key) in self._listed

    def exactly(self, row: Facility) -> FacilityRecord | None:
        """It may have been merged into another. A name alone finds only what a list gave with a name alone."""
        code, locality = code_key(row.code), fold(row.locality)
        namesakes = self._exact.get((fold(row.name), code, "" if code else locality), ())
        found = [record for record in namesakes if code or locality or record.registered]
        return min(found, key=lambda record: (not record.registered, bool(record.merged_into)), default=None)

    def find(self, row: Facility) -> FacilityRecord | None:
        """Also one that an earlier list gave another name under this code, or with or without a code."""
        if exact := self.exactly(row):
            return exact
        name, code, locality = fold(row.name), code_key(row.code), fold(row.locality)
        same_code = self._by_code.get(code, []) if code else []
        found = [
            record
            for record in (same_code if len(same_code) <= _MOST_WITH_ONE_CODE else ())
            if locality in ("", record.locality_key) or not record.locality_key or similar_names(name, record.name_key)
        ]
        if locality and not found:
            found = self._by_place[name, locality, False][:2] + (
                [] if code else self._by_place[name, locality, True][:2]
            )
        if len(found) == 1 and self._renamed.setdefault(found[0].id, (code, name)) == (code, name):
            return found[0]
        return None
