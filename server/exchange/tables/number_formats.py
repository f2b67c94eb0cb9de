"""A workbook's number as its cell shows it: with the scale and the words of its format, but never rounded."""

import re
from functools import lru_cache
from typing import NamedTuple

from server.exchange.tables.sheets import Cell, Unreadable, trimmed
from survey_forms.i18n import _

# A quoted text, an escaped sign, padding, a colour or condition, an exponent, a denominator, General, or a sign.
_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|[eE][+-]|/[1-9][0-9]*|(?i:general)|.', re.DOTALL)
_DIGIT = re.compile("[0#?@]|general|/[0-9]+", re.IGNORECASE)


class _Look(NamedTuple):
    scale: float
    before: str
    after: str
    # To how many digits a code is padded with zeros.
    width: int


def as_shown(value: float, number_format: str) -> Cell:
    """A plain number, unless its format adds a word, a unit or zeros."""
    looks = _looks(number_format)
    if len(looks) > 1 and "[" in number_format and re.search(r"\[[<>=]", number_format):
        if len({look._replace(width=0) for look in looks}) > 1:
            reason = _("This cell's format changes its unit with its value. Give it a plain number format.")
            return Unreadable(reason, f"{value:.15g}")
        looks = looks[:1]
    # Later sections are for negative numbers and for zero, which mean no other unit.
    look = looks[0]
    number = float(value) if look.scale == 1 else float(f"{value * look.scale:.14g}")
    if not (look.before or look.after or (look.width > 1 and number.is_integer())):
        return number
    digits = f"{number:.15g}".zfill(look.width if number.is_integer() else 0)
    # With a fourth decimal, 2.125 cannot be taken for two thousand.
    return trimmed(look.before + digits + ("0" if len(digits.partition(".")[2]) == 3 else "") + look.after)


@lru_cache(1024)
def _looks(number_format: str) -> list[_Look]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format):
        if token == ";":
            sections.append([])
        elif token[0] not in "[_*":
            sections[-1].append(token)
    return [_look(tokens) for tokens in sections[:3]]


def _look(tokens: list[str]) -> _Look:
    places = [at for at, token in enumerate(tokens) if _DIGIT.fullmatch(token)]
    if not places:
        return _Look(1, "", "", 0)
    before, digits, after = tokens[: places[0]], "".join(tokens[places[0] : places[-1] + 1]), tokens[places[-1] + 1 :]
    # Each comma that follows the digits divides by a thousand.
    thousands = next((at for at, token in enumerate(after) if token != ","), len(after))
    words = [_words(before), _words(after[thousands:])]
    if "%" in words[0]:
        words = ["", "%"]
    scale = 100 ** tokens.count("%") / 1000**thousands
    return _Look(scale, words[0], words[1], len(digits) if re.fullmatch("0+", digits) else 0)


def _words(tokens: list[str]) -> str:
    """Signs of money, brackets and dashes are only looks."""
    text = "".join(token.strip('"') if token[0] == '"' else token.removeprefix("\\") for token in tokens)
    return text if re.search(r"[^\W\d_]|[%°'\"]", text) else ""
