"""Signing in and out, the first supervisor, and changing one's own password."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from server.review.pages import go_back
from server.store import accounts, audit
from server.store.errors import Invalid, WrongState
from server.store.tables import User
from server.web import sign_in as sessions
from server.web.context import current_store, db
from server.web.guard import requires
from server.workflow.permissions import may
from survey_forms.i18n import _

blueprint = Blueprint("access", __name__)
blueprint.context_processor(lambda: {"shortest_password": accounts.MIN_PASSWORD_LENGTH})


@blueprint.route("/sign-in", methods=["GET", "POST"])
@requires("enter")
@sessions.limit_sign_in
def sign_in() -> ResponseReturnValue:
    if request.method != "POST":
        if sessions.signed_in_account():
            return go_back(url_for("review.portfolio.index"))
        return render_template("review/sign_in.html", is_set_up=accounts.has_supervisor(db()))
    user = _identify()
    if user is None:
        return render_template("review/sign_in.html", is_set_up=True, error=_wrong_password()), 401
    if not may(user, "read"):
        return render_template("review/sign_in.html", is_set_up=True, is_surveyor=True), 403
    _admit(user)
    return go_back(url_for("review.portfolio.index"))


@blueprint.post("/sign-out")
@requires("enter")
def sign_out() -> ResponseReturnValue:
    user = sessions.signed_in_account()
    if user:
        sessions.sign_out()
        audit.record_reading(current_store(), "signed_out", user)
    return redirect(url_for(".sign_in"))


@blueprint.route("/setup/<code>", methods=["GET", "POST"])
@requires("enter")
def setup(code: str) -> ResponseReturnValue:
    if not accounts.setup_code_is_valid(db(), code):
        return render_template("review/setup.html", spent=True, is_set_up=accounts.has_supervisor(db())), 404
    if request.method != "POST":
        return render_template("review/setup.html")
    try:
        with current_store().write() as session:
            user = accounts.create_first_supervisor(session, code, request.form.get("username", ""), _new_password())
    except (Invalid, WrongState) as refusal:
        return render_template("review/setup.html", error=refusal.message), refusal.status
    _admit(user)
    return redirect(url_for("review.portfolio.index"))


@blueprint.route("/password", methods=["GET", "POST"])
@requires("enter")
@sessions.limit_sign_in
def password() -> ResponseReturnValue:
    """It asks for the present password instead of a sign-in, so that surveyors can use it too."""
    if request.method != "POST":
        return render_template("review/password.html")
    user = _identify()
    if user is None:
        return render_template("review/password.html", error=_wrong_password()), 401
    try:
        with current_store().write() as session:
            accounts.set_password(session, user.id, _new_password(), user)
            user = accounts.get_user(session, user.id)
    except Invalid as refusal:
        return render_template("review/password.html", error=refusal.message), refusal.status
    flash(_("Your password was changed. Sign in again on your tablets: their unsent work is kept."), "good")
    if not may(user, "read"):
        return redirect(url_for("front.welcome"))
    _admit(user)
    return redirect(url_for("review.portfolio.index"))


def _identify() -> User | None:
    return sessions.identify(request.form.get("username", ""), request.form.get("password", ""))


def _admit(user: User) -> None:
    audit.record_reading(current_store(), "signed_in", user, ip=request.remote_addr)
    sessions.sign_in(user)


def _new_password() -> str:
    chosen = request.form.get("new_password", "")
    if chosen != request.form.get("repeated_password"):
        raise Invalid(_("The new password and its repetition differ."))
    return chosen


def _wrong_password() -> str:
    return _("The username or the password is wrong.")
