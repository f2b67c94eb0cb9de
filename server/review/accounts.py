"""Making and managing accounts."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from server.review.frame import role_label
from server.review.pages import attempt
from server.store import accounts
from server.store.errors import Invalid, WrongState
from server.web.context import current_account, current_store, db
from survey_forms.i18n import _

blueprint = Blueprint("accounts", __name__, url_prefix="/accounts")
blueprint.context_processor(lambda: {"roles": {role: role_label(role) for role in accounts.ROLES}})


@blueprint.get("")
def index(error: str | None = None) -> str:
    return render_template("review/accounts.html", users=accounts.list_users(db()), error=error)


@blueprint.post("")
def create() -> ResponseReturnValue:
    username, role = request.form.get("username", ""), request.form.get("role", "")
    password = accounts.new_password()
    try:
        with current_store().write() as session:
            user = accounts.create_user(session, username, role, password, current_account())
    except (Invalid, WrongState) as refusal:
        return index(refusal.message), refusal.status
    # Not by a redirect and a flash, which would put the password in a cookie.
    return render_template("review/account_password.html", user=user, password=password)


@blueprint.get("/<int:user_id>")
def show(user_id: int) -> str:
    return render_template("review/account.html", user=accounts.get_user(db(), user_id))


@blueprint.post("/<int:user_id>/password")
def reset_password(user_id: int) -> ResponseReturnValue:
    # A reset would end this very session; and a browser left open must not be enough to take its account over.
    if user_id == current_account().id:
        return redirect(url_for("review.access.password"))
    password = accounts.new_password()
    with current_store().write() as session:
        accounts.set_password(session, user_id, password, current_account())
    return render_template("review/account_password.html", user=accounts.get_user(db(), user_id), password=password)


@blueprint.post("/<int:user_id>/role")
def change_role(user_id: int) -> ResponseReturnValue:
    with attempt(_("The role was saved.")) as session:
        accounts.set_role(session, user_id, request.form.get("role", ""), current_account())
    return redirect(url_for(".show", user_id=user_id))


@blueprint.post("/<int:user_id>/<any(disable, enable):change>")
def switch(user_id: int, change: str) -> ResponseReturnValue:
    disabled = change == "disable"
    with attempt(_("The account was disabled.") if disabled else _("The account was enabled.")) as session:
        accounts.set_disabled(session, user_id, disabled, current_account())
    return redirect(url_for(".show", user_id=user_id))
