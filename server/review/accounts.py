"""Making and managing accounts."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import Session

from server.review.asking import Effects, ask_first, some_of, successor
from server.review.facility_filters import MAX_CHOICES
from server.review.frame import role_label
from server.review.pages import attempt
from server.store import accounts
from server.store.errors import Invalid, WrongState
from server.store.facilities.listing import BLANK, group_values
from server.store.tables import User
from server.web.context import current_account, current_store, db
from server.web.guard import requires
from server.workflow import teams
from server.workflow.facilities.assigning import offered_tasks, tasks_lost
from survey_forms.i18n import _

blueprint = Blueprint("accounts", __name__, url_prefix="/accounts")


@blueprint.context_processor
def choices() -> dict[str, object]:
    regions = [each for each in group_values(db(), MAX_CHOICES)["region"] if each != BLANK]
    return {"roles": {role: role_label(role) for role in accounts.ROLES}, "regions": regions}


def _describe(session: Session, user: User) -> None:
    regions = request.form.getlist("region") if user.role == "viewer" else []
    accounts.describe_user(session, user, request.form.get("full_name", user.full_name), regions, current_account())


@blueprint.get("")
@requires("administer")
def index(error: str | None = None) -> str:
    return render_template("review/accounts.html", users=accounts.list_users(db()), error=error)


@blueprint.post("")
@requires("administer")
def create() -> ResponseReturnValue:
    username, role = request.form.get("username", ""), request.form.get("role", "")
    password = accounts.new_password()
    try:
        with current_store().write() as session:
            user = accounts.create_user(session, username, role, password, current_account())
            _describe(session, user)
    except (Invalid, WrongState) as refusal:
        return index(refusal.message), refusal.status
    # Not by a redirect and a flash, which would put the password in a cookie.
    return render_template("review/account_password.html", user=user, password=password)


@blueprint.get("/<int:user_id>")
@requires("administer")
def show(user_id: int) -> str:
    return render_template("review/account.html", user=accounts.get_user(db(), user_id))


@blueprint.post("/<int:user_id>/password")
@requires("administer")
def reset_password(user_id: int) -> ResponseReturnValue:
    # A reset would end this very session; and a browser left open must not be enough to take its account over.
    if user_id == current_account().id:
        return redirect(url_for("review.access.password"))
    password = accounts.new_password()
    with current_store().write() as session:
        accounts.set_password(session, user_id, password, current_account())
    return render_template("review/account_password.html", user=accounts.get_user(db(), user_id), password=password)


@blueprint.post("/<int:user_id>/role")
@requires("administer")
def change_role(user_id: int) -> ResponseReturnValue:
    with attempt(_("The role was saved.")) as session:
        accounts.set_role(session, user_id, request.form.get("role", ""), current_account())
        _describe(session, accounts.get_user(session, user_id))
    return redirect(url_for(".show", user_id=user_id))


@blueprint.post("/<int:user_id>/<any(disable, enable):change>")
@requires("administer")
def switch(user_id: int, change: str) -> ResponseReturnValue:
    def command(session: Session) -> Effects:
        tasks = offered_tasks(session)
        accounts.set_disabled(session, user_id, change == "disable", current_account())
        unfinished = teams.unfinished_surveys(session, user_id) if change == "disable" else ()
        for survey in unfinished if successor() else ():
            teams.hand_over(session, survey.id, successor() or 0, current_account())
        names = [f"{survey.facility_name} · {survey.block}" for survey in unfinished]
        lines = [_("Surveys that they have not finished: {names}.", names=some_of(names))] if names else []
        return Effects(lines, tasks_lost(session, tasks), offers_successor=True)

    done = _("The account was disabled.") if change == "disable" else _("The account was enabled.")
    return ask_first(command, _("Disable the account?"), done, lambda: redirect(url_for(".show", user_id=user_id)))
