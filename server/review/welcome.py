"""The pages outside /review/: the front door and the choice of language."""

from datetime import timedelta

from flask import Blueprint, abort, render_template, url_for
from flask.typing import ResponseReturnValue

from server.review.pages import go_back
from server.store.accounts import has_supervisor
from server.web.context import db
from server.web.guard import requires
from server.web.language import LANGUAGE_COOKIE
from survey_forms.i18n import LANGUAGES

blueprint = Blueprint("front", __name__)


@blueprint.get("/")
@requires("enter")
def welcome() -> str:
    return render_template("review/welcome.html", is_set_up=has_supervisor(db()))


@blueprint.get("/language/<code>")
@requires("enter")
def choose_language(code: str) -> ResponseReturnValue:
    if code not in LANGUAGES:
        abort(404)
    response = go_back(url_for("front.welcome"))
    response.set_cookie(LANGUAGE_COOKIE, code, max_age=timedelta(days=365), httponly=True, samesite="Lax")
    return response
