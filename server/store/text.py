"""Text made comparable: without accents, case or stray spaces."""

import re
import unicodedata
from difflib import SequenceMatcher

_APOSTROPHES = str.maketrans("’‘ʼ´`′", "''''''")
# What people write where there is no code, without its signs and spaces.
_PLACEHOLDERS = re.compile(
    r"0*|x+|s[cdin]|n[ad]|sin(codigo|dato|datos|informacion|numero)|no(tiene|aplica|hay|code|ne)?|ningun[oa]"
    r"|pendiente|pordefinir|desconocido|unknown|null|tbd"
)
_SIMILAR = 0.85


def fold(text: str) -> str:
    if text.isascii():
        return " ".join(text.replace("`", "'").lower().split())
    letters = unicodedata.normalize("NFKD", text.translate(_APOSTROPHES).casefold())
    return " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())


def code_key(code: str) -> str:
    """Empty for a placeholder such as S/C. Leading zeros do not count, since spreadsheets drop them."""
    folded = fold(code)
    if _PLACEHOLDERS.fullmatch("".join(filter(str.isalnum, folded))):
        return ""
    return folded.lstrip("0") if folded.isdigit() else folded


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
