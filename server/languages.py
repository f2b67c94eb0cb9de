"""The Babel catalogues, and the language of the request or command in hand."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from babel import UnknownLocaleError
from babel.messages.pofile import read_po
from babel.numbers import get_decimal_symbol

from survey_forms import i18n

TRANSLATIONS = Path(i18n.__file__).parent / "translations"
TABLET_DOMAINS = tuple(sorted({path.stem for path in TRANSLATIONS.glob("*/tablet/*.po")}))
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")

_current: ContextVar[str] = ContextVar("language", default="en")
_local_mark: ContextVar[str] = ContextVar("decimal_mark", default="")


@cache
def catalogue(language: str, domains: tuple[str, ...] | None = None) -> dict[str, str]:
    """English text to its translation, from the named catalogues or from all of them."""
    texts: dict[str, str] = {}
    for path in sorted((TRANSLATIONS / language).rglob("*.po")):
        if domains is None or path.stem in domains:
            with path.open("rb") as file:
                messages = read_po(file, charset="utf-8", abort_invalid=True)
            texts.update(
                {str(message.id): str(message.string) for message in messages if message.id and message.string}
            )
    return texts


@cache
def with_decimal_points(language: str, domains: tuple[str, ...] | None = None) -> dict[str, str]:
    """The translations that differ where the decimal mark is a point. One about the comma has it in English too."""
    return {
        text: _DECIMAL_COMMA.sub(".", translated)
        for text, translated in catalogue(language, domains).items()
        if _DECIMAL_COMMA.search(translated) and not _DECIMAL_COMMA.search(text)
    }


def _translate(text: str) -> str:
    language = _current.get()
    translated = catalogue(language).get(text, text)
    return with_decimal_points(language).get(text, translated) if _local_mark.get() == "." else translated


def set_language(language: str) -> None:
    _current.set(language if language in i18n.LANGUAGES else i18n.DEFAULT_LANGUAGE)


@cache
def decimal_mark_of(country: str | None) -> str:
    """As Spanish is written there. Empty where it is not."""
    try:
        return get_decimal_symbol(f"es_{country}") if country else ""
    except (UnknownLocaleError, ValueError):
        return ""


def set_number_country(country: str | None) -> None:
    _local_mark.set(decimal_mark_of(country))


@contextmanager
def use_language(language: str) -> Iterator[None]:
    before = _current.get()
    set_language(language)
    try:
        yield
    finally:
        _current.set(before)


i18n.install(_current.get, _translate, _local_mark.get)
