"""The language of each request."""

from flask import Flask, request

from server.languages import set_language, set_number_country
from server.web.context import API_PREFIX, current_store
from survey_forms.i18n import DEFAULT_LANGUAGE, LANGUAGES, _, language

LANGUAGE_COOKIE = "language"


def init_app(app: Flask) -> None:
    app.jinja_env.globals.update(_=_, language=language)
    app.before_request(_choose_language)


def _choose_language() -> None:
    if request.path.startswith(API_PREFIX):
        set_language(request.accept_languages.best_match(LANGUAGES) or DEFAULT_LANGUAGE)
    else:
        # Not the browser's language: many Spanish speakers work on computers that were set up in English.
        set_language(request.cookies.get(LANGUAGE_COOKIE) or DEFAULT_LANGUAGE)
    set_number_country(current_store().country)
