"""Text made comparable, as server.store.text does it. Brython has no unicodedata, so the browser takes accents off."""

from browser import window

_STRING = window.String.prototype
_ACCENTS = window.RegExp.new("\\p{M}", "gu")
_APOSTROPHES = window.RegExp.new("[’‘ʼ´`′]", "g")


def fold(text: str) -> str:
    """Without accents, case or stray spaces."""
    # Brython's casefold only lowers, so ß becomes ss by way of capitals.
    text = _STRING.replace.call(text, _APOSTROPHES, "'")
    letters = _STRING.normalize.call(text.upper().casefold(), "NFKD")
    return " ".join(str(_STRING.replace.call(letters, _ACCENTS, "")).split())
