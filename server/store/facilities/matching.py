"""Which facility on record a row of a list speaks of."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import isclose

from sqlmodel import Session, col, select

from server.store.facilities.namesakes import Located, Namesakes, may_be_one
from server.store.facilities.records import Facility
from server.store.tables import FacilityRecord
from server.store.text import code_key, fold, similar_names

# A code or a name that more records share than this identifies none of them.
_MOST_ALIKE = 20


class Matcher:
    """`rows` are all those of the list, so that none of them takes over a record that another names exactly."""

    def __init__(self, records: Iterable[FacilityRecord], rows: Sequence[Facility]) -> None:
        self._coded: dict[tuple[str, str], list[FacilityRecord]] = defaultdict(list)
        self._uncoded = Namesakes[FacilityRecord]()
        # These hold only what an earlier list or a survey gave, and this list does not name exactly.
        self._by_code: dict[str, list[FacilityRecord]] = defaultdict(list)
        self._by_name: dict[str, list[FacilityRecord]] = defaultdict(list)
        self._by_place: dict[tuple[str, str], list[FacilityRecord]] = defaultdict(list)
        self._listed = {(code_key(row.code), fold(row.name)) for row in rows}
        self._renamed: dict[str, tuple[str, str]] = {}
        records = list(records)
        for record in records:
            self.add(record, record)
        named = {found.id for row in rows if (found := self.exactly(row))} if records else set()
        for record in records:
            if record.id not in named and not record.merged_into:
                self._by_place[record.name_key, record.locality_key].append(record)
                if record.registered and record.code_key:
                    self._by_code[record.code_key].append(record)
                    self._by_name[record.name_key].append(record)

    @classmethod
    def for_one(cls, session: Session, row: Facility) -> "Matcher":
        alike = col(FacilityRecord.name_key) == fold(row.name)
        if code_key(row.code):
            alike |= col(FacilityRecord.code_key) == code_key(row.code)
        return cls(session.exec(select(FacilityRecord).where(alike)), [row])

    def add(self, record: FacilityRecord, at: Located) -> None:
        if record.code_key:
            self._coded[record.name_key, record.code_key].append(record)
        else:
            self._uncoded.add((record.name_key, record.locality_key), at, record)

    def is_listed(self, record: FacilityRecord) -> bool:
        return (record.code_key, record.name_key) in self._listed

    def exactly(self, row: Facility) -> FacilityRecord | None:
        """It may have been merged into another. A name alone finds only what a list gave with a name alone."""
        name, code, locality = fold(row.name), code_key(row.code), fold(row.locality)
        namesakes = self._coded.get((name, code), ()) if code else self._uncoded.find((name, locality), row)
        found = [record for record in namesakes if code or locality or record.registered]
        return min(found, key=lambda record: (not record.registered, bool(record.merged_into)), default=None)

    def find(self, row: Facility) -> FacilityRecord | None:
        """Also one that an earlier list gave another name under this code, another position, or a code or none."""
        if exact := self.exactly(row):
            return exact
        name, code, locality = fold(row.name), code_key(row.code), fold(row.locality)
        found = [
            record
            for record in _if_few(self._by_code.get(code))
            if locality in ("", record.locality_key) or not record.locality_key or similar_names(name, record.name_key)
        ]
        if row.rounded_code:
            found = [each for each in _if_few(self._by_name.get(name)) if _rounds_to(each.code_key, row.rounded_code)]
        if len(found) != 1 and (row.rounded_code or not found):
            found = [
                record
                for record in _if_few(self._by_place.get((name, locality)))
                if (record.registered and locality if code or record.code_key else record.registered or locality)
                and not (code and record.code_key)
                and may_be_one(row, record)
            ]
        if len(found) != 1 or self._renamed.setdefault(found[0].id, (code, name)) != (code, name):
            return None
        if not code:
            # The list's other rows of this facility now find it exactly, and its namesakes do not find it at all.
            self._uncoded.add((name, locality), row, found[0])
            self._renamed[found[0].id] = ("", "")
        return found[0]


def _if_few(records: list[FacilityRecord] | None) -> list[FacilityRecord]:
    return records if records and len(records) <= _MOST_ALIKE else []


def _rounds_to(code: str, rounded: str) -> bool:
    decimals = len(rounded.partition("e")[0].partition(".")[2])
    return code.isdecimal() and isclose(float(code), float(rounded), rel_tol=0.5 * 10**-decimals)
