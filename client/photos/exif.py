"""When and where a JPEG was taken, from its EXIF block."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from survey_forms.types.survey import PhotoEntry

# The block is one segment of at most 64 kB, and only a few short ones come before it.
HEAD_BYTES = 200_000
_APP1, _START_OF_SCAN = 0xE1, 0xDA
_ORIENTATION, _DETAILS, _GPS = 0x0112, 0x8769, 0x8825
_TAKEN, _ZONE = 0x9003, 0x9011
_MOST_ENTRIES = 300


class Exif:
    """`byte_at` reads the file's first `size` bytes. A damaged block gives what can be read of it."""

    def __init__(self, byte_at: Callable[[int], int], size: int) -> None:
        self._byte_at, self._size, self._big_endian = byte_at, size, True
        # Where the segment starts and ends, and the byte that holds the orientation.
        self.segment: tuple[int, int] | None = None
        self.orientation_at: int | None = None
        self.facts: PhotoEntry = {}
        try:
            self._read()
        except (IndexError, KeyError, ZeroDivisionError):
            return

    def _read(self) -> None:
        at = 2
        while self._number(at, 1) == 0xFF and self._number(at + 1, 1) != _START_OF_SCAN:
            end = at + 2 + self._number(at + 2, 2)
            if self._number(at + 1, 1) == _APP1 and self._text(at + 4, 4) == "Exif":
                self._tiff, self._big_endian = at + 10, self._text(at + 10, 2) == "MM"
                main = self._directory(self._number(self._tiff + 4, 4))
                if _ORIENTATION in main:
                    self.orientation_at = main[_ORIENTATION] + self._big_endian
                self.segment = (at, end) if end <= self._size else None
                self._read_time(self._directory(self._number(main[_DETAILS], 4)) if _DETAILS in main else {})
                self._read_position(self._directory(self._number(main[_GPS], 4)))
                return
            at = end

    def _read_time(self, details: dict[int, int]) -> None:
        taken = self._text(self._pointed(details[_TAKEN]), 19) if _TAKEN in details else ""
        digits = "".join([sign for sign in taken if sign in "0123456789"])
        if len(digits) == 14 and digits[:4] > "1970":
            zone = self._text(self._pointed(details[_ZONE]), 6) if _ZONE in details else ""
            zone = zone if zone[:1] in ("+", "-") and zone[1:].replace(":", "").isdigit() else ""
            self.facts["taken_at"] = f"{taken[:4]}-{taken[5:7]}-{taken[8:10]}T{taken[11:]}{zone}"

    def _read_position(self, gps: dict[int, int]) -> None:
        latitude = self._degrees(gps[2]) * (-1 if self._text(gps[1], 1) == "S" else 1)
        longitude = self._degrees(gps[4]) * (-1 if self._text(gps[3], 1) == "W" else 1)
        # Cameras with no fix write zeros.
        if (latitude or longitude) and abs(latitude) <= 90 and abs(longitude) <= 180:
            self.facts["latitude"], self.facts["longitude"] = round(latitude, 6), round(longitude, 6)

    def _degrees(self, entry: int) -> float:
        at = self._pointed(entry)
        parts = [self._number(at + 8 * part, 4) / self._number(at + 8 * part + 4, 4) for part in range(3)]
        return parts[0] + parts[1] / 60 + parts[2] / 3600

    def _directory(self, offset: int) -> dict[int, int]:
        """By tag, where its value or the pointer to it lies."""
        start = self._tiff + offset
        entries = [start + 2 + 12 * number for number in range(min(self._number(start, 2), _MOST_ENTRIES))]
        return {self._number(entry, 2): entry + 8 for entry in entries}

    def _pointed(self, entry: int) -> int:
        return self._tiff + self._number(entry, 4)

    def _number(self, at: int, width: int) -> int:
        if at + width > self._size:
            raise IndexError(at)
        places = range(width) if self._big_endian else range(width - 1, -1, -1)
        return int(sum([self._byte_at(at + place) * 256 ** (width - 1 - rank) for rank, place in enumerate(places)]))

    def _text(self, at: int, length: int) -> str:
        return "".join([chr(self._number(at + place, 1)) for place in range(length)])
