"""Reading, writing and comparing numbers.

Brython's float() and round() differ from CPython's, so the digits are handled here.
"""

from __future__ import annotations

from survey_forms.i18n import decimal_mark

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeGuard

_LONGEST_NUMBER = 40
_SPACES = "\u00a0\u2009\u202f"


def is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, (int, float)) and not isinstance(value, bool)


def is_positive(value: object) -> TypeGuard[float]:
    return is_number(value) and value > 0


def is_digits(text: str) -> bool:
    """Only 0 to 9: str.isdigit() also accepts superscripts and other scripts' digits."""
    return text != "" and text.strip("0123456789") == ""


def ratio(numerator: float, denominator: float) -> float:
    """The quotient to nine decimals, so that 2.4 / 3 lands on the limit 0.8 and not under it."""
    return (numerator / denominator * 1e9 + 0.5) // 1 / 1e9


def parse_number(text: str) -> list[float]:
    """Every way to read typed text: none, one, or two as in "1,234" (the smaller first)."""
    text = text.strip().lower().replace("\u2212", "-")
    if len(text) > _LONGEST_NUMBER:
        return []
    for space in _SPACES:
        text = text.replace(space, " ")
    mantissa, scientific, exponent = text.partition("e")
    if scientific and not (is_digits(_unsigned(exponent)) and len(_unsigned(exponent)) <= 2):
        return []
    sign = "-" if mantissa.startswith("-") else ""
    spellings = _spellings(_unsigned(mantissa))
    if scientific:
        return [float(f"{sign}{digits}e{exponent}") for digits in spellings[:1]]
    return [float(sign + digits) for digits in spellings]


def _unsigned(text: str) -> str:
    return text[1:] if text.startswith(("+", "-")) else text


def _spellings(text: str) -> list[str]:
    """The text as plain digits with a point, once for each convention that can explain it."""
    found = []
    point = max(text.rfind("."), text.rfind(","))
    if point >= 0 and text.count(text[point]) == 1:
        whole, fraction = text[:point], text[point + 1 :]
        digits = _ungrouped(whole) if whole else "0"
        if digits and (is_digits(fraction) or (whole and not fraction)):
            found.append(f"{digits}.{fraction or '0'}")
    digits = _ungrouped(text)
    if digits:
        found.append(digits)
    return found


def _ungrouped(text: str) -> str:
    """The digits of a whole number, with or without thousands marks; empty if it is not one."""
    if is_digits(text):
        return text
    for mark in "., ":
        first, *groups = text.split(mark)
        if groups and len(first) <= 3 and not first.startswith("0") and is_digits(first):
            return first + "".join(groups) if all(len(group) == 3 and is_digits(group) for group in groups) else ""
    return ""


def format_number(value: float, decimals: int | None = None) -> str:
    """With the current language's decimal mark, and no thousands marks, which readers confuse with it."""
    size = abs(value)
    places = max(0, min(9, 14 - len(str(int(size))))) if decimals is None else decimals
    # The nudge makes 2.675, stored a hair under its value, round up as it would on paper.
    digits = str(int(size * 10**places + 0.500001)).rjust(places + 1, "0")
    whole, fraction = digits[: len(digits) - places], digits[len(digits) - places :]
    if decimals is None:
        fraction = fraction.rstrip("0")
    sign = "-" if value < 0 and digits.strip("0") else ""
    return sign + whole + (decimal_mark() + fraction if fraction else "")


def column_letters(index: int) -> str:
    """A, B and so on to Z, then AA: a spreadsheet's columns, and a plan's axes."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
