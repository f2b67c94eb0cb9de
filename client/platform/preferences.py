"""This tablet's own settings. They are conveniences, so a browser that will not store them gets the defaults."""

from __future__ import annotations

from browser import document, window

from survey_forms import i18n

PHOTO_SIDES_PX = (1600, 2560, 4000)
DEFAULT_PHOTO_SIDE_PX = 2560


def _recall(name: str) -> str:
    try:
        return str(window.localStorage.getItem("grieta." + name) or "")
    except Exception:
        return ""


_decimal_mark = [_recall("decimal_mark")]


def keep(name: str, value: str) -> None:
    window.localStorage.setItem("grieta." + name, value)


def keep_decimal_mark(mark: str) -> None:
    if mark != _decimal_mark[0]:
        _decimal_mark[0] = mark
        install_language()
        keep("decimal_mark", mark)


def photo_side_px() -> int:
    return int(_recall("photo_side_px") or DEFAULT_PHOTO_SIDE_PX)


def install_language() -> None:
    wishes = (_recall("language"), window.navigator.language[:2])
    language = next((wish for wish in wishes if wish in i18n.LANGUAGES), i18n.DEFAULT_LANGUAGE)
    # Left as a JavaScript object: turning it into a dict would slow every launch.
    look_up, mark = window.Reflect.get, _decimal_mark[0]
    catalogue = window.JSON.parse(look_up(window.GRIETA.catalogues, language) or "{}")
    if mark == ".":
        window.Object.assign(catalogue, window.JSON.parse(look_up(window.GRIETA.catalogues, language + mark) or "{}"))
    i18n.install(lambda: language, lambda text: look_up(catalogue, text) or text, lambda: mark)
    document.documentElement.lang = language
