"""Translation of texts, which are written in English in the source.

Where the catalogues come from, and whose language is current, is the host's business:
the tablet has one language at a time, the server one per request.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

LANGUAGES = {"es": "Español", "en": "English"}
DEFAULT_LANGUAGE = "es"
DECIMAL_COMMA = ("es",)
_VERBATIM = "\x00"


class _Host:
    def __init__(self) -> None:
        self.language: Callable[[], str] = lambda: "en"
        self.translate: Callable[[str], str] = lambda text: text
        self.local_mark: Callable[[], str] = lambda: ""


_host = _Host()


def install(
    current_language: Callable[[], str], translate: Callable[[str], str], local_mark: Callable[[], str] = lambda: ""
) -> None:
    """`local_mark` gives the decimal mark of the programme's country, if it has chosen one."""
    _host.local_mark = local_mark
    _host.language = current_language
    _host.translate = translate


def language() -> str:
    return _host.language()


def decimal_mark() -> str:
    """Mexico, Peru and El Salvador write Spanish with a point."""
    return _host.local_mark() or "," if language() in DECIMAL_COMMA else "."


def _(text: str, /, **values: object) -> str:
    if text[:1] == _VERBATIM:
        return text[1:]
    translated = _host.translate(text)
    return translated.format(**values) if values else translated


def N_(text: str) -> str:
    """Mark a text for the catalogues without translating it yet."""
    return text


def verbatim(text: str) -> str:
    """Mark a user's own words, which _() then gives back as they are."""
    return _VERBATIM + text
