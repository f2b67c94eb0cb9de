"""How ODK takes one kind of value for another. An empty answer is "", which as a number is NaN."""

from __future__ import annotations

from survey_forms.numbers import is_digits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

NAN = float("nan")
INFINITY = float("inf")
_DAYS_BEFORE_1970 = 719_468


def to_number(value: Any) -> float:
    """A date counts days since 1970, and a time is a part of one."""
    if not isinstance(value, str):
        return float(value)
    text = value.strip().replace(",", ".")
    if len(text) == 16 and text[10] == "T":
        return to_number(text[:10]) + to_number(text[11:])
    if is_digits(text.removeprefix("-").replace(".", "", 1)):
        return float(text)
    if len(text) == 10 and text[4] + text[7] == "--" and is_digits(text[:4] + text[5:7] + text[8:]):
        return _days(float(text[:4]), float(text[5:7]), float(text[8:]))
    if len(text) == 5 and text[2] == ":" and is_digits(text[:2] + text[3:]):
        return (float(text[:2]) * 60 + float(text[3:])) / 1440
    return NAN


def to_boolean(value: Any) -> bool:
    return bool(value) and value == value


def to_text(value: Any) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str):
        return value
    if not is_finite(value):
        return "NaN" if value != value else "Infinity" if value > 0 else "-Infinity"
    return str(int(value)) if abs(value - int(value)) < 1e-12 else str(value)


def is_finite(number: float) -> bool:
    return -INFINITY < number < INFINITY


def to_date(days: float) -> str:
    """Empty outside the years 1000 to 9999."""
    if not _days(1000, 1, 1) <= days < _days(10_000, 1, 1):
        return ""
    year = int(1971 + days // 365.2425)
    while _days(year, 1, 1) > days:
        year -= 1
    month = max([each for each in range(1, 13) if _days(year, each, 1) <= days])
    return f"{year}-{month:02d}-{int(days - _days(year, month, 1)) + 1:02d}"


def _days(year: float, month: float, day: float) -> float:
    # In years that begin in March, so that a leap day comes last.
    year, month = (year, month - 3) if month > 2 else (year - 1, month + 9)
    return 365 * year + year // 4 - year // 100 + year // 400 + (153 * month + 2) // 5 + day - 1 - _DAYS_BEFORE_1970
