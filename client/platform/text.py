"""Text made comparable, as server.store.text does it. Brython has no unicodedata, so the browser takes accents off."""

from browser import window

_STRING = window.String.prototype
_UNCOUNTED = window.RegExp.new("[\\p{M}\\p{DI}\\x00-\\x08\\x0e-\\x1b\\x7f-\\x84\\x86-\\x9f]", "gu")
_APOSTROPHES = window.RegExp.new("[’‘ʼ´`′]", "g")


def fold(text: str) -> str:
    """Without accents, case, stray spaces or what cannot be seen."""
    # Brython's casefold only lowers, so ß becomes ss by way of capitals.
    text = _STRING.replace.call(text, _APOSTROPHES, "'")
    letters = _STRING.normalize.call(text.upper().casefold(), "NFKD")
    return " ".join(str(_STRING.replace.call(letters, _UNCOUNTED, "")).split())
