"""Telling facilities of one name and locality apart, by their region and position."""

from collections import defaultdict
from collections.abc import Hashable
from itertools import product
from math import cos, hypot, radians
from typing import Generic, NamedTuple, Protocol, TypeVar

from server.store.text import fold, similar_names

# Within this, two positions may be two doors of one hospital.
SAME_SITE_KM = 1
# Past this, a position is another place, and no correction.
ELSEWHERE_KM = 50
_KM_A_DEGREE = 111.2
# Degrees. A square is wider than SAME_SITE_KM up to latitude 63°.
_SQUARE = 0.02
_MOST_IN_A_SQUARE = 50
T = TypeVar("T")


class Located(Protocol):
    @property
    def region(self) -> str: ...
    @property
    def latitude(self) -> float | None: ...
    @property
    def longitude(self) -> float | None: ...


class Spot(NamedTuple):
    region: str
    latitude: float | None
    longitude: float | None


def _km(one: Located, other: Located) -> float | None:
    if one.latitude is None or one.longitude is None or other.latitude is None or other.longitude is None:
        return None
    across = (one.longitude - other.longitude) * cos(radians(one.latitude))
    return _KM_A_DEGREE * hypot(one.latitude - other.latitude, across)


def may_be_one(one: Located, other: Located) -> bool:
    """Allowing for a region that was renamed, and for a position that lacked its signs or had its numbers swapped."""
    distance = _km(one, other)
    if distance is not None and distance <= SAME_SITE_KM:
        return True
    if one.region and other.region and not similar_names(fold(one.region), fold(other.region)):
        return False
    sizes = [Spot("", *sorted(abs(part or 0) for part in (each.latitude, each.longitude))) for each in (one, other)]
    return distance is None or min(distance, _km(*sizes) or 0) <= ELSEWHERE_KM


class Namesakes(Generic[T]):
    """Finds those under one key that nothing tells from a row, in a time that does not grow with their number."""

    def __init__(self) -> None:
        # By key, region and square. None stands for any region or square, and () for no position.
        self._held: dict[Hashable, list[tuple[Spot, T]]] = defaultdict(list)

    def add(self, key: Hashable, at: Located, item: T) -> None:
        entry = (Spot(fold(at.region), at.latitude, at.longitude), item)
        for region, square in product((None, entry[0].region), (None, _square(at))):
            self._held[key, region, square].append(entry)

    def find(self, key: Hashable, at: Located) -> list[T]:
        """The nearest first."""
        if (key, None, None) not in self._held:
            return []
        own = _square(at)
        around = [(own[0] + north, own[1] + east) for north, east in product((-1, 0, 1), repeat=2)] if own else []
        places = product((fold(at.region), "") if at.region else (None,), [*around, ()] if own else [None])
        near = (each for place in places for each in self._held.get((key, *place), [])[:_MOST_IN_A_SQUARE])
        found = [(SAME_SITE_KM if (km := _km(at, spot)) is None else km, item) for spot, item in near]
        return [item for km, item in sorted(found, key=lambda each: each[0]) if km <= SAME_SITE_KM]


def _square(at: Located) -> tuple[int, ...]:
    return (
        ()
        if at.latitude is None or at.longitude is None
        else (int(at.latitude // _SQUARE), int(at.longitude // _SQUARE))
    )
