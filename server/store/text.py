"""Text made comparable: without accents, case, stray spaces or what cannot be seen."""

import re
import unicodedata
from difflib import SequenceMatcher

# Unicode's default ignorable code points: soft hyphens, zero-width spaces and joiners, direction marks and the like.
INVISIBLE = re.compile(
    "[\xad\u034f\u061c\u115f\u1160\u17b4\u17b5\u180b-\u180f\u200b-\u200f\u202a-\u202e\u2060-\u206f\u3164"
    "\ufe00-\ufe0f\ufeff\uffa0\ufff0-\ufff8\U0001bca0-\U0001bca3\U0001d173-\U0001d17a\U000e0000-\U000e0fff]"
)
_CONTROLS = re.compile("[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f]")
# What a spreadsheet leaves of a long code, such as 8.8002E+11.
_ROUNDED_CODE = re.compile(r"[0-9](?:[.,][0-9]+)?e\+[0-9]{1,2}")
_APOSTROPHES = str.maketrans("’‘ʼ´`′", "''''''")
# What people write where there is no code, without its signs and spaces.
_PLACEHOLDERS = re.compile(
    r"0*|x+|s[cdin]|n[ad]|sin(codigo|dato|datos|informacion|numero)|no(tiene|aplica|hay|code|ne)?|ningun[oa]"
    r"|pendiente|pordefinir|desconocido|unknown|null|tbd"
)
_SIMILAR = 0.85


def fold(text: str) -> str:
    text = _CONTROLS.sub("", text)
    if text.isascii():
        return " ".join(text.replace("`", "'").lower().split())
    letters = unicodedata.normalize("NFKD", INVISIBLE.sub("", text).translate(_APOSTROPHES).casefold())
    return " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())


def code_key(code: str) -> str:
    """Empty for a placeholder such as S/C. Spaces do not count, nor what spreadsheets do to a number."""
    folded = fold(code).replace(" ", "")
    if _PLACEHOLDERS.fullmatch("".join(filter(str.isalnum, folded))) or _ROUNDED_CODE.fullmatch(folded):
        return ""
    if re.fullmatch(r"[1-9][0-9]{0,2}([.,][0-9]{3})+", folded):
        return re.sub("[.,]", "", folded)
    whole = re.fullmatch(r"([0-9]+)(?:[.,]0+)?", folded)
    return whole[1].lstrip("0") if whole else folded


def rounded_code(code: str) -> str:
    """As in 8.8002e+11, if that is all that is left of it."""
    return fold(code).replace(",", ".") if _ROUNDED_CODE.fullmatch(fold(code)) else ""


def facility_key(name: str, code: str, locality: str) -> str:
    """What tells one row of a list from another: its name with its code, or else with its locality."""
    return f"#{code_key(code)}\n{fold(name)}" if code_key(code) else f"{fold(name)}\n{fold(locality)}"


def similar_names(one: str, other: str) -> bool:
    """Of two folded names: one is the other cut short, abbreviated or misspelt. Posta 11 is not Posta 12."""
    shorter, longer = sorted((re.findall(r"\w+", name) for name in (one, other)), key=len)
    numbers = [[word for word in words if word.isdigit() or word in ("i", "ii", "iii")] for words in (shorter, longer)]
    if numbers[0] and numbers[0] != numbers[1]:
        return False
    if all(any(whole.startswith(word) for whole in longer) for word in shorter):
        return True
    matcher = SequenceMatcher(None, one, other)
    return matcher.quick_ratio() >= _SIMILAR and matcher.ratio() >= _SIMILAR
